#include "../support/checks.hpp"
#include "../support/failures.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>
#include <conformable/sundials.hpp>

using namespace conformable;

namespace events_suite {

using system_type = std::function<void(const vector&, vector&, double)>;
using options_type = solve_options<vector>;

auto adams(double alpha = 1, double tolerance = 1e-10) {
    return adaptive_adams<vector>(alpha, tolerance, tolerance);
}

/// y = t, in steps that soon grow long.
solution<vector> ramp(const options_type& options, double t0 = 0, double t1 = 10) {
    const system_type f = [](const vector&, vector& dy, double) { dy[0] = 1; };
    return solve(adams(), f, {t0}, t0, t1, options);
}

auto above(double level) {
    return [level](const vector& y, double) { return y[0] - level; };
}

std::vector<std::size_t> indices(const solution<vector>& y) {
    std::vector<std::size_t> all;
    for (const auto& event : y.events())
        all.push_back(event.index);
    return all;
}

template <class Stepper>
solution<vector> drop(Stepper stepper, double floor, double kept, crossing direction, double end) {
    options_type options;
    options.events.push_back({above(floor), direction, [=](vector& y, double) { y[1] *= -kept; }});
    const system_type fall = [](const vector& y, vector& f, double) { f = {y[1], -9.8}; };
    return solve(stepper, fall, {floor + 50, 0}, 0, end, options);
}

} // namespace events_suite

BOOST_AUTO_TEST_SUITE(events_suite)

BOOST_AUTO_TEST_CASE(a_ball_bounces_nine_times) {
    const auto check = [](auto stepper) {
        for (const crossing direction : {crossing::any, crossing::falling}) {
            const auto y = drop(stepper, 0, 0.8, direction, 25);
            BOOST_TEST_REQUIRE(y.events().size() == 9U);
            BOOST_TEST(std::abs(y.events()[1].time - 2.6 * std::sqrt(100 / 9.8)) < 1e-7);
            BOOST_TEST(std::abs(y(25)[0] - 0.842247) < 1e-6);
            BOOST_TEST((y.events()[1].state[1] < 0 && y(y.events()[1].time)[1] > 0));
        }
    };
    check(adams());
    check(cvode<vector>(1e-11, 1e-11, cvode_method::bdf));
}

BOOST_AUTO_TEST_CASE(bounces_that_pile_up_end_the_run_above_the_floor) {
    const auto check = [](auto stepper, double tolerance) {
        for (const double floor : {0.0, 1.0, 1e5}) {
            for (const double kept : {0.0, 1e-4, 0.1, 0.8}) {
                BOOST_TEST_INFO_SCOPE("floor " << floor << ", kept " << kept << ", tolerance "
                                               << tolerance);
                const auto y = partial_of(
                    "pile up", [&] { drop(stepper, floor, kept, crossing::falling, 40); });
                const double rest = std::sqrt(100 / 9.8) * (1 + kept) / (1 - kept);
                BOOST_TEST(std::abs(y.times().back() - rest) < 1e-3 + 100 * std::sqrt(tolerance));
                BOOST_TEST(y.states().back()[0] > floor - 1e-9);
            }
        }
    };
    check(adams(), 1e-10);
    check(adams(1, 1e-4), 1e-4);
    check(cvode<vector>(1e-6, 0, cvode_method::bdf), 1e-6);
}

