// Turns the values of one condition into the findings that move its state.
#ifndef CONFORMABLE_DETAIL_RUN_SIGN_WATCH_HPP
#define CONFORMABLE_DETAIL_RUN_SIGN_WATCH_HPP

#include <conformable/crossing.hpp>
#include <conformable/detail/run/condition_spread.hpp>
#include <conformable/detail/run/event_state.hpp>
#include <conformable/detail/run/sample_grid.hpp>
#include <conformable/detail/run/sign_change.hpp>

#include <algorithm>
#include <array>

namespace conformable::detail {

/// A figure so many times smaller than another counts as none beside it.
inline constexpr int negligible = 1024;

/// A value is judged by whether its sign survives a small change of y and t, which holds for a
/// condition that jumps or saturates too. probe(uncertainty) gives that spread, at the point where
/// the value was taken. An armed condition that keeps its sign is never probed.
template <class Time>
class sign_watch {
public:
    explicit sign_watch(crossing direction) : direction_(direction) {}

    const event_state& state() const { return state_; }
    /// At the last sample.
    const Time& value() const { return value_; }
    /// The largest size since the last crossing but one.
    Time height() const { return (std::max)(heights_[0], heights_[1]); }
    bool may_be_on_jump() const { return leftover_.may_jump; }
    stride_limits<Time> limits() const { return trend_.limits(value_, noise_); }

    bool counts(int to_side) const {
        return direction_ != (to_side > 0 ? crossing::falling : crossing::rising);
    }

    /// A root within `blind` of the start is no crossing. With no tolerance to go by, only a
    /// condition that does not feel y is known to be further off.
    template <class Probe>
    void begin_run(const Time& t, const Time& value, const Time& blind, bool has_band,
                   Probe probe) {
        const condition_spread<Time> rounding = probe(uncertainty::rounding);
        if (rounding.reaches_root)
            put_on_root(rounding, probe);
        else if (blind == 0 ||
                 (has_band ? !probe(uncertainty::band).reaches_root : !is_smooth(rounding, probe)))
            note(finding::moved, sign_of(value));
        begin_leg(t, value, rounding.size, blind);
    }

    /// Goes on from a time on a new clock.
    void begin_leg(const Time& t, const Time& value, const Time& noise, const Time& blind) {
        start_ = t_ = t;
        value_ = value;
        noise_ = noise;
        blind_ = blind;
        leftover_.miss = 0;
        trend_.forget();
        follow();
    }

    /// For what an action has done.
    void note(finding found, int side) { state_ = next_state(state_, found, side).state; }

    template <class Probe>
    void put_on_root(const condition_spread<Time>& rounding, Probe probe) {
        note(finding::put_on_root, 0);
        leave_over(rounding.size, rounding.size, !is_smooth(rounding, probe));
    }

    /// A root is found only to the rounding of t, so values as large as these, below and above
    /// zero, show no side. Those of a condition that `may_jump` do, once they are clear of the
    /// band.
    void leave_over(const Time& below, const Time& above, bool may_jump) {
        leftover_ = {-2 * below, 2 * above, 0, 0, may_jump};
    }

    /// Two bodies that move on together drift by a rounding at each step. A force soon outruns
    /// that.
    void allow_for_drift(const Time& rate) { leftover_.drift = rate; }

    /// A segment may miss the state at its start by a part of the tolerance.
    void allow_for_start(const Time& value_in_segment) {
        const Time miss = 2 * abs(value_in_segment - value_);
        if (!leftover_.may_jump || negligible * miss < height())
            leftover_.miss = miss;
    }

    /// For a method that tells no tolerance.
    Time guessed_band() const {
        return height() / negligible + (noise_ > 0 ? Time(4 * noise_ + leftover_.miss) : Time(0));
    }

    /// Noise grows with the change in y. A jump does not, and neither does a flat condition.
    template <class Probe>
    static bool is_smooth(const condition_spread<Time>& rounding, Probe probe) {
        if (rounding.size == 0)
            return rounding.value == 0; // There the change may have underflowed.
        // A coarse change is over a thousand times as large, even in a float.
        return probe(uncertainty::coarse).size > 8 * rounding.size;
    }

    sample_fit fit(const Time& t, const Time& value) const {
        return trend_.fit(abs(t - t_), value_, value, noise_);
    }

