// What is read from the curve of a solution: components, extremes and derivatives.
#include "../support/checks.hpp"
#include "../support/diffusion.hpp"

#include <conformable/conformable.hpp>
#include <conformable/rescaled.hpp>

using namespace conformable;

namespace curve_suite {

constexpr double pi = 3.141592653589793;
using curve = solution<vector>;
using options_type = solve_options<vector>;

/// Calls check(the solution) for each kind of stepper.
template <class Check>
void with_each_stepper(const any_system& f, double alpha, const vector& y0, double t1,
                       double tolerance, Check check) {
    const auto run = [&](const char* name, auto stepper) {
        BOOST_TEST_INFO_SCOPE(name << ", " << tolerance);
        check(solve(stepper, f, y0, 0, t1));
    };
    run("adams", adaptive_adams<vector>(alpha, tolerance, tolerance));
    run("runge_kutta", adaptive_runge_kutta<vector>(alpha, tolerance, tolerance));
    run("radau", radau<vector>(alpha, tolerance, tolerance));
    run("auto_switching", auto_switching<vector>(alpha, tolerance, tolerance));
    run("chebyshev", runge_kutta_chebyshev<vector>(alpha, tolerance, tolerance));
    run("dopri5", rescaled(odeint::make_dense_output(tolerance, tolerance,
                                                     odeint::runge_kutta_dopri5<vector>()),
                           alpha));
}

const any_system swing = [](const vector& y, vector& dy, double) { dy = {y[1], -y[0]}; };

} // namespace curve_suite

BOOST_AUTO_TEST_SUITE(curve_suite)

BOOST_AUTO_TEST_CASE(one_component_is_read_at_many_times) {
    const curve y = solve(swing, 1, {0, 1}, 0, 3);
    BOOST_TEST(largest_difference(y({2, 1}, 1), {std::cos(2), std::cos(1)}) < 1e-8);
    CHECK_THROWS(std::invalid_argument, "no component 2", y({1.0}, 2));
}

BOOST_AUTO_TEST_CASE(every_stepper_shows_each_extreme_of_a_wave) {
    with_each_stepper(swing, 0.5, {0, 1}, 100, 1e-6, [](const curve& y) {
        const auto maxima = y.maxima(0);
        BOOST_TEST_REQUIRE(
            (maxima.size() == 3U && y.minima(0).size() == 3U && y.maxima(1).size() == 3U));
        for (std::size_t k = 0; k < 3; ++k) {
            BOOST_TEST(std::abs(2 * std::sqrt(maxima[k].time) -
                                (2 * static_cast<double>(k) + 0.5) * pi) < 2e-3);
            BOOST_TEST(std::abs(maxima[k].state[0] - 1) < 1e-3);
        }
    });
    const auto backwards = solve(swing, 1, {std::sin(10), std::cos(10)}, 10, 0).maxima(0);
    BOOST_TEST((backwards.size() == 2U && std::abs(backwards.back().time - pi / 2) < 1e-7));
    const auto series = [](const auto& y, auto& dy, auto) { dy[0] = y[1], dy[1] = -y[0]; };
    BOOST_TEST(
        solve(adaptive_taylor<vector>(1, 1e-14, 1e-14), series, {0, 1}, 0, 100).maxima(0).size() ==
        16U);
}

BOOST_AUTO_TEST_CASE(a_flat_curve_has_no_extreme_and_a_ripple_has,
                     *boost::unit_test::label("long")) {
    for (const double tolerance : {1e-3, 1e-6, 1e-9}) {
        for (const double ripple : {0.0, 100 * tolerance}) {
            const any_system f = [=](const vector& y, vector& dy, double t) {
                dy = {30 * (1 + ripple * std::sin(t) - y[0]), y[0] - 1 - 7 * y[1]};
            };
            with_each_stepper(
                f, 1, {ripple == 0 ? 0.0 : 1.0, -1}, 20, tolerance, [&](const curve& y) {
                    BOOST_TEST(y.maxima(0).size() == (ripple == 0 ? 0U : 3U));
                    BOOST_TEST(y.minima(0).size() == (ripple == 0 ? 0U : 3U));
                    BOOST_TEST((ripple > 0 || y.maxima(1).size() + y.minima(1).size() == 0U));
                });
        }
    }
    const any_system noise = [](const vector& y, vector& dy, double) {
        dy = {1 - y[0], (y[0] + 0.1) - y[0] - 0.1 - y[1]};
    };
    const curve y = solve(noise, 1, {0, 0}, 0, 200);
    BOOST_TEST(y.maxima(0).size() + y.maxima(1).size() == 0U);
}

