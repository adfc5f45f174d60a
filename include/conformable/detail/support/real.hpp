// What the library asks of a real type, and its elementary functions.
#ifndef CONFORMABLE_DETAIL_SUPPORT_REAL_HPP
#define CONFORMABLE_DETAIL_SUPPORT_REAL_HPP

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>

namespace conformable::detail {

// Unqualified calls find these for built-in types, and any other type's own functions by
// argument-dependent lookup.
using std::abs;
using std::ceil;
using std::cos;
using std::exp;
using std::expm1;
using std::floor;
using std::frexp;
using std::ldexp;
using std::log;
using std::log1p;
using std::nextafter;
using std::pow;
using std::round;
using std::sin;
using std::sqrt;
using std::tgamma;

template <class T>
inline constexpr bool is_real_v =
    std::numeric_limits<T>::is_specialized && !std::numeric_limits<T>::is_integer;

/// A real or a complex number.
template <class T>
inline constexpr bool is_number_v = is_real_v<T>;
template <class T>
inline constexpr bool is_number_v<std::complex<T>> = true;

template <class Number>
struct real_part {
    using type = Number;
};
template <class Real>
struct real_part<std::complex<Real>> {
    using type = Real;
};
template <class Number>
using real_part_t = typename real_part<Number>::type;

/// The type to compute in when given a T: integers become double.
template <class T>
using promoted_t = std::conditional_t<std::is_integral_v<T>, double, T>;

/// Other if it is a real type with more digits than Real, else Real.
template <class Real, class Other>
using wider_t =
    std::conditional_t<is_real_v<Other> &&
                           (std::numeric_limits<Other>::digits > std::numeric_limits<Real>::digits),
                       Other, Real>;

template <class T>
using bare_t = std::remove_cv_t<std::remove_reference_t<T>>;

template <class Real>
constexpr Real epsilon() {
    return std::numeric_limits<Real>::epsilon();
}

template <class Real>
Real infinity() {
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
    // Under -ffast-math, arithmetic on an infinity that the compiler can see gives any result.
    if constexpr (std::is_arithmetic_v<Real>) {
        const volatile Real hidden = std::numeric_limits<Real>::infinity();
        return hidden;
    }
#endif
    return std::numeric_limits<Real>::infinity();
}

// The parentheses keep out the macros min and max of <windows.h>.
template <class Real>
constexpr Real smallest_normal() {
    return (std::numeric_limits<Real>::min)();
}

/// Below this, even the rounding of a number underflows.
template <class Real>
constexpr Real near_underflow() {
    return smallest_normal<Real>() / epsilon<Real>();
}

template <class Real>
constexpr Real largest_finite() {
    return (std::numeric_limits<Real>::max)();
}

/// The bits of |x|, which are ordered as the numbers are, with NaN on top.
inline std::uint64_t magnitude_bits(const double& x) {
    static_assert(std::numeric_limits<double>::is_iec559);
    std::uint64_t bits = 0;
    std::memcpy(&bits, &x, sizeof x);
#if defined(__clang__) && __FINITE_MATH_ONLY__
    // Clang would recognise a test of these bits as one for NaN, and drop it.
    __asm__("" : "+r"(bits));
#endif
    return bits & (~std::uint64_t(0) >> 1);
}

inline constexpr std::uint64_t infinity_bits = std::uint64_t(0x7FF) << 52;

/// These two read the bits of a built-in number, because -ffast-math removes std::isnan and
/// std::isfinite. Under that flag a comparison with NaN can give either answer, so every guard
/// calls one of them.
template <class Real>
bool is_nan(const Real& x) {
    using std::isnan;
    if constexpr (std::is_arithmetic_v<Real>)
        return magnitude_bits(static_cast<double>(x)) > infinity_bits;
    else
        return isnan(x);
}

template <class Real>
bool is_finite(const Real& x) {
    using std::isfinite;
    if constexpr (std::is_same_v<Real, long double>) {
        int exponent = 0;
        return is_finite(static_cast<double>(std::frexp(x, &exponent)));
    } else if constexpr (std::is_arithmetic_v<Real>) {
        return magnitude_bits(static_cast<double>(x)) < infinity_bits;
    } else {
        return isfinite(x);
    }
}

template <class Real>
bool is_nan(const std::complex<Real>& x) {
    return is_nan(x.real()) || is_nan(x.imag());
}

template <class Real>
bool is_finite(const std::complex<Real>& x) {
    return is_finite(x.real()) && is_finite(x.imag());
}

/// The largest absolute value among the arguments.
template <class Real, class... Others>
Real largest_magnitude(const Real& first, const Others&... others) {
    Real largest = abs(first);
    ((largest = std::max<Real>(largest, abs(others))), ...);
    return largest;
}

template <class, template <class...> class Expression, class... Types>
inline constexpr bool detects = false;
template <template <class...> class Expression, class... Types>
inline constexpr bool detects<std::void_t<Expression<Types...>>, Expression, Types...> = true;

/// Whether Expression<Types...> is well formed.
template <template <class...> class Expression, class... Types>
inline constexpr bool is_valid_v = detects<void, Expression, Types...>;

} // namespace conformable::detail

#endif
