#ifndef CONFORMABLE_DERIVATIVE_HPP
#define CONFORMABLE_DERIVATIVE_HPP

#include <conformable/detail/calculus/differentiator.hpp>
#include <conformable/detail/clock/time_line.hpp>
#include <conformable/fractional_order.hpp>

#include <type_traits>

namespace conformable {

/// The conformable derivative T_α g(t) = (t - a)^(1-α) g'(t) of a real function, by finite
/// differences. At the terminal it is the limit from the right.
///
///     derivative([](double t) { return std::sin(t); }, 0.5, 2.0)   // √2 cos 2
///
/// A smooth g gets about three quarters of the digits of t's type. Throws std::runtime_error if not
/// even a third can be vouched for: at a kink, or where the limit does not exist or cannot be
/// found.
template <class Function, class Alpha, class Time>
detail::promoted_t<Time> derivative(Function&& g, const Alpha& alpha, const Time& t) {
    using real = detail::promoted_t<Time>;
    using detail::abs;
    using detail::pow;
    using detail::sqrt;
    static_assert(detail::is_real_v<real>, "conformable: t must be a real number");
    static_assert(std::is_invocable_v<Function&, const real&>,
                  "conformable: g must be callable as g(t) and return a real number");
    constexpr const char* name = "derivative";

    const detail::rescaled_clock<real> clock(detail::single_order<real>(name, alpha));
    const real s = detail::distance_from_terminal(name, static_cast<real>(t), clock.terminal());
    const real third = pow(detail::epsilon<real>(), real(real(1) / 3));
    detail::differentiator<real, std::remove_reference_t<Function>> differences(g, clock);
    const auto within = [&](const detail::estimate<real>& slope, const real& precision) {
        const real span = pow(std::max<real>(s, 1), clock.alpha());
        return detail::is_finite(slope.value) && detail::is_finite(slope.error) &&
               slope.error <= precision * (abs(slope.value) + differences.size() / span);
    };

    if (s == 0) {
        auto limit = differences.forward(s, clock.alpha());
        if (clock.alpha() < 1) {
            // If g' has a limit, the factor t^(1-α) takes T_α g to 0, however slowly.
            const auto classical = differences.forward(s, 1);
            if (within(classical, sqrt(detail::epsilon<real>())))
                limit = {0, classical.error};
        }
        if (!within(limit, third) || !differences.tends_to(limit))
            detail::throw_error<std::runtime_error>(
                name, "found no one-sided limit at the terminal ", clock.terminal());
        return limit.value;
    }

    const auto central = differences.central(s);
    auto best = central;
    if (64 * s < 1 && !(central.error <= third * third * abs(central.value))) {
        for (const real& power : {real(1), clock.alpha()}) {
            const auto forward = differences.forward(s, power);
            if (!(abs(forward.value - central.value) > 4 * (central.error + forward.error)))
                best = detail::better(best, forward);
        }
    }
    if (!within(best, third))
        detail::throw_error<std::runtime_error>(name, "found no derivative at t = ", t,
                                                "; g is not finite or not smooth there");
    return best.value;
}

} // namespace conformable

#endif
