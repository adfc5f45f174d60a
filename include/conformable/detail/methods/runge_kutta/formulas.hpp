// The formulas of a step for one component, or a pack of them, which single runs and vector lanes
// share. `k(j)` gives that component of the slope at stage j.
#ifndef CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_FORMULAS_HPP
#define CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_FORMULAS_HPP

#include <conformable/detail/methods/runge_kutta/tableau.hpp>
#include <conformable/detail/state/segment.hpp>
#include <conformable/detail/support/pack.hpp>
#include <conformable/detail/support/table.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace conformable::detail::runge_kutta {

/// Nothing else bounds the error of the interpolant, which near the edge of stability is thousands
/// of times that of the end. So its slope is compared with f at this point of the step. There the
/// difference, the "defect", is about 8 times the largest error, stiff or not.
template <class Real>
inline constexpr Real defect_node = static_cast<Real>(0.7L);

/// The first stage needs no time, since it is the end of the last step. So in a block of times the
/// defect takes its place.
inline constexpr std::size_t defect_slot = 0;

template <class Real>
inline constexpr std::array<Real, stages> nodes_in = [] {
    std::array<Real, stages> own{};
    for (std::size_t j = 0; j < stages; ++j)
        own[j] = static_cast<Real>(nodes[j]);
    own[defect_slot] = defect_node<Real>;
    return own;
}();

/// The columns below Count in which a row has a weight, and the first in any case.
template <const auto& Table, std::size_t Row, std::size_t Count, std::size_t... Later>
constexpr auto used_columns() {
    if constexpr (Count == 1)
        return std::index_sequence<0, Later...>();
    else if constexpr (Table[Row][Count - 1] == 0)
        return used_columns<Table, Row, Count - 1, Later...>();
    else
        return used_columns<Table, Row, Count - 1, Count - 1, Later...>();
}

template <class Real, const auto& Table, std::size_t Row, std::size_t Column>
inline constexpr Real weight_in = static_cast<Real>(Table[Row][Column]);

template <class Real, const auto& Table, std::size_t Row, class Slopes, std::size_t... Column>
CONFORMABLE_DETAIL_INLINE auto weighted_over(const Slopes& k,
                                             std::index_sequence<Column...> /*columns*/) {
    return (... + (weight_in<Real, Table, Row, Column> * k(Column)));
}

/// Σ Table[Row][j] k(j) over j < Count, without the zeros.
template <class Real, const auto& Table, std::size_t Row, std::size_t Count = stages, class Slopes>
CONFORMABLE_DETAIL_INLINE auto weighted(const Slopes& k) {
    return weighted_over<Real, Table, Row>(k, decltype(used_columns<Table, Row, Count>())());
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

/// The derivative of the interpolant by s.
template <class Real, class Terms>
CONFORMABLE_DETAIL_INLINE auto interpolant_slope(const Real& s, const Terms& p) {
    const Real r = 1 - s;
    const Real both = s * r;
    return (p(0) + (r - s) * p(1)) + (s * (2 * r - s) * p(2) + 2 * both * (r - s) * p(3)) +
           ((both * s * (3 * r - 2 * s) * p(4) + 3 * both * both * (r - s) * p(5)) +
            both * both * s * (4 * r - 3 * s) * p(6));
}

/// The error that a defect stands for: an interpolant may be off by three tolerances. `rise` is the
/// change of y over the step, whose rounding the large weights of the interpolant magnify.
template <class Real, class Number>
CONFORMABLE_DETAIL_INLINE Number error_of_defect(const Number& defect, const Number& rise,
                                                 const Real& precision) {
    return (defect - 512 * precision * rise) * (Real(1) / 24);
}

/// The same in units of the error that is `allowed`, given h f at the defect's node.
template <class Real, class Number, class Terms>
CONFORMABLE_DETAIL_INLINE Number scaled_defect(const Number& allowed, const Number& push,
                                               const Real& precision, const Terms& p) {
    const Number error = error_of_defect(
        abs_of_each(interpolant_slope(defect_node<Real>, p) - push), abs_of_each(p(0)), precision);
    return (error + abs_of_each(error)) / (Real(2) * allowed);
}

/// The estimates of orders 5 and 3 of a step of length 1, in units of the error that is `allowed`.
template <class Real, class Number, class Slopes>
CONFORMABLE_DETAIL_INLINE std::pair<Number, Number> scaled_estimates(const Number& allowed,
                                                                     const Slopes& k) {
    const Number weight = Real(1) / allowed;
    const Number first = abs_of_each(weighted<Real, estimates, 0>(k));
    const Number second = abs_of_each(weighted<Real, estimates, 2>(k));
    return {weight * (second > first ? second : first),
            weight * abs_of_each(weighted<Real, estimates, 1>(k))};
}

/// Turns the list y, p_0, ..., p_6 into the coefficients c of the powers of s. blend(m, sign)
/// must set c_m to sign c_m + c_(m+1), where c_8 is zero.
template <class Blend>
CONFORMABLE_DETAIL_INLINE void multiply_out_by(Blend blend) {
    // Each factor r, from the innermost, takes the terms after it one place further.
    for_range<3>(0, 3, [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
        blend(5 - 2 * k, 1);
        for_range<8>(6 - 2 * k, 8,
                     [&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA { blend(m, -1); });
    });
}

template <class Space, class State, class Time>
void multiply_out(const Space& space, segment<State, Time>& c) {
    const auto blend = [&](std::size_t m, int sign) {
        const auto own = times(static_cast<typename Space::value_type>(sign), c[m]);
        if (m < 7)
            space.combine(c[m], own, once(c[m + 1]));
        else
            space.combine(c[m], own);
    };
    multiply_out_by(blend);
}

} // namespace conformable::detail::runge_kutta

#endif
