// One event of a run: its condition, and what a restart does to its sign.
#ifndef CONFORMABLE_DETAIL_RUN_WATCHED_EVENT_HPP
#define CONFORMABLE_DETAIL_RUN_WATCHED_EVENT_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/run/condition_spread.hpp>
#include <conformable/detail/run/sign_watch.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/solve_options.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>

namespace conformable::detail {

/// What the events of a run share.
template <class State, class Time, class Space>
struct event_context {
    Space space;
    const run_clock<Time>& clock;
    Time t0;
    Time t1;
    Time direction;
    box<State> spare;
    /// The error allowed in component i, if it has this size. Empty if the method does not tell.
    std::function<Time(std::size_t, const Time&)> allowed{};
    /// With memory, f is not the rate of y, but a change in f still turns y at once.
    bool has_memory = false;

    /// Events so near in τ happen at once.
    Time blind_at(const Time& tau) const {
        return 4 * rounding_of(Time(abs(clock.origin().tau) + abs(tau)));
    }
};

/// After a restart on the root of a condition, one of three things holds.
///
/// - An action has turned the condition back or stopped it, as when a ball bounces. Its flight may
///   be far lower than the tolerance, so its sign counts as soon as it is above rounding.
/// - It goes on through the root. The error of the run can carry it back and forth, so it is held
///   on the far side until it has left the band that the tolerance puts around the root.
/// - It rests there, as the gap between two balls that touch, until an action pushes it across.
template <class State, class Time, class Space>
class watched_event {
    using context = event_context<State, Time, Space>;

public:
    watched_event(context& shared, typename solve_options<State, Time>::event event,
                  std::size_t number)
        : given(std::move(event)), index(number), watch(given.direction), shared_(shared),
          far_side_(given.direction == crossing::any      ? 0
                    : given.direction == crossing::rising ? 1
                                                          : -1) {
        if (!given.condition)
            throw_error<std::invalid_argument>("solve", "event ", index, " has no condition");
    }

    typename solve_options<State, Time>::event given;
    std::size_t index;
    sign_watch<Time> watch;
    std::optional<instant<Time>> root; ///< the next one in this step
    bool has_fired = false;            ///< where the leg ends

    Time value(const State& y, const Time& t) {
        const Time result = unchecked_value(y, t);
        if (!is_finite(result))
            stop_method("the condition of event ", index, " is NaN or infinite at t = ", t);
        return result;
    }

    /// How far the error of the run can move the condition, which has this value at y.
    Time band_at(const State& y, const Time& t, const Time& here) {
        if (!shared_.allowed)
            return std::max<Time>(watch.height() / negligible, rounding_at(y, t, here).jump);
        const auto error = [&](std::size_t i, const Time& size) {
            return Time(tolerances_in_band * shared_.allowed(i, size));
        };
        return condition_spread(y, *shared_.spare, here, error,
                                [&](const State& x) { return unchecked_value(x, t); });
    }

    /// Whether no error of the run could put the condition on its root. With no tolerance to go by,
    /// only a flat one is certain.
    bool is_clear_at(const State& y, const Time& t, const Time& here) {
        if (shared_.allowed)
            return abs(here) > 2 * band_at(y, t, here);
        const rounding_effect<Time> effect = rounding_at(y, t, here);
        return has_components_v<State> && here != 0 && effect.noise + effect.jump == 0;
    }

    /// A root at the start of a run is no event.
    void begin_run(const State& y) {
        const instant<Time>& now = shared_.clock.origin();
        Time blind = blind_time(now.tau);
        first_value_ = value(y, now.t);
        measure(y, now.t, first_value_);
        const Time next =
            within_run(now.t + shared_.direction *
                                   std::max<Time>(rounding_of(now.t), smallest_normal<Time>()));
        const Time next_value = value(y, next);
        if (blind == 0 && next_value * first_value_ < 0)
            blind = 4 * abs(shared_.clock.to_tau(next));
        // The run may go on from an event that was found only to the rounding of t.
        const Time width = blind == 0 ? noise_
                           : !shared_.allowed && noise_ > 0
                               ? infinity<Time>()
                               : Time(band_ + abs(next_value - first_value_));
        is_resting_ = abs(first_value_) <= width;
        if (jump_ > 0)
            watch.begin_on_jump(0, first_value_, jump_, blind);
        else
            watch.begin(0, first_value_, !is_resting_, noise_, blind);
        last_tau_ = now.tau;
    }

