#include "../conformance/product_methods.hpp"

#include <conformable/graded_times.hpp>

using namespace conformable;
namespace ublas = boost::numeric::ublas;
using pair = std::array<double, 2>;

namespace product_schemes_suite {

/// The largest error on T_α y = -α y² over [0, 2], on a grid that is even in t^grading.
template <class Stepper>
double decay_error(double alpha, double grading, int steps) {
    const vector times = graded_times(grading, 0.0, 2.0, steps);
    double y = 1;
    double error = 0;
    odeint::integrate_times(
        Stepper(alpha), [&](double x, double& f, double) { f = -alpha * x * x; }, y, times.begin(),
        times.end(), 2.0,
        [&](double x, double t) {
            error = worse(error, std::abs(x - 1 / (1 + std::pow(t, alpha))));
        });
    return error;
}

template <class Stepper>
double decay_order(double alpha, double grading) {
    return std::log2(decay_error<Stepper>(alpha, grading, 2000) /
                     decay_error<Stepper>(alpha, grading, 4000));
}

template <class System, class State>
State solve(const fractional_order<>& alpha, System f, State y, double end) {
    odeint::integrate_adaptive(odeint::make_controlled(1e-9, 1e-9, heun<State>(alpha)), f, y,
                               alpha.terminal(), end, 0.01);
    return y;
}

const auto stiff = [](const auto& y, auto& f, double t) { f[0] = -1e6 * (y[0] - std::cos(t)); };
#if HAS_UBLAS
const auto stiff_jacobian = [](const auto&, ublas::matrix<double>& j, double) { j(0, 0) = -1e6; };

double largest_distance_from_cosine(double y0) {
    ublas::vector<double> y(1, y0);
    recorder seen;
    odeint::integrate_n_steps(adams_moulton<decltype(y)>(0.5),
                              std::make_pair(stiff, std::cref(stiff_jacobian)), y, 0.0, 0.01, 200,
                              std::ref(seen));
    return seen.error([](double t) { return std::cos(t); });
}
#endif

} // namespace product_schemes_suite

BOOST_AUTO_TEST_SUITE(product_schemes_suite)

BOOST_AUTO_TEST_CASE(order_one_gives_the_classical_formulas) {
    dice random(4);
    for (int trial = 0; trial < 20; ++trial) {
        const random_system system(random);
        const auto f = [&](double t, double y) {
            double result = 0;
            system(y, result, t);
            return result;
        };
        const double t = random.between(1, 3);
        const double h = random.between(-0.3, 0.3);
        const double y = random.between(2, 3);
        const double euler = y + h * f(t, y);
        const double corrected = y + h / 2 * (f(t, y) + f(t + h, euler));
        double out = 0;
        double error = 0;
        adams_bashforth<double>(1).do_step(system, y, t, out, h);
        BOOST_TEST(relative_error(out, euler) < 1e-15);
        heun<double>(1).do_step(system, y, t, out, h, error);
        BOOST_TEST(relative_error(out, corrected) < 1e-15);
        BOOST_TEST(std::abs(error - (corrected - euler)) < 2e-15);
        adams_moulton<double>(1).do_step(system, y, t, out, h);
        BOOST_TEST(relative_error(out, y + h / 2 * (f(t, y) + f(t + h, out))) < 1e-15);
    }
}

BOOST_AUTO_TEST_CASE(the_papers_scheme_has_the_published_errors_and_orders) {
    using stepper = predictor_corrector<double>;
    for (const auto& [alpha, grading, error, order] : {std::array{0.7, 1.0, 4.7e-6, 1.36},
                                                       {0.7, 0.7, 7.4e-8, 1.85},
                                                       {0.3, 1.0, 4.9e-3, 0.56},
                                                       {0.3, 0.3, 2.1e-7, 1.84}}) {
        BOOST_TEST(relative_error(decay_error<stepper>(alpha, grading, 4000), error) < 0.03);
        BOOST_TEST(std::abs(decay_order<stepper>(alpha, grading) - order) < 0.02);
    }
}

BOOST_AUTO_TEST_CASE(grading_restores_the_order_of_each_scheme) {
    BOOST_TEST(std::abs(decay_order<heun<double>>(0.7, 1) - 1.4) < 0.1);
    BOOST_TEST(std::abs(decay_order<adams_moulton<double>>(0.7, 1) - 1.4) < 0.1);
    BOOST_TEST(decay_order<adams_bashforth<double>>(0.3, 1) < 0.7);
    BOOST_TEST(decay_order<heun<double>>(0.3, 0.3) > 1.8);
    BOOST_TEST(decay_order<adams_moulton<double>>(0.3, 0.3) > 1.8);
    BOOST_TEST(std::abs(decay_order<adams_bashforth<double>>(0.3, 0.3) - 1) < 0.05);
}

