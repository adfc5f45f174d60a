// Constraints with several roots: the run keeps to the one that it is on.
#include "../support/checks.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/mass_matrix.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

#include <random>

using namespace conformable;

BOOST_AUTO_TEST_SUITE(roots_suite)

using options_type = solve_options<vector>;
using stepper = radau<vector>;

/// A titration. Beyond the pole at h = 0, the root h = x would go on as a straight line.
BOOST_AUTO_TEST_CASE(no_step_passes_a_pole_to_another_root, *boost::unit_test::label("long")) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {-1e-3, y[1] - y[0] - 1e-14 / y[1]};
    };
    const absolute_tolerance floors{1e-12, 1e-20};
    const double right = 2e-14 / (0.11 + std::sqrt(0.11 * 0.11 + 4e-14));
    for (const double tolerance : {1e-4, 1e-8}) {
        const mass_matrix mass{1, 0};
        for (const auto& y :
             {solve(stepper(1, floors, tolerance, mass), f, {0.1, 0.1}, 0, 210),
              solve(adaptive_caputo<vector>(1, floors, tolerance, mass), f, {0.1, 0.1}, 0, 210)})
            BOOST_TEST(std::abs(y(210)[1] - right) < 100 * (1e-20 + tolerance * right));
    }
}

BOOST_AUTO_TEST_CASE(a_restart_stays_on_its_side_of_a_pole_or_a_fold) {
    const stepper method(1, 1e-8, 1e-8, mass_matrix{1, 0});
    const any_system binding = [](const vector& y, vector& dy, double) {
        dy = {0, y[1] + 10 * y[1] / (1 + y[1]) - y[0]};
    };
    options_type options;
    options.schedules = {{{1}, [](vector& y, double) { y[0] = 2; }}};
    for (const double total : {20.0, 50.0, 5e3, 5e9})
        BOOST_TEST(tolerances_off(solve(method, binding, {total, total}, 0, 2, options)(2),
                                  {2, (std::sqrt(89.0) - 9) / 2}, 1e-8) < 1);
    options = {};
    options.stops = {1};
    for (const double before : {0.9, 0.97, 0.999, 0.999999}) {
        for (const double after : {0.0, -0.5, -0.99}) {
            const any_system angle = [=](const vector& y, vector& dy, double t) {
                dy = {0, std::sin(y[1] - 10) - (t < 1 ? before : after)};
            };
            BOOST_TEST(tolerances_off(solve(method, angle, {0, 11}, 0, 2, options)(2),
                                      {0, 10 + std::asin(after)}, 1e-8) < 1);
        }
    }
}

/// h (h - x) = 1e-14 has a positive and a negative root. They come close at x = 0.
BOOST_AUTO_TEST_CASE(a_dose_takes_a_root_along_unless_it_sets_a_guess) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {0, y[1] * (y[1] - y[0]) - 1e-14};
    };
    const auto after = [&](double x0, double h0, const auto& action) {
        options_type options;
        options.events = {{[](const vector&, double t) { return t - 1; }, crossing::any, action}};
        options.schedules = {{{3}, action}};
        const auto y =
            solve(stepper(1, 1e-16, 1e-8, mass_matrix{1, 0}), f, {x0, h0}, 0, 4, options);
        return vector{y(2)[1], y(4)[1]};
    };
    const auto flip = [](vector& y, double) { y[0] = -y[0]; };
    BOOST_TEST(tolerances_off(after(-0.01, 1e-12, flip), {0.01, 1e-12}, 1e-8, 1e-8) < 1);
    BOOST_TEST(tolerances_off(after(0.01, 0.01, flip), {1e-12, 0.01}, 1e-8, 1e-8) < 1);
    const auto leap = [](vector& y, double) { y = {-y[0], -1}; };
    BOOST_TEST(tolerances_off(after(0.01, 0.01, leap), {-0.01, -1e-12}, 1e-8, 1e-8) < 1);
}

/// A constraint g(x, z) = 0 with several roots, and the one that is continuous in x.
struct branched {
    double (*g)(double, double);
    double (*root)(double);
    double least;
    double most;
};

const branched tight_binding{
    [](double x, double z) { return (x - z) * (1 - z) - 1e-6 * z; },
    [](double x) { return 2 * x / (x + 1.000001 + std::sqrt(std::pow(x + 1.000001, 2) - 4 * x)); },
    0, 5};