    /// Notes how the leg ends, at y. value_before(length) is the condition so much earlier in the
    /// last step, which has this length, and of which the leg has `covered` so much.
    template <class Values>
    void end_leg(const instant<Time>& now, const State& y, const Time& step, const Time& covered,
                 Values value_before) {
        const Time last = last_value_ = value(y, now.t);
        const Time earlier = value_before(std::min<Time>(shared_.blind_at(now.tau), covered));
        hold_ = has_fired ? std::nullopt : watch.hold_after(abs(now.tau), last);
        const bool has_sign = watch.first() && abs(watch.first()->t) <= abs(now.tau);
        const bool has_crossed = earlier != last && earlier * last <= 0;
        is_on_root_ = has_fired || !has_sign || has_crossed;
        crossed_to_ = has_fired                 ? far_side_
                      : has_sign && has_crossed ? (earlier < last ? 1 : -1)
                                                : 0;
        measure(y, now.t, last);
        // The root may be further from a jump than the rounding of y reaches.
        const Time leap = abs(last - earlier);
        if (has_crossed && shared_.allowed && 2 * leap > band_ &&
            leap > 64 * abs(earlier -
                            value_before(std::min<Time>(2 * shared_.blind_at(now.tau), covered))))
            jump_ = std::max<Time>(jump_, leap);
        jumps_ = hold_ ? hold_->is_at_jump
                       : jump_ > 0 || (has_fired && shared_.allowed &&
                                       8 * largest_magnitude(last, earlier) > watch.height());
        is_near_ = crossed_to_ != 0 || abs(last) <= band_;
        is_resting_ = is_resting_ && !has_fired && is_near_ && watch.rise() <= band_;
        repeats_ = 0;
        // Long beside the last steps, which may have shrunk to rounding.
        tangent_ = std::max<Time>(longest_gap_ / 8, step) / negligible;
        rate_ = is_near_ && covered > 0
                    ? Time((last - value_before(Time(covered / 16))) * 16 / covered)
                    : Time(0);
    }

    /// Whether `note_slope` matters at this restart.
    bool is_near_root() const { return is_near_; }

    /// Takes the slope at y, on the origin of the clock, before any action.
    void note_slope(const State& y, const State& slope) {
        heading_ = first_heading_ = is_near_ ? heading(y, slope) : Time(0);
    }

    /// The same after an action. Gives whether that pushes the condition across from its root.
    bool is_pushed_across(const State& y, const State& slope) {
        if (!is_near_)
            return false;
        const bool was_turned = has_fired && is_turned();
        const Time before = std::exchange(heading_, heading(y, slope));
        const int side = heading_ > 0 ? 1 : -1;
        if (heading_ == 0 || far_side_ == -side ||
            !(was_turned || (is_resting_ && negligible * abs(before) <= abs(heading_))) ||
            abs(value(y, shared_.clock.origin().t)) > band_ + 2 * abs(last_value_))
            return false;
        pushed_to_ = side;
        return true;
    }

    /// The event happens because `is_pushed_across` said so. It may `most` times at one moment.
    void note_push(std::size_t most) {
        if (++repeats_ > most)
            refuse_pile_up(shared_.clock.origin().t);
        crossed_to_ = far_side_ = pushed_to_;
        first_heading_ = rate_ = heading_;
        last_tau_ = shared_.clock.origin().tau;
        has_fired = is_on_root_ = true;
        is_resting_ = false;
        hold_.reset();
    }

    /// The condition has changed sign from this value, in a direction that counts.
    void note_change(const Time& before) { far_side_ = before < 0 ? 1 : -1; }

    /// The event happens at its root.
    void note_occurrence(const instant<Time>& now) {
        const Time tau = shared_.clock.origin().tau + now.tau;
        const Time gap = abs(tau - std::exchange(last_tau_, tau));
        if (longest_gap_ > 0 && gap <= 8 * shared_.blind_at(now.tau))
            refuse_pile_up(now.t);
        longest_gap_ = std::max<Time>({longest_gap_, gap, smallest_normal<Time>()});
        root.reset();
        is_resting_ = false;
    }

