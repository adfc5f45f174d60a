// What the library asks of a real type, and its elementary functions.
#ifndef CONFORMABLE_DETAIL_REAL_HPP
#define CONFORMABLE_DETAIL_REAL_HPP

#include <algorithm>
#include <cmath>
#include <complex>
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
using std::isfinite;
using std::isnan;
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
constexpr Real infinity() {
    return std::numeric_limits<Real>::infinity();
}

template <class Real>
bool is_finite(const Real& x) {
    return isfinite(x);
}

template <class Real>
bool is_finite(const std::complex<Real>& x) {
    return isfinite(x.real()) && isfinite(x.imag());
}

/// The largest absolute value among the arguments.
template <class Real, class... Others>
Real largest_magnitude(const Real& first, const Others&... others) {
    return std::max<Real>({Real(abs(first)), Real(abs(others))...});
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
