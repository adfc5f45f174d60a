// The formulas of a step for one component, which single runs and vector lanes share. `k(j)` gives
// that component of the slope at stage j.
#ifndef CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_FORMULAS_HPP
#define CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_FORMULAS_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/methods/runge_kutta/tableau.hpp>
#include <conformable/detail/state/segment.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace conformable::detail::runge_kutta {

template <class Real>
inline constexpr std::array<Real, stages> nodes_in = [] {
    std::array<Real, stages> own{};
    for (std::size_t j = 0; j < stages; ++j)
        own[j] = static_cast<Real>(nodes[j]);
    return own;
}();

/// Σ Table[Row][j] k(j) over j < Count, without the zeros.
template <class Real, const auto& Table, std::size_t Row, std::size_t Count = stages, class Slopes>
CONFORMABLE_DETAIL_INLINE auto weighted(const Slopes& k) {
    constexpr auto weight = static_cast<Real>(Table[Row][Count - 1]);
    if constexpr (Count == 1)
        return weight * k(0);
    else if constexpr (weight == 0)
        return weighted<Real, Table, Row, Count - 1>(k);
    else
        return weighted<Real, Table, Row, Count - 1>(k) + weight * k(Count - 1);
}

/// The newest slope comes last, so that only one multiplication waits for it.
template <std::size_t Stage, class Real, class Number, class Slopes>
CONFORMABLE_DETAIL_INLINE auto stage_value(const Number& y, const Real& h, const Slopes& k) {
    constexpr auto newest = static_cast<Real>(matrix[Stage][Stage - 1]);
    if constexpr (Stage == 1)
        return y + (h * newest) * k(0);
    else
        return (y + h * weighted<Real, matrix, Stage, Stage - 1>(k)) + (h * newest) * k(Stage - 1);
}

/// With s from 0 to 1 and r = 1 - s, the interpolant is
///
///     y + s (p_0 + r (p_1 + s (p_2 + r (p_3 + s (p_4 + r (p_5 + s p_6)))))).
///
/// This calls set(m, p_m).
template <class Real, class Number, class Slopes, class Set>
CONFORMABLE_DETAIL_INLINE void interpolant_terms(const Number& rise, const Real& h, const Slopes& k,
                                                 Set set) {
    const auto second = h * k(0) - rise;
    set(0, rise);
    set(1, second);
    set(2, rise - h * k(last) - second);
    unroll<4>([&](auto m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
        set(3 + m, h * weighted<Real, dense_terms, m>(k));
    });
}

template <class Real, class Number, class Terms>
CONFORMABLE_DETAIL_INLINE auto interpolant(const Number& y, const Real& s, const Terms& p) {
    const Real r = 1 - s;
    const Real both = s * r;
    return (y + s * (p(0) + r * p(1))) +
           s * both * ((p(2) + r * p(3)) + both * ((p(4) + r * p(5)) + both * p(6)));
}

/// Turns a segment that holds y, p_0, ..., p_6 into powers of s.
template <class Space, class State, class Time>
void multiply_out(const Space& space, segment<State, Time>& c) {
    using value = typename Space::value_type;
    // Each factor r, from the innermost, takes the terms after it one place further.
    for (std::size_t first = 6; first > 0; first -= 2) {
        space.combine(c[first - 1], once(c[first - 1]), once(c[first]));
        for (std::size_t m = first; m < 7; ++m)
            space.combine(c[m], once(c[m + 1]), times(value(-1), c[m]));
        space.combine(c[7], times(value(-1), c[7]));
    }
}

// These take values, so that compilers see no branch and no load that depends on one.
template <class T>
CONFORMABLE_DETAIL_INLINE T larger(T first, T second) {
    return first > second ? first : second;
}
template <class T>
CONFORMABLE_DETAIL_INLINE T smaller(T first, T second) {
    return first < second ? first : second;
}

