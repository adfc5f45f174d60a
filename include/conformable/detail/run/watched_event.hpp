// One event of a run, and what a restart does to its state.
#ifndef CONFORMABLE_DETAIL_RUN_WATCHED_EVENT_HPP
#define CONFORMABLE_DETAIL_RUN_WATCHED_EVENT_HPP

#include <conformable/detail/run/condition_reader.hpp>
#include <conformable/detail/run/event_approach.hpp>
#include <conformable/detail/run/event_gaps.hpp>
#include <conformable/detail/run/sign_watch.hpp>

#include <boost/assert.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

namespace conformable::detail {

/// A state and its slope, before the actions of a restart.
template <class State>
struct before_actions {
    box<State> y;
    box<State> slope; ///< only if an event is near its root
};

/// A restart calls `end_leg`, `note_slope`, `is_pushed_across` after each action, and `begin_leg`.
template <class State, class Time, class Space>
class watched_event {
    using context = event_context<State, Time, Space>;

public:
    watched_event(context& shared, const typename solve_options<State, Time>::event& given,
                  std::size_t index)
        : condition(shared, given.condition, index), action(given.action), watch(given.direction),
          shared_(shared), far_side_(watch.counts(1) - watch.counts(-1)) {}

    condition_reader<State, Time, Space> condition;
    event_action<State, Time> action;
    sign_watch<Time> watch;
    /// It is set from when the event is found until it is recorded, or the next leg begins.
    std::optional<instant<Time>> root;

    /// The probe of a `sign_watch`, for a value at this point.
    auto probe(const State& y, const Time& t, const Time& value) {
        return [this, &y, t, value](uncertainty extent) { return spread(y, t, value, extent); };
    }

    void begin_run(const State& y) {
        const instant<Time>& now = shared_.clock.origin();
        const Time value = condition.value(y, now.t);
        watch.begin_run(0, value, blind_time(now.tau), bool(shared_.allowed),
                        probe(y, now.t, value));
        gaps_.count_from(now.tau);
    }

    /// The event is found at `root`, and the condition has this value at τ, just after it.
    void pass(const Time& tau, const Time& value) {
        approach_.was_bouncing = watch.state().phase == event_phase::bouncing;
        has_flown_ = has_flown_ || watch.state().phase == event_phase::armed;
        watch.advance(tau, value, finding::passed);
        far_side_ = watch.state().side;
    }

    /// Takes in a sample that shows no event.
    void advance(const Time& tau, const Time& value, finding found) {
        has_flown_ = has_flown_ || watch.state().phase == event_phase::armed;
        watch.advance(tau, value, found);
        if (watch.state().phase == event_phase::released && abs(tau) > negligible * moment_)
            watch.note(finding::still_after, watch.state().side);
    }

    /// The event is recorded.
    void note_occurrence(const instant<Time>& now) {
        // The roots of two occurrences are each uncertain by a few blind times.
        if (!gaps_.add(shared_.clock.origin().tau + now.tau, 8 * shared_.blind_at(now.tau)))
            refuse_pile_up(now.t);
    }

    /// The leg ends at the last sample, in a step of this length. `earlier` is the condition a
    /// blind time before, and rate() its rate along the curve.
    template <class Rate>
    void end_leg(const Time& step, const Time& earlier, Rate rate) {
        const event_state& state = watch.state();
        const bool has_turned_sign =
            sign_of(earlier) == -state.side && sign_of(watch.value()) != -state.side;
        // A condition that jumps looks clear at once, although it is still on its root.
        if (has_turned_sign && state.phase == event_phase::armed)
            watch.note(finding::on_jump, state.side);
        const bool has_crossed = root || (has_turned_sign && is_passing(state.phase));
        const bool was_bouncing = root && approach_.was_bouncing;
        approach_ = {};
        approach_.was_bouncing = was_bouncing;
        if (has_crossed) {
            approach_.crossed_to = state.side;
            approach_.leap = abs(watch.value() - earlier);
        }
        if (shared_.has_memory && is_near_root())
            approach_.rate = rate();
        // The last steps may have shrunk to rounding, and a gap usually holds several.
        moment_ = std::max<Time>(gaps_.longest() / 8, step) / negligible;
        repeats_ = 0;
    }

    bool is_near_root() const { return !is_armed(watch.state().phase); }

