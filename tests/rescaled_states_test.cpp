#include "conformance/rescaled_methods.hpp"
#include "conformance/states.hpp"
#include "conformance/suite.hpp"

BOOST_AUTO_TEST_SUITE(rescaled_states_suite)

using methods = std::tuple<rescaled_plain<odeint::runge_kutta4>,
                           rescaled_controlled<odeint::runge_kutta_dopri5>, dense_dopri5>;
CONFORMANCE_CASE(states, methods)
CONFORMANCE_CASE(values, methods)

BOOST_AUTO_TEST_SUITE_END()
