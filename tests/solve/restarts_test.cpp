// Events that fire again, or at once, after an action has restarted the run.
#include "../support/stiff_problems.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace restarts_suite {

solve_options<vector> idle_at(double level, crossing direction) {
    solve_options<vector> options;
    options.events.push_back({[level](const vector& y, double) { return y[0] - level; }, direction,
                              [](vector&, double) {}});
    return options;
}

} // namespace restarts_suite

BOOST_AUTO_TEST_SUITE(restarts_suite)

BOOST_AUTO_TEST_CASE(an_idle_action_fires_once_on_a_stiff_problem) {
    const auto options = idle_at(0.5, crossing::rising);
    for (const double rate : {1e7, 1e8, 1e9}) {
        for (const double tolerance : {1e-4, 1e-6, 1e-8}) {
            const any_system f = follower(rate).f;
            BOOST_TEST(
                solve(auto_switching<vector>(1, tolerance, tolerance), f, {0}, 0, 100, options)
                    .events()
                    .size() == 16U);
            BOOST_TEST(solve(radau<vector>(1, tolerance, tolerance), f, {0}, 0, 100, options)
                           .events()
                           .size() == 16U);
        }
    }
}

/// The difference is 0.05 sin t.
BOOST_AUTO_TEST_CASE(an_idle_action_fires_once_on_the_difference_of_any_two_components) {
    for (const std::size_t i : {8, 0, 1, 7, 14, 32}) {
        const any_system f = [i](auto& y, auto& dy, double t) {
            std::fill(dy.begin(), dy.end(), 0);
            dy[i] = -1e4 * (y[i] - 1 - 0.05 * std::sin(t)) + 0.05 * std::cos(t);
        };
        auto options = idle_at(0, crossing::any);
        options.events[0].condition = [i](const vector& y, double) { return y[i] - y[64]; };
        BOOST_TEST(solve(f, 1, vector(65, 1), 0, 20, options).events().size() == 6U);
    }
}

BOOST_AUTO_TEST_CASE(a_blow_passes_through_balls_that_touch) {
    solve_options<vector> options;
    for (const std::size_t i : {0, 1})
        options.events.push_back({[i](const vector& y, double) { return y[i + 1] - y[i] - 1; },
                                  crossing::falling,
                                  [i](vector& y, double) { std::swap(y[i + 3], y[i + 4]); }});
    const any_system f = [](auto& y, auto& dy, double) { dy = {y[3], y[4], y[5], 0, 0, 0}; };
    const vector end = solve(f, 1, vector{-2, 0, 1, 1, 0, 0}, 0, 4, options)(4);
    BOOST_TEST(std::abs(end[0] + 1) + std::abs(end[1]) + std::abs(end[2] - 4) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_root_soon_after_a_late_start_is_an_event) {
    const double t0 = 1.7e9;
    solve_options<vector> options;
    options.events.push_back({[=](const vector&, double t) { return t - (t0 + 0.001); }});
    const auto y = solve(any_system(relaxation()), 1, vector{1}, t0, t0 + 1, options);
    BOOST_TEST_REQUIRE(y.events().size() == 1U);
    BOOST_TEST(std::abs(y.events()[0].time - (t0 + 0.001)) < 1e-6);
}

BOOST_AUTO_TEST_CASE(with_memory_f_is_not_the_direction_of_y) {
    const any_system f = [](auto&, auto& dy, double t) { dy[0] = std::cos(t); };
    const auto y = solve(adaptive_caputo<vector>(0.5, 1e-8, 1e-8), f, {0}, 0, 20,
                         idle_at(-0.8, crossing::any));
    BOOST_TEST(y.events().size() == 6U);
}

BOOST_AUTO_TEST_CASE(bounces_are_right_however_far_off_the_end_is) {
    solve_options<vector> options;
    const auto bounce = [count = 0](vector& y, double) mutable {
        y[1] = -y[1];
        return ++count < 20;
    };
    options.events.push_back(
        {[](const vector& y, double) { return y[0]; }, crossing::falling, bounce});
    const any_system f = [](auto& y, auto& dy, double) { dy = {y[1], -2}; };
    for (const double t1 : {1e2, 1e6, 1e9})
        BOOST_TEST(
            std::abs(solve(radau<vector>(1, 1e-8, 1e-8), f, {1, 0}, 0, t1, options).times().back() -
                     39) < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_condition_that_jumps_fires_again_after_its_action) {
    const any_system f = [](auto& y, auto& dy, double) { dy = {y[1], -y[0]}; };
    for (const double level : {0.0, 0.5}) {
        auto options = idle_at(level, crossing::any);
        options.events[0].condition = [=](const vector& y, double) {
            return y[0] > level ? 1.0 : -1.0;
        };
        BOOST_TEST(solve(f, 1, vector{1, 0}, 0, 31, options).events().size() == 10U);
        BOOST_TEST(solve(radau<vector>(1, 1e-8, 1e-8), f, {1, 0}, 0, 31, options).events().size() ==
                   10U);
    }
}

BOOST_AUTO_TEST_SUITE_END()
