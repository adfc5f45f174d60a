// M T_α y = f, with a singular or a full M.
#include "../support/constrained_problems.hpp"
#include "../support/delays.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/eigen.hpp>
#include <conformable/mittag_leffler.hpp>
#include <conformable/solve.hpp>
#include <conformable/solve_many.hpp>

using namespace conformable;

namespace constraints_suite {

using options_type = solve_options<vector>;
using stepper = radau<vector>;

/// The time at which τ has this value.
double time_for(double tau, double alpha) {
    return std::pow(alpha * tau, 1 / alpha);
}

template <class Job>
solution<vector> partial_of(const std::string& words, Job job) {
    try {
        job();
        BOOST_ERROR("nothing was thrown for: " + words);
    } catch (const solve_error<vector>& error) {
        BOOST_TEST(std::string(error.what()).find(words) != std::string::npos, error.what());
        return error.partial();
    }
    return {};
}

/// x' = -z, 0 = z - 2 x, which gives x = exp(-2 τ).
const any_system follower = [](const vector& y, vector& dy, double) {
    dy = {-y[1], y[1] - 2 * y[0]};
};

} // namespace constraints_suite

BOOST_AUTO_TEST_SUITE(constraints_suite)

BOOST_AUTO_TEST_CASE(the_standard_problems_are_right, *boost::unit_test::label("long")) {
    const auto check = [](const auto& problem) {
        for (const double alpha : {1.0, 0.6}) {
            const any_system f = [&](const vector& y, vector& dy, double t) {
                problem(y, dy, std::pow(t, alpha) / alpha);
            };
            const double end = time_for(problem.t1, alpha);
            const auto run = [&](double tolerance) {
                return solve(stepper(alpha, problem.floor * tolerance, tolerance,
                                     mass_matrix(problem.rows())),
                             f, vector(problem.y0.begin(), problem.y0.end()), 0, end);
            };
            const auto best = run(1e-12);
            for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-10}) {
                BOOST_TEST_INFO_SCOPE(problem.name << ", " << alpha << ", " << tolerance);
                const auto y = run(tolerance);
                const vector right(problem.end.begin(), problem.end.end());
                double worst = tolerances_off(y(end), right, tolerance, problem.floor);
                for (int k = 0; k < 500; ++k)
                    worst = worse(worst, tolerances_off(y(end * k / 500), best(end * k / 500),
                                                        tolerance, problem.floor));
                BOOST_TEST(worst < 100);
            }
        }
    };
    check(transistor());
    check(akzo_nobel());
    check(robertson_with_sum());
}

/// x' = z, 0 = z - p sin t, where p flips at each multiple of 0.3.
BOOST_AUTO_TEST_CASE(an_algebraic_unknown_follows_a_jump) {
    const auto sign = [](double t) { return static_cast<int>(t / 0.3) % 2 == 0 ? 1.0 : -1.0; };
    const any_system f = [&](const vector& y, vector& dy, double t) {
        dy = {y[1], y[1] - sign(t) * std::sin(t)};
    };
    const auto exact = [&](double t) {
        double x = 0;
        for (int k = 0; 0.3 * k < t; ++k)
            x += sign(0.3 * k + 0.1) * (std::cos(0.3 * k) - std::cos(std::min(t, 0.3 * (k + 1))));
        return vector{x, sign(t) * std::sin(t)};
    };
    options_type named;
    for (int k = 1; k < 10; ++k)
        named.stops.push_back(0.3 * k);
    for (const double tolerance : {1e-4, 1e-10}) {
        const stepper own(1, tolerance, tolerance, mass_matrix{1, 0});
        for (const auto& y :
             {solve(own, f, {0, 0}, 0, 2.9, named), solve(own, f, {0, 0}, 0, 2.9)}) {
            double worst = 0;
            for (double t = 0.00371; t < 2.9; t += 0.01)
                worst = worse(worst, tolerances_off(y(t), exact(t), tolerance));
            BOOST_TEST(worst < 100);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_start_and_each_action_are_made_consistent) {
    options_type options;
    options.schedules.push_back({{0.5, 1}, [](vector& y, double) { y[0] += 1; }});
    options.events.push_back({[](const vector& y, double) { return y[1] - 1; }, crossing::falling});
    options.check = true;
    const auto y =
        solve(stepper(1, 1e-9, 1e-9, mass_matrix{1, 0}), follower, {1, 77}, 0, 1, options);
    const double dosed = 1 + std::exp(-1.0);
    BOOST_TEST(y(0)[0] == 1);
    BOOST_TEST(tolerances_off(y(0), {1, 2}, 1e-9) < 1);
    BOOST_TEST(tolerances_off(y(0.5), {dosed, 2 * dosed}, 1e-9) < 10);
    BOOST_TEST(std::abs(y(1)[1] - 2 * (1 + dosed * std::exp(-1.0))) < 1e-8);
    BOOST_TEST_REQUIRE(y.events().size() == 1U);
    BOOST_TEST(std::abs(y.events()[0].time - std::log(2) / 2) < 1e-8);
    BOOST_TEST((y.error() < 1e-8 && y.warning().empty()));
}

/// (x + z)' = -(x + z), and the second equation less the first says that z = x³.
BOOST_AUTO_TEST_CASE(a_consistent_start_keeps_the_mass_times_y) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {-y[0] - y[1], std::pow(y[0], 3) - y[0] - 2 * y[1]};
    };
    const auto y =
        solve(stepper(1, 1e-10, 1e-10, mass_matrix{{1, 1}, {1, 1}}), f, {-20, 30}, 0, std::log(5));
    BOOST_TEST(tolerances_off(y(0), {2, 8}, 1e-10) < 10);
    BOOST_TEST(tolerances_off(y.states().back(), {1, 1}, 1e-10) < 10);
}

