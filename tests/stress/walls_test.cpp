// Random stiff walls, K max(0, -c), which hold the solution until their force turns.
#include "trial.hpp"

#include "../support/checks.hpp"

#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>

#include <algorithm>
#include <functional>

using namespace conformable;

namespace walls_suite {

/// Component i is g(τ) + sign_i c_i in its unit, with c' = τ - 2 - c + K max(0, -c). Each has a
/// wall of its own, or their mean has one. The last component is stiff and smooth.
struct walls {
    explicit walls(dice& random)
        : alpha(random.chance(0.5) ? 1 : random.between(0.5, 1)),
          n(random.chance(0.4) ? 1 : 2 + random.below(8)), is_shared(random.chance(0.6)),
          level(random.chance(0.3) ? 0 : random.between(-3, 3)), swing(random.chance(0.5) ? 0 : 1),
          frequency(random.between(1, 3)), rate(random.log_between(1e3, 1e8)),
          other_rate(random.log_between(1, 1e8)) {
        for (std::size_t i = 0; i < n; ++i)
            signs.push_back(random.chance(0.5) ? 1 : -1);
        const bool has_units = random.chance(0.5);
        for (std::size_t i = 0; i <= n; ++i)
            units.push_back(has_units ? random.log_between(1e-9, 1e9) : 1);
    }

    double alpha;
    std::size_t n;
    bool is_shared;
    double level, swing, frequency, rate, other_rate;
    vector signs, units;

    vector without_units(vector y) const {
        std::transform(y.begin(), y.end(), units.begin(), y.begin(), std::divides<>());
        return y;
    }
    vector with_units(vector y) const {
        std::transform(y.begin(), y.end(), units.begin(), y.begin(), std::multiplies<>());
        return y;
    }

    void operator()(const vector& x, vector& dy, double t) const {
        const vector y = without_units(x);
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
        dy = with_units(dy);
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
            const vector found = without_units(y(time_at(tau)));
            worst = worse(worst, tolerances_off(found, state(tau, c), tolerance));
        }
        return worst;
    }

    /// Stops on the wall and where it lets go, and actions at the zeros of the last component.
    solve_options<vector> interruptions(dice& random) const {
        solve_options<vector> options;
        if (random.chance(0.3))
            options.stops = {time_at(random.between(0.3, 2)), time_at(2)};
        if (random.chance(0.3))
            options.events.push_back({[](const vector& y, double) { return y.back(); },
                                      crossing::any, [](vector&, double) {}});
        return options;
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
        const vector y0 = own.with_units(own.state(0, 0.5));
        const absolute_tolerance abs_tol(own.with_units(vector(y0.size(), tol)));
        const double end = own.time_at(random.between(5, 7.5));
        const auto options = own.interruptions(random);
        try {
            const auto y = seed % 3 == 0   ? solve(f, own.alpha, y0, 0, end, options)
                           : seed % 3 == 1 ? solve(radau<vector>(own.alpha, abs_tol, tol), f, y0, 0,
                                                   end, options)
                                           : solve(f, own.alpha, y0, 0, end, abs_tol, tol, options);
            BOOST_TEST(y.events().size() == 2 * options.events.size());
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

/// The force turns for less than a step. y then follows it, with the lag of a linear filter.
BOOST_AUTO_TEST_CASE(a_wall_lets_go_inside_a_step) {
    for (const double w : {2.0, 3.0, 4.0, 5.0}) {
        for (const double rate : {1e6, 1e8, 1e10}) {
            const any_system f = [=](const vector& y, vector& dy, double t) {
                dy[0] = 1000 * (std::sin(w * t) + 0.8 - y[0]) - rate * std::max(0.0, y[0]);
            };
            const auto y = solve(radau<vector>(1, 1e-4, 1e-4), f, {800 / rate}, 0, 5);
            const double turn = 2 * std::acos(-1.0) / w;
            for (double t = 0.75 * turn; t < 5; t += turn)
                BOOST_TEST(std::abs(y(t)[0] - 0.8 + 1e6 / (1e6 + w * w)) < 1e-2, w << ", " << t);
        }
    }
}

/// The pull is a hundredth of the push, so the end of the step lies far deeper in the wall than the
/// stages in the pulse lie outside.
BOOST_AUTO_TEST_CASE(a_wall_lets_go_for_a_weak_pull_inside_a_step) {
    for (int k = 0; k < 60; ++k) {
        const double from = 0.1 + 0.013 * k;
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy[0] = (t > from && t < from + 0.07 ? -0.1 : 10) - 1e6 * std::max(0.0, y[0] - 1);
        };
        const auto y = solve(radau<vector>(1, 1e-6, 1e-6), f, {1}, 0, 1);
        BOOST_TEST(std::abs(y(from + 0.06)[0] - 0.994) < 1e-4, "from " << from);
    }
}

/// The rounding of the large component is far above all that the wall lets the small one do.
BOOST_AUTO_TEST_CASE(a_wall_lets_go_beside_a_large_smooth_component) {
    dice random(1);
    for (int k = 0; k < 24; ++k) {
        const double phase = random.between(-1, 1);
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy = {std::cos(t + phase) - 1e12 * std::max(0.0, y[0]), std::cos(t)};
        };
        const auto y = solve(radau<vector>(1, 1e-7, 0), f, {0, 300}, 0, 3);
        BOOST_TEST(std::abs(y(3)[0] - (std::sin(3 + phase) - 1)) < 1e-5, "phase " << phase);
    }
}

/// y[0] follows the input down to its trough, where the diode blocks. The Jacobian is a little too
/// soft, so Newton's first change leaves the wall, and the later ones are damped for nothing.
BOOST_AUTO_TEST_CASE(a_wall_lets_go_with_a_jacobian_that_is_slightly_off) {
    const double rate = 1e9;
    for (const double tol : {1e-3, 3e-4, 1e-4, 1e-5}) {
        const auto f = [=](const vector& y, vector& dy, double t) {
            dy[0] = -rate * std::max(0.0, y[0] - std::cos(t));
        };
        const auto jacobian = [=](const vector& y, auto& entries, double t) {
            entries(0, 0) = y[0] >= std::cos(t) - 1e-7 ? -0.9999 * rate : 0;
        };
        const auto y = solve(radau<vector>(1, tol, tol), std::pair(f, jacobian), {1}, 0, 6);
        BOOST_TEST(std::abs(y(6)[0] + 1) < 100 * tol);
    }
}

/// y stays within a few roots of the precision of the kink, so a usual difference straddles it.
BOOST_AUTO_TEST_CASE(a_wall_thinner_than_a_difference_is_no_slower) {
    const auto check = [](const any_system& f) {
        const auto y = solve(f, 1, {0.5, 0}, 0, 10);
        BOOST_TEST(std::abs(y(1.5 * std::acos(-1.0))[0] + 1) < 1e-6);
        BOOST_TEST(y.evaluations() < 100'000U);
    };
    check([](const vector& y, vector& dy, double t) {
        const double spill = 1e8 * std::max(0.0, y[0] - 1);
        dy = {std::cos(t) - spill, spill - y[1] / 10};
    });
    check([](const vector& y, vector& dy, double t) {
        dy = {std::cos(t) - std::exp(std::min(1e10 * (y[0] - 1), 50.0)), 1};
    });
}

/// At t = 1 a slope of -5e21 sets in, which ends at y = 0.4. No step is short enough to follow it.
BOOST_AUTO_TEST_CASE(a_jump_that_would_throw_the_state_far_off_is_refused) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy[0] = -std::exp(std::min(1e4 * (y[0] - (t < 1 ? 1 : 0.4)), 50.0));
    };
    BOOST_CHECK_THROW(solve(f, 1, {0.5}, 0, 2, 1e-6, 1e-6), solve_error<vector>);
    solve_options<vector> options;
    options.stops = {1};
    // With u = 1e4 (y - 0.4), exp(-u) grows by 1e4 in a unit of time.
    const auto y = solve(f, 1, {0.5}, 0, 2, 1e-6, 1e-6, options);
    BOOST_TEST(std::abs(y(2)[0] - (0.4 - std::log(1e4) / 1e4)) < 1e-4);
}

