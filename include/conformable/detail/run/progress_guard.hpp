// The one rule for giving up an adaptive run that would otherwise hang.
#ifndef CONFORMABLE_DETAIL_RUN_PROGRESS_GUARD_HPP
#define CONFORMABLE_DETAIL_RUN_PROGRESS_GUARD_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail {

inline constexpr const char* stiff_advice = "radau (or rescaled rosenbrock4, or CVODE BDF)";

/// All times are on the method's own clock.
template <class Time>
class progress_guard {
public:
    /// `scale` is a hint of how far the run goes. `remedy` tells a user who needs so many steps
    /// how to get them.
    void begin(const Time& scale, const char* remedy, bool has_memory = false) {
        scale_ = abs(scale);
        // With memory, a run starts from a step like the tolerance to the power 1/α.
        const Time eps = has_memory ? Time(0) : epsilon<Time>();
        least_ =
            std::max<Time>(eps * eps * eps * std::min<Time>(scale_, 1), smallest_normal<Time>());
        remedy_ = remedy;
        covered_ = 0;
        attempts_ = steps_ = most_steps_ = windows_ = 0;
    }

    /// For a run whose length is known. `most_steps` replaces the built-in limits, unless it is 0.
    void begin_whole(const Time& length, std::size_t most_steps, bool has_memory = false) {
        begin(length / 100, "set max_steps", has_memory);
        most_steps_ = most_steps;
    }

    /// The run has reached a time that the user named. There are only so many of those.
    void pass_stop() { attempts_ = windows_ = 0; }

    const Time& least_step() const { return least_; }

    /// Before each attempt.
    CONFORMABLE_DETAIL_INLINE void check_attempt(std::size_t stiff_steps = 0) {
        if (most_steps_ > 0 && steps_ >= most_steps_)
            stop_method("max_steps = ", most_steps_, " steps have been taken");
        if (++attempts_ >= window && most_steps_ == 0)
            close_window(stiff_steps);
    }

    /// `unchecked` attempts have been made without check_attempt.
    void count_steps(const Time& length, std::size_t steps = 1, std::size_t unchecked = 0) {
        covered_ += abs(length);
        steps_ += steps;
        attempts_ += unchecked;
    }

    /// For a step that the method has chosen.
    CONFORMABLE_DETAIL_INLINE void check_step(const Time& now, const Time& step) const {
        if (is_nan(step) || !(abs(step) > std::max<Time>(rounding_of(now) / 2, least_)))
            stop_method(
                "no step is short enough. The solution blows up here, the system returns NaN "
                "or infinity, the tolerance is below the precision, or a stiff problem needs ",
                stiff_advice);
    }

private:
    BOOST_NOINLINE void close_window(std::size_t stiff_steps) {
        const bool has_crawled = is_finite(scale_) && 10 * covered_ < scale_;
        if (stiff_steps > (has_crawled ? window / 2 : most_stiff_steps))
            stop_method("the problem is stiff; use ", stiff_advice);
        if (!is_finite(scale_) && ++windows_ == most_endless_windows)
            stop_method(
                "t1 is infinite, and no event has ended the run in a million steps. If it does "
                "need more, ",
                remedy_);
        if (has_crawled)
            stop_method(
                "200000 steps have made almost no progress. The solution may blow up, or the "
                "problem may be stiff: use ",
                stiff_advice, ". If it does need such steps, ", remedy_);
        covered_ = 0;
        attempts_ = 0;
    }

    /// A fraction of a second on a small system.
    static constexpr std::size_t window = 200'000;
    static constexpr std::size_t most_stiff_steps = 500'000;
    static constexpr std::size_t most_endless_windows = 5;

    Time scale_ = 0;
    Time least_ = 0;
    Time covered_ = 0;
    const char* remedy_ = "";
    std::size_t attempts_ = 0;
    std::size_t windows_ = 0;
    std::size_t steps_ = 0;
    std::size_t most_steps_ = 0;
};

} // namespace conformable::detail

#endif
