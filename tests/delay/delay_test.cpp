#include "../support/allocations.hpp"
#include "../support/delays.hpp"
#include "../support/diffusion.hpp"
#include "../support/failures.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/integrate_until.hpp>
#include <conformable/solve_many.hpp>

using namespace conformable;

namespace delay_suite {

using history_type = std::function<vector(double)>;
using explicit_stepper = adaptive_runge_kutta<vector>;

history_type always(const vector& y) {
    return [y](double) { return y; };
}

struct problem {
    const char* name;
    double alpha;
    delay_system f;
    history_type history;
    vector y0;
    vector lags;
    double t0;
    double t1;
    vector end;
    double digits = 1e-13; ///< the relative accuracy of `end`
    double floor = 1;
};

template <class Stepper>
void check(const problem& p) {
    for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
        for (const bool names_lags : {true, false}) {
            const auto stepper = delayed(Stepper(p.alpha, p.floor * tolerance, tolerance),
                                         p.history, names_lags ? p.lags : vector());
            const vector y = solve(stepper, p.f, p.y0, p.t0, p.t1, {{p.t1}})(p.t1);
            for (std::size_t i = 0; i < y.size(); ++i)
                BOOST_TEST(std::abs(y[i] - p.end[i]) <=
                               (100 * tolerance + p.digits) * (p.floor + std::abs(p.end[i])),
                           p.name << " at " << tolerance << ": " << y[i]);
        }
    }
}

void check_stiff(const problem& p) {
    check<radau<vector>>(p);
    check<auto_switching<vector>>(p);
}

void check_mild(const problem& p) {
    check<explicit_stepper>(p);
    check<adaptive_adams<vector>>(p);
    check_stiff(p);
}

delay_system feedback(double lag, double gain = 1) {
    return [=](const vector&, vector& f, double t, const any_past& past) {
        f[0] = -gain * past(t - lag, 0);
    };
}

/// Of y' = -y(t - 1) from the history 1.
double exact_feedback(double t) {
    double sum = 0;
    for (int k = 0; k < t + 1; ++k)
        sum += std::pow(k - 1 - t, k) / std::tgamma(k + 1);
    return sum;
}

auto unit_stepper(const vector& lags = {1}, const history_type& history = always({1})) {
    return delayed(explicit_stepper(1, 1e-10, 1e-10), history, lags);
}

} // namespace delay_suite

BOOST_AUTO_TEST_SUITE(delay_suite)

BOOST_AUTO_TEST_CASE(constant_lags_are_right_whether_or_not_they_are_named) {
    check_mild(
        {"order 0.5", 0.5, feedback(1), always({1}), {1}, {1}, 0, 2, {1 - 2 * std::asinh(1.0)}});
    check_mild({"order 0.5", 0.5, feedback(1), always({1}), {1}, {1}, 0, 3, {-0.13231327911998}});
    check_mild({"order 0.8", 0.8, feedback(1), always({1}), {1}, {1}, 0, 3, {-0.13576261964388}});
    const delay_system blood = [](const vector& y, vector& f, double t, const any_past& past) {
        const double z = past(t - 14)[0];
        f[0] = 0.2 * z / (1 + std::pow(z, 10)) - 0.1 * y[0];
    };
    check_mild(
        {"Mackey-Glass", 1, blood, always({0.5}), {0.5}, {14}, 0, 500, {1.0104431117}, 1e-10});
}

/// The problems of Neves, of Enright and Hayashi, and of Paul.
BOOST_AUTO_TEST_CASE(a_lag_may_vanish_or_depend_on_the_state) {
    const delay_system vanishing = [](const vector&, vector& f, double t, const any_past& past) {
        f[0] = 1 - past(std::exp(1 - 1 / t), 0);
    };
    check_mild({"vanishing",
                1,
                vanishing,
                [](double t) { return vector{std::log(t)}; },
                {std::log(0.1)},
                {},
                0.1,
                10,
                {std::log(10.0)}});
    const delay_system jumping = [](const vector& y, vector& f, double t, const any_past& past) {
        f[0] = -1 - y[0] + (past(t / 2, 0) < 0 ? 2 : 0);
    };
    check_mild({"jumping", 1, jumping, always({1}), {1}, {}, 0, 2 * std::log(66.0), {-65.0 / 66}});
    const delay_system nested = [](const vector& y, vector& f, double, const any_past& past) {
        f[0] = past(y[0], 0);
    };
    check_mild({"nested", 1, nested, always({0.5}), {1}, {}, 2, 5.5, {4.2414122950565}});
}

