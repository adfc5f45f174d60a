// The elementary functions of a series. Each follows from its derivative.
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_FUNCTIONS_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_FUNCTIONS_HPP

#include <conformable/detail/methods/taylor/series.hpp>

#include <cmath>

namespace conformable::detail::taylor {

// For the coefficient of order 0. Other real types bring their own.
using std::acos;
using std::acosh;
using std::asin;
using std::asinh;
using std::atan;
using std::atanh;
using std::cbrt;
using std::cos;
using std::cosh;
using std::erf;
using std::erfc;
using std::exp;
using std::exp2;
using std::expm1;
using std::log;
using std::log10;
using std::log1p;
using std::log2;
using std::pow;
using std::sin;
using std::sinh;
using std::sqrt;
using std::tan;
using std::tanh;

/// The coefficient of r with r' = g u', where the row holds j u_j and g_j.
template <class Pass, class Row>
CONFORMABLE_DETAIL_INLINE typename Pass::real rise(const Row& row, const series<Pass>& u) {
    using real = typename Pass::real;
    return row.inner() * (1 / static_cast<real>(u.pass->order())) + u.top * row.b0();
}

template <class Pass, class Row>
CONFORMABLE_DETAIL_INLINE void keep(const Row& row, const series<Pass>& u,
                                    const typename Pass::real& g) {
    row.set(static_cast<typename Pass::real>(u.pass->order()) * u.top, g);
}

/// r = value(u), whose derivative is slope(r). If it `levels_off`, its series may vanish where |u|
/// is large, so no step may change u by much over half.
template <class Pass, class Value, class Slope>
CONFORMABLE_DETAIL_INLINE series<Pass> chain(const series<Pass>& u, [[maybe_unused]] Value value,
                                             Slope slope,
                                             [[maybe_unused]] bool levels_off = false) {
    using real = typename Pass::real;
    series<Pass> r(real(0), u.pass);
    if constexpr (Pass::is_first)
        r.top = value(u.top);
    if (u.pass == nullptr)
        return r;
    const auto row = u.pass->take();
    if constexpr (!Pass::is_first)
        r.top = rise(row, u);
    else if (levels_off)
        u.pass->guard(row, abs(u.top) / 2 + 1, true);
    keep(row, u, slope(r).top);
    return r;
}

template <class Pass>
struct sine_and_cosine {
    series<Pass> sine;
    series<Pass> cosine;
};

/// The circular pair, or else the hyperbolic one.
template <bool IsCircular, class Pass>
CONFORMABLE_DETAIL_INLINE sine_and_cosine<Pass> both_waves(const series<Pass>& u) {
    using real = typename Pass::real;
    sine_and_cosine<Pass> r{{real(0), u.pass}, {real(0), u.pass}};
    if constexpr (Pass::is_first && IsCircular)
        r.sine.top = sin(u.top), r.cosine.top = cos(u.top);
    else if constexpr (Pass::is_first)
        r.sine.top = sinh(u.top), r.cosine.top = cosh(u.top);
    if (u.pass == nullptr)
        return r;
    const auto of_sine = u.pass->take();
    const auto of_cosine = u.pass->take();
    if constexpr (!Pass::is_first)
        r.sine.top = rise(of_sine, u), r.cosine.top = rise(of_cosine, u);
    keep(of_sine, u, r.cosine.top);
    keep(of_cosine, u, IsCircular ? real(-r.sine.top) : r.sine.top);
    return r;
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> sin(const series<Pass>& u) {
    return both_waves<true>(u).sine;
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> cos(const series<Pass>& u) {
    return both_waves<true>(u).cosine;
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> sinh(const series<Pass>& u) {
    return both_waves<false>(u).sine;
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> cosh(const series<Pass>& u) {
    return both_waves<false>(u).cosine;
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> sqrt(const series<Pass>& u) {
    using real = typename Pass::real;
    if (u.pass == nullptr)
        return {sqrt(u.top), nullptr};
    const auto row = u.pass->take();
    real root;
    if constexpr (Pass::is_first) {
        root = sqrt(u.top);
        row.spare() = u.pass->guard_root(row, root) / 2;
    } else {
        root = (u.top - row.inner()) * row.spare();
    }
    row.set(root, root);
    return {root, u.pass};
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> cbrt(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return cbrt(x); },
        [&](const series<Pass>& r)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return quotient(r, u, true) / 3; });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> exp(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return exp(x); },
        [&](const series<Pass>& r) CONFORMABLE_DETAIL_INLINE_LAMBDA { return r; }, true);
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> expm1(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return expm1(x); },
        [&](const series<Pass>& r) CONFORMABLE_DETAIL_INLINE_LAMBDA { return r + 1; }, true);
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> log(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return log(x); },
        [&](const series<Pass>& /*r*/) CONFORMABLE_DETAIL_INLINE_LAMBDA { return 1 / u; });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> log1p(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return log1p(x); },
        [&](const series<Pass>& /*r*/) CONFORMABLE_DETAIL_INLINE_LAMBDA { return 1 / (1 + u); });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> exp2(const series<Pass>& u) {
    return exp(u * log(typename Pass::real(2)));
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> log2(const series<Pass>& u) {
    return log(u) / log(typename Pass::real(2));
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> log10(const series<Pass>& u) {
    return log(u) / log(typename Pass::real(10));
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> tan(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return tan(x); },
        [&](const series<Pass>& r) CONFORMABLE_DETAIL_INLINE_LAMBDA { return 1 + r * r; });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> tanh(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return tanh(x); },
        [&](const series<Pass>& r) CONFORMABLE_DETAIL_INLINE_LAMBDA { return 1 - r * r; }, true);
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> asin(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return asin(x); },
        [&](const series<Pass>& /*r*/)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return 1 / sqrt((1 - u) * (1 + u)); });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> acos(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return acos(x); },
        [&](const series<Pass>& /*r*/)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return -1 / sqrt((1 - u) * (1 + u)); });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> atan(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return atan(x); },
        [&](const series<Pass>& /*r*/)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return 1 / (1 + u * u); });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> asinh(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return asinh(x); },
        [&](const series<Pass>& /*r*/)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return 1 / sqrt(1 + u * u); });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> acosh(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return acosh(x); },
        [&](const series<Pass>& /*r*/)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return 1 / sqrt((u - 1) * (u + 1)); });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> atanh(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return atanh(x); },
        [&](const series<Pass>& /*r*/)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return 1 / ((1 - u) * (1 + u)); });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> slope_of_erf(const series<Pass>& u) {
    using real = typename Pass::real;
    return exp(-(u * u)) * real(1 / sqrt(real(atan(real(1)))));
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> erf(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return erf(x); },
        [&](const series<Pass>& /*r*/)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return slope_of_erf(u); });
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> erfc(const series<Pass>& u) {
    return chain(
        u, [](const auto& x) { return erfc(x); },
        [&](const series<Pass>& /*r*/)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return -slope_of_erf(u); });
}

