// solve_options::check, and what a solution says of itself.
#include "../support/allocations.hpp"
#include "../support/delays.hpp"
#include "../support/diffusion.hpp"
#include "../support/stiff_problems.hpp"

#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace check_suite {

using options_type = solve_options<vector>;

options_type checked(bool check = true, options_type options = {}) {
    options.check = check;
    return options;
}

solution<vector> one_line(const any_system& f, const vector& y0, double t1,
                          const options_type& options = {}, double alpha = 1) {
    return solve(f, alpha, y0, 0.0, t1, options);
}

/// What the job writes to std::clog.
template <class Job>
std::string logged(Job job) {
    std::ostringstream text;
    auto* const before = std::clog.rdbuf(text.rdbuf());
    job();
    std::clog.rdbuf(before);
    return text.str();
}

bool holds(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

const any_system lorenz = [](const vector& y, vector& dy, double) {
    dy = {10 * (y[1] - y[0]), y[0] * (28 - y[2]) - y[1], y[0] * y[1] - 8.0 / 3 * y[2]};
};

/// With a lockdown from day 30 to day 330, in which the infected fall to 1e-32.
const any_system epidemic = [](const vector& y, vector& dy, double t) {
    const double cases = (t > 30 && t < 330 ? 0.02 : 0.55) * y[0] * y[1];
    dy = {-cases, cases - 0.25 * y[1]};
};

} // namespace check_suite

BOOST_AUTO_TEST_SUITE(check_suite)

BOOST_AUTO_TEST_CASE(only_a_solve_with_no_tolerances_and_no_action_checks_unasked) {
    std::size_t calls = 0;
    const any_system f = [&](const vector& y, vector& dy, double) { ++calls, dy[0] = -y[0]; };
    const auto runs = [&](const solution<vector>& y) {
        BOOST_TEST(y.evaluations() == std::exchange(calls, 0));
        BOOST_TEST(std::isnan(y.error()) == (y.statistics().runs == 1));
        BOOST_TEST((y.reliable_until() == 2 && y.warning().empty()));
        return y.statistics().runs;
    };
    options_type watched{{1}};
    watched.events.push_back({[](const vector& y, double) { return y[0] - 0.5; }});
    options_type dosed;
    dosed.schedules.push_back({{1}, [](vector& y, double) { y[0] += 1; }});
    BOOST_TEST(runs(solve(f, 1, {1}, 0, 2)) == 2U);
    BOOST_TEST(runs(one_line(f, {1}, 2, watched)) == 2U);
    BOOST_TEST(runs(one_line(f, {1}, 2, checked(false))) == 1U);
    BOOST_TEST(runs(one_line(f, {1}, 2, dosed)) == 1U);
    BOOST_TEST(runs(one_line(f, {1}, 2, checked(true, dosed))) == 2U);
    BOOST_TEST(runs(solve(f, 1, {1}, 0, 2, 1e-6, 1e-6, {})) == 1U);
    BOOST_TEST(runs(solve(f, 1, {1}, 0, 2, 1e-6, 1e-6, checked())) == 2U);
}

BOOST_AUTO_TEST_CASE(chaos_gets_a_warning_which_is_printed_unless_check_is_set) {
    solution<vector> y;
    const std::string line = logged([&] { y = one_line(lorenz, {1, 1, 1}, 60); });
    BOOST_TEST((y.reliable_until() > 14 && y.reliable_until() < 23), y.reliable_until());
    BOOST_TEST((holds(y.warning(), "only up to t = 1") && y.error() > 0.1), y.warning());
    BOOST_TEST((holds(line, y.warning()) && holds(line, "set check")));
    BOOST_TEST(line.find('\n') == line.size() - 1);
    BOOST_TEST(logged([&] { y = one_line(lorenz, {1, 1, 1}, 60, checked()); }) == "");
    BOOST_TEST(!y.warning().empty());
}

BOOST_AUTO_TEST_CASE(a_wave_that_every_run_would_miss_is_found) {
    const any_system in_logs = [](const vector& y, vector& dy, double t) {
        epidemic({y[0], std::exp(y[1])}, dy, t);
        dy[1] /= std::exp(y[1]);
    };
    const auto right =
        solve(in_logs, 1, {1, std::log(1e-6)}, 0, 700, 1e-12, 1e-12, {{}, {30, 330}});
    options_type options{{700}};
    BOOST_TEST(std::abs(one_line(epidemic, {1, 1e-6}, 700, options)(700)[0] - right(700)[0]) <
               1e-6);
    options.nonnegative = true;
    BOOST_TEST(std::abs(one_line(epidemic, {1, 1e-6}, 700, options)(700)[0] - right(700)[0]) <
               1e-6);
    BOOST_TEST(holds(one_line(epidemic, {1, 1e-6}, 700, checked(false)).warning(), "grown again"));
}

