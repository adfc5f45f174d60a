// For a small system: when to try the implicit method, and when to go back. An h_lambda is a step
// times the fastest rate of the problem.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_RULE_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_RULE_HPP

#include <conformable/detail/equation/method.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail {

class switching_rule {
public:
    /// Up to so many components, a trial costs no more than a few explicit steps.
    static constexpr std::size_t largest_size = small_system;
    /// With fewer explicit steps to save, a trial cannot pay. A step beyond the edge of stability
    /// counts as so many that hint at stiffness.
    static constexpr std::size_t steps_of_trial = 12;

    /// Of hinting steps. One may be chance, and the fourth would be wasted on most stiff problems.
    static constexpr std::size_t first_patience = 3;
    static constexpr std::size_t growth_of_patience = 4;

    /// `size` is that of a dense Jacobian, or 0 if it has a structure.
    explicit switching_rule(std::size_t size = 0) : size_(size) {}

    /// So many explicit steps must hint at stiffness before a trial.
    std::size_t patience() const { return patience_; }

    /// Weighs the explicit steps still to come against the factors of a dense matrix.
    bool is_worth_trying(double steps_left, std::size_t hinting) const {
        const double steps = (std::max)(steps_left, static_cast<double>(hinting));
        const double factoring = static_cast<double>(size_ * size_) / entries_per_step;
        return steps >= steps_of_trial && steps > (std::min)(factoring, most_steps_of_factoring);
    }

    /// The h_lambda of the last explicit step stands for that of later ones.
    void note_entry(double h_lambda) {
        explicit_h_lambda_ = std::clamp(h_lambda, least_h_lambda, edge_of_stability);
        calm_steps_ = unweighed_ = 0;
        saved_ = 0;
    }

    /// Whether the implicit steps have lately gained so much that this one need not be weighed.
    bool skips_step() { return unweighed_ > 0 && --unweighed_ > 0; }

    /// After an implicit step that took so many evaluations.
    void note_implicit_step(double h_lambda, std::size_t evaluations) {
        const double gain = gain_of(h_lambda, evaluations);
        unweighed_ = gain > clear_gain * explicit_evaluations ? most_unweighed : 0;
        saved_ += gain;
        calm_steps_ = gain < 0 ? calm_steps_ + 1 : 0;
    }

    /// A step that still grows fast, or was cut short by a stop, may be no sign of a loss.
    void note_growing_step(double h_lambda, std::size_t evaluations) {
        saved_ += (std::max)(gain_of(h_lambda, evaluations), 0.0);
    }

    bool has_calmed() const { return calm_steps_ >= calm_patience_; }

    /// Switching back and forth costs more than either method, so a trial that did not pay makes
    /// the next one wait longer, and one that paid makes the next return wait longer. A trial that
    /// another rule began says nothing against the hints.
    void note_return(bool is_foreign) {
        const bool has_paid = saved_ > explicit_evaluations * static_cast<double>(patience_);
        if (has_paid)
            patience_ = first_patience;
        else if (!is_foreign)
            patience_ *= growth_of_patience;
        calm_patience_ = has_paid ? 2 * calm_patience_ : calm_patience_;
        calm_steps_ = 0;
    }

private:
    double gain_of(double h_lambda, std::size_t evaluations) const {
        return explicit_evaluations * h_lambda / explicit_h_lambda_ -
               implicit_weight * static_cast<double>(evaluations);
    }

    /// A dense matrix costs about one explicit step for so many entries, over a trial. A run with
    /// more steps left than the second is worth a trial whatever the matrix.
    static constexpr double entries_per_step = 8;
    static constexpr double most_steps_of_factoring = 32;
    static constexpr double least_h_lambda = 0.2;
    static constexpr double edge_of_stability = 5;
    static constexpr double explicit_evaluations = 16;
    /// An evaluation in an implicit step comes with more algebra.
    static constexpr double implicit_weight = 1.25;

    /// Finding the fastest rate costs a tenth of a step. After one that has saved so many explicit
    /// ones, only every fourth is weighed.
    static constexpr double clear_gain = 16;
    static constexpr std::size_t most_unweighed = 4;

    std::size_t size_;
    std::size_t unweighed_ = 0;
    std::size_t patience_ = first_patience;
    std::size_t calm_patience_ = 4;
    std::size_t calm_steps_ = 0; ///< in a row, that the explicit method would have taken for less
    double explicit_h_lambda_ = edge_of_stability;
    double saved_ = 0; ///< evaluations, since the entry
};

} // namespace conformable::detail

#endif
