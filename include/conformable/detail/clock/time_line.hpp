// Tells whether a step that a driver asks for continues the last one.
#ifndef CONFORMABLE_DETAIL_CLOCK_TIME_LINE_HPP
#define CONFORMABLE_DETAIL_CLOCK_TIME_LINE_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <cmath>

namespace conformable::detail {

/// A checked step.
template <class Time>
struct step_span {
    Time distance;  ///< of its start from the terminal
    Time length;    ///< dt, or exactly -distance for a step that ends on the terminal
    Time end;       ///< the time at its end
    bool continues; ///< whether it starts where the last step ended
};

/// The times of a stepper's current run.
///
/// Drivers compute time as t0 + n*dt or by t += dt, so a step continues the last one when it starts
/// within rounding of that step's end. The comparison is made step by step, so the tolerance
/// does not have to grow with the length of the run.
template <class Time>
class time_line {
public:
    /// `precision` is the epsilon of the coarsest type that a driver may hold times in.
    time_line(const char* where, const Time& terminal, const Time& precision)
        : where_(where), terminal_(terminal), precision_(precision) {}

    const Time& terminal() const { return terminal_; }
    const Time& end() const { return end_; }
    bool is_running() const { return tolerance_ >= 0; }
    void reset() { tolerance_ = -1; }

    CONFORMABLE_DETAIL_INLINE bool continues(const Time& t) const {
        return is_at_end(t) || is_at_end_in<float>(t) || is_at_end_in<double>(t);
    }

    /// Whether this step continues the last one with the same dt.
    bool repeats(const Time& t, const Time& dt) const {
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
        if (!is_finite(t) || !is_finite(dt))
            return false;
#endif
        return dt == dt_ && is_at_end(t);
    }

    /// Whether this step continues the last one forwards, clear of the terminal, with another dt.
    /// Such a step needs no other check.
    bool goes_on_unevenly(const Time& t, const Time& dt) const {
        return is_finite(Time(t + dt)) && is_at_end(t) && dt > 0 && dt != dt_ && t > terminal_;
    }

    /// Whether a step of length dt starts on the terminal, to rounding.
    bool is_at_terminal(const Time& t, const Time& dt) const {
        return abs(t - terminal_) <= slack(dt, dt);
    }

    /// Checks a step, and changes nothing. A backward step that ends within rounding of the
    /// terminal, on either side, ends on it: at α = 0.1 the last 1e-17 of t holds 0.2 of τ.
    /// `overshoot` allows a further distance past the terminal.
    step_span<Time> measure(const Time& t, const Time& dt, const Time& overshoot = Time(0)) const {
        require_finite_time(where_, "the step dt", dt);
        const bool continued = continues(t);
        // A run that came back to the terminal may turn round where its rounding left it.
        const Time distance = distance_from_terminal(
            where_, t, terminal_, continued ? largest_finite<Time>() : slack(dt, dt));
        const Time end = t + dt;
        require_finite_time(where_, "the time t + dt", end);
        if (dt >= 0)
            return {distance, dt, (std::max)(end, terminal_), continued};
        if (!lands_on_terminal(t, dt)) {
            const Time allowed = overshoot + slack(t, dt) - sqrt(precision_) * dt;
            if (distance_from_terminal(where_, end, terminal_, allowed) > 0)
                return {distance, dt, end, continued};
        }
        return {distance, -distance, terminal_, continued};
    }

    /// Notes that a measured step is about to be taken; `lookahead` equal steps may follow it
    /// with no further call.
    CONFORMABLE_DETAIL_INLINE void begin_step(const Time& t, const Time& dt, int lookahead = 0) {
        if (!continues(t)) {
            run_start_ = t;
            longest_ = 0;
        }
        longest_ = std::max<Time>(longest_, abs(dt));
        if (!repeats(t, dt))
            equal_steps_start_ = t;
        dt_ = dt;
        end_ = t;
        // Two values of t0 + n*dt and one sum differ by under 4 roundings. Besides, integrate_times
        // jumps to an output that is less than an absolute epsilon away.
        const Time last = t + (lookahead + 1) * dt;
        const Time generous = 2 * rounding(largest_magnitude(run_start_, t, last)) +
                              std::min<Time>(precision_, abs(dt) / 4);
        // A skipped step must show, unless Time itself cannot tell it from rounding.
        tolerance_ = (std::min)(generous, std::max<Time>(longest_ / 2, drift<Time>(t, last)));
    }

