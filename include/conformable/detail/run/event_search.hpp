// Samples the conditions of a run along a step, and finds the next events.
#ifndef CONFORMABLE_DETAIL_RUN_EVENT_SEARCH_HPP
#define CONFORMABLE_DETAIL_RUN_EVENT_SEARCH_HPP

#include <conformable/detail/run/watched_event.hpp>
#include <conformable/detail/state/segment.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

namespace conformable::detail {

/// All conditions are sampled at the same times, so that a sample costs one state, and no condition
/// is ever ahead of an action. The times are in τ, in which the solution is smooth.
template <class State, class Time, class Space>
class event_search {
    using watched = watched_event<State, Time, Space>;

public:
    event_search(event_context<State, Time, Space>& shared, std::vector<watched>& all)
        : shared_(shared), all_(all), leg_start_(shared.on_tangent), y_(leg_start_) {}

    void begin_leg(const State& y) {
        shared_.space.copy(y, *leg_start_);
        const auto is_near = [](const watched& w) { return w.is_near_root(); };
        grid_.restart(shared_.blind_at(0), std::any_of(all_.begin(), all_.end(), is_near));
        samples_.resize(all_.size());
        reached_ = target_ = 0;
    }

    void begin_step(const segment<State, Time>& step, const Time& from, const instant<Time>& end) {
        step_ = &step;
        from_ = from;
        end_ = end;
        y_tau_.reset();
        if (!shared_.allowed)
            shared_.guessed.compare(state_at(from), from == 0 ? *leg_start_ : state_at(from));
        for (std::size_t i = 0; from == 0 && i < all_.size(); ++i) {
            if (all_[i].is_near_root() && all_[i].watch.state().phase != event_phase::touching)
                all_[i].watch.allow_for_start(value_at(all_[i], 0));
        }
    }

    /// Goes on to the next events of the step, if there are any. Each of those that happen at once
    /// then has its `root`, and this gives the last of them. `accept` or `end_leg` must follow.
    std::optional<instant<Time>> find_next() {
        while (reached_ != end_.tau) {
            // After an event, the sample that showed it comes next.
            if (lead(target_, reached_) > 0)
                sample(instant_at(target_));
            else
                target_ = choose_sample();
            judge_samples();
            if (const auto last = find_roots())
                return last;
            accept();
        }
        return std::nullopt;
    }

    /// Moves every event on to the last sample.
    void accept() {
        reached_ = sampled_.tau;
        for (std::size_t i = 0; i < all_.size(); ++i) {
            watched& w = all_[i];
            if (w.root)
                w.pass(reached_, samples_[i].value);
            else
                w.advance(reached_, samples_[i].value, samples_[i].found);
            w.require_no_pile_up();
        }
    }

    /// Moves every event to where the leg ends, within the last step.
    void end_leg(const instant<Time>& now) {
        const auto has_root = [](const watched& w) { return w.root.has_value(); };
        if (std::any_of(all_.begin(), all_.end(), has_root)) {
            sample(now);
            judge_samples();
            for (std::size_t i = 0; i < all_.size(); ++i)
                all_[i].root = is_unplaced(i) ? now : all_[i].root;
            accept();
        }
        const Time covered = abs(now.tau - from_);
        const auto before = [&](watched& w, const Time& length) {
            return value_at(w, now.tau - shared_.direction * length);
        };
        const Time blind = (std::min)(shared_.blind_at(now.tau), covered);
        // Short beside the step, and long beside rounding.
        const Time recently = covered / 16;
        for (watched& w : all_) {
            w.end_leg(abs(end_.tau - from_), before(w, blind), [&] {
                return recently > 0 ? Time((w.watch.value() - before(w, recently)) / recently)
                                    : Time(0);
            });
        }
    }

    BOOST_NOINLINE const State& state_at(const Time& tau) {
        if (y_tau_ != tau)
            step_->evaluate(shared_.space, tau, *y_);
        y_tau_ = tau;
        return *y_;
    }

private:
    struct reading {
        Time value = 0;
        finding found = finding::on_root;
    };

    Time lead(const Time& later, const Time& earlier) const {
        return shared_.direction * (later - earlier);
    }

    BOOST_NOINLINE instant<Time> instant_at(const Time& tau) const {
        const Time t = tau == end_.tau ? end_.t : shared_.clock.to_time(tau);
        return {lead(t, end_.t) > 0 ? end_.t : t, tau};
    }

    /// So much after τ, but within what is left of the step.
    instant<Time> instant_after(const Time& tau, const Time& length) const {
        const Time later = tau + shared_.direction * length;
        return instant_at(lead(later, end_.tau) > 0   ? end_.tau
                          : lead(later, reached_) < 0 ? reached_
                                                      : later);
    }

    Time value_at(watched& w, const Time& tau) {
        return w.condition.value(state_at(tau), instant_at(tau).t);
    }

    BOOST_NOINLINE sample_fit sample(const instant<Time>& now) {
        sampled_ = now;
        const State& y = state_at(now.tau);
        sample_fit worst = sample_fit::good;
        for (std::size_t i = 0; i < all_.size(); ++i) {
            samples_[i].value = all_[i].condition.value(y, now.t);
            worst = (std::max)(worst, all_[i].watch.fit(now.tau, samples_[i].value));
        }
        return worst;
    }

    Time choose_sample() {
        stride_limits<Time> most;
        for (const watched& w : all_)
            most.tighten(w.watch.limits());
        return grid_.next(reached_, end_.tau, end_.tau - from_, most,
                          [&](const Time& tau) { return sample(instant_at(tau)); });
    }

