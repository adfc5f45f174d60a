// The choice of steps, which single runs and vector lanes share.
#ifndef CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_CONTROL_HPP
#define CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_CONTROL_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/equation/stiffness.hpp>
#include <conformable/detail/support/branchless.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace conformable::detail::runge_kutta {

using branchless::blend, branchless::larger, branchless::smaller;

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

    /// Takes in the error inside the step too.
    CONFORMABLE_DETAIL_INLINE void add_inner_error(float inner) {
        is_accepted &= inner <= 1;
        log_error = larger(log_error, rough_log2(larger(inner, 0.0F)));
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
    /// until the run is past that step, the second is a floor under it, unless the defect is
    /// there to show the jump.
    bool is_alarming() const { return log_error > 7; }
    static float error_beside_jump(float fifth, float third, bool is_alarmed) {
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

/// An error inside a step that is below this has no say in the next. Steps aim at twice as much.
inline constexpr float least_inner_error = 1.0F / 32;

/// So large that a step is rejected for certain, and its square still finite.
inline constexpr float hopeless = 1e15F;

template <class Real>
CONFORMABLE_DETAIL_INLINE float to_float(const Real& error) {
    // In the other order, compilers see a branch around the conversion.
    return smaller(static_cast<float>(error), hopeless);
}

/// A first step that changes y by a tenth, or by a tolerance, and is well below `longest`. After a
/// stop or an action it is the step from before, unless that is 0. May overwrite `spare`.
template <class Space, class State, class Deriv, class Value, class Time>
Time first_step(const Space& space, const tolerances<State, Value>& allowed, const State& y,
                const Deriv& slope, State& spare, const Time& tau, const Time& longest,
                const Time& resumed) {
    const auto norm = [&](const auto& x) {
        space.copy(x, spare);
        return static_cast<Time>(allowed.norm(space, spare, y, y));
    };
    Time step = resumed;
    if (step == 0) {
        step = std::max<Time>(norm(y) / 10, 1) / (norm(slope) + smallest_normal<Time>());
        // With no absolute tolerance, a component that starts at zero would allow no step.
        if (allowed.absolute() == 0) {
            const auto size = static_cast<Time>(max_norm(space, y));
            const auto rate = static_cast<Time>(max_norm(space, slope));
            step =
                size > 0 && rate > 0 ? std::max<Time>(step, size / rate / 100) : Time(abs(longest));
        }
        step = std::min<Time>(step, abs(longest) / 16);
    }
    return std::min<Time>((std::max)(step, shortest_first_step(tau, longest)), abs(longest)) *
           (longest < 0 ? -1 : 1);
}

/// Whether stability limits the step, and not accuracy. The edge of stability is at an h_lambda
/// of 6.
inline bool is_stiff(const stiffness_reading& seen) {
    return seen.h_lambda > 1 && seen.stiffness_ratio > 32;
}

/// The last two stages of a step are at one time, and so show stiffness for free. `stage` is the
/// last but one, and is overwritten, as is its slope.
template <class Space, class State, class Deriv, class Value>
stiffness_reading read_last_stages(const Space& space, const tolerances<State, Value>& allowed,
                                   State& stage, Deriv& stage_slope, const State& end,
                                   const Deriv& end_slope, const Value& h) {
    space.combine(stage, once(stage), times(Value(-1), end));
    space.combine(stage_slope, once(stage_slope), times(Value(-1), end_slope));
    return read_stiffness(space, allowed, stage, stage_slope, end, end_slope, h);
}

} // namespace conformable::detail::runge_kutta

#endif
