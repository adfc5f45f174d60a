// Times and weights along a run of short steps, with few powers.
#ifndef CONFORMABLE_DETAIL_CLOCK_NEARBY_STEPS_HPP
#define CONFORMABLE_DETAIL_CLOCK_NEARBY_STEPS_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/clock/weights.hpp>
#include <conformable/detail/support/nearby_power.hpp>

#include <type_traits>

namespace conformable::detail {

/// t(τ). It is faster than the clock while the origin is the terminal.
template <class Time>
class nearby_times {
public:
    explicit nearby_times([[maybe_unused]] const run_clock<Time>& clock) {
        if constexpr (std::is_same_v<Time, double>)
            distance_ = {1 / clock.scale().alpha(), clock.scale().alpha() / 14};
    }

    void forget() { distance_.forget(); }

    CONFORMABLE_DETAIL_INLINE Time operator()(const run_clock<Time>& clock, const Time& tau) {
        if constexpr (std::is_same_v<Time, double>) {
            const auto exact = [&clock](double x) { return clock.scale().to_distance(x); };
            if (!clock.is_linear() && clock.origin().tau == 0)
                return clock.terminal() + distance_(tau, exact);
        }
        return clock.to_time(tau);
    }

private:
    nearby_power<12> distance_;
};

/// weights_of_step, for forward steps of any lengths.
template <class Real>
class nearby_weights {
public:
    explicit nearby_weights(const Real& alpha) : alpha_(alpha) {
        if constexpr (std::is_same_v<Real, double>)
            power_ = {alpha, 1.0 / 160};
    }

    void forget() { power_.forget(); }

    CONFORMABLE_DETAIL_INLINE step_weights<Real> operator()(const Real& s, const Real& h) {
        if constexpr (std::is_same_v<Real, double>) {
            const auto exact = [this](double x) { return pow(x, alpha_); };
            if (const double midpoint = s + h / 2; suits_series(midpoint, h))
                return weights_by_series(alpha_, midpoint, h, power_(midpoint, exact));
        }
        return weights_of_step(alpha_, s, h);
    }

private:
    Real alpha_;
    nearby_power<6> power_;
};

} // namespace conformable::detail

#endif
