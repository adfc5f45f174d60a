// The degree of a Taylor step, and its length.
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_CONTROL_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_CONTROL_HPP

#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace conformable::detail::taylor {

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

/// The s at which the last two terms are a small part of the tolerance, or 1 if that is less. Their
/// coefficients are in tolerances. One alone vanishes in an even or an odd solution.
CONFORMABLE_DETAIL_INLINE double share_of_step(double second_last, double last, double per_degree) {
    constexpr double log2_aim = -2;
    const double excess = (std::max)(rough_log2(second_last), rough_log2(last));
    const double log_s = (std::min)((log2_aim - excess) * per_degree, 0.0);
    const std::uint64_t bits =
        static_cast<std::uint64_t>(static_cast<std::int32_t>((log_s + 1023) * 0x1p20)) << 32U;
    double s = 0;
    std::memcpy(&s, &bits, sizeof s);
    return s;
}

} // namespace conformable::detail::taylor

#endif
