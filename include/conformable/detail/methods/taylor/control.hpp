// The degree of a Taylor step, and its length.
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_CONTROL_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_CONTROL_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/equation/stiffness.hpp>
#include <conformable/detail/support/branchless.hpp>
#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace conformable::detail::taylor {

/// The first step is at most this part of the leg, and each later one so many times the last.
inline constexpr int first_steps = 16;
inline constexpr int growth = 4;
/// Steps shrink without end towards a point with no series. Once they are this part of the longest
/// so far, a step of another kind may cross it.
inline constexpr double crossing_share = 0x1p-20;

/// For a leg from τ. `planned` is the proposal from the leg before, or 0.
template <class Time>
Time first_proposal(const Time& planned, const Time& tau, const Time& longest) {
    const Time step = planned != 0 ? Time(abs(planned)) : Time(abs(longest) / first_steps);
    return std::max<Time>(step, shortest_first_step(tau, longest)) * (longest < 0 ? -1 : 1);
}

/// In tolerances. A step's defect at its end is about the degree times its error.
template <class Real>
Real largest_defect(std::size_t degree) {
    return static_cast<Real>(degree) / 2;
}

/// In a stiff problem the last terms are those of an exponential that is much faster than y.
/// size(k) is that of the term in s^k, in tolerances, and the step went to s = `share`.
template <class Size>
stiffness_reading read_last_terms(Size size, std::size_t degree, double share) {
    constexpr double least_size = 100;
    constexpr double tiny = smallest_normal<double>();
    const double rate = static_cast<double>(degree) * size(degree) / (size(degree - 1) + tiny);
    stiffness_reading seen;
    seen.h_lambda = rate * share;
    seen.stiffness_ratio = rate * (size(0) + least_size) / (size(1) + tiny);
    return seen;
}

/// Even. The cost of a step grows with the square of the degree, but has a large fixed part.
template <class Real>
std::size_t degree_for(const Real& tolerance) {
    constexpr std::size_t least_degree = 10;
    const auto digits =
        static_cast<double>(Real(-log(std::max<Real>(tolerance, epsilon<Real>())))) /
        std::log(10.0);
    return (std::max)(least_degree,
                      2 * static_cast<std::size_t>((std::max)(4.5 + 0.55 * digits, 0.0)));
}

/// log2 |x| to within 0.09. It comes from the bits, so that the next step need not wait.
CONFORMABLE_DETAIL_INLINE double rough_log2(double x) {
    return static_cast<double>(static_cast<std::int32_t>(magnitude_bits(x) >> 32U)) * 0x1p-20 -
           1023;
}

inline double per_degree(std::size_t degree) {
    return 1 / (static_cast<double>(degree) - 0.5);
}

/// The s at which the last two terms are a small part of the tolerance, or 1 if that is less. Their
/// coefficients are in tolerances. One alone vanishes in an even or an odd solution.
template <bool InLanes = false>
CONFORMABLE_DETAIL_INLINE double share_of_step(double second_last, double last, double by_degree) {
    constexpr double log2_aim = -2;
    const double excess = branchless::larger(rough_log2(last), rough_log2(second_last));
    const double free = (log2_aim - excess) * by_degree;
    const double log_s = InLanes ? branchless::blend(free < 0, free, 0.0) : (std::min)(free, 0.0);
    const std::uint64_t bits =
        static_cast<std::uint64_t>(static_cast<std::int32_t>((log_s + 1023) * 0x1p20)) << 32U;
    double s = 0;
    std::memcpy(&s, &bits, sizeof s);
    return s;
}

} // namespace conformable::detail::taylor

#endif
