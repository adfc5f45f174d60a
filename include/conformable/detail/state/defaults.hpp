// Names odeint's defaults for a state, without the headers that define them: those bring uBLAS.
#ifndef CONFORMABLE_DETAIL_STATE_DEFAULTS_HPP
#define CONFORMABLE_DETAIL_STATE_DEFAULTS_HPP

namespace boost::numeric::odeint {
template <class StateType>
struct algebra_dispatcher;
template <class StateType>
struct operations_dispatcher;
struct initially_resizer;
} // namespace boost::numeric::odeint

namespace conformable::detail {

namespace odeint = boost::numeric::odeint;

template <class State>
using default_algebra = typename odeint::algebra_dispatcher<State>::algebra_type;
template <class State>
using default_operations = typename odeint::operations_dispatcher<State>::operations_type;

} // namespace conformable::detail

#endif
