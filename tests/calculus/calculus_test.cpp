#include "../support/checks.hpp"

#include <conformable/derivative.hpp>
#include <conformable/integral.hpp>

using conformable::derivative;
using conformable::fractional_order;
using conformable::integral;
using function = std::function<double(double)>;
using std::cos;
using std::exp;
using std::pow;
using std::sin;

namespace calculus_suite {

template <class Check>
void at_random_points(Check check) {
    dice random(6);
    for (int trial = 0; trial < 25; ++trial) {
        const double alpha = trial == 0 ? 1 : random.between(0.1, 1);
        const double t = random.log_between(0.01, 5);
        BOOST_TEST_CONTEXT("alpha " << alpha << ", t " << t) {
            check(alpha, t);
        }
    }
}

double slope(const function& g, double alpha, double t) {
    return derivative(g, alpha, t);
}

double area(const function& g, double alpha, double t) {
    return integral(g, alpha, t);
}

} // namespace calculus_suite

BOOST_AUTO_TEST_SUITE(calculus_suite)

BOOST_AUTO_TEST_CASE(the_papers_nine_derivatives) {
    at_random_points([](double alpha, double t) {
        const auto tau = [=](double x) { return pow(x, alpha) / alpha; };
        const auto check = [=](const function& g, double expected) {
            BOOST_TEST(std::abs(slope(g, alpha, t) - expected) <= 1e-8 * std::abs(expected));
        };
        const double factor = pow(t, 1 - alpha);
        check([](double x) { return pow(x, 2.5); }, 2.5 * pow(t, 2.5 - alpha));
        check([](double) { return 3.0; }, 0);
        check([](double x) { return exp(-2 * x); }, -2 * factor * exp(-2 * t));
        check([](double x) { return sin(3 * x); }, 3 * factor * cos(3 * t));
        check([](double x) { return cos(3 * x); }, -3 * factor * sin(3 * t));
        check(tau, 1);
        check([=](double x) { return sin(tau(x)); }, cos(tau(t)));
        check([=](double x) { return cos(tau(x)); }, -sin(tau(t)));
        check([=](double x) { return exp(tau(x)); }, exp(tau(t)));
    });
}

BOOST_AUTO_TEST_CASE(sum_product_and_quotient_rules) {
    at_random_points([](double alpha, double t) {
        const function f = [](double x) { return exp(x); };
        const function g = [](double x) { return 1 / (1 + x); };
        const double df = slope(f, alpha, t);
        const double dg = slope(g, alpha, t);
        const auto check = [=](const function& h, double expected) {
            BOOST_TEST(relative_error(slope(h, alpha, t), expected) < 1e-8);
        };
        check([&](double x) { return 2 * f(x) - 3 * g(x); }, 2 * df - 3 * dg);
        check([&](double x) { return f(x) * g(x); }, f(t) * dg + g(t) * df);
        check([&](double x) { return f(x) / g(x); }, (g(t) * df - f(t) * dg) / (g(t) * g(t)));
    });
}

BOOST_AUTO_TEST_CASE(derivative_and_integral_undo_each_other) {
    at_random_points([](double alpha, double t) {
        const function smooth = [](double x) { return 2 + sin(x) + x; };
        const function in_tau = [=](double x) { return exp(-pow(x, alpha)); };
        for (const function& g : {smooth, in_tau}) {
            BOOST_TEST(relative_error(slope([&](double x) { return area(g, alpha, x); }, alpha, t),
                                      g(t)) < 1e-8);
            BOOST_TEST(relative_error(area([&](double x) { return slope(g, alpha, x); }, alpha, t),
                                      g(t) - g(0)) < 1e-8);
        }
    });
}

BOOST_AUTO_TEST_CASE(fast_and_distant_functions_are_resolved) {
    BOOST_TEST(relative_error(slope([](double x) { return sin(1000 * x); }, 0.5, 4),
                              2000 * cos(4000.0)) < 1e-8);
    BOOST_TEST(relative_error(slope([](double x) { return sin(x); }, 0.5, 1e4), 100 * cos(1e4)) <
               1e-8);
    BOOST_TEST(relative_error(slope([](double x) { return std::log(1.001 - x); }, 1, 1), -1000) <
               1e-8);
    BOOST_TEST(relative_error(slope([](double x) { return exp(x); }, 0.5, 1e-12), 1e-6) < 1e-8);
}

