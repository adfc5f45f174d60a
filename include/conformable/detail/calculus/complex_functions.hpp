// Functions of a complex number that the standard library lacks.
#ifndef CONFORMABLE_DETAIL_CALCULUS_COMPLEX_FUNCTIONS_HPP
#define CONFORMABLE_DETAIL_CALCULUS_COMPLEX_FUNCTIONS_HPP

#include <conformable/detail/support/real.hpp>

#include <complex>

namespace conformable::detail {

template <class Real>
inline constexpr Real half_turn = static_cast<Real>(3.14159265358979323846264338327950288L);

/// The type of a number's real part.
template <class Number>
struct part_of {
    using type = Number;
};
template <class Real>
struct part_of<std::complex<Real>> {
    using type = Real;
};

template <class Real>
Real largest_part(const std::complex<Real>& z) {
    return (std::max)(abs(z.real()), abs(z.imag()));
}

/// 1/z, scaled because the division of -ffast-math overflows in |z|².
template <class Real>
std::complex<Real> scaled_inverse(const std::complex<Real>& z) {
    const Real scale = largest_part(z);
    const std::complex<Real> unit = z / scale;
    return conj(unit) / norm(unit) / scale;
}

/// e^z - 1, accurate for a tiny z too.
template <class Real>
std::complex<Real> complex_expm1(const std::complex<Real>& z) {
    const Real growth = expm1(z.real());
    const Real sine = sin(z.imag() / 2);
    const Real cosine = cos(z.imag() / 2);
    const Real factor = 2 * sine * (growth + 1);
    return {growth - factor * sine, factor * cosine};
}

} // namespace conformable::detail

#endif
