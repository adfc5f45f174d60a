// How far the next step of a solve may go.
#ifndef CONFORMABLE_DETAIL_RUN_COURSE_LIMITS_HPP
#define CONFORMABLE_DETAIL_RUN_COURSE_LIMITS_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/equation/first_slope.hpp>
#include <conformable/detail/run/pulse_memory.hpp>
#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

namespace conformable::detail {

enum class next_move { step, restart, finish };

/// `can_end` says that an action may end the run.
template <class Time>
void require_sound_ends(const char* where, const Time& t0, const Time& t1, bool can_end) {
    require_finite_time(where, "t0", t0);
    if (is_nan(t1) || (!is_finite(t1) && !can_end))
        throw_error<std::domain_error>(
            where, "t1 must be finite, unless an event has an action to end the run, got ", t1);
}

/// The base of a course. A leg runs from the start, a stop or an action to the next stop, with τ =
/// 0 at its start.
template <class Time>
class course_limits {
public:
    /// In τ, before the first leg. It is infinite if t1 is.
    Time length() const { return is_endless_ ? infinity<Time>() : clock_.to_tau(t1_); }
    bool is_capped() const { return is_capped_; }
    const Time& leg_end() const { return end_.tau; }

    /// The τ that a step from `tau` must not pass.
    CONFORMABLE_DETAIL_INLINE Time limit(const Time& tau) {
        return CONFORMABLE_DETAIL_USUALLY(!is_capped_) ? end_.tau : capped(tau);
    }

    /// The same for a step of at most this length. A short one needs no change of clock.
    CONFORMABLE_DETAIL_INLINE Time limit(const Time& tau, const Time& step) {
        const Time stop =
            CONFORMABLE_DETAIL_USUALLY(abs(step) < surely_short_) ? end_.tau : limit(tau);
        was_busy_ = was_busy_ || abs(step) < busy_step_;
        return stop;
    }

    /// A step from τ has failed, and the next try is `shorter`.
    BOOST_NOINLINE void note_rejection(const Time& tau, const Time& step, const Time& shorter) {
        // The first step of a leg is a guess.
        if (tau == 0 || !(abs(shorter) < abs(step)))
            return;
        const Time t = clock_.to_time(tau);
        const Time length = abs(clock_.to_time(tau + step) - t);
        if (pulses_.note_rejection(lead(t, t0_), length, length * abs(shorter / step)))
            set_cap();
    }

    /// Steps end on each of these, which an earlier run has met, and grow slowly from there.
    void expect(std::vector<pulse<Time>> pulses) {
        expected_ = std::move(pulses);
        set_cap();
    }
    std::vector<pulse<Time>> take_pulses() { return std::move(pulses_.met()); }

protected:
    course_limits(run_clock<Time>& clock, const Time& t0, const Time& t1, const Time& max_dt,
                  bool can_end)
        : clock_(clock), direction_(t1 < t0 ? -1 : 1), is_endless_(!is_finite(t1)), t0_(t0),
          t1_(checked_end(clock, t0, t1, can_end)), max_dt_(max_dt),
          slowest_(clock.is_linear() ? Time(1)
                                     : Time(pow(Time((std::max)(t0_, t1_) - clock.terminal()),
                                                Time(clock.scale().alpha() - 1)))) {
        set_cap();
    }

    Time lead(const Time& later, const Time& earlier) const {
        return direction_ * (later - earlier);
    }

    CONFORMABLE_DETAIL_INLINE bool is_at_end(const Time& tau) const {
        return lead(end_.tau, tau) <= rounding_of(end_.tau);
    }

    /// The t just beyond a jump in f that comes right after this moment.
    Time beyond_jump(const instant<Time>& now) const {
        const Time t = now.t + direction_ * jump_width(now.t, now.tau);
        return lead(t, end_.t) > 0 ? end_.t : t;
    }

    /// Sets y to the state at t, beyond a jump. It stands still, unless there are constraints:
    /// their jump may be waiting for y to pass some level.
    template <class Method, class State>
    void carry_over_jump(Method& method, [[maybe_unused]] const Time& t, State& y) const {
        method.space().copy(method.state(), y);
        if constexpr (Method::may_jump) {
            if (!method.has_constraints())
                return;
            const auto& step = method.last_segment();
            const Time steps = (clock_.to_tau(t) - method.tau()) * step.per_unit();
            method.space().combine(
                y, once(y), times(static_cast<typename Method::types::value_type>(steps), step[1]));
        }
    }

