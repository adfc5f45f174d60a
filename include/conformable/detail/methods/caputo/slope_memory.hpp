// The past of f under Caputo's kernel, advanced by the collocation method itself.
//
// With the kernel as Σ c_k exp(-λ_k t), a row is y_0 + Σ c_k z_k, where z_k' = f - λ_k z_k. Write
// u_k for z_k', G for the modes of f less its last value, e for those of 1, and x_k for λ_k h. The
// memory holds w_k = λ_k z_k, and a step is
//
//     w_k += Σ_modes Re[x_k (G + e u_k) / (γ + x_k)].
//
// It must not hold u_k = f - w_k: at the slow rates, the rounding of an f that was once large would
// stay in it, and act as a source for ever.
//
// A new length of step costs divisions, and no exponentials. This is close to Guglielmi and
// Hairer, arXiv:2506.04188.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_SLOPE_MEMORY_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_SLOPE_MEMORY_HPP

#include <conformable/detail/methods/caputo/decay_rates.hpp>
#include <conformable/detail/methods/radau/tableau.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <vector>

namespace conformable::detail {

/// Rates and weights are in units of the edge of the slow rates, which falls as the run grows.
template <class Real>
class slope_memory {
    using column = complex_quad<Real>;

public:
    /// Each β is in (0, 1]. The sums have this relative accuracy.
    slope_memory(const std::vector<Real>& betas, const Real& accuracy) : rates_(accuracy) {
        const auto below_edge = rates_.shares_below_edge();
        for (const Real& beta : betas) {
            const decay_weights<Real> source(beta, 1, rates_, below_edge);
            const Real growth = source.power(rates_.ratio());
            kinds_.push_back({source, growth, 1 / (1 - growth / rates_.ratio() / rates_.ratio())});
        }
        // u falls like f'/λ, so the last rate stands for all faster ones, to the next order.
        fastest_ =
            8 * pow(accuracy, Real(-1 / (2 + *std::min_element(betas.begin(), betas.end()))));
        fall_ =
            static_cast<std::size_t>(static_cast<long>(Real(log(Real(256)) / rates_.spacing()))) /
                4 +
            1;
        fall_ratio_ = pow(rates_.ratio(), Real(4 * fall_));
        for (std::size_t k = 0; k < rates_.slow_count() + 4 * fall_; ++k)
            shares_.push_back(rates_.shares_at(Real(rates_[k] / fall_ratio_)));
    }

    void clear(std::size_t rows) {
        rows_ = rows;
        stride_ = valid_ = 0;
        elapsed_ = 0;
    }

    /// For a step of length h from the present, where the rows have the slopes f. It may be called
    /// again with another.
    void prepare(const radau::tableau<Real>& method, const Real& h, const Real* f) {
        if (valid_ == 0)
            set_edge(1 / (64 * h));
        while ((elapsed_ + h) * edge_ > 1)
            lower_edge();
        const Real scale = edge_ * h;
        for (count_ = 0; count_ == 0 || unit_rates_[count_ - 1][3] * scale < fastest_; ++count_) {
            if (count_ == unit_rates_.size())
                add_block();
        }
        reserve(count_);
        for (std::size_t i = 0; i < rows_; ++i) {
            quad<Real>* const w = &w_[i * stride_];
            const Real last = valid_ == 0
                                  ? Real(0)
                                  : Real((f[i] - w[valid_ - 1][3]) * unit_rates_[valid_ - 1][3]);
            for (std::size_t b = valid_; b < count_; ++b)
                w[b] = valid_ == 0 ? quad<Real>()
                                   : quad<Real>(f[i]) - quad<Real>(last) / unit_rates_[b];
        }
        blocks_.resize(count_);
        for (std::size_t b = 0; b < count_; ++b) {
            const quad<Real> x = scale * unit_rates_[b];
            quad<Real> share;
            for (std::size_t j = 0; j < method.modes(); ++j) {
                const column r = blocks_[b].inverses[j] = reciprocal(
                    column{quad<Real>(method.gamma.re[j]) + x, quad<Real>(method.gamma.im[j])});
                share = share + method.ones.re[j] * r.re - method.ones.im[j] * r.im;
            }
            blocks_[b].x = x;
            blocks_[b].share = share;
        }
    }

    /// Σ c_k u_k / (γ + x_k) for each mode.
    CONFORMABLE_DETAIL_INLINE column recall(std::size_t row, const Real& f, std::size_t order,
                                            std::size_t modes) const {
        const auto& own = kinds_[order];
        const quad<Real>* const w = &w_[row * stride_];
        std::array<column, 4> sums{};
        for (std::size_t b = 0; b < count_; ++b) {
            quad<Real> term = own.weights[b] * (quad<Real>(f) - w[b]);
            if (b + 1 == count_)
                term.set(3, term[3] * own.tail);
            for_modes(modes, [&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                const column& r = blocks_[b].inverses[j];
                sums[j] = {sums[j].re + term * r.re, sums[j].im + term * r.im};
            });
        }
        return own.edge_power *
               column{{sums[0].re.sum(), sums[1].re.sum(), sums[2].re.sum(), sums[3].re.sum()},
                      {Real(0), sums[1].im.sum(), sums[2].im.sum(), sums[3].im.sum()}};
    }

