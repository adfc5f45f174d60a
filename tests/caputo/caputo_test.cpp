#include "../reference/values.hpp"
#include "../support/allocations.hpp"
#include "../support/checks.hpp"
#include "../support/mittag_leffler.hpp"

#include <conformable/caputo.hpp>

using namespace conformable;

namespace caputo_suite {

/// The product rectangle and trapezoid rules over the given steps from 0, summed term by term.
template <class System>
std::vector<long double> direct_sums(System system, long double alpha, const vector& initial,
                                     const vector& steps) {
    using real = long double;
    std::vector<real> y{initial[0]};
    std::vector<real> f;
    real t = 0;
    for (std::size_t n = 0; n < steps.size(); ++n) {
        system(y[n], f.emplace_back(), t);
        t += steps[n];
        real taylor = 0;
        for (std::size_t k = initial.size(); k-- > 0;)
            taylor = initial[k] + taylor * t / (k + 1);
        const real own = std::pow(real(steps[n]), alpha) / alpha;
        real predicted = own * f[n];
        real corrected = own * alpha / (alpha + 1) * f[n];
        real near = steps[n];
        for (std::size_t j = n; j-- > 0; near += steps[j]) {
            const real ratio = steps[j] / near;
            const real power = std::pow(near, alpha);
            const real whole = power * std::expm1(alpha * std::log1p(ratio)) / alpha;
            const real moment = power * std::expm1((alpha + 1) * std::log1p(ratio)) / (alpha + 1);
            const real left = ratio < 1e-9 ? whole / 2 : (moment - whole) / ratio;
            predicted += whole * f[j];
            corrected += left * f[j] + (whole - left) * f[j + 1];
        }
        real g = 0;
        system(real(taylor + predicted / std::tgamma(alpha)), g, t);
        y.push_back(taylor + (corrected + own / (alpha + 1) * g) / std::tgamma(alpha));
    }
    return y;
}

std::vector<vector> grids(dice& random) {
    vector even(150, random.between(0.005, 0.02));
    vector graded(150);
    vector scattered(150);
    for (std::size_t n = 0; n < graded.size(); ++n) {
        const double x = static_cast<double>(n) / 150;
        graded[n] = 2 * (std::pow(x + 1.0 / 150, 6) - std::pow(x, 6));
        scattered[n] = random.log_between(n % 10 == 9 ? 1e-16 : 1e-4, 0.1);
    }
    return {even, graded, scattered, vector(graded.rbegin(), graded.rend())};
}

/// Relaxation from 1 with 200 steps of 0.01, against the printed formulas in 50 digits.
template <class Real>
void check_reference_values(double limit) {
    for (const auto& [tenths, value] : reference_data::caputo_runs) {
        Real y = 1;
        const caputo<Real, Real> stepper(Real(tenths) / 10, std::vector<Real>((tenths - 1) / 10));
        odeint::integrate_n_steps(stepper, relaxation(), y, Real(0), Real(Real(1) / 100), 200);
        BOOST_TEST(relative_error(y, big(value)) < limit);
    }
}

std::array<double, 2> brusselator_at_220(std::size_t steps_per_unit) {
    using state = std::array<double, 2>;
    const auto f = [](const state& y, state& dy, double) {
        const double feedback = y[0] * y[0] * y[1];
        dy = {1 - 4 * y[0] + feedback, 3 * y[0] - feedback};
    };
    state y{1.2, 2.8};
    odeint::integrate_n_steps(caputo<state>(fractional_order{1.3, 0.8}, {state{1, 0}}), f, y, 0.0,
                              1 / static_cast<double>(steps_per_unit), 220 * steps_per_unit);
    return y;
}

} // namespace caputo_suite

BOOST_AUTO_TEST_SUITE(caputo_suite)

BOOST_AUTO_TEST_CASE(doubles_meet_the_reference_values) {
    check_reference_values<double>(1e-13);
}

BOOST_AUTO_TEST_CASE(fifty_digits_meet_all_25_of_the_reference_values) {
    // Half a unit in the 25th digit of 0.135.
    check_reference_values<big>(3.7e-25);
}

