#include "../conformance/odd_states.hpp"
#include "../conformance/suite.hpp"

#include <conformable/adaptive_adams.hpp>

namespace {

struct adams : dense_method<conformable::adaptive_adams> {};

} // namespace

BOOST_AUTO_TEST_SUITE(adaptive_adams_conformance_suite)

using methods = std::tuple<adams>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT(methods)
CONFORMANCE_CASE(references_and_pointers, methods)
CONFORMANCE_CASE(other_signatures, methods)
CONFORMANCE_OF_STATES(methods)
CONFORMANCE_CASE(hidden_states, methods)

BOOST_AUTO_TEST_SUITE_END()
