#include "../conformance/odd_states.hpp"
#include "../conformance/suite.hpp"

#include <conformable/auto_switching.hpp>

namespace {

struct auto_switching_method : dense_method<conformable::auto_switching> {};

} // namespace

BOOST_AUTO_TEST_SUITE(auto_switching_conformance_suite)

using methods = std::tuple<auto_switching_method>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT(methods)
CONFORMANCE_CASE(other_signatures, methods)
// The two methods inside it meet every other state in their own suites.
CONFORMANCE_CASE(hidden_states, methods)
CONFORMANCE_CASE(values, methods)
CONFORMANCE_CASE(large_arrays_stay_off_the_stack, methods)

BOOST_AUTO_TEST_SUITE_END()
