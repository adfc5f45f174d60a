// The sums of a Chebyshev step over whole states: one pass each, or through the algebra.
#ifndef CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_SUMS_HPP
#define CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_SUMS_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/methods/chebyshev/recurrence.hpp>

#include <cstddef>
#include <type_traits>

namespace conformable::detail::chebyshev {

template <class Types>
struct sums {
    using state = typename Types::state_type;
    using deriv = typename Types::deriv_type;
    using value = typename Types::value_type;
    using space_type = space_of<Types>;

    static constexpr bool is_fused = is_fused_v<Types>;

    /// Overwrites the second last stage with the next. `is_second` says that this was y itself.
    static void stage(const space_type& space, const stage_weights<value>& w, const value& h,
                      bool is_second, const state& y, const deriv& first_slope, const state& last,
                      const deriv& slope, state& out) {
        const value push = h * w.slope;
        const value first_push = h * w.first_slope;
        if constexpr (is_fused) {
            const auto pass = [&](auto reads_out) {
                space.visit(
                    [w, push, first_push, reads_out](
                        std::size_t, value& z, const value& x, const value& f0, const value& before,
                        const value& f) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                        const value older = reads_out ? value(w.second_last * (z - x)) : value(0);
                        z = x + ((w.last * (before - x) + older) + (push * f + first_push * f0));
                    },
                    out, y, first_slope, last, slope);
            };
            is_second ? pass(std::false_type()) : pass(std::true_type());
        } else {
            space.combine(out, once(is_second ? y : out), times(value(-1), y));
            space.combine(out, times(w.last, last), times(value(-w.last), y),
                          times(w.second_last, out));
            space.combine(out, times(push, slope), times(first_push, first_slope), once(out),
                          once(y));
        }
    }

    /// The error of a step is about 0.8 of its distance from the trapezoidal rule. A stiff mode
    /// counts in full, so this bounds the error of the interpolant too.
    static void error(const space_type& space, const value& h, const state& y,
                      const deriv& first_slope, const state& end, const deriv& end_slope,
                      state& out) {
        const value push = error_weight() * h / 2;
        space.combine(out, once(y), times(value(-1), end));
        space.combine(out, times(error_weight(), out), times(push, first_slope),
                      times(push, end_slope));
    }

    /// Its norm; infinity unless the step is finite. May overwrite `spare`.
    static value error_norm(const space_type& space, const tolerances_of<Types>& allowed,
                            const value& h, const state& y, const deriv& first_slope,
                            const state& end, const deriv& end_slope,
                            [[maybe_unused]] state& spare) {
        if constexpr (is_fused) {
            const auto share = [each = allowed.by_component(), half = value(h / 2)](
                                   std::size_t i, const value& x, const value& f0, const value& z,
                                   const value& f1) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                return value(abs(value((x - z) + half * (f0 + f1))) / each(i, x, z));
            };
            return error_weight() * largest(space, share, y, first_slope, end, end_slope);
        } else {
            error(space, h, y, first_slope, end, end_slope, spare);
            return allowed.norm(space, spare, y, end);
        }
    }

private:
    static value error_weight() { return value(4) / 5; }
};

} // namespace conformable::detail::chebyshev

#endif