    /// Watches on from y, on the origin of the clock.
    void begin_leg(const State& y, bool has_acted) {
        const Time t = shared_.clock.origin().t;
        // Without an action, a difference is rounding, which must not hide a change of sign.
        first_value_ = has_acted ? value(y, t) : last_value_;
        const bool was_on_jump = jumps_ || jump_ > 0;
        if (has_acted)
            measure_rounding(y, t, first_value_);
        // A condition that jumps has the same value beside its root as far from it.
        const bool has_left_jump =
            has_acted && was_on_jump && 8 * band_at(y, t, first_value_) < band_;
        const Time residual = 2 * abs(is_on_root_ && !has_left_jump ? last_value_ : Time(0));
        const bool on_root = is_on_root_ && abs(first_value_) <= noise_ + residual;
        const bool turned = has_acted && !has_left_jump && crossed_to_ != 0 && is_turned();
        // The other half of a relay: it has just crossed against its direction.
        const bool is_opposite = !has_fired && given.action && crossed_to_ * far_side_ < 0 &&
                                 given.direction != crossing::any;
        const bool is_in_place =
            !has_left_jump && abs(first_value_ - last_value_) <= 8 * noise_ + residual;
        const int side = !is_in_place || turned ? 0 : side_to_hold();

        jumps_ = jumps_ && (side != 0 || turned);
        if (jump_ > 0 && !was_on_jump)
            watch.begin_on_jump(0, first_value_, jump_, shared_.blind_at(0));
        else
            watch.begin(0, first_value_, side == 0 && !on_root && first_value_ != 0,
                        jumps_ ? Time(0) : noise_, shared_.blind_at(0), residual);
        if (side != 0)
            watch.hold(side, band_to_hold(side),
                       hold_ ? hold_->was_there : is_opposite || crossed_to_ == 0, jumps_);
        forbidden_side_ = !turned || !on_root ? 0 : has_fired || is_opposite ? far_side_ : 0;
        if (has_fired && turned && heading_ == 0) {
            is_resting_ = true;
            watch.raise_noise(residual);
        }
        root.reset();
        has_fired = false;
    }

    /// A segment may miss the state at its start by a part of the tolerance.
    void allow_for_start(const Time& value_in_segment) {
        if (!jumps_ && jump_ == 0)
            watch.raise_noise(2 * abs(value_in_segment - first_value_));
    }

    /// A ball's flights shrink until one is lost in rounding or in the tolerance, and it would fall
    /// through the floor. That shows in a condition which was turned back, and turns up on the far
    /// side. The other half of a relay that turns up there would switch back and forth for ever.
    void require_flight_was_seen() {
        if (watch.first() &&
            static_cast<Time>(std::exchange(forbidden_side_, 0)) * watch.first()->value > 0)
            refuse_pile_up(shared_.clock.origin().t);
    }

private:
    /// A figure so many times smaller than another counts as none beside it.
    static constexpr int negligible = 1024;
    /// The error of a curve can swing by a few tolerances to either side.
    static constexpr int tolerances_in_band = 8;
    static constexpr int stiff_widening = 4;

    Time within_run(const Time& t) const {
        return std::clamp<Time>(t, (std::min)(shared_.t0, shared_.t1),
                                (std::max)(shared_.t0, shared_.t1));
    }

    Time unchecked_value(const State& y, const Time& t) {
        Time result = 0;
        in_unison(y, t, [&] { result = given.condition(y, t); });
        if (!on_every_process(y, is_finite(result)))
            return infinity<Time>();
        if (!on_every_process(y, result == across_processes(y, result, larger())))
            stop_method("a condition must give the same value on every process");
        return result;
    }

    rounding_effect<Time> rounding_at(const State& y, const Time& t, const Time& here) {
        return effect_of_rounding(y, *shared_.spare, here,
                                  [&](const State& x) { return unchecked_value(x, t); });
    }

    void measure_rounding(const State& y, const Time& t, const Time& here) {
        const rounding_effect<Time> effect = rounding_at(y, t, here);
        noise_ = effect.noise;
        jump_ = effect.jump;
    }

