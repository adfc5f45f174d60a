#include "../conformance/odd_states.hpp"
#include "../conformance/suite.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/mittag_leffler.hpp>

namespace {

struct adaptive_caputo_method : conformable_method {
    static constexpr bool needs_norm = true;
    static constexpr double accuracy = 1e-8;
    static constexpr bool takes_hidden_states = false;
    static constexpr bool has_memory = true;
    /// A power of t is no polynomial.
    static constexpr double ramp_accuracy = 1e-9;

    static double relaxed(double alpha, double t) {
        return conformable::mittag_leffler(alpha, -std::pow(t, alpha));
    }
    static double ramp(double alpha, double t) {
        return std::pow(t, alpha) / std::tgamma(alpha + 1);
    }

    template <class State, class Value = double, class Alpha>
    static auto make(const Alpha& alpha) {
        const auto tolerance = tolerance_for<Value>();
        return conformable::adaptive_caputo<State, Value>(alpha, tolerance, tolerance);
    }
};

} // namespace

BOOST_AUTO_TEST_SUITE(adaptive_caputo_conformance_suite)

using methods = std::tuple<adaptive_caputo_method>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT(methods)
CONFORMANCE_CASE(references_and_pointers, methods)
CONFORMANCE_CASE(other_signatures, methods)
CONFORMANCE_CASE(states, methods)
CONFORMANCE_CASE(values, methods)
CONFORMANCE_CASE(nested_states, methods)
CONFORMANCE_CASE(wide_components, methods)
CONFORMANCE_CASE(large_arrays_stay_off_the_stack, methods)

BOOST_AUTO_TEST_SUITE_END()
