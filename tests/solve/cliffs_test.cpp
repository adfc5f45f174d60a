// Ordinary inputs on which the work could leap by a factor of ten or more.
#include "../support/delays.hpp"
#include "../support/diffusion.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/mittag_leffler.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

#include <complex>
#include <numeric>

using namespace conformable;

namespace cliffs_suite {

constexpr double pi = diffusion::pi;

/// u' = u_xx + pull (1 - mean(u)) on cells with closed ends, from 2 + cos πx.
struct heat_with_mean {
    std::size_t n;
    double pull;

    void operator()(const vector& u, vector& du, double /*t*/) const {
        const auto cells = static_cast<double>(n);
        const double source = pull * (1 - std::accumulate(u.begin(), u.end(), 0.0) / cells);
        for (std::size_t i = 0; i < n; ++i)
            du[i] = cells * cells * (u[i > 0 ? i - 1 : 0] - 2 * u[i] + u[std::min(i + 1, n - 1)]) +
                    source;
    }

    vector exact(double t) const {
        const auto cells = static_cast<double>(n);
        const double decay = std::pow(2 * cells * std::sin(pi / (2 * cells)), 2);
        vector u(n);
        for (std::size_t i = 0; i < n; ++i)
            u[i] = 1 + std::exp(-pull * t) +
                   std::exp(-decay * t) * std::cos(pi * (static_cast<double>(i) + 0.5) / cells);
        return u;
    }
};

/// Each of the first `hubs` components trades with every leaf, at rates from 1 to 1e6. A source
/// makes the solution sin(t + i).
struct stars {
    std::size_t n;
    std::size_t hubs;

    void operator()(const vector& y, vector& dy, double t) const {
        vector off = exact(t);
        for (std::size_t i = 0; i < n; ++i) {
            off[i] = y[i] - off[i];
            dy[i] = std::cos(t + static_cast<double>(i)) - off[i];
        }
        double rate = 1;
        const double growth = std::pow(1e6, 1 / static_cast<double>(n));
        for (std::size_t i = hubs; i < n; ++i, rate *= growth) {
            for (std::size_t hub = 0; hub < hubs; ++hub) {
                const double flow = rate * (off[hub] - off[i]);
                dy[i] += flow;
                dy[hub] -= 10 * flow / static_cast<double>(n);
            }
        }
    }

    vector exact(double t) const {
        vector y(n);
        for (std::size_t i = 0; i < n; ++i)
            y[i] = std::sin(t + static_cast<double>(i));
        return y;
    }
};

/// Kuramoto's oscillators, stiffly coupled. A source makes phase i be t + sin(i) / 2.
struct locked_phases {
    std::size_t n;

    void operator()(const vector& y, vector& dy, double t) const {
        const vector own = pull(y);
        const vector right = exact(t);
        const vector source = pull(right);
        for (std::size_t i = 0; i < n; ++i)
            dy[i] = 1 + 1e4 * (own[i] - source[i]) + right[i] - y[i];
    }

    vector pull(vector y) const {
        std::complex<double> field = 0;
        for (const double phase : y)
            field += std::polar(1 / static_cast<double>(n), phase);
        for (double& phase : y)
            phase = std::imag(field * std::polar(1.0, -phase));
        return y;
    }

    vector exact(double t) const {
        vector y(n);
        for (std::size_t i = 0; i < n; ++i)
            y[i] = t + std::sin(static_cast<double>(i)) / 2;
        return y;
    }
};

template <template <class...> class Stepper, class Problem>
std::size_t evaluations_to_be_right(const Problem& problem, double t1) {
    const auto y =
        solve(Stepper<vector>(1, 1e-6, 1e-6), any_system(problem), problem.exact(0), 0, t1);
    for (const double t : {t1 / 50, t1 / 3, t1})
        BOOST_TEST(largest_difference(y(t), problem.exact(t)) < 2e-5, t);
    return y.evaluations();
}

} // namespace cliffs_suite

BOOST_AUTO_TEST_SUITE(cliffs_suite)

BOOST_AUTO_TEST_CASE(a_mean_beside_diffusion_costs_a_band) {
    for (const std::size_t n : {300U, 3000U}) {
        BOOST_TEST(evaluations_to_be_right<radau>(heat_with_mean{n, 1}, 5) < 2000U);
        BOOST_TEST(evaluations_to_be_right<auto_switching>(heat_with_mean{n, 1}, 5) < 2000U);
    }
}

