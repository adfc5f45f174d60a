// The times that a run knows in advance: its ends, its stops and its schedules.
#ifndef CONFORMABLE_DETAIL_RUN_TIMETABLE_HPP
#define CONFORMABLE_DETAIL_RUN_TIMETABLE_HPP

#include <conformable/detail/run/recorder.hpp>
#include <conformable/solve_options.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail {

template <class State, class Time>
bool can_end_run(const solve_options<State, Time>& options) {
    bool can_end = !options.schedules.empty();
    for (const auto& event : options.events)
        can_end = can_end || event.action;
    return can_end;
}

template <class State, class Time>
void require_sound_schedules(const char* where, const solve_options<State, Time>& options) {
    for (std::size_t i = 0; i < options.schedules.size(); ++i) {
        if (!options.schedules[i].action)
            throw_error<std::invalid_argument>(where, "schedule ", i, " has no action");
        for (const Time& t : options.schedules[i].times)
            require_finite_time(where, "each time of a schedule", t);
    }
}

/// The time of a schedule is a stop too. The actions are copied, so that each run starts with them
/// as they were given.
template <class State, class Time>
class timetable {
public:
    timetable(const solve_options<State, Time>& options, const Time& t0, const Time& t1,
              const Time& terminal)
        : direction_(t1 < t0 ? -1 : 1), stops_(options.stops) {
        require_sound_schedules("solve", options);
        for (const auto& schedule : options.schedules) {
            for (Time t : schedule.times) {
                // 3 * 0.1 belongs to a run that ends at 0.3.
                for (const Time& end : {t0, t1})
                    t = is_finite(end) && is_same_time(end, t, terminal) ? end : t;
                if (lead(t, t0) < 0 || lead(t, t1) > 0)
                    continue;
                entries_.push_back({t, actions_.size()});
                stops_.push_back(t);
            }
            actions_.push_back(schedule.action);
        }
        if (!entries_.empty())
            std::stable_sort(entries_.begin(), entries_.end(),
                             [&](const entry& a, const entry& b) { return lead(b.t, a.t) > 0; });
        put_in_order(stops_, "each stop", direction_);
    }

    /// Moves on to t, and tells whether that is a stop.
    bool reach(const Time& t) {
        bool is_stop = next_stop_ > 0 && stops_[next_stop_ - 1] == t;
        for (; next_stop_ < stops_.size() && lead(stops_[next_stop_], t) <= 0; ++next_stop_)
            is_stop = stops_[next_stop_] == t;
        return is_stop;
    }

    /// The first stop after the time reached, or null if there is none up to `end`.
    const Time* next_stop(const Time& end) const {
        return next_stop_ < stops_.size() && lead(end, stops_[next_stop_]) >= 0
                   ? &stops_[next_stop_]
                   : nullptr;
    }

    bool is_due(const Time& t) const {
        return next_entry_ < entries_.size() && lead(t, entries_[next_entry_].t) >= 0;
    }

    /// The index of the schedule that is due, which then no longer is.
    std::size_t take_due() { return entries_[next_entry_++].schedule; }
    event_action<State, Time>& action(std::size_t schedule) { return actions_[schedule]; }

private:
    struct entry {
        Time t;
        std::size_t schedule;
    };

    Time lead(const Time& later, const Time& earlier) const {
        return direction_ * (later - earlier);
    }

    Time direction_;
    std::vector<Time> stops_;
    std::vector<entry> entries_;
    std::vector<event_action<State, Time>> actions_;
    std::size_t next_stop_ = 0;
    std::size_t next_entry_ = 0;
};

} // namespace conformable::detail

#endif
