// Dense output: the corrector's polynomial, integrated over part of the last step.
#ifndef CONFORMABLE_DETAIL_ADAMS_INTERPOLATION_HPP
#define CONFORMABLE_DETAIL_ADAMS_INTERPOLATION_HPP

#include <conformable/detail/adams/coefficients.hpp>

namespace conformable::detail::adams {

/// The w_j in y(end - back h) = y(end) + Σ w_j φ_j, with the φ_j at the end of the step.
///
/// The polynomial's coefficient of the j-th product is φ_j - φ_(j+1), and φ_k for the last. So φ_j
/// gets the integral of product j less that of product j - 1.
template <class Real>
CONFORMABLE_DETAIL_INLINE row_values<Real>
interpolation_weights(const coefficients<Real>& last_step, const Real& back) {
    row_values<Real> powers{};
    powers[0] = back;
    // Each power from two of half its degree, so that few wait on one another.
    unroll<max_order>([&](std::size_t q) { powers[q + 1] = powers[q / 2] * powers[(q + 1) / 2]; });
    row_values<Real> moments = unit_moments<Real>();
    unroll<max_order + 1>([&](std::size_t q) { moments[q] *= powers[q]; });

    row_values<Real> integrals{};
    integrate_products(last_step.ratios(), moments, integrals);
    row_values<Real> weights{};
    weights[0] = -last_step.step() * integrals[0];
    unroll<max_order>([&](std::size_t j) {
        weights[j + 1] = last_step.step() * (integrals[j] - integrals[j + 1]);
    });
    return weights;
}

} // namespace conformable::detail::adams

#endif
