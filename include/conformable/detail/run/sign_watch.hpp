// Finds where a function of time changes sign.
#ifndef CONFORMABLE_DETAIL_RUN_SIGN_WATCH_HPP
#define CONFORMABLE_DETAIL_RUN_SIGN_WATCH_HPP

#include <conformable/crossing.hpp>
#include <conformable/detail/clock/rounding.hpp>

#include <boost/cstdint.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <utility>

namespace conformable::detail {

/// g is `before` at `from`, and `after` at `to`.
template <class Time>
struct sign_change {
    Time from;
    Time to;
    Time before;
    Time after;

    /// The first time on the far side of the change.
    Time root(const std::function<Time(Time)>& g) const {
        const auto adjacent = [](const Time& a, const Time& b) {
            return abs(b - a) <= epsilon<Time>() * std::min<Time>(abs(a), abs(b)) / 2 ||
                   nextafter(a, b) == b;
        };
        boost::uintmax_t iterations = 20 * std::numeric_limits<Time>::digits;
        using boost::math::tools::toms748_solve;
        if (from == to)
            return to;
        const auto [low, high] =
            from < to ? toms748_solve(g, from, to, before, after, adjacent, iterations)
                      : toms748_solve(g, to, from, after, before, adjacent, iterations);
        if (low != high)
            return from < to ? high : low;
        // g is exactly zero here, and may have been so for a while.
        Time zero = low;
        Time outside = from;
        const Time back = from < to ? -1 : 1;
        for (Time gap = std::max<Time>(epsilon<Time>() * abs(zero), smallest_normal<Time>());
             !adjacent(outside, zero); gap *= 16) {
            const Time t = zero + back * std::min<Time>(gap, abs(zero - outside) / 2);
            if (t == zero || t == outside)
                break;
            const Time value = g(t);
            ((before > 0 ? value > 0 : value < 0) ? outside : zero) = t;
        }
        return zero;
    }
};

/// Follows the sign of g(t) from sample to sample.
///
/// A step may be long beside the swings of g. So the samples have a stride of their own, which
/// starts short and grows only while g stays near the line through the last two.
///
/// A run that starts on a root has, by rounding, a g of either sign there. So g has no sign until
/// `blind` has passed and it has risen above its `noise`.
///
/// Where g has just changed sign, the error of a run may carry it back and forth across the root.
/// So g is held on its new side, until it has left a band around the root.
template <class Time>
class sign_watch {
public:
    explicit sign_watch(crossing direction) : direction_(direction) {}

    /// Starts, or goes on from a time on a new clock. `residual` is what was left of g at a root.
    void begin(const Time& t, const Time& value, bool has_sign, const Time& noise,
               const Time& blind, const Time& residual = Time(0)) {
        start_ = t_ = t;
        value_ = value;
        noise_ = noise;
        blind_ = blind;
        residual_ = residual;
        allowance_ = stride_ = 0;
        slope_.reset();
        first_.reset();
        hold_.reset();
        rise_ = abs(value);
        if (has_sign)
            first_ = {t, value};
    }

    struct holding {
        int side;
        Time band;
        /// Whether g has been on that side for certain. If not, leaving it is no change of sign.
        bool was_there;
        /// If g jumps at its root, the band is where the error of the run could make it jump back.
        bool is_at_jump;
        Time since = 0;                              ///< it began after so much time
        Time certain_since = 0;                      ///< and before so much
        std::optional<sign_change<Time>> way_back{}; ///< the last change away from the side
        std::optional<Time> until{};
    };

    /// After `begin` with no sign. A g that jumps or saturates must be able to leave the band.
    void hold(int side, const Time& band, bool was_there, bool is_at_jump = false) {
        hold_ = holding{side, std::min<Time>(band, height() / 2), was_there, is_at_jump};
    }

    /// A g that starts on its jump is on neither side, until it is clear of it.
    void begin_on_jump(const Time& t, const Time& value, const Time& jump, const Time& blind) {
        begin(t, value, false, 0, blind, jump);
        hold(value > 0 ? 1 : -1, jump, false, true);
    }

    /// The hold, if it lasted when `elapsed` had passed and g had this value.
    std::optional<holding> hold_after(const Time& elapsed, const Time& value) const {
        const bool had_begun =
            hold_ && (elapsed >= hold_->certain_since ||
                      (elapsed >= hold_->since && static_cast<Time>(hold_->side) * value > 0));
        return had_begun && (!hold_->until || *hold_->until > elapsed) ? hold_ : std::nullopt;
    }

    /// The largest |g| since `begin`.
    const Time& rise() const { return rise_; }
    /// The largest |g| since the last change of sign but one.
    Time height() const { return (std::max)(heights_[0], heights_[1]); }

    /// g has no sign until it has also risen above this, or is clear of its root in any case.
    void raise_noise(const Time& allowance) { allowance_ += allowance; }

    struct sample {
        Time t;
        Time value;
    };

    /// The first sample that had a sign.
    const std::optional<sample>& first() const { return first_; }