    /// With a mass matrix y may follow f at once. If f jumps right after t0, as with t > 0, the run
    /// then starts beyond that, as it does on a stop.
    template <class Method, class Equation, class State>
    void pass_first_jump([[maybe_unused]] const Method& method, [[maybe_unused]] const Equation& f,
                         [[maybe_unused]] const State& y) {
        if constexpr (Method::may_jump) {
            const Time next = just_beside(t0_, end_.t);
            if (method.has_mass() && clock_.stage_time(0) == t0_ &&
                jumps_at_once<typename Method::types>(f, y, t0_, next))
                clock_.confine(direction_ > 0 ? next : clock_.earliest(),
                               direction_ > 0 ? clock_.latest() : next);
        }
    }

    /// Lets the leg from t end on a stop, or on t1 if that is null. False if it has no length in τ.
    bool aim(const Time& t, bool from_stop, const Time* to_stop) {
        end_.t = to_stop ? *to_stop : t1_;
        end_.tau = clock_.to_tau(end_.t);
        if (t == t1_ || !(lead(end_.tau, 0) > 0))
            return false;
        // f may test with < or with <=, so it is never asked at a stop itself.
        const Time first = from_stop ? just_beside(t, end_.t) : t;
        const Time last = to_stop ? just_beside(end_.t, t) : end_.t;
        clock_.confine((std::min)(first, last), (std::max)(first, last));
        return true;
    }

    run_clock<Time>& clock_;
    Time direction_;
    bool is_endless_;
    Time t0_;
    Time t1_;
    instant<Time> end_;

private:
    /// A run with no end goes so far that nothing in it overflows yet.
    static Time checked_end(const run_clock<Time>& clock, const Time& t0, const Time& t1,
                            bool can_end) {
        clock.check("solve", t0);
        require_sound_ends("solve", t0, t1, can_end);
        const Time end =
            is_finite(t1) ? t1 : Time((t1 < 0 ? -1 : 1) * (abs(t0) + sqrt(largest_finite<Time>())));
        clock.check("solve", end);
        return end;
    }

    Time longest() const {
        return pulses_.longest() > 0 ? (std::min)(pulses_.longest(), max_dt_) : max_dt_;
    }

    void set_cap() {
        const bool varies = is_endless_ || !expected_.empty();
        is_capped_ = varies || longest() <= abs(t1_ - t0_);
        busy_step_ = pulses_.longest() * slowest_ / 2;
        // A step may stretch a little to reach its limit.
        surely_short_ = varies ? Time(0) : Time(longest() * slowest_ * static_cast<Time>(0.99));
    }

    /// The longest step from this distance from t0, for the sake of the expected pulses.
    Time clear_of_expected(const Time& place, const Time& least) const {
        const auto next =
            std::partition_point(expected_.begin(), expected_.end(),
                                 [&](const pulse<Time>& each) { return each.place <= place; });
        Time step = next == expected_.end()
                        ? infinity<Time>()
                        : std::max<Time>(next->place - place, (std::max)(next->step, least));
        if (next != expected_.begin())
            step = std::min<Time>(
                step, std::max<Time>({4 * (place - next[-1].place), next[-1].step, least}));
        return step;
    }

    Time capped(const Time& tau) {
        const Time now = clock_.to_time(tau);
        const Time place = lead(now, t0_);
        if (pulses_.pass(place, std::exchange(was_busy_, false)))
            set_cap();
        // No limit of our own is lost in the rounding of t.
        const Time least = std::max<Time>(64 * shortest_step(now) / clock_.scale().alpha(),
                                          sqrt(smallest_normal<Time>()));
        Time step = std::min<Time>(max_dt_, (std::max)(longest(), least));
        // With no end to go by, steps keep to a part of the time that has passed.
        if (is_endless_)
            step = std::min<Time>(step, (1 + place) / 8 + shortest_step(now));
        if (!expected_.empty())
            step = std::min<Time>(step, clear_of_expected(place, least));
        const Time t = now + direction_ * step;
        if (lead(t, end_.t) >= 0)
            return end_.tau;
        const Time cap = clock_.to_tau(t);
        if (!(lead(cap, tau) > rounding_of(tau)))
            stop_method("max_dt is below the rounding of t");
        busy_step_ = pulses_.longest() > 0 ? Time(lead(cap, tau) / 2) : Time(0);
        return lead(cap, end_.tau) < 0 ? cap : end_.tau;
    }

    Time max_dt_;
    Time slowest_;          ///< the least rate of τ against t
    Time surely_short_ = 0; ///< in τ: such a step is within every limit
    Time busy_step_ = 0;    ///< in τ: well below the limit for pulses
    bool is_capped_ = false;
    bool was_busy_ = false;
    pulse_memory<Time> pulses_;
    std::vector<pulse<Time>> expected_;
};

} // namespace conformable::detail

#endif
