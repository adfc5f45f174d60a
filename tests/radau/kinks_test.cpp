// Constraints with a kink, as that of an ideal diode.
#include "../support/checks.hpp"
#include "../support/dice.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/mass_matrix.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

BOOST_AUTO_TEST_SUITE(kinks_suite)

/// x follows a sin t up to the level, where z takes the flow until that turns at π/2.
BOOST_AUTO_TEST_CASE(a_wall_in_a_constraint_lets_go) {
    dice random(1);
    for (int k = 0; k < 24; ++k) {
        const double a = random.between(0.7, 3);
        const double level = k % 2;
        const double rate = level == 0 ? random.log_between(1e8, 1e12) : 1e8;
        const double tol = random.log_between(1e-6, 1e-3);
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy = {a * std::cos(t) - y[1], rate * std::max(0.0, y[0] - level) - y[1]};
        };
        const auto y =
            solve(radau<vector>(1, tol, tol, mass_matrix{1, 0}), f, {level - 0.5, 0}, 0, 3);
        BOOST_TEST(std::abs(y(3)[0] - level - a * (std::sin(3.0) - 1)) < 100 * tol, "case " << k);
    }
}

/// With u = a sin τ - 1/2, the diode's voltage is u where that is negative, and else u / (K + 1).
/// Half of the guesses lie on the kink.
BOOST_AUTO_TEST_CASE(an_ideal_diode_switches_on_and_off) {
    dice random(2);
    for (int k = 0; k < 32; ++k) {
        BOOST_TEST_INFO_SCOPE("case " << k);
        const double alpha = random.chance(0.5) ? 1 : random.between(0.6, 1);
        const double a = random.between(0.7, 3);
        const double level = k % 2;
        const double sign = random.chance(0.5) ? 1 : -1;
        const double ratio = random.log_between(10, 1e6);
        const double tol = random.log_between(1e-9, 1e-3);
        const auto input = [=](double t) { return a * std::sin(std::pow(t, alpha) / alpha) - 0.5; };
        const any_system f = [=](const vector& y, vector& dy, double t) {
            const double voltage = sign * (y[1] - level);
            dy = {voltage - y[0], input(t) - voltage - ratio * std::max(0.0, voltage)};
        };
        const auto y = solve(radau<vector>(alpha, tol, tol, mass_matrix{1, 0}), f, {0, 0}, 0, 10);
        double worst = 0;
        for (int j = 0; j <= 200; ++j) {
            const double u = input(j / 20.0);
            const double right = level + sign * (u < 0 ? u : u / (ratio + 1));
            worst = worse(worst, std::abs(y(j / 20.0)[1] - right));
        }
        BOOST_TEST(worst < 100 * tol);
    }
}

/// The sides of |z| have opposite slopes, max(0, z) has none on one side, and z + sign z skips 1/2.
BOOST_AUTO_TEST_CASE(a_fold_a_flat_side_and_a_gap_are_no_kinks) {
    const auto check = [](double (*constraint)(double z, double t)) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy = {y[1], constraint(y[1], t)};
        };
        BOOST_CHECK_THROW(solve(radau<vector>(1, 1e-6, 1e-6, mass_matrix{1, 0}), f, {0, 0}, 0, 2),
                          solve_error<vector>);
    };
    check([](double z, double t) { return std::abs(z) - (1 - t); });
    check([](double z, double t) { return std::max(0.0, z) - (1 - t); });
    check([](double z, double) { return z + (z > 0 ? 1 : -1) - 0.5; });
}

BOOST_AUTO_TEST_SUITE_END()
