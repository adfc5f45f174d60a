// Declares auto_switching with its defaults. With separate compilation <conformable/solve.hpp> has
// only this, and a program that names the stepper is told which header it lacks.
#ifndef CONFORMABLE_DETAIL_COMPILED_AUTO_SWITCHING_HPP
#define CONFORMABLE_DETAIL_COMPILED_AUTO_SWITCHING_HPP

#include <conformable/detail/state/defaults.hpp>

#include <type_traits>

namespace conformable {

namespace detail {

/// <conformable/auto_switching.hpp> replaces it.
template <class State, class = void>
struct switching_defaults {
    static_assert(!std::is_same_v<State, State>,
                  "conformable: with separate compilation, this needs "
                  "#include <conformable/auto_switching.hpp>");
    using value_type = double;
};

} // namespace detail

template <class State, class Value = typename detail::switching_defaults<State>::value_type,
          class Deriv = State, class Time = Value, class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class auto_switching;

} // namespace conformable

#endif
