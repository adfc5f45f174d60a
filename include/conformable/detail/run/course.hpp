// The way of one solve from t0 to t1: its stops, its events and what it keeps.
#ifndef CONFORMABLE_DETAIL_RUN_COURSE_HPP
#define CONFORMABLE_DETAIL_RUN_COURSE_HPP

#include <conformable/detail/run/event_watch.hpp>
#include <conformable/detail/run/recorder.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

namespace conformable::detail {

enum class next_move { step, restart, finish };

/// A leg runs from the start, a stop or an action to the next stop, with τ = 0 at its start. The
/// course takes no step itself: it is shown each one, and says what comes next.
template <class State, class Time, class Space>
class course {
public:
    course(const Space& space, run_clock<Time>& clock, const State& y0, const Time& t0,
           const Time& t1, const Time& max_dt, const solve_options<State, Time>& options)
        : clock_(clock), direction_(t1 < t0 ? -1 : 1), t0_(t0), t1_(t1), max_dt_(max_dt),
          stops_(options.stops), y_(y0),
          recorder_(space, options.outputs, t0, t1, clock.terminal()) {
        clock.check("solve", t0);
        clock.check("solve", t1);
        put_in_order(stops_, "each stop", direction_);
        if (!options.events.empty())
            events_ = std::make_unique<event_watch<State, Time, Space>>(space, options.events,
                                                                        clock, y0, direction_);
        clock.set_origin(t0);
        recorder_.arrive(t0, y0);
    }

    /// The state on the origin of the clock.
    const State& leg_start() const { return *y_; }

    const Time& leg_end() const { return end_.tau; }
    Time first_read() const { return events_ ? Time(0) : recorder_.first_read(); }

    /// The τ that a step from `tau` must not pass.
    CONFORMABLE_DETAIL_INLINE Time limit(const Time& tau) const {
        return CONFORMABLE_DETAIL_USUALLY(max_dt_ > abs(t1_ - t0_)) ? end_.tau : capped(tau);
    }

    /// Sets the clock for a leg from its origin. False if the run is over.
    bool begin_leg() {
        for (Time t = clock_.origin().t;; t = end_.t) {
            while (next_stop_ < stops_.size() && lead(stops_[next_stop_], t) < 0)
                ++next_stop_;
            const bool from_stop = next_stop_ < stops_.size() && stops_[next_stop_] == t;
            const std::size_t next = next_stop_ + (from_stop ? 1 : 0);
            const bool to_stop = next < stops_.size() && lead(t1_, stops_[next]) >= 0;
            end_.t = to_stop ? stops_[next] : t1_;
            end_.tau = clock_.to_tau(end_.t);
            if (lead(end_.tau, 0) > 0) {
                // f may test with < or with <=, so it is never asked at a stop itself.
                const Time first = from_stop ? Time(nextafter(t, end_.t)) : t;
                const Time last = to_stop ? Time(nextafter(end_.t, t)) : end_.t;
                clock_.confine((std::min)(first, last), (std::max)(first, last));
                break;
            }
            recorder_.arrive(end_.t, *y_);
            if (end_.t == t1_)
                return false;
            clock_.set_origin(end_.t);
        }
        clock_.pin(end_);
        recorder_.begin_leg(clock_, end_);
        if (events_)
            events_->begin_leg(*y_);
        return true;
    }

    /// Takes in the method's last step, which began at τ = `from`.
    template <class Method, class Equation>
    CONFORMABLE_DETAIL_INLINE next_move pass(Method& method, const Equation& f, const Time& from) {
        const bool at_end = lead(end_.tau, method.tau()) <= rounding_of(end_.tau);
        if (at_end || events_)
            return pass_eventful(method, f, from, at_end);
        recorder_.pass(method, clock_, Time(method.tau()));
        return next_move::step;
    }

