// The manual's recipes for other derivatives, each against an exact solution.
#include "../support/checks.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/solve.hpp>

#include <functional>

using namespace conformable;

namespace other_derivatives_suite {

using right_side = std::function<double(double, double)>;
using curve = std::function<double(double)>;

/// The largest error of a run from 0 to 2.
double error_of(double alpha, const right_side& f, const curve& exact) {
    const auto y = solve(
        adaptive_adams<double>(alpha, 1e-14, 1e-11),
        [&](double x, double& dx, double t) { dx = f(x, t); }, exact(0), 0.0, 2.0);
    double error = 0;
    for (int k = 1; k <= 20; ++k)
        error = worse(error, relative_error(y(k / 10.0), exact(k / 10.0)));
    return error;
}

auto solve_caputo(const fractional_order<>& orders,
                  const std::function<void(const vector&, vector&, double)>& f, const vector& y0,
                  double end) {
    return solve(adaptive_caputo<vector>(orders, 1e-10, 1e-10), f, y0, 0.0, end);
}

} // namespace other_derivatives_suite

BOOST_AUTO_TEST_SUITE(other_derivatives_suite)

BOOST_AUTO_TEST_CASE(a_variable_order_goes_into_the_right_side) {
    // For y = exp(t^α(t)), t^(1-α(t)) y' = (α(t) + α'(t) t log t) y.
    const auto order = [](double t) { return 0.5 + 0.2 * t; };
    const auto f = [&](double y, double t) {
        return (order(t) + (t > 0 ? 0.2 * t * std::log(t) : 0)) * y;
    };
    BOOST_TEST(error_of(
                   order(0),
                   [&](double y, double t) { return f(y, t) * std::pow(t, order(t) - order(0)); },
                   [&](double t) { return std::exp(std::pow(t, order(t))); }) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_local_kernel_takes_the_order_that_it_has_at_the_terminal) {
    // k = e^(0.3 t) is 1 at the terminal, like t^(1-α) for α = 1.
    BOOST_TEST(error_of(
                   1, [](double y, double t) { return -y / std::exp(0.3 * t); },
                   [](double t) { return std::exp(std::expm1(-0.3 * t) / 0.3); }) < 1e-9);
    // k = √t (1 + t) starts like t^(1-α) for α = 1/2.
    BOOST_TEST(error_of(
                   0.5, [](double y, double t) { return -y / (1 + t); },
                   [](double t) { return std::exp(-2 * std::atan(std::sqrt(t))); }) < 1e-9);
}

BOOST_AUTO_TEST_CASE(the_proportional_derivative_moves_its_first_term_to_the_right) {
    // κ₁ = (1 - a) t^a, κ₀ = a t^(1-a) and f = -y.
    const double a = 0.6;
    BOOST_TEST(error_of(
                   a, [=](double y, double t) { return (-y - (1 - a) * std::pow(t, a) * y) / a; },
                   [=](double t) {
                       return std::exp(-(std::pow(t, a) + (1 - a) * std::pow(t, 2 * a) / 2) /
                                       (a * a));
                   }) < 1e-9);
}

BOOST_AUTO_TEST_CASE(psi_caputo_is_caputo_in_the_time_psi) {
    // With s = ψ(t) - ψ(1) and α = 1/2, y = 1 + s² solves D y = 1 + s² + 2 s^(3/2) / Γ(5/2) - y.
    const curve katugampola = [](double t) { return (std::pow(t, 1.5) - 1) / 1.5; };
    const curve from_katugampola = [](double s) { return std::pow(1 + 1.5 * s, 1 / 1.5); };
    const curve hadamard = [](double t) { return std::log(t); };
    const curve from_hadamard = [](double s) { return std::exp(s); };
    for (const auto& kind :
         {std::pair(katugampola, from_katugampola), std::pair(hadamard, from_hadamard)}) {
        const curve& psi = kind.first;
        const auto f = [&](const vector& y, vector& dy, double s) {
            const double x = psi(kind.second(s));
            dy = {1 + x * x + 2 * std::pow(x, 1.5) / std::tgamma(2.5) - y[0], -y[1]};
        };
        const auto y = solve_caputo(fractional_order(0.5), f, {1, 1}, psi(4));
        for (const double t : {1.1, 2.0, 4.0}) {
            const double s = psi(t);
            BOOST_TEST(relative_error(y(s)[0], 1 + s * s) < 1e-8);
            BOOST_TEST(relative_error(y(s)[1], std::exp(s) * std::erfc(std::sqrt(s))) < 1e-8);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_multi_term_equation_is_a_system_of_the_gaps) {
    // Bagley-Torvik, y'' + D^(3/2) y + y = g with y = 1 + t + t³, as (y, y', D^(3/2) y).
    const auto f = [](const vector& y, vector& dy, double t) {
        const double g = 6 * t + 6 * std::pow(t, 1.5) / std::tgamma(2.5) + 1 + t + t * t * t;
        dy = {y[1], y[2], g - y[2] - y[0]};
    };
    const auto y = solve_caputo(fractional_order{1.0, 0.5, 0.5}, f, {1, 1, 0}, 3);
    for (const double t : {0.1, 1.0, 3.0})
        BOOST_TEST(relative_error(y(t)[0], 1 + t + t * t * t) < 1e-8);
}

BOOST_AUTO_TEST_SUITE_END()
