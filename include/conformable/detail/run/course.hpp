// One solve from t0 to t1: its stops, its schedules, its events and what it keeps.
#ifndef CONFORMABLE_DETAIL_RUN_COURSE_HPP
#define CONFORMABLE_DETAIL_RUN_COURSE_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/run/event_watch.hpp>
#include <conformable/detail/run/recorder.hpp>
#include <conformable/detail/run/timetable.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>

namespace conformable::detail {

enum class next_move { step, restart, finish };

/// A leg runs from the start, a stop or an action to the next stop, with τ = 0 at its start. The
/// course takes no step itself: it is shown each one, and says what comes next.
template <class State, class Time, class Space>
class course {
public:
    course(const Space& space, run_clock<Time>& clock, const State& y0, const Time& t0,
           const Time& t1, const Time& max_dt, const solve_options<State, Time>& options)
        : clock_(clock), direction_(t1 < t0 ? -1 : 1), is_endless_(!is_finite(t1)), t0_(t0),
          t1_(checked_end(clock, t0, t1, options)), max_dt_(max_dt),
          is_capped_(is_endless_ || max_dt <= abs(t1 - t0)),
          timetable_(options, t0, t1, clock.terminal()), y_(y0),
          recorder_(space, options.outputs, t0, t1, clock.terminal()) {
        if (!options.events.empty())
            events_ = std::make_unique<event_watch<State, Time, Space>>(
                event_context<State, Time, Space>{space, clock, t0, t1_, direction_, y_},
                options.events);
        clock.set_origin(t0);
        recorder_.kept().components = detail::components(y0).size;
        recorder_.arrive(t0, y0);
    }

    /// In τ, before the first leg. It is infinite if t1 is.
    Time length() const { return is_endless_ ? infinity<Time>() : clock_.to_tau(t1_); }
    bool is_capped() const { return is_capped_; }
    bool leg_starts_on_stop() const { return starts_on_stop_; }

    /// The state on the origin of the clock.
    const State& leg_start() const { return *y_; }

    const Time& leg_end() const { return end_.tau; }
    Time first_read() const { return events_ ? Time(0) : recorder_.first_read(); }

    /// The τ that a step from `tau` must not pass.
    CONFORMABLE_DETAIL_INLINE Time limit(const Time& tau) const {
        return CONFORMABLE_DETAIL_USUALLY(!is_capped_) ? end_.tau : capped(tau);
    }

    /// Lets the schedules act, and sets the clock for a leg from its origin. False if the run is
    /// over.
    template <class Method, class Equation>
    bool begin_leg(Method&& method, const Equation& f) {
        for (Time t = clock_.origin().t;; t = end_.t) {
            if (timetable_.is_due(t) && !act_on_schedules(method, f, t))
                return false;
            if (is_endless_ && t == t1_)
                throw method_stopped{"t1 is infinite, and no event has ended the run"};
            const bool from_stop = starts_on_stop_ = timetable_.reach(t);
            const Time* const to_stop = timetable_.next_stop(t1_);
            end_.t = to_stop ? *to_stop : t1_;
            end_.tau = clock_.to_tau(end_.t);
            if (t != t1_ && lead(end_.tau, 0) > 0) {
                // f may test with < or with <=, so it is never asked at a stop itself.
                const Time first = from_stop ? Time(nextafter(t, end_.t)) : t;
                const Time last = to_stop ? Time(nextafter(end_.t, t)) : end_.t;
                clock_.confine((std::min)(first, last), (std::max)(first, last));
                break;
            }
            if (t == t1_)
                return false;
            recorder_.arrive(end_.t, *y_);
            clock_.set_origin(end_.t);
        }
        if constexpr (bare_t<Method>::has_delays) {
            if (const Time kink = method.begin_leg(f, *y_, starts_on_stop_, t0_, end_.t);
                kink != end_.t)
                end_ = {kink, clock_.to_tau(kink)};
        }
        clock_.pin(end_);
        recorder_.begin_leg(clock_, end_);
        if (events_)
            watch_events(method);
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
        return next_move::restart;
    }

    /// The run cannot go on. The last time that it has kept, or else the time at τ.
    Time time_reached(const Time& tau) const { return failed_at_.value_or(clock_.to_time(tau)); }

