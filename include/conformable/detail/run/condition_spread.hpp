// How far the uncertainty of a state, or of a time, moves an event's condition.
#ifndef CONFORMABLE_DETAIL_RUN_CONDITION_SPREAD_HPP
#define CONFORMABLE_DETAIL_RUN_CONDITION_SPREAD_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/state/components.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail {

/// By how much condition(y) moves if component i is off by about error(i, |y_i|). It may overwrite
/// `spare`, which is like y.
template <class Time, class State, class Error, class Condition>
Time condition_spread([[maybe_unused]] const State& y, [[maybe_unused]] State& spare,
                      [[maybe_unused]] const Time& value, [[maybe_unused]] Error error,
                      [[maybe_unused]] Condition condition) {
    Time spread = 0;
    if constexpr (has_components_v<State>) {
        // A condition often sums components, so the shifts have unequal factors and several
        // patterns of signs. Component i goes down if 2 i + 1 has an odd number of the mask's bits.
        for (const unsigned mask : {0U, 1U, 2U, 4U, 8U, ~0U}) {
            auto from = detail::components(y).first;
            auto to = detail::components(spare);
            for (std::size_t i = 0; i < to.size; ++i, ++from, ++to.first) {
                int sign = 1;
                for (std::size_t bits = (2 * i + 1) & mask; bits != 0; bits &= bits - 1)
                    sign = -sign;
                const Time shift = static_cast<Time>(sign * static_cast<int>(8 + i * 3 % 7)) / 8 *
                                   error(i, static_cast<Time>(abs(*from)));
                *to.first =
                    *from + component_t<State>(static_cast<real_part_t<component_t<State>>>(shift));
            }
            const Time moved = condition(spare);
            spread = is_finite(moved) ? std::max<Time>(spread, abs(moved - value)) : spread;
        }
    }
    return spread;
}

/// What a few roundings of y do to a condition.
template <class Time>
struct rounding_effect {
    Time noise = 0;
    Time jump = 0; ///< a change that is hardly larger when y moves much further
};

template <class Time, class State, class Condition>
rounding_effect<Time> effect_of_rounding(const State& y, State& spare, const Time& value,
                                         Condition condition) {
    const Time precision = state_epsilon<State, Time>();
    const auto spread = [&](const Time& roundings) {
        const auto error = [&](std::size_t, const Time& size) {
            return Time(roundings *
                        (size == 0 ? smallest_normal<Time>() : rounding_of(size, precision)));
        };
        return condition_spread(y, spare, value, error, condition);
    };
    const Time close = spread(1);
    // That changes the last three quarters of the digits.
    const Time wide = close > 0 ? spread(sqrt(Time(sqrt(precision))) / precision) : Time(0);
    if (8 * close > wide && 2 * wide > close)
        return {0, close};
    return {close, 0};
}

} // namespace conformable::detail

#endif
