// 1/Γ, accurate beside its zeros at 0, -1, -2, ...
#ifndef CONFORMABLE_DETAIL_CALCULUS_RECIPROCAL_GAMMA_HPP
#define CONFORMABLE_DETAIL_CALCULUS_RECIPROCAL_GAMMA_HPP

#include <conformable/detail/calculus/complex_functions.hpp>
#include <conformable/detail/support/real.hpp>

namespace conformable::detail {

/// A number as the nearest integer and the rest, so that sums keep their distance from an integer.
template <class Real>
struct split_number {
    explicit split_number(Real x) : whole(static_cast<int>(round(x))), rest(x - round(x)) {}

    Real value() const { return static_cast<Real>(whole) + rest; }

    /// This number plus k times the other.
    split_number plus(int k, const split_number& other) const {
        const Real added = static_cast<Real>(k) * other.rest;
        split_number sum(rest + added);
        // Each part gives up half of the carry, so that two rests close to 1/2 add exactly.
        const Real half_carry = static_cast<Real>(sum.whole) / 2;
        sum.rest = (rest - half_carry) + (added - half_carry);
        sum.whole += whole + k * other.whole;
        return sum;
    }

    int whole;
    Real rest;
};

template <class Real>
struct reciprocal_gamma {
    /// Left of 1/2, 1/Γ(x) = Γ(1 - x) sin(πx) / π.
    explicit reciprocal_gamma(const split_number<Real>& x)
        : envelope(x.whole > 0 ? 1 / tgamma(x.value()) : tgamma(1 - x.value()) / half_turn<Real>),
          value(envelope) {
        if (x.whole <= 0)
            value *= sin(half_turn<Real> * (x.whole % 2 == 0 ? x.rest : -x.rest));
    }

    /// A bound on |value| that has no zeros.
    Real envelope;
    Real value;
};

} // namespace conformable::detail

#endif
