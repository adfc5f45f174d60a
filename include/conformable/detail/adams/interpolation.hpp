// Dense output: the corrector's polynomial, integrated over part of the last step.
#ifndef CONFORMABLE_DETAIL_ADAMS_INTERPOLATION_HPP
#define CONFORMABLE_DETAIL_ADAMS_INTERPOLATION_HPP

#include <conformable/detail/adams/coefficients.hpp>

namespace conformable::detail::adams {

/// The w_j in y(end + offset) = y(end) + offset Σ w_j φ_j, with the φ_j at the end of the step.
///
/// The polynomial's coefficient of the j-th product is φ_j - φ_(j+1), and φ_k for the last. So φ_j
/// gets the mean of product j over the offset, less that of product j - 1.
template <class Real>
CONFORMABLE_DETAIL_INLINE row_values<Real> interpolation_weights(const coefficients<Real>& step,
                                                                 const Real& offset) {
    row_values<Real> ratios{};
    CONFORMABLE_DETAIL_UNROLL
    for (std::size_t j = 1; j <= max_order; ++j)
        ratios[j] = -offset * step.inverse_spans()[j];
    row_values<Real> means{};
    integrate_products(ratios, means);
    row_values<Real> weights{1};
    CONFORMABLE_DETAIL_UNROLL
    for (std::size_t j = 1; j <= max_order; ++j)
        weights[j] = means[j] - means[j - 1];
    return weights;
}

} // namespace conformable::detail::adams

#endif