/// The times of rest come from the parabolas of the flights, by bisection in 60 digits.
BOOST_AUTO_TEST_CASE(bounces_pile_up_in_a_bowl_and_on_a_table_that_shakes) {
    const system_type fall = [](const vector& y, vector& f, double) { f = {y[2], y[3], 0, -9.8}; };
    const auto check = [&](double bowl, double shake, const vector& start, double rest) {
        const auto gap = [=](const vector& y, double t) {
            return y[1] - bowl * y[0] * y[0] - shake * std::sin(20 * t);
        };
        const auto bounce = [=](vector& y, double t) {
            const double slope = 2 * bowl * y[0];
            const double speed = y[3] - slope * y[2] - 20 * shake * std::cos(20 * t);
            y[2] += 1.5 * speed * slope / (1 + slope * slope);
            y[3] -= 1.5 * speed / (1 + slope * slope);
        };
        options_type options;
        options.events = {{gap, crossing::falling, bounce}};
        const auto y = partial_of("pile up", [&] { solve(fall, 1, start, 0, 10, options); });
        BOOST_TEST(std::abs(y.times().back() - rest) < 1e-6);
        BOOST_TEST(gap(y.states().back(), y.times().back()) > -1e-12);
    };
    check(1, 0, {0.5, 1, 0, 0}, 0.671464217);
    check(0, 0.01, {0, 0.1, 0, 0}, 0.372928689);
}

/// The twelfth flight is far lower than the tolerance.
BOOST_AUTO_TEST_CASE(gaps_that_shrink_a_finite_number_of_times_are_no_pile_up) {
    for (const bool breaks : {true, false}) {
        double gravity = 2;
        const system_type fall = [&](const vector& y, vector& f, double) { f = {y[1], -gravity}; };
        const auto bounce = [&, count = 0](vector& y, double) mutable {
            if (++count <= 12)
                y[1] /= -2;
            else if (!breaks)
                y[1] = gravity = 0;
        };
        options_type options;
        options.events = {{above(1), crossing::falling, bounce}};
        const auto y = solve(adams(1, 1e-6), fall, {2, 0}, 0, 5, options);
        BOOST_TEST(y.events().size() == 13U);
        // It last lands at t = 3 - 2^-11, with the speed 2^-11.
        const double left = 2 + 0x1p-11;
        BOOST_TEST(std::abs(y(5)[0] - (breaks ? 1 - (0x1p-11 + left) * left : 1)) < 1e-4);
    }
}

