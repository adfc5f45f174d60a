// Measures what limits the accuracy of each component: rounding in f, and the errors of the others.
#ifndef CONFORMABLE_DETAIL_CHECK_NOISE_PROBE_HPP
#define CONFORMABLE_DETAIL_CHECK_NOISE_PROBE_HPP

#include <conformable/detail/run/diagnosis.hpp>
#include <conformable/detail/state/perturbation.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

namespace conformable::detail {

/// Each result is a change in f at the method's state, less what stiffness damps over a step. It is
/// empty if f was not finite.
template <class Method, class Equation>
class noise_probe {
    using types = typename Method::types;
    using state = typename types::state_type;
    using real = typename types::value_type;
    using number = component_t<state>;

public:
    using result = std::optional<box<state>>;

    noise_probe(Method& method, const Equation& f) : method_(method), f_(f) {}

    /// The points of `noise` differ by multiples of this share of y, which is no whole number of
    /// roundings.
    static real unit() { return 1021 * state_epsilon<state, real>(); }

    box<state> slope() const {
        return slope_as_state<types>(f_, box<state>(method_.state()), method_.tau());
    }

    /// What an error of this share in every component does to f.
    result coupling(const real& share) const {
        const box<state> before = slope();
        const auto change_for = [&](const real& signed_share) {
            box<state> change = slope_as_state<types>(f_, lowered(signed_share), method_.tau());
            f_.space.combine(*change, once(*change), times(real(-1), *before));
            return change;
        };
        box<state> change = change_for(share);
        // A change on one side only is a term that a threshold keeps switched off.
        f_.space.visit(
            [](std::size_t, auto&& x, const auto& other) {
                if (2 * magnitude<real>(other) < magnitude<real>(x))
                    x = number(-other);
            },
            *change, *change_for(-share));
        return damped(std::move(change));
    }

    /// f is taken at five points that differ in their last digits. What no line explains is noise,
    /// unless it shows on one side only, as a jump does.
    ///
    /// The last digits of a small component do not reach those of its sum with a large number. So
    /// the points may also lie along a `tangent`, of which they then cover this `length` in τ. If
    /// it `moves_t`, so do their times.
    CONFORMABLE_DETAIL_RARE result noise(const state* tangent = nullptr, const real& length = 0,
                                         bool moves_t = false) const {
        constexpr std::array<int, 5> nodes{1, 12, 29, 43, 66};
        const run_clock<real>& clock = f_.form.clock();
        // Where a step begins, as on the terminal, f may bend within a few roundings of t.
        const real t = clock.stage_time(real(method_.tau() + method_.proposal() / 2));
        const real sign = method_.proposal() < 0 ? -1 : 1;
        const real t_unit =
            moves_t
                ? real((clock.stage_time(real(method_.tau() + sign * length)) - t) / nodes.back())
                : real(sign * rounding_of(t));
        std::array<box<state>, nodes.size()> slopes;
        for (std::size_t j = 0; j < nodes.size(); ++j) {
            box<state> y = lowered(nodes[j] * unit());
            if (tangent != nullptr)
                f_.space.combine(*y, once(*y),
                                 times(real(sign * length * nodes[j] / nodes.back()), *tangent));
            slopes[j] = y;
            f_.space.set_zero(*slopes[j], *y);
            f_.at(*y, *slopes[j], method_.tau(), clock.confined(t + nodes[j] * t_unit));
        }
        const auto off_line = [&](std::size_t j) {
            const real share = real(nodes[j] - nodes[j - 1]) / (nodes[j + 1] - nodes[j - 1]);
            f_.space.combine(*slopes[j], once(*slopes[j]), times(real(share - 1), *slopes[j - 1]),
                             times(real(-share), *slopes[j + 1]));
            return damped(std::move(slopes[j]));
        };
        result first = off_line(1);
        const result second = off_line(3);
        if (!first || !second)
            return std::nullopt;
        f_.space.visit(
            [](std::size_t, auto&& x, const auto& other) {
                if (magnitude<real>(other) < magnitude<real>(x))
                    x = other;
            },
            **first, **second);
        return first;
    }

    /// The same over a length on which f may bend. Noise is what is no larger over 8 times that.
    result noise_beside_bending(const state& tangent, const real& length, bool moves_t) const {
        result found = noise(&tangent, length, moves_t);
        const result wider = noise(&tangent, real(8 * length), moves_t);
        if (!found || !wider)
            return std::nullopt;
        f_.space.visit(
            [](std::size_t, auto&& x, const auto& other) {
                if (magnitude<real>(other) > 4 * magnitude<real>(x))
                    x = number(0);
            },
            **found, **wider);
        return found;
    }

private:
    box<state> lowered(const real& share) const {
        box<state> y(method_.state());
        perturb<real>(method_.state(), *y, shift_signs::same, 0,
                      [&](std::size_t, const real& size) { return real(-share * size); });
        return y;
    }

    result damped(box<state> change) const {
        if (!all_finite(f_.space, *change))
            return std::nullopt;
        method_.filter(*change);
        return change;
    }

    Method& method_;
    const Equation& f_;
};

} // namespace conformable::detail

#endif
