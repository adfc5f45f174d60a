// What one step does to each exponential. None of it depends on the order.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_STEP_MOMENTS_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_STEP_MOMENTS_HPP

#include <conformable/detail/methods/caputo/decay_rates.hpp>

#include <cstddef>
#include <vector>

namespace conformable::detail {

/// φ_q = ∫ σ^q e^(-xσ) dσ over [0, 1] for every q that `phi` has room for, given e^(-x) - 1.
/// The recurrence q φ_(q-1) = x φ_q + e^(-x) is run in its stable direction.
template <class Real>
void exponential_moments(const Real& x, const Real& loss, std::vector<Real>& phi) {
    const std::size_t last = phi.size() - 1;
    const Real decay = x < 1 ? Real(1 + loss) : Real(exp(Real(-x)));
    if (x > Real(last + 1)) {
        phi[0] = -loss / x;
        for (std::size_t q = 1; q <= last; ++q)
            phi[q] = (Real(q) * phi[q - 1] - decay) / x;
        return;
    }
    Real series = 0;
    Real term = 1;
    for (std::size_t j = last + 2; term > epsilon<Real>() / 2; ++j) {
        series += term;
        term *= x / Real(j);
    }
    phi[last] = decay * series / Real(last + 1);
    for (std::size_t q = last; q > 0; --q)
        phi[q - 1] = (x * phi[q] + decay) / Real(q);
}

/// For a step of length h and the kernels u^q/q! e^(-λu), q < depth, with u measured back from the
/// step's end.
template <class Real>
struct step_moments {
    Real length = 0;
    mode_vector<Real> loss;  ///< e^(-λh) - 1, which keeps the digits of a slow decay
    std::vector<Real> power; ///< h^q / q!
                             /// W, L and R, by q.
    std::vector<mode_vector<Real>> whole, left, right;

    void compute(const decay_rates<Real>& rates, const Real& h, std::size_t count,
                 std::size_t depth) {
        loss.resize(count);
        power.assign(depth, Real(1));
        for (auto* rows : {&whole, &left, &right}) {
            rows->resize(depth);
            for (mode_vector<Real>& row : *rows)
                row.resize(count);
        }
        for (std::size_t q = 1; q < depth; ++q)
            power[q] = power[q - 1] * h / Real(q);
        std::vector<Real> phi(depth + 1);
        for (std::size_t k = 0; k < count; ++k) {
            const Real x = rates[k] * h;
            loss[k] = expm1(Real(-x));
            exponential_moments(x, loss[k], phi);
            for (std::size_t q = 0; q < depth; ++q) {
                whole[q][k] = h * power[q] * phi[q];
                left[q][k] = h * power[q] * phi[q + 1];
                right[q][k] = whole[q][k] - left[q][k];
            }
        }
        length = h;
    }
};

} // namespace conformable::detail

#endif
