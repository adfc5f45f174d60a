// What collocation needs to know of Caputo's D^α y = f.
//
// Write α = m + β with 0 < β <= 1. The m-th derivative of y, the "top", has an equation of order β,
// and those below are its integrals. Eliminating them and the memory leaves, for the modes W of y,
//
//     W = V + drift,    drift = e Σ_(r=1..m) y^(r) (h/γ)^r,
//     γ^α V = h^α modes(F) + e (γ^β h^(m+1) Σ c_k u_k / (γ + λ_k h) - h^α f),
//
// where f is the last slope. A jump in f at the start of a step is a part of modes(F) - e f, so no
// sum over the rates stands in for it.
//
// With a bounded kernel y = u + (1 - α) f, where u has the equation above for α f, of order α or 1.
// Adding the two parts gives an equation of the same form for y, with other terms.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_DERIVATIVE_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_DERIVATIVE_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/equation/memory_kernel.hpp>
#include <conformable/detail/linear/mass.hpp>
#include <conformable/detail/methods/caputo/slope_memory.hpp>
#include <conformable/detail/methods/radau/tableau_builder.hpp>
#include <conformable/detail/state/distinct_orders.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail {

/// An accepted step joins the memory only when the next begins, since an event may cut it short.
template <class Real>
class caputo_derivative {
    using column = complex_quad<Real>;

public:
    static constexpr const char* name = "adaptive_caputo";
    static constexpr bool has_memory = true;

    /// `orders` has one entry, or one for each row. `initial` holds the rows of y', y'', ...
    caputo_derivative(const std::vector<Real>& orders, std::vector<std::vector<Real>> initial,
                      const Real& rel_tol, memory_kernel kernel)
        : kernel_(kernel), orders_(orders), initial_(std::move(initial)), rel_tol_(rel_tol),
          memory_(memory_for(rel_tol)) {
        for (const Real& alpha : orders_.values)
            kinds_.push_back(make_kind(alpha));
        shifts_.resize(kinds_.size());
        factors_.resize(kinds_.size());
    }

    memory_kernel kernel() const { return kernel_; }
    bool is_bounded() const { return kernel_ != memory_kernel::power; }

    /// With a bounded kernel, a restart keeps y - (1 - α) f.
    restart_terms<Real> terms_of_restart() {
        commit();
        restart_terms<Real> terms;
        for (std::size_t i = 0; i < at_once_.size(); ++i) {
            const Real& share = kind_of(i).share_at_once;
            terms.weights.push_back(share);
            terms.offsets.push_back(share > 0 ? Real(at_once_[i] / share) : Real(0));
        }
        return terms;
    }
    /// That restart has moved row i so far.
    void note_jump(std::size_t i, const Real& jump) { at_once_[i] += jump; }

    /// Whether it has derivatives to hold to the absolute tolerances.
    bool has_chain() const { return !chain_.empty(); }
    void set_abs_tol(std::size_t i, const Real& abs_tol) { abs_tols_[i] = abs_tol; }

    /// Forgets the past. `abs_tol` has the absolute tolerance of each row.
    void clear(std::vector<Real> abs_tol, const Real& rel_tol) {
        if (std::exchange(rel_tol_, rel_tol) != rel_tol)
            memory_ = memory_for(rel_tol);
        abs_tols_ = std::move(abs_tol);
        const std::size_t rows = abs_tols_.size();
        memory_.clear(rows);
        chain_ = initial_;
        f_.assign(rows, Real(0));
        at_once_.assign(is_bounded() ? rows : 0, Real(0));
        known_.resize(rows);
        pending_.resize(rows);
        drift_.resize(chain_.empty() ? 0 : rows);
        chain_weights_.assign(drift_.size(), Real(0));
        is_pending_ = false;
        is_fresh_ = true;
    }

    const Real& order(std::size_t i) const { return kind_of(i).alpha; }
    const Real& smallest_order() const { return kinds_.front().alpha; }

