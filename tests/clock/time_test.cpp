#include "../support/checks.hpp"

#include <conformable/detail/clock/time_line.hpp>
#include <conformable/graded_times.hpp>
#include <conformable/predictor_corrector.hpp>

using conformable::fractional_order;
using conformable::graded_times;

namespace time_suite {

/// Whether steps `first` to `first` + 1000 of the grid n*dt continue each other, and a skipped step
/// does not.
template <class Time>
bool judges_continuity(long first, Time dt) {
    conformable::detail::time_line<Time> line("test", 0, std::numeric_limits<Time>::epsilon());
    bool right = true;
    for (long n = first; n < first + 1000; ++n) {
        line.begin_step(static_cast<Time>(n) * dt, dt);
        line.finish_step(static_cast<Time>(n) * dt, dt);
        right = right && line.continues(static_cast<Time>(n + 1) * dt) &&
                !line.continues(static_cast<Time>(n + 2) * dt);
    }
    return right;
}

} // namespace time_suite

BOOST_AUTO_TEST_SUITE(time_suite)

BOOST_AUTO_TEST_CASE(continuity_holds_at_1e8_steps_and_in_float) {
    BOOST_TEST(judges_continuity(100'000'000, 0.1));
    BOOST_TEST(judges_continuity(100'000'000, 1e-8));
    BOOST_TEST(judges_continuity(100'000, 0.001F));
}

BOOST_AUTO_TEST_CASE(integrate_const_stops_a_step_early_where_integrate_n_steps_does_not) {
    const conformable::predictor_corrector<double> stepper(0.5);
    double y = 0;
    BOOST_TEST(odeint::integrate_const(stepper, constant(), y, 0.0, 3.0, 0.1) == 29U);
    y = 0;
    odeint::integrate_n_steps(stepper, constant(), y, 0.0, 0.1, 30);
    BOOST_TEST(relative_error(y, 2 * std::sqrt(3.0)) < 1e-14);
}

BOOST_AUTO_TEST_CASE(a_long_sum_of_steps_comes_back_to_the_terminal) {
    conformable::predictor_corrector<double> stepper(0.1);
    double y = 10;
    double t = 1;
    for (int n = 0; n < 1000; ++n, t -= 0.001)
        stepper.do_step(constant(), y, t, -0.001);
    BOOST_TEST(std::abs(y) < 1e-11);
}

BOOST_AUTO_TEST_CASE(graded_times_are_even_in_tau_and_end_exactly) {
    BOOST_TEST(graded_times(0.5, 0, 16, 4) == vector({0, 1, 4, 9, 16}));
    BOOST_TEST(graded_times(fractional_order{1.0, 0.5}.with_terminal(5), 21.0, 6.0, 3) ==
               vector({21, 14, 9, 6}));
    BOOST_TEST(graded_times(0.5, 2.0, 2.0, 3) == vector({2}));
    const vector times = graded_times(0.37, 0.1, 0.7, 33);
    BOOST_TEST((times.size() == 34 && times.front() == 0.1 && times.back() == 0.7));
}

BOOST_AUTO_TEST_CASE(graded_times_merge_what_odeint_would_skip) {
    for (const double terminal : {0.0, 5.0}) {
        const vector times = graded_times(fractional_order(0.05).with_terminal(terminal), terminal,
                                          terminal + 1, 1000);
        BOOST_TEST((times.size() > 700 && times.size() < 1000));
        BOOST_TEST(times.front() == terminal);
        for (std::size_t i = 1; i < times.size(); ++i)
            BOOST_TEST(times[i] - times[i - 1] > std::numeric_limits<double>::epsilon());
    }
}

BOOST_AUTO_TEST_CASE(graded_times_refuse_bad_input) {
    CHECK_THROWS(std::invalid_argument, "got 0", graded_times(0.5, 0.0, 1.0, 0));
    CHECK_THROWS(std::invalid_argument, "got -3", graded_times(0.5, 0.0, 1.0, -3));
    CHECK_THROWS(std::invalid_argument, "alpha", graded_times(1.5, 0.0, 1.0, 3));
    CHECK_THROWS(std::domain_error, "terminal", graded_times(0.5, -1.0, 1.0, 3));
    CHECK_THROWS(std::domain_error, "finite", graded_times(0.5, 0.0, infinite, 3));
    CHECK_THROWS(std::domain_error, "unit", graded_times(0.5, 0.0, 1e-17, 3));
}

BOOST_AUTO_TEST_CASE(a_driver_may_count_time_in_a_coarser_type) {
    // A restart at any step would give Heun's value, which is 4e-7 away.
    const auto f = [](const auto& y, auto& dy, auto t) { dy = t * y; };
    long double wide = 1;
    odeint::integrate_n_steps(conformable::predictor_corrector<long double, long double>(0.5), f,
                              wide, 0.0, 0.001, 2000);
    BOOST_TEST(relative_error(wide, 6.590420937675173976L) < 1e-14);

    double coarse = 1;
    double fine = 1;
    const conformable::predictor_corrector<double> stepper(0.5);
    odeint::integrate_n_steps(stepper, f, coarse, 0.0F, 0.01F, 200);
    odeint::integrate_n_steps(stepper, f, fine, 0.0, double(0.01F), 200);
    BOOST_TEST(relative_error(coarse, fine) < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_terminal_is_not_rounded_to_the_type_of_the_order) {
    const auto order = conformable::fractional_order(0.125F).with_terminal(0.7);
    BOOST_TEST(order.terminal() == 0.7);
    BOOST_TEST(conformable::fractional_order(0.5).with_terminal(big("0.3")).terminal() ==
               big("0.3"));
    float y = 0;
    conformable::predictor_corrector<float, float, float, double> stepper(order);
    stepper.do_step([](float, float& f, double) { f = 1; }, y, 0.7, 1.0);
    BOOST_TEST(relative_error(y, 8) < 1e-6);
}

BOOST_AUTO_TEST_CASE(an_order_checks_its_parts) {
    CHECK_THROWS(std::invalid_argument, "got none", fractional_order(vector{}));
    CHECK_THROWS(std::invalid_argument, "got 0", fractional_order{0.5, 0.0});
    CHECK_THROWS(std::domain_error, "finite", (void)fractional_order(0.5).with_terminal(infinite));
}

BOOST_AUTO_TEST_SUITE_END()
