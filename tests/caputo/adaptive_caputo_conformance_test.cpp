#include "../conformance/odd_states.hpp"
#include "../conformance/suite.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/mittag_leffler.hpp>

namespace {

struct adaptive_caputo_method : dense_method<conformable::adaptive_caputo> {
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
};

} // namespace

BOOST_AUTO_TEST_SUITE(adaptive_caputo_conformance_suite)

using methods = std::tuple<adaptive_caputo_method>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT(methods)
CONFORMANCE_CASE(references_and_pointers, methods)
CONFORMANCE_CASE(other_signatures, methods)
CONFORMANCE_OF_STATES(methods)

BOOST_AUTO_TEST_SUITE_END()
