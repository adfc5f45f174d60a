// Finds a run's events, in their order, and lets them act.
#ifndef CONFORMABLE_DETAIL_RUN_EVENT_WATCH_HPP
#define CONFORMABLE_DETAIL_RUN_EVENT_WATCH_HPP

#include <conformable/detail/run/action.hpp>
#include <conformable/detail/run/record.hpp>
#include <conformable/detail/run/watched_event.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <list>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Conditions are sampled in τ, in which the solution is smooth. Events within rounding of each
/// other happen at once, in the order of their indices.
template <class State, class Time, class Space>
class event_watch {
    using watched = watched_event<State, Time, Space>;
    using log = std::vector<occurrence<State, Time>>;

public:
    /// Sets its last argument to the slope at a state, on the origin of the clock.
    using slope_function = std::function<void(const State&, State&)>;

    /// The events are copied, so that each run starts with the functions as they were given.
    event_watch(event_context<State, Time, Space> shared,
                const std::vector<typename solve_options<State, Time>::event>& events)
        : shared_(std::move(shared)), y_(shared_.spare) {
        for (const auto& each : events)
            all_.emplace_back(shared_, each, all_.size());
    }
    event_watch(const event_watch&) = delete;
    event_watch& operator=(const event_watch&) = delete;

    event_context<State, Time, Space>& shared() { return shared_; }

    /// Watches from y, on the origin of the clock.
    void begin_leg(const State& y) {
        for (watched& w : all_) {
            if (has_begun_)
                w.begin_leg(y, has_acted_);
            else
                w.begin_run(y);
        }
        has_begun_ = true;
        has_acted_ = false;
    }

    /// Records the events of the step from τ = `from` to `end`, up to the first that has an action.
    /// Gives that moment, at which the leg ends.
    std::optional<instant<Time>> scan(const segment<State, Time>& step, const Time& from,
                                      const instant<Time>& end, log& events) {
        step_ = &step;
        from_ = from;
        end_ = end;
        for (watched& w : all_) {
            if (from == 0 && !w.watch.first())
                w.allow_for_start(value_at(w, 0));
        }
        for (;;) {
            std::optional<instant<Time>> first;
            for (watched& w : all_) {
                if (!w.root)
                    find_root(w);
                w.require_flight_was_seen();
                if (w.root && (!first || lead(first->tau, w.root->tau) > 0))
                    first = w.root;
            }
            if (!first)
                return std::nullopt;
            instant<Time> now = *first;
            bool acts = false;
            for (watched& w : all_) {
                w.has_fired =
                    w.root && lead(w.root->tau, first->tau) <= shared_.blind_at(first->tau);
                if (w.has_fired && lead(w.root->tau, now.tau) > 0)
                    now = *w.root;
                acts = acts || (w.has_fired && w.given.action);
            }
            if (acts)
                return now;
            for (watched& w : all_) {
                if (!std::exchange(w.has_fired, false))
                    continue;
                const instant<Time> root = *w.root;
                w.note_occurrence(root);
                events.push_back({w.index, root.t, state_at(root.tau)});
            }
        }
    }

    /// Notes where the leg ends, within the step last scanned.
    void end_leg(const instant<Time>& now) {
        const box<State> last(state_at(now.tau));
        for (watched& w : all_)
            w.end_leg(now, *last, abs(end_.tau - from_), abs(now.tau - from_),
                      [&](const Time& length) {
                          return value_at(w, now.tau - shared_.direction * length);
                      });
    }

    /// With the origin of the clock on the end of the leg, lets the events that `scan` stopped for
    /// change y. Gives whether the run goes on. If an action throws, y is as it was before it.
    bool act(State& y, const slope_function& slope, log& events) {
        if (take_slope(y, slope)) {
            for (watched& w : all_)
                w.note_slope(y, *y_);
        }
        for (watched& w : all_) {
            if (w.has_fired)
                due_.push_back({&w, false});
        }
        return act_on_due(y, slope, events);
    }

