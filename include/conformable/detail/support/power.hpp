// Powers that cost nothing if their result is not used, and little if there are many.
#ifndef CONFORMABLE_DETAIL_SUPPORT_POWER_HPP
#define CONFORMABLE_DETAIL_SUPPORT_POWER_HPP

#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

// Compilers keep an unused std::pow, because it may set errno.
#if defined(__GNUC__)
#define CONFORMABLE_DETAIL_PURE [[gnu::pure]] BOOST_NOINLINE
#else
#define CONFORMABLE_DETAIL_PURE
#endif

// For a function that gives an array of powers. Clang drops an unused one only if it is inline.
#if defined(__clang__)
#define CONFORMABLE_DETAIL_PURE_BLOCK CONFORMABLE_DETAIL_INLINE
#else
#define CONFORMABLE_DETAIL_PURE_BLOCK CONFORMABLE_DETAIL_PURE
#endif

namespace conformable::detail {

template <class Real>
CONFORMABLE_DETAIL_PURE Real builtin_power(Real x, Real exponent) noexcept {
    return pow(x, exponent);
}

template <class Real>
Real pure_power(const Real& x, const Real& exponent) {
    if constexpr (std::is_floating_point_v<Real>)
        return builtin_power(x, exponent);
    else
        return pow(x, exponent);
}

// -ffast-math would undo the rounding on which the vector form rests.
#if defined(__GNUC__) && !defined(__FAST_MATH__) && !defined(__ASSOCIATIVE_MATH__) &&              \
    __FLT_EVAL_METHOD__ == 0
#if defined(__AVX512F__)
constexpr std::size_t power_lanes = 8;
#elif defined(__AVX2__)
constexpr std::size_t power_lanes = 4;
#else
constexpr std::size_t power_lanes = 2;
#endif

/// x^p for finite x >= 0 and p > 0, to about 1 + p roundings, which is what one rounding of x
/// causes. A negative x counts as 0, and a result below the smallest normal number is 0.
static CONFORMABLE_DETAIL_INLINE void vector_power(const double* bases, const double* exponents,
                                                   double* out) {
    using reals [[gnu::vector_size(8 * power_lanes)]] = double;
    using words [[gnu::vector_size(8 * power_lanes)]] = std::uint64_t;
    constexpr double whole = 0x1.8p52; // adding it rounds to a whole number, in the lowest bits
    constexpr std::uint64_t root_half = 0x3FE6A09E667F3BCD;
    reals x;
    reals p;
    std::memcpy(&x, bases, sizeof x);
    std::memcpy(&p, exponents, sizeof p);

    // x = 2^e m, with m within a factor √2 of 1, and log m = 2 atanh z.
    const auto is_tiny = x < 0x1p-900;
    const words bits = reinterpret_cast<words>(is_tiny ? x * 0x1p100 : x) +
                       ((std::uint64_t(1023) << 52) - root_half);
    const reals e = reinterpret_cast<reals>((bits >> 52) | 0x4330000000000000) -
                    (is_tiny ? reals{} + (0x1p52 + 1123) : reals{} + (0x1p52 + 1023));
    const reals m = reinterpret_cast<reals>((bits & 0xFFFFFFFFFFFFF) + root_half);
    const reals z = (m - 1) / (m + 1);
    const reals square = z * z;
    // Even and odd terms are summed apart, which halves the wait.
    const reals fourth = square * square;
    const reals even =
        1.0 / 3 +
        fourth * (1.0 / 7 + fourth * (1.0 / 11 + fourth * (1.0 / 15 + fourth * (1.0 / 19))));
    const reals odd = 1.0 / 5 + fourth * (1.0 / 9 + fourth * (1.0 / 13 + fourth * (1.0 / 17)));
    const reals scaled = z * 2.8853900817779268;
    const reals log2_m = scaled + (scaled * square) * (even + square * odd);

    // p log2 x = n + r. The upper half of p times e is exact.
    const reals upper = reinterpret_cast<reals>(reinterpret_cast<words>(p) & 0xFFFFFFFFF8000000);
    const reals rest = (p - upper) * e + p * log2_m;
    const reals shifted = (upper * e + rest) + whole;
    const reals n = shifted - whole;
    const reals r = ((upper * e - n) + rest) * 0.69314718055994531;
    const reals r2 = r * r;
    const reals r4 = r2 * r2;
    const reals low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
    const reals middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    const reals high =
        (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
    const reals sum = r + r2 * (low + r4 * (middle + r4 * high));
    const reals scale = reinterpret_cast<reals>((reinterpret_cast<words>(shifted) + 1023) << 52);
    const reals result = ((x > 0) & (n > -1022))
                             ? (n < 1024 ? scale + sum * scale : reals{} + infinity<double>())
                             : reals{};
    std::memcpy(out, &result, sizeof result);
}
#else
constexpr std::size_t power_lanes = 1;

static inline void vector_power(const double* bases, const double* exponents, double* out) {
    *out = pow((std::max)(*bases, 0.0), *exponents);
}
#endif

/// x[i]^p[i] for x >= 0 and p > 0. Count is a multiple of 8.
template <class Real, std::size_t Count>
CONFORMABLE_DETAIL_INLINE std::array<Real, Count> powers(const std::array<Real, Count>& x,
                                                         const std::array<Real, Count>& p) {
    static_assert(Count % 8 == 0);
    std::array<Real, Count> result;
    for (std::size_t i = 0; i < Count; i += std::is_same_v<Real, double> ? power_lanes : 1) {
        if constexpr (std::is_same_v<Real, double>)
            vector_power(&x[i], &p[i], &result[i]);
        else
            result[i] = pow(std::max<Real>(x[i], 0), p[i]);
    }
    return result;
}

} // namespace conformable::detail

#endif