const branched far_from_zero{[](double x, double z) { return (z - 300) * (z - 300 - x) - 1; },
                             [](double x) { return 300 + (x + std::sqrt(x * x + 4)) / 2; }, -30,
                             30};
const branched tangent{[](double x, double z) { return std::tan(z) - x; },
                       [](double x) { return std::atan(x); }, -30, 30};
const branched crank{[](double x, double z) { return 1.2 * std::sin(z) - std::sin(x); },
                     [](double x) { return std::asin(std::sin(x) / 1.2); }, -7, 7};
const branched bearing{[](double x, double z) { return std::sin(z) - x * std::cos(z); },
                       [](double x) { return std::atan(x); }, -30, 30};
const branched phase{[](double x, double z) { return std::sin(z - x * x) - 0.5; },
                     [](double x) { return x * x + std::asin(0.5); }, -5, 5};

BOOST_AUTO_TEST_CASE(a_dose_of_any_size_leads_where_a_ramp_would) {
    std::mt19937 random(1);
    for (const branched& own : {tight_binding, far_from_zero, tangent, crank, bearing, phase}) {
        std::uniform_real_distribution<double> draw(own.least, own.most);
        const any_system f = [&](const vector& y, vector& dy, double) {
            dy = {0, own.g(y[0], y[1])};
        };
        for (int k = 0; k < 20; ++k) {
            const vector x{draw(random), draw(random), draw(random)};
            const double tol = k % 2 == 0 ? 1e-4 : 1e-8;
            options_type options;
            options.events = {{[](const vector&, double t) { return t - 1; }, crossing::any,
                               [&](vector& y, double) { y[0] = x[1]; }}};
            options.schedules = {{{3}, [&](vector& y, double) { y[0] = x[2]; }}};
            const auto y = solve(stepper(1, tol, tol, mass_matrix{1, 0}), f, {x[0], own.root(x[0])},
                                 0, 4, options);
            BOOST_TEST(tolerances_off(y(2), {x[1], own.root(x[1])}, tol) < 1);
            BOOST_TEST(tolerances_off(y(4), {x[2], own.root(x[2])}, tol) < 1);
        }
    }
}

BOOST_AUTO_TEST_CASE(an_input_that_steps_past_a_fold_keeps_the_root) {
    std::mt19937 random(2);
    options_type options;
    options.stops = {1};
    for (const branched& own : {tight_binding, far_from_zero, tangent, crank}) {
        std::uniform_real_distribution<double> draw(own.least, own.most);
        for (int k = 0; k < 20; ++k) {
            const vector u{draw(random), draw(random)};
            const any_system f = [&](const vector& y, vector& dy, double t) {
                dy = {0, own.g(u[t < 1 ? 0 : 1], y[1])};
            };
            const auto y = solve(stepper(1, 1e-6, 1e-6, mass_matrix{1, 0}), f, {0, own.root(u[0])},
                                 0, 2, options);
            BOOST_TEST(tolerances_off(y(2), {0, own.root(u[1])}, 1e-6) < 1);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_switch_may_change_the_sign_of_a_constraint) {
    options_type options;
    options.stops = {1};
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy = {0, t < 1 ? y[1] * y[1] - 4 : 1 - y[1] * y[1], t < 1 ? y[2] - 1 : 3 - y[2]};
    };
    const auto y = solve(stepper(1, 1e-8, 1e-8, mass_matrix{1, 0, 0}), f, {0, 2, 1}, 0, 2, options);
    BOOST_TEST(tolerances_off(y(2), {0, 1, 3}, 1e-8) < 1);
}

BOOST_AUTO_TEST_CASE(a_dose_keeps_its_root_beside_other_constraints) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {0, y[1] * (y[1] - y[0]) - 1, y[0] - y[2], 1 - y[3], -y[4]};
    };
    const mass_matrix floating{
        {1, 0, 0, 0, 0}, {0, 0, 0, 0, 0}, {0, 0, 0, 0, 0}, {0, 0, 0, 1, -1}, {0, 0, 0, -1, 1}};
    options_type options;
    options.schedules = {{{1}, [](vector& y, double) { y[0] = y[2] = 5; }}};
    const auto y = solve(stepper(1, 1e-8, 1e-8, floating), f, {-5, 0.2, -5, 1, 0}, 0, 2, options);
    BOOST_TEST(tolerances_off(y(2), {5, (5 + std::sqrt(29.0)) / 2, 5, 1, 0}, 1e-8) < 1);
}

BOOST_AUTO_TEST_SUITE_END()