using second_order = std::tuple<paper, moulton, fixed_heun>;
BOOST_AUTO_TEST_CASE_TEMPLATE(mixed_orders_converge_to_a_classical_solver, Method, second_order) {
    using state = std::array<double, 3>;
    const vector orders{0.9, 0.6, 1.0};
    const auto f = [](const state& y, state& dy, double t) {
        dy = {y[1] - y[0] * y[2], t - y[0], y[0] * y[1]};
    };
    // With t = u^10 every factor t^(α-1) dt/du is a whole power of u.
    state reference{1, 0.5, 0.25};
    odeint::integrate_adaptive(
        odeint::make_controlled(1e-13, 1e-13, odeint::runge_kutta_fehlberg78<state>()),
        [&](const state& y, state& dy, double u) {
            f(y, dy, std::pow(u, 10));
            for (std::size_t i = 0; i < 3; ++i)
                dy[i] *= 10 * std::pow(u, 10 * orders[i] - 1);
        },
        reference, 0.0, 1.0, 0.01);

    const auto error = [&](int steps) {
        state y{1, 0.5, 0.25};
        const vector times = graded_times(orders, 0.0, 1.0, steps);
        odeint::integrate_times(Method::template make<state>(orders), f, y, times.begin(),
                                times.end(), 1.0, odeint::null_observer());
        return std::hypot(y[0] - reference[0], y[1] - reference[1], y[2] - reference[2]);
    };
    BOOST_TEST(error(2000) < 1e-6);
    BOOST_TEST(std::log2(error(1000) / error(2000)) > 1.8);
}

BOOST_AUTO_TEST_CASE(an_order_above_one_is_a_system) {
    // t^(2-α) y'' = 1 with α = 1.5, y(0) = 1 and y'(0) = 2.
    const auto f = [](const pair& y, pair& dy, double) { dy = {y[1], 1}; };
    BOOST_TEST(relative_error(solve({1.0, 0.5}, f, pair{1, 2}, 4)[0], 1 + 8 + 8 / 0.75) < 1e-7);
}