/// With s = t - exp(-1000 t), x' = cos t - x(s) soon has no lag. The value is that of
/// adaptive_runge_kutta at 1e-12, which needs no Jacobian.
BOOST_AUTO_TEST_CASE(a_trial_state_may_ask_for_the_future) {
    const delay_system f = [](const vector& y, vector& dy, double t, const any_past& past) {
        dy = {std::cos(t) - past(y[1], 0), 1 + 1000 * (t - y[1])};
    };
    check_stiff({"settling", 1, f, always({1, -1}), {1, -1}, {}, 0, 5, {-0.33426207, 5}, 1e-8});
    solve_options<vector> options;
    options.stops = {1, 2.2, 3};
    const auto stepper = delayed(auto_switching<vector>(1, 1e-9, 1e-9), always({1, -1}));
    const auto y = solve(stepper, f, {1, -1}, 0, 5, options);
    BOOST_TEST(std::abs(y(5)[0] + 0.33426207) < 1e-7);
    BOOST_TEST(y.evaluations() < 3000U);

    // The lag stays on the longest that was named, so a Jacobian's differences pass it.
    const delay_system edge = [](const vector& x, vector& dx, double t, const any_past& past) {
        dx = {-past(t - x[1], 0), 1e4 * (1 - x[1])};
    };
    check_stiff({"edge", 1, edge, always({1, 1}), {1, 1}, {1}, 0, 3, {exact_feedback(3), 1}});
}

BOOST_AUTO_TEST_CASE(a_lag_that_the_solution_makes_negative_is_an_error) {
    for (const bool jumps : {false, true}) {
        const delay_system f = [=](const vector& y, vector& dy, double t, const any_past& past) {
            const double lag = !jumps ? 1 - y[1] : y[1] < 1 ? 2 : -2;
            dy = {-past(t - lag, 0), 1};
        };
        const auto check_end = [&](const auto& plain) {
            const auto y = partial_of("in the future", [&] {
                solve(delayed(plain, always({1, 0})), f, {1, 0}, 0, 2);
            });
            BOOST_TEST(std::abs(y.times().back() - 1) < (jumps ? 1e-9 : 1e-6));
        };
        check_end(explicit_stepper(1, 1e-8, 1e-8));
        check_end(radau<vector>(1, 1e-8, 1e-8));
    }
}

/// The trapezoidal rule is exact for y = t, whose mean over the lag d is t - d / 2.
BOOST_AUTO_TEST_CASE(the_times_of_a_sum_over_the_past_may_be_rounded) {
    const history_type line = [](double t) { return vector{t}; };
    for (const auto& grid : {std::pair{0.3, 50}, {7.0, 25}, {0.7, 300}}) {
        for (const int way : {0, 1, 2}) {
            const double lag = grid.first;
            const delay_system f = [=](const vector&, vector& dy, double t, const any_past& past) {
                const int n = grid.second;
                const double h = lag / n;
                double mean = 0;
                double summed = t - lag;
                for (int i = 0; i <= n; ++i, summed += h) {
                    const double s = way == 0 ? t - lag + i * h : way == 1 ? t - i * h : summed;
                    mean += past(s, 0) / (i % n == 0 ? 2 * n : n);
                }
                dy[0] = 1 + (t - lag / 2 - mean) / lag;
            };
            for (const vector& lags : {vector{lag}, vector()})
                BOOST_TEST(std::abs(solve(unit_stepper(lags, line), f, {0}, 0, 9)(9)[0] - 9) <
                           1e-8);
        }
    }
}

/// The Oregonator is that of Epstein and Luo.
BOOST_AUTO_TEST_CASE(stiff_reactions_with_a_delay, *boost::unit_test::label("long")) {
    const delay_system oregonator = [](const vector& y, vector& f, double t, const any_past& past) {
        const double common = 480 * y[0] - 1.6e9 * y[0] * past(t - 0.15, 1);
        f = {common + 0.0804 * y[1] - 8e7 * y[0] * y[0], common - 0.0804 * y[1]};
    };
    check_stiff({"Oregonator",
                 1,
                 oregonator,
                 always({1e-10, 1e-5}),
                 {1e-10, 1e-5},
                 {0.15},
                 0,
                 100.5,
                 {2.74985302e-10, 3.55904899e-7},
                 2e-9,
                 1e-11});
    const delay_system robertson = [](const vector& y, vector& f, double t, const any_past& past) {
        const double slow = 0.04 * y[0] - 1e4 * past(t - 0.01, 1) * y[2];
        const double fast = 3e7 * y[1] * y[1];
        f = {-slow, slow - fast, fast};
    };
    check_stiff({"Robertson",
                 1,
                 robertson,
                 always({1, 0, 0}),
                 {1, 0, 0},
                 {0.01},
                 0,
                 5,
                 {0.8915530001, 2.084996669e-5, 0.1084261499},
                 5e-10,
                 1e-6});
}

