#include "../support/checks.hpp"
#include "../support/scratch_folder.hpp"

#include <conformable/adams_moulton.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/caputo.hpp>
#include <conformable/comparison.hpp>
#include <conformable/heun.hpp>
#include <conformable/mass_matrix.hpp>
#include <conformable/mittag_leffler.hpp>
#include <conformable/predictor_corrector.hpp>
#include <conformable/radau.hpp>
#include <conformable/transform.hpp>

#include <sstream>

using namespace conformable;

namespace comparison_suite {

auto first_example() {
    comparison runs(growth(), 0.5, 1.0, 0.0, 2.0);
    runs.add_fixed("paper", predictor_corrector<double>(0.5), {0.002, 0.001, 0.3});
    return runs;
}

struct decimal_comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
};

} // namespace comparison_suite

BOOST_AUTO_TEST_SUITE(comparison_suite)

BOOST_AUTO_TEST_CASE(a_row_has_error_order_evaluations_and_time) {
    const comparison_table table = first_example().exact(growth::exact).run();
    BOOST_TEST(table.reference == "the exact solution");
    BOOST_TEST_REQUIRE(table.rows.size() == 3U);
    BOOST_TEST(std::isnan(table.rows[0].order));
    const comparison_row& row = table.rows[1];
    BOOST_TEST(relative_error(row.error,
                              (6.590426615149837 - 6.590420937675174) / 7.590426615149837) < 1e-6);
    BOOST_TEST(std::abs(row.order - 2) < 0.02);
    BOOST_TEST(row.evaluations == 4000U);
    BOOST_TEST(row.seconds > 0);
    BOOST_TEST(table.rows[2].evaluations == 14U);
}

BOOST_AUTO_TEST_CASE(a_computed_reference_is_labelled_and_tight) {
    const comparison_table table = first_example().run();
    BOOST_TEST(table.reference.find("computed reference") != std::string::npos);
    BOOST_TEST(std::abs(table.rows[1].error -
                        first_example().exact(growth::exact).run().rows[1].error) < 1e-12);
}

BOOST_FIXTURE_TEST_CASE(the_step_order_is_that_of_the_method, scratch_folder) {
    comparison runs(growth(), growth::alpha, 1.0, 0.0, 2.0);
    runs.exact(growth::exact);
    runs.add_graded("implicit", adams_moulton<double>(growth::alpha), {400, 800});
    runs.add_graded("RK4", rescaled(odeint::runge_kutta4<double>(), growth::alpha), {100, 200});
    runs.add_adaptive("radau", [](double tol) { return radau<double>(growth::alpha, tol, tol); },
                      {1e-3, 1e-6});
    runs.add_fixed("RK4", rescaled(odeint::runge_kutta4<double>(), growth::alpha), {0.1});
    const comparison_table table = runs.run();
    BOOST_TEST(std::abs(table.rows[1].step_order - 2) < 0.005);
    BOOST_TEST(std::abs(table.rows[3].step_order - 4) < 0.05);
    BOOST_TEST((std::isnan(table.rows[2].step_order) && std::isnan(table.rows[5].step_order)));
    // The solution lies between 1 and 6.59.
    BOOST_TEST(std::abs(table.rows[0].absolute_error / table.rows[0].error - 4.8) < 2.8);
    table.draw(path("diagram.svg"));
    for (const char* words : {">implicit<", ">RK4, dt<", ">evaluations of f<", ">seconds<"})
        BOOST_TEST(contents("diagram.svg").find(words) != std::string::npos, words);
    CHECK_THROWS(std::invalid_argument, "no run", comparison_table().draw(path("diagram.svg")));
}

BOOST_AUTO_TEST_CASE(a_mass_matrix_needs_a_reference_that_has_it) {
    const auto make = [](double tol) { return radau<vector>(1, tol, tol, mass_matrix{2, 0}); };
    const any_system f = [](const vector& y, vector& dy, double) { dy = {-y[1], y[1] - y[0]}; };
    comparison runs(f, 1, vector{1, 1}, 0, 2);
    runs.add_adaptive("radau", make, {1e-6});
    BOOST_TEST(runs.run().rows[0].failure.find("no mass matrix") != std::string::npos);
    BOOST_TEST(runs.reference("radau", make(1e-12)).run().rows[0].error < 1e-6);
    runs.exact([](double t) { return vector(2, std::exp(-t / 2)); });
    BOOST_TEST(runs.run().rows[0].error < 1e-6);
}

