#ifndef CONFORMABLE_INTEGRATE_UNTIL_HPP
#define CONFORMABLE_INTEGRATE_UNTIL_HPP

#include <conformable/detail/errors.hpp>
#include <conformable/detail/stepper_interface.hpp>

#include <boost/cstdint.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <optional>
#include <type_traits>
#include <utility>

namespace conformable {

/// Which sign changes of an event count, in the direction of the run.
enum class crossing { any, rising, falling };

namespace detail {

template <class Stepper>
using unwrapped_time = typename odeint::unwrap_reference<Stepper>::type::time_type;

/// Follows the sign of g(t) from sample to sample.
template <class Time, class Function>
class sign_watch {
public:
    sign_watch(Function g, const Time& t, const Time& value, crossing direction)
        : g_(g), t_(t), value_(value), direction_(direction) {}

    /// The root since the last sample, if one counts. It is on the far side of the sign change, so
    /// that a run which starts from it does not find it again.
    std::optional<Time> move_to(const Time& t) {
        const Time from = std::exchange(t_, t);
        const Time before = std::exchange(value_, g_(t));
        const bool rises = before < 0 && value_ >= 0 && direction_ != crossing::falling;
        const bool falls = before > 0 && value_ <= 0 && direction_ != crossing::rising;
        if (!rises && !falls)
            return std::nullopt;
        const boost::math::tools::eps_tolerance<Time> close_enough;
        boost::uintmax_t iterations = 20 * std::numeric_limits<Time>::digits;
        using boost::math::tools::toms748_solve;
        return from < t
                   ? toms748_solve(g_, from, t, before, value_, close_enough, iterations).second
                   : toms748_solve(g_, t, from, value_, before, close_enough, iterations).first;
    }

private:
    Function g_;
    Time t_;
    Time value_;
    crossing direction_;
};

} // namespace detail

/// Integrates from t0 towards t1 with any Dense Output Stepper, and stops at the first sign change
/// of `event(x, t)`. Gives that time, with x the state then; or nothing, with x the state at t1.
///
///     auto half = [](double y, double) { return y - 0.5; };
///     std::optional<double> t = integrate_until(stepper, f, y, 0.0, 10.0, 0.01, half);
///
/// A zero at t0 is not an event. The sign is looked at four times in each step, so two changes
/// closer than that can be missed; limit the step with max_dt. If the call throws, x is unchanged.
template <class Stepper, class System, class State, class Event>
std::optional<detail::unwrapped_time<Stepper>>
integrate_until(Stepper stepper, System system, State&& x, detail::unwrapped_time<Stepper> t0,
                detail::unwrapped_time<Stepper> t1, detail::unwrapped_time<Stepper> dt, Event event,
                crossing direction = crossing::any) {
    using time = detail::unwrapped_time<Stepper>;
    auto& dense = detail::unwrap(stepper);
    using dense_type = detail::bare_t<decltype(dense)>;
    using state = typename dense_type::state_type;
    static_assert(
        std::is_base_of_v<detail::odeint::dense_output_stepper_tag,
                          typename dense_type::stepper_category>,
        "conformable: integrate_until needs a Dense Output Stepper, such as adaptive_adams");
    static_assert(std::is_invocable_v<decltype(detail::unwrap(event)), const state&, const time&>,
                  "conformable: the event must be callable as event(const State& x, Time t)");
    using event_value =
        std::invoke_result_t<decltype(detail::unwrap(event)), const state&, const time&>;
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
    state probe = dense.current_state();
    const auto value_at = [&](const state& y, const time& t) {
        const auto value = static_cast<time>(detail::unwrap(event)(y, t));
        if (!detail::is_finite(value))
            detail::throw_stopped(name, t, "the event function is NaN or infinite");
        return value;
    };
    const auto g = [&](const time& t) {
        dense.calc_state(t, probe);
        return value_at(probe, t);
    };
    detail::sign_watch<time, decltype(g)> watch(g, t0, value_at(probe, t0), direction);

    std::optional<time> root;
    for (time from = t0; !root && sign * (t1 - from) > 0; from = dense.current_time()) {
        if (sign * (from + dense.current_time_step() - t1) > 0)
            dense.initialize(dense.current_state(), from, time(t1 - from));
        dense.do_step(system);
        const time to = sign * (dense.current_time() - t1) > 0 ? t1 : time(dense.current_time());
        if (!(sign * (to - from) > 0))
            detail::throw_stopped(name, from, "the steps have shrunk to nothing");
        for (int left = 3; left >= 0 && !root; --left)
            root = watch.move_to(to - (to - from) * left / 4);
    }
    dense.calc_state(root.value_or(t1), x);
    return root;
}

} // namespace conformable

#endif
