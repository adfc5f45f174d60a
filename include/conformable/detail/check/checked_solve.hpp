// Decides whether a solve is checked, and gives the check its runs.
#ifndef CONFORMABLE_DETAIL_CHECK_CHECKED_SOLVE_HPP
#define CONFORMABLE_DETAIL_CHECK_CHECKED_SOLVE_HPP

#include <conformable/detail/check/improving_check.hpp>
#include <conformable/detail/check/measuring_check.hpp>

#include <iostream>
#include <optional>
#include <type_traits>
#include <utility>

namespace conformable::detail {

/// Gives a method the tolerances that it came with, whatever ends their use.
template <class Method>
class scaled_tolerances {
public:
    scaled_tolerances(Method& method, const typename Method::types::value_type& factor)
        : method_(factor == 1 ? nullptr : &method) {
        if (method_ != nullptr)
            method_->scale_tolerances(factor);
    }
    scaled_tolerances(const scaled_tolerances&) = delete;
    scaled_tolerances& operator=(const scaled_tolerances&) = delete;
    ~scaled_tolerances() {
        if (method_ != nullptr)
            method_->scale_tolerances(1);
    }

private:
    Method* method_;
};

/// A solve at the tolerances of the method.
template <class Method, class System, class State, class Time, class Options>
record<State, Time> solve_as_given(run<Method>& runner, System& system, const State& y0,
                                   const Time& t0, const Time& t1, const Options& options) {
    if constexpr (std::is_same_v<Options, no_options>) {
        return solve_run(runner, system, y0, t0, t1, options);
    } else {
        using check = measuring_check<State, Time, space_of<typename Method::types>>;
        using real = typename Method::types::value_type;
        if (!options.check.value_or(false)) {
            size_watch<real> idle(size_watch<real>::task::none);
            return solve_run(runner, system, y0, t0, t1, options, {}, idle);
        }
        const auto solve = [&](const run_request<Time, real>& asked) {
            const scaled_tolerances<Method> scaled(runner.method(), asked.tolerance_factor);
            size_watch<real> watch(asked.task);
            record<State, Time> kept =
                solve_run(runner, system, y0, t0, t1, options, asked.plan, watch);
            return noted_run<State, Time, real>{std::move(kept), std::move(watch.notes)};
        };
        const tolerances<State, real>* allowed = nullptr;
        if constexpr (shows_tolerances_v<Method>)
            allowed = &runner.method().allowed();
        return call_rare(
            [&] { return check(runner.method().space(), y0, t0, solve).run(allowed); });
    }
}

/// A solve at tolerances that follow the sizes of the components.
template <class Method, class System, class State, class Time, class Options>
record<State, Time> solve_to_own_tolerances(run<Method>& runner, System& system, const State& y0,
                                            const Time& t0, const Time& t1,
                                            const Options& options) {
    using real = typename Method::types::value_type;
    const auto solve = [&](const run_request<Time, real>& asked) {
        const scaled_tolerances<Method> scaled(runner.method(), asked.tolerance_factor);
        peak_tolerance<Method> supervisor(asked.known, asked.task);
        record<State, Time> kept =
            solve_run(runner, system, y0, t0, t1, options, asked.plan, supervisor);
        return noted_run<State, Time, real>{std::move(kept), supervisor.take_notes()};
    };
    std::optional<bool> wants_check;
    bool has_action = false;
    if constexpr (!std::is_same_v<Options, no_options>) {
        wants_check = options.check;
        has_action = can_end_run(options);
    }
    record<State, Time> kept;
    if (wants_check.value_or(!has_action)) {
        using check = improving_check<State, Time, space_of<typename Method::types>>;
        kept = call_rare([&] {
            return check(runner.method().space(), y0, t0, solve)
                .run(runner.method().allowed().relative());
        });
    } else {
        auto only = solve(first_request<Time, real>());
        kept = std::move(only.kept);
        if (const std::string lost = lost_growth_warning(only.notes);
            !lost.empty() && kept.failure.empty())
            kept.warning = lost + ". With check = true the solver tries to follow it";
        else if (only.notes.has_loosened && kept.failure.empty())
            kept.warning = "conformable::solve: the run could go on only with an absolute "
                           "tolerance of 1e-8, so components far below 1 have fewer digits";
    }
    if (!wants_check && !kept.warning.empty() && first_local_index(y0) == 0)
        std::clog << one_line(kept.warning) +
                         ". To hide this line, set check in the options to true or false.\n";
    return kept;
}

} // namespace conformable::detail

#endif