    finding judge(watched& w, const instant<Time>& now, const Time& value) {
        return w.watch.judge(now.tau, value, w.probe(state_at(now.tau), now.t, value));
    }

    BOOST_NOINLINE void judge_samples() {
        for (std::size_t i = 0; i < all_.size(); ++i) {
            watched& w = all_[i];
            reading& own = samples_[i];
            if (w.root)
                continue;
            own.found = judge(w, sampled_, own.value);
            if (w.watch.state().phase == event_phase::held && own.found != finding::clear &&
                own.value != 0 && w.watch.is_event(finding::clear, own.value) && will_clear(w))
                own.found = finding::clear;
        }
    }

    /// Whether a held condition that has come back across its root leaves the band on that side in
    /// this step. Its event is then at that root, and not merely within the band.
    bool will_clear(watched& w) {
        if (sign_of(w.watch.value()) != w.watch.state().side && reached_ != from_)
            return false;
        const Time step = abs(end_.tau - from_);
        Time stride = std::max<Time>(abs(sampled_.tau - reached_), overhang(step));
        for (instant<Time> now = sampled_; now.tau != end_.tau;
             stride = std::min<Time>(2 * stride, step / 4)) {
            now = instant_after(now.tau, std::max<Time>(stride, shared_.blind_at(now.tau)));
            const Time value = value_at(w, now.tau);
            if (sign_of(value) == w.watch.state().side)
                return false;
            if (judge(w, now, value) == finding::clear)
                return true;
        }
        return false;
    }

    /// Whether the last sample shows an event whose root is not yet known.
    bool is_unplaced(std::size_t i) const {
        return !all_[i].root && all_[i].watch.is_event(samples_[i].found, samples_[i].value);
    }

    /// Of those, the one that a straight line puts first.
    std::optional<std::size_t> likely_first() const {
        std::optional<std::size_t> first;
        Time least = 0;
        for (std::size_t i = 0; i < all_.size(); ++i) {
            if (!is_unplaced(i))
                continue;
            const Time before = abs(all_[i].watch.value());
            const Time share = before / (before + abs(samples_[i].value));
            if (!first || share < least) {
                first = i;
                least = share;
            }
        }
        return first;
    }

    /// The sample is moved back to just after each root that is the earliest so far. So the roots
    /// of later events, which an action may cancel, are not sought.
    std::optional<instant<Time>> find_roots() {
        std::optional<instant<Time>> first;
        std::optional<instant<Time>> last;
        while (const auto i = likely_first()) {
            const instant<Time> root = find_root(all_[*i], samples_[*i].value);
            const Time blind = shared_.blind_at(root.tau);
            const bool is_earliest = !first || lead(first->tau, root.tau) > blind;
            for (std::size_t k = 0; is_earliest && k < all_.size(); ++k)
                all_[k].root.reset();
            all_[*i].root = root;
            if (is_earliest || lead(root.tau, last->tau) > 0)
                last = root;
            if (is_earliest) {
                first = root;
                sample(instant_after(root.tau, blind));
                judge_samples();
            }
        }
        return last;
    }

    /// The root is sought on the finer of the two clocks, so that t - 1 has it at exactly 1.
    instant<Time> find_root(watched& w, const Time& value) {
        const sign_change<Time> change = w.watch.change_to(sampled_.tau, value);
        const run_clock<Time>& clock = shared_.clock;
        const Time from = instant_at(change.from).t;
        const Time to = instant_at(change.to).t;
        if (!clock.resolves(from) || !clock.resolves(to) || !(lead(to, from) > 0))
            return find_root_in_tau(w, change);
        const auto tau_of = [&](const Time& t) { return t == to ? change.to : clock.to_tau(t); };
        const Time t = sign_change<Time>{from, to, change.before, change.after}.root(
            [&](const Time& x) { return w.condition.value(state_at(tau_of(x)), x); });
        return {t, tau_of(t)};
    }

    /// t moves in stairs, and steps up half a stair before its own τ. If that step is what changes
    /// the sign, the root is at that τ.
    instant<Time> find_root_in_tau(watched& w, const sign_change<Time>& change) {
        const instant<Time> root =
            instant_at(change.root([&](const Time& tau) { return value_at(w, tau); }));
        const Time named = shared_.clock.to_tau(root.t);
        const auto is_before = [&](const Time& tau, const Time& t) {
            return sign_of(w.condition.value(state_at(tau), t)) == sign_of(change.before);
        };
        const bool is_by_stair = lead(named, root.tau) > 4 * rounding_of(root.tau) &&
                                 lead(end_.tau, named) >= 0 && root.t != shared_.start &&
                                 is_before(root.tau, nextafter(root.t, shared_.start)) &&
                                 !is_before(named, root.t);
        return is_by_stair ? instant<Time>{root.t, named} : root;
    }

    event_context<State, Time, Space>& shared_;
    std::vector<watched>& all_;
    sample_grid<Time> grid_;
    box<State> leg_start_;

    const segment<State, Time>* step_ = nullptr;
    Time from_ = 0;
    instant<Time> end_;
    box<State> y_;
    std::optional<Time> y_tau_; ///< at which y_ was read from the step

    Time reached_ = 0; ///< by every event
    Time target_ = 0;  ///< the last sample that the grid chose
    instant<Time> sampled_;
    std::vector<reading> samples_;
};

} // namespace conformable::detail

#endif