    void finish_step(const Time& t, const Time& dt) {
        end_ = t + dt;
    }

private:
    bool is_at_end(const Time& t) const {
        return abs(t - end_) <= tolerance_;
    }

    /// A driver counts time in the type of its arguments, which may be coarser than Time. That
    /// shows in a t and a dt that the coarser type holds exactly.
    template <class Coarse>
    bool is_at_end_in([[maybe_unused]] const Time& t) const {
        if constexpr (std::is_same_v<wider_t<Coarse, Time>, Coarse>) {
            return false;
        } else {
            const auto fits = [](const Time& x) {
                return abs(x) <= static_cast<Time>(largest_finite<Coarse>()) &&
                       static_cast<Time>(static_cast<Coarse>(x)) == x;
            };
            const Time generous =
                8 * static_cast<Time>(epsilon<Coarse>()) * largest_magnitude(run_start_, t);
            // Steps as short as a rounding count only where the state suggests such a driver.
            const bool rounded = precision_ >= static_cast<Time>(epsilon<Coarse>()) && !fits(end_);
            const Time most = std::max<Time>(abs(dt_) / 2, rounded ? drift<Coarse>(t, t) : Time(0));
            return is_running() && abs(t - end_) <= (std::min)(generous, most) && fits(t) &&
                   fits(dt_) && may_have_rounded<Coarse>(t);
        }
    }

    /// Sums of multiples of one power of two are exact, as long as the type holds them.
    template <class Coarse>
    bool may_have_rounded(const Time& t) const {
        const auto top = static_cast<Coarse>(std::min<Time>(
            largest_magnitude(largest_magnitude(run_start_, t, end_), Time(t - run_start_)),
            static_cast<Time>(largest_finite<Coarse>())));
        const auto spacing = static_cast<Time>(top - std::nextafter(top, Coarse(0)));
        const auto is_multiple = [&](const Time& x) {
            return round(Time(x / spacing)) * spacing == x;
        };
        return !(is_multiple(run_start_) && is_multiple(dt_) && is_multiple(end_) &&
                 is_multiple(t));
    }

    /// The most by which t0 + n*dt and the time before plus dt can differ, between `t` and `last`.
    template <class Counted>
    Time drift(const Time& t, const Time& last) const {
        return static_cast<Time>(epsilon<Counted>()) *
               (3 * largest_magnitude(t, last) / 2 + abs(last - run_start_));
    }

    /// How far from the terminal a time may be and still mean it, for a step of length dt.
    Time slack(const Time& magnitude, const Time& dt) const {
        return std::min<Time>(rounding(magnitude),
                              std::max<Time>(abs(dt) / 2, epsilon<Time>() * abs(terminal_)));
    }

    Time rounding(const Time& magnitude) const {
        return rounding_of(largest_magnitude(magnitude, terminal_), precision_);
    }

    /// Judged on the exact grid of the current equal steps, from which t += dt drifts.
    bool lands_on_terminal(const Time& t, const Time& dt) const {
        const Time start = repeats(t, dt) ? equal_steps_start_ : t;
        const Time steps = round(Time((t - start) / dt)) + 1;
        const Time miss = abs(Time(start - terminal_) + steps * dt);
        return miss <= rounding(start) && 2 * miss < -dt;
    }

    const char* where_;
    Time terminal_;
    Time precision_;
    Time run_start_ = 0;
    Time equal_steps_start_ = 0;
    Time dt_ = 0;
    Time longest_ = 0;
    Time end_ = 0;
    Time tolerance_ = -1;
};

} // namespace conformable::detail

#endif
