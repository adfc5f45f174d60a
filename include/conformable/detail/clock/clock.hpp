// The change of variable τ = (t - a)^α / α.
#ifndef CONFORMABLE_DETAIL_CLOCK_CLOCK_HPP
#define CONFORMABLE_DETAIL_CLOCK_CLOCK_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/support/power.hpp>
#include <conformable/fractional_order.hpp>

#include <algorithm>

namespace conformable::detail {

/// One moment on both clocks.
template <class Time>
struct instant {
    Time t = 0;
    Time tau = 0;
};

/// Converts without checks. A "distance" is t - a.
template <class Time>
class rescaled_clock {
public:
    rescaled_clock(const Time& alpha, const Time& terminal)
        : alpha_(alpha), inverse_(1 / alpha), terminal_(terminal) {}

    /// Several orders share the clock of the smallest.
    template <class Real>
    explicit rescaled_clock(const fractional_order<Real>& order)
        : rescaled_clock(static_cast<Time>(smallest_order(order)),
                         static_cast<Time>(order.terminal())) {}

    const Time& alpha() const { return alpha_; }
    const Time& terminal() const { return terminal_; }

    Time to_tau(const Time& distance) const {
        return alpha_ == 1 ? distance : Time(pow(distance, alpha_) * inverse_);
    }

    /// A stage that rounding puts before the terminal is on it.
    Time to_distance(const Time& tau) const {
        return alpha_ == 1 ? std::max<Time>(tau, 0) : power(tau, inverse_);
    }

    /// to_tau, and to_distance for α < 1, on a block.
    template <std::size_t Count>
    CONFORMABLE_DETAIL_INLINE void to_taus(std::array<Time, Count>& distances) const {
        std::array<Time, Count> exponents;
        exponents.fill(alpha_);
        distances = powers(distances, exponents);
        for (Time& each : distances)
            each *= inverse_;
    }

    template <std::size_t Count>
    CONFORMABLE_DETAIL_INLINE void to_distances(std::array<Time, Count>& taus) const {
        std::array<Time, Count> exponents;
        exponents.fill(inverse_);
        CONFORMABLE_DETAIL_KEEP_LOOP
        for (Time& each : taus)
            each *= alpha_;
        taus = powers(taus, exponents);
    }

    Time to_time(const Time& tau) const { return terminal_ + to_distance(tau); }

    /// The rate at which the clock of a larger order runs against this one: (t - a)^(order - α). It
    /// is taken from τ, since t may have underflowed.
    Time speed(const Time& order, const Time& tau) const {
        return order == alpha_ ? Time(1) : power(tau, (order - alpha_) * inverse_);
    }

    /// The derivative of speed by τ.
    Time speed_change(const Time& order, const Time& tau) const {
        return order == alpha_ ? Time(0)
                               : Time((order - alpha_) * power(tau, order * inverse_ - 2));
    }

    /// The change in τ over a step of `length` from `distance`, where τ is `tau`. It does not
    /// cancel.
    Time tau_step(const Time& distance, const Time& tau, const Time& length) const {
        if (alpha_ == 1)
            return length;
        if (2 * abs(length) > distance)
            return to_tau(distance + length) - tau;
        return tau * expm1(Time(alpha_ * log1p(Time(length / distance))));
    }

    /// The reverse of tau_step, for a step that is short beside τ.
    Time time_step(const Time& distance, const Time& tau, const Time& step) const {
        return distance * expm1(Time(inverse_ * log1p(Time(step / tau))));
    }

private:
    Time power(const Time& tau, const Time& exponent) const {
        return pure_power(std::max<Time>(alpha_ * tau, 0), exponent);
    }

    Time alpha_;
    Time inverse_;
    Time terminal_;
};

} // namespace conformable::detail

#endif