    /// Whether the finding at a sample with this value is a crossing in a direction that counts.
    bool is_event(finding found, const Time& value) const {
        return next_state(state_, found, sign_of(value)).is_crossing && counts(-state_.side);
    }

    template <class Probe>
    finding judge(const Time& t, const Time& value, Probe probe) {
        const event_phase phase = state_.phase;
        const bool keeps_side = sign_of(value) == state_.side;
        if (value == 0)
            return finding::on_root;
        // If it stays armed, or would cross even by reaching the root, how far it has gone makes no
        // difference. It is then not probed, and the cautious finding stands for either.
        if ((is_armed(phase) && keeps_side) || is_event(finding::on_root, value))
            return finding::in_band;
        const Time elapsed = abs(t - start_);
        if (2 * elapsed < blind_)
            return finding::on_root;
        const Time beyond = std::max<Time>(leftover_.low - value, value - leftover_.high) -
                            leftover_.drift * elapsed;
        // A slow rebound takes a million roundings of t to undo what one of them left.
        if (beyond <= 0 && (!leftover_.may_jump || overhang(elapsed) < blind_))
            return finding::on_root;
        const bool is_leftover = beyond <= leftover_.miss;
        if (!is_leftover && has_swung(value))
            return finding::clear;
        const bool is_sure = is_armed(phase) || phase == event_phase::held ||
                             (phase == event_phase::touching && keeps_side);
        // The sign is probed only where it is in doubt, or the last noise may have been a jump.
        if (is_leftover || !is_sure || abs(value) <= 4 * noise_) {
            const condition_spread<Time> rounding = probe(uncertainty::rounding);
            if (rounding.reaches_root)
                return finding::on_root;
            noise_ = rounding.size;
        }
        if (!probe(uncertainty::band).reaches_root)
            return finding::clear;
        return is_leftover ? finding::on_root : finding::in_band;
    }

    /// From the last sample to this one, which `is_event`. A held condition may have changed its
    /// sign earlier. The last sample, which was still within the band, then stands for the root.
    sign_change<Time> change_to(const Time& t, const Time& value) const {
        return {t_, sign_of(value_) == state_.side ? t : t_, value_, value};
    }

    /// Takes a sample in. `passed` stands for an event that has just happened.
    void advance(const Time& t, const Time& value, finding found) {
        const bool has_happened = found == finding::passed;
        const event_move move =
            next_state(state_, found, has_happened ? -state_.side : sign_of(value));
        trend_.advance(abs(t - t_), value_, value);
        if (move.is_crossing || has_happened) {
            trend_.note_crossing();
            heights_ = {std::max<Time>(heights_[1], abs(value_)), 0};
            leftover_ = {};
        }
        if (found != finding::on_root)
            heights_[1] = std::max<Time>(heights_[1], abs(value));
        t_ = t;
        value_ = value;
        state_ = move.state;
        follow();
    }

private:
    /// The values that a restart on the root may leave behind.
    struct leftover {
        Time low = 0;
        Time high = 0;
        Time miss = 0;  ///< of the first segment, to either side
        Time drift = 0; ///< the rate at which the range widens
        bool may_jump = false;
    };

    /// A condition whose whole swing lies within the band must be able to leave it.
    bool has_swung(const Time& value) const {
        const Time& before = heights_[is_armed(state_.phase) ? 1 : 0];
        return (is_armed(state_.phase) || is_passing(state_.phase)) &&
               2 * (abs(value) - noise_) > before;
    }

    /// Once the condition has a side, every change of sign is looked for.
    void follow() {
        if (is_armed(state_.phase) || state_.phase == event_phase::touching) {
            trend_.follow();
            leftover_ = {};
        }
    }

    event_state state_;
    crossing direction_;
    Time t_ = 0; ///< of the last sample
    Time value_ = 0;
    Time start_ = 0;                ///< of the leg
    Time blind_ = 0;                ///< for so long after it, no side is taken
    Time noise_ = 0;                ///< how far rounding moved the condition, when last measured
    std::array<Time, 2> heights_{}; ///< before and after the last crossing
    leftover leftover_;
    sample_trend<Time> trend_;
};

} // namespace conformable::detail

#endif
