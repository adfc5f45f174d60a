// Random stiff walls, K max(0, -c), which hold the solution until their force turns.
#include "trial.hpp"

#include "../support/checks.hpp"

#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>

using namespace conformable;

namespace walls_suite {

/// Component i is g(τ) + sign_i c_i, with c' = τ - 2 - c + K max(0, -c). Each has a wall of its
/// own, or their mean has one. The last component is stiff and smooth.
struct walls {
    explicit walls(dice& random)
        : alpha(random.chance(0.5) ? 1 : random.between(0.5, 1)),
          n(random.chance(0.4) ? 1 : 2 + random.below(8)), is_shared(random.chance(0.6)),
          level(random.chance(0.3) ? 0 : random.between(-3, 3)), swing(random.chance(0.5) ? 0 : 1),
          frequency(random.between(1, 3)), rate(random.log_between(1e3, 1e8)),
          other_rate(random.log_between(1, 1e8)) {
        for (std::size_t i = 0; i < n; ++i)
            signs.push_back(random.chance(0.5) ? 1 : -1);
    }

    double alpha;
    std::size_t n;
    bool is_shared;
    double level, swing, frequency, rate, other_rate;
    vector signs;

    void operator()(const vector& y, vector& dy, double t) const {
        const double tau = std::pow(t, alpha) / alpha;
        const double g = level + swing * std::sin(frequency * tau);
        double mean = 0;
        for (std::size_t i = 0; i < n; ++i)
            mean += signs[i] * (y[i] - g) / static_cast<double>(n);
        for (std::size_t i = 0; i < n; ++i) {
            const double c = signs[i] * (y[i] - g);
            dy[i] = swing * frequency * std::cos(frequency * tau) +
                    signs[i] * (tau - 2 - c + rate * std::max(0.0, is_shared ? -mean : -c));
        }
        dy[n] = other_rate * (std::cos(tau) - y[n]) * (1 + y[n] * y[n]) - std::sin(tau);
    }

    vector state(double tau, double c) const {
        vector y;
        for (const double sign : signs)
            y.push_back(level + swing * std::sin(frequency * tau) + sign * c);
        y.push_back(std::cos(tau));
        return y;
    }

    double time_at(double tau) const { return std::pow(alpha * tau, 1 / alpha); }

    /// On the wall c = (τ - 2 - 1 / (K + 1)) / (K + 1), so it leaves with a slope of 1 / (K + 1).
    double error_of(const solution<vector>& y, double tolerance) const {
        const double lag = 1 / (rate + 1);
        double worst = 0;
        for (int k = 0; k < 200; ++k) {
            const double tau = 1 + k / 50.0;
            const double free = tau - 2 - lag;
            const double c = free < 0 ? lag * free : tau - 3 + (1 - lag) * std::exp(-free);
            worst = worse(worst, tolerances_off(y(time_at(tau)), state(tau, c), tolerance));
        }
        return worst;
    }
};

} // namespace walls_suite

BOOST_AUTO_TEST_SUITE(walls_suite)

BOOST_AUTO_TEST_CASE(a_stiff_wall_lets_go_when_its_force_turns) {
    const unsigned first = stress::setting("CONFORMABLE_STRESS_SEED", 0);
    const unsigned cases = stress::setting("CONFORMABLE_STRESS_CASES", stress::usual_cases);
    double worst = 0;
    for (unsigned seed = first; seed < first + cases; ++seed) {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        dice random(seed);
        const walls own(random);
        const double tol = seed % 3 == 0 ? 1e-8 : random.log_between(1e-10, 1e-3);
        const any_system f = own;
        const vector y0 = own.state(0, 0.5);
        const double end = own.time_at(random.between(5, 10));
        try {
            const auto y = seed % 3 == 0 ? solve(f, own.alpha, y0, 0, end)
                           : seed % 3 == 1
                               ? solve(radau<vector>(own.alpha, tol, tol), f, y0, 0, end)
                               : solve(f, own.alpha, y0, 0, end, tol, tol);
            const double error = own.error_of(y, tol);
            BOOST_TEST(error <= 100);
            BOOST_TEST(y.warning() == "");
            worst = worse(worst, error);
        } catch (const solve_error<vector>& error) {
            BOOST_ERROR(error.what());
        }
    }
    BOOST_TEST_MESSAGE(cases << " walls, at worst " << worst << " tolerances");
}

BOOST_AUTO_TEST_CASE(explicit_steps_that_bounce_off_a_wall_lose_their_turn) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy[0] = 3 - y[0] - t - 1e8 * std::max(0.0, y[0] - 1);
    };
    for (const double tol : {1e-3, 1e-5, 1e-7}) {
        const auto y = solve(f, 1, {0.5}, 0, 5, tol, tol);
        BOOST_TEST(std::abs(y(3)[0] - (1 - std::exp(-1))) < 10 * tol);
        BOOST_TEST(y.evaluations() < 30'000U);
    }
}

/// y follows 1/2 + sin t up to the wall, and sin t once that has let go.
BOOST_AUTO_TEST_CASE(a_wall_lets_go_at_the_limits_of_the_numbers) {
    const double low = 1.5 * std::acos(-1.0);
    const auto check = [&](double level, double rate, double room, double abs_tol, double rel_tol) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            const double depth = y[0] - level - 1;
            dy[0] = depth > room ? not_a_number : std::cos(t) - rate * std::max(0.0, depth);
        };
        const auto y = solve(f, 1, {level + 0.5}, 0, 10, abs_tol, rel_tol);
        BOOST_TEST(std::abs(y(low)[0] - level + 1) < 100 * abs_tol, level << ", " << rate);
    };
    check(0, 1e6, infinite, 1e-4, 1e-12);
    check(0, 1e8, 3e-8, 1e-6, 1e-6);
    check(1e5, 1e10, infinite, 1e-6, 1e-11);
}

BOOST_AUTO_TEST_CASE(an_iterate_that_comes_back_from_afar_has_not_converged) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy[0] = std::cos(t) - std::exp(std::min(1e5 * (y[0] - 1), 50.0));
    };
    const double low = 1.5 * std::acos(-1.0);
    BOOST_TEST(std::abs(solve(radau<vector>(1, 1e-3, 0), f, {0.5}, 0, 10)(low)[0] + 1) < 1e-2);
}

/// The band in which f is not saturated is narrower than the step of a difference.
BOOST_AUTO_TEST_CASE(a_trial_that_crawls_is_ended) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy[0] = std::sin(t) - 0.8 * std::clamp(1e6 * (y[0] - 300), -1.0, 1.0);
    };
    const auto y = solve(f, 1, {300.2}, 0, 10, 1e-6, 1e-6);
    BOOST_TEST(std::abs(y(10)[0] - 300) < 1e-2);
    BOOST_TEST(y.evaluations() < 150'000U);
}

BOOST_AUTO_TEST_SUITE_END()
