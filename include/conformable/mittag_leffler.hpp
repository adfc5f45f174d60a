#ifndef CONFORMABLE_MITTAG_LEFFLER_HPP
#define CONFORMABLE_MITTAG_LEFFLER_HPP

#include <conformable/detail/calculus/mittag_leffler_contour.hpp>
#include <conformable/detail/calculus/mittag_leffler_series.hpp>
#include <conformable/detail/support/errors.hpp>
#include <conformable/detail/support/real.hpp>

#include <complex>
#include <stdexcept>
#include <type_traits>

namespace conformable {

/// The Mittag-Leffler function E_(α,β)(z) = Σ z^k / Γ(αk + β), for 0 < α ≤ 20 and -10 ≤ β ≤ 100.
/// The result has the type of z: float, double, long double or a std::complex of one. An integer
/// counts as a double.
///
///     mittag_leffler(1, 2, 0.5)   // (e^0.5 - 1) / 0.5
///
/// In double the relative error is below 1e-12, except near a zero and where the function magnifies
/// the rounding of z. Throws std::domain_error for an argument out of range or not finite,
/// std::overflow_error if the result is too large for its type, and std::runtime_error if it
/// oscillates so fast that z does not determine one digit.
///
/// A small z takes the series. Any other inverts the Laplace transform by the trapezoidal rule on a
/// parabola (Weideman and Trefethen, Math. Comp. 76, 2007; Garrappa, SIAM J. Numer. Anal. 53,
/// 2015), corrected for the poles (Trefethen and Weideman, SIAM Review 56, 2014).
template <class Alpha, class Beta, class Number>
detail::promoted_t<Number> mittag_leffler(const Alpha& alpha, const Beta& beta, const Number& z) {
    using result = detail::promoted_t<Number>;
    using part = typename detail::part_of<result>::type;
    constexpr bool built_in =
        std::is_arithmetic_v<Alpha> && std::is_arithmetic_v<Beta> && std::is_floating_point_v<part>;
    static_assert(built_in, "conformable: mittag_leffler takes float, double, long double or "
                            "integers, and for z also a std::complex; not multiprecision");
    if constexpr (built_in) {
        using real = std::common_type_t<double, Alpha, Beta, part>;
        constexpr const char* name = "mittag_leffler";
        const auto a = static_cast<real>(alpha);
        const auto b = static_cast<real>(beta);
        const std::complex<real> x(static_cast<real>(std::real(z)),
                                   static_cast<real>(std::imag(z)));
        if (!detail::is_finite(a) || a <= 0 || a > 20)
            detail::throw_error<std::domain_error>(name, "alpha must be in (0, 20], got ", a);
        if (!detail::is_finite(b) || b < -10 || b > 100)
            detail::throw_error<std::domain_error>(name, "beta must be in [-10, 100], got ", b);
        if (!detail::is_finite(x))
            detail::throw_error<std::domain_error>(name, "z must be finite, got ", z);

        const auto [value, failure] =
            detail::suits_series(a, b, x)
                ? detail::contour_result<real>{detail::mittag_leffler_series(a, b, x)}
                : detail::mittag_leffler_contour(a, b, x);
        if (failure == detail::contour_failure::phase_lost)
            detail::throw_error<std::runtime_error>(
                name, "the function oscillates too fast to give one digit at z = ", z);
        if (failure == detail::contour_failure::overflow || !detail::is_finite(value) ||
            detail::largest_part(value) > static_cast<real>(detail::largest_finite<part>()))
            detail::throw_error<std::overflow_error>(name, "the result overflows at z = ", z);
        if constexpr (std::is_same_v<result, part>)
            return static_cast<part>(value.real());
        else
            return {static_cast<part>(value.real()),
                    x.imag() == 0 ? part(0) : static_cast<part>(value.imag())};
    } else {
        return {};
    }
}

/// E_α(z) = E_(α,1)(z). Caputo's equation D^α y = λy, y(0) = 1 is solved by E_α(λt^α).
template <class Alpha, class Number>
detail::promoted_t<Number> mittag_leffler(const Alpha& alpha, const Number& z) {
    return conformable::mittag_leffler(alpha, 1, z);
}

} // namespace conformable

#endif
