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

    CONFORMABLE_DETAIL_INLINE Time to_tau(const Time& t) const {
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
        return abs(t) + near_underflow<Time>() <= 64 * abs(t - origin_.t);
    }

    /// The last moment that t can name, at or before τ in the direction of the run.
    instant<Time> last_named(const Time& tau, const Time& direction) const {
        return last_named(to_time(tau), tau, direction);
    }

    /// The same, given t = to_time(τ).
    CONFORMABLE_DETAIL_INLINE instant<Time> last_named(Time t, const Time& tau,
                                                       const Time& direction) const {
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

    Time confined(Time t) const {
        t = t < earliest_ ? earliest_ : t;
        return t > latest_ ? latest_ : t;
    }

    /// Names the end of a coming step. A stage there gets exactly this t, and costs no power.
    void pin(const instant<Time>& end) { pinned_ = end; }

    /// The t that the system is given at τ.
    CONFORMABLE_DETAIL_INLINE Time stage_time(const Time& tau) const {
        if (is_pinned(tau))
            return confined(pinned_.t);
        return confined(is_linear() ? Time(origin_.t + tau) : scale_.to_time(origin_.tau + tau));
    }

    /// The same to the last digit, even far from the terminal.
    Time nearest_stage_time(const Time& tau) const {
        return confined(is_pinned(tau) ? pinned_.t : to_time(tau));
    }

    /// stage_time at τ + nodes[k] step. It costs nothing if the system ignores t.
    template <std::size_t Count>
    CONFORMABLE_DETAIL_INLINE std::array<Time, Count>
    stage_times(const Time& tau, const Time& step, const std::array<Time, Count>& nodes) const {
        std::array<Time, Count> times;
        if constexpr (std::is_floating_point_v<Time>) {
            // GCC sees that a block is unused only if its life is short.
            const std::array<Time, Count> block = block_of_times(tau, step, nodes);
            unroll<Count>([&](auto k) CONFORMABLE_DETAIL_INLINE_LAMBDA { times[k] = block[k]; });
        } else {
            for (std::size_t k = 0; k < Count; ++k)
                times[k] = stage_time(tau + nodes[k] * step);
        }
        return times;
    }

    /// to_tau for the first `count` of a block of times, which lead away from the origin.
    template <std::size_t Count>
    void to_taus(const Time* times, std::size_t count, std::array<Time, Count>& taus) const {
        if (count < 4 || is_linear() || !std::is_same_v<Time, double> || is_near_origin(times[0])) {
            std::transform(times, times + count, taus.begin(),
                           [this](const Time& t) { return to_tau(t); });
            return;
        }
        for (std::size_t i = 0; i < count; ++i)
            taus[i] = distance(times[i]);
        std::fill(taus.begin() + static_cast<std::ptrdiff_t>(count), taus.end(), Time(1));
        scale_.to_taus(taus);
        for (Time& tau : taus)
            tau -= origin_.tau;
    }

    const Time& earliest() const { return earliest_; }
    const Time& latest() const { return latest_; }

    /// The rate at which the clock of a larger order runs against this one.
    Time speed(const Time& order, const Time& tau) const {
        return scale_.speed(order, origin_.tau + tau);
    }

    bool is_linear() const { return scale_.alpha() == 1; }

private:
    /// Compilers drop it if f ignores t.
    template <std::size_t Count>
    CONFORMABLE_DETAIL_PURE_BLOCK std::array<Time, Count>
    block_of_times(Time tau, Time step, const std::array<Time, Count>& nodes) const noexcept {
        std::array<Time, Count> times;
        const Time start = is_linear() ? tau : origin_.tau + tau;
        CONFORMABLE_DETAIL_KEEP_LOOP
        for (std::size_t k = 0; k < Count; ++k)
            times[k] = start + nodes[k] * step;
        if (!is_linear())
            scale_.to_distances(times);
        const Time offset = is_linear() ? origin_.t : terminal_;
        CONFORMABLE_DETAIL_KEEP_LOOP
        for (Time& t : times)
            t = confined(offset + t);
        for (std::size_t k = 0; k < Count && is_pinned(tau + step); ++k)
            times[k] = nodes[k] == 1 ? confined(pinned_.t) : times[k];
        return times;
    }

    bool is_pinned(const Time& tau) const { return 2 * abs(tau - pinned_.tau) <= rounding_of(tau); }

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