/// A Brusselator, whose equilibrium is unstable once b passes 2.
BOOST_AUTO_TEST_CASE(an_equilibrium_that_has_turned_unstable_is_left,
                     *boost::unit_test::label("long")) {
    const auto brusselator = [](double first, double rate) -> any_system {
        return [=](const vector& y, vector& dy, double t) {
            const double made = y[0] * y[0] * y[1] - (first + rate * t) * y[0];
            dy = {1 - y[0] + made, -made};
        };
    };
    const auto swing = [](const solution<vector>& y) {
        double most = 0;
        for (const vector& state : y.states())
            most = std::max(most, state[0] - 1);
        return most;
    };
    // The disturbance first falls far below the rounding, so no run can tell when it returns.
    const any_system ramp = brusselator(1, 0.002);
    const auto y = one_line(ramp, {1.2, 1}, 1100, checked());
    BOOST_TEST((swing(y) > 1 && y.reliable_until() > 500 && y.reliable_until() < 1000));
    BOOST_TEST(holds(one_line(ramp, {1.2, 1}, 1500, checked(false)).warning(), "unstable"));
    BOOST_TEST(solve(radau<vector>(1, 1e-6, 1e-6), ramp, {1.2, 1}, 0, 1100, checked()).error() >
               0.1);
    BOOST_TEST(swing(one_line(brusselator(2.1, 0), {1 + 1e-10, 2.1}, 1000, checked())) > 0.4);
    const auto at_rest = one_line(brusselator(2.5, 0), {1, 2.5}, 1000, checked());
    BOOST_TEST((swing(at_rest) == 0 && at_rest.warning().empty()));
}

/// Logistic curves. One comes within 1e-11 of 1 and returns, and the others start near 0.
BOOST_AUTO_TEST_CASE(growth_from_the_last_digits_is_right_or_gets_a_warning) {
    const any_system selection = [](const vector& p, vector& dp, double t) {
        dp[0] = (t < 50 ? 0.5 : -0.5) * p[0] * (1 - p[0]);
    };
    const auto p = one_line(selection, {0.5}, 150, checked());
    BOOST_TEST((std::abs(p(100)[0] - 0.5) < 1e-6 || p.reliable_until() < 100));
    const any_system seeded = [](const vector& y, vector& dy, double) {
        dy = {-0.001 * y[0], 2 * y[1] * (1 - y[1])};
    };
    for (const double seed : {1e-35, 1e-50, 1e-120}) {
        const auto y = one_line(seeded, {1, seed}, 200, checked());
        BOOST_TEST((std::abs(y(-std::log(seed) / 2)[1] - 0.5) < 1e-6 && y.warning().empty()), seed);
    }
}

/// y - 1 is exp(c t (t - 100) / 100), so y is 2 again at the end.
BOOST_AUTO_TEST_CASE(a_return_from_within_rounding_of_a_level_gets_a_warning) {
    for (const double c : {2.5, 3.0, 5.0, 10.0}) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy = {c * (t - 50) / 50 * (y[0] - 1), std::cos(t / 20)};
        };
        BOOST_TEST(!one_line(f, {2, 0}, 100, checked()).warning().empty(), c);
    }
}

/// y comes within 1e-11 of 1, where two runs may round alike by chance.
BOOST_AUTO_TEST_CASE(a_return_from_near_a_level_is_right_or_gets_a_warning) {
    for (int k = 0; k <= 20; ++k) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy = {(1.2 + k / 20.0) * (t - 5) * (y[0] - 1)};
        };
        const auto y = one_line(f, {1.5}, 10, checked());
        BOOST_TEST((std::abs(y(10)[0] - 1.5) < 1.5e-6 || !y.warning().empty()), k);
        BOOST_TEST((k > 4 || y.warning().empty()), k);
    }
}

/// A spiral around (1, 1), whose radius grows by exp(12.5 sqrt(π)) around t = 500.
BOOST_AUTO_TEST_CASE(a_spell_of_growth_is_seen_beside_a_fast_component,
                     *boost::unit_test::label("long")) {
    for (const double fast : {1.0, 1e7}) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            const double rate = 0.25 * std::exp(-(t - 500) * (t - 500) / 2500);
            dy = {rate * (y[0] - 1) + y[1] - 1, 1 - y[0] + rate * (y[1] - 1), fast * (y[0] - y[2])};
        };
        const auto y = one_line(f, {1 + 1e-9, 1, 1}, 1000, checked());
        const double radius = std::hypot(y(1000)[0] - 1, y(1000)[1] - 1);
        BOOST_TEST((std::abs(radius - 4.18877) < 1e-4 || !y.warning().empty()), fast);
    }
}

