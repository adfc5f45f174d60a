#include "../conformance/odd_states.hpp"
#include "../conformance/suite.hpp"

#include <conformable/adaptive_runge_kutta.hpp>

namespace {

struct adaptive_runge_kutta_method : dense_method<conformable::adaptive_runge_kutta> {
    static constexpr bool takes_multiprecision = false;
};

} // namespace

BOOST_AUTO_TEST_SUITE(runge_kutta_conformance_suite)

using methods = std::tuple<adaptive_runge_kutta_method>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT(methods)
CONFORMANCE_CASE(references_and_pointers, methods)
CONFORMANCE_CASE(other_signatures, methods)
CONFORMANCE_OF_STATES(methods)
CONFORMANCE_CASE(hidden_states, methods)

BOOST_AUTO_TEST_SUITE_END()
