#include "../support/allocations.hpp"
#include "../support/solved_problems.hpp"

#include <conformable/adaptive_adams.hpp>

using namespace conformable;

namespace adaptive_adams_suite {

/// The largest |y - exact| / (1 + |exact|) at 41 outputs.
double error_on(const solved_problem& problem, double alpha, double tolerance) {
    const auto order =
        problem.orders.empty() ? fractional_order(alpha) : fractional_order(problem.orders);
    const double t0 = problem.terminal;
    vector y = problem.exact(0);
    double error = 0;
    odeint::integrate_n_steps(
        adaptive_adams<vector>(order.with_terminal(t0), tolerance, tolerance),
        [&](const vector& x, vector& f, double t) { problem.f(x, f, t - t0); }, y, t0, 0.05, 40,
        [&](const vector& x, double t) {
            const vector exact = problem.exact(t - t0);
            for (std::size_t i = 0; i < x.size(); ++i)
                error = worse(error, std::abs(x[i] - exact[i]) / (1 + std::abs(exact[i])));
        });
    return error;
}

} // namespace adaptive_adams_suite

BOOST_AUTO_TEST_SUITE(adaptive_adams_suite)

BOOST_AUTO_TEST_CASE(the_error_is_within_100_tolerances) {
    double worst = 0;
    for (const double alpha : {0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99, 1.0}) {
        for (const solved_problem& problem : solved_problems(alpha)) {
            for (int digits = 4; digits <= 12; ++digits) {
                const double tolerance = std::pow(10.0, -digits);
                const double ratio = error_on(problem, alpha, tolerance) / tolerance;
                BOOST_TEST(ratio < 100, problem.name << ", alpha " << alpha << ", tolerance "
                                                     << tolerance << ": " << ratio);
                worst = worse(worst, ratio);
            }
        }
    }
    BOOST_TEST_MESSAGE("largest error over tolerance: " << worst);
}

BOOST_AUTO_TEST_CASE(a_jump_in_the_right_side_is_found) {
    dice random(3);
    for (int trial = 0; trial < 200; ++trial) {
        const double alpha = random.between(0.1, 1);
        const double jump = random.between(0.2, 1.8);
        const double tolerance = random.log_between(1e-12, 1e-4);
        const auto f = [&](const double& y, double& dy, double t) { dy = (t < jump ? 0 : 1) - y; };
        double y = 1;
        odeint::integrate_adaptive(adaptive_adams<double>(alpha, tolerance, tolerance), f, y, 0.0,
                                   2.0, 0.01);
        const double free = relaxation::exact(alpha, 2);
        BOOST_TEST(std::abs(y - (free + 1 - free / relaxation::exact(alpha, jump))) <
                   100 * tolerance);
    }
}

BOOST_AUTO_TEST_CASE(fifty_digits_reach_1e_minus_25) {
    const big alpha = big(7) / 10;
    const auto f = [&](const big& y, big& dy, const big&) { dy = -alpha * y * y; };
    big y = 1;
    double error = 0;
    odeint::integrate_const(adaptive_adams<big, big>(alpha, big("1e-27"), big("1e-27")), f, y,
                            big(0), big(2), big(0.25), [&](const big& x, const big& t) {
                                error =
                                    worse(error, relative_error(x, big(1 / (1 + pow(t, alpha)))));
                            });
    BOOST_TEST(error < 1e-25);
    BOOST_TEST(relative_error(y, big("0.3810242613298803404418944")) < 1e-24);
}

