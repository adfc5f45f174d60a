// Finds a run's events, in their order, and lets them act.
#ifndef CONFORMABLE_DETAIL_RUN_EVENT_WATCH_HPP
#define CONFORMABLE_DETAIL_RUN_EVENT_WATCH_HPP

#include <conformable/detail/run/record.hpp>
#include <conformable/detail/run/sign_watch.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/solve_options.hpp>

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

namespace conformable::detail {

/// Conditions are sampled in τ, in which the solution is smooth. Events within rounding of each
/// other happen at once, in the order of their indices.
template <class State, class Time, class Space>
class event_watch {
    using event = typename solve_options<State, Time>::event;
    using log = std::vector<occurrence<State, Time>>;

public:
    /// Sets its last argument to the slope at a state, on the origin of the clock.
    using slope_function = std::function<void(const State&, State&)>;

    /// The events are copied, so that each run starts with the functions as they were given.
    event_watch(const Space& space, const std::vector<event>& events, const run_clock<Time>& clock,
                const State& y0, const Time& direction)
        : space_(space), clock_(clock), direction_(direction), y_(y0), spare_(y0) {
        for (const event& each : events) {
            if (!each.condition)
                throw_error<std::invalid_argument>("solve", "event ", all_.size(),
                                                   " has no condition");
            all_.push_back({each, all_.size(), sign_watch<Time>(each.direction)});
        }
    }

    /// Watches from y, on the origin of the clock.
    void begin_leg(const State& y) {
        const Time t = clock_.origin().t;

        for (watched& w : all_) {
            const Time before = w.last_value.value_or(0);
            Time value = value_of(w, y, t);
            const Time blind = w.last_value ? blind_at(0) : blind_time(clock_.origin().tau);
            const Time residual = 2 * abs(w.is_on_root ? before : Time(0));
            const Time noise = condition_noise(
                y, *spare_, value, [&](const State& x) { return unchecked_value(w, x, t); });
            // Without an action, a difference is rounding, which must not hide a change of sign.
            if (w.last_value && !has_acted_)
                value = before;
            const bool on_root =
                w.is_on_root && (abs(value) <= noise + residual || (!w.last_value && blind > 0));
            w.watch.begin(0, value, !on_root && value != 0, noise, blind, residual);
            w.first_value = value;
            w.awaits_sign = (w.has_fired || w.is_twin) && has_acted_ && on_root;
            w.root.reset();
            w.has_fired = false;
            if (!w.last_value)
                w.last_tau = clock_.origin().tau;
        }
        has_acted_ = false;
    }

    /// Records the events of the step from τ = `from` to `end`, up to the first that has an action.
    /// Gives that moment, at which `act` comes next. `start` is the state on the origin.
    std::optional<instant<Time>> scan(const segment<State, Time>& step, const Time& from,
                                      const instant<Time>& end, const State& start,
                                      const slope_function& slope, log& events) {
        step_ = &step;
        from_ = from;
        end_ = end;
        // A segment may miss the state at its start by a part of the tolerance.
        for (watched& w : all_) {
            if (from == 0 && !w.watch.first())
                w.watch.raise_noise(2 * abs(value_at(w, 0) - w.first_value));
        }
        for (;;) {
            std::optional<instant<Time>> first;
            for (watched& w : all_) {
                if (!w.root)
                    find_root(w);
                if (w.awaits_sign && w.watch.first())
                    require_flight_was_seen(w, start, slope, events);
                if (w.root && (!first || lead(first->tau, w.root->tau) > 0))
                    first = w.root;
            }
            if (!first)
                return std::nullopt;
            instant<Time> now = *first;
            bool acts = false;
            for (watched& w : all_) {
                w.has_fired = w.root && lead(w.root->tau, first->tau) <= blind_at(first->tau);
                if (w.has_fired && lead(w.root->tau, now.tau) > 0)
                    now = *w.root;
                acts = acts || (w.has_fired && w.given.action);
            }
            if (acts)
                return now;
            for (watched& w : all_) {
                if (std::exchange(w.has_fired, false))
                    note(w, *w.root, state_at(w.root->tau), events);
            }
        }
    }

