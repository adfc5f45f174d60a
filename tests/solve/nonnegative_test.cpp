// solve_options::nonnegative.
#include "../support/failures.hpp"

#include <conformable/conformable.hpp>
#include <conformable/sundials.hpp>

#include <numeric>

using namespace conformable;

namespace nonnegative_suite {

using options_type = solve_options<vector>;

options_type all_signs() {
    options_type options;
    options.nonnegative = true;
    return options;
}

/// Fails the test if f sees a negative value in one of the first `count` components.
any_system guarded(const any_system& f, std::size_t count) {
    return [=](const vector& y, vector& dy, double t) {
        if (*std::min_element(y.begin(), y.begin() + static_cast<std::ptrdiff_t>(count)) < 0)
            BOOST_FAIL("f has seen a negative value");
        f(y, dy, t);
    };
}

/// Calls job(solve(f, y0, t1, options)) for each stepper that suits a mildly stiff problem.
template <class Job>
void for_each_solver(double tolerance, Job job) {
    const auto with = [&](const char* name, const auto& stepper) {
        BOOST_TEST_INFO_SCOPE(name);
        job([&](const any_system& f, const vector& y0, double t1, const options_type& options) {
            return solve(stepper, f, y0, 0, t1, options);
        });
    };
    with("auto_switching", auto_switching<vector>(1, tolerance, tolerance));
    with("radau", radau<vector>(1, tolerance, tolerance));
    with("adaptive_runge_kutta", adaptive_runge_kutta<vector>(1, tolerance, tolerance));
    with("adaptive_adams", adaptive_adams<vector>(1, tolerance, tolerance));
    with("runge_kutta_chebyshev", runge_kutta_chebyshev<vector>(1, tolerance, tolerance));
    with("adaptive_caputo", adaptive_caputo<vector>(1, tolerance, tolerance));
    with("cvode", cvode<vector>(tolerance, tolerance, cvode_method::bdf));
}

/// Over the curve: the lowest value, and how far the weighted sum is from its start.
std::pair<double, double> lowest_and_drift(const solution<vector>& y, const vector& weights) {
    const auto total = [&](const vector& x) {
        return std::inner_product(weights.begin(), weights.end(), x.begin(), 0.0);
    };
    std::pair<double, double> found{0, 0};
    for (int k = 0; k <= 500; ++k) {
        const vector x = y(y.times().back() * k / 500);
        found.first = std::min(
            found.first,
            *std::min_element(x.begin(), x.begin() + static_cast<std::ptrdiff_t>(weights.size())));
        found.second = worse(found.second, std::abs(total(x) / total(y(0)) - 1));
    }
    return found;
}

const auto monod = [](const auto& y, auto& dy, const auto& /*t*/) {
    const auto g = 0.5 * y[1] * y[0] / (0.001 + y[0]);
    dy[0] = -2 * g;
    dy[1] = g;
};

void check_monod(const solution<vector>& y, double tolerance) {
    const auto [lowest, drift] = lowest_and_drift(y, {1, 2});
    BOOST_TEST(std::abs(y(24)[1] / 10.1 - 1) < tolerance);
    BOOST_TEST((lowest == 0 && drift < tolerance), drift);
}

} // namespace nonnegative_suite

BOOST_AUTO_TEST_SUITE(nonnegative_suite)

BOOST_AUTO_TEST_CASE(a_substrate_runs_out_and_mass_is_conserved) {
    for_each_solver(1e-4, [](auto run) {
        check_monod(run(guarded(monod, 2), {20, 0.1}, 24, all_signs()), 2e-4);
    });
    check_monod(solve(guarded(monod, 2), 1, {20, 0.1}, 0, 24, all_signs()), 1e-8);
    check_monod(solve(adaptive_taylor<vector>(1, 1e-4, 1e-4), monod, {20, 0.1}, 0, 24, all_signs()),
                1e-4);
    // Its tolerance is not known to us, so a step that overshoots is not cut.
    const auto dopri5 = odeint::make_dense_output(1e-4, 1e-4, odeint::runge_kutta_dopri5<vector>());
    check_monod(solve(rescaled(dopri5, 1), guarded(monod, 2), {20, 0.1}, 0, 24, all_signs()), 1e-3);
}

