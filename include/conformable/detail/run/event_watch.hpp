// Records a run's events in their order, and lets them act.
#ifndef CONFORMABLE_DETAIL_RUN_EVENT_WATCH_HPP
#define CONFORMABLE_DETAIL_RUN_EVENT_WATCH_HPP

#include <conformable/detail/run/action.hpp>
#include <conformable/detail/run/event_search.hpp>
#include <conformable/detail/run/record.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <list>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail {

/// What the run lends to the events that act, on the origin of the clock.
template <class State>
struct action_tools {
    /// Sets its last argument to the slope at a state.
    std::function<void(const State&, State&)> slope;
    /// Brings the algebraic unknowns of the run's state in line with an action.
    std::function<void()> settle;
};

/// Events within rounding of each other happen at once, in the order of their indices.
template <class State, class Time, class Space>
class event_watch {
    using watched = watched_event<State, Time, Space>;
    using log = std::vector<occurrence<State, Time>>;

public:
    /// The events are copied, so that each run starts with the functions as they were given.
    event_watch(event_context<State, Time, Space> shared,
                const std::vector<typename solve_options<State, Time>::event>& events)
        : shared_(std::move(shared)), search_(shared_, all_),
          slope_(shared_.on_tangent), before_{slope_, slope_} {
        all_.reserve(events.size());
        for (const auto& each : events)
            all_.emplace_back(shared_, each, all_.size());
    }
    event_watch(const event_watch&) = delete;
    event_watch& operator=(const event_watch&) = delete;

    event_context<State, Time, Space>& shared() { return shared_; }

    /// Watches from y, on the origin of the clock.
    void begin_leg(const State& y) {
        if (has_begun_) {
            const auto rounding = spreads_by_rounding(y);
            for (std::size_t i = 0; i < all_.size(); ++i)
                all_[i].begin_leg(y, rounding[i], has_acted_ ? &before_ : nullptr);
        } else {
            for (watched& w : all_)
                w.begin_run(y);
        }
        search_.begin_leg(y);
        has_begun_ = true;
        has_acted_ = false;
    }

    /// Records the events of the step from τ = `from` to `end`, up to the first that has an action.
    /// Gives that moment, at which the leg ends.
    std::optional<instant<Time>> scan(const segment<State, Time>& step, const Time& from,
                                      const instant<Time>& end, log& events) {
        const auto acts = [](const watched& w) { return w.root && w.action; };
        search_.begin_step(step, from, end);
        while (const std::optional<instant<Time>> now = search_.find_next()) {
            if (std::any_of(all_.begin(), all_.end(), acts))
                return now;
            search_.accept();
            for (watched& w : all_) {
                if (const auto root = std::exchange(w.root, std::nullopt)) {
                    w.note_occurrence(*root);
                    events.push_back({w.condition.index(), root->t, search_.state_at(root->tau)});
                }
            }
        }
        return std::nullopt;
    }

    /// Notes where the leg ends, within the step last scanned.
    void end_leg(const instant<Time>& now) {
        shared_.space.copy(search_.state_at(now.tau), *before_.y);
        search_.end_leg(now);
    }

    /// With the origin of the clock on the end of the leg, lets the events that `scan` stopped for
    /// change y. Gives whether the run goes on. If an action throws, y is as it was before it.
    bool act(State& y, const action_tools<State>& tools, log& events) {
        if (take_slope(y, tools, *before_.slope)) {
            for (watched& w : all_)
                w.note_slope(y, *before_.slope);
        }
        for (watched& w : all_) {
            if (w.root)
                due_.push_back({&w, 0});
        }
        return act_on_due(y, tools, events);
    }

    /// The same after a schedule has acted.
    bool react(State& y, const action_tools<State>& tools, log& events) {
        if (has_begun_)
            find_pushed(y, tools, nullptr);
        return act_on_due(y, tools, events);
    }

private:
    struct due_event {
        watched* event;
        int pushed_to; ///< the side, if another action at this moment causes it
    };

    /// Balls that touch may pass a blow back and forth so often, beside once for each of them.
    static constexpr std::size_t most_repeats = 1000;

    /// Each neighbour of y serves all the conditions.
    std::vector<condition_spread<Time>> spreads_by_rounding(const State& y) {
        const Time t = shared_.clock.origin().t;
        std::vector<condition_spread<Time>> spreads;
        spreads.reserve(all_.size());
        for (watched& w : all_)
            spreads.emplace_back(w.condition.value(y, t));
        shared_.visit(y, t, uncertainty::rounding, [&](const State& x, const Time& s) {
            for (std::size_t i = 0; i < all_.size(); ++i)
                spreads[i].add(all_[i].condition.value_beside(x, s));
            return true;
        });
        return spreads;
    }

    /// False if no event needs it.
    bool take_slope(const State& y, const action_tools<State>& tools, State& out) {
        if (std::none_of(all_.begin(), all_.end(),
                         [](const watched& w) { return w.is_near_root(); }))
            return false;
        if (has_acted_)
            tools.settle();
        tools.slope(y, out);
        return true;
    }

    void find_pushed(const State& y, const action_tools<State>& tools, const watched* actor) {
        has_acted_ = true;
        if (!take_slope(y, tools, *slope_))
            return;
        for (watched& w : all_) {
            const auto is_this = [&](const due_event& each) { return each.event == &w; };
            if (w.is_pushed_across(y, *slope_) && &w != actor &&
                std::none_of(due_.begin(), due_.end(), is_this))
                due_.push_back({&w, w.heading_side()});
        }
    }

    bool act_on_due(State& y, const action_tools<State>& tools, log& events) {
        const Time t = shared_.clock.origin().t;
        bool goes_on = true;
        while (!due_.empty()) {
            const due_event next = due_.front();
            due_.pop_front();
            watched& w = *next.event;
            const std::size_t index = w.condition.index();
            if (next.pushed_to != 0)
                w.note_push(next.pushed_to, most_repeats + all_.size());
            else
                w.note_occurrence({t, 0});
            if (has_acted_)
                tools.settle();
            events.push_back({index, t, y});
            if (!w.action)
                continue;
            goes_on = perform(shared_.space, w.action, "event", index, y, t) && goes_on;
            if (goes_on)
                find_pushed(y, tools, &w);
        }
        return goes_on;
    }

    event_context<State, Time, Space> shared_;
    std::vector<watched> all_;
    event_search<State, Time, Space> search_;
    std::list<due_event> due_;
    box<State> slope_;
    before_actions<State> before_;
    bool has_begun_ = false;
    bool has_acted_ = false;
};

} // namespace conformable::detail

#endif