    /// Notes which conditions are on a root where the leg ends, within the step last scanned.
    void end_leg(const instant<Time>& now) {
        const Time just_before =
            now.tau - direction_ * std::min<Time>(blind_at(now.tau), abs(now.tau - from_));
        for (watched& w : all_) {
            const Time value = value_of(w, state_at(now.tau), now.t);
            const bool has_sign = w.watch.first() && lead(w.watch.first()->t, now.tau) <= 0;
            const Time earlier = value_at(w, just_before);
            const bool has_crossed = earlier != value && earlier * value <= 0;
            w.is_on_root = w.has_fired || !has_sign || has_crossed;
            w.is_twin = !w.has_fired && has_sign && has_crossed && w.given.action &&
                        w.given.direction == (earlier < 0 ? crossing::falling : crossing::rising);
            if (w.is_twin)
                w.near_side = -earlier;
            w.last_value = value;
        }
    }

    /// Lets the events that `scan` stopped for change y. Gives whether the run goes on. If an
    /// action throws, y is as it was before that action.
    bool act(const instant<Time>& now, State& y, log& events) {
        bool goes_on = has_acted_ = true;
        for (watched& w : all_) {
            if (!w.has_fired)
                continue;
            note(w, now, y, events);
            if (!w.given.action)
                continue;
            box<State> changed(y);
            in_unison(y, now.t, [&] { goes_on = w.given.action(*changed, now.t) && goes_on; });
            if (!detail::same_size(y, *changed) || !all_finite(space_, *changed))
                throw method_stopped{"the action of event " + to_text(w.index) +
                                     " changed the size of the state, or made it NaN or infinite"};
            space_.copy(*changed, y);
        }
        return on_every_process(y, goes_on);
    }

private:
    struct watched {
        event given;
        std::size_t index;
        sign_watch<Time> watch;
        std::optional<instant<Time>> root{}; ///< the next one in this step
        std::optional<Time> last_value{};    ///< at the end of the last leg
        Time first_value = 0;                ///< of this leg
        Time last_tau = 0;                   ///< of the last occurrence, from the terminal
        Time longest_gap = 0;                ///< between occurrences
        Time near_side = 0;                  ///< a value from before the last root
        std::size_t last_entry = 0;          ///< in the log
        bool is_on_root = true;
        bool has_fired = false;
        /// It has just crossed against its direction, where another event acted.
        bool is_twin = false;
        bool awaits_sign = false;
    };

    Time lead(const Time& later, const Time& earlier) const {
        return direction_ * (later - earlier);
    }

    Time blind_at(const Time& tau) const {
        return 4 * rounding_of(Time(abs(clock_.origin().tau) + abs(tau)));
    }

    Time time_at(const Time& tau) const {
        const Time t = tau == end_.tau ? end_.t : clock_.to_time(tau);
        return lead(t, end_.t) > 0 ? end_.t : t;
    }

    const State& state_at(const Time& tau) {
        step_->evaluate(space_, tau, *y_);
        return *y_;
    }

    Time unchecked_value(watched& w, const State& y, const Time& t) {
        Time value = 0;
        in_unison(y, t, [&] { value = w.given.condition(y, t); });
        if (!on_every_process(y, is_finite(value)))
            return infinity<Time>();
        if (!on_every_process(y, value == across_processes(y, value, larger())))
            throw method_stopped{"a condition must give the same value on every process"};
        return value;
    }

    Time value_of(watched& w, const State& y, const Time& t) {
        const Time value = unchecked_value(w, y, t);
        if (!is_finite(value))
            throw method_stopped{"the condition of event " + to_text(w.index) +
                                 " is NaN or infinite at t = " + to_text(t)};
        return value;
    }

