// solve_bvp, on problems with exact solutions or published values.
#include "../support/boundary_problems.hpp"
#include "../support/checks.hpp"

#include <conformable/solve_bvp.hpp>

#include <algorithm>

using namespace conformable;

namespace boundary_suite {

using conditions = std::function<void(const vector&, const vector&, vector&)>;
using curve = solution<vector>;
constexpr double pi = 3.141592653589793;

conditions values_at_ends(double first, double last) {
    return [=](const vector& left, const vector& right, vector& residual) {
        residual = {left[0] - first, right[0] - last};
    };
}

const conditions zero_ends = values_at_ends(0, 0);
const conditions flat_ends = [](const vector& left, const vector& right, vector& residual) {
    residual = {left[1], right[1]};
};

any_system second_order(std::function<double(double, double)> bend) {
    return [=](const vector& y, vector& dy, double t) { dy = {y[1], bend(t, y[0])}; };
}

/// Solves Cash's problem with its x as τ, and checks the curve and its error().
template <class Guess>
curve check_cash(int number, double epsilon, double alpha, double tolerance, const Guess& guess) {
    BOOST_TEST_INFO_SCOPE("Cash " << number << ", ε " << epsilon << ", α " << alpha << ", "
                                  << tolerance);
    const cash_problem own = cash(number, epsilon);
    const auto x_at = [&](long double t) {
        return own.start + std::pow(t, static_cast<long double>(alpha)) / alpha;
    };
    const any_system f = [&](const vector& y, vector& dy, double t) {
        dy = {y[1], own.bend(static_cast<double>(x_at(t)), y[0], y[1])};
    };
    const double t1 = std::pow(alpha * (1 - own.start), 1 / alpha);
    const auto ends = values_at_ends(static_cast<double>(own.exact(own.start)[0]),
                                     static_cast<double>(own.exact(1)[0]));
    const curve y = solve_bvp(f, alpha, ends, guess, 0, t1, tolerance, tolerance);
    double off = 0;
    double share = 0;
    for (std::size_t j = 0; j < 2; ++j) {
        double error = 0;
        double peak = 0;
        for (std::size_t k = 1; k < y.times().size(); ++k) {
            for (const double s : {0.0, 0.07, 0.5, 0.8}) {
                const double t = y.times()[k] + s * (y.times()[k - 1] - y.times()[k]);
                const auto right = static_cast<double>(own.exact(x_at(t))[j]);
                error = worse(error, std::abs(y(t)[j] - right));
                peak = std::max(peak, std::abs(right));
                off = worse(off, std::abs(y(t)[j] - right) / (1 + std::abs(right)) / tolerance);
            }
        }
        share = worse(share, error / peak);
    }
    BOOST_TEST(off < 10);
    BOOST_TEST(y.error() > share / 3);
    BOOST_TEST(y.warning().empty());
    return y;
}

} // namespace boundary_suite

BOOST_AUTO_TEST_SUITE(boundary_suite)

BOOST_AUTO_TEST_CASE(cash_problems_are_right_everywhere, *boost::unit_test::label("long")) {
    for (const int number : {1, 2, 4, 6, 9, 14, 16, 20, 21}) {
        const double epsilon = number == 21 ? 1e-3 : number == 9 || number > 14 ? 0.11 : 1e-4;
        for (const double alpha : {1.0, 0.7, 0.2}) {
            for (const double tolerance : {1e-4, 1e-7, 1e-10})
                check_cash(number, epsilon, alpha, tolerance, vector{alpha < 1 ? 1.0 : 0.0, 0});
        }
    }
}

BOOST_AUTO_TEST_CASE(the_last_solution_leads_to_thin_layers) {
    for (const int number : {1, 2, 4, 6, 14}) {
        curve y = check_cash(number, 1e-4, 0.7, 1e-7, vector{0, 0});
        for (const double epsilon : {1e-5, 1e-6, 1e-8})
            y = check_cash(number, epsilon, 0.7, 1e-7, y);
        BOOST_TEST(y.steps() < 500U);
    }
}

