// The Mittag-Leffler function by its power series.
#ifndef CONFORMABLE_DETAIL_CALCULUS_MITTAG_LEFFLER_SERIES_HPP
#define CONFORMABLE_DETAIL_CALCULUS_MITTAG_LEFFLER_SERIES_HPP

#include <conformable/detail/calculus/complex_functions.hpp>
#include <conformable/detail/calculus/reciprocal_gamma.hpp>
#include <conformable/detail/support/real.hpp>

#include <complex>

namespace conformable::detail {

/// Whether the terms fall so soon that they are few and hardly cancel.
template <class Real>
bool suits_series(Real alpha, Real beta, const std::complex<Real>& z) {
    return abs(z) <= (alpha > 1 ? pow((std::max)(alpha, 2 * beta / 3), alpha) : Real(1) / 2);
}

/// Σ z^k / Γ(αk + β), for a z that suits the series.
template <class Real>
std::complex<Real> mittag_leffler_series(Real alpha, Real beta, const std::complex<Real>& z) {
    const split_number<Real> first(beta);
    const split_number<Real> stride(alpha);
    const bool powers_fall = abs(z) <= Real(1) / 2;
    std::complex<Real> sum;
    std::complex<Real> power(1);
    for (int k = 0;; ++k, power *= z) {
        const split_number<Real> x = first.plus(k, stride);
        const reciprocal_gamma<Real> coefficient(x);
        sum += coefficient.value * power;
        if ((powers_fall || x.value() > alpha) &&
            coefficient.envelope * largest_part(power) <= epsilon<Real>() * largest_part(sum))
            return sum;
    }
}

} // namespace conformable::detail

#endif