BOOST_AUTO_TEST_CASE(a_diode_is_found_from_far_off) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {-y[0], 1e-12 * std::expm1(y[1] / 0.026) - 1e-3 * y[0]};
    };
    for (const double guess : {-0.2, 0.0, 5.0}) {
        const auto y = solve(stepper(1, 1e-9, 1e-9, mass_matrix{1, 0}), f, {1, guess}, 0, 1);
        BOOST_TEST(std::abs(y(0)[1] - 0.026 * std::log1p(1e9)) < 1e-8);
    }
}

/// A ball, whose height is read from an algebraic unknown.
BOOST_AUTO_TEST_CASE(an_event_may_read_an_algebraic_unknown) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {2 * y[1], -9.8, 3 * y[0] - y[2]};
    };
    options_type options;
    options.events.push_back({[](const vector& y, double) { return y[2]; }, crossing::falling,
                              [](vector& y, double) { y[1] *= -0.5; }});
    const stepper own(1, 1e-9, 1e-9, mass_matrix{2, 1, 0});
    const auto y = solve(own, f, {4.9, 0, 0}, 0, 2.7, options);
    BOOST_TEST_REQUIRE(y.events().size() == 3U);
    BOOST_TEST(std::abs(y.events()[2].time - 2.5) < 1e-7);
    const auto rest = partial_of("pile up", [&] { solve(own, f, {4.9, 0, 0}, 0, 4, options); });
    BOOST_TEST(std::abs(rest.times().back() - 3) < 1e-3);
}