BOOST_AUTO_TEST_CASE(graded_and_adaptive_runs_show_their_orders) {
    const auto controlled = [](double tolerance) {
        return odeint::make_controlled(tolerance, tolerance, heun<double>(0.7));
    };
    const auto table =
        comparison(decay(), 0.7, 1.0, 0.0, 2.0, 10)
            .exact(decay::exact)
            .add_graded("rk4", rescaled(odeint::runge_kutta4<double>(), 0.7), {100, 200})
            .add_adaptive("heun", controlled, {1e-6, 1e-8})
            .run();
    BOOST_TEST(std::abs(table.rows[1].order - 4) < 0.05);
    BOOST_TEST(std::isnan(table.rows[2].order));
    BOOST_TEST(std::abs(table.rows[3].order - 2) < 0.3);
    BOOST_TEST(table.rows[3].error < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_method_that_fails_gets_a_row_that_says_why) {
    const odeint::runge_kutta4<double> classical;
    const auto by_hand = [](double y, double& f, double t) { f = t * y / std::sqrt(t); };
    const auto table = comparison(growth(), 0.5, 1.0, 0.0, 2.0)
                           .add_fixed("transform", classical, {0.01}, to_classical(growth(), 0.5))
                           .add_fixed("by hand", classical, {0.01}, by_hand)
                           .add_fixed("paper", predictor_corrector<double>(0.5), {0.01})
                           .run();
    BOOST_TEST(table.rows[0].failure.find("infinite at the terminal") != std::string::npos);
    BOOST_TEST(table.rows[1].failure == "the solution is not finite at t = 0.02");
    BOOST_TEST(std::isnan(table.rows[1].error));
    BOOST_TEST((table.rows[2].failure.empty() && table.rows[2].error < 1e-3));
}

BOOST_AUTO_TEST_CASE(bad_input_and_a_failed_reference_throw) {
    const predictor_corrector<double> stepper(0.5);
    CHECK_THROWS(std::invalid_argument, "got -0.1",
                 first_example().add_fixed("a", stepper, {0.1, -0.1}));
    CHECK_THROWS(std::invalid_argument, "got none", first_example().add_graded("a", stepper, {}));
    CHECK_THROWS(std::invalid_argument, "interval", comparison(growth(), 0.5, 1.0, 1.0, 1.0));
    CHECK_THROWS(std::domain_error, "terminal", comparison(growth(), 0.5, 1.0, -1.0, 1.0));
    CHECK_THROWS(std::runtime_error, "exact()",
                 comparison(tangent(), 0.5, 0.0, 0.0, 0.7).add_fixed("a", stepper, {0.35}).run());
    CHECK_THROWS(std::runtime_error, "not finite",
                 first_example().exact([](double) { return not_a_number; }).run());
}

BOOST_AUTO_TEST_CASE(text_stays_text_in_the_csv_and_the_table) {
    const comparison_table table{
        "the exact solution",
        {{"=1+1", "dt", 0.1, 2.5e-7, not_a_number, 4000, 0.5, "", 2, 5e-7},
         {"α, \"b\"\nc", "dt", 0.5, not_a_number, not_a_number, 2, not_a_number, "-why"}}};
    std::ostringstream csv;
    csv.imbue(std::locale(std::locale::classic(), new decimal_comma));
    table.write_csv(csv);
    BOOST_TEST(csv.str() ==
               "method,control,setting,error,order,evaluations,seconds,reference,failure,step_"
               "order,absolute_error\n"
               "\"'=1+1\",\"dt\",0.1,2.5e-07,,4000,0.5,\"the exact solution\",\"\",2,5e-07\n"
               "\"α, \"\"b\"\"\nc\",\"dt\",0.5,,,2,,\"the exact solution\",\"'-why\",,\n");
    std::ostringstream text;
    text << table;
    BOOST_TEST(text.str() == "Errors are against the exact solution.\n"
                             "method    setting     error  absolute  order in step  order in work  "
                             "evaluations   seconds\n"
                             "=1+1      dt 0.1   2.50e-07  5.00e-07           2.00              -  "
                             "       4000  5.00e-01\n"
                             "α, \"b\" c  dt 0.5          -         -              -              "
                             "-            2         -  failed: -why\n");
    csv.setstate(std::ios::badbit);
    CHECK_THROWS(std::runtime_error, "could not write", table.write_csv(csv));
}

BOOST_AUTO_TEST_CASE(progress_overwrites_one_line_and_wipes_it) {
    std::ostringstream terminal;
    {
        conformable::detail::progress_line line(&terminal, {});
        line.begin("run");
        line.show(0.5);
    }
    BOOST_TEST(terminal.str() == "\rrun: 0%\rrun: 50%\r        \r");
}

BOOST_AUTO_TEST_CASE(a_caputo_reference_stands_for_the_exact_solution) {
    comparison runs(relaxation(), 1.5, 1.0, 0.0, 2.0, 10);
    runs.add_fixed("even", caputo<double>(1.5, {0}), {0.01});
    runs.add_graded("graded", caputo<double>(1.5, {0}), {100});
    CHECK_THROWS(std::invalid_argument, "adaptive_caputo", runs.run());
    const auto computed =
        runs.reference("adaptive", adaptive_caputo<double>(1.5, {0}, 1e-12, 1e-12)).run();
    const auto exact =
        runs.exact([](double t) { return mittag_leffler(1.5, -std::pow(t, 1.5)); }).run();
    for (std::size_t i = 0; i < 2; ++i)
        BOOST_TEST(relative_error(computed.rows[i].error, exact.rows[i].error) < 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
