// One model under Caputo's derivative and the two with bounded kernels.
#include "../support/delays.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/atangana_baleanu_order.hpp>
#include <conformable/caputo_fabrizio_order.hpp>
#include <conformable/caputo_order.hpp>
#include <conformable/mass_matrix.hpp>
#include <conformable/mittag_leffler.hpp>
#include <conformable/solve.hpp>

#include <boost/math/quadrature/tanh_sinh.hpp>

using namespace conformable;

namespace kernels_suite {

using curve = std::function<double(double)>;

solve_options<vector> checked() {
    solve_options<vector> options;
    options.check = true;
    return options;
}

any_system decay(double rate) {
    return [=](const vector& y, vector& dy, double) { dy[0] = -rate * y[0]; };
}

/// As a share of the peak.
double error_of(const solution<vector>& y, const curve& exact) {
    double error = std::abs(y(0)[0] - exact(0));
    double peak = std::abs(exact(0));
    for (double t = y.times().back(); t > 1e-12; t /= 1.3) {
        error = worse(error, std::abs(y(t)[0] - exact(t)));
        peak = std::max(peak, std::abs(exact(t)));
    }
    return error / peak;
}

bool tells_of_jump(const solution<vector>& y) {
    return y.warning().rfind("conformable::solve: y jumps at the start", 0) == 0;
}

const any_system predation = [](const vector& y, vector& dy, double t) {
    dy = {y[0] * (1 - y[0] / 3 - y[1]) + 0.2 * std::sin(t), y[1] * (y[0] / 2 - 0.8)};
};

} // namespace kernels_suite

BOOST_AUTO_TEST_SUITE(kernels_suite)