/// The first problem is that of Bhalekar and Daftardar-Gejji.
BOOST_AUTO_TEST_CASE(caputo_with_a_delay, *boost::unit_test::label("long")) {
    using stepper = adaptive_caputo<vector>;
    const delay_system blood = [](const vector& y, vector& f, double t, const any_past& past) {
        f[0] = 2 * past(t - 2, 0) / (1 + std::pow(past(t - 2, 0), 9.65)) - y[0];
    };
    check<stepper>({"blood", 0.85, blood, always({0.5}), {0.5}, {2}, 0, 2, {0.89765135642153}});
    check<stepper>({"blood", 0.85, blood, always({0.5}), {0.5}, {2}, 0, 10, {1.01351275}, 5e-9});
    for (const double d : {0.3, 1e-4}) {
        const delay_system f = [=](const vector& y, vector& dy, double t, const any_past& past) {
            dy[0] = 2 * std::pow(t, 1.5) / std::tgamma(2.5) - std::sqrt(t) / std::tgamma(1.5) +
                    2 * d * t - d * d - d - y[0] + past(t - d, 0);
        };
        check<stepper>(
            {"parabola", 0.5, f, [](double t) { return vector{t * t - t}; }, {0}, {d}, 0, 2, {2}});
    }
}

BOOST_AUTO_TEST_CASE(a_tiny_lag_does_not_hold_the_steps) {
    const double lag = 1e-5;
    for (const double rate : {1.0, 1e4}) {
        const delay_system f = [=](const vector&, vector& dy, double t, const any_past& past) {
            dy[0] = std::cos(t) - rate * (past(t - lag, 0) - std::sin(t - lag));
        };
        const history_type wave = [](double t) { return vector{std::sin(t)}; };
        const auto y =
            solve(delayed(auto_switching<vector>(1, 1e-8, 1e-8), wave, {lag}), f, {0}, 0, 10);
        BOOST_TEST(std::abs(y(7)[0] - std::sin(7.0)) < 1e-7);
        BOOST_TEST(y.steps() < 100U);
    }
}

BOOST_AUTO_TEST_CASE(twenty_incommensurate_lags_make_few_stops) {
    vector lags;
    for (int k = 0; k < 20; ++k)
        lags.push_back(std::sqrt(k + 1.37) / 5);
    const delay_system f = [&](const vector&, vector& dy, double t, const any_past& past) {
        dy[0] = -std::sin(t);
        for (const double lag : lags)
            dy[0] -= (past(t - lag, 0) - std::cos(t - lag)) / 20;
    };
    const auto y =
        solve(unit_stepper(lags, [](double t) { return vector{std::cos(t)}; }), f, {1}, 0, 30);
    BOOST_TEST(std::abs(y(30)[0] - std::cos(30.0)) < 1e-8);
    BOOST_TEST(y.steps() < 1000U);
}

/// Each of the lags brings back the short steps between the stops of all the others.
BOOST_AUTO_TEST_CASE(short_steps_do_not_breed_with_many_lags) {
    dice random(1);
    vector lags(100);
    for (double& lag : lags)
        lag = random.between(0.05, 1.05);
    const delay_system f = [&](const vector&, vector& dy, double t, const any_past& past) {
        dy[0] = 0;
        for (const double lag : lags)
            dy[0] -= past(t - lag, 0) / 100;
    };
    const auto stepper = delayed(explicit_stepper(1, 1e-6, 1e-6), always({1}), lags);
    BOOST_TEST(solve(stepper, f, {1}, 0, 5).steps() < 2 * lags.size());
}