/// The exact solution, which is sin convolved with t^(α-1) E_(α,α)(-t^α), peaks at 2.138. f is zero
/// at 2.430.
BOOST_AUTO_TEST_CASE(with_memory_a_maximum_is_no_root_of_f) {
    const any_system f = [](const vector& y, vector& dy, double t) { dy = {std::sin(t) - y[0]}; };
    const auto maxima = solve(f, caputo_order(0.8), {0}, 0, 6).maxima(0);
    BOOST_TEST((maxima.size() == 1U && std::abs(maxima.at(0).time - 2.138) < 1e-3));
}

BOOST_AUTO_TEST_CASE(a_dose_makes_a_minimum_before_it_and_a_maximum_after_it) {
    const any_system decay = [](const vector& y, vector& dy, double) { dy = {-y[0]}; };
    options_type options;
    options.schedules.push_back({{0, 1, 2, 3}, [](vector& y, double) { y[0] += 1; }});
    options.stops = {0.5};
    const curve y = solve(decay, 1, {0}, 0, 3, options);
    const auto maxima = y.maxima(0);
    const auto minima = y.minima(0);
    BOOST_TEST_REQUIRE((maxima.size() == 2U && minima.size() == 2U));
    BOOST_TEST((maxima[0].time == 1 && minima[0].time == 1 && minima[1].time == 2));
    BOOST_TEST(std::abs(minima[0].state[0] - std::exp(-1)) +
                   std::abs(maxima[0].state[0] - 1 - std::exp(-1)) <
               1e-8);
    BOOST_TEST(std::abs(derivative(y, 1, 1)[0] + 1 + std::exp(-1)) < 1e-6);
    CHECK_THROWS(std::domain_error, "no curve follows", derivative(y, 1, 3));
    CHECK_THROWS(std::domain_error, "restart",
                 derivative(solve(decay, caputo_order(0.7), {0}, 0, 2.5, options), 1, 1));
    options.outputs = {3};
    CHECK_THROWS(std::domain_error, "only the outputs",
                 solve(decay, 1, {0}, 0, 3, options).maxima(0));
    CHECK_THROWS(std::invalid_argument, "no component 1", y.minima(1));
}

BOOST_AUTO_TEST_CASE(a_tank_that_runs_dry_has_no_maximum) {
    const any_system f = [](const vector& y, vector& dy, double) { dy = {-y[0] / (1e-4 + y[0])}; };
    options_type options;
    options.nonnegative = true;
    BOOST_TEST(solve(adaptive_runge_kutta<vector>(1, 1e-4, 1e-4), f, {1}, 0, 3, options)
                   .maxima(0)
                   .empty());
}

BOOST_AUTO_TEST_CASE(arrays_sweeps_and_boundary_values_have_extremes_too) {
    using pair = std::array<double, 2>;
    const auto f = [](const pair& y, pair& dy, double) { dy = {y[1], -y[0]}; };
    const auto make = [&](std::size_t) {
        return std::tuple{adaptive_runge_kutta<pair>(1, 1e-9, 1e-9), f, pair{0, 1}};
    };
    for (const auto& y : solve_many(3, make, 0.0, 10.0))
        BOOST_TEST(std::abs(y.minima(0).at(0).time - 1.5 * pi) < 1e-6);
    const auto ends = [](const pair& left, const pair& right, pair& residual) {
        residual = {left[0] - 1, right[0] - 1};
    };
    const auto arch = solve_bvp(f, 1, ends, pair{}, -1, 1);
    BOOST_TEST((arch.maxima(0).size() == 1U && std::abs(arch.maxima(0).at(0).time) < 1e-7));
    BOOST_TEST(std::abs(derivative(arch, 1, -1)[0] - std::tan(1)) < 1e-7);
    BOOST_TEST(sturm_liouville(1, 1, 0, 1, 0, 1).eigenfunction(4).maxima(0).size() == 3U);
}

