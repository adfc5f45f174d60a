#include "../conformance/rescaled_methods.hpp"

#include <conformable/adapters.hpp>
#include <conformable/predictor_corrector.hpp>
#include <conformable/sundials.hpp>

using namespace conformable;
namespace ublas = boost::numeric::ublas;
using column = ublas::vector<double>;

namespace adapters_suite {

/// RODAS as Hairer and Wanner give it, which odeint's default differs from in this sign.
struct published_coefficients : odeint::default_rosenbrock_coefficients<double> {
    double d4 = -0.0362;
};

/// The largest |error| / (1 + weight |exact|) at 129 outputs.
template <class Problem, class Stepper>
double error_on(Stepper stepper, double weight = 0) {
    double y = Problem::exact(0);
    double error = 0;
    std::size_t outputs = 0;
    odeint::integrate_const(stepper, std::function<void(const double&, double&, double)>(Problem()),
                            y, 0.0, Problem::end, Problem::end / 128, [&](double x, double t) {
                                error = worse(error, std::abs(x - Problem::exact(t)) /
                                                         (1 + weight * Problem::exact(t)));
                                ++outputs;
                            });
    BOOST_TEST(outputs == 129);
    return error;
}

template <class Stepper>
void check_the_papers_examples(const Stepper& classical, double weight = 0) {
    BOOST_TEST(error_on<growth>(rescaled(classical, growth::alpha), weight) < 1e-7);
    BOOST_TEST(error_on<tangent>(rescaled(classical, tangent::alpha), weight) < 1e-7);
    BOOST_TEST(error_on<decay>(rescaled(classical, decay::alpha), weight) < 1e-7);
}

} // namespace adapters_suite

BOOST_AUTO_TEST_SUITE(adapters_suite)

BOOST_AUTO_TEST_CASE(time_scale_converts_both_ways) {
    const time_scale scale(fractional_order(0.5).with_terminal(5));
    BOOST_TEST(scale.factor(14) == 3);
    BOOST_TEST(scale.to_rescaled(14) == 6);
    BOOST_TEST(scale.to_time(6) == 14);
    BOOST_TEST(time_scale(1).factor(0) == 1);
    CHECK_THROWS(std::domain_error, "got 4", scale.factor(4));
    CHECK_THROWS(std::domain_error, "got -1", scale.to_time(-1));
    CHECK_THROWS(std::invalid_argument, "one order", time_scale(fractional_order{0.5, 0.6}));
}

BOOST_AUTO_TEST_CASE(the_transforms_scale_each_component_by_its_order) {
    const auto alpha = fractional_order{0.5, 1.0, 0.75}.with_terminal(-1);
    const auto f = [](const vector& y, vector& dy, double t) { dy = {y[0], t, 1}; };
    const auto at = [](auto system, double t) {
        vector result(3);
        system(vector{8, 0, 0}, result, t);
        return result;
    };
    BOOST_TEST(at(to_classical(f, alpha), 15) == vector({2, 15, 0.5}));
    BOOST_TEST(at(from_classical(std::ref(f), alpha), 15) == vector({32, 15, 2}));
    BOOST_TEST(at(in_rescaled_time(f, alpha), 8) == vector({8, 60, 2}));
    BOOST_TEST(at(in_rescaled_time(f, alpha), 0) == vector({8, 0, 0}));
    BOOST_TEST(at(to_classical(f, 0.5), 4) == vector({4, 2, 0.5}));
    BOOST_TEST(at(to_classical(f, 1), 0) == vector({8, 0, 1}));
    CHECK_THROWS(std::domain_error, "rescaled", at(to_classical(f, alpha), -1));
    CHECK_THROWS(std::domain_error, "terminal", at(from_classical(f, alpha), -2));
    CHECK_THROWS(std::domain_error, "tau", at(in_rescaled_time(f, alpha), -2));
    CHECK_THROWS(std::invalid_argument, "2 orders for 3",
                 at(to_classical(f, fractional_order{0.5, 0.6}), 1));
}

