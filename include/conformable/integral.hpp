#ifndef CONFORMABLE_INTEGRAL_HPP
#define CONFORMABLE_INTEGRAL_HPP

#include <conformable/detail/calculus/quadrature.hpp>
#include <conformable/detail/clock/clock.hpp>
#include <conformable/detail/clock/time_line.hpp>
#include <conformable/fractional_order.hpp>

#include <algorithm>
#include <type_traits>

namespace conformable {

/// The conformable integral I^α g(t) = ∫ (x - a)^(α-1) g(x) dx from the terminal a to t, of a real
/// function. It is taken in τ, where the weight is 1, and g is not evaluated at the terminal.
///
///     integral([](double t) { return t; }, 0.5, 4.0)   // 4^1.5 / 1.5
///
/// Throws std::runtime_error if g is not finite, or if half the digits of t's type cannot be had.
template <class Function, class Alpha, class Time>
detail::promoted_t<Time> integral(Function&& g, const Alpha& alpha, const Time& t) {
    using real = detail::promoted_t<Time>;
    using detail::abs;
    using detail::sqrt;
    static_assert(detail::is_real_v<real>, "conformable: t must be a real number");
    static_assert(std::is_invocable_v<Function&, const real&>,
                  "conformable: g must be callable as g(t) and return a real number");
    constexpr const char* name = "integral";

    const detail::rescaled_clock<real> clock(detail::single_order<real>(name, alpha));
    const auto end = static_cast<real>(t);
    const real tau = clock.to_tau(detail::distance_from_terminal(name, end, clock.terminal()));
    if (tau == 0)
        return 0;

    // The nearest time to the terminal. It keeps clear of subnormal numbers, where g loses digits.
    const real nearest = std::max<real>(detail::epsilon<real>() * abs(clock.terminal()),
                                        detail::smallest_normal<real>() / detail::epsilon<real>());
    const auto at = [&](const real& distance) {
        const real x = std::min<real>(clock.terminal() + (std::max)(distance, nearest), end);
        const auto value = static_cast<real>(g(x));
        if (!detail::is_finite(value))
            detail::throw_error<std::runtime_error>(name, "g must be finite, got g(", x,
                                                    ") = ", value);
        return value;
    };
    const auto mean = detail::mean_value<real>(
        [&](const real& fraction) { return at(clock.to_distance(fraction * tau)); });

    // What g does nearer to the terminal than that is judged by its last doubling.
    const real unseen =
        clock.to_tau(nearest) / tau * abs(at(2 * nearest) - at(nearest)) / clock.alpha();
    if (!(mean.error + unseen <= sqrt(detail::epsilon<real>()) * mean.magnitude))
        detail::throw_error<std::runtime_error>(name, "the integral up to t = ", end,
                                                " diverges, or g is too rough to integrate");
    return tau * mean.value;
}

} // namespace conformable

#endif
