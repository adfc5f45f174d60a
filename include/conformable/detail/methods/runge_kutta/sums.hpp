// The sums of a step over whole states: one pass each, or through the algebra.
#ifndef CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_SUMS_HPP
#define CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_SUMS_HPP

#include <conformable/detail/methods/runge_kutta/formulas.hpp>
#include <conformable/detail/state/tolerances.hpp>
#include <conformable/detail/state/types.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace conformable::detail::runge_kutta {

template <class Types>
struct sums {
    using state = typename Types::state_type;
    using deriv = typename Types::deriv_type;
    using value = typename Types::value_type;
    using space_type = space_of<Types>;
    using slopes = std::array<box<deriv>, stages>;
    using terms = std::array<box<state>, 7>;

    static constexpr bool is_fused = is_fused_v<Types>;

    template <std::size_t Stage>
    CONFORMABLE_DETAIL_INLINE static void stage(const space_type& space, const state& y,
                                                const value& h, const slopes& k, state& out) {
        if constexpr (is_fused) {
            space.visit(
                [h, k = data<Stage>(k)](std::size_t i, value& result, const value& x)
                    CONFORMABLE_DETAIL_INLINE_LAMBDA {
                        result = stage_value<Stage>(
                            x, h, [&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                                return k[j][i];
                            });
                    },
                out, y);
        } else {
            stage(Stage, space, y, h, k, out);
        }
    }

    /// The same for a stage that the compiler does not know.
    CONFORMABLE_DETAIL_INLINE static void stage(std::size_t j, const space_type& space,
                                                const state& y, const value& h, const slopes& k,
                                                state& out) {
        if constexpr (is_fused)
            stage_functions<std::make_index_sequence<stages - 1>>::all[j - 1](space, y, h, k, out);
        else {
            add_up(space, matrix[j], h, k, out);
            space.combine(out, once(y), once(out));
        }
    }

    /// Both estimates, in units of the tolerance; infinite unless `end` is finite.
    CONFORMABLE_DETAIL_INLINE static std::array<value, 2>
    errors(const space_type& space, const tolerances<state, value>& allowed, const state& y,
           const state& end, const value& h, const slopes& k, state& first,
           [[maybe_unused]] state& second) {
        if constexpr (is_fused) {
            space.visit(
                [allowed = allowed.by_component(),
                 k = data(k)](std::size_t i, value& fifth, value& third, const value& before,
                              const value& after) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    const auto slope = [&](std::size_t j)
                                           CONFORMABLE_DETAIL_INLINE_LAMBDA { return k[j][i]; };
                    const auto both = scaled_estimates<value>(allowed(i, before, after), slope);
                    fifth = both.first;
                    third = both.second;
                },
                first, second, y, end);
            if (!all_finite(space, end))
                return {infinity<value>(), 0};
            return {abs(h) * finite_norm(space, first), abs(h) * finite_norm(space, second)};
        } else {
            const auto estimate = [&](std::size_t which) {
                add_up(space, estimates[which], h, k, first);
                return allowed.norm(space, first, y, end);
            };
            const value fifth = estimate(0);
            return {std::max<value>(fifth, estimate(2)), estimate(1)};
        }
    }

    CONFORMABLE_DETAIL_INLINE static void set_terms(const space_type& space, const state& y,
                                                    const state& end, const value& h,
                                                    const slopes& k, terms& p) {
        if constexpr (is_fused) {
            space.visit(
                [h, k = data(k), p = data(p)](std::size_t i, const value& before,
                                              const value& after) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    interpolant_terms(
                        after - before, h,
                        [&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA { return k[j][i]; },
                        [&](std::size_t m, const value& term)
                            CONFORMABLE_DETAIL_INLINE_LAMBDA { p[m][i] = term; });
                },
                y, end);
        } else {
            space.combine(*p[0], once(end), times(value(-1), y));
            space.combine(*p[1], times(h, *k[0]), times(value(-1), *p[0]));
            space.combine(*p[2], once(*p[0]), times(value(-h), *k[last]), times(value(-1), *p[1]));
            for (std::size_t m = 0; m < dense_terms.size(); ++m)
                add_up(space, dense_terms[m], h, k, *p[3 + m]);
        }
    }

    CONFORMABLE_DETAIL_INLINE static void interpolate(const space_type& space, const state& y,
                                                      const value& s, const terms& p, state& out) {
        if constexpr (is_fused) {
            space.visit(
                [s, p = data(p)](std::size_t i, value& result,
                                 const value& x) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    result = interpolant(x, s, [&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                        return p[m][i];
                    });
                },
                out, y);
        } else {
            space.copy(*p[6], out);
            for (std::size_t m = 6; m-- > 0;)
                space.combine(out, once(*p[m]), times(m % 2 == 1 ? s : value(1 - s), out));
            space.combine(out, once(y), times(s, out));
        }
    }

    /// The error inside the step, in units of the tolerance, from the slope of f at the defect's
    /// node. It is infinite unless that slope and the interpolant are finite.
    CONFORMABLE_DETAIL_INLINE static value inner_error(const space_type& space,
                                                       const tolerances<state, value>& allowed,
                                                       const state& y, const state& end,
                                                       const value& h, const terms& p,
                                                       const deriv& slope, state& spare) {
        const value precision = state_epsilon<state, value>();
        if constexpr (is_fused) {
            space.visit(
                [h, precision, allowed = allowed.by_component(),
                 p = data(p)](std::size_t i, value& error, const value& before, const value& after,
                              const value& f) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    error = scaled_defect(allowed(i, before, after), h * f, precision,
                                          [&](std::size_t m)
                                              CONFORMABLE_DETAIL_INLINE_LAMBDA { return p[m][i]; });
                },
                spare, y, end, slope);
            return all_finite(space, slope) && all_finite(space, *p[6]) ? finite_norm(space, spare)
                                                                        : infinity<value>();
        } else {
            space.combine(spare, times(value(-h), slope));
            for (std::size_t m = 0; m < p.size(); ++m) {
                const auto only = [m](std::size_t j) { return value(j == m); };
                space.combine(spare, once(spare),
                              times(interpolant_slope(defect_node<value>, only), *p[m]));
            }
            const value defect = allowed.norm(space, spare, y, end);
            space.copy(*p[0], spare);
            return error_of_defect(defect, allowed.norm(space, spare, y, end), precision);
        }
    }