BOOST_AUTO_TEST_CASE(a_state_that_the_constraints_do_not_fix_is_refused) {
    const stepper own(1, 1e-8, 1e-8, mass_matrix{1, 0});
    const auto run = [&](const std::string& words, const any_system& f, const vector& y0) {
        return partial_of(words, [&] { solve(own, f, y0, 0, 2); });
    };
    const any_system index_two = [](const vector& y, vector& dy, double t) {
        dy = {y[1], y[0] - std::sin(t)};
    };
    BOOST_TEST(run("index", index_two, {0, 1})(0) == vector({0, 1}));
    run("index", index_two, {1, 1});
    run("no state", [](auto& y, auto& dy, double) { dy = {-y[0], y[1] * y[1] + y[0]}; }, {1, 1});
    // z = sqrt(1 - t), which ends at t = 1.
    const auto root = run("index",
                          [](auto& y, auto& dy, double) {
                              dy = {-1, y[1] * y[1] - y[0]};
                          },
                          {1, 1});
    BOOST_TEST((std::abs(root.times().back() - 1) < 1e-6 && std::abs(root(0.75)[1] - 0.5) < 1e-7));
    const any_system fading = [](const vector& y, vector& dy, double t) {
        dy = {y[1], (t < 1 ? 1 : 0) * y[1] + y[0] - 1};
    };
    BOOST_TEST(std::abs(run("index", fading, {0, 1})(0.9)[1] - std::exp(-0.9)) < 1e-7);
    const any_system pendulum = [](const vector& y, vector& dy, double) {
        dy = {y[2], y[3], -y[4] * y[0], -y[4] * y[1] - 9.8, y[0] * y[0] + y[1] * y[1] - 1};
    };
    partial_of("index", [&] {
        solve(stepper(1, 1e-6, 1e-6, mass_matrix{1, 1, 1, 1, 0}), pendulum, {1, 0, 0, 0, 0}, 0, 1);
    });
    // The same index 2, in unknowns and equations that are mixed.
    const any_system mixed = [](const vector& y, vector& dy, double t) {
        const double x = 0.3 * y[0] + 0.7 * y[1];
        dy = {y[0] - y[1], 2 * (y[0] - y[1]) + x - std::sin(t)};
    };
    partial_of("index", [&] {
        solve(stepper(1, 1e-6, 1e-6, mass_matrix{{0.3, 0.7}, {0.6, 1.4}}), mixed, {0.7, -0.3}, 0,
              1);
    });
}

BOOST_AUTO_TEST_CASE(a_mass_matrix_that_cannot_serve_is_refused) {
    CHECK_THROWS(std::invalid_argument, "finite", mass_matrix({1, not_a_number}));
    CHECK_THROWS(std::invalid_argument, "square", mass_matrix({{1, 0}, {1}}));
    CHECK_THROWS(std::invalid_argument, "size 3",
                 solve(stepper(1, 1e-6, 1e-6, mass_matrix{1, 1, 0}), follower, {1, 2}, 0, 1));
    const mass_matrix full{{2, 1}, {1, 2}};
    const fractional_order orders{0.5, 0.8};
    CHECK_THROWS(std::invalid_argument, "several orders", stepper(orders, 1e-6, 1e-6, full));
    CHECK_THROWS(std::invalid_argument, "several orders",
                 adaptive_caputo<vector>(orders, 1e-6, 1e-6, full));
}

BOOST_AUTO_TEST_CASE(the_order_of_a_constraint_does_not_matter) {
    for (const double other : {0.2, 1.0}) {
        const fractional_order orders{0.5, other};
        const auto y =
            solve(stepper(orders, 1e-9, 1e-9, mass_matrix{1, 0}), follower, {1, 0}, 0, 1);
        BOOST_TEST(std::abs(y(1)[1] - 2 * std::exp(-4.0)) < 1e-8);
    }
}

BOOST_AUTO_TEST_CASE(caputo_takes_constraints, *boost::unit_test::label("long")) {
    for (const double alpha : {0.3, 0.8, 1.0, 1.5}) {
        for (const double tolerance : {1e-4, 1e-10}) {
            const std::vector<vector> at_rest(alpha > 1 ? 1 : 0, {0, 55});
            const auto y = solve(
                adaptive_caputo<vector>(alpha, at_rest, tolerance, tolerance, mass_matrix{1, 0}),
                follower, {1, 0}, 0, 3);
            double worst = 0;
            for (double t = 1e-9; t < 3; t *= 1.2) {
                const double u = mittag_leffler(alpha, -2 * std::pow(t, alpha));
                worst = worse(worst, tolerances_off(y(t), {u, 2 * u}, tolerance));
            }
            BOOST_TEST(worst < 100, alpha << ", " << tolerance << ": " << worst);
        }
    }
}

