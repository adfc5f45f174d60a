#include "../conformance/odd_states.hpp"
#include "../conformance/suite.hpp"
#include "../support/mittag_leffler.hpp"

#include <conformable/caputo.hpp>

namespace {

struct with_memory : plain_method<conformable::caputo> {
    static constexpr bool has_memory = true;
    static constexpr double accuracy = 2e-4;

    static double relaxed(double alpha, double t) { return caputo_relaxed(alpha, t); }
    static double ramp(double alpha, double t) {
        return std::pow(t, alpha) / std::tgamma(alpha + 1);
    }
};

} // namespace

BOOST_AUTO_TEST_SUITE(caputo_conformance_suite)

using methods = std::tuple<with_memory>;
CONFORMANCE_OF_FIXED_STEPS(methods)
CONFORMANCE_OF_STATES(methods)
CONFORMANCE_CASE(hidden_states, methods)

BOOST_AUTO_TEST_CASE(a_changed_state_is_noticed_in_a_type_that_hides_its_components) {
    const auto f = [](const point& y, point& dy, double) { dy = -1.0 * y; };
    conformable::caputo<point> stepper(1.5, {point(0, 1)});
    point y(1, 2);
    stepper.do_step(f, y, 0.0, 0.1);
    stepper.do_step(f, y, 0.1, 0.1);
    y.y += 1e-9;
    CHECK_THROWS(std::logic_error, "state at t = 0.2", stepper.do_step(f, y, 0.2, 0.1));
}

BOOST_AUTO_TEST_SUITE_END()
