// Gets a run over a jump in f that it was not told of.
#ifndef CONFORMABLE_DETAIL_RUN_JUMP_CROSSING_HPP
#define CONFORMABLE_DETAIL_RUN_JUMP_CROSSING_HPP

#include <conformable/detail/equation/method.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

namespace conformable::detail {

/// A step across a jump Δf is off by about h Δf, which at a tight tolerance is too much for every
/// step that τ resolves. But the time of the jump is itself known only to its rounding. So for a
/// few such steps that error is allowed. A pole also stalls the steps, and must not be crossed: it
/// differs in that f is not steady on either side.
template <class Types>
class jump_crossing {
    using state = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;

public:
    bool is_on() const { return given_.has_value(); }

    CONFORMABLE_DETAIL_INLINE bool wants_look(const time& tau, const time& proposal) const {
        return is_on() || abs(proposal) < shortest_step(tau);
    }

    /// Gives the tolerances back, and tells whether that changed them.
    bool finish(tolerances_of<Types>& allowed) {
        if (!is_on())
            return false;
        allowed = **given_;
        given_.reset();
        return true;
    }

    /// Before an attempt from y at τ, on the way to `stop`.
    template <class Equation>
    CONFORMABLE_DETAIL_RARE void look(const Equation& f, tolerances_of<Types>& allowed,
                                      const state& y, const time& tau, const time& stop) {
        if (is_on()) {
            if (abs(tau - from_) > extent * width(from_))
                finish(allowed);
            return;
        }
        const time ahead = stop < tau ? time(-width(tau)) : width(tau);
        box<state> base(y);
        box<state> point(y);
        box<state> here(y);
        box<typename Types::deriv_type> slope;
        resize_all("solve", y, slope);
        const auto slope_after = [&](const value& motion, const time& offset) {
            f.space.combine(*point, once(*base), times(motion, *here));
            f.space.set_zero(*slope, y);
            f(*point, *slope, time(tau + offset));
            f.space.copy(*slope, *point);
            return point;
        };
        const auto slope_at = [&](const time& offset) {
            return slope_after(static_cast<value>(offset), offset);
        };
        here = slope_at(0);
        const box<state> after = slope_at(ahead);
        const auto distance = [&](const box<state>& first, const box<state>& second) {
            box<state> difference = first;
            f.space.combine(*difference, once(*first), times(value(-1), *second));
            return allowed.norm(f.space, *difference, y, y);
        };
        const value drift = distance(slope_at(time(-extent * ahead)), here) +
                            distance(slope_at(time(extent * ahead)), after);
        const value jump = distance(after, here);
        if (!(is_finite(jump) && 4 * drift < jump))
            return;
        // A slope that ends with the motion that it causes would throw y far beyond that end. The
        // old one may, at an end near zero, where the tolerance can be as small as y.
        const auto length = static_cast<value>(ahead);
        const auto size = [&](const box<state>& x) { return allowed.norm_at(f.space, *x, y); };
        const auto throws_far = [&] { return abs(length) * size(here) > harmless_throw; };
        const auto ends_within = [&](const value& motion, const time& offset) {
            return 2 * size(slope_after(motion, offset)) < size(here);
        };
        const value halves = abs(length) * speed_in_halves(f.space, *here, y);
        if (throws_far() && ends_within(length / std::max<value>(halves, 1), 0))
            return;
        const box<state> before = std::exchange(here, after);
        f.space.combine(*base, once(y), times(length, *before));
        // A fast linear decay ends at one place only.
        if (throws_far() && ends_within(2 * extent * length, ahead) &&
            ends_within(8 * extent * length, ahead))
            return;
        given_.emplace(allowed);
        from_ = tau;
        // The new slope moves y, and so the jump reaches the components that y drives.
        for (box<state> later : {after, slope_at(ahead)}) {
            f.space.combine(*later, once(*later), times(value(-1), *before));
            if (all_finite(f.space, *later))
                loosen(f.space, allowed, *later, extent * abs(length));
        }
    }

private:
    /// The jump lies within the last step that failed.
    static time width(const time& tau) { return 16 * shortest_step(tau); }
    /// In widths: how far f must be steady, and for how long the tolerance is loose.
    static constexpr int extent = 4;
    /// In tolerances, over a width. The steps overshoot by about a tenth of that.
    static constexpr int harmless_throw = 4096;

    /// The largest |slope| / (|y| / 2) of a component, or 0 if they are hidden.
    template <class Space>
    static value speed_in_halves([[maybe_unused]] const Space& space,
                                 [[maybe_unused]] const state& slope,
                                 [[maybe_unused]] const state& y) {
        if constexpr (has_components_v<state>) {
            const auto half = [](std::size_t /*i*/, const auto& before, const auto& after) {
                return allowed_error(smallest_normal<value>(), value(1) / 2, before, after);
            };
            return weighted_norm(space, half, slope, y, y);
        } else {
            return 0;
        }
    }

    template <class Space>
    static void loosen([[maybe_unused]] const Space& space, tolerances_of<Types>& allowed,
                       const state& jump, const value& length) {
        if constexpr (has_components_v<state>)
            space.visit(
                [&](std::size_t i, const auto& x) {
                    allowed.set_abs_tol(i, allowed.abs_tol(i) + length * magnitude<value>(x));
                },
                jump);
        else
            allowed.set_abs_tol(0, allowed.abs_tol(0) + length * max_norm(space, jump));
    }

    std::optional<box<tolerances_of<Types>>> given_;
    time from_ = 0;
};

} // namespace conformable::detail

#endif
