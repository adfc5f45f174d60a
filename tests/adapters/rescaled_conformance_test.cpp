#include "../conformance/rescaled_methods.hpp"
#include "../conformance/suite.hpp"

BOOST_AUTO_TEST_SUITE(rescaled_conformance_suite)

using fixed_methods =
    std::tuple<rescaled_plain<odeint::runge_kutta4>, rescaled_plain<odeint::runge_kutta_dopri5>>;
CONFORMANCE_OF_FIXED_STEPS(fixed_methods)

BOOST_AUTO_TEST_SUITE(controlled)
using methods = std::tuple<rescaled_controlled<odeint::runge_kutta_cash_karp54>,
                           rescaled_controlled<odeint::runge_kutta_dopri5>,
                           rescaled_controlled<odeint::runge_kutta_fehlberg78>, extrapolation>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_CASE(try_step_forms, methods)
using one_method = std::tuple<rescaled_controlled<odeint::runge_kutta_dopri5>>;
CONFORMANCE_CASE(references_and_pointers, one_method)
CONFORMANCE_CASE(other_signatures, one_method)
BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE_END()
