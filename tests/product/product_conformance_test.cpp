#include "../conformance/product_methods.hpp"
#include "../conformance/suite.hpp"

BOOST_AUTO_TEST_SUITE(product_conformance_suite)

using fixed_methods = std::tuple<paper, bashforth, moulton, fixed_heun>;
CONFORMANCE_OF_FIXED_STEPS(fixed_methods)

BOOST_AUTO_TEST_SUITE(controlled)
using controlled_methods = std::tuple<controlled_heun>;
CONFORMANCE_OF_ADAPTIVE_STEPS(controlled_methods)
CONFORMANCE_CASE(references_and_pointers, controlled_methods)
CONFORMANCE_CASE(other_signatures, controlled_methods)
CONFORMANCE_CASE(try_step_forms, controlled_methods)
BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE_END()
