#include "../support/checks.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/integrate_until.hpp>
#include <conformable/sundials.hpp>

using namespace conformable;

namespace integrate_until_suite {

auto dopri5() {
    return odeint::make_dense_output(1e-12, 1e-12, odeint::runge_kutta_dopri5<double>());
}

auto adams(double alpha) {
    return adaptive_adams<double>(alpha, 1e-12, 1e-12);
}

double height(double y, double /*t*/) {
    return y;
}

} // namespace integrate_until_suite

BOOST_AUTO_TEST_SUITE(integrate_until_suite)

BOOST_AUTO_TEST_CASE(the_third_example_reaches_one_half_at_t_1) {
    const auto check = [](auto stepper) {
        double y = 1;
        const auto t = integrate_until(stepper, decay(), y, 0.0, 2.0, 0.01,
                                       [](double x, double) { return x - 0.5; });
        BOOST_TEST(std::abs(t.value() - 1) < 1e-9);
        BOOST_TEST(std::abs(y - 0.5) < 1e-14);
    };
    check(adams(0.7));
    check(rescaled(dopri5(), 0.7));
    check(rescaled(cvode<double>(1e-13, 1e-13), 0.7));
}

BOOST_AUTO_TEST_CASE(directions_and_restarts_find_each_root_once) {
    const auto check = [](auto stepper) {
        const auto cosine = [](const double&, double& f, double t) { f = std::cos(t); };
        const double pi = std::acos(-1.0);
        double y = 0;
        double t = 0;
        for (const auto& [direction, turns] : {std::pair{crossing::any, 1},
                                               {crossing::any, 2},
                                               {crossing::rising, 4},
                                               {crossing::falling, 5},
                                               {crossing::falling, 7}}) {
            t = integrate_until(std::ref(stepper), cosine, y, t, 30.0, 0.1, height, direction)
                    .value();
            BOOST_TEST(std::abs(t - turns * pi) < 1e-8);
        }
        y = std::sin(10.0);
        BOOST_TEST(std::abs(integrate_until(stepper, cosine, y, 10.0, 1.0, -0.1, height).value() -
                            3 * pi) < 1e-8);
    };
    check(dopri5());
    check(adams(1));
}

BOOST_AUTO_TEST_CASE(without_an_event_the_run_ends_at_t1_and_looks_no_further) {
    const auto check = [](auto stepper, double alpha) {
        double latest = 0;
        const auto f = [&](const double& y, double& dy, double t) {
            latest = std::max(latest, t);
            dy = -y;
        };
        double y = 1;
        BOOST_TEST(!integrate_until(stepper, f, y, 0.0, 1.3, 5.0,
                                    [](double, double t) { return t - 1.31; }));
        BOOST_TEST(std::abs(y - relaxation::exact(alpha, 1.3)) < 1e-10);
        BOOST_TEST(latest <= 1.3 * (1 + 1e-15));
    };
    check(adams(0.4), 0.4);
    check(dopri5(), 1);
}

BOOST_AUTO_TEST_CASE(an_event_beside_the_terminal_is_found) {
    double y = 1;
    const auto t = integrate_until(adams(0.05), relaxation(), y, 0.0, 1.0, 0.1,
                                   [](double x, double) { return x - 0.5; });
    BOOST_TEST(relative_error(t.value(), std::pow(0.05 * std::log(2), 20)) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_bouncing_ball_is_not_caught_twice_on_the_floor) {
    using state = std::array<double, 2>;
    const auto fall = [](const state& y, state& f, double) { f = {y[1], -9.8}; };
    const auto check = [&](auto stepper, double floor, double kept, std::size_t count) {
        state y{floor + 50, 0};
        vector bounces;
        const auto above = [=](const state& x, double) { return x[0] - floor; };
        for (double t = 0; bounces.size() < count; y[1] *= -kept)
            bounces.push_back(t = integrate_until(stepper, fall, y, t, 25.0, 0.1, above).value());
        const double first = std::sqrt(100 / 9.8);
        for (std::size_t k = 0; k < count; ++k)
            BOOST_TEST(std::abs(bounces[k] - first * (1 + kept - 2 * std::pow(kept, k + 1)) /
                                                 (1 - kept)) < 1e-6);
        return std::pair(y, bounces.back());
    };
    for (const double floor : {0.0, 1e5}) {
        const auto adams = adaptive_adams<state>(1, 1e-10, 0);
        const auto dopri5 =
            odeint::make_dense_output(1e-10, 0, odeint::runge_kutta_dopri5<state>());
        check(adams, floor, 0.01, 3);
        check(dopri5, floor, 0.01, 3);
        check(dopri5, floor, 0.8, 9);
        auto [y, t] = check(adams, floor, 0.8, 9);
        BOOST_TEST(!integrate_until(adams, fall, y, t, 25.0, 0.1,
                                    [=](const state& x, double) { return x[0] - floor; }));
        BOOST_TEST(std::abs(y[0] - floor - 0.842247) < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(bad_input_leaves_the_state) {
    double y = 1;
    CHECK_THROWS(std::invalid_argument, "got -0.1",
                 integrate_until(adams(1), decay(), y, 0.0, 1.0, -0.1, height));
    CHECK_THROWS(std::domain_error, "finite",
                 integrate_until(adams(1), decay(), y, 0.0, infinite, 0.1, height));
    CHECK_THROWS(std::runtime_error, "event",
                 integrate_until(adams(1), decay(), y, 0.0, 1.0, 0.1,
                                 [](double, double t) { return std::sqrt(0.5 - t); }));
    CHECK_THROWS(std::runtime_error, "from t = 0.78",
                 integrate_until(adams(1), tangent(), y, 0.0, 1.0, 0.1, height));
    BOOST_TEST(y == 1);
}

BOOST_AUTO_TEST_CASE(a_run_may_start_on_a_jump_of_its_event) {
    const auto wave = [](double, double& dy, double t) { dy = std::cos(t); };
    const auto side = [](double y, double) { return y > 1 ? 1.0 : -1.0; };
    double y = 1;
    double t = 0;
    for (int k = 1; k <= 4; ++k) {
        t = integrate_until(adams(1), wave, y, t, 20.0, 0.01, side).value_or(20);
        BOOST_TEST(std::abs(t - k * std::acos(-1.0)) < 1e-9);
    }
}

BOOST_AUTO_TEST_SUITE_END()
