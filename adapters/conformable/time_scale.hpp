#ifndef CONFORMABLE_TIME_SCALE_HPP
#define CONFORMABLE_TIME_SCALE_HPP

#include <conformable/detail/clock/clock.hpp>
#include <conformable/detail/clock/time_line.hpp>
#include <conformable/fractional_order.hpp>

namespace conformable {

/// The clock τ = (t - a)^α / α, on which T_α y = f is the ordinary equation dy/dτ = f.
///
///     const time_scale scale(0.5);
///     scale.to_rescaled(4.0);   // 4
template <class Real = double>
class time_scale {
    static_assert(detail::is_real_v<Real>, "conformable: a time_scale needs a real type");

public:
    /// `alpha` is one order in (0, 1], with or without a terminal.
    template <class Alpha>
    explicit time_scale(const Alpha& alpha) : clock_(detail::single_order<Real>(name, alpha)) {}

    /// (t - a)^(1-α), which is dt/dτ.
    Real factor(const Real& t) const {
        using detail::pow;
        return pow(distance(t), Real(1 - clock_.alpha()));
    }

    Real to_rescaled(const Real& t) const { return clock_.to_tau(distance(t)); }

    Real to_time(const Real& tau) const {
        if (!(detail::is_finite(tau) && tau >= 0))
            detail::throw_error<std::domain_error>(
                name, "tau must be finite and not negative, got ", tau);
        return clock_.to_time(tau);
    }

private:
    static constexpr const char* name = "time_scale";

    Real distance(const Real& t) const {
        return detail::distance_from_terminal(name, t, clock_.terminal());
    }

    detail::rescaled_clock<Real> clock_;
};

template <class Alpha>
time_scale(const Alpha&) -> time_scale<detail::order_real_t<Alpha>>;

} // namespace conformable

#endif
