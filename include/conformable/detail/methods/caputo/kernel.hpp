// Caputo's kernel u^(α-1)/Γ(α) for one order.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_KERNEL_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_KERNEL_HPP

#include <conformable/detail/clock/weights.hpp>
#include <conformable/detail/methods/caputo/decay_rates.hpp>
#include <conformable/detail/methods/caputo/step_moments.hpp>

#include <cstddef>
#include <vector>

namespace conformable::detail {

/// With α = m + β and 0 < β <= 1, the kernel is u^m/m! Σ w_k e^(-λ_k u) beyond the current step.
/// Over the current step it is integrated exactly.
template <class Real>
class caputo_kernel {
public:
    /// `below_edge` is rates.shares_below_edge().
    caputo_kernel(const Real& alpha, const decay_rates<Real>& rates,
                  const std::vector<std::vector<Real>>& below_edge)
        : alpha_(alpha), degree_(static_cast<std::size_t>(static_cast<long>(ceil(alpha))) - 1),
          beta_(alpha - Real(degree_)), gamma_(tgamma(Real(1 + beta_))),
          source_(beta_, polynomial_factor(), rates, below_edge) {}

    /// m, the number of initial derivatives.
    std::size_t degree() const { return degree_; }

    /// Computes the first `count` of the w_k.
    void fit(const decay_rates<Real>& rates, std::size_t count) {

        weights_.resize(count);
        faded_.assign(count, Real(0));
        const Real edge = source_.power(rates.edge());
        for (std::size_t k = 0; k < count; ++k)
            weights_[k] = source_(k, k < rates.slow_count() ? edge : source_.power(rates[k]));
    }

    /// Prepares a step that `count` exponentials outlast.
    void prepare(const step_moments<Real>& step, std::size_t count) {
        for (std::size_t k = 0; k < count; ++k)
            faded_[k] = weights_[k] * (1 + step.loss[k]);
        Real whole = pow(step.length, beta_) / gamma_; // h^α / Γ(α + 1)
        for (std::size_t j = 1; j <= degree_; ++j)
            whole *= step.length / (beta_ + Real(j));
        own_left_ = whole * alpha_ / (1 + alpha_);
        current_ = {whole, own_left_, whole / (1 + alpha_)};
    }

    /// Adds to L the share of the step's first slope that the sums are still `owed`.
    void settle(const step_moments<Real>& step, const std::vector<mode_vector<Real>>& owed,
                std::size_t count) {
        Real share = 0;
        for (std::size_t r = 0; r <= degree_; ++r) {
            for (std::size_t k = 0; k < count; ++k)
                share += step.power[r] * faded_[k] * owed[degree_ - r][k];
        }
        current_.left = own_left_ + share;
    }

    /// w_k e^(-λ_k h), and the weights of the step itself.
    const mode_vector<Real>& faded() const { return faded_; }
    const step_weights<Real>& current() const { return current_; }

private:
    /// m! Γ(β) / Γ(α).
    Real polynomial_factor() const {
        Real factor = 1;
        for (std::size_t j = 0; j < degree_; ++j)
            factor *= Real(j + 1) / (beta_ + Real(j));
        return factor;
    }

    Real alpha_;
    std::size_t degree_;
    Real beta_;
    Real gamma_; ///< Γ(1 + β)
    decay_weights<Real> source_;
    std::vector<Real> weights_;
    mode_vector<Real> faded_;
    Real own_left_ = 0;
    step_weights<Real> current_{};
};

} // namespace conformable::detail

#endif