    /// The same after a schedule has acted.
    bool react(State& y, const slope_function& slope, log& events) {
        if (has_begun_)
            find_pushed(y, slope, nullptr);
        return act_on_due(y, slope, events);
    }

private:
    struct due_event {
        watched* event;
        bool is_pushed; ///< by another action at this moment
    };

    /// Balls that touch may pass a blow back and forth so often, beside once for each of them.
    static constexpr std::size_t most_repeats = 1000;

    Time lead(const Time& later, const Time& earlier) const {
        return shared_.direction * (later - earlier);
    }

    Time time_at(const Time& tau) const {
        const Time t = tau == end_.tau ? end_.t : shared_.clock.to_time(tau);
        return lead(t, end_.t) > 0 ? end_.t : t;
    }

    const State& state_at(const Time& tau) {
        step_->evaluate(shared_.space, tau, *y_);
        return *y_;
    }

    Time value_at(watched& w, const Time& tau) { return w.value(state_at(tau), time_at(tau)); }

    /// The root is sought on the finer of the two clocks, so that t - 1 has it at exactly 1.
    void find_root(watched& w) {
        const auto in_tau = [&](const Time& tau) { return value_at(w, tau); };
        auto change = w.watch.move_to(
            end_.tau, end_.tau - from_, in_tau,
            [&](const Time& tau, const Time& value) {
                return w.band_at(state_at(tau), time_at(tau), value);
            },
            [&](const Time& tau, const Time& value) {
                return w.is_clear_at(state_at(tau), time_at(tau), value);
            });
        if (!change)
            return;
        w.note_change(change->before);
        const run_clock<Time>& clock = shared_.clock;
        const Time from = time_at(change->from);
        const Time to = time_at(change->to);
        if (!clock.resolves(from) || !clock.resolves(to) || !(lead(to, from) > 0)) {
            const Time tau = change->root(in_tau);
            w.root = {time_at(tau), tau};
            return;
        }
        const auto tau_of = [&](const Time& t) { return t == to ? change->to : clock.to_tau(t); };
        const Time t = sign_change<Time>{from, to, change->before, change->after}.root(
            [&](const Time& x) { return w.value(state_at(tau_of(x)), x); });
        w.root = {t, tau_of(t)};
    }

    /// Puts the slope into y_, if any event needs it.
    bool take_slope(const State& y, const slope_function& slope) {
        if (std::none_of(all_.begin(), all_.end(),
                         [](const watched& w) { return w.is_near_root(); }))
            return false;
        slope(y, *y_);
        return true;
    }

    void find_pushed(const State& y, const slope_function& slope, const watched* actor) {
        has_acted_ = true;
        if (!take_slope(y, slope))
            return;
        for (watched& w : all_) {
            const auto is_this = [&](const due_event& each) { return each.event == &w; };
            if (w.is_pushed_across(y, *y_) && &w != actor &&
                std::none_of(due_.begin(), due_.end(), is_this))
                due_.push_back({&w, true});
        }
    }

    bool act_on_due(State& y, const slope_function& slope, log& events) {
        const Time t = shared_.clock.origin().t;
        bool goes_on = true;
        while (!due_.empty()) {
            const due_event next = due_.front();
            due_.pop_front();
            watched& w = *next.event;
            if (next.is_pushed)
                w.note_push(most_repeats + all_.size());
            else
                w.note_occurrence({t, 0});
            events.push_back({w.index, t, y});
            if (!w.given.action)
                continue;
            goes_on = perform(shared_.space, w.given.action, "event", w.index, y, t) && goes_on;
            if (goes_on)
                find_pushed(y, slope, &w);
        }
        return goes_on;
    }

    event_context<State, Time, Space> shared_;
    std::list<watched> all_;
    std::list<due_event> due_;
    box<State> y_;
    const segment<State, Time>* step_ = nullptr;
    Time from_ = 0;
    instant<Time> end_;
    bool has_begun_ = false;
    bool has_acted_ = false;
};

} // namespace conformable::detail

#endif
