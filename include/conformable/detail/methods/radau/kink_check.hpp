// Finds a kink in f so near to Newton's answer that its changes prove nothing.
//
// A stiff term that acts on one side only, as K max(0, y - 1), holds y within force / K of its
// kink. When the force turns, a matrix that still holds K damps the change that should let y go.
// Each iterate, and the contraction probe too, may have met only the stiff side. So f is taken on
// both sides of the last iterate, and a smooth f changes alike on both. Or the iterate has just
// left the stiff side, and f changes far less than the Jacobian foretells.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_KINK_CHECK_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_KINK_CHECK_HPP

#include <conformable/detail/methods/radau/jacobian.hpp>
#include <conformable/detail/methods/radau/stages.hpp>
#include <conformable/detail/state/perturbation.hpp>
#include <conformable/detail/support/errors.hpp>
#include <conformable/detail/support/table.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail::radau {

template <class Types>
class kink_check {
    using rows = layout<Types>;
    using real = typename rows::real;

public:
    void resize(std::size_t n) {
        middle_.resize(n);
        reach_.resize(n);
        bend_.resize(n);
        foretold_.resize(n);
        terms_.resize(n);
    }

    /// Row i of the stage has just moved by `change` to `now`, and that of any stage by at most
    /// `most`. f need not be defined beyond a zero that the step keeps clear of, so the reach stops
    /// halfway unless the row `has_crossed` it.
    CONFORMABLE_DETAIL_INLINE void aim(std::size_t i, const real& now, const real& change,
                                       const real& most, const real& unit, bool has_crossed) {
        const real before = middle_[i] = now - change;
        const real reach = in_changes * most + in_units * unit * shift_share<real>(i);
        has_crossed = has_crossed || (before < 0) != (now < 0);
        reach_[i] =
            away_from_zero(change, has_crossed ? reach : std::min<real>(reach, abs(before) / 2));
    }

    /// Gives whether in some row the two sides differ, or are too soft. `slope` is f between them,
    /// and evaluate(state, slope) is f at that time.
    template <class Evaluate>
    CONFORMABLE_DETAIL_INLINE bool finds_bend(stages<Types>& work, const jacobian<Types>& matrix,
                                              const real* slope, Evaluate evaluate) {
        matrix.multiply(reach_.data(), foretold_.data(), terms_.data());
        bool is_bent = false;
        for (const int side : {1, -1}) {
            if (!can_evaluate_at(side, work, evaluate))
                return false;
            const real* const beside = work.f(slot::probe);
            for (std::size_t i = 0; i < reach_.size(); ++i) {
                if (side > 0)
                    bend_[i] = beside[i] - slope[i];
                else
                    is_bent |= judge(i, bend_[i], beside[i] - slope[i]);
            }
        }
        return is_bent;
    }

    /// The second difference of f, or what it lacks in a row that is too soft. It is not finite
    /// where the domain of f ends on one side.
    real* bend() { return bend_.data(); }
    const real* reach() const { return reach_.data(); }

private:
    /// From the changes of f on the two sides.
    CONFORMABLE_DETAIL_INLINE bool judge(std::size_t i, real ahead, const real& behind) {
        const real across = abs(ahead - behind);
        const real least = static_cast<real>(least_bend);
        const bool is_soft = abs(foretold_[i]) > std::max<real>(softer * across, least * terms_[i]);
        bend_[i] = is_soft ? foretold_[i] : real(ahead + behind);
        return is_soft || !(abs(bend_[i]) <= least * across);
    }

    /// So far from the solution, f may ask for a past that has no state.
    template <class Evaluate>
    CONFORMABLE_DETAIL_INLINE bool can_evaluate_at(int reaches, stages<Types>& work,
                                                   Evaluate& evaluate) const {
        real* const moved = work.y(slot::probe);
        for (std::size_t i = 0; i < reach_.size(); ++i)
            moved[i] = middle_[i] + reaches * reach_[i];
        try {
            work.use(slot::probe, evaluate);
            return true;
        } catch (const method_stopped&) {
            return false;
        }
    }

    /// Well beyond Newton's next change, and the shift of the probe.
    static constexpr int in_changes = 16;
    static constexpr int in_units = 4;
    /// Of the first difference. A kink gives nearly 1, less where the row is stiff anyway.
    static constexpr double least_bend = 1.0 / 16;
    /// Than the two sides together, so the row has lost seven eighths of its stiffness.
    static constexpr int softer = 4;

    table<real, rows::size> middle_;
    table<real, rows::size> reach_;
    table<real, rows::size> bend_;
    table<real, rows::size> foretold_; ///< the Jacobian times the reach
    table<real, rows::size> terms_;    ///< the sum of the sizes of its terms
};

} // namespace conformable::detail::radau

#endif
