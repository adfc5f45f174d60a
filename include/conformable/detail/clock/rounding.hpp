// The rules for when two times differ by rounding alone, and the checks of a time.
#ifndef CONFORMABLE_DETAIL_CLOCK_ROUNDING_HPP
#define CONFORMABLE_DETAIL_CLOCK_ROUNDING_HPP

#include <conformable/detail/support/errors.hpp>
#include <conformable/detail/support/real.hpp>

#include <algorithm>

namespace conformable::detail {

/// The least difference that odeint's drivers can see between times near t. They compare with an
/// absolute epsilon, and t itself is rounded.
template <class Time>
Time driver_resolution(const Time& t, const Time& precision = epsilon<Time>()) {
    return precision * std::max<Time>(1, abs(t));
}

/// How far beyond a stepper's time a driver may take a time for reached.
template <class Time>
Time driver_slack(const Time& t) {
    return 2 * driver_resolution(t);
}

/// A step that drivers see for certain, and more than their sums of steps usually drift.
template <class Time>
Time driver_step(const Time& t, const Time& precision = epsilon<Time>()) {
    return 64 * driver_resolution(t, precision);
}

/// The most by which two ways of computing the time t differ.
template <class Time>
Time rounding_of(const Time& t, const Time& precision = epsilon<Time>()) {
    return 4 * precision * abs(t);
}

/// The shortest step from τ that keeps a digit of its length.
template <class Time>
Time shortest_step(const Time& tau) {
    return 16 * rounding_of(tau);
}

/// No method guesses a first step below this, of a leg from τ that may be `longest`. The 1 only
/// keeps a very long leg from forcing a long step.
template <class Time>
Time shortest_first_step(const Time& tau, const Time& longest) {
    return shortest_step(largest_magnitude(tau, std::min<Time>(abs(longest), 1)));
}

/// How far beyond its end a step is as good as within it.
template <class Time>
Time overhang(const Time& step) {
    return abs(step) * static_cast<Time>(0x1p-20);
}

/// The time that a run with memory skips to get over a jump in f that it was not told of.
template <class Time>
Time jump_width(const Time& t, const Time& tau) {
    return 64 * shortest_step(largest_magnitude(t, tau));
}

/// The nearest time to t on the side of `end`. Beside 0 it is large enough that f can scale it.
template <class Time>
Time just_beside(const Time& t, const Time& end) {
    const Time least = near_underflow<Time>();
    return t == 0 && abs(end) > 2 * least ? Time(end < 0 ? -least : least)
                                          : Time(nextafter(t, end));
}

/// Whether a user means the same by two times. Beside the terminal even one rounding of t holds
/// much of τ, so there they must be equal.
template <class Time>
bool is_same_time(const Time& first, const Time& second, const Time& terminal) {
    return abs(first - second) <=
           std::min<Time>(rounding_of(first), overhang(Time(first - terminal)));
}

/// The time after t in which a root is taken for one at t itself. It lets a ball leave the floor at
/// a thousandth of the speed at which it arrived.
template <class Time>
Time blind_time(const Time& t) {
    return std::min<Time>(1024, 1 / sqrt(Time(sqrt(epsilon<Time>())))) * epsilon<Time>() * abs(t);
}

/// t - terminal. A time at most `slack` before the terminal counts as the terminal.
template <class Time>
Time distance_from_terminal(const char* where, const Time& t, const Time& terminal,
                            const Time& slack = Time(0)) {
    require_finite_time(where, "the time", t);
    const Time distance = t - terminal;
    if (distance < -slack)
        throw_error<std::domain_error>(
            where, "the time must not be before the lower terminal ", terminal, ", got ", t,
            "; to move the terminal use fractional_order(alpha).with_terminal(t0)");
    return distance > 0 ? distance : Time(0);
}

/// Reads a `max_dt` argument. As in odeint its sign does not matter, and 0 sets no limit.
template <class Time>
Time largest_step(const char* where, const Time& max_dt) {
    if (is_nan(max_dt))
        throw_error<std::invalid_argument>(where, "max_dt must be a number, got ", max_dt);
    return max_dt == 0 ? infinity<Time>() : Time(abs(max_dt));
}

} // namespace conformable::detail

#endif
