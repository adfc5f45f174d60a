#include "../conformance/solving.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/sundials.hpp>

#include <sstream>

using namespace conformable;

namespace solve_suite {

using system_type = std::function<void(const vector&, vector&, double)>;

solution<vector> relax(double t0, double t1, const solve_options<vector>& options = {}) {
    return solve(adaptive_adams<vector>(0.5, 1e-10, 1e-10), system_type(relaxation()),
                 {relaxation::exact(0.5, t0)}, t0, t1, options);
}

} // namespace solve_suite

BOOST_AUTO_TEST_SUITE(solve_suite)

BOOST_AUTO_TEST_CASE(the_curve_is_within_100_tolerances_everywhere) {
    for (const double alpha : {0.05, 0.2, 0.5, 0.9, 1.0}) {
        for (const solved_problem& problem : solved_problems(alpha)) {
            for (const double tolerance : {1e-4, 1e-7, 1e-11}) {
                const double ratio =
                    error_of_solve(problem, alpha,
                                   [&](const auto& order) {
                                       return adaptive_adams<vector>(order, tolerance, tolerance);
                                   }) /
                    tolerance;
                BOOST_TEST(ratio < 100,
                           problem.name << ", " << alpha << ", " << tolerance << ": " << ratio);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(the_nodes_are_the_ends_of_the_steps) {
    adaptive_adams<vector> stepper(0.5, 1e-8, 1e-8, 0.05);
    std::size_t calls = 0;
    const system_type f = [&](const vector& y, vector& dy, double) { ++calls, dy[0] = -y[0]; };
    const auto y = solve(std::ref(stepper), f, {1}, 0, 2);
    BOOST_TEST(y.times().size() == y.steps() + 1);
    BOOST_TEST((y.evaluations() == calls && stepper.evaluations() == calls && y.failure().empty()));
    for (std::size_t i = 1; i < y.times().size(); ++i) {
        BOOST_TEST(y.times()[i] - y.times()[i - 1] <= 0.05 * (1 + 1e-12));
        BOOST_TEST(y(y.times()[i]) == y.states()[i]);
    }
}

BOOST_AUTO_TEST_CASE(outputs_may_be_unsorted_repeated_and_rounded) {
    solve_options<vector> options;
    options.outputs = {0.2, 3 * 0.1, 0, 0.2, 0.1};
    const auto y = relax(0, 0.3, options);
    BOOST_TEST(y.times() == vector({0, 0.1, 0.2, 3 * 0.1}));
    BOOST_TEST(std::abs(y(0.3)[0] - relaxation::exact(0.5, 0.3)) < 1e-9);
    CHECK_THROWS(std::domain_error, "only the outputs", y(0.15));
    BOOST_TEST(relax(0.3, 0, options).times() == vector({3 * 0.1, 0.2, 0.1, 0}));
}

BOOST_AUTO_TEST_CASE(times_outside_the_run_are_refused) {
    const auto y = relax(1, 2);
    CHECK_THROWS(std::domain_error, "between 1 and 2, got 2.001", y(2.001));
    CHECK_THROWS(std::domain_error, "got 0.5", y(0.5));
    CHECK_THROWS(std::domain_error, "finite", y(not_a_number));
    CHECK_THROWS(std::domain_error, "no state", solution<vector>()(1));
    CHECK_THROWS(std::domain_error, "got 3", relax(1, 2, {{1.5, 3}}));
    CHECK_THROWS(std::domain_error, "each output", relax(1, 2, {{not_a_number}}));
    CHECK_THROWS(std::domain_error, "each stop", relax(1, 2, {{}, {not_a_number}}));
    CHECK_THROWS(std::domain_error, "terminal", relax(1, -1));
    CHECK_THROWS(std::domain_error, "finite", relax(1, infinite));
}

BOOST_AUTO_TEST_CASE(a_run_of_no_length_is_its_start) {
    for (const auto& y : {relax(1, 1), relax(1, 1, {{1}, {1}})}) {
        BOOST_TEST(y.times() == vector({1}));
        BOOST_TEST((y(1)[0] == relaxation::exact(0.5, 1) && y.evaluations() == 0));
    }
}

BOOST_AUTO_TEST_CASE(stops_may_lie_on_the_ends_and_a_rounding_apart) {
    solve_options<vector> options;
    options.stops = {1, 1.5, std::nextafter(1.5, 2.0), 2};
    const system_type f = [](const vector&, vector& dy, double t) {
        dy[0] = t <= 1 || t >= 2 ? 1e9 : 1;
    };
    const auto y = solve(adaptive_adams<vector>(0.5, 1e-10, 1e-10), f, {0}, 1, 2, options);
    BOOST_TEST(std::abs(y(2)[0] - 2 * (std::sqrt(2.0) - 1)) < 1e-14);
}

BOOST_AUTO_TEST_CASE(max_steps_replaces_the_limits) {
    solve_options<vector> options;
    options.max_steps = 10;
    try {
        relax(0, 100, options);
        BOOST_ERROR("nothing was thrown");
    } catch (const solve_error<vector>& error) {
        BOOST_TEST(error.partial().steps() == 10U);
        BOOST_TEST(error.partial().times().size() == 11U);
    }
}

BOOST_AUTO_TEST_CASE(max_steps_lets_a_stiff_run_finish, *boost::unit_test::label("long")) {
    const auto f = [](const double& y, double& dy, double) { dy = 1e6 * (1 - y); };
    const adaptive_adams<double> stepper(1, 1e-6, 1e-6);
    solve_options<double> options{{2}};
    CHECK_THROWS(solve_error<double>, "stiff", solve(stepper, f, 0, 0, 2, options));
    options.max_steps = 100'000'000;
    BOOST_TEST(std::abs(solve(stepper, f, 0, 0, 2, options)(2) - 1) < 1e-4);
}

BOOST_AUTO_TEST_CASE(cvode_sees_a_short_pulse_through_stops_or_max_dt) {
    const system_type f = [](const vector& y, vector& dy, double t) {
        dy[0] = (t > 1 && t < 1.05 ? 20 : 0) - y[0];
    };
    const double exact = std::exp(-2.0) + 20 * (std::exp(-0.95) - std::exp(-1.0));
    const cvode<vector> limited(1e-9, 1e-9, cvode_method::adams, 0.01);
    BOOST_TEST(std::abs(solve(cvode<vector>(1e-9, 1e-9), f, {1}, 0, 2, {{}, {1, 1.05}})(2)[0] -
                        exact) < 1e-7);
    BOOST_TEST(std::abs(solve(rescaled(limited, 1), f, {1}, 0, 2)(2)[0] - exact) < 1e-7);
    vector y{1};
    odeint::integrate_adaptive(limited, f, y, 0.0, 2.0, 0.1);
    BOOST_TEST(std::abs(y[0] - exact) < 1e-7);
    BOOST_TEST(std::abs(solve(limited, system_type(relaxation()), {1}, -1, -2)(-1.5)[0] -
                        std::exp(0.5)) < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_csv_reads_back_exactly_and_names_stay_text) {
    const auto y = relax(0, 1);
    std::stringstream file;
    file.precision(2);
    y.write_csv(file, {"=SUM(A1),\"x\""});
    std::string header;
    std::getline(file, header);
    BOOST_TEST(header == "\"t\",\"'=SUM(A1),\"\"x\"\"\"");
    for (std::size_t i = 0; i < y.times().size(); ++i) {
        double t = 0, value = 0;
        char comma = 0;
        file >> t >> comma >> value;
        BOOST_TEST((t == y.times()[i] && comma == ',' && value == y.states()[i][0]));
    }
    CHECK_THROWS(std::invalid_argument, "got 3", y.write_csv(file, {"a", "b", "c"}));
    file.setstate(std::ios::badbit);
    CHECK_THROWS(std::runtime_error, "could not write", y.write_csv(file));
}

BOOST_AUTO_TEST_CASE(a_complex_component_takes_two_columns) {
    using complex = std::complex<double>;
    std::ostringstream file;
    solve(
        adaptive_adams<complex>(1, 1e-6, 1e-6), [](const complex& y, complex& f, double) { f = y; },
        {1, 2}, 0, 0)
        .write_csv(file);
    BOOST_TEST(file.str() == "\"t\",\"y.real\",\"y.imag\"\n0,1,2\n");
}

BOOST_AUTO_TEST_CASE(a_csv_with_no_rows_has_the_usual_header) {
    try {
        const system_type f = [](const vector&, vector& dy, double) { dy[0] = not_a_number; };
        solve(f, 1, vector{1}, 0, 1, {{0.5}});
        BOOST_ERROR("nothing was thrown");
    } catch (const solve_error<vector>& error) {
        std::ostringstream file;
        for (const std::vector<std::string>& names :
             {std::vector<std::string>{"hours", "amount"}, {"amount"}, {}})
            error.partial().write_csv(file, names);
        BOOST_TEST(file.str() == "\"hours\",\"amount\"\n\"t\",\"amount\"\n\"t\",\"y0\"\n");
    }
}

BOOST_AUTO_TEST_SUITE_END()