    /// Moves t over a jump in f just after the last step, while y stands still.
    template <class Method>
    next_move skip_jump(Method& method) {
        const instant<Time> now{clock_.to_time(method.tau()), method.tau()};
        const Time t = std::min<Time>(now.t + jump_width(now.t, now.tau), end_.t);
        if (events_)
            events_->end_leg(now);
        method.space().copy(method.state(), *y_);
        recorder_.arrive(t, *y_);
        clock_.set_origin(t);
        return t == t1_ ? next_move::finish : next_move::restart;
    }

    /// The run cannot go on. The last time that it has kept, or else the time at τ.
    Time time_reached(const Time& tau) const { return failed_at_.value_or(clock_.to_time(tau)); }

    record<State, Time> finish() { return recorder_.finish(); }

private:
    Time lead(const Time& later, const Time& earlier) const {
        return direction_ * (later - earlier);
    }

    Time capped(const Time& tau) const {
        const Time t = clock_.to_time(tau) + direction_ * max_dt_;
        if (lead(t, end_.t) >= 0)
            return end_.tau;
        const Time cap = clock_.to_tau(t);
        if (!(lead(cap, tau) > rounding_of(tau)))
            throw method_stopped{"max_dt is below the rounding of t"};
        return lead(cap, end_.tau) < 0 ? cap : end_.tau;
    }

    template <class Method, class Equation>
    BOOST_NOINLINE next_move pass_eventful(Method& method, const Equation& f, const Time& from,
                                           bool at_end) {
        std::optional<instant<Time>> action;
        if (events_) {
            const Time tau = method.tau();
            action = scan(method, f, from, at_end ? end_ : instant<Time>{clock_.to_time(tau), tau});
        }
        if (!action && !at_end) {
            recorder_.pass(method, clock_, Time(method.tau()));
            return next_move::step;
        }
        const instant<Time> now = action.value_or(end_);
        end_leg_at(method, now);
        bool goes_on = true;
        try {
            if (events_)
                events_->end_leg(now);
            goes_on = !action || events_->act(now, *y_, recorder_.kept().events);
        } catch (...) {
            recorder_.arrive(*(failed_at_ = now.t), *y_);
            throw;
        }
        if (action)
            recorder_.arrive_after_action(now.t, *y_, method.space());
        else
            recorder_.arrive(now.t, *y_);
        if (!goes_on || now.tau == clock_.to_tau(t1_))
            return next_move::finish;
        method.cut(now.tau);
        clock_.move_origin(now);
        return next_move::restart;
    }

    template <class Method>
    void end_leg_at(Method& method, const instant<Time>& now) {
        recorder_.pass(method, clock_, now);
        if (now.tau == end_.tau)
            method.space().copy(method.state(), *y_);
        else
            method.last_segment().evaluate(method.space(), now.tau, *y_);
    }

    /// If a condition fails, the step counts only up to the last event that was found in it.
    template <class Method, class Equation>
    std::optional<instant<Time>> scan(Method& method, const Equation& f, const Time& from,
                                      const instant<Time>& end) {
        const auto slope = [&f](const State& y, State& out) {
            box<typename Method::types::deriv_type> value;
            resize_all("solve", y, value);
            f(*box<State>(y), *value, Time(0));
            f.space.copy(*value, out);
        };
        auto& log = recorder_.kept().events;
        try {
            return events_->scan(method.last_segment(), from, end, *y_, slope, log);
        } catch (...) {
            failed_at_ = clock_.to_time(from);
            if (!log.empty() && lead(log.back().time, *failed_at_) > 0) {
                failed_at_ = log.back().time;
                end_leg_at(method, {*failed_at_, clock_.to_tau(*failed_at_)});
                recorder_.arrive(*failed_at_, *y_);
            }
            throw;
        }
    }

    run_clock<Time>& clock_;
    Time direction_;
    Time t0_;
    Time t1_;
    Time max_dt_;
    std::vector<Time> stops_;
    std::size_t next_stop_ = 0;
    instant<Time> end_;

    std::optional<Time> failed_at_;
    box<State> y_;
    recorder<State, Time, Space> recorder_;
    std::unique_ptr<event_watch<State, Time, Space>> events_;
};

} // namespace conformable::detail

#endif