    /// Sets how far rounding, and the error of the run, can move the condition.
    void measure(const State& y, const Time& t, const Time& here) {
        measure_rounding(y, t, here);
        band_ = band_at(y, t, here) + 4 * noise_;
    }

    /// The rate of the condition along the tangent at y; 0 where it only touches its root.
    Time heading(const State& y, const State& slope) {
        const auto along_tangent = [&](const Time& tau) {
            shared_.space.combine(*shared_.spare, once(y),
                                  times(static_cast<typename Space::value_type>(tau), slope));
            return unchecked_value(*shared_.spare, within_run(shared_.clock.to_time(tau)));
        };
        const Time here = along_tangent(0);
        Time ahead = tangent_;
        for (int tries = 0; tries < 4 && ahead > 0; ++tries, ahead /= 64) {
            const Time later = along_tangent(shared_.direction * ahead);
            const Time earlier = along_tangent(-shared_.direction * ahead);
            const Time bend = abs(later + earlier - 2 * here);
            if (is_finite(bend) &&
                (jump_ > 0 ? later * earlier < 0 : abs(later - earlier) > 4 * (bend + noise_)))
                return (later - earlier) / (2 * ahead);
        }
        return 0;
    }

    /// Whether the actions have stopped the condition, or reversed it. In a stiff problem the
    /// heading itself can point backwards, so only a change in it is believed.
    bool is_turned() const {
        const auto side = static_cast<Time>(crossed_to_);
        const Time before = side * (shared_.has_memory ? rate_ : first_heading_);
        const Time after = before + side * (heading_ - first_heading_);
        if (before >= 0)
            return after <= 0 && after < before;
        return 2 * abs(after - before) >= -before && after <= -4 * before;
    }

    /// 0 if the sign of the condition can be believed.
    int side_to_hold() const {
        if (hold_)
            return hold_->side;
        if (crossed_to_ != 0)
            return crossed_to_;
        // It has left the root by less than the error, and f would take it back.
        const bool is_pulled_back = is_near_ && !is_on_root_ && rate_ * last_value_ > 0 &&
                                    first_heading_ * rate_ < 0 && heading_ * rate_ < 0;
        return is_pulled_back && !shared_.has_memory ? (last_value_ > 0 ? 1 : -1) : 0;
    }

    /// If f points back across a root that the curve has just passed, a stiff part is about to shed
    /// the error of the curve, which can be well above the usual.
    Time band_to_hold(int side) const {
        const bool falls_back = !shared_.has_memory &&
                                static_cast<Time>(side) * first_heading_ < 0 &&
                                static_cast<Time>(side) * heading_ < 0;
        return std::max<Time>(falls_back ? Time(stiff_widening * band_) : band_,
                              hold_ ? hold_->band : Time(0));
    }

    [[noreturn]] void refuse_pile_up(const Time& t) const {
        stop_method("the occurrences of event ", index, " pile up at t = ", t,
                    ", too close to tell apart; let its action end the run before that");
    }

    context& shared_;
    Time noise_ = 0;
    Time jump_ = 0; ///< of the condition, if the run is on one
    Time band_ = 0;
    Time first_value_ = 0;   ///< of this leg
    Time last_tau_ = 0;      ///< of the last occurrence, from the terminal
    Time longest_gap_ = 0;   ///< between occurrences
    int far_side_;           ///< the sign after an occurrence; 0 if it may be either
    int forbidden_side_ = 0; ///< for the first sign of this leg
    bool is_resting_ = false;

    // How the last leg ended. Rates are by τ, in the direction of the run.
    Time last_value_ = 0;
    Time tangent_ = 0;       ///< the length over which a heading is taken
    Time rate_ = 0;          ///< along the solution
    Time first_heading_ = 0; ///< along f, before the actions
    Time heading_ = 0;       ///< and after them
    int crossed_to_ = 0;     ///< the sign that it has just taken, if any
    int pushed_to_ = 0;
    std::size_t repeats_ = 0;
    bool is_on_root_ = true;
    bool is_near_ = false;
    bool jumps_ = false; ///< at the root that it is held at, or has been turned back from
    std::optional<typename sign_watch<Time>::holding> hold_;
};

} // namespace conformable::detail

#endif
