// lyapunov_exponents against published spectra, eigenvalues and a computation with odeint alone.
#include "../support/checks.hpp"

#include <conformable/lyapunov_exponents.hpp>

#include <functional>

using namespace conformable;

namespace lyapunov_suite {

double time_of_tau(double alpha, double tau) {
    return std::pow(alpha * tau, 1 / alpha);
}

vector spectrum(const any_system& f, double alpha, const vector& y0, double settled, double end) {
    return lyapunov_exponents(f, alpha, y0, 0.0, time_of_tau(alpha, settled),
                              time_of_tau(alpha, end));
}

void check_near(const vector& actual, const vector& expected, double tolerance) {
    BOOST_TEST_REQUIRE(actual.size() == expected.size());
    for (std::size_t i = 0; i < actual.size(); ++i)
        BOOST_TEST(std::abs(actual[i] - expected[i]) <= tolerance,
                   "exponent " << i << " is " << actual[i] << ", not " << expected[i]);
}

void rossler(const vector& y, vector& f, double /*t*/) {
    f[0] = -y[1] - y[2];
    f[1] = y[0] + 0.2 * y[1];
    f[2] = 0.2 + y[2] * (y[0] - 5.7);
}

/// Benettin's method in t, with the exact Jacobian and Gram-Schmidt after each unit of time.
vector rossler_by_hand(const vector& orders, int start, int settled, int end) {
    const auto flow = [&](const vector& z, vector& f, double t) {
        rossler(z, f, t);
        for (std::size_t k = 3; k < 12; k += 3) {
            f[k] = -z[k + 1] - z[k + 2];
            f[k + 1] = z[k] + 0.2 * z[k + 1];
            f[k + 2] = z[2] * z[k] + (z[0] - 5.7) * z[k + 2];
        }
        for (std::size_t k = 0; k < 12; ++k)
            f[k] *= std::pow(t, orders[k % 3] - 1);
    };
    vector z{1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 0, 1};
    vector sums(3);
    for (int t = start; t < end; ++t) {
        odeint::integrate_n_steps(odeint::runge_kutta4<vector>(), flow, z, 1.0 * t, 0.005, 200);
        for (double* v = &z[3]; v != z.data() + 12; v += 3) {
            for (double* u = &z[3]; u != v; u += 3) {
                const double along = u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
                for (int i = 0; i < 3; ++i)
                    v[i] -= along * u[i];
            }
            const double length = std::hypot(v[0], v[1], v[2]);
            for (int i = 0; i < 3; ++i)
                v[i] /= length;
            sums[(v - &z[3]) / 3] += t >= settled ? std::log(length) : 0;
        }
    }
    const double least = *std::min_element(orders.begin(), orders.end());
    for (double& sum : sums)
        sum *= least / (std::pow(end, least) - std::pow(settled, least));
    std::sort(sums.rbegin(), sums.rend());
    return sums;
}

} // namespace lyapunov_suite

BOOST_AUTO_TEST_SUITE(lyapunov_suite)

