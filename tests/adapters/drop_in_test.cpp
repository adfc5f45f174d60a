// Programs written for odeint's steppers, with the library's in their place.
#include "../support/checks.hpp"

#include <conformable/adams_bashforth.hpp>
#include <conformable/adams_moulton.hpp>
#include <conformable/adaptive_adams.hpp>
#include <conformable/caputo.hpp>
#include <conformable/heun.hpp>
#include <conformable/predictor_corrector.hpp>
#include <conformable/rescaled.hpp>

BOOST_AUTO_TEST_SUITE(drop_in_suite)

using pair_state = std::array<double, 2>;
using whole_state = std::array<double, 5>;
using view = std::pair<double*, double*>;

template <template <class...> class Stepper>
using on_ranges = Stepper<whole_state, double, whole_state, double, odeint::range_algebra>;

view leading_two(whole_state& x) {
    return {x.data(), x.data() + 2};
}

/// y0' = y1, y1' = -y0 on any range. It leaves any further derivatives alone.
struct rotation {
    template <class State, class Deriv>
    void operator()(const State& y, Deriv& f, double /*t*/) const {
        f[0] = boost::begin(y)[1];
        f[1] = -boost::begin(y)[0];
    }
};

/// A run on the first two numbers of an array is the run on an array of two.
template <class Whole, class Small, class System = rotation>
void check_leading_part(Whole whole, Small small, System f = System()) {
    whole_state x{1, 0, 7, not_a_number, 9};
    pair_state expected{1, 0};
    odeint::integrate_adaptive(whole, f, leading_two(x), 0.0, 1.0, 0.125);
    odeint::integrate_adaptive(small, f, expected, 0.0, 1.0, 0.125);
    BOOST_TEST(relative_error(x[0], expected[0]) < 1e-13);
    BOOST_TEST(relative_error(x[1], expected[1]) < 1e-13);
    BOOST_TEST((x[2] == 7 && std::isnan(x[3]) && x[4] == 9));
}

BOOST_AUTO_TEST_CASE(rescaled_steps_the_start_of_an_array_as_odeint_does) {
    check_leading_part(conformable::rescaled(on_ranges<odeint::runge_kutta4>(), 1.0),
                       odeint::runge_kutta4<pair_state>());
}

BOOST_AUTO_TEST_CASE(fixed_steppers_step_the_start_of_an_array) {
    check_leading_part(on_ranges<conformable::predictor_corrector>(0.7),
                       conformable::predictor_corrector<pair_state>(0.7));
    check_leading_part(on_ranges<conformable::caputo>(0.7), conformable::caputo<pair_state>(0.7));
    const auto jacobian = [](const auto& /*y*/, auto& matrix, double /*t*/) {
        matrix(0, 1) = 1;
        matrix(1, 0) = -1;
    };
    check_leading_part(on_ranges<conformable::adams_moulton>(0.7),
                       conformable::adams_moulton<pair_state>(0.7),
                       std::make_pair(rotation(), jacobian));
}

BOOST_AUTO_TEST_CASE(a_controller_steps_the_start_of_an_array) {
    check_leading_part(odeint::make_controlled(1e-4, 1e-4, on_ranges<conformable::heun>(0.7)),
                       odeint::make_controlled(1e-4, 1e-4, conformable::heun<pair_state>(0.7)));
}

BOOST_AUTO_TEST_CASE(one_stepper_serves_a_part_and_the_whole) {
    on_ranges<conformable::heun> stepper(1.0);
    whole_state x{1, 1, 1, 1, 1};
    stepper.do_step(relaxation(), x, 0.0, 0.5);
    // One step of Heun's method on y' = -y multiplies by 1 - h + h²/2.
    const double factor = 0.625;
    const auto relax = [](const auto& y, whole_state& f, double) {
        std::transform(boost::begin(y), boost::end(y), f.begin(), std::negate<>());
    };
    stepper.do_step(relax, leading_two(x), 0.5, 0.5);
    stepper.do_step(relax, x, 1.0, 0.5);
    BOOST_TEST(relative_error(x[1], factor * factor * factor) < 1e-14);
    BOOST_TEST(relative_error(x[2], factor * factor) < 1e-14);
}

BOOST_AUTO_TEST_CASE(whole_arrays_may_hold_the_slope_and_the_results_of_a_part) {
    whole_state x{1, 0, 7, 7, 7};
    const whole_state slope{0, -1, 7, 7, 7};
    whole_state out{7, 7, 7, 7, 7};
    whole_state error = out;
    on_ranges<conformable::heun>(1.0).do_step(rotation(), leading_two(x), slope, 0.0, out, 0.5,
                                              error);
    // Euler's step gives (1, -0.5), and Heun's adds -h²/2 to the first.
    BOOST_TEST(out == (whole_state{0.875, -0.5, 7, 7, 7}), boost::test_tools::per_element());
    BOOST_TEST(error == (whole_state{-0.125, 0, 7, 7, 7}), boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(a_system_must_keep_within_the_part_and_write_to_it) {
    on_ranges<conformable::heun> stepper(1.0);
    whole_state x{1, 2, 3, 4, 5};
    const auto reads_on = [](const auto& y, whole_state& f, double) { f[0] = boost::begin(y)[2]; };
    CHECK_THROWS(std::invalid_argument, "the system reads more",
                 stepper.do_step(reads_on, leading_two(x), 0.0, 0.5));
    CHECK_THROWS(std::runtime_error, "wrote no component",
                 stepper.do_step([](const auto&, auto&, double) {}, leading_two(x), 0.0, 0.5));
    BOOST_TEST(x[0] == 1);
}

BOOST_AUTO_TEST_CASE(a_longer_view_and_a_shorter_container_are_refused) {
    on_ranges<conformable::heun> stepper(1.0);
    vector x(6);
    CHECK_THROWS(std::invalid_argument, "has 6 components",
                 stepper.do_step(rotation(), view(x.data(), x.data() + 6), 0.0, 0.5));
    x.resize(2);
    CHECK_THROWS(std::invalid_argument, "has 2 components",
                 stepper.do_step(rotation(), x, 0.0, 0.5));
}

BOOST_AUTO_TEST_CASE(a_vector_of_arrays_needs_no_algebra_of_its_own) {
    using state = std::vector<std::array<double, 1>>;
    const auto rotate = [](const state& y, state& f, double) { f = {{y[1][0]}, {-y[0][0]}}; };
    const auto error_of = [&](auto stepper) {
        state y{{1}, {0}};
        odeint::integrate_adaptive(stepper, rotate, y, 0.0, 1.0, 1.0 / 128);
        return relative_error(y[1][0], -std::sin(1.0));
    };
    BOOST_TEST(error_of(conformable::heun<state>(1.0)) < 1e-4);
    BOOST_TEST(error_of(conformable::adaptive_adams<state>(1.0, 1e-10, 1e-10)) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_using_declaration_settles_a_name_of_both_libraries) {
    using namespace boost::numeric::odeint;
    using namespace conformable;
    using conformable::adams_bashforth;
    double y = 1;
    integrate_n_steps(adams_bashforth<double>(1.0), relaxation(), y, 0.0, 0.5, 2);
    BOOST_TEST(relative_error(y, 0.25) < 1e-14);
}

BOOST_AUTO_TEST_SUITE_END()
