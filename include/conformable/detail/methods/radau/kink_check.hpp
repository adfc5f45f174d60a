// Finds a kink in f so near to Newton's answer that its changes prove nothing.
//
// A stiff term that acts on one side only, as K max(0, y - 1), holds y within force / K of its
// kink. When the force turns, a matrix that still holds K damps the change that should let y go.
// Each iterate, and the contraction probe too, may have met only the stiff side. So f is taken on
// both sides of the last iterate, and a smooth f changes alike on both.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_KINK_CHECK_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_KINK_CHECK_HPP

#include <conformable/detail/methods/radau/stages.hpp>
#include <conformable/detail/state/perturbation.hpp>
#include <conformable/detail/support/errors.hpp>
#include <conformable/detail/support/table.hpp>

#include <cstddef>

namespace conformable::detail::radau {

template <class Types>
class kink_check {
    using rows = layout<Types>;
    using real = typename rows::real;

public:
    void resize(std::size_t n) {
        reach_.resize(n);
        bend_.resize(n);
    }

    /// Row i of the stage has just moved by `change` to `now`, and the step began at `start`.
    /// f need not be defined beyond a zero that the step keeps clear of.
    CONFORMABLE_DETAIL_INLINE void aim(std::size_t i, const real& start, const real& now,
                                       const real& change, const real& unit) {
        const real before = now - change;
        const real reach = in_changes * change +
                           away_from_zero(change, real(in_units * unit * shift_share<real>(i)));
        const bool has_crossed = (start < 0) != (now < 0) || (before < 0) != (now < 0);
        reach_[i] = has_crossed || abs(reach) < abs(before) ? reach : change;
        bend_[i] = before;
    }

    /// Gives whether the two sides differ in some row. `slope` is f between them, and
    /// evaluate(state, slope) is f at that time.
    template <class Evaluate>
    CONFORMABLE_DETAIL_INLINE bool finds_bend(stages<Types>& work, const real* slope,
                                              Evaluate evaluate) {
        real* const moved = work.y(slot::probe);
        const real* const after = work.f(slot::probe);
        const std::size_t n = reach_.size();
        for (std::size_t i = 0; i < n; ++i)
            moved[i] = bend_[i] + reach_[i];
        if (!can_evaluate(work, evaluate))
            return false;
        for (std::size_t i = 0; i < n; ++i) {
            moved[i] = bend_[i] - reach_[i];
            bend_[i] = after[i] - slope[i];
        }
        if (!can_evaluate(work, evaluate))
            return false;
        bool is_bent = false;
        for (std::size_t i = 0; i < n; ++i) {
            const real other = after[i] - slope[i];
            const real sum = bend_[i] + other;
            is_bent |= abs(sum) > static_cast<real>(least_bend) * abs(bend_[i] - other);
            bend_[i] = is_finite(sum) ? sum : real(0);
        }
        return is_bent;
    }

    /// The second difference of f.
    real* bend() { return bend_.data(); }
    const real& reach(std::size_t i) const { return reach_[i]; }

private:
    /// So far from the solution, f may ask for a past that has no state.
    template <class Evaluate>
    CONFORMABLE_DETAIL_INLINE static bool can_evaluate(stages<Types>& work, Evaluate& evaluate) {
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

    table<real, rows::size> reach_;
    table<real, rows::size> bend_; ///< first the point between the sides
};

} // namespace conformable::detail::radau

#endif