BOOST_AUTO_TEST_CASE(decay_is_right_under_each_derivative, *boost::unit_test::label("long")) {
    for (const double alpha : {0.2, 0.7, 0.999}) {
        for (const double rate : {1.0, 1e6}) {
            for (const double unit : {1.0, 1e-15}) {
                BOOST_TEST_INFO_SCOPE(alpha << ", " << rate << ", " << unit);
                const double d = 1 + rate * (1 - alpha);
                const auto check = [&](const auto& order, bool jumps, const curve& exact) {
                    const auto y = solve(decay(rate), order, {unit}, 0, 5, checked());
                    const double error = error_of(y, [&](double t) { return unit * exact(t); });
                    BOOST_TEST((error < 1e-7 && error < 3 * y.error()), error);
                    BOOST_TEST((jumps ? tells_of_jump(y) : y.warning().empty()), y.warning());
                };
                const auto relaxed = [&](double k, double t) {
                    return mittag_leffler(alpha, -k * std::pow(t, alpha));
                };
                check(caputo_order(alpha), false, [&](double t) { return relaxed(rate, t); });
                check(caputo_fabrizio_order(alpha), true,
                      [&](double t) { return std::exp(-alpha * rate * t / d) / d; });
                check(atangana_baleanu_order(alpha), true,
                      [&](double t) { return relaxed(alpha * rate / d, t) / d; });
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(a_start_at_zero_is_right_in_any_units, *boost::unit_test::label("long")) {
    for (const double unit : {1e-20, 1.0, 1e12}) {
        const any_system f = [=](const vector& y, vector& dy, double) { dy[0] = unit - y[0]; };
        for (const double alpha : {0.4, 1.0, 1.6}) {
            const auto y = solve(f, caputo_order(alpha, {{0.0}}), {0}, 0, 3, checked());
            const auto exact = [=](double t) {
                return unit * (1 - mittag_leffler(alpha, -std::pow(t, alpha)));
            };
            BOOST_TEST((error_of(y, exact) < 1e-7 && y.warning().empty()),
                       unit << ", " << alpha << y.warning());
        }
    }
}

BOOST_AUTO_TEST_CASE(there_is_no_jump_if_f_is_zero_at_the_start) {
    for (const double a : {0.3, 0.9}) {
        const any_system f = [=](const vector&, vector& dy, double t) {
            dy[0] = (a * std::cos(t) + (1 - a) * std::sin(t) - a * std::exp(-a * t / (1 - a))) /
                    (1 - 2 * a * (1 - a));
        };
        const auto y = solve(f, caputo_fabrizio_order(a), {0}, 0, 6);
        BOOST_TEST(error_of(y, [](double t) { return std::sin(t); }) < 1e-7);
        BOOST_TEST(y.warning() == "");
    }
}

/// The derivative is ∫ K(t - s) dy(s) / (1 - α), with the jump at the start. By parts, that is
/// y(t) - K(t) y0 + ∫ K'(t - s) y(s) ds.
BOOST_AUTO_TEST_CASE(bounded_kernels_agree_with_their_defining_integrals,
                     *boost::unit_test::label("long")) {
    const vector y0{2, 0.5};
    const auto check = [&](const auto& order, double alpha, double power) {
        const auto y = solve(predation, order, y0, 0, 4, 1e-10, 1e-10, checked());
        const double rate = alpha / (1 - alpha);
        boost::math::quadrature::tanh_sinh<double> rule;
        for (const double t : {0.3, 4.0}) {
            vector f(2);
            predation(y(t), f, t);
            for (std::size_t i = 0; i < 2; ++i) {
                // In x = (t - s)^power, K' has no singularity.
                const auto weighed = [&](double x) {
                    return -rate / power * mittag_leffler(power, power, -rate * x) *
                           y(std::max(t - std::pow(x, 1 / power), 0.0))[i];
                };
                const double end = std::pow(t, power);
                const double derivative = y(t)[i] - mittag_leffler(power, -rate * end) * y0[i] +
                                          rule.integrate(weighed, 0.0, end, 1e-9);
                BOOST_TEST(std::abs(derivative / (1 - alpha) - f[i]) < 1e-7);
            }
        }
    };
    for (const double alpha : {0.5, 0.85}) {
        check(caputo_fabrizio_order(alpha), alpha, 1);
        check(atangana_baleanu_order(alpha), alpha, alpha);
    }
}

BOOST_AUTO_TEST_CASE(each_tends_to_the_ordinary_equation, *boost::unit_test::label("long")) {
    const vector right = solve(predation, 1, {2, 0.5}, 0, 4, 1e-11, 1e-11)(4);
    for (const double gap : {1e-3, 1e-6, 0.0}) {
        const auto check = [&](const auto& order) {
            const auto y = solve(predation, order, {2, 0.5}, 0, 4, checked());
            BOOST_TEST(std::abs(y(4)[0] - right[0]) < 5 * gap + 1e-7);
            BOOST_TEST((gap > 0 || y.warning().empty()));
        };
        check(caputo_order(1 - gap));
        check(caputo_fabrizio_order(1 - gap));
        check(atangana_baleanu_order(1 - gap));
    }
}

/// The equation is linear, so a dose and a source that sets in each add a curve of their own.
BOOST_AUTO_TEST_CASE(with_a_bounded_kernel_y_jumps_where_f_does, *boost::unit_test::label("long")) {
    constexpr double alpha = 0.6;
    constexpr double d = 2 - alpha;
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy[0] = (t > 1 ? 1 : 0) - y[0];
    };
    const auto check = [&](const auto& order, double power) {
        const auto from = [=](double start, double t) {
            return mittag_leffler(power, -alpha / d * std::pow(t - start, power)) / d;
        };
        auto options = checked();
        options.schedules.push_back({{2}, [](vector& y, double) { y[0] += 3; }});
        for (const vector& stops : {vector{1}, vector{}}) {
            options.stops = stops;
            const auto y = solve(adaptive_caputo<vector>(order, 1e-9, 1e-9), f, {1}, 0, 3, options);
            for (const double t : {0.5, 1.001, 2.0, 3.0})
                BOOST_TEST(std::abs(y(t)[0] - from(0, t) - (t > 1 ? 1 - from(1, t) : 0) -
                                    (t >= 2 ? 3 * from(2, t) : 0)) < 1e-7,
                           t);
            BOOST_TEST(tells_of_jump(y), y.warning());
        }
    };
    check(caputo_fabrizio_order(alpha), 1);
    check(atangana_baleanu_order(alpha), alpha);
}

/// Once f is on, y solves 1.5 y² - 0.5 y = 0.01. A run that meets the switch keeps its side of the
/// fold. One that starts there has no side yet, and finds the negative root.
BOOST_AUTO_TEST_CASE(a_jump_against_f_gets_a_warning) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy = {(t > 2 ? 3 : 0) * y[0] * (1 - y[0])};
    };
    solve_options<vector> options;
    options.stops = {2};
    options.check = false;
    const auto y = solve(f, caputo_fabrizio_order(0.5), {0.01}, 0, 3, options);
    BOOST_TEST(std::abs(y(2 + 1e-9)[0] - (0.5 + std::sqrt(0.31)) / 3) < 1e-7);
    BOOST_TEST(y.warning() == "");
    const any_system on = [&](const vector& x, vector& dx, double) { f(x, dx, 3); };
    const auto started = solve(on, caputo_fabrizio_order(0.5), {0.01}, 0, 3, options);
    BOOST_TEST(started.warning().find("against the change in f") != std::string::npos);

    // In this epidemic the infected jump along with f, and the others against it.
    const any_system seir = [](const vector& x, vector& dx, double) {
        dx = {-10 * x[0] * x[2], 10 * x[0] * x[2] - x[1], x[1] - 0.2 * x[2]};
    };
    options.schedules = {{{1}, [](vector& x, double) { x[2] += 1e-3; }}};
    const auto seeded = solve(seir, caputo_fabrizio_order(0.6), {1, 0, 0}, 0, 3, options);
    BOOST_TEST(seeded.warning().find("against the change in f") != std::string::npos);

    // Beyond many folds, the last part of the way goes along with f again.
    const any_system sine = [](const vector& x, vector& dx, double) {
        dx = {-29.9422 * std::sin(x[0])};
    };
    options.schedules = {{{1}, [](vector& x, double) { x[0] += 14.3867; }}};
    const adaptive_caputo<vector> stepper(atangana_baleanu_order(0.671973), 1e-3, 1e-3);
    BOOST_TEST(solve(stepper, sine, {0}, 0, 2, options).warning() != "");

    // A rotation turns a jump away from f, and yet has only one solution.
    const any_system turn = [](const vector& x, vector& dx, double t) {
        dx = {(t > 2 ? 1 : 0) - 9 * x[1], (t > 2 ? 1 : 0) + 9 * x[0]};
    };
    options.schedules = {};
    BOOST_TEST(solve(turn, caputo_fabrizio_order(0.5), {0, 0}, 0, 3, options).warning().empty());
}

/// At α = 1/2, y - f(y) / 2 gains the dose. That is 5 y³ - 4 y for the first f, and 5 y² - 4 y for
/// the second. The other roots lie nearer to y plus the dose.
BOOST_AUTO_TEST_CASE(a_dose_keeps_the_root_of_a_bounded_kernel) {
    const auto check = [](const any_system& f, double dose, double right) {
        solve_options<vector> options;
        options.schedules.push_back({{1}, [=](vector& y, double) { y[0] += dose; }});
        for (const auto& y : {solve(f, caputo_fabrizio_order(0.5), {1}, 0, 2, options),
                              solve(f, atangana_baleanu_order(0.5), {1}, 0, 2, options)}) {
            BOOST_TEST(std::abs(y(1)[0] - right) < 1e-7);
            BOOST_TEST(y.warning() == "");
        }
    };
    check([](auto& y, auto& dy, double) { dy = {10 * y[0] * (1 - y[0] * y[0])}; }, -1.64, 0.8);
    check([](auto& y, auto& dy, double) { dy = {10 * y[0] * (1 - y[0])}; }, -1.35, 0.7);
}

BOOST_AUTO_TEST_CASE(f_may_jump_right_after_the_start) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy = {(t > 0 ? 1 : 0) - y[0]};
    };
    const auto y = solve(f, caputo_fabrizio_order(0.7), {0}, 0, 3);
    BOOST_TEST(std::abs(y(1)[0] - (1 - std::exp(-0.7 / 1.3) / 1.3)) < 1e-7);
}

