#include "../conformance/odd_states.hpp"
#include "../conformance/suite.hpp"

#include <conformable/adaptive_runge_kutta.hpp>

namespace {

struct adaptive_runge_kutta_method : conformable_method {
    static constexpr bool needs_norm = true;
    static constexpr double accuracy = 1e-8;
    static constexpr bool takes_multiprecision = false;

    template <class State, class Value = double, class Alpha>
    static auto make(const Alpha& alpha) {
        const auto tolerance = tolerance_for<Value>();
        return conformable::adaptive_runge_kutta<State, Value>(alpha, tolerance, tolerance);
    }
};

} // namespace

BOOST_AUTO_TEST_SUITE(runge_kutta_conformance_suite)

using methods = std::tuple<adaptive_runge_kutta_method>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT(methods)
CONFORMANCE_CASE(references_and_pointers, methods)
CONFORMANCE_CASE(other_signatures, methods)
CONFORMANCE_CASE(states, methods)
CONFORMANCE_CASE(values, methods)
CONFORMANCE_CASE(nested_states, methods)
CONFORMANCE_CASE(hidden_states, methods)
CONFORMANCE_CASE(wide_components, methods)
CONFORMANCE_CASE(large_arrays_stay_off_the_stack, methods)

BOOST_AUTO_TEST_SUITE_END()