    /// Keeps only this fraction of the last step. False if it is too late for that.
    bool cut(const Real& fraction) {
        if (is_pending_ && fraction < 1)
            shorten(fraction);
        return is_pending_ || !(fraction < 1 - overhang(Real(1)));
    }

    /// After a start or a jump, only a top of order 1 has a finite slope to compare with.
    void take_slope(const Real* f, Real* slope, std::size_t n) {
        commit();
        for (std::size_t i = 0; i < n; ++i)
            slope[i] = kind_of(i).beta == 1 ? f[i] : is_fresh_ ? Real(0) : slope[i];
        is_fresh_ = false;
    }

    /// By how many tolerances row i would miss over a step h, if f is not what the memory has.
    Real surprise(std::size_t i, const Real& f, const Real& /*slope*/, const Real& weight,
                  const Real& h) {
        commit();
        return abs(f - f_[i]) * weight * pow(h, kind_of(i).alpha);
    }

    /// A jump in f starts a power of t, which no polynomial follows until it is below the
    /// tolerance.
    Real first_step(std::size_t i, const Real& f, const Real& weight, const Real& /*size*/) const {
        const Real rate = abs(f - f_[i]) * weight + smallest_normal<Real>();
        return std::max<Real>(pow(rate, Real(-1 / std::min<Real>(kind_of(i).alpha, 1))),
                              near_underflow<Real>());
    }

    double error_order(std::size_t stages, bool is_first) const {
        return is_first ? std::min<double>(static_cast<double>(smallest_order()), 1)
                        : static_cast<double>(stages + 1);
    }

    void prepare(const radau::tableau<Real>& method, const Real& h) {
        commit();
        recall(method, h);
    }

    /// Takes the modes V of the step last prepared.
    void accept(const column* v) {
        std::copy_n(v, pending_.size(), pending_.begin());
        is_pending_ = true;
    }

    row_scales<Real> scales() const {
        return {shifts_.data(), factors_.data(),
                orders_.kinds.empty() ? nullptr : orders_.kinds.data()};
    }
    const column& known(std::size_t i) const { return known_[i]; }
    column with_drift(std::size_t i, const column& v) const {
        return drift_.empty() ? v : v + drift_[i];
    }
    column without_drift(std::size_t i, const column& w) const {
        return drift_.empty() ? w : w - drift_[i];
    }

    /// An error in V is also one in the derivatives, which have the same tolerances.
    Real weight(std::size_t i, const Real& of_y) const {
        return drift_.empty() ? of_y : (std::max)(of_y, chain_weights_[i]);
    }

    /// How far the top's slope at the start of the step is from `expected` / h, in the units of V.
    Real slope_jump(std::size_t i, const column& v, const column& powers,
                    const Real& expected) const {
        const kind& own = kind_of(i);
        return own.depth == 0 ? Real(powers[7] - expected)
                              : Real((top_powers(own, v)[7] - expected) * own.unit);
    }

    /// h times the top's slope at the end of the step.
    Real end_slope(std::size_t i, const column& v, const column& powers) const {
        const kind& own = kind_of(i);
        return own.depth == 0 ? powers[0] : top_powers(own, v)[0];
    }

private:
    struct kind {
        Real alpha;
        Real beta;
        std::size_t depth;      ///< m
        Real share_at_once = 0; ///< 1 - α for a bounded kernel
        /// γ^β, for 3, 5 and 7 stages.
        std::array<column, 3> gamma_powers{};
        // For the step last prepared:
        column recalled{};   ///< e γ^β h^(m+1)
        column lift{};       ///< (γ/h)^m, which takes V to the modes of the top
        Real unit = 1;       ///< the size of 1 / lift
        Real step_power = 0; ///< h^α
        /// For a bounded kernel: the weights of the known part of u, and of the last (1 - α) f.
        column of_memory{};
        column of_last{};
        Real fading = 1; ///< an error in the top lasts for only this share of a unit of time
    };

    Real order_of_memory(const Real& alpha) const {
        return kernel_ == memory_kernel::exponential ? Real(1) : alpha;
    }

