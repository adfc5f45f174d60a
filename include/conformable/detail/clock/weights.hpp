// The quadrature weights of one step, in forms that do not cancel.
#ifndef CONFORMABLE_DETAIL_CLOCK_WEIGHTS_HPP
#define CONFORMABLE_DETAIL_CLOCK_WEIGHTS_HPP

#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <array>
#include <cstddef>

namespace conformable::detail {

/// For a step from s to s + h, both measured from the terminal:
///
///     whole = W = ∫ x^(α-1) dx,   right = R = ∫ x^(α-1) (x - s)/h dx,   left = L = W - R.
///
/// Weight is a number, or an array with one number per component.
template <class Weight>
struct step_weights {
    Weight whole;
    Weight left;
    Weight right;
};

/// 1/k, from a table for built-in types.
template <class Real>
Real inverse_of(int k) {
    if constexpr (std::is_floating_point_v<Real>) {
        static constexpr auto table = [] {
            std::array<Real, std::size_t{std::numeric_limits<Real>::digits}> inverses{};
            for (std::size_t i = 1; i < inverses.size(); ++i)
                inverses[i] = 1 / static_cast<Real>(i);
            return inverses;
        }();
        return table[static_cast<std::size_t>(k)];
    } else {
        return Real(1) / k;
    }
}

/// Here the series gains two bits a term, and beyond here the closed form loses at most three.
template <class Real>
bool suits_series(const Real& midpoint, const Real& h) {
    return 2 * abs(h) <= midpoint;
}

/// A step that is short beside its distance from the terminal: expands x^(α-1) about the midpoint
/// m in powers of v = h/(2m). Even powers make up W, and odd ones R - L. `power` is m^α, rather
/// than m^(α-1), in which the rounding of α - 1 would be magnified by log m.
template <class Real>
CONFORMABLE_DETAIL_INLINE step_weights<Real>
weights_by_series(const Real& alpha, const Real& midpoint, const Real& h, const Real& power) {
    const Real v = h / midpoint / 2;
    Real term = 1;
    Real even = 0;
    Real odd = 0;
    const auto add_two_terms = [&](int k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
        const Real next = inverse_of<Real>(k + 2);
        term *= v * (alpha - k) * inverse_of<Real>(k);
        odd += term * next;
        term *= v * (alpha - (k + 1)) * inverse_of<Real>(k + 1);
        even += term * next;
    };
    // Most steps need these and no more.
    add_two_terms(1);
    add_two_terms(3);
    for (int k = 5; abs(term * v) > epsilon<Real>(); k += 2)
        add_two_terms(k);
    const Real half = power * v;
    return {2 * half * (1 + even), half * (1 + (even - odd)), half * (1 + (even + odd))};
}

/// A long step forwards from `low` to `high`, in closed form.
template <class Real>
step_weights<Real> weights_by_powers(const Real& alpha, const Real& low, const Real& high) {
    const Real power = pow(high, alpha);
    if (low == 0) {
        const Real whole = power / alpha;
        return {whole, whole / (1 + alpha), power / (1 + alpha)};
    }
    const Real ratio = low / high;
    const bool underflows = ratio < smallest_normal<Real>();
    const Real log_ratio = underflows ? Real(log(low) - log(high)) : Real(log(ratio));
    const Real zeroth_moment = -expm1(Real(alpha * log_ratio)) / alpha;
    const Real first_moment = -expm1(Real((1 + alpha) * log_ratio)) / (1 + alpha);
    const Real scale = power / (1 - ratio);
    return {power * zeroth_moment, scale * (zeroth_moment - first_moment),
            scale * (first_moment - ratio * zeroth_moment)};
}

/// The weights of a step of either sign from s >= 0 to s + h >= 0, with h != 0.
template <class Real>
step_weights<Real> weights_of_step(const Real& alpha, const Real& s, const Real& h) {
    const Real midpoint = s + h / 2;
    if (suits_series(midpoint, h))
        return weights_by_series<Real>(alpha, midpoint, h, pow(midpoint, alpha));
    if (h > 0)
        return weights_by_powers<Real>(alpha, s, s + h);
    const auto forwards = weights_by_powers<Real>(alpha, s + h, s);
    return {-forwards.whole, -forwards.right, -forwards.left};
}

} // namespace conformable::detail

#endif