    /// Takes a row through the step that was prepared, from the slope f, given G.
    CONFORMABLE_DETAIL_INLINE void absorb(std::size_t row, const Real& f, const column& push,
                                          std::size_t modes) {
        quad<Real>* const w = &w_[row * stride_];
        for (std::size_t b = 0; b < count_; ++b) {
            quad<Real> change = blocks_[b].share * (quad<Real>(f) - w[b]);
            for_modes(modes, [&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                const column& r = blocks_[b].inverses[j];
                change = change + push.re[j] * r.re - push.im[j] * r.im;
            });
            w[b] = w[b] + blocks_[b].x * change;
        }
    }

    /// After each row has absorbed it.
    void finish_step(const Real& h) {
        valid_ = count_;
        elapsed_ += h;
    }

private:
    struct kind {
        decay_weights<Real> source;
        Real growth; ///< of the weight from one rate to the next
        Real tail;   ///< the sum over all rates from the last, in units of its term
        Real edge_power = 1;
        Real last_power = 1;
        std::vector<quad<Real>> weights{};
    };

    /// Of four rates.
    struct block {
        std::array<column, 4> inverses; ///< 1 / (γ + x), for each mode
        quad<Real> x;
        quad<Real> share; ///< Σ Re[e / (γ + x)]
    };

    template <class Body>
    CONFORMABLE_DETAIL_INLINE static void for_modes(std::size_t modes, Body body) {
        body(0), body(1);
        if (modes > 2)
            body(2);
        if (modes > 3)
            body(3);
    }

    void add_block() {
        const std::size_t b = unit_rates_.size();
        unit_rates_.emplace_back();
        for (kind& each : kinds_)
            each.weights.emplace_back();
        for (std::size_t k = 4 * b; k < 4 * b + 4; ++k) {
            const bool is_slow = k < rates_.slow_count();
            last_rate_ = is_slow ? rates_[k] : Real(last_rate_ * rates_.ratio());
            unit_rates_[b].set(k % 4, last_rate_);
            for (kind& each : kinds_)
                each.weights[b].set(
                    k % 4,
                    each.source(k, is_slow ? Real(1) : Real(each.last_power *= each.growth)));
        }
    }

    void set_edge(const Real& edge) {
        edge_ = edge;
        for (kind& each : kinds_)
            each.edge_power = each.source.power(edge);
    }

    /// The new slow rates, and those above them up to the old edge, are interpolated.
    void lower_edge() {
        reserve(valid_ + fall_);
        while (unit_rates_.size() < valid_ + fall_)
            add_block();
        std::vector<Real> slow(rates_.slow_count());
        for (std::size_t i = 0; i < rows_; ++i) {
            quad<Real>* const w = &w_[i * stride_];
            for (std::size_t j = 0; j < slow.size(); ++j)
                slow[j] = w[j / 4][j % 4];
            std::copy_backward(w, w + valid_, w + valid_ + fall_);
            for (std::size_t k = 0; k < shares_.size(); ++k)
                w[k / 4].set(k % 4, std::inner_product(slow.begin(), slow.end(), shares_[k].begin(),
                                                       Real(0)));
        }
        valid_ += fall_;
        set_edge(edge_ / fall_ratio_);
    }

    void reserve(std::size_t blocks) {
        if (blocks <= stride_)
            return;
        const std::size_t stride = blocks + 2;
        std::vector<quad<Real>> wider(rows_ * stride);
        for (std::size_t i = 0; i < rows_ && valid_ > 0; ++i)
            std::copy_n(&w_[i * stride_], valid_, &wider[i * stride]);
        w_.swap(wider);
        stride_ = stride;
    }

    decay_rates<Real> rates_;
    std::vector<kind> kinds_;
    std::vector<quad<Real>> unit_rates_;
    Real last_rate_ = 0;
    Real fastest_;     ///< the x that the last rate must reach
    std::size_t fall_; ///< the blocks by which the edge falls at a time
    Real fall_ratio_;
    std::vector<std::vector<Real>> shares_;

    std::vector<quad<Real>> w_;
    std::size_t rows_ = 0;
    std::size_t stride_ = 0; ///< the blocks that a row has room for
    std::size_t valid_ = 0;  ///< those that the last step advanced
    std::size_t count_ = 0;  ///< those that the coming step needs
    std::vector<block> blocks_;
    Real edge_ = 1;
    Real elapsed_ = 0;
};

} // namespace conformable::detail

#endif
