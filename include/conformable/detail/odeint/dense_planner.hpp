// The part of a Dense Output Stepper that plans where its next do_step ends.
#ifndef CONFORMABLE_DETAIL_ODEINT_DENSE_PLANNER_HPP
#define CONFORMABLE_DETAIL_ODEINT_DENSE_PLANNER_HPP

#include <conformable/detail/clock/nearby_steps.hpp>
#include <conformable/detail/odeint/dense_reader.hpp>

#include <utility>

namespace conformable::detail {

template <class Method>
class dense_planner : public dense_reader<Method> {
    using reader = dense_reader<Method>;
    using time = typename Method::types::time_type;

public:
    using reader::current_time;

    /// The next step will be no longer than this.
    time current_time_step() const { return dt_; }

protected:
    using reader::method_tau, reader::previous_t_, reader::driver_, reader::run_, reader::tau_;

    template <class... Arguments>
    explicit dense_planner(std::in_place_t tag, Arguments&&... arguments)
        : reader(tag, std::forward<Arguments>(arguments)...), nearby_(run_.clock()) {}

    /// A first step need not, since integrate_adaptive would then observe nothing in between.
    bool must_land() const { return driver_.is_asked_to_land() && previous_t_ != current_time(); }

    /// Sets the goal of the next do_step, and the τ that the method must not pass in it.
    CONFORMABLE_DETAIL_INLINE void plan() {
        auto& clock = run_.clock();
        if (running_ && !driver_.is_asked_to_land()) {
            stop_ = method_tau() + run_.method().proposal();
            goal_ = {nearby_(clock, stop_), stop_};
            if (CONFORMABLE_DETAIL_USUALLY(driver_.allows(goal_.t) && clock.resolves(goal_.t))) {
                dt_ = goal_.t - current_time();
                return clock.pin(goal_);
            }
        }
        plan_around_limits();
    }

    BOOST_NOINLINE void plan_around_limits() {
        auto& clock = run_.clock();
        const bool lands = must_land();
        if (running_ && !lands) {
            stop_ = method_tau() + run_.method().proposal();
            goal_ = clock.last_named(stop_, driver_.direction());
        } else {
            goal_.t = lands ? driver_.landing() : time(current_time() + dt_);
        }
        // Every τ beyond the terminal has the terminal's t.
        if (const time t = driver_.goal_for(goal_.t);
            t != goal_.t || t == clock.terminal() || !running_ || lands) {
            goal_ = {t, clock.to_tau(t)};
            // A method cannot take a step that τ does not resolve. It goes on a little instead.
            const bool too_short = !running_ && driver_.lead(goal_.tau, tau_) < shortest_step(tau_);
            stop_ = too_short ? time(tau_ + driver_.direction() * shortest_step(tau_)) : goal_.tau;
        }
        dt_ = goal_.t - current_time();
        clock.pin(goal_);
    }

    nearby_times<time> nearby_;
    instant<time> goal_;
    time stop_ = 0;
    time dt_ = 0;
    bool running_ = false;
};

} // namespace conformable::detail

#endif