BOOST_AUTO_TEST_CASE(the_transforms_keep_the_solutions) {
    const odeint::runge_kutta4<double> classical;
    double y = growth::exact(1);
    odeint::integrate_n_steps(classical, to_classical(growth(), 0.5), y, 1.0, 0.001, 1000);
    BOOST_TEST(relative_error(y, growth::exact(2)) < 1e-12);
    y = 1;
    odeint::integrate_n_steps(classical, in_rescaled_time(growth(), 0.5), y, 0.0, 0.002, 1000);
    BOOST_TEST(relative_error(y, growth::exact(1)) < 1e-12);
    y = 1;
    odeint::integrate_n_steps(predictor_corrector<double>(0.9), from_classical(relaxation(), 0.9),
                              y, 0.0, 1e-4, 10'000);
    BOOST_TEST(relative_error(y, std::exp(-1.0)) < 1e-4);
}

BOOST_AUTO_TEST_CASE(dopri5_and_cvode_solve_the_papers_examples_from_the_terminal) {
    check_the_papers_examples(
        odeint::make_dense_output(1e-10, 1e-10, odeint::runge_kutta_dopri5<double>()));
    check_the_papers_examples(
        odeint::make_controlled(1e-10, 1e-10, odeint::runge_kutta_dopri5<double>()));
    // Called directly, CVODE ends the second example 3e-7 (Adams) and 7e-7 (BDF) from y = 6.3. So
    // it is held to the error measure of the comparison runs.
    check_the_papers_examples(cvode<double>(1e-10, 1e-10, cvode_method::adams), 1);
    check_the_papers_examples(cvode<double>(1e-10, 1e-10, cvode_method::bdf), 1);
}

BOOST_AUTO_TEST_CASE(controllers_can_be_made_after_rescaling) {
    const auto stepper = rescaled(odeint::runge_kutta_dopri5<double>(), growth::alpha);
    BOOST_TEST(error_on<growth>(odeint::make_controlled(1e-10, 1e-10, stepper)) < 1e-7);
    BOOST_TEST(error_on<growth>(odeint::make_dense_output(1e-10, 1e-10, 0.01, stepper)) < 1e-9);
    BOOST_CHECK_THROW(odeint::make_dense_output(-1.0, 1e-10, stepper), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(an_error_stepper_gives_its_estimate) {
    const odeint::runge_kutta_cash_karp54<double> classical;
    double y = 1, error = 0, expected = 1, expected_error = 0;
    rescaled(classical, 0.5).do_step(decay(), y, 1.0, 3.0, error);
    odeint::runge_kutta_cash_karp54<double>().do_step(decay(), expected, 2.0, 2.0, expected_error);
    BOOST_TEST(relative_error(y, expected) < 1e-14);
    BOOST_TEST(relative_error(error, expected_error) < 1e-12);
}

BOOST_AUTO_TEST_CASE(runge_kutta4_has_fourth_order_on_a_graded_grid) {
    const auto error = [](int steps) {
        const vector times = graded_times(decay::alpha, 0.0, 2.0, steps);
        double y = 1;
        odeint::integrate_times(rescaled(odeint::runge_kutta4<double>(), decay::alpha), decay(), y,
                                times.begin(), times.end(), 2.0, odeint::null_observer());
        return std::abs(y - decay::exact(2));
    };
    BOOST_TEST(std::abs(std::log2(error(100) / error(200)) - 4) < 0.05);
}

#if HAS_UBLAS
BOOST_AUTO_TEST_CASE(rosenbrock4_and_bdf_agree_on_robertsons_problem) {
    const auto solve = [](auto stepper, auto system) {
        const vector times{0, 1e-3, 1, 100, 1e5};
        column y(3, 0.0);
        y[0] = 1;
        std::vector<column> states;
        odeint::integrate_times(rescaled(stepper, 0.8), system, y, times.begin(), times.end(), 1e-6,
                                [&](const column& x, double) { states.push_back(x); });
        return states;
    };
    const auto pair = std::make_pair(robertson(), robertson_jacobian());
    const auto bdf = solve(cvode<column>(1e-16, 1e-10, cvode_method::bdf), robertson());
    for (const auto& states :
         {solve(odeint::make_dense_output(1e-14, 1e-10, odeint::rosenbrock4<double>()), pair),
          solve(odeint::make_controlled(1e-14, 1e-10, odeint::rosenbrock4<double>()), pair)}) {
        for (std::size_t k = 1; k < bdf.size(); ++k) {
            BOOST_TEST(ublas::norm_inf(states[k] - bdf[k]) < 1e-6);
            BOOST_TEST(relative_error(states[k][1], bdf[k][1]) < 1e-6);
        }
    }
}

BOOST_AUTO_TEST_CASE(the_jacobian_follows_the_chain_rule) {
    // f = (t y1, t² - y0) with orders {1/2, 1}. As t = τ²/4, F = (τ² y1/4, τ^5/32 - τ y0/2).
    const auto f = [](const column& y, column& dy, double t) {
        dy[0] = t * y[1], dy[1] = t * t - y[0];
    };
    const auto jacobian = [](const column& y, ublas::matrix<double>& j, double t, column& by_time) {
        j(0, 0) = 0, j(0, 1) = t, j(1, 0) = -1, j(1, 1) = 0;
        by_time[0] = y[1], by_time[1] = 2 * t;
    };
    const auto by_hand = [](const column& y, column& dy, double u) {
        dy[0] = u * u * y[1] / 4, dy[1] = std::pow(u, 5) / 32 - u * y[0] / 2;
    };
    const auto jacobian_by_hand = [](const column& y, ublas::matrix<double>& j, double u,
                                     column& by_time) {
        j(0, 0) = 0, j(0, 1) = u * u / 4, j(1, 0) = -u / 2, j(1, 1) = 0;
        by_time[0] = u * y[1] / 2, by_time[1] = 5 * std::pow(u, 4) / 32 - y[0] / 2;
    };
    column y(2, 1.0);
    column expected = y;
    rescaled(odeint::rosenbrock4<double>(), fractional_order{0.5, 1.0})
        .do_step(std::make_pair(f, jacobian), y, 2.25, 0.31);
    odeint::rosenbrock4<double, published_coefficients>().do_step(
        std::make_pair(by_hand, jacobian_by_hand), expected, 3.0, 0.2);
    BOOST_TEST(ublas::norm_inf(y - expected) < 1e-13);
}

BOOST_AUTO_TEST_CASE(stock_rosenbrock4_keeps_its_order_when_f_depends_on_time) {
    std::size_t calls = 0;
    const auto system =
        std::make_pair([&](const column& y, column& dy, double t) { ++calls, dy[0] = t * y[0]; },
                       [](const column& y, ublas::matrix<double>& j, double t, column& by_time) {
                           j(0, 0) = t, by_time[0] = y[0];
                       });
    const auto error = [&](auto stepper, double dt) {
        column y(1, 1.0);
        calls = 0;
        odeint::integrate_adaptive(stepper, system, y, 0.0, 2.0, dt);
        return relative_error(y[0], growth::exact(2));
    };
    const odeint::rosenbrock4<double> stock;
    BOOST_TEST(error(rescaled(odeint::make_dense_output(1e-10, 1e-10, stock), 0.5), 0.01) < 1e-10);
    BOOST_TEST(calls < 2500U);
    BOOST_TEST(error(rescaled(odeint::make_controlled(1e-10, 1e-10, stock), 0.5), 0.01) < 1e-10);
    BOOST_TEST(calls < 2500U);
    BOOST_TEST(error(odeint::make_dense_output(1e-10, 1e-10, rescaled(stock, 0.5)), 0.01) < 1e-10);
    BOOST_TEST(error(rescaled(stock, 0.5), 1.0 / 256) < 1e-8);
    // Coefficients that are right already are left alone.
    const odeint::rosenbrock4<double, published_coefficients> right;
    BOOST_TEST(error(rescaled(right, 0.5), 1.0 / 256) < 1e-8);
}
#endif

BOOST_AUTO_TEST_CASE(cvode_is_a_classical_stepper_with_no_terminal) {
    std::array<double, 2> y{std::sin(-3.0), std::cos(-3.0)};
    const auto f = [](const auto& x, auto& dx, double) { dx = {x[1], -x[0]}; };
    cvode<decltype(y)> stepper(1e-11, 1e-11);
    odeint::integrate_adaptive(std::ref(stepper), f, y, -3.0, 2.0, 0.1);
    BOOST_TEST(std::abs(y[0] - std::sin(2.0)) < 1e-8);
    odeint::integrate_adaptive(std::ref(stepper), f, y, 2.0, -5.0, -0.1);
    BOOST_TEST(std::abs(y[0] - std::sin(-5.0)) < 1e-8);
    CHECK_THROWS(std::invalid_argument, "abs_tol = -1", cvode<double>(-1, 1e-6));
}

BOOST_AUTO_TEST_CASE(a_copy_of_cvode_has_the_last_step_and_outlives_the_original) {
    cvode<double> copy(1, 1);
    {
        cvode<double> original(1e-10, 1e-10);
        original.initialize(1.0, 0.0, 0.1);
        while (original.current_time() < 1)
            original.do_step(relaxation());
        copy = original;
    }
    double y = 0;
    std::as_const(copy).calc_state(1.0, y);
    BOOST_TEST(std::abs(y - std::exp(-1.0)) < 1e-8);
    while (copy.current_time() < 2)
        copy.do_step(relaxation());
    BOOST_TEST(std::abs(copy.current_state() - std::exp(-copy.current_time())) < 1e-8);
}

BOOST_AUTO_TEST_CASE(cvode_names_a_flag_that_it_cannot_get_past) {
    double y = 1;
    CHECK_THROWS(
        std::runtime_error, "CV_TOO_MUCH_ACC",
        odeint::integrate_adaptive(cvode<double>(1e-30, 1e-30), relaxation(), y, 0.0, 1.0, 0.1));
}

BOOST_AUTO_TEST_CASE(cvode_gives_the_true_reason_for_refusing_a_step) {
    double y = 1;
    CHECK_THROWS(
        std::runtime_error, "larger dt",
        odeint::integrate_adaptive(cvode<double>(1e-8, 1e-8), relaxation(), y, 0.0, 1.0, 1e-170));
    y = 0;
    CHECK_THROWS(std::runtime_error, "abs_tol > 0",
                 odeint::integrate_adaptive(cvode<double>(0, 1e-8), constant(), y, 0.0, 1.0, 0.1));
}

BOOST_AUTO_TEST_CASE(cvode_names_the_component_that_needs_an_absolute_tolerance) {
    for (const cvode_method method : {cvode_method::adams, cvode_method::bdf}) {
        const auto run = [=](double t0, double leak) {
            const any_system f = [=](const vector& y, vector& dy, double) {
                dy = {-y[0], leak * y[0]};
            };
            vector y{1, 0};
            odeint::integrate_adaptive(cvode<vector>(absolute_tolerance{1e-8, 0.0}, 1e-8, method),
                                       f, y, t0, t0 + 1, 0.1);
            return y[0];
        };
        for (const double t0 : {0.0, 5.0})
            CHECK_THROWS(std::runtime_error, "abs_tol > 0", run(t0, 1));
        if (method == cvode_method::adams)
            BOOST_TEST(std::abs(run(0, 0) - std::exp(-1.0)) < 1e-6);
    }
}

BOOST_AUTO_TEST_SUITE_END()
