// Dense output: the corrector's polynomial, integrated over part of the last step.
#ifndef CONFORMABLE_DETAIL_METHODS_ADAMS_INTERPOLATION_HPP
#define CONFORMABLE_DETAIL_METHODS_ADAMS_INTERPOLATION_HPP

#include <conformable/detail/methods/adams/coefficients.hpp>
#include <conformable/detail/state/segment.hpp>
#include <conformable/detail/support/table.hpp>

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
            const Real& h, const State& y, segment<State, Time>& out) {
    const std::size_t last = out.degree();
    space.copy(y, out[0]);
    phi.scaled_row(space, 0, h, out[1]);
    // The terms of a small state stay in registers, if the loops have a fixed length.
    constexpr std::size_t fixed = is_small_v<State> ? rows : 0;
    const auto multiply_out = [&](auto& c) CONFORMABLE_DETAIL_INLINE_LAMBDA {
        for_range<fixed>(0, rows - 2, [&](std::size_t done) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const std::size_t j = rows - 2 - done;
            if (j >= last)
                return;
            const Real r = h * step.inverse_spans()[j];
            phi.scaled_row(space, j, Real(h * r), c[j + 1]);
            for_range<fixed>(j + 1, fixed > 0 ? rows : last + 1,
                             [&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                                 const Real own = m == j + 1 ? Real(1) : r;
                                 if (m + 1 < (fixed > 0 ? rows : last + 1))
                                     space.combine(c[m], times(own, c[m]), once(c[m + 1]));
                                 else
                                     space.combine(c[m], times(own, c[m]));
                             });
        });
        for_range<fixed>(2, last + 1, [&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            space.combine(out[m], times(Real(1 / static_cast<Real>(m)), c[m]));
        });
    };
    if constexpr (fixed > 0) {
        std::array<State, rows> terms{};
        multiply_out(terms);
    } else {
        multiply_out(out);
    }
}

} // namespace conformable::detail::adams

#endif
