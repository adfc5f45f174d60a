#ifndef CONFORMABLE_INTEGRATE_UNTIL_HPP
#define CONFORMABLE_INTEGRATE_UNTIL_HPP

#include <conformable/crossing.hpp>
#include <conformable/detail/odeint/stepper_interface.hpp>
#include <conformable/detail/run/sign_watch.hpp>
#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <optional>
#include <type_traits>
#include <utility>

namespace conformable {

namespace detail {

template <class Stepper>
using terminal_of_shape = decltype(terminal_of_run(std::declval<const Stepper&>()));

/// Beside the terminal even a rounding of t holds much of τ, and is no time to be blind in.
template <class Stepper, class Time>
Time blind_time_of([[maybe_unused]] const Stepper& stepper, const Time& t) {
    if constexpr (is_valid_v<terminal_of_shape, Stepper>)
        return std::min<Time>(blind_time(t), abs(t - terminal_of_run(stepper)) / 1024);
    else
        return blind_time(t);
}

} // namespace detail

/// Integrates from t0 towards t1 with any Dense Output Stepper, and stops at the first sign change
/// of `event(x, t)`. Gives that time, with x the state then; or nothing, with x the state at t1.
///
///     auto half = [](double y, double) { return y - 0.5; };
///     std::optional<double> t = integrate_until(stepper, f, y, 0.0, 10.0, 0.01, half);
///
/// A root within rounding of t0 is not an event, so a run can go on from the last one, even in the
/// other direction. The event function is sampled at least four times a step, and more often
/// where it curves. If the call throws, x is unchanged.
template <class Stepper, class System, class State, class Event>
std::optional<detail::time_of<Stepper>>
integrate_until(Stepper stepper, System system, State&& x, detail::time_of<Stepper> t0,
                detail::time_of<Stepper> t1, detail::time_of<Stepper> dt, Event event,
                crossing direction = crossing::any) {
    using time = detail::time_of<Stepper>;
    auto& dense = detail::unwrap(stepper);
    using dense_type = detail::bare_t<decltype(dense)>;
    using state = typename dense_type::state_type;
    static_assert(
        std::is_base_of_v<detail::odeint::dense_output_stepper_tag,
                          typename dense_type::stepper_category>,
        "conformable: integrate_until needs a Dense Output Stepper, such as adaptive_adams");
    static_assert(std::is_invocable_v<decltype(detail::unwrap(event)), state&, const time&>,
                  "conformable: the event must be callable as event(const State& x, Time t)");
    using event_value = std::invoke_result_t<decltype(detail::unwrap(event)), state&, const time&>;
    static_assert(!std::is_same_v<detail::bare_t<event_value>, bool>,
                  "conformable: the event must return a number that changes sign, not a bool");
    constexpr const char* name = "integrate_until";
    for (const time& t : {t0, t1, dt})
        detail::require_finite_time(name, "each of t0, t1 and dt", t);
    if (t0 == t1)
        return std::nullopt;
    const time sign = t1 > t0 ? 1 : -1;
    if (!(sign * dt > 0))
        detail::throw_error<std::invalid_argument>(name, "dt must point from t0 = ", t0,
                                                   " to t1 = ", t1, ", got ", dt);

    dense.initialize(x, t0, dt);
    detail::box<state> held(dense.current_state());
    state& probe = *held;
    const auto value_at = [&](state& y, const time& t) {
        const auto value = static_cast<time>(detail::unwrap(event)(y, t));
        if (!detail::is_finite(value))
            detail::throw_stopped(name, t, "the event function is NaN or infinite");
        return value;
    };
    const auto g = [&](const time& t) {
        dense.calc_state(t, probe);
        return value_at(probe, t);
    };
    detail::neighbourhood<state, time> beside(probe, t0, t1);
    // `probe` holds the state of the sample. No tolerance is known, so the band is rounding.
    const auto spread_at = [&](const time& t, const time& value) {
        return [&, t, value](detail::uncertainty extent) {
            using detail::uncertainty;
            return beside.spread(probe, t, value,
                                 extent == uncertainty::band ? uncertainty::rounding : extent,
                                 [&](state& y, const time& s) {
                                     return static_cast<time>(detail::unwrap(event)(y, s));
                                 });
        };
    };
    time reached = t0;
    time value = value_at(probe, t0);
    const time blind = detail::blind_time_of(dense, t0);
    detail::sign_watch<time> watch(direction);
    watch.begin_run(t0, value, blind, false, spread_at(t0, value));
    detail::sample_grid<time> grid;
    grid.restart(blind, !is_armed(watch.state().phase));

    std::optional<time> root;
    for (time from = t0; !root && sign * (t1 - from) > 0; from = dense.current_time()) {
        if (sign * (from + dense.current_time_step() - t1) > 0)
            dense.initialize(dense.current_state(), from, time(t1 - from));
        dense.do_step(system);
        const time to = sign * (dense.current_time() - t1) > 0 ? t1 : time(dense.current_time());
        if (!(sign * (to - from) > 0))
            detail::throw_stopped(name, from, "the steps have shrunk to nothing");
        while (!root && reached != to) {
            reached = grid.next(reached, to, to - from, watch.limits(),
                                [&](const time& t) { return watch.fit(t, value = g(t)); });
            const detail::finding found = watch.judge(reached, value, spread_at(reached, value));
            if (watch.is_event(found, value))
                root = watch.change_to(reached, value).root(g);
            watch.advance(reached, value, found);
        }
    }
    dense.calc_state(root.value_or(t1), x);
    return root;
}

} // namespace conformable

#endif
