#ifndef CONFORMABLE_SOLVE_OPTIONS_HPP
#define CONFORMABLE_SOLVE_OPTIONS_HPP

#include <conformable/crossing.hpp>
#include <conformable/detail/equation/signature.hpp>
#include <conformable/detail/run/component_choice.hpp>

#include <cstddef>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace conformable {
namespace detail {

template <class Function, class Signature>
using unless_function = std::enable_if_t<!std::is_base_of_v<std::function<Signature>, Function> &&
                                         !std::is_null_pointer_v<Function>>;

/// A std::function that refuses what would compile and then never change sign.
template <class State, class Time>
struct event_condition : std::function<Time(const State&, Time)> {
    event_condition() = default;

    template <class Function, class = unless_function<Function, Time(const State&, Time)>>
    event_condition(Function f) : event_condition::function(std::move(f)) {
        static_assert(
            !std::is_same_v<bare_t<std::invoke_result_t<Function&, const State&, Time>>, bool>,
            "conformable: a condition must return a number that changes sign, not a bool");
    }
    event_condition(std::function<Time(const State&, Time)> f)
        : event_condition::function(std::move(f)) {}
};

/// A std::function that also takes an action which returns nothing, and so never ends the run.
template <class State, class Time>
struct event_action : std::function<bool(State&, Time)> {
    event_action() = default;
    event_action(std::nullptr_t /*none*/) {}
    event_action(std::function<bool(State&, Time)> f) : event_action::function(std::move(f)) {}

    template <class Function, class = unless_function<Function, bool(State&, Time)>>
    event_action(Function f) {
        static_assert(std::is_invocable_v<Function&, State&, Time>,
                      "conformable: an action must be callable as action(State& y, Time t)");
        static_assert(!is_valid_v<copied_state_shape, Function>,
                      "conformable: an action must take the state by reference, or its changes "
                      "would be lost");
        std::function<bool(State&, Time)>& held = *this;
        if constexpr (std::is_void_v<std::invoke_result_t<Function&, State&, Time>>)
            held = [f = std::move(f)](State& y, Time t) mutable { return f(y, t), true; };
        else
            held = std::move(f);
    }
};

/// Stands for the options of a call that has none.
struct no_options {};

} // namespace detail

/// How `solve` runs, and what it keeps.
template <class State, class Time = double>
struct solve_options {
    /// Happens where condition(y, t) changes sign. action(y, t) may then change y, or whatever f
    /// reads, and ends the run by returning false. Without an action the event is only recorded.
    struct event {
        detail::event_condition<State, Time> condition;
        crossing direction = crossing::any;
        detail::event_action<State, Time> action = nullptr;
    };

    /// Calls action(y, t), as for an event, at exactly each of the times, t0 and t1 included. They
    /// may be in any order. A time that is listed twice acts twice, and one outside the run never.
    struct schedule {
        std::vector<Time> times;
        detail::event_action<State, Time> action;
    };

    /// Keep the states at these times only, in any order. Empty keeps the whole curve.
    std::vector<Time> outputs{};
    /// Times at which f may jump, in any order. No step crosses one, and f is never called at one.
    std::vector<Time> stops{};
    std::vector<event> events{};
    /// Replaces the built-in limits on the number of steps, unless it is 0.
    std::size_t max_steps = 0;
    /// Show how far a long run has come, if standard error is a terminal.
    bool progress = false;
    std::vector<schedule> schedules{};
    /// Whether to solve again and compare. If it is unset, only the solve that is given no
    /// tolerances does so, and only if there is no action. f and the actions must do the same in
    /// each run.
    std::optional<bool> check{};
    /// `true`, or indices such as {0, 2}. f never sees a negative value in these components, and
    /// the solution has none.
    detail::component_choice nonnegative{};
};

} // namespace conformable

#endif
