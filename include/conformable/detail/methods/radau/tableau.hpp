// Radau IIA with 3, 5 or 7 stages. See Hairer and Wanner,
// Solving Ordinary Differential Equations II, sections IV.5 and IV.8.
//
// The inverse of the method's matrix has one real eigenvalue γ; with one of each conjugate pair,
// that makes at most four "modes".
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_TABLEAU_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_TABLEAU_HPP

#include <conformable/detail/support/quad.hpp>

#include <array>
#include <cstddef>

namespace conformable::detail::radau {

inline constexpr std::size_t most_stages = 7;

/// Calls body(k) for k below `stages`, unrolled.
template <class Body>
CONFORMABLE_DETAIL_INLINE void for_stages(std::size_t stages, Body body) {
    body(0), body(1), body(2);
    if (stages > 3)
        body(3), body(4);
    if (stages > 5)
        body(5), body(6);
}

/// The polynomials in the modes of a step, by which all its sums are made.
template <class Real>
struct tableau {
    using column = complex_quad<Real>;

    std::size_t stages = 0;
    std::array<Real, most_stages> nodes{};
    /// Lanes beyond the last mode repeat the first.
    column gamma;
    /// The modes of the constant 1.
    column ones;
    /// The slope at 0 of the polynomial that is 0 there, and 1 at each stage.
    Real slope_of_jump = 0;
    /// Column k has the modes of a value at stage k.
    std::array<column, most_stages> from_stage;
    /// Column k has the modes of x^(k+1).
    std::array<column, most_stages> from_power;

    std::size_t modes() const { return (stages + 1) / 2; }

    /// The modes of the values value(k) at the stages.
    template <class Values>
    CONFORMABLE_DETAIL_INLINE column to_modes(Values value) const {
        return weigh(from_stage, value);
    }

    /// The values at the stages, as eight real numbers. The last is the sum of the real parts.
    CONFORMABLE_DETAIL_INLINE column to_stages(const column& w) const {
        return weigh(from_mode,
                     [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA { return w[part(k)]; });
    }

    /// For the polynomial that is 0 at x = 0 and has these modes: lane k gets its coefficient of
    /// (x - 1)^(k+1), and lane 7 its slope at 0. Taking out the chord first keeps rounding small.
    CONFORMABLE_DETAIL_INLINE column to_powers(const column& w) const {
        const column z = to_stages(w);
        const Real rise = w.re.sum();
        const auto bend = [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            return Real(z[k] - nodes[k] * rise);
        };
        return weigh(power_of_stage, bend) + rise * chord;
    }

    /// Σ_k columns[k] value(k), in two chains that the processor runs side by side.
    template <class Values>
    CONFORMABLE_DETAIL_INLINE column weigh(const std::array<column, most_stages>& columns,
                                           Values value) const {
        std::array<column, 2> sums{};
        for_stages(stages, [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            sums[k % 2] = k < 2 ? value(k) * columns[k] : sums[k % 2] + value(k) * columns[k];
        });
        return sums[0] + sums[1];
    }

    /// The lane of the k-th of the real numbers that the modes consist of.
    static constexpr std::size_t part(std::size_t k) {
        return (k + 1) / 2 + (k > 0 && k % 2 == 0 ? 4 : 0);
    }

    std::array<column, most_stages> from_mode;
    std::array<column, most_stages> power_of_stage;
    column chord;
};

} // namespace conformable::detail::radau

#endif
