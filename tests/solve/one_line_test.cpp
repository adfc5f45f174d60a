// solve(f, alpha, y0, t0, t1), which is told neither tolerances nor units.
#include "../support/diffusion.hpp"
#include "../support/stiff_problems.hpp"

#include <conformable/auto_switching.hpp>
#include <conformable/predictor_corrector.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace one_line_suite {

solution<vector> one_line(const any_system& f, double alpha, const vector& y0, double t1,
                          const solve_options<vector>& options = {}) {
    return solve(f, alpha, y0, 0.0, t1, options);
}

solution<vector> one_line(const stiff_problem& problem) {
    return one_line(problem.f, 1, problem.y0, problem.t1);
}

} // namespace one_line_suite

BOOST_AUTO_TEST_SUITE(one_line_suite)

BOOST_AUTO_TEST_CASE(the_curve_is_right_between_the_steps) {
    BOOST_TEST(std::abs(one_line(chain(30))(4.48)[1] - end_of_chain(30, 4.48)) < 1e-7);
}

BOOST_AUTO_TEST_CASE(stiffness_may_fade) {
    BOOST_TEST(std::abs(one_line(fading_stiffness())(8)[0] - 0.0819517) < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_small_component_may_be_the_stiff_one) {
    const auto y = one_line(hidden_stiffness());
    BOOST_TEST(relative_error(y(100)[2], 1e10 * std::exp(-3e-3)) < 1e-8);
    BOOST_TEST(y.evaluations() < 3000U);
}

BOOST_AUTO_TEST_CASE(units_do_not_matter) {
    const any_system spring = [](auto& y, auto& f, double) { f = {y[1], -100 * y[0]}; };
    const any_system pushed = [](auto& y, auto& f, double) { f = {y[2] - y[0], y[0] - y[1], 0}; };
    for (const double unit : {1e-100, 1e-12, 1.0, 1e12}) {
        const auto y = one_line(spring, 0.5, {unit, 0}, 4);
        const auto z = one_line(pushed, 1, {0, 0, unit}, 4);
        for (double t = 0.125; t <= 4; t += 0.125) {
            BOOST_TEST(std::abs(y(t)[0] / unit - std::cos(20 * std::sqrt(t))) < 1e-7);
            BOOST_TEST(relative_error(z(t)[1] / unit, 1 - (1 + t) * std::exp(-t)) < 1e-7);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_component_of_rounding_noise_does_not_stall_the_run) {
    for (const double unit : {1e-12, 1.0, 1e6}) {
        const any_system f = [](auto& y, auto& dy, double) {
            dy = {y[1], -y[0], (y[0] + y[1]) - y[0] - y[1]};
        };
        const auto y = one_line(f, 1, {unit, 0, 0}, 20);
        BOOST_TEST(std::abs(y(20)[0] / unit - std::cos(20.0)) < 1e-7);
        // A stalled run takes hundreds of thousands.
        BOOST_TEST(y.steps() < 2000U);
    }
}

BOOST_AUTO_TEST_CASE(a_broad_pulse_is_seen) {
    const any_system f = [](auto&, auto& dy, double t) { dy[0] = std::exp(-(t - 50) * (t - 50)); };
    BOOST_TEST(std::abs(one_line(f, 1, {0}, 100)(100)[0] - 1.7724538509055) < 1e-7);
}

BOOST_AUTO_TEST_CASE(an_event_may_end_a_run_that_has_no_end_of_its_own) {
    solve_options<vector> options;
    options.events.push_back({[](const vector& y, double) { return y[0] - 0.5; }, crossing::any,
                              [](vector&, double) { return false; }});
    for (const double t1 : {1e50, 1e300, infinite}) {
        BOOST_TEST(std::abs(one_line(relaxation(), 1, {1}, t1, options).times().back() -
                            std::log(2.0)) < 1e-7);
        BOOST_TEST(std::abs(one_line(relaxation(), 0.5, {1}, t1, options).times().back() -
                            std::pow(std::log(2.0) / 2, 2)) < 1e-7);
    }
    CHECK_THROWS(solve_error<vector>, "no event has ended",
                 one_line(relaxation(), 1, {0.4}, infinite, options));
    CHECK_THROWS(std::domain_error, "finite", one_line(relaxation(), 1, {1}, infinite));
}

BOOST_AUTO_TEST_CASE(a_system_at_rest_may_be_switched_on_with_no_stop) {
    for (const double unit : {1e-12, 1.0}) {
        for (const double on : {0.3, 100.0}) {
            const any_system step = [=](auto& y, auto& f, double t) {
                f = {y[1], (t > on ? unit : 0) - y[0]};
            };
            const any_system ramp = [=](auto& y, auto& f, double t) {
                f = {y[1], unit * std::max(t - on, 0.0) - y[0]};
            };
            BOOST_TEST(std::abs(one_line(step, 1, {0, 0}, on + 5)(on + 5)[0] / unit -
                                (1 - std::cos(5.0))) < 1e-7);
            BOOST_TEST(std::abs(one_line(ramp, 1, {0, 0}, on + 5)(on + 5)[0] / unit -
                                (5 - std::sin(5.0))) < 1e-6);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_fast_rate_may_set_in_late_in_any_units) {
    for (const double unit : {1e-12, 1.0}) {
        const any_system f = [=](auto& y, auto& dy, double t) {
            const double aim = std::pow(y[0] / unit, 4) * unit * (1 + std::sin(t - 100) / 2);
            dy = {0, 0};
            if (t > 100)
                dy = {1e9 * (unit - y[0]), 1e9 * (aim - y[1]) + unit * std::cos(t - 100) / 2};
        };
        for (const vector& stops : {vector(), vector{100}}) {
            const auto y = one_line(f, 1, {0, 0}, 120, {{}, stops});
            for (double t = 100.5; t < 120; ++t)
                BOOST_TEST(std::abs(y(t)[1] / unit - 1 - std::sin(t - 100) / 2) < 1e-6);
        }
    }
}

BOOST_AUTO_TEST_CASE(the_node_of_a_wave_does_not_stall_the_run) {
    for (const std::size_t n : {15, 31, 63}) {
        vector y0(n);
        for (std::size_t i = 0; i < n; ++i)
            y0[i] = std::sin(2 * diffusion::pi * static_cast<double>(i + 1) /
                             static_cast<double>(n + 1));
        const auto y = one_line(diffusion(), 1, y0, 0.1);
        const double left = std::exp(-0.4 * diffusion::rate(n / 2));
        BOOST_TEST(std::abs(y(0.1)[n / 4] - left) < 1e-7);
        BOOST_TEST(y.steps() < 200U);
    }
}

BOOST_AUTO_TEST_CASE(a_source_that_is_switched_off_loosens_nothing) {
    for (const double side : {1, -1}) {
        const any_system f = [=](auto& y, auto& dy, double) {
            const double lack = side * (1 - y[0]);
            dy = {0, (lack > 0 ? 1 : 0) + y[1] * (1 - y[1]),
                  std::max(lack, 0.0) + y[2] * (1 - y[2])};
        };
        const double t = std::log(1e12);
        const vector end = one_line(f, 1, {1, 1e-12, 1e-12}, t)(t);
        BOOST_TEST(std::abs(end[1] - 0.5) < 1e-7);
        BOOST_TEST(std::abs(end[2] - 0.5) < 1e-7);
    }
}

BOOST_AUTO_TEST_CASE(it_takes_braces_tolerances_and_many_times) {
    const any_system swing = [](const vector& y, vector& dy, double) { dy = {y[1], -y[0]}; };
    const auto usual = solve(swing, 1, {1.0, 0.0}, 0, 50);
    const auto tight = solve(swing, 1, {1, 0}, 0, 50, 1e-13, 1e-13);
    const auto loose =
        solve(swing, 1, vector{1, 0}, 0, 50, absolute_tolerance{1e-3, 1e-3}, 1e-3, {{7, 50}});
    BOOST_TEST(std::abs(usual(50)[0] - std::cos(50.0)) < 1e-6);
    BOOST_TEST(std::abs(tight(50)[0] - std::cos(50.0)) < 1e-11);
    BOOST_TEST((loose.times() == vector{7, 50} && 2 * loose.steps() < usual.steps()));
    BOOST_TEST((usual({9, 2, 9}) == std::vector{usual(9), usual(2), usual(9)}));
    CHECK_THROWS(std::domain_error, "between", usual(vector{1, 51}));
    CHECK_THROWS(std::invalid_argument, "tol", solve(swing, 1, {1, 0}, 0, 1, -1.0, 1e-6));
}

BOOST_AUTO_TEST_CASE(a_call_without_options_has_the_same_ends_and_failures) {
    const any_system square = [](const vector& y, vector& dy, double) { dy = {y[0] * y[0]}; };
    const auto exact = [](double t) { return 1 / (3 - 2 * std::sqrt(t)); };
    for (const double t1 : {0.0, 1.0, std::nextafter(1.0, 2.0), 2.0}) {
        const auto y = solve(square, 0.5, {1}, 1, t1);
        BOOST_TEST((y.times().front() == 1 && y.times().back() == t1));
        BOOST_TEST((y.states() == solve(square, 0.5, {1}, 1, t1, {}).states()));
        BOOST_TEST(relative_error(y((1 + t1) / 2)[0], exact((1 + t1) / 2)) < 1e-7);
    }
    CHECK_THROWS(std::domain_error, "t1 must be finite", solve(square, 0.5, {1}, 1, HUGE_VAL));
    try {
        solve(square, 0.5, {1}, 1, 3);
        BOOST_FAIL("the solution blows up at t = 2.25");
    } catch (const solve_error<vector>& error) {
        BOOST_TEST(std::abs(error.partial().times().back() - 2.25) < 1e-6);
        BOOST_TEST(relative_error(error.partial()(2)[0], exact(2)) < 1e-7);
    }
}

BOOST_AUTO_TEST_CASE(a_tiny_order_is_right_or_refused) {
    const any_system decay = [](const vector& y, vector& dy, double) { dy = {-y[0]}; };
    const double tau = std::expm1(2e-8 * std::log(2.0)) / 2e-8;
    BOOST_TEST(std::abs(solve(decay, 2e-8, {1}, 1, 2)(2)[0] - std::exp(-tau)) < 1e-7);
    for (const double alpha : {1e-12, 1e-17}) {
        CHECK_THROWS(std::invalid_argument, "at least", solve(decay, alpha, {1}, 1, 2));
        CHECK_THROWS(std::invalid_argument, "at least",
                     auto_switching<vector>(fractional_order<double>{1, alpha}, 1e-8, 1e-8));
    }
}

BOOST_AUTO_TEST_CASE(too_few_or_too_many_derivatives_are_refused) {
    std::size_t count = 3;
    const any_system f = [&](const vector&, vector& dy, double t) {
        dy = vector(t < 0.5 ? 3 : count, 1);
    };
    predictor_corrector<vector> stepper(1);
    vector y{0, 0, 0};
    for (const std::size_t wrong : {2U, 4U}) {
        count = wrong;
        CHECK_THROWS(solve_error<vector>, "derivatives for a state of 3", solve(f, 1, y, 0, 1));
        CHECK_THROWS(std::invalid_argument, "derivatives for a state of 3",
                     stepper.do_step(f, y, 0.0, 1.0));
    }
    count = 3;
    stepper.do_step(f, y, 0.0, 1.0);
    BOOST_TEST(largest_difference(y, vector{1, 1, 1}) < 1e-15);
}

BOOST_AUTO_TEST_SUITE_END()
