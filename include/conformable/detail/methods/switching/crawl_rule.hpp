// For a small system: a trial of the explicit method after many rejected implicit steps.
//
// Newton's method may keep missing a narrow stiff band, as that of a saturation. The rates of the
// problem then foretell far shorter explicit steps than those that chatter across the band.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_CRAWL_RULE_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_CRAWL_RULE_HPP

#include <conformable/detail/methods/switching/progress_meter.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail {

class crawl_rule {
public:
    void note_rejection(const run_mark& at) { progress_.note_setback(at, rejections_, patience_); }

    bool is_due() const { return rejections_ >= patience_; }

    void note_return() {
        if (is_due()) {
            speed_to_beat_ = margin * progress_.speed();
            work_left_ = longest_trial * progress_.work();
            patience_ *= 2;
            progress_.restart();
        }
        rejections_ = 0;
    }

    /// Whether the trial goes on, whatever else speaks for the implicit method.
    bool keeps_explicit(const run_mark& at) {
        if (work_left_ == 0)
            return false;
        progress_.reach(at);
        if (progress_.work() >= progress_meter::round) {
            work_left_ -= progress_.speed() < speed_to_beat_
                              ? work_left_
                              : (std::min)(work_left_, progress_.work());
            progress_.restart();
        }
        return work_left_ > 0;
    }

private:
    /// A trial that loses wastes about a thirtieth of the work before it.
    static constexpr std::size_t first_patience = 1024;
    /// Implicit steps that find the band then leap, so their speed so far belies them.
    static constexpr double margin = 16;
    /// In times the work that was measured.
    static constexpr std::size_t longest_trial = 16;

    std::size_t patience_ = first_patience;
    std::size_t rejections_ = 0;
    std::size_t work_left_ = 0;
    progress_meter progress_;
    double speed_to_beat_ = 0;
};

} // namespace conformable::detail

#endif
