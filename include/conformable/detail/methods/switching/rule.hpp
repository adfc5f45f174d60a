// When to try the implicit method, and when to go back. A "reach" is a step times the fastest rate
// of the problem.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_RULE_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_RULE_HPP

#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail {

class switching_rule {
public:
    switching_rule(std::size_t size, bool has_structure, bool can_switch)
        : size_(size), has_structure_(has_structure), can_switch_(can_switch) {}

    /// Whether a trial of the implicit method costs no more than a few explicit steps.
    bool is_cheap() const { return can_switch_ && (has_structure_ || size_ <= largest_cheap); }

    /// So many explicit steps must hint at stiffness before a trial.
    std::size_t patience() const { return patience_; }

    /// What a step beyond the edge of stability counts as, or 0 if it should not force a trial.
    std::size_t hint_of_unstable() const { return is_cheap() ? steps_of_trial : 0; }

    /// Weighs the explicit steps still to come against the factors of a dense matrix. It throws if
    /// neither method will do.
    bool is_worth_trying(double steps_left, std::size_t hinting, std::size_t stiff) const {
        const auto size = static_cast<double>(size_);
        const double steps = (std::max)(steps_left, static_cast<double>(hinting));
        if (is_cheap())
            return steps >= steps_of_trial &&
                   (has_structure_ || steps > size * size / 8 || steps > largest_cheap);
        if (can_switch_ && size_ <= largest_dense)
            return steps > size * size * (stiff >= patience_ ? 0.125 : 1);
        if (stiff < 64 || (steps < 1e6 && steps * size < 1e8))
            return false;
        throw method_stopped{
            can_switch_
                ? "the problem is stiff, and a dense Jacobian for " + to_text(size_) +
                      " components is too large. Use auto_switching<State>(alpha, abs_tol, "
                      "rel_tol, banded{lower, upper}), or sparse(pattern) in place of the band"
                : "the problem is stiff, and the stiff method needs a state whose components can "
                  "be iterated, all in one process. Use such a state, or adaptive_runge_kutta with "
                  "max_steps"};
    }

    /// The reach of the last explicit step stands for that of later ones.
    void note_entry(double reach) {
        explicit_reach_ = std::clamp(reach, least_reach, edge_of_stability);
        calm_steps_ = 0;
        saved_ = 0;
    }

    /// After an implicit step that took so many evaluations.
    void note_implicit_step(double reach, std::size_t evaluations) {
        const double gain = explicit_evaluations * reach / explicit_reach_ -
                            implicit_weight * static_cast<double>(evaluations);
        saved_ += gain;
        calm_steps_ = gain < 0 ? calm_steps_ + 1 : 0;
    }

    bool has_calmed() const { return calm_steps_ >= calm_patience_; }

    /// Switching back and forth costs more than either method, so a trial that did not pay makes
    /// the next one wait longer.
    void note_return() {
        const bool has_paid = saved_ > explicit_evaluations * static_cast<double>(patience_);
        patience_ = has_paid ? first_patience : 4 * patience_;
        calm_patience_ = has_paid ? 2 * calm_patience_ : calm_patience_;
        calm_steps_ = 0;
    }

private:
    static constexpr std::size_t largest_cheap = 32;
    /// Its factors take 320 MB, and seconds each.
    static constexpr std::size_t largest_dense = 2000;
    static constexpr std::size_t first_patience = 3;
    /// With fewer explicit steps to save, a trial cannot pay.
    static constexpr std::size_t steps_of_trial = 12;
    static constexpr double least_reach = 0.2;
    static constexpr double edge_of_stability = 5;
    static constexpr double explicit_evaluations = 16;
    /// An evaluation in an implicit step comes with more algebra.
    static constexpr double implicit_weight = 1.25;

    std::size_t size_;
    bool has_structure_;
    bool can_switch_;
    std::size_t patience_ = first_patience;
    std::size_t calm_patience_ = 4;
    std::size_t calm_steps_ = 0; ///< in a row, that the explicit method would have taken for less
    double explicit_reach_ = edge_of_stability;
    double saved_ = 0; ///< evaluations, since the entry
};

} // namespace conformable::detail

#endif
