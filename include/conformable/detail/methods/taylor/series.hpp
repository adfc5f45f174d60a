// The number on which adaptive_taylor runs f, and its four operations.
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_SERIES_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_SERIES_HPP

#include <conformable/detail/methods/taylor/tape.hpp>

#include <type_traits>

namespace conformable::detail::taylor {

template <class Pass>
class series;

template <class T>
inline constexpr bool is_series_v = false;
template <class Pass>
inline constexpr bool is_series_v<series<Pass>> = true;

template <class A, class B>
using if_any_series = std::enable_if_t<is_series_v<A> || is_series_v<B>, int>;

template <class Number, class Pass>
using if_constant = std::enable_if_t<
    std::conjunction_v<std::bool_constant<!is_series_v<Number>>,
                       std::disjunction<std::is_arithmetic<Number>,
                                        std::is_convertible<const Number&, typename Pass::real>>>,
    int>;

/// It holds only the coefficient of the pass's order. One with no pass is a constant.
template <class Pass>
class series {
public:
    using real = typename Pass::real;

    series() = default;
    CONFORMABLE_DETAIL_INLINE series(const real& coefficient, Pass* owner)
        : top(coefficient), pass(owner) {}

    template <class Number, if_constant<Number, Pass> = 0>
    CONFORMABLE_DETAIL_INLINE series(const Number& x)
        : top(Pass::is_first ? static_cast<real>(x) : real(0)) {}

    template <class Other>
    CONFORMABLE_DETAIL_INLINE series& operator+=(const Other& x) {
        return *this = *this + x;
    }
    template <class Other>
    CONFORMABLE_DETAIL_INLINE series& operator-=(const Other& x) {
        return *this = *this - x;
    }
    template <class Other>
    CONFORMABLE_DETAIL_INLINE series& operator*=(const Other& x) {
        return *this = *this * x;
    }
    template <class Other>
    CONFORMABLE_DETAIL_INLINE series& operator/=(const Other& x) {
        return *this = *this / x;
    }

    /// Only so that std::sin and the like get this message. One to double would make
    /// `flag ? x : 0.0` ambiguous.
    template <class Number, std::enable_if_t<std::is_same_v<Number, long double>, int> = 0>
    operator Number() const {
        static_assert(!std::is_same_v<Number, long double>,
                      "conformable: adaptive_taylor runs f on series, and here one would become a "
                      "plain number. Declare t and each variable that depends on y or t as auto, "
                      "and write sin(x) and not std::sin(x)");
        return 0;
    }

    real top = 0;
    Pass* pass = nullptr;
};

template <class Pass>
CONFORMABLE_DETAIL_INLINE Pass* pass_of(const series<Pass>& a, const series<Pass>& b) {
    return a.pass != nullptr ? a.pass : b.pass;
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> operator+(const series<Pass>& a) {
    return a;
}
template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> operator-(const series<Pass>& a) {
    return {-a.top, a.pass};
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> operator+(const series<Pass>& a, const series<Pass>& b) {
    return {a.top + b.top, pass_of(a, b)};
}
template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> operator-(const series<Pass>& a, const series<Pass>& b) {
    return {a.top - b.top, pass_of(a, b)};
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> operator*(const series<Pass>& a, const series<Pass>& b) {
    Pass* const pass = pass_of(a, b);
    if (pass == nullptr)
        return {a.top * b.top, pass};
    const auto row = pass->take();
    row.set(a.top, b.top);
    if constexpr (Pass::is_first)
        return {a.top * b.top, pass};
    else
        return {(row.inner() + a.top * row.b0()) + b.top * row.a0(), pass};
}

/// If `is_branch_point`, no step may come near a zero of b, even where a / b is smooth.
template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> quotient(const series<Pass>& a, const series<Pass>& b,
                                                [[maybe_unused]] bool is_branch_point) {
    using real = typename Pass::real;
    if (b.pass == nullptr && a.pass == nullptr)
        return {Pass::is_first ? real(a.top / b.top) : real(0), nullptr};
    Pass* const pass = pass_of(a, b);
    const auto row = pass->take();
    real result;
    if constexpr (Pass::is_first) {
        if (!is_branch_point)
            pass->guard(row, abs(b.top), true);
        row.spare() = is_branch_point ? pass->guard_root(row, b.top) : real(1 / b.top);
        result = a.top * row.spare();
    } else {
        result = ((a.top - row.inner()) - b.top * row.b0()) * row.spare();
    }
    row.set(b.top, result);
    return {result, pass};
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> operator/(const series<Pass>& a, const series<Pass>& b) {
    return quotient(a, b, false);
}

template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> operator+(const series<Pass>& a, const Number& x) {
    return Pass::is_first ? a + series<Pass>(x) : a;
}
template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> operator+(const Number& x, const series<Pass>& a) {
    return a + x;
}
template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> operator-(const series<Pass>& a, const Number& x) {
    return Pass::is_first ? a - series<Pass>(x) : a;
}
template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> operator-(const Number& x, const series<Pass>& a) {
    return -a + x;
}
template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> operator*(const series<Pass>& a, const Number& x) {
    return {a.top * static_cast<typename Pass::real>(x), a.pass};
}
template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> operator*(const Number& x, const series<Pass>& a) {
    return a * x;
}
template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> operator/(const series<Pass>& a, const Number& x) {
    return {a.top * (1 / static_cast<typename Pass::real>(x)), a.pass};
}
template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> operator/(const Number& x, const series<Pass>& a) {
    return series<Pass>(x) / a;
}

} // namespace conformable::detail::taylor

#endif