BOOST_AUTO_TEST_CASE(the_time_of_an_event_is_checked) {
    options_type options;
    options.events.push_back({[](const vector& y, double) { return y[0] - 1e-12; }});
    const any_system decay = [](const vector& y, vector& dy, double) { dy[0] = -y[0]; };
    BOOST_TEST(std::abs(one_line(decay, {1}, 100, options).events().at(0).time + std::log(1e-12)) <
               1e-4);
}

BOOST_AUTO_TEST_CASE(a_time_with_few_digits_gives_the_right_answer_or_a_warning) {
    for (const double t0 : {1.7e9, 1e11, 1e13}) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy[0] = std::sin(50 * (t - t0)) - y[0];
        };
        const auto y = solve(f, 1, {0}, t0, t0 + 1, checked());
        const double right = (std::sin(50) - 50 * std::cos(50) + 50 * std::exp(-1)) / 2501;
        BOOST_TEST(
            (std::abs(y(t0 + 1)[0] - right) < 4e-8 || holds(y.warning(), "count it from t0")), t0);
        BOOST_TEST((t0 > 1e10 || y.warning().empty()));
    }
}

BOOST_AUTO_TEST_CASE(a_curve_below_the_given_tolerance_gets_a_warning) {
    const any_system spring = [](const vector& y, vector& dy, double) { dy = {y[1], -y[0]}; };
    BOOST_TEST(!solve(spring, 1, {1e-9, 0}, 0, 1000, 1e-8, 1e-8, checked()).warning().empty());
}

