// Where the next step of a dense-output stepper may end.
#ifndef CONFORMABLE_DETAIL_ITINERARY_HPP
#define CONFORMABLE_DETAIL_ITINERARY_HPP

#include <conformable/detail/clock.hpp>
#include <conformable/detail/tau_form.hpp>

#include <algorithm>
#include <utility>

namespace conformable::detail {

/// odeint's dense drivers read current_time_step() as a promise that the next step will not go
/// further, and they have blind spots. This class keeps the promise and steers around them.
template <class Form, class Time>
class itinerary {
public:
    itinerary(Form form, const Time& max_dt) : form_(std::move(form)), max_dt_(max_dt) {}

    Form& form() { return form_; }
    const Form& form() const { return form_; }
    const Time& now() const { return now_; }
    const Time& dt() const { return dt_; }
    const instant<Time>& goal() const { return goal_; }
    /// The τ that the method must not pass.
    const Time& stop() const { return stop_; }

    /// How far `later` is beyond `earlier` in the direction of the run.
    Time lead(const Time& later, const Time& earlier) const {
        return direction_ * (later - earlier);
    }

    /// Begins a run. With dt = 0 it goes forwards, from a step that the method will soon correct.
    void begin(const Time& t, const Time& dt) {
        now_ = origin_ = t;
        direction_ = dt < 0 ? -1 : 1;
        output_dt_ = dt;
        next_output_ = t + dt;
        driver_has_looked_ = true;
        landing_ = direction_ * infinity<Time>();
        request_ = 0;
        dt_ = dt == 0 ? Time(driver_resolution(t, sqrt(epsilon<Time>()))) : dt;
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

    /// Whether a driver can take t as reached, or as about to be.
    bool may_ask_for(const Time& t) const {
        return lead(t, is_landing() ? landing_ : now_) <= 2 * driver_resolution(t);
    }
    bool is_landing() const { return is_finite(landing_); }

    void move_to(const Time& t) {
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

    /// Plans the first step of a method, at most the last dt long.
    void plan_first() {
        const Time start = form_.to_tau(now_);
        aim_at(earlier(now_ + dt_, furthest()));
        // A method cannot take a step that τ does not resolve. It goes on a little and
        // interpolates.
        const Time least = 64 * epsilon<Time>() * abs(start);
        if (lead(stop_, start) < least)
            stop_ = start + direction_ * least;
    }

    /// Plans a step of a method that would like to reach `tau`.
    void plan(const Time& tau) {
        const Time cap = furthest();
        goal_ = at(tau);
        if (lead(goal_.t, cap) >= 0 || !(lead(goal_.t, now_) > 0) || is_beside_terminal(now_))
            return aim_at(earlier(goal_.t, cap));
        stop_ = tau;
        promise();
    }

    /// The last moment that t can name, at or before tau.
    instant<Time> at(const Time& tau) const {
        Time t = form_.to_time(tau);
        if (form_.resolves(t))
            return {t, tau};
        if (lead(form_.to_tau(t), tau) > 0)
            t = nextafter(t, Time(-direction_ * largest_finite<Time>()));
        return {t, form_.to_tau(t)};
    }

    /// Going backwards, drivers take a time this near to the terminal for the terminal. No step may
    /// end there, for at a small α much of τ still lies ahead.
    bool is_on_terminal(const Time& t) const { return is_near_terminal(t, 2); }

    /// integrate_const steps until it is past its last output, even if that is the terminal, and
    /// rounding can put the end of a run a little past it. So the state stays as it is for that
    /// far.
    void require_within_reach(const char* where, const Time& t) const {
        if constexpr (Form::has_terminal)
            distance_from_terminal(where, t, form_.terminal(), Time(2 * overshoot()));
    }

private:
    bool is_beside_terminal(const Time& t) const { return is_near_terminal(t, 4); }

    bool is_near_terminal([[maybe_unused]] const Time& t, [[maybe_unused]] int roundings) const {
        if constexpr (Form::has_terminal)
            return direction_ < 0 &&
                   t - form_.terminal() <= roundings * driver_resolution(form_.terminal());
        else
            return false;
    }

    Time overshoot() const {
        return 64 * driver_resolution(largest_magnitude(origin_, form_.terminal()));
    }

    const Time& earlier(const Time& first, const Time& second) const {
        return lead(first, second) < 0 ? first : second;
    }

    Time furthest() const {
        Time cap =
            earlier(landing_, now_ + direction_ * (std::min)(max_dt_, largest_finite<Time>() / 4));
        // integrate_const looks at the end time only after a step has passed an output. Any other
        // step that passed two outputs could have it observe beyond the end.
        if (!driver_has_looked_)
            cap = earlier(cap, next_output_ + output_dt_ * 7 / 8);
        if constexpr (Form::has_terminal) {
            if (direction_ < 0 && !is_beside_terminal(now_))
                cap = earlier(cap, form_.terminal() + 3 * driver_resolution(form_.terminal()));
        }
        return cap;
    }

    void aim_at(Time t) {
        if (!(lead(t, now_) >= smallest_normal<Time>()))
            t = now_ == 0 ? Time(direction_ * smallest_normal<Time>())
                          : Time(nextafter(now_, Time(direction_ * largest_finite<Time>())));
        if constexpr (Form::has_terminal) {
            if (is_on_terminal(now_))
                t = earlier(landing_, (std::min)(now_, form_.terminal()) - overshoot() * 3 / 2);
            else if (is_beside_terminal(now_))
                t = form_.terminal();
        }
        goal_ = {t, form_.to_tau(t)};
        stop_ = goal_.tau;
        promise();
    }

    void promise() {
        dt_ = goal_.t - now_;
        form_.pin(goal_);
    }

    Form form_;
    Time max_dt_;
    Time direction_ = 1;
    Time now_ = 0;
    Time dt_ = 0;
    instant<Time> goal_;
    Time stop_ = 0;
    Time landing_ = 0;
    Time request_ = 0;
    Time origin_ = 0;
    Time output_dt_ = 0;
    Time next_output_ = 0;
    bool driver_has_looked_ = true;
};

} // namespace conformable::detail

#endif
