// How far the next step of a solve may go.
#ifndef CONFORMABLE_DETAIL_RUN_COURSE_LIMITS_HPP
#define CONFORMABLE_DETAIL_RUN_COURSE_LIMITS_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <stdexcept>

namespace conformable::detail {

enum class next_move { step, restart, finish };

/// `can_end` says that an action may end the run.
template <class Time>
void require_sound_ends(const char* where, const Time& t0, const Time& t1, bool can_end) {
    require_finite_time(where, "t0", t0);
    if (is_nan(t1) || (!is_finite(t1) && !can_end))
        throw_error<std::domain_error>(
            where, "t1 must be finite, unless an event has an action to end the run, got ", t1);
}

/// The base of a course. A leg runs from the start, a stop or an action to the next stop, with τ =
/// 0 at its start.
template <class Time>
class course_limits {
public:
    /// In τ, before the first leg. It is infinite if t1 is.
    Time length() const { return is_endless_ ? infinity<Time>() : clock_.to_tau(t1_); }
    bool is_capped() const { return is_capped_; }
    const Time& leg_end() const { return end_.tau; }

    /// The τ that a step from `tau` must not pass.
    CONFORMABLE_DETAIL_INLINE Time limit(const Time& tau) const {
        return CONFORMABLE_DETAIL_USUALLY(!is_capped_) ? end_.tau : capped(tau);
    }

protected:
    course_limits(run_clock<Time>& clock, const Time& t0, const Time& t1, const Time& max_dt,
                  bool can_end)
        : clock_(clock), direction_(t1 < t0 ? -1 : 1), is_endless_(!is_finite(t1)), t0_(t0),
          t1_(checked_end(clock, t0, t1, can_end)), max_dt_(max_dt),
          is_capped_(is_endless_ || max_dt <= abs(t1 - t0)) {}

    Time lead(const Time& later, const Time& earlier) const {
        return direction_ * (later - earlier);
    }

    CONFORMABLE_DETAIL_INLINE bool is_at_end(const Time& tau) const {
        return lead(end_.tau, tau) <= rounding_of(end_.tau);
    }

    /// Lets the leg from t end on a stop, or on t1 if that is null. False if it has no length in τ.
    bool aim(const Time& t, bool from_stop, const Time* to_stop) {
        end_.t = to_stop ? *to_stop : t1_;
        end_.tau = clock_.to_tau(end_.t);
        if (t == t1_ || !(lead(end_.tau, 0) > 0))
            return false;
        // f may test with < or with <=, so it is never asked at a stop itself.
        const Time first = from_stop ? Time(nextafter(t, end_.t)) : t;
        const Time last = to_stop ? Time(nextafter(end_.t, t)) : end_.t;
        clock_.confine((std::min)(first, last), (std::max)(first, last));
        return true;
    }

    run_clock<Time>& clock_;
    Time direction_;
    bool is_endless_;
    Time t0_;
    Time t1_;
    instant<Time> end_;

private:
    /// A run with no end goes so far that nothing in it overflows yet.
    static Time checked_end(const run_clock<Time>& clock, const Time& t0, const Time& t1,
                            bool can_end) {
        clock.check("solve", t0);
        require_sound_ends("solve", t0, t1, can_end);
        const Time end =
            is_finite(t1) ? t1 : Time((t1 < 0 ? -1 : 1) * (abs(t0) + sqrt(largest_finite<Time>())));
        clock.check("solve", end);
        return end;
    }

    Time capped(const Time& tau) const {
        const Time now = clock_.to_time(tau);
        // With no end to go by, steps keep to a part of the time that has passed.
        const Time longest =
            is_endless_ ? Time((1 + abs(now - t0_)) / 8 + shortest_step(now)) : max_dt_;
        const Time t = now + direction_ * (std::min)(longest, max_dt_);
        if (lead(t, end_.t) >= 0)
            return end_.tau;
        const Time cap = clock_.to_tau(t);
        if (!(lead(cap, tau) > rounding_of(tau)))
            stop_method("max_dt is below the rounding of t");
        return lead(cap, end_.tau) < 0 ? cap : end_.tau;
    }

    Time max_dt_;
    bool is_capped_;
};

} // namespace conformable::detail

#endif
