// The template parameters that odeint's steppers share, as one type.
#ifndef CONFORMABLE_DETAIL_STATE_TYPES_HPP
#define CONFORMABLE_DETAIL_STATE_TYPES_HPP

#include <conformable/detail/state/state_space.hpp>

#include <boost/numeric/odeint/util/state_wrapper.hpp>

#include <type_traits>

namespace conformable::detail {

template <class Real>
using power_shape = decltype(pow(std::declval<const Real&>(), std::declval<const Real&>()));

/// odeint's member types. Every conformable stepper has them.
template <class State, class Value, class Deriv, class Time, class Algebra, class Operations,
          class Resizer>
struct stepper_types {
    static_assert(is_real_v<Value>, "conformable: Value must be a real floating-point type; for a "
                                    "complex state it is the type of the real part");
    static_assert(
        is_valid_v<power_shape, Value>,
        "conformable: Value needs pow and the other functions of <cmath>; for mpf_class or "
        "__float128 use Boost.Multiprecision's mpf_float or float128");
    static_assert(is_real_v<Time>, "conformable: Time must be a real floating-point type; "
                                   "Boost.Units times are not supported, as t^alpha has no unit");

    static_assert(std::is_default_constructible_v<State> && std::is_copy_assignable_v<State> &&
                      !std::is_pointer_v<State>,
                  "conformable: a State must be a value that can be made empty and copied; wrap a "
                  "pointer or a C array in a container");

    using state_type = State;
    using value_type = Value;
    using deriv_type = Deriv;
    using time_type = Time;
    using algebra_type = Algebra;
    using operations_type = Operations;
    using resizer_type = Resizer;
    using order_type = unsigned short;
    using wrapped_state_type = odeint::state_wrapper<State>;
    using wrapped_deriv_type = odeint::state_wrapper<Deriv>;
};

/// With the defaults of every stepper.
template <class State, class Real = double>
using usual_types = stepper_types<State, Real, State, Real, default_algebra<State>,
                                  default_operations<State>, odeint::initially_resizer>;

template <class Types>
using space_of = state_space<typename Types::value_type, typename Types::algebra_type,
                             typename Types::operations_type>;

/// The epsilon of the coarsest type in which a driver may hold a stepper's times.
template <class Types>
typename Types::time_type time_precision() {
    return state_epsilon<typename Types::state_type, typename Types::time_type>();
}

/// Whether a method may do its sums in loops of its own over plain numbers.
template <class Types>
inline constexpr bool is_fused_v = [] {
    using state = typename Types::state_type;
    if constexpr (space_of<Types>::template is_direct<state, typename Types::deriv_type>)
        return std::is_same_v<component_t<state>, typename Types::value_type> &&
               std::is_same_v<state, typename Types::deriv_type>;
    else
        return false;
}();

} // namespace conformable::detail

#endif
