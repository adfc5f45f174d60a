#include "../conformance/odd_states.hpp"
#include "../conformance/rescaled_methods.hpp"
#include "../conformance/suite.hpp"

BOOST_AUTO_TEST_SUITE(rescaled_states_suite)

using methods = std::tuple<rescaled_plain<odeint::runge_kutta4>,
                           rescaled_controlled<odeint::runge_kutta_dopri5>, dense_dopri5>;
CONFORMANCE_CASE(states, methods)
CONFORMANCE_CASE(values, methods)
CONFORMANCE_CASE(large_arrays_stay_off_the_stack, methods)
using fixed_and_dense = std::tuple<rescaled_plain<odeint::runge_kutta4>, dense_dopri5>;
CONFORMANCE_CASE(nested_states, fixed_and_dense)
CONFORMANCE_CASE(wide_components, fixed_and_dense)
using fixed = std::tuple<rescaled_plain<odeint::runge_kutta4>>;
CONFORMANCE_CASE(hidden_states, fixed)

BOOST_AUTO_TEST_SUITE_END()
