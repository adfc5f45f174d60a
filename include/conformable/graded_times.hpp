#ifndef CONFORMABLE_GRADED_TIMES_HPP
#define CONFORMABLE_GRADED_TIMES_HPP

#include <conformable/detail/clock/clock.hpp>
#include <conformable/detail/clock/time_line.hpp>
#include <conformable/detail/support/memory_check.hpp>
#include <conformable/fractional_order.hpp>

#include <cstddef>
#include <type_traits>
#include <vector>

namespace conformable {

/// The times of n steps from t0 to t1 that are even in τ = (t - a)^α / α, for integrate_times.
/// Solutions behave like t^α at the terminal, so this grid restores the order that an even one
/// loses there. Several orders are graded for the smallest, and t1 may be before t0.
///
///     const auto times = graded_times(0.3, 0.0, 2.0, 4000);
///     integrate_times(stepper, f, y, times.begin(), times.end(), 2.0, observer);
///
/// integrate_times skips an interval shorter than an absolute epsilon, though for a small α that
/// can hold much of τ. So nodes closer than 4 epsilon max(1, |t|) are merged, and the result can
/// have fewer than n + 1 entries. The first is exactly t0 and the last exactly t1.
template <class Alpha, class Start, class End, class Count>
std::vector<detail::promoted_t<std::common_type_t<Start, End>>>
graded_times(const Alpha& alpha, const Start& t0, const End& t1, Count n) {
    using time = detail::promoted_t<std::common_type_t<Start, End>>;
    using detail::abs;
    static_assert(detail::is_real_v<time>, "conformable: t0 and t1 must be real numbers");
    static_assert(std::is_integral_v<Count>, "conformable: the number of steps must be an integer");
    constexpr const char* name = "graded_times";

    const detail::rescaled_clock<time> clock(detail::conformable_order<time>(name, alpha));
    if (n < 1)
        detail::throw_error<std::invalid_argument>(name, "needs at least one step, got ", +n);
    const auto start = static_cast<time>(t0);
    const auto end = static_cast<time>(t1);
    const time first = clock.to_tau(detail::distance_from_terminal(name, start, clock.terminal()));
    const time last = clock.to_tau(detail::distance_from_terminal(name, end, clock.terminal()));
    if (start == end)
        return {start};
    if (abs(end - start) <= detail::epsilon<time>())
        detail::throw_error<std::domain_error>(name, "odeint cannot tell t0 = ", start,
                                               " from t1 = ", end, "; use a smaller unit of time");

    const auto clear_of = [forwards = start < end](const time& earlier, const time& later) {
        return (forwards ? later - earlier : earlier - later) >
               4 * detail::driver_resolution(later);
    };
    std::vector<time> times;
    times.reserve(detail::count_that_fits<time>(name, static_cast<std::size_t>(n), "steps") + 1);
    times.push_back(start);
    for (Count k = 1; k < n; ++k) {
        const time t =
            clock.to_time((first * static_cast<time>(n - k) + last * static_cast<time>(k)) /
                          static_cast<time>(n));
        if (clear_of(times.back(), t) && clear_of(t, end))
            times.push_back(t);
    }
    times.push_back(end);
    return times;
}

} // namespace conformable

#endif
