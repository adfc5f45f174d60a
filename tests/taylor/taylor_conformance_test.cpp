#include "../conformance/suite.hpp"

#include <conformable/adaptive_taylor.hpp>

namespace {

using taylor_method = dense_method<conformable::adaptive_taylor>;

} // namespace

BOOST_AUTO_TEST_SUITE(taylor_conformance_suite)

using methods = std::tuple<taylor_method>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT_ON_FORMULAS(methods)

BOOST_AUTO_TEST_SUITE_END()
