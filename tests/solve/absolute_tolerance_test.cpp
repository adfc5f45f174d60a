// One absolute tolerance for each component.
#include "../support/checks.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>
#include <conformable/sundials.hpp>

using namespace conformable;

namespace absolute_tolerance_suite {

/// The first component is large and at rest. The other two are small, and turn.
const any_system turning = [](auto& y, auto& f, double) { f = {0, y[2], -y[1]}; };

/// As a max_dt, so that only the tolerances decide the number of steps.
constexpr double whole_run = 10;

template <class Make>
void check_each_component_has_its_own(Make make) {
    const vector y0{1e6, 1e-12, 0};
    const auto y = solve(make(absolute_tolerance{1e-2, 1e-21, 1e-21}), turning, y0, 0, 10);
    BOOST_TEST(std::abs(y(10)[1] * 1e12 - std::cos(10.0)) < 1e-6);
    BOOST_TEST(
        2 * solve(make(absolute_tolerance(vector{1e-21, 1e-2, 1e-2})), turning, y0, 0, 10).steps() <
        y.steps());
    CHECK_THROWS(std::invalid_argument, "2 absolute tolerances for 3",
                 solve(make(absolute_tolerance{1e-2, 1e-2}), turning, y0, 0, 10));
    CHECK_THROWS(std::invalid_argument, "not negative", make(absolute_tolerance{1e-2, -1.0}));
    CHECK_THROWS(std::invalid_argument, "finite", make(absolute_tolerance{1e-2, not_a_number}));
}

template <template <class...> class Stepper>
void check_stepper() {
    check_each_component_has_its_own(
        [](const auto& each) { return Stepper<vector>(1, each, 1e-9, whole_run); });
}

} // namespace absolute_tolerance_suite

BOOST_AUTO_TEST_SUITE(absolute_tolerance_suite)

BOOST_AUTO_TEST_CASE(every_dense_stepper_takes_one) {
    check_stepper<adaptive_runge_kutta>();
    check_stepper<adaptive_adams>();
    check_stepper<radau>();
    check_stepper<auto_switching>();
    check_stepper<adaptive_caputo>();
    check_each_component_has_its_own(
        [](const auto& each) { return cvode<vector>(each, 1e-9, cvode_method::adams, whole_run); });
}

BOOST_AUTO_TEST_SUITE_END()