/// At t = 1 the state leaves from rest, and meets the end of its slope only later.
BOOST_AUTO_TEST_CASE(a_jump_that_sets_the_state_off_towards_a_wall_is_crossed) {
    const any_system tank = [](const vector& y, vector& dy, double t) {
        dy[0] = (t > 1 ? 1e6 : 0) - 1e9 * std::max(0.0, y[0] - 1);
    };
    BOOST_TEST(std::abs(solve(tank, 1, {0.5}, 0, 2, 1e-10, 1e-10)(2)[0] - 1.001) < 1e-8);
    const any_system handover = [](const vector& y, vector& dy, double t) {
        const double flow = t > 1 ? 1e6 : 0;
        dy = {y[0] < 1 ? flow : 0, y[0] < 1 ? 0 : flow};
    };
    BOOST_TEST(std::abs(solve(handover, 1, {0, 0}, 0, 2, 1e-10, 1e-10)(2)[1] - 999'999) < 1e-2);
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

/// y leaves the band while |sin t| > 0.8, and is back on it by t = 10.
BOOST_AUTO_TEST_CASE(implicit_steps_that_keep_missing_a_band_lose_their_turn) {
    for (const double level : {0.0, 1.0}) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy[0] = std::sin(t) - 0.8 * std::clamp(1e8 * (y[0] - level), -1.0, 1.0);
        };
        const auto y = solve(f, 1, {level + 0.2}, 0, 10, 1e-4, 1e-4);
        BOOST_TEST(std::abs(y(10)[0] - level) < 1e-2);
        BOOST_TEST(y.evaluations() < 1'000'000U);
    }
}

/// A block sticks to a belt from asin(0.6) on, until its spring pulls with a force of 0.5.
BOOST_AUTO_TEST_CASE(explicit_steps_that_chatter_with_no_rejection_lose_their_turn) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {y[1], -y[0] - 0.5 * std::clamp(1e7 * (y[1] - 0.3), -1.0, 1.0)};
    };
    const auto y = solve(f, 1, {0, 0}, 0, 10, 1e-6, 1e-6);
    BOOST_TEST(std::abs(y(1.5)[0] - (0.1 + 0.3 * (1.5 - std::asin(0.6)))) < 1e-4);
    BOOST_TEST(y.evaluations() < 500'000U);
}

BOOST_AUTO_TEST_SUITE_END()
