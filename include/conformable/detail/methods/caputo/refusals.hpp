// The errors for a step that would lose the history. Each gives its likeliest remedy first.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_REFUSALS_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_REFUSALS_HPP

#include <conformable/detail/support/errors.hpp>

#include <stdexcept>

namespace conformable::detail {

inline constexpr const char* how_to_start =
    " To start afresh at t0, use fractional_order(alpha).with_terminal(t0).";
inline constexpr const char* how_to_continue =
    " To continue a run, pass std::ref(stepper), since odeint's drivers copy a stepper.";

template <class Time>
[[noreturn]] void refuse_backward_step(const char* where, const Time& dt) {
    throw_error<std::logic_error>(where,
                                  "a solution with memory cannot be run backwards, got dt = ", dt);
}

template <class Time>
[[noreturn]] void refuse_changed_state(const char* where, const Time& t) {
    throw_error<std::logic_error>(where, "the state at t = ", t,
                                  " is not the one that the last step gave. Put a forcing into f.",
                                  how_to_start, how_to_continue);
}

template <class Time>
[[noreturn]] void refuse_gap(const char* where, const Time& t, const Time& end) {
    throw_error<std::logic_error>(where, "a step at t = ", t,
                                  " does not continue the history, which ends at t = ", end, ".",
                                  how_to_continue, how_to_start);
}

template <class Time>
[[noreturn]] void refuse_late_start(const char* where, const Time& t, const Time& terminal) {
    throw_error<std::logic_error>(where, "a step at t = ", t,
                                  " has no history back to the terminal ", terminal, ".",
                                  how_to_start, how_to_continue);
}

} // namespace conformable::detail

#endif