BOOST_AUTO_TEST_CASE(every_step_equals_the_direct_sums) {
    dice random(6);
    for (const double alpha : {0.05, 0.3, 0.7, 0.999, 1.0, 1.001, 1.5, 2.0, 2.2, 3.0, 5.5}) {
        for (const vector& steps : grids(random)) {
            const random_system f(random);
            vector initial(static_cast<std::size_t>(std::ceil(alpha)));
            std::generate(initial.begin(), initial.end(), [&] { return random.between(-1, 1); });
            const auto expected = direct_sums(f, alpha, initial, steps);
            caputo<double> stepper(alpha, vector(initial.begin() + 1, initial.end()));
            double y = initial[0];
            double t = 0;
            double error = 0;
            for (std::size_t n = 0; n < steps.size(); t += steps[n++]) {
                stepper.do_step(f, y, t, steps[n]);
                error = worse(error, static_cast<double>(std::abs(y - expected[n + 1])));
            }
            BOOST_TEST(error < 1e-13, "alpha " << alpha << ": " << error);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_failed_step_may_be_retried_with_any_length) {
    struct failure {};
    const auto failing = [calls = 0](const double& y, double& f, double) mutable {
        f = -y;
        if (calls++ == 1)
            throw failure();
    };
    dice random(7);
    const vector steps = grids(random)[2];
    const auto expected = direct_sums(relaxation(), 1.4, {1, 0.5}, steps);
    caputo<double> stepper(1.4, {0.5});
    double y = 1;
    double t = 0;
    for (const double dt : steps) {
        for (int attempt = 0; attempt < 2; ++attempt)
            BOOST_CHECK_THROW(stepper.do_step(failing, y, t, random.log_between(1e-12, 100)),
                              failure);
        stepper.do_step(relaxation(), y, t, dt);
        t += dt;
    }
    BOOST_TEST(relative_error(y, expected.back()) < 1e-12);
}

BOOST_AUTO_TEST_CASE(the_brusselator_matches_an_outside_solver) {
    // Garrappa's fde_pi12_pc with h = 1/64.
    const auto coarse = brusselator_at_220(64);
    BOOST_TEST(std::abs(coarse[0] - 1.007921112141) < 1e-7);
    BOOST_TEST(std::abs(coarse[1] - 2.160498774441) < 1e-7);
}

BOOST_AUTO_TEST_CASE(the_brusselator_approaches_the_true_solution,
                     *boost::unit_test::label("long")) {
    // The true solution, from Guglielmi and Hairer (arXiv:2506.04188).
    const auto error = [](const auto& y) {
        return std::hypot(y[0] - 1.0097684171, y[1] - 2.1581264031);
    };
    // The error changes sign near h = 1/100, and then tends to order 1 + 0.8.
    const double finer = error(brusselator_at_220(1024));
    BOOST_TEST(finer < error(brusselator_at_220(64)) / 16);
    BOOST_TEST(std::log2(finer / error(brusselator_at_220(2048))) > 1.6);
}

BOOST_AUTO_TEST_CASE(a_component_reads_only_the_derivatives_below_its_order) {
    vector y{1, 1, 1};
    const caputo<vector> stepper(fractional_order{0.5, 2.0, 2.5}.with_terminal(-1.0),
                                 {{9, 1, 2}, {9, 9, 4}});
    const auto none = [](const vector&, vector& f, double) { f.assign(3, 0); };
    odeint::integrate_n_steps(stepper, none, y, -1.0, 0.5, 6);
    BOOST_TEST(y == (vector{1, 4, 25}), boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(an_order_whose_factorial_overflows_is_solved) {
    double y = 0;
    odeint::integrate_n_steps(caputo<double>(180.5, vector(180)), constant(), y, 0.0, 16.0, 5);
    BOOST_TEST(relative_error(y, std::pow(80.0L, 180.5L) / std::tgamma(181.5L)) < 1e-12);
}

BOOST_AUTO_TEST_CASE(an_algebra_may_follow_the_order) {
    vector y{0};
    caputo<vector> stepper(0.5, odeint::range_algebra());
    stepper.do_step([](const vector&, vector& f, double) { f[0] = 1; }, y, 0.0, 4.0);
    BOOST_TEST(relative_error(y[0], 2 / std::tgamma(1.5)) < 1e-15);
}

BOOST_AUTO_TEST_CASE(a_driver_may_count_time_in_a_coarser_type) {
    long double y = 1;
    odeint::integrate_n_steps(caputo<long double, long double>(0.7L), relaxation(), y, 0.0, 0.01,
                              200);
    BOOST_TEST(relative_error(y, 0.2632020601284916056L) < 1e-15);
}

BOOST_AUTO_TEST_CASE(a_long_run_stays_exact_and_small) {
    double y = 0;
    caputo<double> stepper(0.4);
    const auto f = [](const double&, double& dy, double t) { dy = 1 + t; };
    const std::size_t bytes = bytes_allocated_by(
        [&] { odeint::integrate_n_steps(std::ref(stepper), f, y, 0.0, 1e-3, 200'000); });
    BOOST_TEST(relative_error(y, std::pow(200, 0.4) / std::tgamma(1.4) +
                                     std::pow(200, 1.4) / std::tgamma(2.4)) < 1e-12);
    BOOST_TEST(bytes < 200'000);
}

BOOST_AUTO_TEST_CASE(initial_derivatives_must_fit) {
    CHECK_THROWS(std::invalid_argument, "needs 2 initial derivatives, got 0", caputo<double>{2.5});
    CHECK_THROWS(std::invalid_argument, "needs 1 initial derivative, got 0",
                 caputo<vector>{fractional_order{0.5, 2.0}});
    CHECK_THROWS(std::invalid_argument, "needs 0 initial derivatives, got 1",
                 caputo<double>(1, {0}));
    CHECK_THROWS(std::invalid_argument, "positive", caputo<double>{0});
    vector y{1, 2};
    CHECK_THROWS(std::invalid_argument, "an initial derivative has 1",
                 caputo<vector>(1.5, {vector{0}}).do_step(relaxation(), y, 0.0, 0.1));
}

BOOST_AUTO_TEST_CASE(a_step_that_does_not_continue_throws_and_harms_nothing) {
    caputo<vector> stepper(0.7);
    vector y{1};
    odeint::integrate_n_steps(std::ref(stepper), relaxation(), y, 0.0, 0.01, 100);
    vector changed{y[0] + 1e-12};
    vector longer{y[0], y[0]};
    for (const char* words : {"std::ref", "with_terminal"}) {
        CHECK_THROWS(std::logic_error, words, stepper.do_step(relaxation(), y, 1.01, 0.01));
        CHECK_THROWS(std::logic_error, words, stepper.do_step(relaxation(), y, 0.99, 0.01));
        CHECK_THROWS(std::logic_error, words, stepper.do_step(relaxation(), changed, 1.0, 0.01));
        CHECK_THROWS(std::logic_error, words, stepper.do_step(relaxation(), longer, 1.0, 0.01));
    }
    CHECK_THROWS(std::domain_error, "smallest", stepper.do_step(relaxation(), y, 1.0, 1e-310));
    odeint::integrate_n_steps(std::ref(stepper), relaxation(), y, 1.0, 0.01, 100);
    BOOST_TEST(relative_error(y[0], 0.2632020601284916056) < 1e-13);
    stepper.reset();
    CHECK_THROWS(std::logic_error, "no history", stepper.do_step(relaxation(), y, 2.0, 0.01));
}

BOOST_AUTO_TEST_CASE(a_late_start_is_told_of_the_terminal_first) {
    double y = 1;
    CHECK_THROWS(std::logic_error, "terminal 0. To start afresh at t0, use fractional_order",
                 caputo<double>(0.5).do_step(relaxation(), y, 0.25, 0.1));
}

BOOST_AUTO_TEST_CASE(a_nan_is_passed_on) {
    double y = 1;
    const auto f = [](const double& x, double& dy, double t) { dy = t > 0.5 ? not_a_number : -x; };
    odeint::integrate_n_steps(caputo<double>(0.7), f, y, 0.0, 0.1, 10);
    BOOST_TEST(std::isnan(y));
}

BOOST_AUTO_TEST_CASE(floats_keep_their_history_in_either_way_of_counting_time) {
    caputo<float> added(0.7);
    float y = 1;
    float t = 0;
    for (int n = 0; n < 2000; ++n, t += 0.001F)
        added.do_step([](float x, float& f, double) { f = -x; }, y, t, 0.001F);
    BOOST_TEST(std::abs(y - caputo_relaxed(0.7, 2)) < 2e-6);
}

BOOST_AUTO_TEST_CASE(a_skip_is_noticed_though_a_float_could_hold_the_times) {
    for (const double skip : {0.1, 0.125, 0.5, -0.25, 0.9}) {
        conformable::caputo<double> stepper(conformable::fractional_order(0.5).with_terminal(1e6));
        double y = 0;
        for (int k = 0; k < 10; ++k)
            stepper.do_step(constant(), y, 1e6 + k, 1.0);
        BOOST_CHECK_THROW(stepper.do_step(constant(), y, 1e6 + 10 + skip, 1.0), std::logic_error);
    }
}

BOOST_AUTO_TEST_SUITE_END()
