// The one rule for when an adaptive run would otherwise hang.
#ifndef CONFORMABLE_DETAIL_RUN_PROGRESS_GUARD_HPP
#define CONFORMABLE_DETAIL_RUN_PROGRESS_GUARD_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail {

/// A failure that the errors of the run may have caused, so that a more accurate run may succeed.
struct accuracy_lost : method_stopped {};

[[noreturn]] inline void refuse_stiff() {
    stop_method("the problem is stiff; use radau (or rescaled rosenbrock4, or CVODE BDF)");
}

enum class stall {
    none,
    slow,   ///< it would take millions of steps, and may go on unless the cause is a lasting one
    crawl,  ///< it would take hundreds of millions
    no_step ///< none is short enough
};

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
        least_step_ =
            std::max<Time>(eps * eps * eps * std::min<Time>(scale_, 1), smallest_normal<Time>());
        remedy_ = remedy;
        covered_ = covered_before_ = 0;
        attempts_ = steps_ = most_steps_ = reviews_ = suspicions_ = 0;
    }

    /// For a run whose length is known. `most_steps` replaces the built-in limits, unless it is 0.
    void begin_whole(const Time& length, std::size_t most_steps, bool has_memory = false) {
        begin(length / 100, "set max_steps", has_memory);
        most_steps_ = most_steps;
    }

    /// The run has reached a time that the user named. There are only so many of those.
    void pass_stop() { attempts_ = reviews_ = 0; }

    /// As given to begin_whole.
    Time length() const { return 100 * scale_; }
    const Time& least_step() const { return least_step_; }

    /// Before each attempt. It throws if it knows the cause itself.
    CONFORMABLE_DETAIL_INLINE stall check_attempt(std::size_t stiff_steps = 0) {
        if (most_steps_ > 0 && steps_ >= most_steps_)
            stop_method("max_steps = ", most_steps_, " steps have been taken");
        return ++attempts_ >= attempts_per_review && most_steps_ == 0 ? review(stiff_steps)
                                                                      : stall::none;
    }

    /// `unchecked` attempts have been made without check_attempt.
    void count_steps(const Time& length, std::size_t steps = 1, std::size_t unchecked = 0) {
        covered_ += abs(length);
        steps_ += steps;
        attempts_ += unchecked;
    }

    /// For a step that the method has chosen.
    CONFORMABLE_DETAIL_INLINE bool allows_step(const Time& now, const Time& step) const {
        return !is_nan(step) && abs(step) > std::max<Time>(rounding_of(now) / 2, least_step_);
    }

    /// After stall::slow. Gives whether the last three reviews have found a lasting cause.
    bool confirms(bool has_cause) {
        suspicions_ = has_cause ? suspicions_ + 1 : 0;
        return suspicions_ >= 3;
    }

    [[noreturn]] void refuse_crawl() const {
        stop_method(attempts_per_review * reviews_per_window,
                    " steps have made almost no progress. If the problem does need such steps, ",
                    remedy_);
    }

private:
    BOOST_NOINLINE stall review(std::size_t stiff_steps) {
        attempts_ = 0;
        const bool is_slow = is_finite(scale_) && 2 * (covered_ - covered_before_) < scale_;
        suspicions_ = is_slow ? suspicions_ : 0;
        covered_before_ = covered_;
        if (++reviews_ % reviews_per_window != 0)
            return is_slow ? stall::slow : stall::none;
        const bool has_crawled = is_finite(scale_) && 10 * covered_ < scale_;
        covered_ = covered_before_ = 0;
        if (stiff_steps >
            (has_crawled ? attempts_per_review * reviews_per_window / 2 : most_stiff_steps))
            refuse_stiff();
        if (!is_finite(scale_) && reviews_ == most_endless_reviews)
            stop_method(
                "t1 is infinite, and no event has ended the run in a million steps. If it does "
                "need more, ",
                remedy_);
        return has_crawled ? stall::crawl : is_slow ? stall::slow : stall::none;
    }

    /// A window takes a fraction of a second on a small system.
    static constexpr std::size_t attempts_per_review = 25'000;
    static constexpr std::size_t reviews_per_window = 8;
    static constexpr std::size_t most_stiff_steps = 500'000;
    static constexpr std::size_t most_endless_reviews = 40;

    Time scale_ = 0;
    Time least_step_ = 0;
    Time covered_ = 0;        ///< in this window
    Time covered_before_ = 0; ///< and up to its last review
    const char* remedy_ = "";
    std::size_t attempts_ = 0;
    std::size_t reviews_ = 0;
    std::size_t suspicions_ = 0;
    std::size_t steps_ = 0;
    std::size_t most_steps_ = 0;
};

} // namespace conformable::detail

#endif