    std::vector<Real> betas(std::vector<Real> orders) const {
        for (Real& alpha : orders)
            alpha = order_of_memory(alpha) - (ceil(alpha) - 1);
        return orders;
    }

    slope_memory<Real> memory_for(const Real& rel_tol) const {
        return {betas(orders_.values),
                std::clamp<Real>(rel_tol / 100, epsilon<Real>(), static_cast<Real>(1e-6))};
    }

    kind make_kind(const Real& given) const {
        using std::atan2;
        const Real alpha = order_of_memory(given);
        kind own{alpha, alpha - (ceil(alpha) - 1),
                 static_cast<std::size_t>(static_cast<long>(ceil(alpha))) - 1};
        own.share_at_once = is_bounded() ? Real(1 - given) : Real(0);
        for (std::size_t k = 0; k < 3; ++k) {
            const column& gamma = radau::tableau_of<Real>(2 * k + 3).gamma;
            for (std::size_t j = 0; j < 4; ++j) {
                const Real size = pow(Real(gamma.re[j] * gamma.re[j] + gamma.im[j] * gamma.im[j]),
                                      Real(own.beta / 2));
                const Real angle = own.beta * atan2(gamma.im[j], gamma.re[j]);
                own.gamma_powers[k].re.set(j, size * cos(angle));
                own.gamma_powers[k].im.set(j, size * sin(angle));
            }
        }
        return own;
    }

    std::size_t index_of(std::size_t i) const {
        return orders_.kinds.empty() ? 0 : orders_.kinds[i];
    }
    const kind& kind_of(std::size_t i) const { return kinds_[index_of(i)]; }
    column top_powers(const kind& own, const column& v) const {
        return method_->to_powers(own.lift * v);
    }

    void recall(const radau::tableau<Real>& method, const Real& h) {
        method_ = &method;
        step_ = h;
        memory_.prepare(method, h, f_.data());
        for (std::size_t k = 0; k < kinds_.size(); ++k)
            scale_kind(k);
        for (std::size_t i = 0; i < f_.size(); ++i) {
            const std::size_t k = index_of(i);
            known_[i] = kinds_[k].recalled * memory_.recall(i, f_[i], k, method.modes()) -
                        Real(kinds_[k].step_power * f_[i]) * method.ones;
            if (is_bounded())
                known_[i] = kinds_[k].of_memory * known_[i] - at_once_[i] * kinds_[k].of_last;
            if (!chain_.empty())
                follow_chain(i, kinds_[k]);
        }
    }

    void scale_kind(std::size_t k) {
        kind& own = kinds_[k];
        const column& gamma = method_->gamma;
        shifts_[k] = own.gamma_powers[method_->modes() - 2];
        factors_[k] = pow(step_, own.beta);
        own.fading = std::min<Real>(1, step_ / factors_[k]);
        own.recalled = step_ * (method_->ones * shifts_[k]);
        own.lift = {quad<Real>(1), {}};
        own.unit = 1;
        for (std::size_t r = 0; r < own.depth; ++r) {
            shifts_[k] = shifts_[k] * gamma;
            factors_[k] *= step_;
            own.recalled = step_ * own.recalled;
            own.lift = Real(1 / step_) * (own.lift * gamma);
            own.unit *= step_ / gamma[0];
        }
        own.step_power = factors_[k];
        if (is_bounded())
            add_part_at_once(k);
    }

    /// V = P modes(F) + (α / γ^α) known - (1 - α) f e, with P = α h^α / γ^α + 1 - α. This divides
    /// by P over its first mode.
    void add_part_at_once(std::size_t k) {
        kind& own = kinds_[k];
        const column spread = Real(1 - own.share_at_once) * reciprocal(shifts_[k]);
        const column whole = factors_[k] * spread + column{quad<Real>(own.share_at_once), {}};
        factors_[k] = whole[0];
        shifts_[k] = reciprocal(Real(1 / whole[0]) * whole);
        own.of_memory = shifts_[k] * spread;
        own.of_last = shifts_[k] * method_->ones;
    }