    Time value_at(watched& w, const Time& tau) { return value_of(w, state_at(tau), time_at(tau)); }

    /// The root is sought on the finer of the two clocks, so that t - 1 has it at exactly 1.
    void find_root(watched& w) {
        const auto in_tau = [&](const Time& tau) { return value_at(w, tau); };
        auto change = w.watch.move_to(end_.tau, end_.tau - from_, in_tau);
        if (!change)
            return;
        w.near_side = change->before;
        const Time from = time_at(change->from);
        const Time to = time_at(change->to);
        if (!clock_.resolves(from) || !clock_.resolves(to) || !(lead(to, from) > 0)) {
            const Time tau = change->root(in_tau);
            w.root = {time_at(tau), tau};
            return;
        }
        const auto tau_of = [&](const Time& t) { return t == to ? change->to : clock_.to_tau(t); };
        const Time t = sign_change<Time>{from, to, change->before, change->after}.root(
            [&](const Time& x) { return value_of(w, state_at(tau_of(x)), x); });
        w.root = {t, tau_of(t)};
    }

    void note(watched& w, instant<Time> now, const State& y, log& events) {
        const Time tau = clock_.origin().tau + now.tau;
        const Time gap = abs(tau - std::exchange(w.last_tau, tau));
        if (w.longest_gap > 0 && gap <= 8 * blind_at(now.tau))
            refuse_pile_up(w, now.t);
        w.longest_gap = std::max<Time>({w.longest_gap, gap, smallest_normal<Time>()});
        w.last_entry = events.size();
        events.push_back({w.index, now.t, y});
        w.root.reset();
    }

    /// A ball's flights shrink until one is lost in rounding or in the tolerance, and it would fall
    /// through the floor. That shows in a condition which turns up on the far side,
    /// although the action did not leave it heading there, or it was not heading there before. A
    /// twin that turns up there would switch back and forth for ever.
    void require_flight_was_seen(watched& w, const State& start, const slope_function& slope,
                                 const log& events) {
        w.awaits_sign = false;
        if ((w.watch.first()->value > 0) == (w.near_side > 0))
            return;
        if (w.is_twin)
            refuse_pile_up(w, clock_.origin().t);
        const int after = heading(w, start, slope);
        const int before = heading(w, events[w.last_entry].state, slope);
        if (after < 0 || before < 0 || after < before)
            refuse_pile_up(w, clock_.origin().t);
    }

    /// 1 if the tangent at a state on the origin leads to the far side, -1 if back, and else 0.
    int heading(watched& w, const State& start, const slope_function& slope) {
        slope(start, *spare_);
        const auto along_tangent = [&](const Time& tau) {
            space_.combine(*y_, once(start),
                           times(static_cast<typename Space::value_type>(tau), *spare_));
            return unchecked_value(w, *y_, clock_.to_time(tau));
        };
        const Time ahead = direction_ * w.longest_gap / 8192;
        const Time later = along_tangent(ahead);
        const Time earlier = along_tangent(-ahead);
        // Where the second difference is the larger, the condition only touches its root.
        const Time bend = abs(later + earlier - 2 * along_tangent(0));
        if (!is_finite(bend) || !(abs(later - earlier) > 4 * bend))
            return 0;
        return (later > earlier) == (w.near_side > 0) ? -1 : 1;
    }

    [[noreturn]] static void refuse_pile_up(const watched& w, const Time& t) {
        throw method_stopped{"the occurrences of event " + to_text(w.index) +
                             " pile up at t = " + to_text(t) +
                             ", too close to tell apart; let its action end the run before that"};
    }

    Space space_;
    const run_clock<Time>& clock_;
    Time direction_;
    std::vector<watched> all_;
    box<State> y_;
    box<State> spare_;
    const segment<State, Time>* step_ = nullptr;
    Time from_ = 0;
    instant<Time> end_;
    bool has_acted_ = false;
};

} // namespace conformable::detail

#endif
