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
    }

    /// Row i of the stage has just moved by `change` to `now`, and the step began at `start`.
    /// f need not be defined beyond a zero that the step keeps clear of, so the reach stops
    /// halfway.
    CONFORMABLE_DETAIL_INLINE void aim(std::size_t i, const real& start, const real& now,
                                       const real& change, const real& unit) {
        const real before = middle_[i] = now - change;
        const real reach = in_changes * abs(change) + in_units * unit * shift_share<real>(i);
        const bool has_crossed = (start < 0) != (now < 0) || (before < 0) != (now < 0);
        reach_[i] =
            away_from_zero(change, has_crossed ? reach : std::min<real>(reach, abs(before) / 2));
    }

    /// Gives whether the two sides differ in some row. `slope` is f between them, and
    /// evaluate(state, slope) is f at that time.
    template <class Evaluate>
    CONFORMABLE_DETAIL_INLINE bool finds_bend(stages<Types>& work, const real* slope,
                                              Evaluate evaluate) {
        bool is_bent = false;
        for (const int side : {1, -1}) {
            real* const moved = work.y(slot::probe);
            for (std::size_t i = 0; i < reach_.size(); ++i)
                moved[i] = middle_[i] + side * reach_[i];
            if (!can_evaluate(work, evaluate))
                return false;
            const real* const beside = work.f(slot::probe);
            for (std::size_t i = 0; i < reach_.size(); ++i) {
                const real first = side > 0 ? real(0) : bend_[i];
                const real second = beside[i] - slope[i];
                bend_[i] = first + second;
                is_bent |= side < 0 &&
                           !(abs(bend_[i]) <= static_cast<real>(least_bend) * abs(first - second));
            }
        }
        return is_bent;
    }

    /// The second difference of f. It is not finite where the domain of f ends on one side.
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

    table<real, rows::size> middle_;
    table<real, rows::size> reach_;
    table<real, rows::size> bend_;
};

} // namespace conformable::detail::radau

#endif
