// The states of an event, and the one function that moves between them.
//
// The band of a condition is where the error of the run could put it on its root. An event is armed
// once its condition has been seen clear of the band, or an action has moved it, and the next
// change of sign is then a crossing. After that it is held until it is clear again, so that the
// error cannot repeat it. An action that turns the condition back skips the hold, since a bounce
// may be lower than the band. docs/architecture.md has a table of the phases.
#ifndef CONFORMABLE_DETAIL_RUN_EVENT_STATE_HPP
#define CONFORMABLE_DETAIL_RUN_EVENT_STATE_HPP

#include <boost/config.hpp>

namespace conformable::detail {

enum class event_phase {
    on_root,     ///< It has no side, as when the run starts on the root.
    touching,    ///< It has got a side, but has not left the band: two balls that touch.
    armed,       ///< Any change of sign is a crossing.
    entering,    ///< It has crossed, and has not yet been seen on its new side.
    held,        ///< It has crossed, and must leave the band before a way back counts.
    turned_back, ///< An action has stopped or reversed it, and it must not go through.
    released,    ///< It lay still on its root at a restart, which may have sent it on.
    at_rest,     ///< It has stayed there since, and must not leave the band on the far side.
    bouncing,    ///< As `armed`, and it was turned back the last time.
    piled_up     ///< It went through all the same. The run cannot go on.
};

struct event_state {
    event_phase phase = event_phase::on_root;
    int side = 0; ///< the sign that the condition has or should get; 0 on the root
};

/// What a value of the condition shows. Each comes with a sign.
enum class finding {
    // A sample, with its own sign.
    on_root, ///< Rounding could change the sign.
    in_band, ///< The error of the run could.
    clear,   ///< Nothing could, or it has swung half as far as the last time.
    // An occurrence or an action, with the side that the condition is on or heads for.
    passed,      ///< The event has happened.
    on_jump,     ///< The run restarts on the jump that it has just crossed.
    turned_back, ///< An action has stopped or reversed it on its root.
    moved,       ///< An action has given it another value.
    put_on_root, ///< That value is zero.
    // A condition that an action has stopped, with the side from which it came.
    still_at_restart, ///< A later stop or action finds it on its root.
    still_after       ///< It has not moved for a while since then.
};

struct event_move {
    event_state state;
    bool is_crossing = false; ///< away from the side that it had
};

template <class Number>
constexpr int sign_of(const Number& x) {
    return x > 0 ? 1 : x < 0 ? -1 : 0;
}

/// How far x lies towards this side.
template <class Number>
Number towards(int side, const Number& x) {
    return static_cast<Number>(side) * x;
}

constexpr bool is_armed(event_phase phase) {
    return phase == event_phase::armed || phase == event_phase::bouncing;
}

constexpr bool is_passing(event_phase phase) {
    return phase == event_phase::entering || phase == event_phase::held;
}

/// Whether it has stayed in the band since it got there, so that a blow can send it across.
constexpr bool may_rest(event_phase phase) {
    return !is_armed(phase) && phase != event_phase::held;
}

constexpr bool is_barred(event_phase phase) {
    return phase == event_phase::turned_back || phase == event_phase::at_rest;
}

constexpr bool is_stopped(event_phase phase) {
    return is_barred(phase) || phase == event_phase::released;
}

BOOST_NOINLINE constexpr event_move next_state(event_state now, finding found, int sign) {
    using phase = event_phase;
    const bool has_changed = sign != now.side;
    const event_state armed{phase::armed, sign};
    if (now.phase == phase::piled_up)
        return {now};
    switch (found) {
    case finding::passed:
        return {{phase::entering, sign}};
    case finding::on_jump:
        return {{phase::held, sign}};
    case finding::turned_back:
        return {{phase::turned_back, sign}};
    case finding::moved:
        return {is_armed(now.phase) && !has_changed ? now : armed};
    case finding::put_on_root:
        return {};
    case finding::still_at_restart:
        return {{phase::released, sign}};
    case finding::still_after:
        return {{phase::at_rest, sign}};
    case finding::on_root:
        if (has_changed && is_armed(now.phase))
            return {{phase::entering, -now.side}, true};
        return has_changed && now.phase == phase::touching ? event_move{{}, true} : event_move{now};
    case finding::in_band:
    case finding::clear:
        break;
    }
    const bool is_clear = found == finding::clear;
    switch (now.phase) {
    case phase::on_root:
    case phase::touching:
        return {is_clear ? armed : event_state{phase::touching, sign},
                has_changed && now.side != 0};
    case phase::released:
        return {is_clear ? armed : event_state{phase::touching, sign}};
    case phase::at_rest:
        if (has_changed)
            return {is_clear ? event_state{phase::piled_up, sign} : now};
        return {is_clear ? armed : event_state{phase::touching, sign}};
    case phase::entering:
    case phase::held:
        if (is_clear)
            return {armed, has_changed && now.phase == phase::held};
        return {has_changed ? now : event_state{phase::held, sign}};
    case phase::turned_back:
        return {{has_changed ? phase::piled_up : phase::bouncing, sign}};
    default:
        if (!has_changed)
            return {now};
        return {is_clear ? armed : event_state{phase::held, sign}, true};
    }
}

} // namespace conformable::detail

#endif