BOOST_AUTO_TEST_CASE(troesch_and_blasius_have_their_published_slopes) {
    for (const auto& [lambda, slope] : {std::pair(5.0, 0.045750461406319),
                                        {10.0, 3.5833778463081e-4},
                                        {20.0, 1.6487731827804e-8}}) {
        const auto f =
            second_order([l = lambda](double, double y) { return l * std::sinh(l * y); });
        const auto straight = [](double x) { return vector{x, 1}; };
        const auto y = solve_bvp(f, 1, values_at_ends(0, 1), straight, 0, 1, 1e-18, 1e-10);
        BOOST_TEST(relative_error(y(0)[1], slope) < 1e-9);
    }
    using triple = std::array<double, 3>;
    const auto y = solve_bvp(
        [](const triple& x, triple& dx, double) {
            dx = {x[1], x[2], -x[0] * x[2] / 2};
        },
        1,
        [](const triple& left, const triple& right, triple& residual) {
            residual = {left[0], left[1], right[1] - 1};
        },
        {0, 0, 0}, 0, 20);
    BOOST_TEST(relative_error(y(0)[2], 0.332057336215196) < 1e-8);
}

BOOST_AUTO_TEST_CASE(both_solutions_of_bratu_have_eight_digits_in_any_units) {
    for (const double unit : {1.0, 1e-12, 1e12}) {
        const any_system f = [=](const vector& y, vector& dy, double) {
            dy = {y[1] * unit * unit, -std::exp(y[0] / unit) / unit};
        };
        const auto slope_from = [&](double height) {
            return unit * solve_bvp(f, 0.8, zero_ends, {height * unit, 0}, 0, 1)(0)[1];
        };
        BOOST_TEST(relative_error(slope_from(0), 0.73351520025846) < 1e-8);
        BOOST_TEST(relative_error(slope_from(3), 7.4155470040093) < 1e-8);
    }
}

BOOST_AUTO_TEST_CASE(conditions_may_couple_the_ends_or_fix_a_parameter) {
    const conditions periodic = [](const vector& left, const vector& right, vector& residual) {
        residual = {left[0] - right[0], left[1] - right[1]};
    };
    const auto wave = second_order([](double t, double y) { return y - std::cos(t); });
    BOOST_TEST(std::abs(solve_bvp(wave, 1, periodic, {0, 0}, -pi, pi)(1)[0] - std::cos(1) / 2) <
               1e-8);
    for (const double right_value : {0.0, 2.0}) {
        const any_system f = [&](const vector& y, vector& dy, double t) {
            dy[0] = y[1];
            dy[1] = y[2] - right_value - std::sin(t);
        };
        const conditions ends = [](const vector& left, const vector& right, vector& residual) {
            residual = {left[0], left[1] - 1, right[0] - std::sin(3)};
        };
        const auto y = solve_bvp(f, 1, ends, {0, 0, 1}, 0, 3);
        BOOST_TEST(
            (std::abs(y(1)[2] - right_value) < 1e-10 && y.error() < 1e-8 && y.warning().empty()));
    }
}

