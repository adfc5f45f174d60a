// One solve from t0 to t1: its stops, its schedules, its events and what it keeps.
#ifndef CONFORMABLE_DETAIL_RUN_COURSE_HPP
#define CONFORMABLE_DETAIL_RUN_COURSE_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/run/course_limits.hpp>
#include <conformable/detail/run/diagnosis.hpp>
#include <conformable/detail/run/event_watch.hpp>
#include <conformable/detail/run/nonnegative.hpp>
#include <conformable/detail/run/recorder.hpp>
#include <conformable/detail/run/timetable.hpp>

#include <boost/assert.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

namespace conformable::detail {

/// The course takes no step itself: it is shown each one, and says what comes next.
template <class State, class Time, class Space>
class course : public course_limits<Time> {
    using base = course_limits<Time>;

public:
    course(const Space& space, run_clock<Time>& clock, const State& y0, const Time& t0,
           const Time& t1, const Time& max_dt, const solve_options<State, Time>& options)
        : base(clock, t0, t1, max_dt, can_end_run(options)),
          timetable_(options, t0, t1, clock.terminal()), y_(y0),
          recorder_(space, options.outputs, y0, t0, t1, clock.terminal()) {
        if (!options.events.empty())
            events_ = std::make_unique<event_watch<State, Time, Space>>(
                event_context<State, Time, Space>{space, clock, t0, t1_, direction_, y_},
                options.events);
        if (!options.nonnegative.empty())
            signs_ = std::make_unique<nonnegative_watch<State, Time, Space>>(
                space, rule_for(options.nonnegative, y0), y0);
        clock.set_origin(t0);
        recorder_.arrive(t0, y0);
    }

    static constexpr bool has_stops = true;
    bool leg_starts_on_stop() const { return starts_on_stop_; }

    /// The state on the origin of the clock.
    const State& leg_start() const { return *y_; }

    /// Null unless some components must not be negative.
    const sign_rule* signs() const { return signs_ ? &signs_->rule() : nullptr; }

    Time first_read() const { return events_ || signs_ ? Time(0) : recorder_.first_read(); }

    /// Lets the schedules act, and sets the clock for a leg from its origin. False if the run is
    /// over.
    template <class Method, class Equation>
    bool begin_leg(Method&& method, const Equation& f) {
        if (signs_)
            signs_->allowed = allowed_by(method);
        for (Time t = clock_.origin().t;; t = end_.t) {
            if (timetable_.is_due(t) && !act_on_schedules(method, f, t))
                return settle_last(method, f), false;
            if (is_endless_ && t == t1_)
                stop_method("t1 is infinite, and no event has ended the run");
            starts_on_stop_ = timetable_.reach(t);
            if (this->aim(t, starts_on_stop_, timetable_.next_stop(t1_)))
                break;
            if (t == t1_)
                return settle_last(method, f), false;
            recorder_.arrive(end_.t, *y_);
            clock_.set_origin(end_.t);
        }
        if constexpr (bare_t<Method>::has_delays) {
            if (const Time kink = method.begin_leg(f, *y_, starts_on_stop_, t0_, end_.t);
                kink != end_.t)
                end_ = {kink, clock_.to_tau(kink)};
        }
        BOOST_ASSERT(lead(end_.t, clock_.origin().t) > 0);
        clock_.pin(end_);
        if (!std::exchange(has_begun_, true))
            this->pass_first_jump(method, f, *y_);
        settle(method, f);
        recorder_.begin_leg(clock_, end_);
        if (events_)
            watch_events(method);
        return true;
    }

    /// Takes in the method's last step, which began at τ = `from`.
    template <class Method, class Equation>
    CONFORMABLE_DETAIL_INLINE next_move pass(Method& method, const Equation& f, const Time& from) {
        const bool at_end = this->is_at_end(method.tau());
        if (at_end || events_ || signs_)
            return pass_eventful(method, f, from, at_end);
        recorder_.pass(method, clock_, Time(method.tau()));
        return next_move::step;
    }

    /// Moves t over a jump in f just after the last step.
    template <class Method>
    next_move skip_jump(Method& method) {
        const instant<Time> now{clock_.to_time(method.tau()), method.tau()};
        const Time t = this->beyond_jump(now);
        if (events_)
            events_->end_leg(now);
        this->carry_over_jump(method, t, *y_);
        recorder_.arrive(t, *y_);
        clock_.set_origin(t);
        return next_move::restart;
    }

    /// The run cannot go on. The last time that it has kept, or else the time at τ.
    Time time_reached(const Time& tau) const { return failed_at_.value_or(clock_.to_time(tau)); }

    record<State, Time> finish() {
        record<State, Time> kept = recorder_.finish();
        if (signs_)
            signs_->finish(kept);
        return kept;
    }

private:
    using base::clock_, base::direction_, base::end_, base::is_endless_, base::lead, base::t0_,
        base::t1_;

