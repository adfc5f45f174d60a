// Where the next step of a dense-output stepper may end, in t.
#ifndef CONFORMABLE_DETAIL_ODEINT_DRIVER_GUARD_HPP
#define CONFORMABLE_DETAIL_ODEINT_DRIVER_GUARD_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <algorithm>

namespace conformable::detail {

/// odeint's dense drivers read current_time_step() as a promise that the next step will not go
/// further, and they have blind spots. This class keeps the promise and steers around them.
template <class Time>
class driver_guard {
public:
    driver_guard(const Time& terminal, const Time& max_dt)
        : terminal_(terminal), max_dt_((std::min)(max_dt, Time(largest_finite<Time>() / 4))) {}

    const Time& now() const { return now_; }
    const Time& direction() const { return direction_; }

    /// How far `later` is beyond `earlier` in the direction of the run.
    Time lead(const Time& later, const Time& earlier) const {
        return direction_ * (later - earlier);
    }

    void begin(const Time& t, const Time& dt) {
        now_ = origin_ = t;
        direction_ = dt < 0 ? -1 : 1;
        output_dt_ = dt;
        next_output_ = t + dt;
        driver_has_looked_ = true;
        landing_ = direction_ * infinity<Time>();
        stop_ = infinity<Time>();
        request_ = 0;
    }

    /// Whether dt asks for a turn, rather than being what rounding left at the end of a run.
    bool reverses(const Time& dt) const { return direction_ * dt < -driver_resolution(now_); }

    /// Makes a step end at now + dt.
    void land_after(const Time& dt) {
        if (!(lead(now_ + dt, now_) > 0))
            return;
        // t + (end - t) can round past the end; integrate_adaptive then asks again without
        // stepping.
        landing_ = now_ + (dt == request_ ? Time(dt / 2) : dt);
        request_ = dt;
    }

    /// No step forwards passes this time, at which the method must start again.
    const Time& stop() const { return stop_; }
    void stop_at(const Time& t) { stop_ = t; }

    /// Whether a landing has been asked for since the last step.
    bool is_asked_to_land() const { return request_ != 0; }
    const Time& landing() const { return landing_; }

    CONFORMABLE_DETAIL_INLINE void move_to(const Time& t) {
        now_ = t;
        request_ = 0;
        if (lead(t, landing_) >= 0)
            landing_ = direction_ * infinity<Time>();
        driver_has_looked_ = lead(t, next_output_) > epsilon<Time>() || output_dt_ == 0;
        if (driver_has_looked_ && output_dt_ != 0)
            next_output_ =
                origin_ +
                output_dt_ * ceil(Time((t - origin_ - direction_ * epsilon<Time>()) / output_dt_));
    }

    /// Whether a step forwards to t meets no limit.
    CONFORMABLE_DETAIL_INLINE bool allows(const Time& t) const {
        return direction_ > 0 && t > now_ + smallest_normal<Time>() && t < landing_ && t < stop_ &&
               t < now_ + max_dt_ && (t < next_output_ + output_dt_ * 7 / 8 || driver_has_looked_);
    }

    /// Where the next step may end, if it would like to at `wanted`.
    Time goal_for(const Time& wanted) const {
        Time t =
            std::min<Time>(earlier(earlier(wanted, landing_), now_ + direction_ * max_dt_), stop_);
        // integrate_const looks at the end time only after a step has passed an output. Any other
        // step that passed two outputs could have it observe beyond the end.
        if (!driver_has_looked_ && !is_asked_to_land())
            t = earlier(t, next_output_ + output_dt_ * 7 / 8);
        if (direction_ < 0) {
            if (is_on_terminal(now_))
                return earlier(landing_, (std::min)(now_, terminal_) - overshoot() * 3 / 2);
            if (now_ - terminal_ <= 2 * driver_slack(terminal_))
                return terminal_;
            t = earlier(t, terminal_ + 3 * driver_slack(terminal_) / 2);
        }
        if (lead(t, now_) >= smallest_normal<Time>())
            return t;
        return now_ == 0 ? Time(direction_ * smallest_normal<Time>())
                         : Time(nextafter(now_, Time(direction_ * largest_finite<Time>())));
    }

    /// Whether the driver's slack matters after a step to t: it may then ask for a time beyond t
    /// that the step cannot give.
    CONFORMABLE_DETAIL_INLINE bool is_short(const Time& t) const {
        const Time least = 4 * driver_step(t);
        return (abs(t - now_) < least || (direction_ < 0 && t - terminal_ < least)) &&
               abs(output_dt_) >= driver_resolution(t) && t != landing_ && !is_on_terminal(t);
    }

    /// The time so far beyond t, if the run goes that far.
    Time beyond(const Time& t, const Time& distance) const {
        return (std::max)((std::min)(earlier(landing_, t + direction_ * distance), stop_),
                          terminal_);
    }

    /// Going backwards, drivers take a time this near to the terminal for the terminal. No step may
    /// end there, for at a small α much of τ still lies ahead.
    bool is_on_terminal(const Time& t) const {
        return direction_ < 0 && t - terminal_ <= driver_slack(terminal_);
    }

    /// integrate_const steps until it is past its last output, even if that is the terminal, and
    /// rounding can put the end of a run a little past it. So the state stays as it is for that
    /// far.
    void require_within_reach(const char* where, const Time& t) const {
        distance_from_terminal(where, t, terminal_, Time(2 * overshoot()));
    }

private:
    Time overshoot() const { return driver_step(largest_magnitude(origin_, terminal_)); }

    Time earlier(const Time& first, const Time& second) const {
        return lead(first, second) < 0 ? first : second;
    }

    Time terminal_;
    Time max_dt_;
    Time direction_ = 1;
    Time now_ = 0;
    Time landing_ = 0;
    Time stop_ = infinity<Time>();
    Time request_ = 0;
    Time origin_ = 0;
    Time output_dt_ = 0;
    Time next_output_ = 0;
    bool driver_has_looked_ = true;
};

} // namespace conformable::detail

#endif
