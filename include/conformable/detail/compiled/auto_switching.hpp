// Declares auto_switching with its defaults. With separate compilation <conformable/solve.hpp> has
// only this, and a program that names the stepper is told which header it lacks.
#ifndef CONFORMABLE_DETAIL_COMPILED_AUTO_SWITCHING_HPP
#define CONFORMABLE_DETAIL_COMPILED_AUTO_SWITCHING_HPP

#include <type_traits>

namespace boost::numeric::odeint {
struct initially_resizer;
} // namespace boost::numeric::odeint

namespace conformable {

namespace detail {

/// <conformable/auto_switching.hpp> replaces it.
template <class State, class = void>
struct switching_defaults {
    static_assert(!std::is_same_v<State, State>,
                  "conformable: with separate compilation, this needs "
                  "#include <conformable/auto_switching.hpp>");
    using algebra_type = void;
    using operations_type = void;
};

} // namespace detail

template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = typename detail::switching_defaults<State>::algebra_type,
          class Operations = typename detail::switching_defaults<State>::operations_type,
          class Resizer = boost::numeric::odeint::initially_resizer>
class auto_switching;

} // namespace conformable

#endif
