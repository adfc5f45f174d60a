// The differences φ_j of an Adams method, for any state and algebra.
#ifndef CONFORMABLE_DETAIL_METHODS_ADAMS_DIFFERENCES_HPP
#define CONFORMABLE_DETAIL_METHODS_ADAMS_DIFFERENCES_HPP

#include <conformable/detail/methods/adams/coefficients.hpp>
#include <conformable/detail/methods/adams/control.hpp>
#include <conformable/detail/state/tolerances.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace conformable::detail::adams {

template <class State, class Deriv, class Space>
class differences {
    using value = typename Space::value_type;

public:
    /// φ_0 = f, with no past.
    void start(const char* where, const Space& space, const Deriv& f) {
        resize_all(where, f, sum_, spare_);
        for (box<Deriv>& row : phi_) {
            resize_all(where, f, row);
            space.set_zero(*row, f);
        }
        space.copy(f, *phi_[0]);
    }

    /// p = y + h Σ_(j<k) g_j β_j φ_j: Adams-Bashforth of order k.
    void predict(const Space& space, const coefficients<value>& step, std::size_t k, const State& y,
                 State& p) {
        space.set_zero(*sum_, *phi_[0]);
        space.set_zero(*spare_, *phi_[0]);
        for (std::size_t j = k; j-- > 0;) {
            space.combine(*sum_, once(*sum_), times(step.beta()[j], *phi_[j]));
            space.combine(*spare_, once(*spare_),
                          times(step.weight()[j] * step.beta()[j], *phi_[j]));
        }
        space.combine(p, once(y), times(step.step(), *spare_));
    }

    /// out = p + h g_k (f - Σ_(j<k) β_j φ_j): Adams-Moulton of order k + 1, with f taken at p.
    /// Gives the scaled norms of the new φ_(k-1), φ_k and φ_(k+1).
    by_order<value> correct(const Space& space, const coefficients<value>& step, std::size_t k,
                            const tolerances<State, value>& allowed, const State& y, const State& p,
                            const Deriv& f, State& out) {
        space.combine(*sum_, once(f), times(value(-1), *sum_));
        space.combine(out, once(p), times(step.step() * step.weight()[k], *sum_));
        const auto norm_with = [&](const value& factor, const Deriv& row) {
            space.combine(*spare_, once(*sum_), times(factor, row));
            return allowed.norm(space, *spare_, y, out);
        };
        return {norm_with(step.beta()[k - 1], *phi_[k - 1]), norm_with(0, *phi_[0]),
                norm_with(-step.beta()[k], *phi_[k])};
    }

    /// The scaled norm of the difference of two slopes, after `correct` has gone from y to `end`.
    value distance(const Space& space, const tolerances<State, value>& allowed, const State& y,
                   const State& end, const Deriv& first, const Deriv& second) {
        space.combine(*spare_, once(first), times(value(-1), second));
        return allowed.norm(space, *spare_, y, end);
    }

    /// Moves φ_0 to φ_(k+1) to the end of the step, where the slope is f.
    void advance(const Space& space, const coefficients<value>& step, std::size_t k,
                 const Deriv& f) {
        space.copy(f, *spare_);
        for (std::size_t j = 0; j <= k; ++j) {
            std::swap(spare_, phi_[j]);
            space.combine(*spare_, once(*phi_[j]), times(-step.beta()[j], *spare_));
        }
        std::swap(spare_, phi_[k + 1]);
    }

    /// out = y + offset Σ_(j≤k) weights[j] φ_j.
    void extend(const Space& space, const value& offset, const row_values<value>& weights,
                std::size_t k, const State& y, State& out) const {
        space.combine(out, times(weights[k], *phi_[k]));
        for (std::size_t j = k; j-- > 0;)
            space.combine(out, once(out), times(weights[j], *phi_[j]));
        space.combine(out, times(offset, out), once(y));
    }

    /// out = weight φ_j.
    void scaled_row(const Space& space, std::size_t j, const value& weight, State& out) const {
        space.combine(out, times(weight, *phi_[j]));
    }

private:
    std::array<box<Deriv>, rows> phi_;
    box<Deriv> sum_;
    box<Deriv> spare_;
};

} // namespace conformable::detail::adams

#endif
