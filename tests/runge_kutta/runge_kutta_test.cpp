#include "../support/diffusion.hpp"
#include "../support/solved_problems.hpp"

#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>

using namespace conformable;

using system_type = std::function<void(const vector&, vector&, double)>;

BOOST_AUTO_TEST_SUITE(runge_kutta_suite)

BOOST_AUTO_TEST_CASE(the_error_is_within_100_tolerances) {
    double worst = 0;
    for (const double alpha : {0.05, 0.1, 0.2, 0.5, 0.9, 1.0}) {
        for (const solved_problem& problem : solved_problems(alpha)) {
            for (int digits = 4; digits <= 12; ++digits) {
                const double tolerance = std::pow(10.0, -digits);
                const double ratio = error_of_solve(problem, alpha,
                                                    [&](const auto& order) {
                                                        return adaptive_runge_kutta<vector>(
                                                            order, tolerance, tolerance);
                                                    }) /
                                     tolerance;
                BOOST_TEST(ratio < 100,
                           problem.name << ", " << alpha << ", " << tolerance << ": " << ratio);
                worst = worse(worst, ratio);
            }
        }
    }
    BOOST_TEST_MESSAGE("largest error over tolerance: " << worst);
}

BOOST_AUTO_TEST_CASE(a_jump_in_the_right_side_is_found) {
    dice random(3);
    for (int trial = 0; trial < 300; ++trial) {
        const double alpha = random.between(0.1, 1);
        const double jump = random.between(0.2, 1.8);
        const double tolerance = random.log_between(1e-11, 1e-4);
        const system_type f = [&](const vector& y, vector& dy, double t) {
            dy[0] = (t < jump ? 0 : 1) - y[0];
        };
        const double y =
            solve(adaptive_runge_kutta<vector>(alpha, tolerance, tolerance), f, {1}, 0, 2)(2)[0];
        const double free = relaxation::exact(alpha, 2);
        BOOST_TEST(std::abs(y - (free + 1 - free / relaxation::exact(alpha, jump))) / tolerance <
                   100);
    }
}

BOOST_AUTO_TEST_CASE(powers_in_blocks_are_as_good_as_one_rounding_of_the_base) {
    dice random(1);
    for (int trial = 0; trial < 3000; ++trial) {
        std::array<double, 8> x{0, 1, 1e-320}, p{};
        for (std::size_t i = 0; i < 8; ++i) {
            p[i] = random.log_between(0.01, 100);
            x[i] = i < 3 ? x[i] : i < 6 ? random.between(0, 4) : random.log_between(1e-300, 1e300);
        }
        const auto found = detail::powers(x, p);
        for (std::size_t i = 0; i < 8; ++i) {
            const long double exact = std::pow(static_cast<long double>(x[i]), p[i]);
            if (exact < 1e308)
                BOOST_TEST(std::abs(found[i] - exact) <= (1 + p[i]) * 2.3e-16 * exact + 1e-307);
        }
    }
}

BOOST_AUTO_TEST_CASE(one_line_solves_a_problem_stiff_or_not) {
    BOOST_TEST(relative_error(solve(growth(), 0.5, 1, 0, 2)(1.3), growth::exact(1.3)) < 1e-7);
    const auto y = solve(system_type(robertson()), 0.8, vector{1, 0, 0}, 0, 1e5);
    const auto stiff =
        solve(radau<vector>(0.8, 1e-12, 1e-10), system_type(robertson()), {1, 0, 0}, 0, 1e5);
    for (const double t : probing_times(0, 1e5))
        BOOST_TEST(largest_difference(y(t), stiff(t)) < 1e-6);
    BOOST_TEST(y.steps() < 200U);
}

/// The rate is 1e6 at first and at last, and 1 in between.
BOOST_AUTO_TEST_CASE(auto_switching_goes_there_and_back) {
    const system_type f = [](const vector& y, vector& dy, double t) {
        dy[0] =
            -(1 + 1e6 * (std::exp(-t) + std::exp(t - 100))) * (y[0] - std::sin(t)) + std::cos(t);
    };
    auto_switching<vector> stepper(1, 1e-8, 1e-8);
    stepper.initialize(vector{0}, 0.0, 0.1);
    for (const auto& [end, is_explicit] : {std::pair{2, false}, {60, true}, {100, false}}) {
        for (vector y; stepper.current_time() < end;) {
            const auto [from, to] = stepper.do_step(f);
            stepper.calc_state((from + to) / 2, y);
            BOOST_TEST(std::abs(y[0] - std::sin((from + to) / 2)) < 1e-6);
        }
        BOOST_TEST((stepper.order() == 8) == is_explicit);
    }
    BOOST_TEST(stepper.steps() < 1000U);
}

BOOST_AUTO_TEST_CASE(a_large_stiff_problem_needs_no_hint_and_may_have_one) {
    const system_type f = diffusion();
    const vector start = diffusion::mode(3000);
    for (const auto& y :
         {solve(f, 1, start, 0, 0.1, one_run_to(0.1)),
          solve(auto_switching<vector>(1, 1e-8, 1e-8, banded{1, 1}), f, start, 0, 0.1, {{0.1}})}) {
        BOOST_TEST(largest_difference(
                       y(0.1), diffusion::mode(3000, std::exp(-0.1 * diffusion::rate(3000)))) <
                   1e-7);
        BOOST_TEST(y.evaluations() < 400U);
    }
}

BOOST_AUTO_TEST_SUITE_END()
