// Where Newton's method seems to have converged and has not, and the reverse.
#include "../support/diffusion.hpp"
#include "../support/stiff_problems.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace newton_suite {

template <class Stepper>
solution<vector> run(const Stepper& stepper, const stiff_problem& problem) {
    return solve(stepper, problem.f, problem.y0, 0, problem.t1);
}

} // namespace newton_suite

BOOST_AUTO_TEST_SUITE(newton_suite)

BOOST_AUTO_TEST_CASE(a_jacobian_from_a_stiff_phase_does_not_freeze_the_solution) {
    for (const double tolerance : {1e-3, 1e-5, 1e-8}) {
        const double allowed = 10 * tolerance;
        BOOST_TEST(std::abs(run(radau<vector>(1, tolerance, tolerance), fading_stiffness())(8)[0] -
                            0.0819517) < allowed);
        BOOST_TEST(std::abs(run(adaptive_caputo<vector>(1, tolerance, tolerance),
                                fading_stiffness())(8)[0] -
                            0.0819517) < allowed);
    }
}

BOOST_AUTO_TEST_CASE(rounding_noise_need_not_contract) {
    const auto y = run(radau<vector>(1, 1e-12, 1e-12), noisy_kinetics());
    BOOST_TEST(y.evaluations() < 5000U);
    // By then both reactions are in equilibrium.
    const vector end = y(100);
    BOOST_TEST(relative_error(3e11 * end[0] * end[1], 2e7 * end[3]) < 1e-5);
    BOOST_TEST(std::abs(end[0] + end[3] - (3.365e-7 + 9.38e-6)) < 1e-11);
}

BOOST_AUTO_TEST_CASE(the_knee_of_dahlquist_is_taken) {
    const any_system f = [](auto& y, auto& dy, double t) { dy[0] = 1e6 * y[0] * (1 - t - y[0]); };
    for (const double tolerance : {1e-3, 1e-6})
        BOOST_TEST(std::abs(solve(radau<vector>(1, tolerance, tolerance), f, {1}, 0, 2)(2)[0]) <
                   tolerance);
}

BOOST_AUTO_TEST_CASE(a_boundary_value_may_jump_with_no_stop_named) {
    const any_system f = [](auto& y, auto& dy, double t) {
        diffusion()(y, dy, t);
        dy[0] += t <= 5 ? 2 * 201 * 201 : 0;
    };
    const radau<vector> stepper(1, 1e-12, 1e-12, banded{1, 1});
    const auto y = solve(stepper, f, vector(200), 0, 6);
    // What is left of the steady ramp by then is its slowest mode.
    const double left = 2 / (201 * std::tan(diffusion::pi / 402)) * std::exp(-diffusion::rate(200));
    BOOST_TEST(largest_difference(y(6), diffusion::mode(200, left)) < 1e-11);
}

BOOST_AUTO_TEST_CASE(caputo_conserves_what_f_conserves) {
    const any_system f = [](auto& y, auto& dy, double) { dy = {-1e8 * y[0], 1e8 * y[0]}; };
    const auto y = solve(adaptive_caputo<vector>(0.9, 1e-10, 1e-10), f, {1, 0}, 0, 1000);
    for (const vector& each : y.states())
        BOOST_TEST(std::abs(each[0] + each[1] - 1) < 1e-12);
    BOOST_TEST(std::abs(y(1000)[1] - (1 - 1e-8 * std::pow(1000, -0.9) / std::tgamma(0.1))) < 1e-10);
}

BOOST_AUTO_TEST_CASE(caputo_names_the_limit_of_small_orders) {
    const any_system f = [](auto& y, auto& dy, double) { dy[0] = -1e8 * y[0]; };
    CHECK_THROWS(solve_error<vector>, "(tolerance / |f|)^(1/alpha)",
                 solve(adaptive_caputo<vector>(0.05, 1e-8, 1e-8), f, {1}, 0, 1));
    BOOST_TEST(std::abs(solve(adaptive_caputo<vector>(0.056, 1e-8, 1e-8), f, {1}, 0, 1)(1)[0] -
                        1e-8 / std::tgamma(1 - 0.056)) < 1e-8);
}

BOOST_AUTO_TEST_SUITE_END()