BOOST_AUTO_TEST_CASE(a_tiny_oscillator_is_right_beside_any_number_of_others) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy[0] = 10 * y[1];
        dy[1] = -10 * y[0];
    };
    for (const auto& [size, unit] : {std::pair{32U, 1e-20}, {33U, 1e-20}, {3U, 1e-60}}) {
        vector y0(size);
        y0[0] = unit;
        y0[2] = 1000;
        BOOST_TEST(std::abs(one_line(f, y0, 10)(10)[0] / unit - std::cos(100.0)) < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(a_component_that_is_only_noise_gets_no_warning) {
    for (const double offset : {1, 300}) {
        const any_system in_y = [=](const vector& y, vector& dy, double t) {
            dy = {std::sin(t) - y[0], 0.3 * (offset + y[0]) - 0.3 * offset - 0.3 * y[0] - y[1]};
        };
        for (const bool check : {true, false}) {
            const auto y = one_line(in_y, {0, 0}, 5, checked(check));
            BOOST_TEST(std::abs(2 * y(5)[0] - std::sin(5) + std::cos(5) - std::exp(-5)) < 1e-7);
            BOOST_TEST((y.warning().empty() && y.evaluations() < 100'000), y.warning());
        }
    }
    const any_system in_t = [](const vector&, vector& dy, double t) {
        dy = {std::cos(t), std::sin(t) * std::sin(t) + std::cos(t) * std::cos(t) - 1};
    };
    const auto y = one_line(in_t, {1, 0}, 10, checked(), 0.6);
    BOOST_TEST((y.warning().empty() && y.evaluations() < 100'000), y.warning());
}

/// The second component is 1e-9 (sin 5t + z), where z dies out within microseconds of each dose.
BOOST_AUTO_TEST_CASE(a_small_stiff_component_is_not_taken_for_noise) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        const double z = y[1] / 1e-9 - std::sin(5 * t);
        const double rate = 4e7 / (1 + std::exp(200 * (t - 0.6)));
        dy = {3e11 * std::cos(t), 1e-9 * (5 * std::cos(5 * t) - rate * (z + z * z * z))};
    };
    auto options = checked();
    options.schedules = {{{0.1, 0.2, 0.3, 0.4}, [](vector& y, double) { y[1] += 1e-9; }}};
    const auto y = one_line(f, {3e11, 1e-9}, 1, options);
    for (double t = 0.005; t < 1; t += 0.01)
        BOOST_TEST(std::abs(y(t)[1] / 1e-9 - std::sin(5 * t)) < 1e-6, t);
}

BOOST_AUTO_TEST_CASE(random_noise_in_f_gets_a_warning) {
    dice random(1);
    const any_system f = [&](const vector& y, vector& dy, double) {
        dy[0] = random.between(-1e-6, 1e-6) - y[0];
    };
    BOOST_TEST(holds(one_line(f, {1}, 1, checked()).warning(), "random"));
    BOOST_TEST(
        holds(solve(radau<vector>(1, 1e-3, 1e-3), f, {1}, 0, 10, checked()).warning(), "random"));
}

BOOST_AUTO_TEST_CASE(fields_get_no_warning_and_at_most_twice_the_memory,
                     *boost::unit_test::label("long")) {
    constexpr std::size_t n = 1000;
    const any_system burgers = [](const vector& u, vector& du, double) {
        for (std::size_t i = 0; i < n; ++i) {
            const double left = u[(i + n - 1) % n];
            const double right = u[(i + 1) % n];
            du[i] = 0.004 * (left - 2 * u[i] + right) * n * n - u[i] * (right - left) * n / 2;
        }
    };
    vector wave(n);
    vector spike(n);
    for (std::size_t i = 0; i < n; ++i)
        wave[i] = 0.3 + std::sin(2 * diffusion::pi * static_cast<double>(i) / n);
    spike[n / 2] = 1;
    const auto check = [](const any_system& f, const vector& y0, double t1) {
        const auto peak = [&](bool with_check) {
            return peak_bytes_during([&] {
                const auto y = one_line(f, y0, t1, checked(with_check, {{0, t1 / 4, t1}}), 0.8);
                BOOST_TEST(y.warning() == "");
            });
        };
        BOOST_TEST(peak(true) <= 2 * peak(false));
    };
    check(burgers, wave, 0.8);
    check(diffusion(), spike, 1e-5);
    check(diffusion(), diffusion::mode(n), 1);
}

BOOST_AUTO_TEST_CASE(a_jump_that_is_slightly_shifted_gets_no_warning,
                     *boost::unit_test::label("long")) {
    const any_system relaxing = [](const vector& y, vector& dy, double) {
        dy = {y[1], 1e6 * ((1 - y[0] * y[0]) * y[1] - y[0])};
    };
    const auto y = one_line(relaxing, {2, 0}, 2, checked());
    BOOST_TEST(y.warning() == "");
    // From the test set for initial value problems of the University of Bari.
    BOOST_TEST(std::abs(y(2)[0] - 1.706167732170483) < 1e-7);
}

BOOST_AUTO_TEST_CASE(actions_are_checked_on_request) {
    const any_system leak = [](const vector& y, vector& dy, double) { dy[0] = 2 - y[0]; };
    auto options = checked();
    options.events.push_back(
        {[](const vector& y, double) { return y[0] - 1; }, crossing::rising,
         [count = 0](vector& y, double) mutable { return y[0] = 0, ++count < 7; }});
    for (const vector& outputs : {vector(), vector{1, std::log(2.0), 3}}) {
        options.outputs = outputs;
        const auto y = one_line(leak, {0}, infinite, options);
        BOOST_TEST((y.warning().empty() && y.error() < 1e-6), y.warning());
        BOOST_TEST(std::abs(y.reliable_until() - 7 * std::log(2.0)) < 1e-7);
    }
}

BOOST_AUTO_TEST_CASE(a_step_over_a_pole_is_shown_or_mended) {
    const auto growth = [](double half) -> any_system {
        return [=](const vector& y, vector& dy, double) {
            const double g = 0.5 * y[1] * y[0] / (half + y[0]);
            dy = {-2 * g, g};
        };
    };
    const auto y = solve(growth(1e-3), 1, {20, 0.1}, 0, 24, 1e-4, 1e-4, checked());
    const double error = std::abs(y(24)[1] / 10.1 - 1);
    BOOST_TEST((3 * y.error() > error && (error < 1e-2 || y.reliable_until() < 10)));
    BOOST_TEST(std::abs(one_line(growth(1e-7), {20, 0.1}, 24)(24)[1] - 10.1) < 1e-6);
}

BOOST_AUTO_TEST_CASE(delays_are_measured) {
    const delay_system f = [](const vector&, vector& dy, double t, const any_past& past) {
        dy[0] = -past(t - 1, 0);
    };
    const auto y =
        solve(delayed(radau<vector>(0.5, 1e-4, 1e-4), vector{1}, {1.0}), f, {1}, 0, 3, checked());
    // By the method of steps.
    BOOST_TEST(3 * y.error() > std::abs(y(3)[0] + 0.132313) - 1e-6);
    BOOST_TEST((y.error() < 1e-3 && y.warning().empty()));
}

BOOST_AUTO_TEST_CASE(statistics_name_the_methods) {
    const stiff_problem problem = follower(1e6);
    const auto y = solve(any_system(problem.f), 1, {1}, 0, 10, 1e-6, 1e-6, {});
    const auto work = y.statistics();
    BOOST_TEST_REQUIRE(work.steps.size() == 2U);
    BOOST_TEST((work.steps[0].method == "adaptive_runge_kutta" && work.steps[1].method == "radau"));
    BOOST_TEST(work.steps[0].steps + work.steps[1].steps == y.steps());
    BOOST_TEST((work.jacobians > 0 && work.factorisations >= work.jacobians));
    std::ostringstream text;
    text << work;
    BOOST_TEST(holds(text.str(), "runs: 1, steps of adaptive_runge_kutta: "));
}

BOOST_AUTO_TEST_SUITE_END()