    /// Takes the slope at y, on the origin of the clock, before any action.
    void note_slope(const State& y, const State& slope) {
        if (!is_near_root())
            return;
        // One that sinks beyond a jump shows that only on a tangent which reaches back to it.
        const Time longest =
            may_be_sinking() ? 2 * gaps_.since(shared_.clock.origin().tau) : Time(0);
        approach_.note_heading(approach_.first =
                                   condition.heading(y, slope, (std::max)(moment_, longest)));
    }

    /// The same after an action. Gives whether that pushes the condition across from its root.
    bool is_pushed_across(const State& y, const State& slope) {
        if (!is_near_root())
            return false;
        const event_state& state = watch.state();
        const bool was_turned =
            root ? approach_.is_turned() : is_barred(state.phase) && heading_side() != -state.side;
        const Time before = approach_.heading;
        approach_.note_heading(condition.heading(y, slope, moment_));
        const int side = heading_side();
        const bool was_still =
            !root && may_rest(state.phase) && negligible * abs(before) <= abs(approach_.heading);
        if (side == 0 || side == -far_side_ || !(was_turned || was_still))
            return false;
        const Time t = shared_.clock.origin().t;
        const Time value = condition.value(y, t);
        return abs(value) <= 2 * abs(watch.value()) ||
               spread(y, t, value, uncertainty::band).reaches_root;
    }

    /// The event happens because `is_pushed_across` gave this side. It may `most` times at once.
    void note_push(int side, std::size_t most) {
        const instant<Time>& now = shared_.clock.origin();
        if (++repeats_ > most)
            refuse_pile_up(now.t);
        watch.note(finding::passed, approach_.crossed_to = far_side_ = side);
        approach_.first.rate = approach_.heading;
        if (approach_.rate)
            approach_.rate = approach_.heading;
        gaps_.count_from(now.tau);
        root = {now.t, 0};
    }

    int heading_side() const { return sign_of(approach_.heading); }

    /// Watches on from y, on the origin of the clock, where the condition has this spread by
    /// rounding. `before` is null if nothing has acted.
    void begin_leg(const State& y, const condition_spread<Time>& rounding,
                   const before_actions<State>* before) {
        const auto here = probe(y, shared_.clock.origin().t, rounding.value);
        const bool has_moved = before != nullptr && is_moved(y, rounding, *before);
        has_flown_ = has_flown_ && (approach_.crossed_to != 0 || !may_rest(watch.state().phase));
        if (has_moved && rounding.reaches_root)
            watch.put_on_root(rounding, here);
        else if (has_moved)
            watch.note(finding::moved, sign_of(rounding.value));
        else if (approach_.crossed_to != 0)
            leave_root(rounding, here, before != nullptr);
        else if (has_come_to_rest())
            watch.note(finding::still_at_restart, watch.state().side);
        is_stiff_ =
            is_passing(watch.state().phase) && approach_.falls_back_from(watch.state().side);
        // A change by rounding alone must not hide a crossing.
        watch.begin_leg(0, has_moved ? rounding.value : watch.value(), rounding.size,
                        shared_.blind_at(0));
        root.reset();
    }

    /// A ball's flights shrink until one is lost in rounding or in the tolerance, and it would fall
    /// through the floor. The other half of a relay would switch back and forth for ever.
    void require_no_pile_up() const {
        if (watch.state().phase == event_phase::piled_up)
            refuse_pile_up(shared_.clock.origin().t);
    }

private:
    /// An action that computes y afresh, and leaves the condition alone, rounds it a few times.
    static constexpr int roundings_in_place = 8;

    BOOST_NOINLINE condition_spread<Time> spread(const State& y, const Time& t, const Time& value,
                                                 uncertainty extent) {
        if (extent != uncertainty::band)
            return condition.spread(y, t, value, extent);
        if (shared_.allowed)
            return condition.spread(
                y, t, value,
                is_stiff_ && is_passing(watch.state().phase) ? uncertainty::stiff_band : extent);
        condition_spread<Time> guess(value);
        guess.add(value - towards(sign_of(value), watch.guessed_band()));
        // The size of a jump says nothing of the distance from it.
        return watch.may_be_on_jump() && !guess.reaches_root ? condition.spread(y, t, value, extent)
                                                             : guess;
    }

    bool may_be_sinking() const {
        return watch.state().phase == event_phase::turned_back && watch.may_be_on_jump();
    }

    /// What moves it from now on is no part of the bounce that stopped it.
    bool has_come_to_rest() const {
        return is_stopped(watch.state().phase) &&
               gaps_.since(shared_.clock.origin().tau) > moment_ &&
               !(may_be_sinking() && approach_.first.rate != 0);
    }

