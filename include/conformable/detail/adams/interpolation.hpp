// Dense output: the corrector's polynomial, integrated over part of the last step.
#ifndef CONFORMABLE_DETAIL_ADAMS_INTERPOLATION_HPP
#define CONFORMABLE_DETAIL_ADAMS_INTERPOLATION_HPP

#include <conformable/detail/adams/coefficients.hpp>
#include <conformable/detail/state/segment.hpp>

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

/// The same polynomial in powers of s, the offset from the end in units of the step h. With
/// r_j = h/ψ_j, its derivative by s is
///
///     h φ_0 + s (e_1 + (1 + r_1 s) (e_2 + (1 + r_2 s) (e_3 + ...))),   e_j = h r_j φ_j.
template <class Space, class Real, class Differences, class State, class Time>
void expand(const Space& space, const coefficients<Real>& step, const Differences& phi,
            const Real& h, const State& y, segment<State, Time>& c) {
    const std::size_t last = c.degree();
    space.copy(y, c[0]);
    phi.scaled_row(space, 0, h, c[1]);
    for (std::size_t j = last - 1; j > 0; --j) {
        const Real r = h * step.inverse_spans()[j];
        phi.scaled_row(space, j, Real(h * r), c[j + 1]);
        if (j + 1 == last)
            continue;
        space.combine(c[j + 1], once(c[j + 1]), once(c[j + 2]));
        for (std::size_t m = j + 2; m < last; ++m)
            space.combine(c[m], times(r, c[m]), once(c[m + 1]));
        space.combine(c[last], times(r, c[last]));
    }
    for (std::size_t m = 2; m <= last; ++m)
        space.combine(c[m], times(Real(1 / static_cast<Real>(m)), c[m]));
}

} // namespace conformable::detail::adams

#endif
