// Powers that cost nothing if their result is not used.
#ifndef CONFORMABLE_DETAIL_SUPPORT_POWER_HPP
#define CONFORMABLE_DETAIL_SUPPORT_POWER_HPP

#include <conformable/detail/support/real.hpp>

#include <boost/config.hpp>

// Compilers keep an unused std::pow, because it may set errno.
#if defined(__GNUC__)
#define CONFORMABLE_DETAIL_PURE [[gnu::const]] BOOST_NOINLINE
#else
#define CONFORMABLE_DETAIL_PURE
#endif

namespace conformable::detail {

template <class Real>
CONFORMABLE_DETAIL_PURE Real builtin_power(Real x, Real exponent) noexcept {
    return pow(x, exponent);
}

template <class Real>
Real pure_power(const Real& x, const Real& exponent) {
    if constexpr (std::is_floating_point_v<Real>)
        return builtin_power(x, exponent);
    else
        return pow(x, exponent);
}

} // namespace conformable::detail

#endif
