#include "../conformance/odd_states.hpp"
#include "../conformance/suite.hpp"

#include <conformable/runge_kutta_chebyshev.hpp>

namespace {

struct chebyshev_method : dense_method<conformable::runge_kutta_chebyshev> {
    static constexpr double tolerance = 1e-6;
    static constexpr double accuracy = 1e-5;

    template <class State, class Value = double, class Alpha>
    static auto make(const Alpha& alpha) {
        const auto allowed = static_cast<Value>(std::is_same_v<Value, float> ? 1e-5 : tolerance);
        return conformable::runge_kutta_chebyshev<State, Value>(alpha, allowed, allowed);
    }
};

} // namespace

BOOST_AUTO_TEST_SUITE(chebyshev_conformance_suite)

using methods = std::tuple<chebyshev_method>;
CONFORMANCE_OF_ADAPTIVE_STEPS(methods)
CONFORMANCE_OF_DENSE_OUTPUT(methods)
CONFORMANCE_CASE(other_signatures, methods)
CONFORMANCE_OF_STATES(methods)
CONFORMANCE_CASE(hidden_states, methods)

BOOST_AUTO_TEST_SUITE_END()