BOOST_AUTO_TEST_CASE(the_beta_derivative_moves_the_terminal) {
    const double shift = 1 / std::tgamma(0.6);
    double y = 1;
    odeint::integrate_n_steps(heun<double>(fractional_order(0.6).with_terminal(-shift)),
                              relaxation(), y, 0.0, 1e-4, 10'000);
    BOOST_TEST(relative_error(
                   y, std::exp((std::pow(shift, 0.6) - std::pow(1 + shift, 0.6)) / 0.6)) < 1e-7);
}

BOOST_AUTO_TEST_CASE(the_m_and_hausdorff_derivatives_scale_the_right_side) {
    const auto scaled = [](double factor) {
        return solve(
            fractional_order(0.6), [=](double y, double& f, double) { f = -factor * y; }, 1.0, 2);
    };
    const double gamma = std::tgamma(1.5 + 1);
    BOOST_TEST(relative_error(scaled(gamma), std::exp(-gamma * std::pow(2, 0.6) / 0.6)) < 1e-6);
    BOOST_TEST(relative_error(scaled(0.6), std::exp(-std::pow(2, 0.6))) < 1e-6);
}

#if HAS_UBLAS
BOOST_AUTO_TEST_CASE(newton_follows_a_stiff_solution_but_does_not_damp_a_transient) {
    BOOST_TEST(largest_distance_from_cosine(1) < 1e-5);
    BOOST_TEST(std::abs(largest_distance_from_cosine(0) - 4.5) < 0.1);
}

BOOST_AUTO_TEST_CASE(newton_and_iteration_agree_with_mixed_orders) {
    const auto f = [](const vector& y, vector& dy, double t) {
        dy = {t - y[0] * y[1], y[0] - 3 * y[1]};
    };
    const auto jacobian = [](const vector& y, ublas::matrix<double>& j, double, vector& dfdt) {
        j(0, 0) = -y[1], j(0, 1) = -y[0], j(1, 0) = 1, j(1, 1) = -3;
        dfdt = {1, 0};
    };
    const adams_moulton<vector> stepper(fractional_order{0.9, 0.6});
    vector iterated{1, 2};
    vector newton = iterated;
    odeint::integrate_n_steps(stepper, f, iterated, 0.0, 0.01, 100);
    odeint::integrate_n_steps(stepper, std::make_pair(f, jacobian), newton, 0.0, 0.01, 100);
    BOOST_TEST(relative_error(newton[0], iterated[0]) < 1e-13);
    BOOST_TEST(relative_error(newton[1], iterated[1]) < 1e-13);
}

#endif

BOOST_AUTO_TEST_CASE(an_unsolved_implicit_step_throws) {
    vector y{1};
    adams_moulton<vector> stepper(0.5);
    CHECK_THROWS(std::runtime_error, "from t = 0: the iteration",
                 stepper.do_step(stiff, y, 0.0, 0.01));
#if HAS_UBLAS
    const auto rootless = [](const vector& x, vector& f, double) { f[0] = 1 + x[0] * x[0]; };
    const auto jacobian = [](const vector& x, ublas::matrix<double>& j, double) {
        j(0, 0) = 2 * x[0];
    };
    CHECK_THROWS(std::runtime_error, "Newton",
                 stepper.do_step(std::make_pair(rootless, jacobian), y, 0.0, 4.0));
#endif
    CHECK_THROWS(
        std::runtime_error, "converge",
        stepper.do_step(each_component{[](double, double) { return not_a_number; }}, y, 0.0, 0.1));
    BOOST_TEST(y[0] == 1);
}

BOOST_AUTO_TEST_CASE(a_large_component_does_not_hide_a_small_one_that_diverges) {
    const auto step = [](double small, std::function<double(double)> slope) {
        pair y{1e5, small};
        const auto f = [&](const pair& x, pair& dx, double) {
            dx = {0, small * slope(x[1] / small)};
        };
        adams_moulton<pair>(1).do_step(f, y, 0.0, 0.1);
        return y[1] / small;
    };
    for (const double small : {1e-9, 1e-14, 1e-200}) {
        for (const double rate : {28.0, 20.2, 20.0})
            CHECK_THROWS(std::runtime_error, "converge",
                         step(small, [=](double x) { return -rate * x; }));
        CHECK_THROWS(std::runtime_error, "converge",
                     step(small, [](double x) { return -28 * std::tanh(x) - 2; }));
        BOOST_TEST(relative_error(step(small, [](double x) { return -10 * x; }), 1.0 / 3) < 1e-14);
    }
}

BOOST_AUTO_TEST_CASE(rounding_in_a_component_that_cancels_is_no_divergence) {
    // The second mode of the heat equation is zero in the middle, but for the rounding beside it.
    const auto f = [](const vector& y, vector& dy, double) {
        for (std::size_t i = 1; i + 1 < y.size(); ++i)
            dy[i] = y[i - 1] - 2 * y[i] + y[i + 1];
    };
    const double turn = std::acos(-1.0) / 10;
    vector y(21);
    for (std::size_t i = 0; i < 20; ++i)
        y[i] = std::sin(turn * static_cast<double>(i));
    odeint::integrate_n_steps(adams_moulton<vector>(1), f, y, 0.0, 0.3, 100);
    const double half = 0.3 * (1 - std::cos(turn));
    BOOST_TEST(relative_error(y[5], std::pow((1 - half) / (1 + half), 100)) < 1e-12);
}

BOOST_AUTO_TEST_CASE(explicit_steppers_pass_a_nan_on) {
    double y = 1;
    predictor_corrector<double>(0.5).do_step([](double, double& f, double) { f = not_a_number; }, y,
                                             0.0, 0.1);
    BOOST_TEST(std::isnan(y));
}

BOOST_AUTO_TEST_CASE(the_controller_checks_its_tolerances_and_keeps_max_dt) {
    const heun<vector> stepper(0.5);
    for (const auto& [absolute, relative] :
         {pair{-1, 1e-3}, {1e-3, -1}, {0, 0}, {not_a_number, 1}, {1, infinite}})
        BOOST_CHECK_THROW(odeint::make_controlled(absolute, relative, stepper),
                          std::invalid_argument);
    vector y{1};
    recorder seen;
    odeint::integrate_adaptive(odeint::make_controlled(0.1, 0.1, 0.05, stepper), relaxation(), y,
                               0.0, 2.0, 1.0, std::ref(seen));
    std::adjacent_difference(seen.times.begin(), seen.times.end(), seen.times.begin());
    BOOST_TEST(relative_error(*std::max_element(seen.times.begin(), seen.times.end()), 0.05) <
               1e-13);
}

BOOST_AUTO_TEST_CASE(never_resizer_refuses_a_new_size) {
    heun<vector, double, vector, double, odeint::range_algebra, odeint::default_operations,
         odeint::never_resizer>
        stepper(0.5);
    vector y{1, 1};
    CHECK_THROWS(std::invalid_argument, "adjust_size", stepper.do_step(relaxation(), y, 0.0, 1e-6));
    stepper.adjust_size(y);
    stepper.do_step(relaxation(), y, 0.0, 1e-6);
    BOOST_TEST(std::abs(y[1] - relaxation::exact(0.5, 1e-6)) < 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
