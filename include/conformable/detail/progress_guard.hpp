// Ends an adaptive run that would otherwise hang.
#ifndef CONFORMABLE_DETAIL_PROGRESS_GUARD_HPP
#define CONFORMABLE_DETAIL_PROGRESS_GUARD_HPP

#include <conformable/detail/errors.hpp>
#include <conformable/detail/real.hpp>

namespace conformable::detail {

/// Why a run cannot go on, or nothing.
using stop_reason = const char*;

/// All times are on the stepper's own clock.
template <class Time>
class progress_guard {
public:
    /// `scale` is the first step that the caller asked for: the only hint of how far the run goes.
    void restart(const Time& now, const Time& scale) {
        mark_ = now;
        scale_ = abs(scale);
        attempts_ = 0;
    }

    /// After each attempt, accepted or not.
    stop_reason count(const Time& now) {
        if (++attempts_ < window)
            return nullptr;
        const bool crawling = 10 * abs(now - mark_) < scale_;
        restart(now, scale_);
        return crawling ? "200000 steps covered under a tenth of the first dt. The solution may "
                          "blow up, or the problem may be stiff: use rescaled rosenbrock4 or CVODE "
                          "BDF. If it does need such steps, start with a smaller dt"
                        : nullptr;
    }

    /// After a rejection, with the step to try next.
    stop_reason check_retry(const Time& now, const Time& step) const {
        const Time eps = epsilon<Time>();
        const Time least =
            std::max<Time>(eps * eps * eps * scale_, std::numeric_limits<Time>::min());
        if (abs(step) > std::max<Time>(4 * eps * abs(now), least))
            return nullptr;
        return "no step is short enough. The solution blows up here, the system returns NaN or "
               "infinity, or the tolerance is below the precision";
    }

private:
    /// A fraction of a second on a small system.
    static constexpr int window = 200'000;

    Time mark_ = 0;
    Time scale_ = 0;
    int attempts_ = 0;
};

} // namespace conformable::detail

#endif