BOOST_AUTO_TEST_CASE(a_lift_that_has_waited_at_a_floor_may_go_on) {
    double push = 0;
    const system_type f = [&](const vector& y, vector& dy, double) { dy = {y[1], push}; };
    options_type options;
    options.events = {{above(1), crossing::rising, [](vector& y, double) { y[1] = 0; }}};
    options.schedules = {{{2}, [&](vector&, double) { push = 2; }}};
    const auto y = solve(adams(), f, {0, 1}, 0, 3, options);
    BOOST_TEST(y.events().size() == 1U);
    BOOST_TEST(std::abs(y(3)[0] - 2) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_stop_does_not_open_the_floor_for_good) {
    const system_type f = [](const vector& y, vector& dy, double t) {
        dy = {y[1], t > 5 ? -9.8 : -9.8 * y[2], 0};
    };
    options_type options{{}, {2}};
    options.events = {{above(0), crossing::falling, [](vector& y, double) { y[1] = y[2] = 0; }}};
    const auto y = partial_of("pile up", [&] { solve(f, 1, {1, 0, 1}, 0, 7, options); });
    BOOST_TEST(std::abs(y.times().back() - 5) < 1e-3);
}

/// Newton's cradle. The first ball and the last share one swing, and the others rest.
BOOST_AUTO_TEST_CASE(balls_that_touch_pass_each_blow_on, *boost::unit_test::label("long")) {
    constexpr std::size_t n = 5;
    const auto check = [](auto stepper, double width, double swing) {
        const auto rest = [=](std::size_t i) { return width * static_cast<double>(i); };
        const system_type f = [=](const vector& y, vector& dy, double) {
            for (std::size_t i = 0; i < n; ++i)
                dy[i] = y[n + i], dy[n + i] = rest(i) - y[i];
        };
        options_type options;
        vector start(2 * n);
        for (std::size_t i = 0; i + 1 < n; ++i) {
            start[i + 1] = rest(i + 1);
            options.events.push_back(
                {[=](const vector& y, double) { return y[i + 1] - y[i] - width; },
                 crossing::falling, [=](vector& y, double) { std::swap(y[n + i], y[n + i + 1]); }});
        }
        start[0] = -swing;
        const vector end = solve(stepper, f, start, 0, 22, options)(22);
        BOOST_TEST(std::abs(end[n - 1] - rest(n - 1) + swing * std::cos(22.0)) < 1e-3,
                   width << ", " << swing);
    };
    for (const double width : {0.0, 0.1}) {
        for (const double swing : {1.0, 0.5, 0.3}) {
            for (const double tolerance : {1e-6, 1e-8}) {
                check(adams(1, tolerance), width, swing);
                check(radau<vector>(1, tolerance, tolerance), width, swing);
                check(auto_switching<vector>(1, tolerance, tolerance), width, swing);
            }
        }
    }
}

/// 1 - y is exp(-t). The first root comes from a fine grid of times.
BOOST_AUTO_TEST_CASE(a_ripple_on_a_slow_approach_is_followed) {
    const system_type f = [](const vector& y, vector& dy, double) { dy[0] = 1 - y[0]; };
    for (const double w : {50.0, 200.0}) {
        options_type options;
        options.events = {
            {[=](const vector& y, double t) { return y[0] - 1 + 0.01 * std::sin(w * t); }}};
        double first = 0;
        while (0.01 * std::sin(w * first) < std::exp(-first))
            first += 1e-4;
        const auto y = solve(radau<vector>(1, 1e-8, 1e-8), f, {0}, 0, 10, options);
        BOOST_TEST(std::abs(y.events().at(0).time - first) < 1e-3);
    }
}

BOOST_AUTO_TEST_CASE(a_narrow_dip_with_straight_sides_is_found) {
    for (const double middle : {5.0, 17.3, 61.8}) {
        options_type options;
        options.events = {
            {[=](const vector& y, double) { return std::abs(y[0] - middle) - 0.01; }}};
        BOOST_TEST(ramp(options, 0, 100).events().size() == 2U);
    }
}

BOOST_AUTO_TEST_CASE(a_ball_that_sinks_beyond_a_jump_is_not_let_through_by_a_stop) {
    const system_type fall = [](const vector& y, vector& f, double) { f = {y[1], -2}; };
    options_type options{{}, {1.003}};
    options.events = {{[](const vector& y, double) { return y[0] > 1 ? 1.0 : -1.0; },
                       crossing::falling, [](vector& y, double) { y[1] = 0; }}};
    const auto y = partial_of("pile up", [&] {
        solve(adams(1, 1e-5), fall, {2, 0}, 0, 5, options);
    });
    BOOST_TEST(y.states().back()[0] > 1 - 1e-3);
}

/// They meet at t = 1, and go on at the mean of their speeds.
BOOST_AUTO_TEST_CASE(bodies_that_stick_together_may_drift_by_rounding) {
    const system_type f = [](const vector& y, vector& dy, double t) {
        dy = {y[2], y[3], std::cos(t), std::cos(t)};
    };
    for (const double length : {0.1, 0.3, 0.7, 1.3}) {
        options_type options;
        options.events = {{[=](const vector& y, double) { return y[1] - y[0] - length; },
                           crossing::falling,
                           [](vector& y, double) { y[2] = y[3] = (y[2] + y[3]) / 2; }}};
        const auto y = solve(adams(), f, {0, 1 + length, 1, 0}, 0, 50, options);
        BOOST_TEST(std::abs(y(50)[0] - (26.5 - std::cos(50.0))) < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(a_level_that_an_action_sets_to_the_state_is_not_crossed) {
    double level = 20;
    options_type options;
    options.events = {{[&](const vector& y, double) { return y[0] - level; }}};
    options.schedules = {{{2}, [&](vector& y, double) { level = y[0]; }}};
    BOOST_TEST(ramp(options).events().empty());
}

BOOST_AUTO_TEST_CASE(resets_that_pile_up_end_the_run) {
    const system_type f = [](const vector&, vector& dy, double) { dy[0] = 1; };
    for (const double level : {1.0, 1e5}) {
        options_type options;
        options.events.push_back({above(level), crossing::rising,
                                  [gap = 1.0](vector& y, double) mutable { y[0] -= gap /= 2; }});
        const auto y =
            partial_of("pile up", [&] { solve(adams(), f, {level - 1}, 0, 10, options); });
        BOOST_TEST(std::abs(y.times().back() - 2) < (level == 1 ? 1e-9 : 1e-8));
    }
}

BOOST_AUTO_TEST_CASE(a_relay_that_would_chatter_ends_the_run) {
    double slope = 1;
    options_type options;
    options.events.push_back({above(1), crossing::rising, [&](vector&, double) { slope = -1; }});
    options.events.push_back({above(1), crossing::falling, [&](vector&, double) { slope = 1; }});
    const system_type f = [&](const vector&, vector& dy, double) { dy[0] = slope; };
    const auto y = partial_of("pile up", [&] { solve(adams(), f, {0}, 0, 5, options); });
    BOOST_TEST(std::abs(y.times().back() - 1) < 1e-12);
}

BOOST_AUTO_TEST_CASE(a_segment_that_misses_its_start_repeats_no_event) {
    options_type options;
    options.events.push_back({above(0), crossing::any, [](vector&, double) {}});
    options.max_steps = 1000;
    const system_type f = [](const vector& y, vector& dy, double) { dy = {y[1], -y[0]}; };
    const auto stepper =
        rescaled(odeint::bulirsch_stoer_dense_out<vector>(1e-6, 1e-6, 1, 1, 0, true), 1);
    BOOST_TEST(solve(stepper, f, {1, 0}, 0, 10, options).events().size() == 3U);
    BOOST_TEST(solve(stepper, f, {1, 0}, 10, 0, options).events().size() == 3U);
}

BOOST_AUTO_TEST_CASE(conditions_that_saturate_or_jump_are_followed) {
    options_type options;
    options.events.push_back(
        {[](const vector&, double t) { return std::tanh(20 * std::sin(t + 0.1)); }});
    BOOST_TEST(ramp(options, 0, 300).events().size() == 95U);
    options.events[0] = {[](const vector&, double t) { return t >= 1 && t < 2 ? 1 : -1; },
                         crossing::any, [](vector&, double) {}};
    BOOST_TEST(ramp(options).events().size() == 2U);
}

/// y0 = level + a cos t + b sin t crosses its level ten times in ten half periods.
BOOST_AUTO_TEST_CASE(a_jump_in_a_condition_is_not_taken_for_noise) {
    using shape = double (*)(double);
    const std::array<shape, 4> shapes{[](double x) { return x > 0 ? 1.0 : -1.0; },
                                      [](double x) { return x > 0 ? x : -1.0; },
                                      [](double x) { return x > 0 ? x + 0.3 : x - 0.3; },
                                      [](double x) { return std::ceil(4 * x) - 0.5; }};
    const auto idle = [](vector&, double) {};
    const auto check = [&](auto stepper, shape of, double level) {
        const system_type swing = [=](const vector& y, vector& dy, double) {
            dy = {y[1], level - y[0]};
        };
        const auto g = [=](const vector& y, double) { return of(y[0] - level); };
        const auto run = [&](const vector& start, const options_type& options) {
            return solve(stepper, swing, {level + start[0], start[1]}, 0, 32, options);
        };
        options_type options;
        options.events = {{g}};
        BOOST_TEST(run({0, 1}, options).events().size() == 10U, "from the jump");
        options.stops = {std::acos(0.0), 3 * std::acos(0.0)};
        BOOST_TEST(run({1, 0}, options).events().size() == 10U, "with stops on the jump");
        options.stops = {};
        options.schedules = {{{0.5}, [=](vector& y, double) { y = {level, 1}; }}};
        BOOST_TEST(run({-1, 0}, options).events().size() == 10U, "put on the jump");
        options.schedules = {};
        options.events = {{g, crossing::any, idle}};
        BOOST_TEST(run({1, 0}, options).events().size() == 10U, "with an action");
        options.events = {{g, crossing::rising, idle}, {g, crossing::falling, idle}};
        BOOST_TEST(run({1, 0}, options).events().size() == 10U, "as a relay");
        options.events[1] = {above(level), crossing::falling, idle};
        options.events[0].action = nullptr;
        BOOST_TEST(run({1, 0}, options).events().size() == 10U, "beside a smooth one");
        for (const crossing way : {crossing::falling, crossing::any}) {
            options.events = {{g, way, [](vector& y, double) { y[1] = -y[1]; }}};
            const auto ball = run({1, 0}, options);
            BOOST_TEST(ball.events().size() == 10U, "as a floor");
            BOOST_TEST(std::abs(ball(6)[0] - level - std::cos(6.0)) < 1e-6);
        }
    };
    for (std::size_t k = 0; k < shapes.size(); ++k) {
        for (const double level : {0.0, 1.0}) {
            BOOST_TEST_CONTEXT("shape " << k << ", level " << level) {
                check(adams(), shapes[k], level);
                check(radau<vector>(1, 1e-8, 1e-8), shapes[k], level);
            }
        }
    }
}

/// It lands at t = 1, 3, 5 and so on.
BOOST_AUTO_TEST_CASE(a_ball_bounces_on_a_condition_that_jumps_on_its_near_side) {
    const system_type fall = [](const vector& y, vector& f, double) { f = {y[1], -2}; };
    dice random(7);
    for (int trial = 0; trial < 20; ++trial) {
        const double floor = trial % 2 == 0 ? 0 : random.between(1, 10);
        const double tolerance = random.log_between(1e-10, 1e-5);
        options_type options;
        options.events = {{[=](const vector& y, double) { return y[0] > floor ? 1 : y[0] - floor; },
                           crossing::falling, [](vector& y, double) { y[1] = -y[1]; }}};
        const auto y =
            solve(radau<vector>(1, tolerance, tolerance), fall, {floor + 1, 0}, 0, 40, options);
        BOOST_TEST(y.events().size() == 20U);
        BOOST_TEST(std::abs(y(40)[0] - floor - 1) < 1e-6);
    }
}

/// Neuron i fires every log((2 + i/n) / (1 + i/n)).
BOOST_AUTO_TEST_CASE(an_event_far_from_its_root_costs_a_few_dozen_calls_at_a_restart) {
    constexpr std::size_t n = 40;
    const auto drive = [](std::size_t i) { return 2 + static_cast<double>(i) / n; };
    const system_type f = [&](const vector& y, vector& dy, double) {
        for (std::size_t i = 0; i < n; ++i)
            dy[i] = drive(i) - y[i];
    };
    std::size_t calls = 0;
    std::size_t spikes = 0;
    options_type options;
    for (std::size_t i = 0; i < n; ++i) {
        options.events.push_back({[&, i](const vector& y, double) { return ++calls, y[i] - 1; },
                                  crossing::rising, [i](vector& y, double) { y[i] = 0; }});
        spikes += static_cast<std::size_t>(5 / std::log(drive(i) / (drive(i) - 1)));
    }
    BOOST_TEST(solve(f, 1, vector(n), 0, 5, options).events().size() == spikes);
    BOOST_TEST(calls < 48 * n * spikes);
}

BOOST_AUTO_TEST_CASE(events_a_millisecond_apart_are_distinct_at_a_late_time) {
    options_type options;
    options.events.push_back({above(1e-3), crossing::rising, [](vector& y, double) { y[0] = 0; }});
    const system_type f = [](const vector&, vector& dy, double) { dy[0] = 1; };
    BOOST_TEST(solve(adams(), f, {0}, 1.7e9, 1.7e9 + 0.1005, options).events().size() == 100U);
}

BOOST_AUTO_TEST_CASE(events_in_one_step_come_in_the_order_of_the_run) {
    options_type options;
    for (const double level : {7.003, 7.001, 7.002, 7.001})
        options.events.push_back({above(level)});
    BOOST_TEST(indices(ramp(options)) == std::vector<std::size_t>({1, 3, 2, 0}));
    BOOST_TEST(indices(ramp(options, 10, 0)) == std::vector<std::size_t>({0, 2, 1, 3}));
    for (auto& event : options.events) {
        event.action = [](vector&, double) {};
        BOOST_TEST(indices(ramp(options)) == std::vector<std::size_t>({1, 3, 2, 0}));
    }
}

BOOST_AUTO_TEST_CASE(close_events_are_each_found_once) {
    dice random(4);
    for (int trial = 0; trial < 300; ++trial) {
        const double level = random.between(1, 9);
        options_type options;
        for (int i = 0; i < 4; ++i) {
            const double near = level + random.log_between(1e-16, 1e-9);
            options.events.push_back({above(near)});
            if (random.between(0, 1) < 0.5)
                options.events.back().condition = [near](const vector&, double t) {
                    return t - near;
                };
            if (random.between(0, 1) < 0.5)
                options.events.back().action = [](vector&, double) {};
            if (random.between(0, 1) < 0.3)
                options.stops.push_back(near);
        }
        auto found = indices(ramp(options));
        std::sort(found.begin(), found.end());
        BOOST_TEST(found == std::vector<std::size_t>({0, 1, 2, 3}), "trial " << trial);
    }
}

BOOST_AUTO_TEST_CASE(an_action_cancels_what_would_have_come_after_it) {
    options_type options;
    options.events.push_back({above(3.001)});
    options.events.push_back({above(3), crossing::rising, [](vector& y, double) { y[0] = 0; }});
    BOOST_TEST(indices(ramp(options)) == std::vector<std::size_t>({1, 1, 1}));
}

BOOST_AUTO_TEST_CASE(a_condition_that_swings_within_a_step_is_followed) {
    options_type options;
    options.events.push_back(
        {[](const vector&, double t) { return std::sin(100 * t); }, crossing::rising});
    options.events.push_back(
        {[](const vector& y, double) { return std::pow(y[0] - 6, 2) - 1e-6; }});
    const auto found = indices(ramp(options));
    BOOST_TEST(std::count(found.begin(), found.end(), 0) == 159);
    BOOST_TEST(std::count(found.begin(), found.end(), 1) == 2);
}

BOOST_AUTO_TEST_CASE(an_output_at_an_event_has_the_state_after_the_action) {
    for (const double alpha : {0.1, 0.7, 1.0}) {
        options_type options;
        for (int k = 1; k <= 100; ++k)
            options.outputs.push_back(k);
        double next = 1;
        options.events.push_back({[&](const vector&, double t) { return t - next; },
                                  crossing::rising, [&](vector& y, double) { y[0] = next++; }});
        const auto y = solve(adams(alpha), system_type(relaxation()), {0}, 0, 100, options);
        for (const double t : options.outputs)
            BOOST_TEST(y(t)[0] == t);

        // These roots lie a rounding to either side of the outputs.
        options.stops = options.outputs;
        options.events[0] = {
            [](const vector&, double t) { return std::sin(3.141592653589793 * t); }, crossing::any,
            [](vector& x, double t) { x[0] = std::round(t); }};
        const auto rounded = solve(adams(alpha), system_type(relaxation()), {0}, 0, 100.5, options);
        for (const double t : options.outputs)
            BOOST_TEST(std::abs(rounded(t)[0] - t) < 1e-11);
    }
}

BOOST_AUTO_TEST_CASE(an_action_can_end_the_run_and_a_root_at_the_start_is_none) {
    options_type options;
    options.events.push_back({above(0)});
    options.events.push_back(
        {above(4), crossing::any, [](const vector&, double) { return false; }});
    const auto y = ramp(options);
    BOOST_TEST(indices(y) == std::vector<std::size_t>({1}));
    BOOST_TEST((y.failure().empty() && y.times().back() == y.events()[0].time));
    CHECK_THROWS(std::domain_error, "between", y(5));
}

BOOST_AUTO_TEST_CASE(an_event_acts_where_t_cannot_resolve_it) {
    options_type options;
    options.events.push_back(
        {above(0.5), crossing::falling, [](vector& y, double) { y[0] = 0.25; }});
    const adaptive_adams<vector> stepper(fractional_order(0.05).with_terminal(5), 0, 1e-11);
    const auto y = solve(stepper, system_type(relaxation()), {1}, 5, 6, options);
    BOOST_TEST(std::abs(y.events().at(0).state[0] - 0.5) < 1e-12);
    BOOST_TEST(relative_error(y(6)[0], std::exp(-20.0) / 2) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_bad_condition_or_action_keeps_what_was_computed) {
    options_type options;
    options.events.push_back({above(2)});
    options.events.push_back({[](const vector&, double t) { return std::sqrt(9 - t) + 1; }});
    BOOST_TEST(partial_of("event 1 is NaN", [&] { ramp(options); }).times().back() > 1);
    options.events[1] = {above(3), crossing::any, [](vector& y, double) { y[0] = not_a_number; }};
    partial_of("action of event 1", [&] { ramp(options); });
    options.events[1].action = [](vector& y, double) {
        y[0] = 99;
        throw std::range_error("no dose left");
    };
    const auto y = partial_of("no dose left", [&] { ramp(options); });
    BOOST_TEST(indices(y) == std::vector<std::size_t>({0, 1}));
    BOOST_TEST(std::abs(y.states().back()[0] - 3) + std::abs(y(2.9)[0] - 2.9) < 1e-12);
    try {
        ramp(options);
    } catch (const std::runtime_error& error) {
        BOOST_CHECK_THROW(std::rethrow_if_nested(error), std::range_error);
    }
    options.events.emplace_back();
    CHECK_THROWS(std::invalid_argument, "no condition", ramp(options));
}

/// With c = 2.5 the orbit is periodic, so that late crossings can be compared. The reference is
/// odeint's dopri5 on y' = t^(α-1) f, with bisection.
BOOST_AUTO_TEST_CASE(a_thousand_crossings_of_a_roessler_section, *boost::unit_test::label("long")) {
    using state = std::array<double, 3>;
    const state orders{0.99, 0.98, 1.0};
    const auto f = [](const state& y, state& dy, double) {
        dy = {-y[1] - y[2], y[0] + 0.2 * y[1], 0.2 + y[2] * (y[0] - 2.5)};
    };
    solve_options<state> options{{1}};
    options.events.push_back({[](const state& y, double) { return y[0]; }, crossing::rising});
    const auto y = solve(adaptive_adams<state>(fractional_order{0.99, 0.98, 1.0}, 1e-12, 1e-12), f,
                         {1, 1, 1}, 1, 7000, options);
    BOOST_TEST_REQUIRE(y.events().size() > 1000U);

    auto peer = odeint::make_dense_output(1e-12, 1e-12, odeint::runge_kutta_dopri5<state>());
    peer.initialize(state{1, 1, 1}, 1.0, 0.01);
    double distance = 0;
    for (std::size_t found = 0; found < 1000;) {
        auto [low, high] = peer.do_step([&](const state& x, state& dx, double t) {
            f(x, dx, t);
            for (std::size_t i = 0; i < 2; ++i)
                dx[i] *= std::pow(t, orders[i] - 1);
        });
        if (!(peer.previous_state()[0] < 0 && peer.current_state()[0] >= 0))
            continue;
        state x{};
        for (int i = 0; i < 40; ++i) {
            const double middle = (low + high) / 2;
            peer.calc_state(middle, x);
            (x[0] < 0 ? low : high) = middle;
        }
        const auto& event = y.events()[found++];
        distance = worse(distance, std::abs(event.time - low) + std::abs(event.state[1] - x[1]));
    }
    BOOST_TEST(distance < 1e-6);
}

/// y' = 2 - y reaches 1 from 0 after log 2.
BOOST_AUTO_TEST_CASE(an_action_may_take_the_state_far_from_a_jump) {
    const system_type f = [](const vector& y, vector& dy, double) { dy[0] = 2 - y[0]; };
    const auto step = [](const vector& y, double) { return y[0] > 1 ? 1.0 : -1.0; };
    const auto check = [&](auto stepper) {
        for (const crossing way : {crossing::rising, crossing::any}) {
            options_type options;
            options.events = {{step, way, [](vector& y, double) { y[0] = 0; }}};
            const auto y = solve(stepper, f, {0}, 0, 5, options);
            BOOST_TEST(y.events().size() == 7U);
            BOOST_TEST(std::abs(y(5)[0] - (2 - 256 * std::exp(-5.0))) < 1e-6);
            options.events[0].action = [](vector& x, double) { x[0] = 1.5; };
            BOOST_TEST(solve(stepper, f, {0}, 0, 5, options).events().size() == 1U);
        }
    };
    check(adams());
    check(radau<vector>(1, 1e-8, 1e-8));
    check(cvode<vector>(1e-11, 1e-11));
}

/// A spring pulls it off the wall at 1, and a push from t = 2 on brings it back.
BOOST_AUTO_TEST_CASE(a_body_that_is_stopped_on_a_jump_is_seen_to_come_back) {
    const system_type f = [](const vector& y, vector& dy, double t) {
        dy = {y[1], t < 2 ? -y[0] : 5};
    };
    options_type options{{}, {2}};
    options.events = {{[](const vector& y, double) { return y[0] > 1 ? 1.0 : -1.0; },
                       crossing::rising, [](vector& y, double t) { return y[1] = 0, t < 2; }}};
    const auto y = solve(adams(), f, {0, 2}, 0, 9, options);
    BOOST_TEST_REQUIRE(y.events().size() == 2U);
    const double left = 2 - std::asin(0.5);
    const double speed = std::sin(left);
    const double back = (speed + std::sqrt(speed * speed + 10 * (1 - std::cos(left)))) / 5;
    BOOST_TEST(std::abs(y.events()[1].time - 2 - back) < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_steep_condition_may_start_on_its_root) {
    const system_type swing = [](const vector& y, vector& dy, double) { dy = {y[1], -y[0]}; };
    options_type options;
    for (const double steepness : {1e4, 1e6, 1e9, 1e12}) {
        options.events = {{[=](const vector& y, double) { return std::tanh(steepness * y[0]); }}};
        for (const double tolerance : {1e-3, 1e-5})
            BOOST_TEST(solve(adams(1, tolerance), swing, {0, 1}, 0, 13, options).events().size() ==
                       4U);
    }
    options.events = {{[](const vector&, double t) { return std::sin(3 * t) > 0 ? 1.0 : -1.0; }}};
    for (const double alpha : {0.05, 1.0})
        BOOST_TEST(solve(adams(alpha), swing, {0, 1}, 0, 2.5, options).events().size() == 2U);
}

BOOST_AUTO_TEST_CASE(a_condition_that_stays_at_zero_has_its_event_on_arrival) {
    options_type options;
    options.events = {{[](const vector& y, double) { return std::min(y[0] - 1, 0.0); }},
                      {[](const vector& y, double) { return std::floor(y[0]) - 2; }},
                      {[](const vector& y, double) { return y[0] < 3 ? 1.0 : 0.0; }}};
    const auto y = ramp(options);
    BOOST_TEST_REQUIRE(y.events().size() == 3U);
    for (const auto& event : y.events())
        BOOST_TEST(std::abs(event.time - 1 - static_cast<double>(event.index)) < 1e-12);
    BOOST_TEST(std::abs(ramp(options, 10, 0).events().at(0).time - 3) < 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()
