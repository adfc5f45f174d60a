// The clock of a method: τ, counted from an origin.
#ifndef CONFORMABLE_DETAIL_CLOCK_RUN_CLOCK_HPP
#define CONFORMABLE_DETAIL_CLOCK_RUN_CLOCK_HPP

#include <conformable/detail/clock/clock.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace conformable::detail {

/// The origin is the terminal at first. A run may move it to where it restarts, so that steps from
/// there can be far shorter than t resolves.
template <class Time>
class run_clock {
public:
    /// For y' = f(t, y): τ is t, and there is no terminal.
    run_clock() : scale_(1, 0), terminal_(-largest_finite<Time>()) {}

    explicit run_clock(const rescaled_clock<Time>& scale)
        : scale_(scale), terminal_(scale.terminal()) {}

    const rescaled_clock<Time>& scale() const { return scale_; }
    const Time& terminal() const { return terminal_; }
    /// With τ counted from the terminal.
    const instant<Time>& origin() const { return origin_; }

    void check(const char* where, const Time& t) const {
        distance_from_terminal(where, t, terminal_);
    }

    /// Counts from the terminal again, and lets stages take any time.
    void rewind() {
        set_origin(scale_.terminal());
        confine(terminal_, largest_finite<Time>());
    }

    void set_origin(const Time& t) {
        origin_ = {t, is_linear() ? Time(t - scale_.terminal()) : scale_.to_tau(distance(t))};
        skew_ = 0;
        pinned_ = {t, 0};
    }

    /// Moves the origin to a moment that its t may name only roughly.
    void move_origin(const instant<Time>& to) {
        const Time skew = to_tau(to.t) - to.tau;
        set_origin(to.t);
        skew_ = skew;
        origin_.tau -= skew;
    }

    Time to_tau(const Time& t) const {
        const Time length = (std::max)(t, terminal_) - origin_.t;
        if (is_linear())
            return skew_ + length;
        if (is_near_origin(t))
            return skew_ + scale_.tau_step(distance(origin_.t), origin_.tau + skew_, length);
        return scale_.to_tau(distance(t)) - origin_.tau;
    }

    Time to_time(const Time& tau) const {
        if (is_linear())
            return std::max<Time>(origin_.t + (tau - skew_), terminal_);
        if (2 * abs(tau) < scale_.alpha() * origin_.tau)
            return origin_.t + scale_.time_step(distance(origin_.t), origin_.tau, tau - skew_);
        return scale_.to_time(origin_.tau + tau);
    }

    /// Whether rounding t moves τ by no more than a few roundings of its own.
    bool resolves(const Time& t) const {
        return abs(t) + smallest_normal<Time>() / epsilon<Time>() <= 64 * abs(t - origin_.t);
    }

    /// The last moment that t can name, at or before τ in the direction of the run.
    instant<Time> last_named(const Time& tau, const Time& direction) const {
        Time t = to_time(tau);
        if (CONFORMABLE_DETAIL_USUALLY(resolves(t)))
            return {t, tau};
        if (direction * (to_tau(t) - tau) > 0)
            t = nextafter(t, Time(-direction * largest_finite<Time>()));
        return {t, to_tau(t)};
    }

    /// Keeps the time of every stage within [earliest, latest].
    void confine(const Time& earliest, const Time& latest) {
        earliest_ = earliest;
        latest_ = latest;
    }

    Time confined(const Time& t) const { return (std::min)((std::max)(t, earliest_), latest_); }

    /// Names the end of a coming step. A stage there gets exactly this t, and costs no power.
    void pin(const instant<Time>& end) { pinned_ = end; }

    /// The t that the system is given at τ.
    CONFORMABLE_DETAIL_INLINE Time stage_time(const Time& tau) const {
        if (2 * abs(tau - pinned_.tau) <= rounding_of(tau))
            return confined(pinned_.t);
        return confined(is_linear() ? Time(origin_.t + tau) : scale_.to_time(origin_.tau + tau));
    }

    /// The same for several stages.
    template <std::size_t Count>
    CONFORMABLE_DETAIL_INLINE std::array<Time, Count>
    stage_times(const std::array<Time, Count>& taus) const {
        std::array<Time, Count> times{};
        for (std::size_t k = 0; k < Count; ++k)
            times[k] = stage_time(taus[k]);
        return times;
    }

    /// The rate at which the clock of a larger order runs against this one.
    Time speed(const Time& order, const Time& tau) const {
        return scale_.speed(order, origin_.tau + tau);
    }

private:
    bool is_linear() const { return scale_.alpha() == 1; }
    Time distance(const Time& t) const { return std::max<Time>(t - terminal_, 0); }

    /// There a difference of two values of τ would lose digits.
    bool is_near_origin(const Time& t) const {
        return 32 * abs(t - origin_.t) < origin_.t - terminal_;
    }

    rescaled_clock<Time> scale_;
    Time terminal_;
    instant<Time> origin_{scale_.terminal(), 0};
    Time skew_ = 0; ///< the τ of the origin's t
    instant<Time> pinned_ = origin_;
    Time earliest_ = terminal_;
    Time latest_ = largest_finite<Time>();
};

} // namespace conformable::detail

#endif