    void follow_chain(std::size_t i, const kind& own) {
        const column integral = step_ * reciprocal(method_->gamma);
        drift_[i] = {};
        chain_weights_[i] = 0;
        for (std::size_t r = own.depth; r > 0; --r) {
            const Real& value = chain_[r - 1][i];
            drift_[i] = integral * (drift_[i] + value * method_->ones);
            // A derivative that starts at zero is measured by what it gains in the step.
            const Real gain =
                abs(r == own.depth ? Real(f_[i] * step_ / own.fading) : Real(chain_[r][i] * step_));
            const Real weight = (r == own.depth ? own.fading : Real(1)) /
                                (abs_tols_[i] + rel_tol_ * (abs(value) + gain));
            chain_weights_[i] = (std::max)(chain_weights_[i], weight) * method_->gamma[0] / step_;
        }
    }

    /// G, the modes of F less the last f. It comes from V, since f itself would magnify Newton's
    /// error in a stiff row.
    column rise(std::size_t i) const {
        const std::size_t k = index_of(i);
        return Real(1 / factors_[k]) * (shifts_[k] * pending_[i] - known_[i]) -
               f_[i] * method_->ones;
    }

    void commit() {
        if (!std::exchange(is_pending_, false))
            return;
        const column integral = step_ * reciprocal(method_->gamma);
        for (std::size_t i = 0; i < f_.size(); ++i) {
            const column g = rise(i);
            memory_.absorb(i, f_[i], g, method_->modes());
            f_[i] += g.re.sum();
            if (is_bounded())
                at_once_[i] = kind_of(i).share_at_once * f_[i];
            column w = kind_of(i).lift * pending_[i];
            for (std::size_t r = kind_of(i).depth; r > 0; --r) {
                const Real before =
                    std::exchange(chain_[r - 1][i], Real(chain_[r - 1][i] + w.re.sum()));
                w = integral * (w + before * method_->ones);
            }
        }
        memory_.finish_step(step_);
    }

    /// Takes the pending step again, shorter, along its polynomial for the top. That for F would
    /// not do: in a stiff row it can be far less accurate.
    void shorten(const Real& fraction) {
        if (!(fraction > epsilon<Real>())) {
            is_pending_ = false;
            return;
        }
        const radau::tableau<Real>& method = *method_;
        std::array<column, radau::most_stages> columns;
        for (std::size_t k = 0; k < method.stages; ++k) {
            columns[k] = method.to_modes([&](std::size_t at) {
                Real share = fraction * method.nodes[at] / method.nodes[k];
                for (std::size_t m = 0; m < method.stages; ++m)
                    share *= m == k ? Real(1)
                                    : Real((fraction * method.nodes[at] - method.nodes[m]) /
                                           (method.nodes[k] - method.nodes[m]));
                return share;
            });
        }
        for (std::size_t i = 0; i < f_.size(); ++i) {
            const column top = method.to_stages(kind_of(i).lift * pending_[i]);
            pending_[i] = method.weigh(columns, [&](std::size_t k) { return top[k]; });
        }
        recall(method, fraction * step_);
        for (std::size_t i = 0; i < f_.size(); ++i)
            pending_[i] = reciprocal(kind_of(i).lift) * pending_[i];
    }

    memory_kernel kernel_;
    distinct_orders<Real> orders_;
    std::vector<std::vector<Real>> initial_;
    std::vector<Real> abs_tols_;
    Real rel_tol_;
    slope_memory<Real> memory_;
    std::vector<kind> kinds_;
    std::vector<column> shifts_;
    std::vector<Real> factors_;
    const radau::tableau<Real>* method_ = nullptr;
    Real step_ = 0;

    std::vector<std::vector<Real>> chain_; ///< y', y'', ...
    std::vector<Real> f_;
    std::vector<Real> at_once_; ///< (1 - α) f after any jump, for a bounded kernel
    std::vector<column> known_;
    std::vector<column> drift_;
    std::vector<Real> chain_weights_;
    std::vector<column> pending_;
    bool is_pending_ = false;
    bool is_fresh_ = true;
};

} // namespace conformable::detail

#endif