BOOST_AUTO_TEST_CASE(a_stiff_problem_is_solved_or_named, *boost::unit_test::label("long")) {
    const auto solve = [](double rate) {
        const auto f = [=](const double& y, double& dy, double t) {
            dy = -rate * (y - std::cos(t)) - std::sqrt(t) * std::sin(t);
        };
        double y = 1;
        odeint::integrate_const(adaptive_adams<double>(0.5, 1e-8, 1e-8), f, y, 0.0, 2.0, 0.125);
        return y;
    };
    BOOST_TEST(std::abs(solve(1e3) - std::cos(2)) < 1e-6);
    for (const double rate : {1e6, 1e9, 1e12})
        CHECK_THROWS(std::runtime_error, "rosenbrock4", solve(rate));
    std::array<double, 3> y{1, 0, 0};
    CHECK_THROWS(std::runtime_error, "stiff",
                 odeint::integrate_adaptive(adaptive_adams<decltype(y)>(0.8, 1e-10, 1e-8),
                                            robertson(), y, 0.0, 1e5, 1e-3));
}

BOOST_AUTO_TEST_CASE(a_long_smooth_run_is_not_taken_for_stiff) {
    using state = std::array<double, 2>;
    const auto f = [](const state& y, state& dy, double) { dy = {y[1], 1000 - y[0]}; };
    state y{1001, 0};
    adaptive_adams<state> stepper(1.0, 1e-12, 0);
    odeint::integrate_adaptive(std::ref(stepper), f, y, 0.0, 1e5, 0.1);
    BOOST_TEST(stepper.steps() > 600'000U);
    BOOST_TEST(std::abs(y[0] - 1000 - std::cos(1e5)) < 1e-5);
}

BOOST_AUTO_TEST_CASE(counts_and_the_largest_step_hold) {
    std::size_t calls = 0;
    const auto f = [&](const double& y, double& dy, double t) {
        ++calls;
        dy = t < 1 ? -y : y;
    };
    adaptive_adams<double> stepper(0.5, 1e-9, 1e-9, 0.03);
    stepper.initialize(1.0, 0.0, 1.0);
    std::size_t steps = 0;
    int highest = 0;
    for (; stepper.current_time() < 2; ++steps) {
        const auto [from, to] = stepper.do_step(f);
        BOOST_TEST(to - from <= 0.03 * (1 + 1e-12));
        highest = std::max<int>(highest, stepper.order());
    }
    BOOST_TEST(stepper.steps() == steps);
    BOOST_TEST(stepper.rejections() > 0U);
    BOOST_TEST(stepper.evaluations() == calls);
    BOOST_TEST(calls == 1 + 2 * steps + stepper.rejections());
    BOOST_TEST((highest > 4 && highest <= 12));
}

BOOST_AUTO_TEST_CASE(nothing_is_allocated_after_the_first_step) {
    adaptive_adams<vector> stepper(0.6, 1e-10, 1e-10);
    vector y(37, 1.0);
    stepper.initialize(y, 0.0, 0.01);
    stepper.do_step(relaxation());
    BOOST_TEST(bytes_allocated_by([&] {
                   while (stepper.current_time() < 5) {
                       const auto [from, to] = stepper.do_step(relaxation());
                       stepper.calc_state((from + to) / 2, y);
                   }
               }) == 0U);
}

BOOST_AUTO_TEST_CASE(bad_settings_are_refused) {
    CHECK_THROWS(std::invalid_argument, "abs_tol = -1", adaptive_adams<double>(0.5, -1, 1e-6));
    CHECK_THROWS(std::invalid_argument, "not both zero", adaptive_adams<double>(0.5, 0, 0));
    CHECK_THROWS(std::invalid_argument, "got 1.5", adaptive_adams<double>(1.5, 1e-6, 1e-6));
    CHECK_THROWS(std::invalid_argument, "max_dt",
                 adaptive_adams<double>(0.5, 1e-6, 1e-6, not_a_number));
}

BOOST_AUTO_TEST_CASE(a_relative_tolerance_alone_starts_from_zero) {
    double y = 0;
    odeint::integrate_adaptive(adaptive_adams<double>(0.5, 0, 1e-9), tangent(), y, 0.0, 0.3, 0.01);
    BOOST_TEST(relative_error(y, tangent::exact(0.3)) < 1e-7);
}

BOOST_AUTO_TEST_SUITE_END()