/// A whole power is a product, which has a series at u = 0 too.
template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> whole_power(series<Pass> u, int exponent) {
    series<Pass> r = exponent % 2 != 0 ? u : series<Pass>(1);
    for (int rest = exponent / 2; rest != 0; rest /= 2) {
        u *= u;
        if (rest % 2 != 0)
            r = r.pass == nullptr && u.pass != nullptr ? u : r * u;
    }
    return exponent < 0 ? 1 / r : r;
}

template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> pow(const series<Pass>& u, const Number& exponent) {
    constexpr int highest_low_power = 8;
    constexpr int largest_whole = 1 << 20;
    const auto p = static_cast<typename Pass::real>(exponent);
    if (p == 2)
        return u * u;
    if (Pass::is_first && u.pass != nullptr && abs(p) > highest_low_power)
        u.pass->note_high_power();
    if (abs(p) <= largest_whole && p == static_cast<typename Pass::real>(static_cast<int>(p)))
        return whole_power(u, static_cast<int>(p));
    return chain(
        u, [&](const auto& x) { return pow(x, p); },
        [&](const series<Pass>& r)
            CONFORMABLE_DETAIL_INLINE_LAMBDA { return p * quotient(r, u, true); });
}

template <class Pass, class Number, if_constant<Number, Pass> = 0>
CONFORMABLE_DETAIL_INLINE series<Pass> pow(const Number& base, const series<Pass>& u) {
    const auto x = static_cast<typename Pass::real>(base);
    if (x == 0)
        return series<Pass>(pow(x, u.top));
    return exp(u * log(x));
}

/// Gives in every order the number that it was given in order 0.
template <class Pass>
CONFORMABLE_DETAIL_INLINE typename Pass::real
remembered(Pass& pass, [[maybe_unused]] const typename Pass::real& x) {
    const auto row = pass.take();
    if constexpr (Pass::is_first)
        row.spare() = x;
    return row.spare();
}

template <class Pass>
CONFORMABLE_DETAIL_INLINE series<Pass> pow(const series<Pass>& base, const series<Pass>& u) {
    if (base.pass == nullptr && u.pass == nullptr)
        return series<Pass>(pow(base.top, u.top));
    if (u.pass == nullptr)
        return pow(base, remembered(*base.pass, u.top));
    if (base.pass == nullptr)
        return pow(remembered(*u.pass, base.top), u);
    return exp(u * log(base));
}

template <class A, class B, if_any_series<A, B> = 0>
CONFORMABLE_DETAIL_INLINE auto hypot(const A& first, const B& second) {
    using number = std::conditional_t<is_series_v<A>, A, B>;
    using real = typename number::real;
    const number a = first;
    const number b = second;
    const real size = largest_magnitude(a.top, b.top, smallest_normal<real>());
    const real unit = pass_of(a, b) != nullptr ? remembered(*pass_of(a, b), size) : size;
    return unit * sqrt(pow(a / unit, 2) + pow(b / unit, 2));
}

} // namespace conformable::detail::taylor

#endif