BOOST_AUTO_TEST_CASE(the_derivative_of_a_solution_is_right_up_to_both_ends) {
    const curve y = solve(swing, 0.5, {0, 1}, 0, 4);
    for (const double t : {0.0, 1e-9, 1.3, 4.0}) {
        const double tau = 2 * std::sqrt(t);
        BOOST_TEST(largest_difference(derivative(y, 0.5, t), {std::cos(tau), -std::sin(tau)}) <
                   1e-6);
    }
    BOOST_TEST(largest_difference(derivative(y, fractional_order{1.0, 0.25}, 4),
                                  {std::cos(4) / 2, -std::sqrt(2) * std::sin(4)}) < 1e-6);
    BOOST_TEST(std::abs(derivative(y, fractional_order(0.5).with_terminal(-5), 4)[0] -
                        1.5 * std::cos(4)) < 1e-6);
    BOOST_TEST(derivative(y, 0.25, 0)[0] == 0);
    CHECK_THROWS(std::domain_error, "terminal", derivative(y, 1, 0));
    CHECK_THROWS(std::domain_error, "must lie between", derivative(y, 0.5, 4.1));
    auto number = solve([](double x, double& dx, double) { dx = -x; }, 1, 1.0, 0, 1);
    BOOST_TEST(std::abs(derivative(number, 1, 1.0) + std::exp(-1)) < 1e-7);
    const any_system one = [](const vector&, vector& dy, double) { dy = {1}; };
    const curve root = solve(one, caputo_order(0.5), {0}, 0, 1);
    BOOST_TEST(std::abs(derivative(root, 0.5, 0.3)[0] - 1 / std::sqrt(pi)) < 1e-6);
    CHECK_THROWS(std::domain_error, "terminal", derivative(root, 0.5, 0));
}

BOOST_AUTO_TEST_CASE(a_rounding_beside_a_restart_does_not_spoil_the_derivative) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy = {-y[1], y[0] + std::sin(t) - y[1]};
    };
    solve_options<vector> options;
    options.stops = {0.3, 0.1 * 3, 0.3 * 3};
    const radau<vector> method(1, 1e-10, 1e-10, mass_matrix{1, 0});
    const auto y = solve(method, f, {1, 1}, 0, 0.9, options);
    for (const double t : {0.3, 0.1 * 3, 0.3 * 3, 0.9})
        BOOST_TEST(std::abs(derivative(y, 1, t)[1] - (std::cos(t) - y(t)[1])) < 1e-6);

    for (const double gap : {1e-15, 1e-13, 1e-11}) {
        options.stops = {0.3, 0.3 + gap, 0.9 - gap};
        const auto close = solve(method, f, {1, 1}, 0, 0.9, options);
        for (const double t : {0.3, 0.9})
            BOOST_TEST(std::abs(derivative(close, 1, t)[1] - (std::cos(t) - y(t)[1])) < 1e-6);
    }

    // A pulse as short as that keeps its own slope.
    const any_system pulse = [](const vector&, vector& dy, double t) {
        dy = {t > 0.3 && t < 0.3 + 1e-11 ? 2.0 : 1.0};
    };
    const auto kicked = solve(radau<vector>(1, 1e-10, 1e-10), pulse, {1}, 0, 0.9, options);
    BOOST_TEST(std::abs(derivative(kicked, 1, 0.3)[0] - 2) < 1e-6);

    options = {};
    options.schedules = {{{0.1 * 3, 0.3 * 3}, [](vector& x, double) { x[0] += 10; }}};
    const auto dosed = solve(method, f, {1, 1}, 0, 0.9, options);
    BOOST_TEST(std::abs(derivative(dosed, 1, 0.3)[0] + dosed(0.3)[1]) < 1e-6);
    CHECK_THROWS(std::domain_error, "at the end of the run", derivative(dosed, 1, 0.9));
}

BOOST_AUTO_TEST_CASE(a_larger_order_has_no_slope_at_the_terminal) {
    const any_system f = [](const vector& y, vector& dy, double) { dy = {y[1], -2}; };
    const auto ends = [](const vector& left, const vector& right, vector& residual) {
        residual = {left[0], right[0]};
    };
    const fractional_order<double> orders{0.95, 1};
    // The second component is y(0) - 2 t, whose derivative of order 0.95 is -2 t^0.05.
    BOOST_TEST(derivative(solve(radau<vector>(orders, 1e-8, 1e-8), f, {0, 1}, 0, 1), 0.95, 0)[1] ==
               0);
    // The f of a two-point problem may be singular there, and the limit then any number.
    CHECK_THROWS(std::domain_error, "terminal",
                 derivative(solve_bvp(f, orders, ends, vector{0, 0}, 0, 1), 0.95, 0));
}

BOOST_AUTO_TEST_SUITE_END()
