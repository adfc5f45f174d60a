// With separate compilation, numbers and arrays reach the solvers as vectors.
#include "../support/checks.hpp"

#include <conformable/conformable.hpp>

using namespace conformable;

namespace compiled_suite {

using pair = std::array<double, 2>;

/// cos τ and -sin τ.
const auto swing = [](const pair& y, pair& dy, double) { dy = {y[1], -y[0]}; };

template <class Job>
void for_each_stepper(const fractional_order<>& alpha, double max_dt, Job job) {
    const absolute_tolerance abs_tol{1e-7, 1e-7};
    job(auto_switching<pair>(alpha, abs_tol, 1e-7, max_dt), "auto_switching");
    job(adaptive_runge_kutta<pair>(alpha, abs_tol, 1e-7, max_dt), "adaptive_runge_kutta");
    job(adaptive_adams<pair>(alpha, abs_tol, 1e-7, max_dt), "adaptive_adams");
    job(runge_kutta_chebyshev<pair>(alpha, abs_tol, 1e-7, max_dt), "runge_kutta_chebyshev");
    job(radau<pair>(alpha, abs_tol, 1e-7, max_dt), "radau");
}

} // namespace compiled_suite

BOOST_AUTO_TEST_SUITE(compiled_suite)

BOOST_AUTO_TEST_CASE(each_argument_of_a_stepper_arrives) {
    const auto alpha = fractional_order(0.5).with_terminal(1.0);
    for_each_stepper(alpha, 0.01, [](auto stepper, const std::string& name) {
        BOOST_TEST_INFO_SCOPE(name);
        const auto y = solve(std::ref(stepper), swing, {1, 0}, 1, 2);
        BOOST_TEST(std::abs(y(1.7)[0] - std::cos(2 * std::sqrt(0.7))) < 1e-5);
        BOOST_TEST((y.steps() >= 100 && stepper.evaluations() == y.evaluations()));
        BOOST_TEST((name == "auto_switching" || y.statistics().steps.at(0).method == name));
    });
    const auto growth = [](const pair&, pair& dy, double) { dy = {1, 1}; };
    const auto y = solve(radau<pair>(fractional_order{0.5, 1.0}, 1e-9, 1e-9), growth, {0, 0}, 0, 9);
    BOOST_TEST(std::abs(y(9)[0] - 6) + std::abs(y(9)[1] - 9) < 1e-6);
    CHECK_THROWS(std::invalid_argument, "does not fit",
                 solve(radau<pair>(1, 1e-6, 1e-6, banded{2, 2}), swing, {1, 0}, 0, 1));
}

/// D^1.5 y = 0 is the line through its start.
BOOST_AUTO_TEST_CASE(caputo_keeps_its_order_and_its_derivatives) {
    const auto none = [](const double&, double& dy, double) { dy = 0; };
    const auto alpha = fractional_order(1.5).with_terminal(1.0);
    const auto y = solve(adaptive_caputo<double>(alpha, {3.0}, 1e-8, 1e-8), none, 2.0, 1, 3);
    BOOST_TEST(std::abs(y(2.5) - 6.5) < 1e-7);
}

BOOST_AUTO_TEST_CASE(options_act_on_an_array) {
    solve_options<pair> options;
    options.events = {{[](const pair& y, double) { return y[0]; }, crossing::falling,
                       [](pair& y, double) { y[1] = -y[1]; }},
                      {[](const pair&, double t) { return t - 1; }}};
    options.schedules = {{{3},
                          [](pair& y, double) {
                              y = {2, 0};
                          }},
                         {{4}, [](pair&, double) { return false; }}};
    options.check = true;
    const auto y = solve(swing, 1, {1, 0}, 0, 9, options);
    BOOST_TEST_REQUIRE(y.events().size() == 2U);
    BOOST_TEST((y.events()[0].index == 1 && std::abs(y.events()[1].state[1] + 1) < 1e-7));
    BOOST_TEST(std::abs(y(2)[0] + std::cos(2.0)) + std::abs(y(4)[0] - 2 * std::cos(1.0)) < 1e-7);
    BOOST_TEST((y.times().back() == 4 && y.error() < 1e-6));
    options.events.emplace_back();
    CHECK_THROWS(std::invalid_argument, "no condition", solve(swing, 1, {1, 0}, 0, 9, options));
}

BOOST_AUTO_TEST_CASE(a_failure_keeps_the_type_of_the_state) {
    const auto f = [](const double& y, double& dy, double t) {
        dy = t < 2 ? -y : throw std::range_error("late");
    };
    try {
        solve(f, 1, 1.0, 0, 3);
        BOOST_FAIL("nothing was thrown");
    } catch (const solve_error<double>& error) {
        BOOST_TEST(std::abs(error.partial()(1) - std::exp(-1.0)) < 1e-7);
        BOOST_CHECK_THROW(std::rethrow_if_nested(error), std::range_error);
    }
    const auto idle = [](const auto&, auto, double) {};
    CHECK_THROWS(std::runtime_error, "wrote no component", solve(idle, 1, pair{1, 0}, 0, 1));
}

BOOST_AUTO_TEST_CASE(a_jacobian_is_called_on_the_array) {
    int calls = 0;
    const auto f = [](const pair& y, pair& dy, double) { dy = {-1e6 * (y[0] - y[1]), -y[1]}; };
    const auto jacobian = [&](const pair&, auto& matrix, double) {
        ++calls, matrix(0, 0) = -1e6, matrix(0, 1) = 1e6, matrix(1, 1) = -1;
    };
    const auto y = solve(std::make_pair(f, jacobian), 1, pair{1, 1}, 0, 1);
    BOOST_TEST((calls > 0 && std::abs(y(1)[1] - std::exp(-1.0)) < 1e-7));
}

/// y' = -y(t - 1) from the history 1 + t is 1 - t²/2 up to t = 1.
BOOST_AUTO_TEST_CASE(the_past_has_the_type_of_the_state) {
    const auto check = [](auto like) {
        using state = decltype(like);
        const auto history = [](double t) {
            state y;
            y.fill(1 + t);
            return y;
        };
        const auto f = [](const state&, state& dy, double t, const auto& past) {
            const state& first = past(t - 1);
            const state& second = past(t - 2);
            for (std::size_t i = 0; i < dy.size(); ++i)
                dy[i] = first[i] - second[i] - 1 - past(t - 1, i);
        };
        const auto stepper = delayed(auto_switching<state>(1, 1e-9, 1e-9), history, {1.0, 2.0});
        BOOST_TEST(std::abs(solve(stepper, f, history(0), 0, 1)(0.6).back() - 0.82) < 1e-8);
    };
    check(pair());
    check(std::array<double, 200>());
}

BOOST_AUTO_TEST_CASE(a_small_array_ignores_a_band_as_it_does_with_the_headers) {
    const auto f = [](const pair& y, pair& dy, double) {
        dy = {1e7 * (y[1] - y[0]), 1e7 * (y[0] - y[1])};
    };
    const auto y = solve(radau<pair>(1, 1e-8, 1e-8, banded{0, 0}), f, {1, 0}, 0, 1);
    BOOST_TEST((std::abs(y(1)[0] - 0.5) < 1e-7 && y.steps() < 200U));
}

BOOST_AUTO_TEST_SUITE_END()