/// Lane and Emden's equation of index 5, whose solution is 1 / sqrt(1 + x²/3).
BOOST_AUTO_TEST_CASE(f_may_be_singular_at_an_end) {
    const any_system f = [](const vector& y, vector& dy, double x) {
        BOOST_TEST_REQUIRE((x > 0 && x < 1));
        dy = {y[1], -2 * y[1] / x - std::pow(y[0], 5)};
    };
    const conditions ends = [](const vector& left, const vector& right, vector& residual) {
        residual = {left[1], right[0] - std::sqrt(0.75)};
    };
    BOOST_TEST(std::abs(solve_bvp(f, 1, ends, {1, 0}, 0, 1)(0)[0] - 1) < 1e-8);
    const auto root = second_order([](double x, double) { return 1 / std::sqrt(x); });
    BOOST_TEST(std::abs(solve_bvp(root, 1, zero_ends, {0, 0}, 0, 1)(0)[1] + 4.0 / 3) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_jump_in_f_is_found_or_named) {
    const auto f = second_order([](double t, double) { return t > 0.3 ? 1 : 0; });
    BOOST_TEST(std::abs(solve_bvp(f, 1, zero_ends, {0, 0}, 0, 1)(0)[1] + 0.245) < 1e-8);
    solve_options<vector> options;
    options.stops = {0.3, 7};
    options.outputs = {1, 0.3};
    const auto y = solve_bvp(f, 1, zero_ends, {0, 0}, 0, 1, 1e-4, 1e-4, options);
    BOOST_TEST(
        (y.times() == vector{0.3, 1} && std::abs(y(1)[1] - 0.455) < 1e-12 && y.steps() < 16U));
    CHECK_THROWS(std::domain_error, "only the outputs", y(0.5));
}

/// T_α x = u at the least ∫ (x² + u²) dτ, from the terminal 2.
BOOST_AUTO_TEST_CASE(a_terminal_and_wider_numbers_work) {
    using pair = std::array<long double, 2>;
    const auto y = solve_bvp(
        [](const pair& x, pair& dx, long double) {
            dx = {x[1], x[0]};
        },
        fractional_order(0.5L).with_terminal(2.0L),
        [](const pair& left, const pair& right, pair& residual) {
            residual = {left[0] - 1, right[1]};
        },
        pair{}, 2, 3, 1e-17L, 1e-17L);
    BOOST_TEST(std::abs(y(2.25L)[0] - std::cosh(1.0L) / std::cosh(2.0L)) < 1e-16L);
}

BOOST_AUTO_TEST_CASE(a_solution_that_is_zero_is_found_from_any_guess) {
    const auto y = solve_bvp(second_order([](double, double x) { return x + x * x * x; }), 0.6,
                             zero_ends, {1, 1}, 0, 1);
    BOOST_TEST((y(0.5) == vector{0, 0} && y.error() == 0));
}

/// Fifty coupled rods, of which the exact solution is one mode.
BOOST_AUTO_TEST_CASE(a_hundred_components_work, *boost::unit_test::label("long")) {
    constexpr std::size_t n = 50;
    const auto mode = [](std::size_t i) {
        return std::sin(pi * static_cast<double>(i + 1) / (n + 1));
    };
    const any_system f = [](const vector& y, vector& dy, double) {
        for (std::size_t i = 0; i < n; ++i) {
            dy[i] = y[n + i];
            dy[n + i] = 100 * (2 * y[i] - (i > 0 ? y[i - 1] : 0) - (i + 1 < n ? y[i + 1] : 0));
        }
    };
    const conditions ends = [&](const vector& left, const vector& right, vector& residual) {
        for (std::size_t i = 0; i < n; ++i)
            residual[i] = left[i], residual[n + i] = right[i] - mode(i);
    };
    const double k = 20 * std::sin(pi / (2 * n + 2));
    const auto y = solve_bvp(f, 1, ends, vector(2 * n), 0, 1, 1e-8, 1e-8);
    BOOST_TEST(std::abs(y(0.4)[20] - mode(20) * std::sinh(0.4 * k) / std::sinh(k)) < 1e-8);
}

/// The gallery's vaccination. The other way to its cost is a forward-backward sweep of RK4 in τ.
BOOST_AUTO_TEST_CASE(a_bounded_control_costs_what_a_sweep_finds, *boost::unit_test::label("long")) {
    const auto control = [](const vector& y) { return std::clamp(y[0] * y[2], 0.0, 0.3); };
    const auto slope = [](const vector& y, double u) {
        const double gap = 0.9 * (y[2] - y[3]);
        return vector{-(0.9 * y[1] + u) * y[0], (0.9 * y[0] - 0.2) * y[1], gap * y[1] + y[2] * u,
                      gap * y[0] + 0.2 * y[3] - 1, y[1] + u * u / 2};
    };
    const any_system f = [&](const vector& y, vector& dy, double) { dy = slope(y, control(y)); };
    const conditions ends = [](const vector& left, const vector& right, vector& residual) {
        residual = {left[0] - 0.95, left[1] - 0.05, right[2], right[3], left[4]};
    };
    const auto y = solve_bvp(f, 0.8, ends, {0.5, 0.1, 1, 1, 0}, 0, 30);

    constexpr std::size_t steps = 400;
    const double h = std::pow(30, 0.8) / 0.8 / steps;
    std::vector<vector> path(steps + 1, {0.95, 0.05, 0, 0, 0});
    vector u(steps + 1);
    // The half of the state that a pass does not advance is read from the last one.
    const auto advance = [&](std::size_t from, std::size_t to) {
        const auto moves = [&](std::size_t j) { return (j == 2 || j == 3) == (to < from); };
        const auto rate = [&](const vector& x, vector& dx, double s) {
            vector z = x;
            for (std::size_t j = 0; j < 5; ++j)
                z[j] = moves(j) ? x[j] : path[from][j] + s * (path[to][j] - path[from][j]);
            dx = slope(z, u[from] + s * (u[to] - u[from]));
            for (double& each : dx)
                each *= to < from ? -h : h;
        };
        vector x = path[from];
        odeint::runge_kutta4<vector>().do_step(rate, x, 0, 1);
        for (std::size_t j = 0; j < 5; ++j)
            path[to][j] = moves(j) ? x[j] : path[to][j];
    };
    for (int round = 0; round < 25; ++round) {
        for (std::size_t k = 0; k < steps; ++k)
            advance(k, k + 1);
        for (std::size_t k = steps; k > 0; --k)
            advance(k, k - 1);
        for (std::size_t k = 0; k <= steps; ++k)
            u[k] = (u[k] + control(path[k])) / 2;
    }
    BOOST_TEST(relative_error(y(30)[4], path.back()[4]) < 1e-6);
    BOOST_TEST((control(y(1)) == 0.3 && control(y(20)) < 0.01));
}

BOOST_AUTO_TEST_CASE(no_solution_is_told_from_a_family, *boost::unit_test::label("long")) {
    const auto refused = [](const char* words, const any_system& f, double alpha,
                            const conditions& ends, const vector& guess) {
        CHECK_THROWS(solve_error<vector>, words, solve_bvp(f, alpha, ends, guess, 0, 1));
        CHECK_THROWS(solve_error<vector>, "best residual",
                     solve_bvp(f, alpha, ends, guess, 0, 1, 1e-4, 1e-4));
    };
    for (const double waves : {1.0, 50.0}) {
        const auto f = second_order([=](double, double y) { return -waves * waves * pi * pi * y; });
        refused("not unique", f, 1, zero_ends, {0, 0});
        refused("not unique", f, 1, zero_ends, {1, 1});
        refused("no solution", f, 1, values_at_ends(0, 1), {0, 0});
    }
    refused("not unique", second_order([](double t, double) { return std::cos(pi * t); }), 1,
            flat_ends, {0, 0});
    refused("no solution", second_order([](double, double) { return 1; }), 1, flat_ends, {0, 0});
    refused("no solution", second_order([](double, double y) { return -std::exp(y); }), 0.5,
            zero_ends, {0, 0});
    const double k = pi - 1e-5;
    const auto near = solve_bvp(second_order([=](double, double y) { return -k * k * y; }), 1,
                                values_at_ends(0, 1), {0, 0}, 0, 1);
    BOOST_TEST(relative_error(near(0)[1], k / std::sin(k)) < 1e-8);
}

BOOST_AUTO_TEST_CASE(bad_input_gets_its_cause) {
    const auto plain = second_order([](double, double y) { return y + 1; });
    const auto run = [](const any_system& f, const conditions& ends,
                        const solve_options<vector>& options = {}) {
        solve_bvp(f, 1, ends, {0, 0}, 0, 1, options);
    };
    using refusal = solve_error<vector>;
    CHECK_THROWS(refusal, "f is NaN",
                 run(second_order([](double t, double) { return std::sqrt(t - 0.5); }), zero_ends));
    CHECK_THROWS(refusal, "a condition is NaN", run(plain, values_at_ends(0, not_a_number)));
    CHECK_THROWS(
        refusal, "near t = 0.3",
        run(second_order([](double t, double) { return std::pow(t - 0.3001, -2); }), zero_ends));
    CHECK_THROWS(refusal, "wrote no component", run([](auto&, auto&, double) {}, zero_ends));
    solve_options<vector> options;
    options.max_steps = 100;
    CHECK_THROWS(
        refusal, "more than 100 intervals",
        run(second_order([](double t, double) { return std::sin(1e4 * t); }), zero_ends, options));
    CHECK_THROWS(refusal, "guess is NaN", solve_bvp(plain, 1, zero_ends, {not_a_number, 0}, 0, 1));
    using std::invalid_argument;
    CHECK_THROWS(invalid_argument, "got 1",
                 run(plain, [](auto& left, auto&, auto& residual) { residual = {left[0]}; }));
    CHECK_THROWS(invalid_argument, "residual 1 is always zero",
                 run(plain, [](auto& left, auto&, auto& residual) { residual[0] = left[0]; }));
    options.nonnegative = true;
    CHECK_THROWS(invalid_argument, "takes no events", run(plain, zero_ends, options));
    CHECK_THROWS(invalid_argument, "t1 must lie above",
                 solve_bvp(plain, 1, zero_ends, {0, 0}, 1, 0));
    CHECK_THROWS(invalid_argument, "one order per",
                 solve_bvp(plain, fractional_order{0.5, 1.0, 1.0}, zero_ends, {0, 0}, 0, 1));
    CHECK_THROWS(invalid_argument, "tolerances",
                 solve_bvp(plain, 1, zero_ends, {0, 0}, 0, 1, -1, 1e-6));
    CHECK_THROWS(std::domain_error, "terminal", solve_bvp(plain, 0.5, zero_ends, {0, 0}, -1, 1));
}

BOOST_AUTO_TEST_CASE(what_lies_very_near_an_end_is_seen) {
    constexpr double edge = 1e-4;
    const auto step = second_order([](double x, double) { return x < edge ? -1 : -2; });
    const auto beam = solve_bvp(step, 1, zero_ends, {0, 0}, 0, 1, 1e-9, 1e-9);
    BOOST_TEST(std::abs(beam(0)[1] - (1 - edge + edge * edge / 2)) < 1e-8);
    const conditions ends = [](const vector& left, const vector& right, vector& residual) {
        residual = {left[0], right[1]};
    };
    const auto source = second_order([](double x, double) { return -std::exp(-x); });
    BOOST_TEST(std::abs(solve_bvp(source, 1, ends, {0, 0}, 0, 1e6, 1e-6, 1e-6)(2)[0] - 1 +
                        std::exp(-2)) < 1e-5);
}

BOOST_AUTO_TEST_CASE(an_eigenvalue_is_found_from_a_flat_guess) {
    const any_system f = [](const vector& y, vector& dy, double) { dy = {y[1], -y[2] * y[0], 0}; };
    const conditions ends = [](const vector& left, const vector& right, vector& residual) {
        residual = {left[0], right[0], left[1] - 1};
    };
    BOOST_TEST(relative_error(solve_bvp(f, 1, ends, {0, 1, 8}, 0, 1)(0)[2], pi * pi) < 1e-8);
}

/// y = (t - 1)^(3 α), but t stays at 1 until τ is 0.25.
BOOST_AUTO_TEST_CASE(the_rounding_of_t_beside_a_terminal_gets_a_warning) {
    const auto f = second_order([](double t, double) { return 0.06 * std::pow(t - 1, 0.1); });
    solve_options<vector> options;
    options.check = true;
    const auto y = solve_bvp(f, fractional_order(0.1).with_terminal(1), values_at_ends(0, 1),
                             {0, 0}, 1, 2, options);
    BOOST_TEST((!y.warning().empty() && y.error() > std::abs(y(1)[1]) / 0.3 / 3), y.error());
}

BOOST_AUTO_TEST_CASE(a_tolerance_below_rounding_gets_a_warning) {
    solve_options<vector> options;
    options.check = true;
    const auto f = second_order([](double, double y) { return y; });
    const auto y = solve_bvp(f, 1, values_at_ends(0, 1), {0, 0}, 0, 1, 1e-20, 1e-20, options);
    BOOST_TEST((!y.warning().empty() && std::abs(y(0)[1] - 1 / std::sinh(1)) < 1e-14));
}

BOOST_AUTO_TEST_SUITE_END()
