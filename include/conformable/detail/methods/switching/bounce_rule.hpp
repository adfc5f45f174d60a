// For a small system: a trial of the implicit method after many rejected explicit steps.
//
// Steps that bounce off a stiff wall show no stiffness, since only the rejected ones feel it. No
// rate of the problem tells what they cost, so the two methods are compared by their progress.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_BOUNCE_RULE_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_BOUNCE_RULE_HPP

#include <cmath>
#include <cstddef>
#include <utility>

namespace conformable::detail {

/// Each note gives τ and the evaluations of the run so far.
class bounce_rule {
public:
    void note_rejection(double tau, std::size_t evaluations) {
        // Only the later half is measured, since the bouncing may have begun late.
        if (2 * ++rejections_ <= patience_)
            progress_ = {tau, evaluations};
        progress_.reach(tau, evaluations);
        explicit_speed_ = progress_.speed();
        if (is_due())
            progress_ = {tau, evaluations};
    }

    /// From then until the end of the trial.
    bool is_due() const { return rejections_ >= patience_; }

    void note_implicit_attempt(double tau, std::size_t evaluations) {
        progress_.reach(tau, evaluations);
        if (progress_.work < evaluations_in_round)
            return;
        has_lost_ = progress_.speed() < explicit_speed_;
        has_won_ = has_won_ || !has_lost_;
        progress_ = {tau, evaluations};
    }

    /// Until it has won a round, the implicit method may still be feeling its way to the wall.
    bool has_won() const { return has_won_; }
    bool has_lost() const { return has_lost_; }

    void note_return() {
        patience_ *= std::exchange(has_lost_, false) ? 2U : 1U;
        has_won_ = false;
        rejections_ = 0;
    }

private:
    /// A trial that loses wastes about a tenth of the work before it.
    static constexpr std::size_t first_patience = 256;
    static constexpr std::size_t evaluations_in_round = 600;

    struct progress {
        double tau = 0;
        std::size_t evaluations = 0;
        double length = 0;
        std::size_t work = 0;

        void reach(double next, std::size_t so_far) {
            length += std::abs(next - std::exchange(tau, next));
            work += so_far - std::exchange(evaluations, so_far);
        }
        double speed() const { return length / static_cast<double>(work + 1); }
    };

    std::size_t patience_ = first_patience;
    std::size_t rejections_ = 0;
    progress progress_;
    double explicit_speed_ = 0;
    bool has_won_ = false;
    bool has_lost_ = false;
};

} // namespace conformable::detail

#endif