BOOST_AUTO_TEST_CASE(lorenz_has_its_classical_spectrum_at_every_order,
                     *boost::unit_test::label("long")) {
    for (const double alpha : {1.0, 0.8, 0.5}) {
        const vector found = spectrum(lorenz(), alpha, {1, 1, 1}, 50, 3000);
        check_near(found, {0.906, 0, -14.572}, 0.02);
        BOOST_TEST(std::abs(found[0] + found[1] + found[2] + 41.0 / 3) < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(a_linear_system_gives_the_real_parts_of_its_eigenvalues) {
    const auto triangular = [](const vector& y, vector& f, double) {
        f = {-2 * y[0], y[0] + 0.5 * y[1], y[0] - 3 * y[1] - y[2]};
    };
    const auto spiral = [](const vector& y, vector& f, double) {
        f = {-0.1 * y[0] + y[1], -y[0] - 0.1 * y[1], y[0] - 4 * y[2]};
    };
    for (const double alpha : {1.0, 0.6, 0.05}) {
        check_near(spectrum(triangular, alpha, {1, 1, 1}, 30, 60), {0.5, -1, -2}, 1e-5);
        check_near(spectrum(triangular, alpha, {0, 0, 0}, 30, 60), {0.5, -1, -2}, 1e-6);
        check_near(spectrum(spiral, alpha, {1, 0, 0}, 10, 200), {-0.1, -0.1, -4}, 1e-3);
    }
}

BOOST_AUTO_TEST_CASE(a_stiff_system_takes_few_evaluations) {
    long calls = 0;
    const auto f = [&](const vector& y, vector& dy, double) {
        ++calls;
        dy = {-y[0], 1e6 * (y[0] - y[1])};
    };
    const vector found = spectrum(f, 0.8, {1, 0}, 10, 1000);
    BOOST_TEST(std::abs(found[0] + 1) < 1e-4);
    BOOST_TEST(relative_error(found[1], -1e6) < 1e-8);
    BOOST_TEST(calls < 1000000);
}

BOOST_AUTO_TEST_CASE(the_units_of_the_state_do_not_matter) {
    for (const double unit : {1e-12, 1.0, 1e12}) {
        const auto pendulum = [=](const vector& y, vector& f, double) {
            f = {y[1], -2 * unit * std::sin(y[0] / unit) - 3 * y[1]};
        };
        check_near(spectrum(pendulum, 0.7, {unit, 0}, 30, 60), {-1, -2}, 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(differences_stay_where_f_is_defined) {
    const auto f = [](const vector& y, vector& dy, double) {
        dy = {y[0] < 0 ? not_a_number : -y[0] - y[0] * y[0]};
    };
    check_near(spectrum(f, 0.7, {0}, 1, 10), {-1}, 1e-5);
}

BOOST_AUTO_TEST_CASE(mixed_orders_agree_with_benettins_method) {
    const vector orders{0.95, 1, 0.9};
    check_near(lyapunov_exponents(any_system(rossler), fractional_order(orders), vector{1, 1, 1},
                                  1.0, 200.0, 300.0),
               rossler_by_hand(orders, 1, 200, 300), 1e-4);
}

BOOST_AUTO_TEST_CASE(mixed_orders_count_in_the_clock_of_the_smallest) {
    const auto tau = [](double alpha) {
        return (std::pow(900, alpha) - std::pow(400, alpha)) / alpha;
    };
    check_near(lyapunov_exponents(any_system(relaxation()),
                                  fractional_order{0.8, 0.5}.with_terminal(5.0), vector{1, 1}, 5.0,
                                  405.0, 905.0),
               {-1, -tau(0.8) / tau(0.5)}, 1e-6);
}

BOOST_AUTO_TEST_CASE(orders_may_be_in_braces_as_for_a_stepper) {
    const auto f = any_system(relaxation());
    check_near(lyapunov_exponents(f, {0.5, 0.5}, vector{1, 1}, 0, 1, 4), {-1, -1}, 1e-6);
    check_near(conformable::solve(f, {0.5, 1.0}, vector{1, 1}, 0, 1)(1),
               {std::exp(-2), std::exp(-1)}, 1e-6);
}

BOOST_AUTO_TEST_CASE(a_number_is_a_state) {
    const auto logistic = [](double y, double& f, double) { f = 3 * y * (1 - y); };
    check_near(lyapunov_exponents(logistic, 0.5, 0.1, 0, 100, 400), {-3}, 1e-6);
}

BOOST_AUTO_TEST_CASE(bad_input_and_a_blow_up_get_clear_errors) {
    const auto run = [](const any_system& f, auto alpha, double y, double t0, double settled) {
        lyapunov_exponents(f, alpha, vector{y}, t0, settled, 10.0);
    };
    const relaxation f;
    CHECK_THROWS(std::invalid_argument, "(0, 1]", run(f, 1.5, 1, 0, 1));
    CHECK_THROWS(std::invalid_argument, "order", run(f, fractional_order{0.5, 0.6}, 1, 0, 1));
    CHECK_THROWS(std::invalid_argument, "t0 <= t_settled < t1", run(f, 0.5, 1, 2, 1));
    CHECK_THROWS(std::invalid_argument, "t0 <= t_settled < t1", run(f, 0.5, 1, 0, 10));
    CHECK_THROWS(std::domain_error, "terminal", run(f, 0.5, 1, -1, 1));
    CHECK_THROWS(std::domain_error, "t_settled", run(f, 0.5, 1, 0, not_a_number));
    CHECK_THROWS(std::invalid_argument, "y0", run(f, 0.5, not_a_number, 0, 1));
    const auto square = [](const vector& y, vector& dy, double) { dy = {y[0] * y[0]}; };
    CHECK_THROWS(std::runtime_error, "cannot go on", run(square, 1.0, 1, 0, 5));
    const auto broken = [](const vector&, vector&, double) { throw std::out_of_range("mine"); };
    CHECK_THROWS(std::out_of_range, "mine", run(broken, 1.0, 1, 0, 5));
}

BOOST_AUTO_TEST_CASE(phases_may_grow_without_bound) {
    const any_system locked = [](const vector& y, vector& f, double) {
        f = {100.3 + 0.5 * std::sin(y[1] - y[0]), 99.7 + 0.5 * std::sin(y[0] - y[1])};
    };
    check_near(spectrum(locked, 1, {0, 1}, 100, 1e5), {0, -0.8}, 1e-3);
    check_near(spectrum(locked, 1, {1e8, 1e8 + 1}, 100, 1000), {0, -0.8}, 1e-3);
}

BOOST_AUTO_TEST_CASE(a_large_past_or_neighbour_does_not_blur_a_small_attractor) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {-y[0] - 0.5 * std::tanh(y[0]), 1e-3 * (1e14 - y[1])};
    };
    check_near(spectrum(f, 1, {1e7, 1e14}, 100, 200), {-1e-3, -1.5}, 1e-4);
}

BOOST_AUTO_TEST_CASE(a_stiff_system_of_nine_components_switches) {
    std::size_t calls = 0;
    const vector rates{-1, -2, -3, -4, -5, -6, -7, -8, -1e5};
    const any_system f = [&](const vector& y, vector& dy, double) {
        if (++calls > 2'000'000)
            throw std::runtime_error("too many calls");
        std::transform(y.begin(), y.end(), rates.begin(), dy.begin(), std::multiplies<>());
    };
    check_near(spectrum(f, 1, vector(9, 1.0), 30, 100), rates, 1e-3);
}

BOOST_AUTO_TEST_CASE(a_system_must_write_something) {
    CHECK_THROWS(std::runtime_error, "wrote no component",
                 spectrum([](const vector&, vector&, double) {}, 1, {1}, 1, 2));
}

BOOST_AUTO_TEST_SUITE_END()