    /// Moves on to `end`, or to the first change that counts. `step` is the length of the step,
    /// and band(t, g) the width of the band at a sample. After raise_noise, is_clear(t, g) must
    /// tell whether it is far outside.
    template <class Function, class Band>
    std::optional<sign_change<Time>>
    move_to(const Time& end, const Time& step, Function&& g, Band band,
            const std::function<bool(const Time&, const Time&)>& is_clear = {}) {
        if (stride_ == 0)
            stride_ = shortest_ =
                std::max<Time>(blind_, first_ ? overhang(step) : epsilon<Time>() * abs(step));
        const Time step_start = t_;
        while (t_ != end) {
            const Time stride =
                std::max<Time>({std::min<Time>({stride_, abs(step) / 4, longest_stride()}),
                                rounding_of(t_), smallest_normal<Time>()});
            const Time left = ceil(Time(abs(end - t_) / stride - static_cast<Time>(0.01)));
            const Time t = left <= 1 ? end : Time(t_ + (end - t_) / left);
            const Time value = g(t);
            if (!admits(abs(t - t_), value,
                        stride > 16 * overhang(step) && stride > rounding_of(t_)))
                continue;
            const sign_change<Time> change{std::exchange(t_, t), t, std::exchange(value_, value),
                                           value};
            since_change_ += abs(t - change.from);
            rise_ = std::max<Time>(rise_, abs(value));
            // A g that jumps or saturates may never rise above the allowance.
            if (allowance_ > 0 && !first_ && is_clear(t, value))
                allowance_ = 0;
            if (is_held()) {
                if (hold_->is_at_jump)
                    hold_->band = band(t, value);
                if (const auto late = follow_hold(change, step_start); late && counts(*late))
                    return late;
                continue;
            }
            if (first_ && change.before != 0 && (change.before > 0 ? value <= 0 : value >= 0)) {
                note_change(change, band(t, value));
                if (counts(change))
                    return change;
            }
            heights_[1] = std::max<Time>(heights_[1], abs(value));
            // A g that jumps at its root never rises above the residual.
            const Time elapsed = abs(t - start_);
            if (!first_ && 2 * elapsed >= blind_ &&
                abs(value) > noise() + (overhang(elapsed) < blind_ ? residual_ : Time(0)))
                first_ = {t, value};
        }
        return std::nullopt;
    }

private:
    Time noise() const { return noise_ + allowance_; }
    bool is_held() const { return hold_ && !hold_->until; }

    void note_change(const sign_change<Time>& change, const Time& band) {
        gaps_ = {gaps_[1], std::exchange(since_change_, Time(0))};
        heights_ = {std::max<Time>(heights_[1], abs(change.before)), abs(change.after)};
        if (!(band > 0 && abs(change.after) <= std::min<Time>(band, heights_[0] / 2)))
            return;
        hold(change.before > 0 ? -1 : 1, band, change.after != 0);
        hold_->since = abs(change.from - start_);
        hold_->certain_since = abs(change.to - start_);
    }

    /// Gives the change of sign, if g leaves the band on the other side. One that lies in an
    /// earlier step is put at the start of this step, which is still within the band.
    std::optional<sign_change<Time>> follow_hold(const sign_change<Time>& change,
                                                 const Time& step_start) {
        const auto side = static_cast<Time>(hold_->side);
        hold_->was_there = hold_->was_there || side * change.after > noise() + residual_;
        if (side * change.before > 0 && side * change.after <= 0)
            hold_->way_back = change;
        if (abs(change.after) <= hold_->band + noise() || abs(change.to - start_) < blind_)
            return std::nullopt;
        hold_->until = abs(change.to - start_);
        if (!first_)
            first_ = {change.to, change.after};
        if (side * change.after > 0 || !hold_->was_there)
            return std::nullopt;
        note_change(change, 0);
        const auto& back = hold_->way_back;
        if (back && abs(back->from - start_) >= abs(step_start - start_))
            return back;
        return sign_change<Time>{step_start, step_start, -change.after, change.after};
    }

    /// A flat g gives no warning, so the stride also heeds how often the sign has changed.
    Time longest_stride() const {
        const Time gap = gaps_[0] == 0 ? gaps_[1] : (std::min)(gaps_[0], gaps_[1]);
        const Time usual =
            gap == 0 ? Time(since_change_ / 2) : std::max<Time>(gap / 3, since_change_ / 64);
        return first_ ? (std::max)(usual, shortest_) : infinity<Time>();
    }

    /// Judges the next sample, and sets the stride.
    bool admits(const Time& length, const Time& value, bool may_refuse) {
        const Time miss = first_ && slope_ ? Time(abs(value - value_ - *slope_ * length)) : Time(0);
        const Time size = largest_magnitude(value, value_) + 4 * noise();
        if (may_refuse && 2 * miss > size) {
            stride_ = length / 2;
            return false;
        }
        stride_ = 16 * miss <= size ? std::max<Time>(stride_, 3 * length) : stride_;
        slope_ = (value - value_) / length;
        return true;
    }

    bool counts(const sign_change<Time>& change) const {
        return (change.before < 0 && change.after >= 0 && direction_ != crossing::falling) ||
               (change.before > 0 && change.after <= 0 && direction_ != crossing::rising);
    }

    Time start_ = 0;
    Time t_ = 0;
    Time value_ = 0;
    Time noise_ = 0;
    Time allowance_ = 0;
    Time blind_ = 0;
    Time stride_ = 0;
    Time shortest_ = 0;
    Time residual_ = 0;
    Time since_change_ = 0;
    std::array<Time, 2> gaps_{};    ///< between the last changes of sign
    std::array<Time, 2> heights_{}; ///< before and after the last change of sign
    Time rise_ = 0;
    std::optional<holding> hold_;
    crossing direction_;
    std::optional<Time> slope_;
    std::optional<sample> first_;
};

} // namespace conformable::detail

#endif