    /// Whether the actions have taken the condition to its root or off it, or changed it by more
    /// than rounding elsewhere.
    bool is_moved(const State& y, const condition_spread<Time>& rounding,
                  const before_actions<State>& before) {
        const Time& t = shared_.clock.origin().t;
        const Time& last = watch.value();
        const bool has_crossed = approach_.crossed_to != 0;
        if (shared_.has_mass && is_near_root() &&
            spread(y, t, rounding.value, uncertainty::band).reaches_root)
            return false;
        // An action may put it exactly on the root, which was found only to the rounding of t.
        const Time residual =
            has_crossed ? std::min<Time>(2 * abs(last), watch.height() / negligible) : Time(0);
        const Time change = abs(rounding.value - last) - residual;
        const bool is_far_off = change > roundings_in_place * rounding.size;
        if (rounding.reaches_root)
            return !has_crossed && !is_stopped(watch.state().phase) &&
                   (is_far_off || !spread(*before.y, t, last, uncertainty::rounding).reaches_root);
        // A flat condition has the same value beside its root as far from it. So the tangent on
        // which it came must still meet the root.
        if (has_crossed && rounding.size == 0 && approach_.first.rate != 0 && repeats_ == 0 &&
            condition.heading(y, *before.slope, moment_).rate == 0)
            return true;
        return is_far_off ||
               (change > 0 && !watch.is_smooth(rounding, probe(y, t, rounding.value)));
    }

    /// The condition has just crossed, and is still on its root. It goes on, or is turned back.
    template <class Probe>
    void leave_root(const condition_spread<Time>& rounding, Probe here, bool has_acted) {
        const int side = approach_.crossed_to;
        BOOST_ASSERT(is_passing(watch.state().phase) && watch.state().side == side);
        const bool is_smooth = watch.is_smooth(rounding, here);
        const Time leap = largest_magnitude(approach_.leap, watch.value());
        // Bodies that touch have no height, so the leap must also be more than their speed
        // explains.
        const Time explained = abs(approach_.first.rate) * shared_.blind_at(0) + rounding.size;
        const bool may_jump =
            !is_smooth || (negligible * leap > watch.height() && leap > negligible * explained);
        const bool is_left_alone = rounding.value == watch.value() && approach_.is_unchanged();
        // Beside the headings, two more cases count as turned back. In the first, the flights of a
        // ball have shrunk so near to rounding that a bounce may seem not to reverse it.
        const bool is_lost = root && gaps_.converge() && is_smooth && !is_left_alone &&
                             watch.height() < negligible * rounding.size;
        // In the second, bodies that lie together have crossed by their errors, with no speed.
        const bool has_drifted = root && !has_flown_ && approach_.heading == 0;
        const bool is_turned = has_acted && (is_lost || has_drifted || approach_.is_turned());
        // The far side, where its action is due, is then barred. That also holds for the other half
        // of a relay, which has just crossed to the near side and had no event.
        if (is_turned && action && (root || side == -far_side_)) {
            // Bodies that have lain together collide by their errors alone, which is no pile-up.
            watch.note(has_flown_ ? finding::turned_back : finding::still_after, -far_side_);
            const Time depth = std::max<Time>({towards(far_side_, watch.value()),
                                               towards(far_side_, rounding.value),
                                               may_jump ? Time(0) : approach_.leap});
            watch.leave_over(far_side_ < 0 ? depth : Time(0), far_side_ > 0 ? depth : Time(0),
                             may_jump);
            if (is_smooth && approach_.heading == 0 && moment_ > 0)
                watch.allow_for_drift(rounding.size / moment_);
            return;
        }
        if (is_turned)
            watch.note(finding::put_on_root, 0);
        const Time residual =
            largest_magnitude(watch.value(), rounding.value, approach_.leap, rounding.size);
        watch.leave_over(residual, residual, may_jump);
    }

    [[noreturn]] void refuse_pile_up(const Time& t) const {
        stop_method("the occurrences of event ", condition.index(), " pile up at t = ", t,
                    ", too close to tell apart; let its action end the run before that");
    }

    context& shared_;
    int far_side_; ///< the sign that an occurrence leads to; 0 until one shows it, if it may be
                   ///< either
    event_gaps<Time> gaps_;
    event_approach<Time> approach_; ///< at the last restart
    Time moment_ = 0;               ///< a time that is short beside the motion
    std::size_t repeats_ = 0;       ///< pushes at the last restart
    bool has_flown_ = false;        ///< out of the band, since a restart last found it at rest
    bool is_stiff_ = false;         ///< whether the band of this hold is the wide one
};

} // namespace conformable::detail

#endif