    record<State, Time> finish() { return recorder_.finish(); }

private:
    /// A run with no end goes so far that nothing in it overflows yet.
    static Time checked_end(const run_clock<Time>& clock, const Time& t0, const Time& t1,
                            const solve_options<State, Time>& options) {
        clock.check("solve", t0);
        require_sound_times("solve", t0, t1, options);
        const Time end =
            is_finite(t1) ? t1 : Time((t1 < 0 ? -1 : 1) * (abs(t0) + sqrt(largest_finite<Time>())));
        clock.check("solve", end);
        return end;
    }

    Time lead(const Time& later, const Time& earlier) const {
        return direction_ * (later - earlier);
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
            throw method_stopped{"max_dt is below the rounding of t"};
        return lead(cap, end_.tau) < 0 ? cap : end_.tau;
    }

    template <class Method, class Equation>
    BOOST_NOINLINE next_move pass_eventful(Method& method, const Equation& f, const Time& from,
                                           bool at_end) {
        std::optional<instant<Time>> action;
        if (events_) {
            const Time tau = method.tau();
            action = scan(method, from, at_end ? end_ : instant<Time>{clock_.to_time(tau), tau});
        }
        if (!action && !at_end) {
            recorder_.pass(method, clock_, Time(method.tau()));
            return next_move::step;
        }
        const instant<Time> now = action.value_or(end_);
        end_leg_at(method, now);
        if (!action && now.t == t1_ && !is_endless_ && !timetable_.is_due(t1_)) {
            recorder_.arrive(t1_, *y_);
            return next_move::finish;
        }
        bool goes_on = true;
        acting_at(now.t, [&] {
            if (events_)
                events_->end_leg(now);
            method.cut(now.tau);
            clock_.move_origin(now);
            goes_on = !events_ || events_->act(*y_, slope_of(method, f), recorder_.kept().events);
        });
        if (action)
            recorder_.arrive_after_action(now.t, *y_, method.space());
        else
            recorder_.arrive(now.t, *y_);
        return goes_on ? next_move::restart : next_move::finish;
    }

    template <class Method, class Equation>
    BOOST_NOINLINE bool act_on_schedules(const Method& method, const Equation& f, const Time& t) {
        bool goes_on = true;
        acting_at(t, [&] {
            while (timetable_.is_due(t)) {
                const std::size_t i = timetable_.take_due();
                goes_on =
                    perform(method.space(), timetable_.action(i), "schedule", i, *y_, t) && goes_on;
                if (goes_on && events_)
                    goes_on = events_->react(*y_, slope_of(method, f), recorder_.kept().events);
            }
        });
        recorder_.arrive_after_action(t, *y_, method.space());
        return goes_on;
    }

    /// If an action fails, the run ends at t with the state before that action.
    template <class Job>
    void acting_at(const Time& t, Job job) {
        try {
            job();
        } catch (...) {
            recorder_.arrive(*(failed_at_ = t), *y_);
            throw;
        }
    }

    template <class Method, class Equation>
    static auto slope_of(const Method& method, const Equation& f) {
        return [&](const State& y, State& out) {
            box<typename Method::types::deriv_type> value;
            resize_all("solve", y, value);
            f.space.set_zero(*value, y);
            f(*box<State>(y), *value, Time(0));
            f.space.copy(*value, out);
            method.drop_inert(out);
        };
    }

    template <class Method>
    BOOST_NOINLINE void watch_events(const Method& method) {
        events_->shared().has_memory = Method::has_memory;
        if constexpr (shows_tolerances_v<Method> && has_components_v<State>)
            events_->shared().allowed = [&allowed = method.allowed()](std::size_t i,
                                                                      const Time& size) {
                return static_cast<Time>(allowed.least(i)) +
                       static_cast<Time>(allowed.relative()) * size;
            };
        events_->begin_leg(*y_);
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
    template <class Method>
    std::optional<instant<Time>> scan(Method& method, const Time& from, const instant<Time>& end) {
        auto& log = recorder_.kept().events;
        try {
            return events_->scan(method.last_segment(), from, end, log);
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
    bool is_endless_;
    Time t0_;
    Time t1_;
    Time max_dt_;
    bool is_capped_;
    timetable<State, Time> timetable_;
    bool starts_on_stop_ = false;
    instant<Time> end_;

    std::optional<Time> failed_at_;
    box<State> y_;
    recorder<State, Time, Space> recorder_;
    std::unique_ptr<event_watch<State, Time, Space>> events_;
};

} // namespace conformable::detail

#endif
