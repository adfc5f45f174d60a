// For a small system: a trial of the implicit method after many setbacks of explicit steps.
//
// Steps that bounce off a stiff wall show no stiffness, since only the rejected ones feel it. Nor
// do those that chatter across a narrow band, and none of them need be rejected. No rate of the
// problem tells what they cost, so the two methods are compared by their progress.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_BOUNCE_RULE_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_BOUNCE_RULE_HPP

#include <conformable/detail/methods/switching/progress_meter.hpp>

#include <cstddef>
#include <utility>

namespace conformable::detail {

class bounce_rule {
public:
    /// A rejected step is a setback, and so is a long stretch without one.
    bool is_long_stretch(std::size_t evaluations) const {
        return evaluations >= progress_.mark().evaluations + stretch;
    }

    void note_setback(const run_mark& at) {
        progress_.note_setback(at, setbacks_, patience_);
        explicit_speed_ = progress_.speed();
        if (is_due())
            progress_.restart();
    }

    /// From then until the end of the trial.
    bool is_due() const { return setbacks_ >= patience_; }

    void note_implicit_attempt(const run_mark& at) {
        progress_.reach(at);
        if (progress_.work() < progress_meter::round)
            return;
        has_lost_ = progress_.speed() < explicit_speed_;
        has_won_ = has_won_ || !has_lost_;
        progress_.restart();
    }

    /// Until it has won a round, the implicit method may still be feeling its way to the wall.
    bool has_won() const { return has_won_; }
    bool has_lost() const { return has_lost_; }

    void note_return() {
        patience_ *= std::exchange(has_lost_, false) ? 2U : 1U;
        has_won_ = false;
        setbacks_ = 0;
    }

private:
    /// A trial that loses wastes about a tenth of the work before it.
    static constexpr std::size_t first_patience = 256;
    /// In evaluations. Trials cost a smooth run about a hundredth of its time at most.
    static constexpr std::size_t stretch = 512;

    std::size_t patience_ = first_patience;
    std::size_t setbacks_ = 0;
    progress_meter progress_;
    double explicit_speed_ = 0;
    bool has_won_ = false;
    bool has_lost_ = false;
};

} // namespace conformable::detail

#endif
