// Constraints with a kink, as that of an ideal diode.
#include "../support/checks.hpp"
#include "../support/dice.hpp"

#include <conformable/mass_matrix.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace kinks_suite {

/// A kink in a constraint may be refused, and a run meets up to eight. error(random) is in
/// tolerances.
template <class Error>
void check_cases(Error error) {
    constexpr unsigned cases = 48;
    unsigned refused = 0;
    for (unsigned seed = 0; seed < cases; ++seed) {
        dice random(seed);
        try {
            const double found = error(random);
            BOOST_TEST(found < 100, "seed " << seed << ": " << found << " tolerances");
        } catch (const solve_error<vector>&) {
            ++refused;
        }
    }
    BOOST_TEST(3 * refused < 2 * cases);
}

/// The largest error of y[1].
template <class Right>
double error_of(const solution<vector>& y, Right right) {
    double worst = 0;
    for (std::size_t k = 0; k < y.times().size(); ++k)
        worst = worse(worst, std::abs(y.states()[k][1] - right(y.times()[k])));
    for (int k = 0; k < 1000; ++k) {
        const double t = y.times().front() + (y.times().back() - y.times().front()) * k / 1000;
        worst = worse(worst, std::abs(y(t)[1] - right(t)));
    }
    return worst;
}

/// The v that solves v + ratio max(0, v) = u.
double behind_diode(double u, double ratio) {
    return u < 0 ? u : u / (ratio + 1);
}

radau<vector> stepper(double alpha, double tol) {
    return radau<vector>(alpha, tol, tol, mass_matrix{1, 0});
}

} // namespace kinks_suite

BOOST_AUTO_TEST_SUITE(kinks_suite)

/// x follows a sin t up to the level, where z takes the flow until that turns at π/2.
BOOST_AUTO_TEST_CASE(a_wall_in_a_constraint_lets_go) {
    check_cases([](dice& random) {
        const double a = random.between(0.7, 3);
        const double level = random.chance(0.5) ? 0 : 1;
        const double rate = level == 0 ? random.log_between(1e8, 1e12) : 1e5;
        const double tol = random.log_between(1e-6, 1e-3);
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy = {a * std::cos(t) - y[1], rate * std::max(0.0, y[0] - level) - y[1]};
        };
        const auto y = solve(stepper(1, tol), f, {level - 0.5, 0}, 0, 3);
        return std::abs(y(3)[0] - level - a * (std::sin(3.0) - 1)) / tol;
    });
}

/// Half of the guesses lie on the kink.
BOOST_AUTO_TEST_CASE(an_ideal_diode_switches_on_and_off) {
    check_cases([](dice& random) {
        const double alpha = random.chance(0.5) ? 1 : random.between(0.6, 1);
        const double a = random.between(0.7, 3);
        const double level = random.chance(0.5) ? 0 : 1;
        const double sign = random.chance(0.5) ? 1 : -1;
        const double ratio = random.log_between(10, 1e6);
        const double tol = random.log_between(1e-9, 1e-3);
        const auto input = [=](double t) { return a * std::sin(std::pow(t, alpha) / alpha) - 0.5; };
        const any_system f = [=](const vector& y, vector& dy, double t) {
            const double voltage = sign * (y[1] - level);
            dy = {voltage - y[0], input(t) - voltage - ratio * std::max(0.0, voltage)};
        };
        const auto right = [=](double t) { return level + sign * behind_diode(input(t), ratio); };
        return error_of(solve(stepper(alpha, tol), f, {0, 0}, 0, 10), right) / tol;
    });
}

/// The diode blocks for less than a step, so both ends of that step see it conduct.
BOOST_AUTO_TEST_CASE(a_diode_blocks_inside_a_step) {
    check_cases([](dice& random) {
        const double frequency = random.between(2, 5);
        const double ratio = random.log_between(1e4, 1e6);
        const double tol = random.log_between(1e-6, 1e-4);
        const auto input = [=](double t) { return std::sin(frequency * t) + 0.8; };
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy = {y[1] - y[0], input(t) - y[1] - ratio * std::max(0.0, y[1])};
        };
        const auto right = [=](double t) { return behind_diode(input(t), ratio); };
        return error_of(solve(stepper(1, tol), f, {0, 0}, 0, 5), right) / tol;
    });
}

/// Two nodes that a diode joins, and another from the first to the ground. Each row stays steep
/// when that one blocks, and only their sum turns soft.
BOOST_AUTO_TEST_CASE(a_diode_blocks_beside_one_that_conducts) {
    check_cases([](dice& random) {
        const double a = random.between(0.5, 2);
        const double ratio = random.log_between(1e5, 1e6);
        const double tol = random.log_between(1e-7, 1e-5);
        const any_system f = [=](const vector& y, vector& dy, double t) {
            const double link = ratio * std::max(0.0, y[2] - y[1]);
            dy = {1, a * std::sin(t) - 3 - y[1] + link - ratio * std::max(0.0, y[1]), 3 - link};
        };
        const radau<vector> network(1, tol, tol, mass_matrix{1, 0, 0});
        const auto right = [=](double t) { return behind_diode(a * std::sin(t), ratio); };
        return error_of(solve(network, f, {0, 0.1, 0.2}, 1, 4), right) / tol;
    });
}

/// The sides of |z| have opposite slopes, max(0, z) has none on one side, and z + sign z skips 1/2.
BOOST_AUTO_TEST_CASE(a_fold_a_flat_side_and_a_gap_are_no_kinks) {
    const auto check = [](double (*constraint)(double z, double t)) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy = {y[1], constraint(y[1], t)};
        };
        BOOST_CHECK_THROW(solve(stepper(1, 1e-6), f, {0, 0}, 0, 2), solve_error<vector>);
    };
    check([](double z, double t) { return std::abs(z) - (1 - t); });
    check([](double z, double t) { return std::max(0.0, z) - (1 - t); });
    check([](double z, double) { return z + (z > 0 ? 1 : -1) - 0.5; });
}

BOOST_AUTO_TEST_SUITE_END()