BOOST_AUTO_TEST_CASE(an_order_takes_terminals_lists_and_spare_derivatives) {
    const auto f = [](const double& y, double& dy, double) { dy = -y; };
    for (const double alpha : {0.8, 1.5}) {
        const auto order = fractional_order(alpha).with_terminal(2.0);
        const double right =
            mittag_leffler(alpha, -1.0) + (alpha > 1 ? 3 * mittag_leffler(alpha, 2.0, -1.0) : 0);
        BOOST_TEST(std::abs(solve(f, caputo_order(order, {3, 7}), 1.0, 2, 3, 1e-9, 1e-9)(3) -
                            right) < 1e-7);
    }
    const auto y =
        solve(any_system(relaxation()), caputo_fabrizio_order(fractional_order{0.5, 1.0}), {1, 1},
              0, 3, checked());
    BOOST_TEST((std::abs(y(3)[0] - std::exp(-1.0) / 1.5) < 1e-7 &&
                std::abs(y(3)[1] - std::exp(-3.0)) < 1e-7));
    CHECK_THROWS(std::invalid_argument, "caputo_order(1.5, {dy0})",
                 solve(f, caputo_order(1.5), 1.0, 0, 1));
    CHECK_THROWS(std::invalid_argument, "(0, 1]", atangana_baleanu_order(1.5));
    CHECK_THROWS(
        std::invalid_argument, "no mass matrix",
        adaptive_caputo<vector>(caputo_fabrizio_order(0.5), 1e-6, 1e-6, mass_matrix{1, 0}));
}

BOOST_AUTO_TEST_SUITE_END()
