// How a condition meets its root at a restart, and whether the actions turn it.
#ifndef CONFORMABLE_DETAIL_RUN_EVENT_APPROACH_HPP
#define CONFORMABLE_DETAIL_RUN_EVENT_APPROACH_HPP

#include <conformable/detail/run/event_state.hpp>
#include <conformable/detail/support/real.hpp>

#include <optional>

namespace conformable::detail {

/// The rate of a condition along f, by τ in the direction of the run.
template <class Time>
struct heading_along {
    Time rate = 0;
    bool is_linear = false; ///< If not, the tangent meets the root at an inflection.
};

template <class Time>
struct event_approach {
    int crossed_to = 0;        ///< the side that it has just taken, if any
    bool was_bouncing = false; ///< before that
    Time leap = 0;             ///< its change over the last roundings of t, if it crossed in them
    heading_along<Time> first; ///< before the actions
    Time heading = 0;          ///< after them
    /// Along the curve. It is given where f is not the rate of y.
    std::optional<Time> rate;

    /// An inflection is a crossing only for a condition that came by one, as y³ does. Otherwise it
    /// is a body that has been stopped on a wavy floor.
    void note_heading(const heading_along<Time>& now) {
        heading = now.is_linear || !first.is_linear ? now.rate : Time(0);
    }

    bool is_unchanged() const { return heading != 0 && heading == first.rate; }

    /// Whether the actions have stopped the condition, or reversed it.
    bool is_turned() const {
        const Time before = towards<Time>(crossed_to, rate.value_or(first.rate));
        const Time after = before + towards<Time>(crossed_to, heading - first.rate);
        if (before > 0)
            return after <= 0;
        // The heading does not show the crossing. After a bounce, that is a flight too low to
        // resolve. In a stiff problem a heading can point backwards, and only its change tells: a
        // bounce changes it by half or more, and a blow onwards by far more than it was.
        if (was_bouncing)
            return true;
        return after != before && 2 * abs(after - before) >= -before && after <= -4 * before;
    }

    /// Whether f points away from this side, which the curve has just taken. A stiff part is then
    /// about to shed the error of the curve.
    bool falls_back_from(int side) const {
        return !rate && sign_of(first.rate) == -side && sign_of(heading) == -side;
    }
};

} // namespace conformable::detail

#endif