BOOST_AUTO_TEST_CASE(a_time_that_stands_still_reads_the_state_after_an_action) {
    const delay_system sampled = [](const vector&, vector& f, double t, const any_past& past) {
        f[0] = -past(std::floor(t), 0) / 2;
    };
    solve_options<vector> options;
    options.schedules = {{{1, 2}, [](vector& y, double) { y[0] += 1; }}};
    BOOST_TEST(std::abs(solve(unit_stepper({}), sampled, {2}, 0, 3, options)(3)[0] - 1) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_varying_lag_brings_back_a_short_pulse) {
    const delay_system echo = [](const vector&, vector& f, double t, const any_past& past) {
        f = {0, past(0.9 * t - 5, 0)};
    };
    for (const double width : {0.1, 1e-4}) {
        solve_options<vector> options;
        options.schedules = {{{1}, [=](vector& y, double) { y[0] = 1 / width; }},
                             {{1 + width}, [](vector& y, double) { y[0] = 0; }}};
        BOOST_TEST(
            std::abs(solve(unit_stepper({}, always({0, 0})), echo, {0, 0}, 0, 12, options)(12)[1] -
                     1 / 0.9) < 1e-8);
    }
}

/// x takes in a pulse, and hands it on to z one lag later, and that to w. Each has the same area.
BOOST_AUTO_TEST_CASE(a_step_does_not_stride_over_a_busy_part_of_the_past) {
    const double area = std::sqrt(std::acos(-1.0)) * (1 + std::erf(3.0)) / 2;
    for (const double speed : {1.0, 0.7, 1.3}) {
        const delay_system f = [=](const vector& y, vector& dy, double t, const any_past& past) {
            const double s = speed * (t - 1000);
            dy = {std::exp(-(t - 3) * (t - 3)) - y[0], speed * past(s, 0) - y[1],
                  speed * past(s, 1)};
        };
        const auto check_area = [&](const auto& plain, double tolerance) {
            const auto stepper =
                delayed(plain, always({0, 0, 0}), speed == 1 ? vector{1000} : vector());
            const auto y = solve(stepper, f, {0, 0, 0}, 0, 3000);
            BOOST_TEST(std::abs(y(3000)[2] - area) < 100 * tolerance, speed << ", " << tolerance);
            BOOST_TEST(y.steps() < 1000U);
        };
        for (const double tolerance : {1e-4, 1e-8}) {
            check_area(radau<vector>(1, tolerance, tolerance), tolerance);
            check_area(auto_switching<vector>(1, tolerance, tolerance), tolerance);
        }
    }
}

/// The second component is 20 t exp(-20 t), whose area is 0.05.
BOOST_AUTO_TEST_CASE(a_read_that_begins_late_does_not_stride_either) {
    const delay_system f = [](const vector& y, vector& dy, double t, const any_past& past) {
        dy = {-20 * y[0], 20 * (y[0] - y[1]), t > 30 ? past(t - 30, 1) : 0};
    };
    const auto check_area = [&](const auto& plain) {
        const auto y = solve(delayed(plain, always({0, 0, 0})), f, {1, 0, 0}, 0, 100);
        BOOST_TEST(std::abs(y(100)[2] - 0.05) < 1e-4);
    };
    check_area(radau<vector>(1, 1e-6, 1e-6));
    check_area(auto_switching<vector>(1, 1e-9, 1e-9));
}

/// The first component is a pulse at t = 2, whose area is 0.02 sqrt(π).
BOOST_AUTO_TEST_CASE(a_read_that_begins_late_may_come_before_another) {
    solve_options<vector> options;
    options.stops = {1.95, 2};
    dice random(1);
    for (int k = 0; k < 40; ++k) {
        const double lag = random.between(20, 80);
        const double from = lag + random.between(0, 1.8);
        const delay_system f = [=](const vector&, vector& dy, double t, const any_past& past) {
            const double s = (t - 2) / 0.02;
            dy[0] = -100 * s * std::exp(-s * s);
            dy[1] = t > from ? past(t - lag, 0) : 0;
            dy[1] += 0 * past(t - 1, 0);
        };
        const auto stepper = delayed(auto_switching<vector>(1, 1e-8, 1e-8), always({0, 0}));
        BOOST_TEST(std::abs(solve(stepper, f, {0, 0}, 0, 100, options)(100)[1] - 0.035449) < 1e-5,
                   lag << ", " << from);
    }
}

BOOST_AUTO_TEST_CASE(a_driver_does_not_go_on_from_a_solve) {
    const delay_system f = [](const vector&, vector& dy, double t, const any_past& past) {
        dy[0] = -past(t - 1, 0);
    };
    auto stepper = delayed(radau<vector>(1, 1e-8, 1e-8), vector{1}, {1.0});
    const auto drive = [&](vector y, double t0) {
        odeint::integrate_adaptive(std::ref(stepper), f, y, t0, t0 + 2, 0.1);
        return y[0];
    };
    BOOST_TEST(std::abs(drive({1}, 0) + 0.5) < 1e-7);
    const vector end = solve(std::ref(stepper), f, {1}, 0, 1)(1);
    for (const double t : {1.0, 2.0})
        CHECK_THROWS(std::logic_error, "does not continue the past", drive(end, t));
    solve(std::ref(stepper), f, {1}, 5, 7);
    BOOST_TEST(std::abs(drive({1}, 5) + 0.5) < 1e-7);
}

BOOST_AUTO_TEST_CASE(with_lags_and_outputs_the_memory_does_not_grow) {
    const auto peak = [](double end) {
        return peak_bytes_during(
            [=] { solve(unit_stepper(), feedback(1, std::acos(0.0)), {1}, 0, end, {{end}}); });
    };
    BOOST_TEST(peak(500) < peak(50) + 1000);
}

BOOST_AUTO_TEST_CASE(a_delayed_pde_keeps_its_band, *boost::unit_test::label("long")) {
    constexpr std::size_t n = 1000;
    const double gain = (diffusion::rate(n) - 1) * std::exp(-0.5);
    const delay_system f = [=](const vector& y, vector& dy, double t, const any_past& past) {
        diffusion()(y, dy, t);
        for (std::size_t i = 0; i < n; ++i)
            dy[i] += gain * (past(t - 0.5, i) + past(t - 0.5)[i]) / 2;
    };
    const history_type mode = [](double t) { return diffusion::mode(n, std::exp(-t)); };
    const auto y =
        solve(delayed(auto_switching<vector>(1, 1e-7, 1e-7), mode, {0.5}), f, mode(0), 0, 2, {{2}});
    BOOST_TEST(largest_difference(y(2), mode(2)) < 1e-6);
    BOOST_TEST(y.evaluations() < n);
}

BOOST_AUTO_TEST_CASE(a_second_run_owes_nothing_to_the_first) {
    const delay_system f = [](const vector&, vector& dy, double t, const auto& past) {
        dy = {-past(t - 0.01)[0]};
    };
    auto stepper = delayed(explicit_stepper(1, 1e-3, 1e-3), always({1}), vector{0.02});
    const auto first = solve(std::ref(stepper), f, {1}, 0, 1);
    BOOST_TEST((solve(std::ref(stepper), f, {1}, 0, 1).states() == first.states()));
}

BOOST_AUTO_TEST_CASE(a_loop_over_two_lags_asks_the_history_twice) {
    constexpr std::size_t n = 50;
    std::size_t calls = 0;
    const history_type ones = [&](double) { return ++calls, vector(n, 1); };
    const delay_system f = [](const vector&, vector& dy, double t, const any_past& past) {
        for (std::size_t i = 0; i < n; ++i)
            dy[i] = -past(t - 1, i) - past(t - 2, i);
    };
    const auto y = solve(unit_stepper({1, 2}, ones), f, vector(n, 1), 0, 2);
    BOOST_TEST(largest_difference(y(2), vector(n, -2)) < 1e-9);
    BOOST_TEST(calls <= 2 * y.evaluations());
}

BOOST_AUTO_TEST_CASE(odeints_drivers_run_it_and_go_on_with_its_past) {
    const delay_system f = feedback(1);
    double worst = 0;
    const auto watch = [&](const vector& y, double t) {
        worst = worse(worst, std::abs(y[0] - exact_feedback(t)));
    };
    const auto drive = [&](auto stepper) {
        for (const double dt : {0.01, 0.5, 1.0}) {
            vector y{1};
            odeint::integrate_const(stepper, f, y, 0.0, 5.0, dt, watch);
            watch(y, 5);
        }
        vector y{1};
        for (int k = 0; k < 25; ++k)
            odeint::integrate_adaptive(std::ref(stepper), f, y, 0.2 * k, 0.2 * (k + 1), 0.1, watch);
        CHECK_THROWS(std::logic_error, "does not continue", stepper.initialize(y, 9.0, 0.1));
        y = {1};
        const auto zero = integrate_until(std::ref(stepper), f, y, 0.0, 9.0, 0.1,
                                          [](const vector& x, double) { return x[0] + 0.25; });
        BOOST_TEST_REQUIRE(zero.has_value());
        BOOST_TEST(std::abs(exact_feedback(*zero) + 0.25) < 1e-8);
        // A jump in y comes back as one that a run from rest would have.
        y[0] += 1;
        odeint::integrate_adaptive(std::ref(stepper), f, y, *zero, *zero + 2.5, 0.1);
        BOOST_TEST(std::abs(y[0] - exact_feedback(*zero + 2.5) - exact_feedback(1.5)) < 1e-8);
    };
    drive(unit_stepper());
    drive(delayed(radau<vector>(1, 1e-10, 1e-10), vector{1}));
    BOOST_TEST(worst < 1e-8);
}

BOOST_AUTO_TEST_CASE(each_member_of_a_sweep_has_its_own_past) {
    const auto make = [](std::size_t i) {
        const auto level = static_cast<double>(i);
        return std::tuple{unit_stepper({1}, always({level})), feedback(1), vector{level}};
    };
    const auto all = solve_many(9, make, 0, 4);
    for (std::size_t i = 0; i < all.size(); ++i)
        BOOST_TEST(std::abs(all[i](4)[0] - static_cast<double>(i) * exact_feedback(4)) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_time_with_no_state_ends_the_run_where_it_is_asked_for) {
    const auto check_end = [](const char* words, double late, const vector& lags) {
        const delay_system f = [=](const vector&, vector& dy, double t, const any_past& past) {
            dy[0] = -past(t < 2.5 ? t - 1 : late, 0);
        };
        const auto y = partial_of(words, [&] { solve(unit_stepper(lags), f, {1}, 0, 5); });
        BOOST_TEST(std::abs(y.times().back() - 2.5) < 1e-6);
        BOOST_TEST(std::abs(y(2.4)[0] - exact_feedback(2.4)) < 1e-8);
    };
    check_end("at 7, which is in the future", 7, {});
    check_end("no finite time", not_a_number, {});
    check_end("beyond the longest of the declared lags, 1", 0.5, {1});
    partial_of("must not be negative", [] { solve(unit_stepper({}), feedback(-1), {1}, 0, 5); });
    const delay_system second = [](const vector&, vector& dy, double t, const any_past& past) {
        dy[0] = past(t - 1, 1);
    };
    partial_of("component 1", [&] { solve(unit_stepper(), second, {1}, 0, 5); });
}

BOOST_AUTO_TEST_CASE(bad_lags_histories_and_directions_are_named) {
    for (const double lag : {-1.0, not_a_number, infinite})
        CHECK_THROWS(std::invalid_argument, "each lag", unit_stepper({1, lag}));
    const history_type holed = [](double t) { return vector{t < -0.5 ? 1 : not_a_number}; };
    const auto y =
        partial_of("is NaN", [&] { solve(unit_stepper({1}, holed), feedback(1), {1}, 0, 5); });
    BOOST_TEST(std::abs(y(0.4)[0] - 0.6) < 1e-12);
    partial_of("history at t = -1 has 2 components", [] {
        solve(unit_stepper({1}, always({1, 2})), feedback(1), {1}, 0, 5);
    });
    CHECK_THROWS(std::logic_error, "backwards", solve(unit_stepper(), feedback(1), {1}, 5, 0));
}

BOOST_AUTO_TEST_CASE(a_small_state_may_be_complex_and_survives_an_exception) {
    using state = std::array<std::complex<double>, 1>;
    const state start{std::complex<double>(0.6, 0.8)};
    int calls = 0;
    const auto f = [&](const state&, state& dy, double t, const auto& past) {
        if (++calls % 50 == 0)
            throw std::range_error("busy");
        dy[0] = -(past(t - 1)[0] + past(t - 1, 0)) / 2.0;
    };
    auto stepper = delayed(adaptive_runge_kutta<state>(1, 1e-10, 1e-10), start, {1});
    stepper.initialize(start, 0.0, 0.1);
    int failures = 0;
    while (stepper.current_time() < 8) {
        try {
            stepper.do_step(f);
        } catch (const std::range_error&) {
            ++failures;
            stepper = decltype(stepper)(stepper);
        }
    }
    BOOST_TEST(failures > 2);
    BOOST_TEST(std::abs(stepper.current_state()[0] -
                        start[0] * exact_feedback(stepper.current_time())) < 1e-8);
}

BOOST_AUTO_TEST_SUITE_END()