/// x' = -z(t - 1), 0 = z - x, with a history of 1: x is 1 - t, and then a parabola.
BOOST_AUTO_TEST_CASE(delays_take_constraints) {
    const delay_system f = [](const vector& y, vector& dy, double t, const any_past& past) {
        dy = {-past(t - 1, 1), y[1] - y[0]};
    };
    const auto y = solve(delayed(stepper(1, 1e-9, 1e-9, mass_matrix{1, 0}), vector{1, 1}, {1.0}), f,
                         {1, 9}, 0, 3);
    BOOST_TEST(tolerances_off(y(2), {-0.5, -0.5}, 1e-9) < 10);
    BOOST_TEST(tolerances_off(y(3), {-1.0 / 6, -1.0 / 6}, 1e-9) < 10);
    // z halves at each return, and never becomes smooth.
    const delay_system echo = [](const vector& y, vector& dy, double t, const any_past& past) {
        dy = {y[1], y[1] - past(t - 1, 1) / 2};
    };
    const auto z = solve(delayed(stepper(1, 1e-9, 1e-9, mass_matrix{1, 0}), vector{0, 1}, {1.0}),
                         echo, {0, 1}, 0, 9.5);
    BOOST_TEST(tolerances_off(z(9.5), {1 - 0.75 / 512, 1.0 / 1024}, 1e-9) < 10);
}

BOOST_AUTO_TEST_CASE(drivers_sweeps_and_jacobians_take_constraints) {
    using pair = std::array<double, 2>;
    const auto f = [](const pair& y, pair& dy, double) { dy = {-3 * y[1], y[1] - 2 * y[0]}; };
    const auto jacobian = [](const pair&, auto& j, double) {
        j(0, 1) = -3, j(1, 0) = -2, j(1, 1) = 1;
    };
    const radau<pair> own(0.5, 1e-9, 1e-9, 0.1, mass_matrix{3, 0});
    pair y{1, 0};
    odeint::integrate_const(own, std::pair(f, jacobian), y, 0.0, 1.0, 0.125);
    BOOST_TEST(std::abs(y[1] - 2 * std::exp(-4.0)) < 1e-8);
    const auto all = solve_many(
        2,
        [&](std::size_t k) {
            return std::tuple{own, f, pair{1.0 + static_cast<double>(k), 0}};
        },
        0.0, 1.0);
    BOOST_TEST(std::abs(all[1](1)[1] - 4 * std::exp(-4.0)) < 1e-8);
}

/// Linear elements for u_t = u_xx, with the ends held at 0 by constraints.
BOOST_AUTO_TEST_CASE(finite_elements_keep_their_band, *boost::unit_test::label("long")) {
    constexpr int n = 20'000; // far too many for a dense matrix
    constexpr double h = 1.0 / (n - 1);
    const double pi = std::acos(-1.0);
    Eigen::SparseMatrix<double> matrix(n, n);
    matrix.reserve(Eigen::VectorXi::Constant(n, 3));
    vector start(n);
    for (int i = 1; i + 1 < n; ++i) {
        matrix.insert(i, i - 1) = h / 6, matrix.insert(i, i) = 2 * h / 3,
                             matrix.insert(i, i + 1) = h / 6;
        start[static_cast<std::size_t>(i)] = std::sin(pi * i * h);
    }
    const any_system f = [](const vector& u, vector& du, double) {
        du.front() = u.front();
        du.back() = u.back();
        for (std::size_t i = 1; i + 1 < n; ++i)
            du[i] = (u[i - 1] - 2 * u[i] + u[i + 1]) / h;
    };
    const double bend = 2 * std::pow(std::sin(pi * h / 2), 2);
    const double right = start[n / 2] * std::exp(-0.1 * 6 * bend / (3 - bend) / (h * h));
    const auto check = [&](const stepper& own) {
        const auto u = solve(own, f, start, 0, 0.1, {{0.1}});
        BOOST_TEST((std::abs(u(0.1)[n / 2] - right) < 1e-6 && u.steps() < 40));
    };
    check(stepper(1, 1e-6, 1e-6, mass_matrix(matrix)));
    check(stepper(1, 1e-6, 1e-6, mass_matrix(matrix), banded{1, 1}));
    check(stepper(1, 1e-6, 1e-6, sparse(matrix), mass_matrix(matrix)));
    partial_of("must hold both", [&] {
        check(stepper(1, 1e-6, 1e-6, banded{0, 1}, mass_matrix(matrix)));
    });
}