BOOST_AUTO_TEST_CASE(a_root_of_the_state_is_never_nan, *boost::unit_test::label("long")) {
    const any_system reacting = [](const vector& u, vector& du, double) {
        for (std::size_t j = 0; j < 100; ++j)
            du[j] = 1e4 * ((j > 0 ? u[j - 1] : 1) - 2 * u[j] + u[j < 99 ? j + 1 : j]) -
                    std::pow(u[j], 1.5);
    };
    const any_system porous = [](const vector& u, vector& du, double) {
        const auto p = [&](std::size_t j) { return std::pow(u[j], 1.5); };
        for (std::size_t j = 0; j < 60; ++j)
            du[j] = 3600 * (p(j > 0 ? j - 1 : j) - 2 * p(j) + p(j < 59 ? j + 1 : j));
    };
    vector wet(60);
    std::fill_n(wet.begin(), 10, 1);
    // odeint's own steps, with the power of a negative value taken as zero.
    vector right = wet;
    odeint::integrate_n_steps(
        odeint::runge_kutta4<vector>(),
        [&](vector u, vector& du, double t) {
            for (double& each : u)
                each = std::max(each, 0.0);
            porous(u, du, t);
        },
        right, 0.0, 2e-6, 10'000);
    for_each_solver(1e-6, [&](auto run) {
        auto options = all_signs();
        const auto y = run(guarded(porous, 60), wet, 0.02, options);
        const auto [lowest, drift] = lowest_and_drift(y, vector(60, 1));
        BOOST_TEST((lowest == 0 && drift < 1e-6), drift);
        for (std::size_t j = 0; j < 60; ++j)
            BOOST_TEST(std::abs(y(0.02)[j] - right[j]) < 1e-4);
        options.outputs = {1};
        BOOST_TEST(std::abs(run(reacting, vector(100), 1, options)(1)[99] - 0.6571218) < 1e-4);
    });
}

BOOST_AUTO_TEST_CASE(some_components_may_be_named, *boost::unit_test::label("long")) {
    const any_system f = [](const vector& y, vector& dy, double t) {
        const double back = 1e4 * y[1] * y[2] - 0.04 * y[0];
        const double on = 3e7 * y[1] * y[1];
        dy = {back, -back - on, on, std::cos(t)};
    };
    options_type options;
    options.nonnegative = {0, 1, 2};
    const auto check = [&](const auto& stepper) {
        const auto y = solve(stepper, guarded(f, 3), {1, 0, 0, 0}, 0, 40, options);
        const auto [lowest, drift] = lowest_and_drift(y, {1, 1, 1});
        BOOST_TEST((lowest == 0 && drift < 1e-3), drift);
        BOOST_TEST(std::abs(y(40)[0] - 0.7158271) < 0.01, y(40)[0]);
        BOOST_TEST(y(4.7)[3] < -0.9);
    };
    check(radau<vector>(1, 1e-3, 1e-3));
    check(auto_switching<vector>(1, 1e-3, 1e-3));
    check(adaptive_caputo<vector>(1, 1e-3, 1e-3));
    check(cvode<vector>(1e-3, 1e-3, cvode_method::bdf));
}

/// The level is (1 - t/2)² until the tank is empty.
BOOST_AUTO_TEST_CASE(a_tank_drains_and_stays_empty) {
    const any_system f = [](const vector& y, vector& dy, double) { dy = {-std::sqrt(y[0])}; };
    const auto y = solve(f, 1, {1}, 0, 4, all_signs());
    BOOST_TEST((std::abs(y(1)[0] - 0.25) < 1e-8 && y(4)[0] < 1e-8 && y.warning().empty()));
}

/// The tank again. What reaches z is the root of its level one lag earlier, 1 - t/2, and 1 before.
BOOST_AUTO_TEST_CASE(the_past_is_not_negative_either) {
    const auto whole = [](const auto& y, auto& dy, double t, const auto& past) {
        dy = {-std::sqrt(y[0]), std::sqrt(past(t - 1)[0])};
    };
    const auto part = [](const auto& y, auto& dy, double t, const auto& past) {
        dy = {-std::sqrt(y[0]), std::sqrt(past(t - 1, 0))};
    };
    const auto check = [](const auto& f, auto start) {
        using state = decltype(start);
        solve_options<state> options;
        options.nonnegative = true;
        const adaptive_runge_kutta<state> stepper(1, 1e-8, 1e-8);
        const auto y = solve(delayed(stepper, start, {1.0}), f, start, 0, 6, options);
        BOOST_TEST(std::abs(y(6)[1] - 2) < 1e-3, y(6)[1]);
        CHECK_THROWS(std::runtime_error, "is negative in a component that must be nonnegative",
                     solve(delayed(stepper, state{-1, 0}, {1.0}), f, start, 0, 6, options));
    };
    check(whole, vector{1, 0});
    check(part, vector{1, 0});
    check(whole, std::array<double, 2>{1, 0});
}

BOOST_AUTO_TEST_CASE(a_solution_that_goes_negative_is_an_error) {
    const any_system swing = [](const vector&, vector& dy, double t) { dy = {0, -std::sin(t)}; };
    const auto check = [&](auto run) {
        const auto y = partial_of("goes negative in the next step: f lowers component 1", [&] {
            run(swing, {1, 1.9}, 10, all_signs());
        });
        BOOST_TEST(y.times().back() < std::acos(-0.9) + 1e-3);
        BOOST_TEST(std::abs(run(swing, {1, 2}, 10, all_signs())(10)[1] - 1 - std::cos(10)) < 1e-4);
    };
    for_each_solver(1e-6, check);
    partial_of("f lowers component 1", [&] {
        solve(swing, 1, {1, 1.9}, 2 * std::acos(-1), 0, all_signs());
    });
    check([](const any_system& f, const vector& y0, double t1, const options_type& options) {
        return solve(f, 1, y0, 0, t1, options);
    });
}

BOOST_AUTO_TEST_CASE(a_bad_start_index_or_action_is_refused) {
    const any_system f = relaxation();
    options_type options;
    options.nonnegative = {0};
    BOOST_TEST(solve(f, 1, {1, -1}, 0, 1, options)(1)[1] < 0);
    CHECK_THROWS(std::invalid_argument, "y0 has a negative", solve(f, 1, {-1, 1}, 0, 1, options));
    options.schedules.push_back({{1}, [](vector& y, double) { y[0] -= 1; }});
    partial_of("an action has made component 0 negative", [&] {
        solve(f, 1, {1, 1}, 0, 1, options);
    });
    for (const int index : {-1, 2}) {
        options.nonnegative = {index};
        CHECK_THROWS(std::invalid_argument, "the state has 2", solve(f, 1, {1, 1}, 0, 1, options));
    }
}

BOOST_AUTO_TEST_SUITE_END()
