// What a run tries before it gives up, and the cause that it then names.
#include "../support/allocations.hpp"
#include "../support/failures.hpp"
#include "../support/memory_cap.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace giving_up_suite {

solution<vector> one_line(const any_system& f, const vector& y0, double t1) {
    return solve(f, 1, y0, 0.0, t1, solve_options<vector>());
}

} // namespace giving_up_suite

BOOST_AUTO_TEST_SUITE(giving_up_suite)

BOOST_AUTO_TEST_CASE(each_failure_names_its_one_cause) {
    const auto cause = [](const std::string& words, const any_system& f) {
        const std::string message = partial_of(words, [&] { one_line(f, {1, 1}, 3); }).failure();
        int named = 0;
        for (const char* each : {"blows up", "NaN", "stiff", "precision"})
            named += message.find(each) != std::string::npos ? 1 : 0;
        BOOST_TEST(named == 1, message);
    };
    cause("blows up here: component 1", [](auto& y, auto& dy, double) { dy = {0, y[1] * y[1]}; });
    cause("blows up here: component 0", [](auto& y, auto& dy, double) { dy = {-1 / y[0], 0}; });
    cause("in component 1. If f needs a state that is not negative", [](auto& y, auto& dy, double) {
        dy = {0, -1 - std::sqrt(y[1])};
    });
    cause("NaN or infinity here, in component 0", [](auto&, auto& dy, double t) {
        dy = {std::sqrt(2 - t), 0};
    });
}

BOOST_AUTO_TEST_CASE(a_blow_up_that_a_trough_has_caused_says_so) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {-0.5 * y[0] * y[1] + (1 - y[0] - y[1]) / 1095, 0.5 * y[0] * y[1] - 0.2 * y[1]};
    };
    int failures = 0;
    for (const double tolerance : {1e-4, 1e-5, 1e-6, 1e-7, 1e-8}) {
        try {
            solve(f, 1, {1 - 1e-6, 1e-6}, 0, 3650, tolerance, tolerance, {});
        } catch (const solve_error<vector>& error) {
            ++failures;
            BOOST_TEST(error.partial().failure().find("component 1 fell below") !=
                       std::string::npos);
        }
    }
    BOOST_TEST(failures > 0);
}

BOOST_AUTO_TEST_CASE(a_switch_that_chatters_is_named_and_the_cure_works,
                     *boost::unit_test::label("long")) {
    const auto thermostat = [](auto on) -> any_system {
        return [=](auto& y, auto& dy, double) { dy = {5 * on(20 - y[0]) - 0.1 * (y[0] - 5)}; };
    };
    const any_system friction = [](auto& y, auto& dy, double) {
        dy = {y[1], -y[0] - (y[1] > 0 ? 0.1 : y[1] < 0 ? -0.1 : 0)};
    };
    const std::size_t bytes = peak_bytes_during([&] {
        const auto room = partial_of("chatters: the derivative of component 0", [&] {
            one_line(thermostat([](double x) { return x > 0; }), {10}, 50);
        });
        BOOST_TEST(std::abs(room.states().back()[0] - 20) < 1e-4);
    });
    BOOST_TEST(bytes < 100'000'000U);
    const auto block = partial_of("chatters: the derivative of component 1", [&] {
        one_line(friction, {1.05, 0}, 30);
    });
    BOOST_TEST(std::abs(block.states().back()[0] + 0.05) < 1e-4);
    const auto smooth = thermostat([](double x) { return (1 + std::tanh(x / 0.001)) / 2; });
    BOOST_TEST(std::abs(one_line(smooth, {10}, 50)(50)[0] - 20) < 1e-3);
}

BOOST_AUTO_TEST_CASE(another_method_takes_over_from_one_that_meets_nan) {
    const any_system f = [](const vector& u, vector& du, double) {
        for (std::size_t j = 0; j < 100; ++j)
            du[j] = 1e4 * ((j > 0 ? u[j - 1] : 1) - 2 * u[j] + u[j < 99 ? j + 1 : j]) -
                    std::pow(u[j], 1.5);
    };
    BOOST_TEST(std::abs(solve(f, 1, vector(100), 0, 1, 1e-6, 1e-6, {})(1)[99] - 0.6571218) < 1e-5);
}

/// Robertson's y0(40) is 0.7158271.
BOOST_AUTO_TEST_CASE(a_large_first_change_does_not_hide_that_newton_diverges) {
    for (const double push : {0.3, 1.0, 100.0}) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            const double back = 1e4 * y[1] * y[2] - 0.04 * y[0];
            const double on = 3e7 * y[1] * y[1];
            dy = {back, -back - on, on, push * std::cos(t)};
        };
        for (const double tolerance : {1e-2, 1e-3, 1e-4})
            BOOST_TEST(std::abs(solve(radau<vector>(1, tolerance, tolerance), f, {1, 0, 0, 0}, 0,
                                      40)(40)[0] -
                                0.7158271) < tolerance);
    }
}

/// The solution is t^0.3.
BOOST_AUTO_TEST_CASE(caputos_f_may_be_infinite_on_the_terminal) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy[0] = std::pow(t, -0.2) * std::tgamma(1.3) / std::tgamma(0.8) - y[0] + std::pow(t, 0.3);
    };
    const adaptive_caputo<vector> stepper(0.5, 1e-8, 1e-8);
    for (const vector& stops : {vector(), vector{0}}) {
        const auto y = solve(stepper, f, {0}, 0, 1, {{}, stops});
        for (const double t : {1e-6, 0.1, 1.0})
            BOOST_TEST(std::abs(y(t)[0] - std::pow(t, 0.3)) < 1e-6);
    }
    const any_system unbounded = [](const vector&, vector& dy, double t) { dy[0] = 1 / t; };
    BOOST_CHECK_THROW(solve(stepper, unbounded, {0}, 0, 1), solve_error<vector>);
}

BOOST_AUTO_TEST_CASE(a_curve_that_fills_the_memory_is_kept, *boost::unit_test::label("heap")) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        dy.assign(y.size(), std::cos(t));
    };
    const memory_cap cap(memory_cap::in_use() + 1e8);
    try {
        solve(adaptive_adams<vector>(1, 1e-6, 1e-6), f, vector(20'000), 0, 1e4);
        BOOST_ERROR("nothing was thrown");
    } catch (const solve_error<vector>& error) {
        BOOST_TEST(error.partial().failure().find("set outputs") != std::string::npos);
        const double t = error.partial().times().back();
        BOOST_TEST(std::abs(error.partial()(t / 2)[0] - std::sin(t / 2)) < 1e-4);
    }
}

BOOST_AUTO_TEST_CASE(a_logarithmic_blow_up_is_no_overflow) {
    const any_system f = [](const vector& y, vector& dy, double) { dy[0] = std::exp(y[0]); };
    partial_of("blows up", [&] { solve(f, 1, {0}, 0, 2, {}); });
}

BOOST_AUTO_TEST_SUITE_END()