BOOST_AUTO_TEST_CASE(a_stiff_mean_is_right, *boost::unit_test::label("long")) {
    for (const double pull : {100.0, 1e6})
        evaluations_to_be_right<auto_switching>(heat_with_mean{130, pull}, 0.5);
}

/// The factors of a dense matrix of this size would take minutes.
BOOST_AUTO_TEST_CASE(a_stiff_mean_costs_a_low_rank, *boost::unit_test::label("long")) {
    for (const double pull : {100.0, 1e4, 1e7})
        BOOST_TEST(evaluations_to_be_right<radau>(heat_with_mean{2000, pull}, 5) < 20'000U, pull);
}

BOOST_AUTO_TEST_CASE(a_mean_is_learnt_although_all_components_are_alike) {
    const any_system f = [](const vector& y, vector& dy, double) {
        const double excess = std::accumulate(y.begin(), y.end(), 0.0) / 400 - 1;
        for (std::size_t i = 0; i < y.size(); ++i)
            dy[i] = 1.1 - y[i] - 1e6 * excess;
    };
    const auto y = solve(radau<vector>(1, 1e-8, 1e-8), f, vector(400, 1.5), 0, 6);
    BOOST_TEST(largest_difference(y(6), vector(400, 1 + 0.1 / (1 + 1e6))) < 1e-8);
    BOOST_TEST(y.steps() < 200U);
}

/// y = 1 + c w, where c' = 0.01 - (1 + k) c. A matrix that still holds the sum would freeze c.
BOOST_AUTO_TEST_CASE(a_sum_with_both_signs_may_switch_off, *boost::unit_test::label("long")) {
    for (const std::size_t n : {64U, 300U, 700U}) {
        const auto sign = [n](std::size_t i) { return 2 * i < n ? 1.0 : -1.0; };
        const any_system f = [&](const vector& y, vector& dy, double t) {
            double c = 0;
            for (std::size_t i = 0; i < n; ++i)
                c += sign(i) * (y[i] - 1) / static_cast<double>(n);
            for (std::size_t i = 0; i < n; ++i)
                dy[i] = 1 - y[i] + (0.01 - (t < 2 ? 1e7 : 0) * c) * sign(i);
        };
        vector start(n);
        for (std::size_t i = 0; i < n; ++i)
            start[i] = 1 + sign(i) / 2;
        solve_options<vector> options;
        for (const vector& stops : {vector{2}, vector{}}) {
            options.stops = stops;
            const auto y = solve(radau<vector>(1, 1e-6, 1e-6), f, start, 0, 6, options);
            BOOST_TEST(std::abs(y(6)[0] - (1.01 - 0.01 * std::exp(-4))) < 1e-5, n);
        }
    }
}

/// The diffusion is far weaker than the mean, and yet stiff.
BOOST_AUTO_TEST_CASE(a_mean_whose_strength_varies_keeps_long_steps,
                     *boost::unit_test::label("long")) {
    const heat_with_mean heat{100, 0};
    for (const double gain : {1e5, 1e8, 1e11}) {
        const any_system f = [&](const vector& y, vector& dy, double t) {
            const double mean = std::accumulate(y.begin(), y.end(), 0.0) / 100;
            heat(y, dy, t);
            for (double& each : dy)
                each += gain * (1.1 + std::sin(t)) * (2 * std::cos(t) - mean) - 2 * std::sin(t);
        };
        const auto y = solve(radau<vector>(1, 1e-6, 1e-6), f, heat.exact(0), 0, 10);
        BOOST_TEST(largest_difference(y(10), vector(100, 2 * std::cos(10))) < 1e-5);
        BOOST_TEST(y.steps() < 400U, gain);
    }
}

BOOST_AUTO_TEST_CASE(sums_that_change_with_the_state_are_right) {
    const locked_phases problem{200};
    evaluations_to_be_right<radau>(problem, 3);
    evaluations_to_be_right<auto_switching>(problem, 3);
}

BOOST_AUTO_TEST_CASE(a_stiff_mean_is_right_with_a_given_jacobian_and_with_memory) {
    constexpr std::size_t n = 150;
    const any_system f = [](const vector& y, vector& dy, double) {
        const double mean = std::accumulate(y.begin(), y.end(), 0.0) / n;
        for (std::size_t i = 0; i < n; ++i)
            dy[i] = -y[i] + 1e5 * (mean - y[i]);
    };
    const auto jacobian = [](const vector&, auto& entries, double) {
        for (std::size_t k = 0; k < n * n; ++k)
            entries(k / n, k % n) = 1e5 / n - (k / n == k % n ? 1e5 + 1 : 0);
    };
    vector start(n);
    for (std::size_t i = 0; i < n; ++i)
        start[i] = 1 + (i % 2 == 0 ? 0.5 : -0.5);
    const auto y = solve(radau<vector>(1, 1e-8, 1e-8), std::make_pair(f, jacobian), start, 0, 2);
    BOOST_TEST(largest_difference(y(2), vector(n, std::exp(-2))) < 1e-7);
    BOOST_TEST(y.steps() < 200U);
    const auto slow = solve(adaptive_caputo<vector>(0.5, 1e-8, 1e-8), f, start, 0, 1);
    const double right = mittag_leffler(0.5, -1.0) + mittag_leffler(0.5, -1e5 - 1) / 2;
    BOOST_TEST(std::abs(slow(1)[0] - right) < 1e-7);
    BOOST_TEST(slow.steps() < 400U);
}

BOOST_AUTO_TEST_CASE(stiff_hubs_cost_a_border, *boost::unit_test::label("long")) {
    for (const std::size_t hubs : {1U, 3U}) {
        BOOST_TEST(evaluations_to_be_right<radau>(stars{400, hubs}, 10) < 10'000U);
        BOOST_TEST(evaluations_to_be_right<auto_switching>(stars{400, hubs}, 10) < 30'000U);
    }
}

/// A free wave packet, as real and imaginary parts. The right values are sums of its Fourier modes.
BOOST_AUTO_TEST_CASE(the_rounding_in_the_tails_of_a_wave_is_not_followed,
                     *boost::unit_test::label("long")) {
    constexpr std::size_t n = 1000;
    constexpr double dx = 0.04;
    const any_system f = [](const vector& y, vector& dy, double) {
        for (std::size_t i = 0; i < n; ++i) {
            const auto bend = [&](std::size_t part) {
                return (y[part + (i + 1) % n] - 2 * y[part + i] + y[part + (i + n - 1) % n]) /
                       (2 * dx * dx);
            };
            dy[i] = -bend(n);
            dy[n + i] = bend(0);
        }
    };
    vector start(2 * n);
    for (std::size_t i = 0; i < n; ++i)
        start[i] = std::exp(-std::pow(static_cast<double>(i) * dx - 20, 2) / 2);
    const auto y = solve(f, 1, start, 0, 2);
    std::complex<double> centre = 0;
    for (int m = -100; m <= 100; ++m) {
        const double k = 2 * pi * m / 40;
        centre += std::polar(std::sqrt(2 * pi) / 40 * std::exp(-k * k / 2),
                             -2 * (1 - std::cos(k * dx)) / (dx * dx));
    }
    BOOST_TEST(std::abs(centre - std::complex(y(2)[n / 2], y(2)[n + n / 2])) < 1e-7);
    BOOST_TEST((y.warning().empty() && y.evaluations() < 4000U), y.evaluations());
}

/// x' is minus the mean of x at 200 lags. Before the second return, x is a sum of parabolas.
BOOST_AUTO_TEST_CASE(many_named_lags_are_no_stops_unless_the_start_jumps) {
    vector lags;
    for (int k = 0; k < 200; ++k)
        lags.push_back(1 + k / 200.0);
    const delay_system f = [&](const vector&, vector& dx, double t, const any_past& past) {
        dx[0] = 0;
        for (const double lag : lags)
            dx[0] -= past(t - lag, 0) / 200;
    };
    for (const double before : {1.0, 0.0}) {
        const auto stepper = delayed(auto_switching<vector>(1, 1e-5, 1e-5), vector{before}, lags);
        const auto x = solve(stepper, f, {1}, 0, 2);
        double right = 1 - 2 * before;
        for (const double lag : lags)
            right -= (2 - lag) * (1 - before - before * (2 - lag) / 2) / 200;
        BOOST_TEST(std::abs(x(2)[0] - right) < (before == 1 ? 1e-4 : 1e-10));
        BOOST_TEST(x.steps() < (before == 1 ? 50U : 250U));
    }
}

BOOST_AUTO_TEST_CASE(a_time_far_from_zero_costs_twice_the_evaluations) {
    for (const double t0 : {1.7e9, 1e6}) {
        std::size_t calls = 0;
        const any_system f = [&](const vector& y, vector& dy, double t) {
            ++calls;
            dy[0] = 1000 * (std::sin(t - t0) - y[0]);
        };
        const double right = 1000 * (1000 * std::sin(5) - std::cos(5)) / (1e6 + 1);
        for (const auto& y :
             {solve(f, 1, {0}, t0, t0 + 5), solve(f, 1, {0}, t0, t0 + 5, 1e-10, 1e-10)}) {
            BOOST_TEST(std::abs(y(t0 + 5)[0] - right) < 1e-8);
            BOOST_TEST((y.warning().empty() && y.evaluations() < 5000U));
            calls -= y.evaluations();
        }
        BOOST_TEST(calls == 0U);
    }
}

BOOST_AUTO_TEST_CASE(far_from_zero_a_stage_gets_its_own_time_at_any_order) {
    constexpr double t0 = 1.7e9;
    for (const double alpha : {0.9, 0.7}) {
        const any_system f = [&](const vector&, vector& dy, double t) {
            dy[0] = std::pow(t, 1 - alpha) * std::cos(t - t0);
        };
        const auto y = solve(f, alpha, {0}, t0, t0 + 10);
        BOOST_TEST(std::abs(y(t0 + 10)[0] - std::sin(10)) < 1e-8);
        BOOST_TEST((y.warning().empty() && y.evaluations() < 5000U));
    }
}

/// The jump is blended into a ramp, on which a trial of the implicit method begins.
BOOST_AUTO_TEST_CASE(far_from_zero_a_method_starts_from_the_blended_slope) {
    constexpr double on = 700'000.1;
    const any_system f = [](const vector&, vector& dy, double t) { dy[0] = t > on ? 1e9 : 0; };
    BOOST_TEST(std::abs(solve(f, 1, {0}, on - 1, on + 1, 1e-10, 1e-10)(on + 1)[0] - 1e9) < 1);
}

/// Each jump in the input ends a trial of the implicit method, whose steps were still growing.
BOOST_AUTO_TEST_CASE(a_stiff_lag_behind_a_table_keeps_its_trials) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy[0] = 2000 * (std::sin(std::floor(t) * std::floor(t)) - y[0]);
    };
    const auto y = solve(f, 1, {0}, 0, 100.5, 1e-6, 1e-6);
    BOOST_TEST(std::abs(y(100.5)[0] - std::sin(1e4)) < 1e-5);
    BOOST_TEST(y.evaluations() < 120'000U);
}

BOOST_AUTO_TEST_CASE(far_from_zero_the_curve_is_read_up_to_each_node) {
    constexpr double t0 = 1.7e9;
    const any_system f = [](const vector&, vector& dy, double t) {
        dy[0] = 20 * std::cos(20 * (t - t0));
    };
    const auto y = solve(f, 1, {0}, t0, t0 + 1);
    for (std::size_t k = 1; k < y.times().size(); ++k) {
        const double t = std::nextafter(y.times()[k], t0);
        BOOST_TEST(std::abs(y(t)[0] - std::sin(20 * (t - t0))) < 1e-7);
    }
}

BOOST_AUTO_TEST_CASE(far_from_zero_an_event_on_time_acts_at_that_time) {
    constexpr double t0 = 1.7e9;
    const any_system f = [](const vector& y, vector& dy, double) { dy = {256 * y[1], 0}; };
    solve_options<vector> options;
    options.events.push_back({[](const vector&, double t) { return t - (t0 + 1.0 / 256); },
                              crossing::any, [](vector& y, double) { y[1] = -1; }});
    const auto y = solve(f, 1, {0, 1}, t0, t0 + 1.0 / 128, options);
    BOOST_TEST(y.events().size() == 1U);
    BOOST_TEST(std::abs(y.states().back()[0]) < 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()