    template <class Method, class Equation>
    BOOST_NOINLINE next_move pass_eventful(Method& method, const Equation& f, const Time& from,
                                           bool at_end) {
        const auto cut = signs_ ? inspect_signs(method, f, from) : std::nullopt;
        const Time tau = cut ? cut->tau : method.tau();
        at_end = at_end && this->is_at_end(tau);
        const instant<Time> last = at_end ? end_ : instant<Time>{clock_.to_time(tau), tau};
        for (std::size_t k = 0; cut && k < cut->components.size(); ++k)
            method.tighten(cut->components[k], signs_->tightening);
        const auto action = events_ ? scan(method, from, last) : std::nullopt;
        if (!action && cut && !cut->failure.empty())
            throw accuracy_lost{{cut->failure}};
        if (!action && !at_end && !cut) {
            recorder_.pass(method, clock_, tau);
            return next_move::step;
        }
        const instant<Time> now = action.value_or(last);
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
            goes_on = !events_ || events_->act(*y_, tools_of(method, f), recorder_.kept().events);
        });
        if (action)
            recorder_.arrive_after_action(now.t, *y_, method.space());
        else
            recorder_.arrive(now.t, *y_);
        if (!goes_on)
            settle_last(method, f);
        return goes_on ? next_move::restart : next_move::finish;
    }

    /// Makes y consistent, on the origin of the clock.
    template <class Method, class Equation>
    void settle(Method& method, const Equation& f) {
        const Time t = clock_.origin().t;
        failed_at_ = t;
        if (method.make_consistent(f, *y_, Time(0)))
            recorder_.arrive_after_action(t, *y_, method.space());
        failed_at_.reset();
    }

    /// The same for the state that ends the run. Before the first leg there is no past to read.
    template <class Method, class Equation>
    void settle_last(Method& method, const Equation& f) {
        if (has_begun_ || !Method::has_delays)
            settle(method, f);
    }

    /// For an action, which may read the algebraic unknowns.
    template <class Method, class Equation>
    void keep_constraints(Method& method, const Equation& f) {
        if (method.has_constraints() && (has_begun_ || !Method::has_delays))
            method.make_consistent(f, *y_, Time(0));
    }

    template <class Method, class Equation>
    auto inspect_signs(Method& method, const Equation& f, const Time& from) {
        return signs_->inspect(
            method.last_segment(), from, method.tau(), [&](const State& y, const Time& tau) {
                box<State> rate(y);
                if (!find_rate(method, f, y, tau, *rate))
                    rate = slope_as_state<typename Method::types>(f, std::move(rate), tau);
                return rate;
            });
    }

    template <class Method, class Equation>
    BOOST_NOINLINE bool act_on_schedules(Method& method, const Equation& f, const Time& t) {
        bool goes_on = true;
        // So that f is not called at t itself.
        if (!has_begun_ && method.has_constraints())
            this->aim(t, true, nullptr);
        acting_at(t, [&] {
            while (timetable_.is_due(t)) {
                const std::size_t i = timetable_.take_due();
                keep_constraints(method, f);
                goes_on =
                    perform(method.space(), timetable_.action(i), "schedule", i, *y_, t) && goes_on;
                if (goes_on && events_)
                    goes_on = events_->react(*y_, tools_of(method, f), recorder_.kept().events);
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
            if (signs_)
                signs_->inspect(*y_);
        } catch (...) {
            recorder_.arrive(*(failed_at_ = t), *y_);
            throw;
        }
    }

    /// False if f is the rate of y.
    template <class Method, class Equation>
    static bool find_rate(Method& method, [[maybe_unused]] const Equation& f,
                          [[maybe_unused]] const State& y, [[maybe_unused]] const Time& tau,
                          [[maybe_unused]] State& out) {
        if constexpr (Method::may_jump) {
            if (method.has_mass())
                method.find_rate(f, y, tau, out);
        }
        return method.has_mass();
    }

    template <class Method, class Equation>
    action_tools<State> tools_of(Method& method, const Equation& f) {
        const auto slope = [&](const State& y, State& out) {
            if (!find_rate(method, f, y, Time(0), out))
                f.space.copy(*slope_as_state<typename Method::types>(f, box<State>(y), Time(0)),
                             out);
            method.drop_inert(out);
        };
        return {slope, [&] { keep_constraints(method, f); }};
    }

    /// The error allowed in component i, if it has this size. Empty if the method does not tell.
    template <class Method>
    static std::function<Time(std::size_t, const Time&)>
    allowed_by([[maybe_unused]] const Method& method) {
        if constexpr (shows_tolerances_v<Method> && has_components_v<State>)
            return [&allowed = method.allowed()](std::size_t i, const Time& size) {
                return Time(static_cast<Time>(allowed.abs_tol(i)) +
                            static_cast<Time>(allowed.relative()) * size);
            };
        else
            return nullptr;
    }

    template <class Method>
    BOOST_NOINLINE void watch_events(const Method& method) {
        events_->shared().has_memory = Method::has_memory;
        events_->shared().has_mass = method.has_mass();
        events_->shared().allowed = allowed_by(method);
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

    timetable<State, Time> timetable_;
    bool starts_on_stop_ = false;
    bool has_begun_ = false;
    std::optional<Time> failed_at_;
    box<State> y_;
    recorder<State, Time, Space> recorder_;
    std::unique_ptr<event_watch<State, Time, Space>> events_;
    std::unique_ptr<nonnegative_watch<State, Time, Space>> signs_;
};

} // namespace conformable::detail

#endif
