// runge_kutta_chebyshev, and auto_switching on systems for which it is the cheapest.
#include "../support/allocations.hpp"
#include "../support/torus.hpp"

#include <conformable/auto_switching.hpp>
#include <conformable/runge_kutta_chebyshev.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace chebyshev_suite {

runge_kutta_chebyshev<vector> chebyshev(double alpha, double tolerance) {
    return {alpha, tolerance, tolerance};
}

/// The displacements of a string, and then its velocities.
void string(const vector& y, vector& f, double t) {
    const auto half = y.begin() + static_cast<std::ptrdiff_t>(y.size() / 2);
    vector pull(y.size() / 2);
    diffusion()(vector(y.begin(), half), pull, t);
    std::copy(pull.begin(), pull.end(), std::copy(half, y.end(), f.begin()));
}

vector plucked(std::size_t n) {
    vector y = diffusion::mode(n);
    y.resize(2 * n);
    return y;
}

} // namespace chebyshev_suite

BOOST_AUTO_TEST_SUITE(chebyshev_suite)

BOOST_AUTO_TEST_CASE(the_curve_is_within_ten_tolerances_on_a_grid,
                     *boost::unit_test::label("long")) {
    const torus grid{12};
    for (const double tolerance : {1e-3, 1e-5, 1e-8}) {
        solve_options<vector> options;
        for (int k = 1; k <= 100; ++k)
            options.outputs.push_back(0.01 * std::pow(k / 100.0, 3));
        const auto y =
            solve(chebyshev(0.5, tolerance), any_system(grid), grid.exact(0), 0, 0.01, options);
        double worst = 0;
        for (const double t : options.outputs)
            worst = worse(worst, largest_difference(y(t), grid.exact(2 * std::sqrt(t))));
        BOOST_TEST(worst < 10 * tolerance);
    }
}

BOOST_AUTO_TEST_CASE(the_work_grows_with_the_root_of_the_stiffness) {
    const auto work = [](std::size_t n) {
        const auto y =
            solve(chebyshev(1, 1e-4), any_system(diffusion()), diffusion::mode(n), 0, 0.1, {{0.1}});
        BOOST_TEST(largest_difference(
                       y(0.1), diffusion::mode(n, std::exp(-0.1 * diffusion::rate(n)))) < 1e-3);
        return y.evaluations();
    };
    BOOST_TEST(work(400) < 11 * work(40));
}

BOOST_AUTO_TEST_CASE(stiffness_may_grow_where_there_was_none) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        for (std::size_t i = 0; i < y.size(); ++i)
            dy[i] = std::cos(t) - (i == 7 && t > 1 ? 1e5 : 100) * (y[i] - std::sin(t));
    };
    const auto y = solve(chebyshev(1, 1e-5), f, vector(20), 0, 2);
    for (int k = 0; k <= 200; ++k)
        BOOST_TEST(largest_difference(y(k / 100.0), vector(20, std::sin(k / 100.0))) < 1e-4);
    BOOST_TEST(y.evaluations() < 50'000U);
}

BOOST_AUTO_TEST_CASE(it_never_asks_for_a_negative_concentration_at_the_start) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {-y[0], y[0] - std::pow(y[1], 1.5), -std::sqrt(y[2])};
    };
    const auto y = solve(chebyshev(1, 1e-5), f, {1, 0, 0}, 0, 1);
    BOOST_TEST(std::abs(y(1)[0] - std::exp(-1.0)) < 1e-4);
}

BOOST_AUTO_TEST_CASE(a_wave_is_right_or_named, *boost::unit_test::label("long")) {
    const auto error_at = [](const solution<vector>& y, double t) {
        const double solution_rate = std::sqrt(diffusion::rate(41));
        const double speed = -solution_rate * std::sin(solution_rate * t);
        return worse(std::abs(y(t)[20] - std::cos(solution_rate * t)),
                     std::abs(y(t)[61] - speed) / (1 + std::abs(speed)));
    };
    try {
        solve(chebyshev(1, 1e-4), any_system(string), plucked(41), 0, 1000);
        BOOST_ERROR("nothing was thrown");
    } catch (const solve_error<vector>& error) {
        BOOST_TEST(error.partial().failure().find("negative real axis") != std::string::npos);
        for (const double t : error.partial().times())
            BOOST_TEST_REQUIRE(error_at(error.partial(), t) < 100 * 1e-4);
    }
    auto_switching<vector> stepper(1, 1e-4, 1e-4);
    BOOST_TEST(error_at(solve(std::ref(stepper), any_system(string), plucked(41), 0, 20.5), 20.5) <
               100 * 1e-4);
    BOOST_TEST(stepper.order() != 2);
}

BOOST_AUTO_TEST_CASE(what_is_beyond_it_is_named) {
    CHECK_THROWS(solve_error<vector>, "too near the precision",
                 solve(chebyshev(1, 1e-14), any_system(relaxation()), {1}, 0, 1));
    const any_system f = [](auto& y, auto& dy, double t) { dy[0] = 1e13 * (std::cos(t) - y[0]); };
    CHECK_THROWS(solve_error<vector>, "too stiff", solve(chebyshev(1, 1e-4), f, {1}, 0, 100));
}

BOOST_AUTO_TEST_CASE(auto_switching_takes_no_matrix_for_a_large_grid,
                     *boost::unit_test::label("long")) {
    const torus grid{160};
    auto_switching<vector> stepper(1, 1e-3, 1e-3);
    const vector start = grid.exact(0);
    const std::size_t bytes = peak_bytes_during([&] {
        const auto y = solve(std::ref(stepper), any_system(grid), start, 0, 0.02, {{0.02}});
        BOOST_TEST(largest_difference(y(0.02), grid.exact(0.02)) < 1e-2);
    });
    BOOST_TEST(stepper.order() == 2);
    BOOST_TEST(bytes < 300 * start.size());
    // The explicit method would take 9000.
    BOOST_TEST(stepper.evaluations() < 1000U);
}

BOOST_AUTO_TEST_CASE(a_large_system_at_rest_sees_a_pulse) {
    for (double start = 3.3; start < 90; start += 7) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            for (std::size_t i = 0; i < y.size(); ++i)
                dy[i] = (t > start && t < start + 3 ? 1 : 0) - (i == 0 ? 0 : 0.3 * y[i]);
        };
        BOOST_TEST(std::abs(solve(f, 1, vector(40), 0, 100, {{100}})(100)[0] - 3) < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(a_front_is_within_100_tolerances) {
    const any_system fisher = [](const vector& y, vector& f, double) {
        for (std::size_t i = 0; i < 64; ++i)
            f[i] = y[i > 0 ? i - 1 : i] - 2 * y[i] + y[i < 63 ? i + 1 : i] + y[i] * (1 - y[i]);
    };
    vector start(64);
    std::fill_n(start.begin(), 8, 1);
    const vector end = solve(chebyshev(1, 1e-5), fisher, start, 0, 25, {{25}})(25);
    odeint::integrate_n_steps(odeint::runge_kutta4<vector>(), fisher, start, 0.0, 0.01, 2500);
    BOOST_TEST(largest_difference(end, start) < 100 * 1e-5);
}

BOOST_AUTO_TEST_SUITE_END()
