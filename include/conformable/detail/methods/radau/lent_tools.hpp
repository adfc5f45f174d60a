// Lends Radau's Jacobian and work space to the search for a consistent state.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_LENT_TOOLS_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_LENT_TOOLS_HPP

#include <conformable/detail/methods/radau/collocation.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail::radau {

/// For states like y, at τ. The tools spoil the factors, but not the last step.
template <class Types, class Derivative, class Equation, class Real = typename layout<Types>::real>
CONFORMABLE_DETAIL_RARE newton_tools<Real>
lend_tools(collocation<Types, Derivative>& step, jacobian<Types>& matrix,
           const tolerances<typename Types::state_type, typename Types::value_type>& allowed,
           const Equation& f, const typename Types::state_type& y,
           const typename Types::time_type& tau) {
    using time = typename Types::time_type;
    constexpr std::size_t width = layout<Types>::width;
    const std::size_t n = detail::components(y).size * width;
    stages<Types>& work = step.work();
    work.resize(Derivative::name, y);
    matrix.resize(Derivative::name, n / width);
    std::vector<Real> abs_tols(n);
    for (std::size_t i = 0; i < n; ++i)
        abs_tols[i] = allowed.abs_tol(i / width);
    return {
        [&work, &f, n, tau](const Real* x, const Real& ahead) {
            std::copy_n(x, n, work.y(slot::base));
            work.use(slot::base, [&](auto& state, auto& slope) {
                f(state, slope, time(tau + static_cast<time>(ahead)));
            });
            return work.f(slot::base);
        },
        [&work, &matrix, &f, tau](const Real* x, const Real* sizes) {
            return matrix.update(f, work, x, tau, {sizes, nullptr}) != jacobian_quality::not_finite;
        },
        [&matrix](const Real* x, Real* out) { matrix.add_up(x, out); },
        [&matrix, &f](const row_scales<Real>& scales) {
            ++f.work.factorisations;
            return !matrix.is_blank() && matrix.factor(scales, 1);
        },
        [&matrix](complex_quad<Real>* x) { matrix.solve(x); },
        std::move(abs_tols),
        allowed.relative(),
        state_epsilon<typename Types::state_type, Real>(),
        step.blurs};
}

} // namespace conformable::detail::radau

#endif