BOOST_AUTO_TEST_CASE(a_constraint_may_jump_right_after_the_start) {
    const auto check = [](double t0, const std::function<bool(double)>& is_on) {
        const any_system f = [=](const vector& y, vector& dy, double t) {
            dy = {y[1], (is_on(t) ? 1 : 0) - y[0] - y[1]};
        };
        const stepper method(1, 1e-8, 1e-8, mass_matrix{1, 0});
        for (const auto& y : {solve(method, f, {0, 0}, t0, t0 + 1),
                              solve(method, f, {0, 0}, t0, t0 + 1, {{t0 + 1}})})
            BOOST_TEST(tolerances_off(y(t0 + 1), {1 - std::exp(-1), std::exp(-1)}, 1e-8) < 10);
    };
    for (const double t0 : {0.0, 2.0}) {
        check(t0, [=](double t) { return t > t0; });
        check(t0, [=](double t) { return std::sin(0.3 * (t - t0)) > 0; });
    }
}

BOOST_AUTO_TEST_CASE(a_tank_runs_dry_beside_a_constraint) {
    options_type options;
    options.nonnegative = true;
    const any_system level = [](const vector& y, vector& dy, double) {
        dy = {-std::sqrt(y[0]), y[0] - y[1]};
    };
    const any_system flow = [](const vector& y, vector& dy, double) {
        dy = {-y[1], std::sqrt(y[0]) - y[1]};
    };
    const any_system head = [](const vector& y, vector& dy, double) {
        dy = {-std::sqrt(y[1]), y[0] - y[1]};
    };
    for (const any_system& f : {level, flow, head}) {
        for (const double tol : {1e-6, 1e-8, 1e-11}) {
            const auto y = solve(stepper(1, tol, tol, mass_matrix{1, 0}), f, {1, 1}, 0, 5, options);
            BOOST_TEST(std::abs(y(1)[0] - 0.25) < 10 * tol);
            BOOST_TEST(tolerances_off(y(5), {0, 0}, tol) < 10);
        }
    }
    const any_system beside = [](const vector& y, vector& dy, double) {
        dy = {-std::sqrt(y[0]), 1 - y[1], 1 - y[2]};
    };
    const stepper floating(1, 1e-8, 1e-8, mass_matrix{{1, 0, 0}, {0, 1, -1}, {0, -1, 1}});
    BOOST_TEST(
        tolerances_off(solve(floating, beside, {1, 1, 1}, 0, 5, options)(5), {0, 1, 1}, 1e-8) < 10);
}

BOOST_AUTO_TEST_CASE(an_action_reads_a_consistent_state) {
    const any_system f = [](const vector& y, vector& dy, double) { dy = {0, y[1] - y[0]}; };
    const auto add_z = [](vector& y, double) { y[0] += y[1]; };
    options_type options;
    options.schedules.push_back({{0, 1, 1}, add_z});
    for (int k = 0; k < 2; ++k)
        options.events.push_back(
            {[](const vector&, double t) { return t - 1.5; }, crossing::any, add_z});
    const auto y = solve(stepper(1, 1e-8, 1e-8, mass_matrix{1, 0}), f, {1, 0}, 0, 2, options);
    BOOST_TEST(tolerances_off(y(2), {32, 32}, 1e-8) < 1);
}

BOOST_AUTO_TEST_CASE(a_constraint_may_switch_on_the_state) {
    for (const double sign : {1.0, -1.0}) {
        const any_system f = [=](const vector& y, vector& dy, double) {
            dy = {sign * y[1], y[1] - (sign * y[0] < 0.7 ? 1 : 3)};
        };
        const auto y = solve(stepper(1, 1e-6, 1e-6, mass_matrix{1, 0}), f, {0, 0}, 0, 5);
        BOOST_TEST(tolerances_off(y(5), {sign * (0.7 + 3 * 4.3), 3}, 1e-6) < 1);
    }
}

BOOST_AUTO_TEST_CASE(nonnegative_algebraic_unknowns_may_be_zero) {
    const any_system f = [](const vector& y, vector& dy, double) {
        dy = {-y[1], y[1] - 5 * y[0], y[0] + y[2] - 1};
    };
    options_type options;
    options.nonnegative = true;
    const auto y =
        solve(stepper(1, 1e-8, 1e-8, mass_matrix{1, 0, 0}), f, {1, 0, 0}, 0, 20, options);
    for (const double t : {1.0, 6.0, 20.0}) {
        const double x = std::exp(-5 * t);
        BOOST_TEST(tolerances_off(y(t), {x, 5 * x, 1 - x}, 1e-8) < 10);
    }
}

BOOST_AUTO_TEST_SUITE_END()