BOOST_AUTO_TEST_CASE(the_terminal_has_the_one_sided_limit) {
    for (const double alpha : {0.05, 0.3, 0.5, 0.9, 0.999, 1.0}) {
        BOOST_TEST_CONTEXT("alpha " << alpha) {
            const auto tau = [=](double x) { return pow(x, alpha) / alpha; };
            BOOST_TEST(std::abs(slope([=](double x) { return exp(tau(x)); }, alpha, 0) - 1) < 1e-8);
            BOOST_TEST(std::abs(slope([=](double x) { return sin(tau(x)); }, alpha, 0) - 1) < 1e-8);
            BOOST_TEST(std::abs(slope([](double x) { return exp(x); }, alpha, 0) - (alpha == 1)) <
                       1e-8);
        }
    }
    const function shifted = [](double x) { return sin(2 * std::sqrt(x - 5)); };
    BOOST_TEST(std::abs(derivative(shifted, fractional_order(0.5).with_terminal(5), 5.0) - 1) <
               1e-8);
}

BOOST_AUTO_TEST_CASE(a_missing_limit_or_derivative_is_reported) {
    for (const function& g : {function([](double x) { return pow(x, 0.25); }),
                              function([](double x) { return std::log(x); }),
                              function([](double x) { return std::sqrt(x) * std::log(x); }),
                              function([](double x) { return std::sqrt(x) * sin(std::log(x)); }),
                              function([](double x) { return x * sin(1 / std::sqrt(x)); }),
                              function([](double) { return not_a_number; })})
        CHECK_THROWS(std::runtime_error, "no one-sided limit", slope(g, 0.5, 0));
    CHECK_THROWS(std::runtime_error, "t = 1",
                 slope([](double x) { return std::abs(x - 1); }, 0.5, 1));
    CHECK_THROWS(std::runtime_error, "t = 2",
                 slope([](double x) { return std::floor(x); }, 0.5, 2));
    CHECK_THROWS(std::runtime_error, "t = 2", slope([](double) { return not_a_number; }, 0.5, 2));
}

BOOST_AUTO_TEST_CASE(integrals_of_powers_jumps_and_waves) {
    for (const double alpha : {0.001, 0.05, 0.5, 1.0})
        BOOST_TEST(relative_error(area([](double x) { return 1 + x * x; }, alpha, 3),
                                  pow(3, alpha) * (1 / alpha + 9 / (alpha + 2))) < 1e-12);
    BOOST_TEST(relative_error(area([](double x) { return pow(x, -0.25); }, 0.5, 16), 8) < 1e-12);
    BOOST_TEST(relative_error(area([](double x) { return x > 2 ? 1.0 : 0.0; }, 0.5, 9),
                              6 - std::sqrt(8.0)) < 1e-9);
    BOOST_TEST(relative_error(area([](double x) { return cos(300 * x); }, 1, 7),
                              sin(2100.0) / 300) < 1e-8);
    const function line = [](double x) { return x; };
    BOOST_TEST(relative_error(integral(line, fractional_order(0.5).with_terminal(5), 9.0),
                              20 + 16.0 / 3) < 1e-12);
    BOOST_TEST(area(line, 0.5, 0) == 0);
}

BOOST_AUTO_TEST_CASE(a_divergent_integral_is_reported) {
    CHECK_THROWS(std::runtime_error, "diverges",
                 area([](double x) { return 1 / std::sqrt(x); }, 0.5, 1));
    CHECK_THROWS(std::runtime_error, "finite",
                 area([](double x) { return std::sqrt(1 - x); }, 0.5, 2));
}

BOOST_AUTO_TEST_CASE(precision_follows_the_type) {
    const auto square = [](const auto& x) { return x * x; };
    BOOST_TEST(relative_error(derivative(square, big(0.5), big(4)), 16) < 1e-35);
    BOOST_TEST(relative_error(integral(square, 0.5, big(4)), big("12.8")) < 1e-35);
    BOOST_TEST(relative_error(derivative(square, 0.5, 4.0F), 16) < 1e-4);
}

BOOST_AUTO_TEST_CASE(bad_arguments_are_refused) {
    const function g = [](double x) { return x; };
    CHECK_THROWS(std::invalid_argument, "alpha", slope(g, 1.5, 1));
    CHECK_THROWS(std::invalid_argument, "one order", integral(g, fractional_order{0.5, 0.6}, 1.0));
    CHECK_THROWS(std::domain_error, "terminal", slope(g, 0.5, -1));
    CHECK_THROWS(std::domain_error, "finite", area(g, 0.5, not_a_number));
}

BOOST_AUTO_TEST_SUITE_END()