/// A choice made on the bits. Compilers turn a choice that feeds arithmetic into a branch, and then
/// vectorise it only with AVX-512's masks.
template <class T>
CONFORMABLE_DETAIL_INLINE T blend(bool condition, T first, T second) {
    using word = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
    word a = 0;
    word b = 0;
    std::memcpy(&a, &first, sizeof a);
    std::memcpy(&b, &second, sizeof b);
    b ^= (a ^ b) & (word(0) - static_cast<word>(condition));
    std::memcpy(&first, &b, sizeof b);
    return first;
}

/// Judges a step by its two estimates, in units of the tolerance. It has no branch and calls
/// nothing, so that it vectorises, and its logarithms come from the bits, so that the next step
/// need not wait.
template <bool InLanes>
struct basic_verdict {
    CONFORMABLE_DETAIL_INLINE basic_verdict(float fifth, float third)
        : is_accepted((fifth <= 1) | (10 * fifth * fifth <= third)) {
        // The error of order 8 is the first estimate, times its ratio to a tenth of the second.
        const float log_fifth = rough_log2(fifth);
        log_error = larger(smaller(log_fifth, 2 * log_fifth - rough_log2(third) + 3.3F), -30.0F);
    }

    /// `trend` is log2 of the growth from the last accepted step to this one, plus an eighth of
    /// that step's log_error. It tells how the error of a step of fixed length is changing.
    CONFORMABLE_DETAIL_INLINE float log_factor(float trend, bool accepted) const {
        // Steps aim at a sixteenth of the tolerance, which makes rejections rare.
        const float plain = (-4 - log_error) / 8;
        const float foreseen = smaller((trend - next_trend(0)) / 2, 0.0F);
        return larger(smaller(plain + choose(accepted, 1.0F, 0.0F) * foreseen,
                              choose(accepted, 2.5F, -0.15F)),
                      -2.5F);
    }

    CONFORMABLE_DETAIL_INLINE float next_trend(float log_factor) const {
        return log_factor + larger(log_error, -8.0F) / 8;
    }

    /// To within 0.09, and finite for 0 and infinity.
    CONFORMABLE_DETAIL_INLINE static float rough_log2(float x) {
        std::int32_t bits = 0;
        std::memcpy(&bits, &x, sizeof x);
        return static_cast<float>(bits) * 0x1p-23F - 127;
    }

    /// Its inverse.
    CONFORMABLE_DETAIL_INLINE static float rough_exp2(float x) {
        const auto bits = static_cast<std::int32_t>((x + 127) * 0x1p23F);
        std::memcpy(&x, &bits, sizeof x);
        return x;
    }

    /// A step that fails by so much may hold a jump in f. There the first estimate can cancel, so
    /// until the run is past that step, the second is a floor under it.
    bool is_alarming() const { return log_error > 7; }
    static float wary(float fifth, float third, bool is_alarmed) {
        return larger(fifth, choose(is_alarmed, 0.25F, 0.0F) * third);
    }

    bool is_accepted;
    float log_error;

private:
    CONFORMABLE_DETAIL_INLINE static float choose(bool condition, float first, float second) {
        return InLanes ? blend(condition, first, second) : condition ? first : second;
    }
    CONFORMABLE_DETAIL_INLINE static float larger(float first, float second) {
        return choose(first > second, first, second);
    }
    CONFORMABLE_DETAIL_INLINE static float smaller(float first, float second) {
        return choose(first < second, first, second);
    }
};

using verdict = basic_verdict<false>;

/// For the first step, which has no trend.
inline constexpr float no_trend = 100;

/// A first step that changes y by a tenth, or by a tolerance, and is well below `longest`. The
/// state and its slope have `size` and `rate` tolerances.
template <class Time>
Time first_step(const Time& tau, const Time& longest, const Time& size, const Time& rate) {
    const Time cautious = std::min<Time>(abs(longest) / 16, std::max<Time>(size / 10, 1) /
                                                                (rate + smallest_normal<Time>()));
    return std::min<Time>((std::max)(cautious, shortest_step(largest_magnitude(tau, longest))),
                          abs(longest)) *
           (longest < 0 ? -1 : 1);
}

} // namespace conformable::detail::runge_kutta

#endif
