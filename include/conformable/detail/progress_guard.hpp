// Ends an adaptive run that would otherwise hang.
#ifndef CONFORMABLE_DETAIL_PROGRESS_GUARD_HPP
#define CONFORMABLE_DETAIL_PROGRESS_GUARD_HPP

#include <conformable/detail/real.hpp>

#include <algorithm>
#include <string>

namespace conformable::detail {

/// Thrown by code that knows only τ, for the stepper around it to report with the time in t.
struct core_stopped {
    std::string reason;
};

/// All times are on the method's own clock.
template <class Time>
class progress_guard {
public:
    /// `scale` is the first step that the caller asked for: the only hint of how far the run goes.
    void restart(const Time& now, const Time& scale) {
        mark_ = now;
        scale_ = abs(scale);
        attempts_ = 0;
    }

    /// For each attempt, accepted or not.
    void count(const Time& now) {
        if (++attempts_ < window)
            return;
        if (10 * abs(now - mark_) < scale_)
            throw core_stopped{
                "200000 steps covered under a tenth of the first dt. The solution may "
                "blow up, or the problem may be stiff: use rescaled rosenbrock4 or "
                "CVODE BDF. If it does need such steps, start with a smaller dt"};
        restart(now, scale_);
    }

    /// For a step that the method has chosen.
    void check_step(const Time& now, const Time& step) const {
        const Time eps = epsilon<Time>();
        const Time least = std::max<Time>(eps * eps * eps * scale_, smallest_normal<Time>());
        if (is_nan(step) || !(abs(step) > std::max<Time>(2 * eps * abs(now), least)))
            throw core_stopped{
                "no step is short enough. The solution blows up here, the system "
                "returns NaN or infinity, the tolerance is below the precision, or a "
                "stiff problem needs rescaled rosenbrock4 or CVODE BDF"};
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