private:
    template <std::size_t Stage>
    static void called_stage(const space_type& space, const state& y, value h, const slopes& k,
                             state& out) {
        stage<Stage>(space, y, h, k, out);
    }

    template <class Indices>
    struct stage_functions;
    template <std::size_t... Index>
    struct stage_functions<std::index_sequence<Index...>> {
        static constexpr std::array all{&called_stage<Index + 1>...};
    };

    /// The first component of each of the first Count states.
    template <std::size_t Count = stages, class Boxes>
    CONFORMABLE_DETAIL_INLINE static auto data(Boxes& boxes) {
        return data(boxes, std::make_index_sequence<(std::min)(Count, std::tuple_size_v<Boxes>)>());
    }

    template <class Boxes, std::size_t... Index>
    CONFORMABLE_DETAIL_INLINE static auto data(Boxes& boxes,
                                               std::index_sequence<Index...> /*indices*/) {
        return std::array{detail::components(*boxes[Index]).first...};
    }

    /// A few numbers are quicker to compare as they are than by their bits.
    CONFORMABLE_DETAIL_INLINE static value finite_norm(const space_type& space, const state& x) {
        if constexpr (is_small_v<state>) {
            value norm = 0;
            space.visit(
                [&norm](std::size_t, const value& each)
                    CONFORMABLE_DETAIL_INLINE_LAMBDA { norm = (std::max)(abs(each), norm); },
                x);
            return norm;
        } else {
            return max_norm(space, x);
        }
    }

    static void add_up(const space_type& space, const row& weights, const value& h, const slopes& k,
                       state& out) {
        space.combine(out, times(value(h * static_cast<value>(weights[0])), *k[0]));
        for (std::size_t j = 1; j < stages; ++j) {
            if (weights[j] != 0)
                space.combine(out, once(out),
                              times(value(h * static_cast<value>(weights[j])), *k[j]));
        }
    }
};

} // namespace conformable::detail::runge_kutta

#endif
