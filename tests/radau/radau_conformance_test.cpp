#include "../conformance/odd_states.hpp"
#include "../conformance/suite.hpp"

#include <conformable/radau.hpp>

namespace {

struct radau_method : dense_method<conformable::radau> {
    static constexpr bool takes_hidden_states = false;
};

} // namespace

BOOST_AUTO_TEST_SUITE(radau_conformance_suite)

using methods = std::tuple<radau_method>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT(methods)
CONFORMANCE_CASE(references_and_pointers, methods)
CONFORMANCE_CASE(other_signatures, methods)
CONFORMANCE_OF_STATES(methods)

BOOST_AUTO_TEST_SUITE_END()
