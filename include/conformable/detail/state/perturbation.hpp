// Moves a state a little, to see what that does to f or to a condition.
//
// Equal shifts would cancel in a difference of two components, and regular ones in a stencil. So
// each component has an irregular share of its own. A probe that needs several directions numbers
// them, and each such pattern has other shares.
#ifndef CONFORMABLE_DETAIL_STATE_PERTURBATION_HPP
#define CONFORMABLE_DETAIL_STATE_PERTURBATION_HPP

#include <conformable/detail/state/components.hpp>
#include <conformable/detail/support/irregular.hpp>

#include <cstddef>

namespace conformable::detail {

/// In [0, 1).
inline double irregular_in(std::size_t pattern, std::size_t i) {
    // A large prime, so that a pattern is no shifted copy of another one.
    constexpr std::size_t pattern_stride = 1'000'000'007;
    return irregular(i + pattern * pattern_stride);
}

/// In [1/2, 3/2), so that every component moves.
template <class Real>
Real shift_share(std::size_t i, std::size_t pattern = 0) {
    return static_cast<Real>(irregular_in(pattern, i) + 0.5);
}

/// As large as a `shift_share`, and of either sign.
template <class Real>
Real signed_shift_share(std::size_t i, std::size_t pattern = 0) {
    const double centred = 2 * irregular_in(pattern, i) - 1;
    return static_cast<Real>(centred < 0 ? centred - 0.5 : centred + 0.5);
}

/// The shift of this length that keeps the sign of x, since f may be defined on one side only.
template <class Real, class Number>
Real away_from_zero(const Number& x, const Real& length) {
    return x < 0 ? Real(-length) : length;
}

enum class shift_signs { same, mixed };

/// Sets out_i = y_i + share_i unit(i, |y_i|), where i counts the components of this process. The
/// shares do not depend on how the state is split over processes. `out` has the size of y.
template <class Real, class State, class Unit>
void perturb(const State& y, State& out, shift_signs signs, std::size_t pattern, Unit unit) {
    using number = component_t<State>;
    const std::size_t first = first_local_index(y);
    auto from = detail::components(y).first;
    auto to = detail::components(out);
    for (std::size_t i = 0; i < to.size; ++i, ++from, ++to.first) {
        const Real share = signs == shift_signs::same
                               ? shift_share<Real>(first + i, pattern)
                               : signed_shift_share<Real>(first + i, pattern);
        const Real shift = share * unit(i, static_cast<Real>(abs(*from)));
        *to.first = *from + number(static_cast<real_part_t<number>>(shift));
    }
}

} // namespace conformable::detail

#endif
