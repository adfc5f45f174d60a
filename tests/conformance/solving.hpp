// solve, with any Dense Output Stepper.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_SOLVING_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_SOLVING_HPP

#include "../support/allocations.hpp"
#include "../support/solved_problems.hpp"
#include "dense_shell.hpp"

#include <conformable/solve.hpp>

using conformable::crossing;
using conformable::solve;

template <class Method>
using options_for = conformable::solve_options<typename Method::state>;
template <class Method>
using error_for = conformable::solve_error<typename Method::state>;

template <class Method>
void check_the_curve_is_right_everywhere() {
    for (const double alpha : {0.05, 0.4, 1.0}) {
        for (const double terminal : {0.0, 5.0}) {
            const auto stepper = make<Method>(fractional_order(alpha).with_terminal(terminal));
            options_for<Method> options;
            options.outputs = probing_times(terminal, terminal + 2);
            const auto f = relaxing<Method>();
            for (const auto& y :
                 {solve(stepper, f, filled<Method>(1), terminal, terminal + 2),
                  solve(stepper, f, filled<Method>(1), terminal, terminal + 2, options)}) {
                double error = 0;
                for (const vector& times : {options.outputs, y.times()}) {
                    for (const double t : times)
                        error =
                            worse(error, std::abs(y(t)[0] - Method::relaxed(alpha, t - terminal)));
                }
                BOOST_TEST(error < 100 * Method::tolerance,
                           "alpha " << alpha << ", terminal " << terminal << ": " << error);
                BOOST_TEST((y.times().front() == terminal && y.times().back() == terminal + 2));
                BOOST_TEST((std::adjacent_find(y.times().begin(), y.times().end(),
                                               std::greater_equal<>()) == y.times().end()));
            }
        }
    }
}

template <class Method>
void check_solve_with_several_orders_and_backwards() {
    const vector orders{0.9, 0.3, 1.0};
    const auto stepper = make<Method>(fractional_order(orders));
    const auto forth = solve(stepper, relaxing<Method>(), filled<Method>(1, 3), 0, 1);
    const auto check = [&](const auto& y, double bound) {
        for (const double t : probing_times(0, 1)) {
            for (std::size_t i = 0; i < 3; ++i)
                BOOST_TEST(std::abs(y(t)[i] - Method::relaxed(orders[i], t)) < bound);
        }
    };
    check(forth, Method::accuracy);
    if constexpr (Method::has_memory) {
        CHECK_THROWS(std::logic_error, "backwards",
                     solve(stepper, relaxing<Method>(), forth(1), 1, 0));
    } else {
        options_for<Method> options;
        options.stops = {0.5};
        // Errors grow as the solution does, 28-fold.
        check(solve(stepper, relaxing<Method>(), forth(1), 1, 0, options), 28 * Method::accuracy);
    }
}

template <class Method>
void check_a_solution_is_safe_to_share() {
    const auto y = solve(make<Method>(0.7), relaxing<Method>(), filled<Method>(1, 20), 0, 2);
    BOOST_TEST(differences_among_threads(
                   [&](std::size_t i) { return y(static_cast<double>(i) / 1000)[19]; }) == 0U);
}

template <class Method>
void check_outputs_take_flat_memory() {
    const auto f = system_of<Method>([](double y, double) { return y; }, {0, 1});
    const auto peak = [&](double end) {
        options_for<Method> options;
        options.outputs = {end / 2, end};
        return peak_bytes_during(
            [&] { solve(make<Method>(1.0), f, filled<Method>(1), 0, end, options); });
    };
    BOOST_TEST(peak(200) < peak(10) + 4000);
}

/// T_α y is 1e6 during the pulse, and 0 outside it.
template <class Method>
void check_stops_fence_a_pulse() {
    const double rise = 1.3, fall = rise + 2e-6;
    for (const double alpha : {Method::has_memory ? 0.1 : 0.05, 0.6, 1.0}) {
        for (const bool closed : {false, true}) {
            vector asked;
            const auto f = system_of<Method>([&](double, double t) {
                asked.push_back(t);
                return (closed ? rise <= t && t <= fall : rise < t && t < fall) ? 1e6 : 0;
            });
            options_for<Method> options;
            options.stops = {fall, 7, rise, -1, fall};
            const auto y = solve(make<Method>(alpha), f, filled<Method>(0), 0, 2, options);
            const auto ramp = [&](double from, double t) {
                const big order = alpha;
                return Method::has_memory
                           ? big(pow(big(t) - from, order) / tgamma(1 + order))
                           : big((pow(big(t), order) - pow(big(from), order)) / order);
            };
            BOOST_TEST(y(rise)[0] == 0);
            for (const double t : {rise + 1e-6, fall, 2.0}) {
                const big exact = 1e6 * (ramp(rise, t) - ramp(std::min(t, fall), t));
                // With memory y falls again, and keeps the errors that it had at its peak.
                const big peak = 1e6 * ramp(rise, std::min(t, fall));
                BOOST_TEST(static_cast<double>(abs(y(t)[0] - exact) / (1 + peak)) <
                           (Method::has_memory ? 100 : 1) * Method::tolerance);
            }
            BOOST_TEST(std::count_if(asked.begin(), asked.end(), [&](double t) {
                           return !(t >= 0 && t <= 2) || t == rise || t == fall;
                       }) == 0);
        }
    }
}

template <class Method>
void check_solve_keeps_within_its_interval() {
    const auto root = system_of<Method>([](double, double t) { return std::sqrt(1 - t); });
    const double area = solve(make<Method>(1.0), root, filled<Method>(0), 0, 1)(1)[0];
    BOOST_TEST(std::abs(area - 2.0 / 3) / (1 + area) <
               std::max(Method::accuracy, Method::forced_accuracy));
    // With memory such an f is solved.
    if constexpr (Method::has_memory)
        return;
    const auto singular = system_of<Method>([](double, double t) { return std::pow(t, -0.2); });
    CHECK_THROWS(error_for<Method>, "integrable",
                 solve(make<Method>(0.5), singular, filled<Method>(0), 0, 1));
    CHECK_THROWS(error_for<Method>, "integrable",
                 solve(make<Method>(0.5), singular, filled<Method>(0), 0, 1, {{}, {0}}));
}

/// f jumps between ±0.06 after every 30 units, and no stop says so.
template <class Method>
void check_steps_stride_over_no_pulse() {
    const auto f =
        system_of<Method>([](double, double t) { return std::fmod(t, 60) < 30 ? 0.06 : -0.06; });
    const auto y = solve(make<Method>(1.0), f, filled<Method>(-0.9), 0, 400);
    BOOST_TEST(std::abs(y(400)[0] - 0.3) <
               1000 * std::max(Method::accuracy, Method::forced_accuracy));
}

template <class Method>
void check_the_check_measures_the_same_answer() {
    auto stepper = make<Method>(0.6);
    options_for<Method> options;
    options.check = true;
    const auto run = [&] {
        return solve(std::ref(stepper), relaxing<Method>(), filled<Method>(1), 0, 2, options);
    };
    const auto y = run();
    double error = 0;
    for (const double t : probing_times(0, 2))
        error = worse(error, std::abs(y(t)[0] - Method::relaxed(0.6, t)));
    BOOST_TEST((3 * y.error() > error && y.error() < 100 * Method::tolerance),
               y.error() << ", " << error);
    BOOST_TEST((y.warning().empty() && y.statistics().runs == 2));
    options.check = false;
    BOOST_TEST((run().states() == y.states()));
}

/// Each dose relaxes by itself, since the equation is linear.
template <class Method>
void check_a_hundred_doses() {
    const double alpha = 0.8;
    options_for<Method> options;
    options.events.push_back({[](const auto&, double t) { return std::sin(3.141592653589793 * t); },
                              crossing::any, [](auto& x, double) { x[0] += 1; }});
    const auto y =
        solve(make<Method>(alpha), relaxing<Method>(), filled<Method>(0), 0, 100.5, options);
    BOOST_TEST_REQUIRE(y.events().size() == 100U);
    for (std::size_t k = 1; k <= 100; ++k) {
        const auto& dose = y.events()[k - 1];
        const double t = static_cast<double>(k) + 0.25;
        double exact = 0;
        for (std::size_t j = 1; j <= k; ++j) {
            const auto s = static_cast<double>(j);
            exact += Method::has_memory ? Method::relaxed(alpha, t - s)
                                        : Method::relaxed(alpha, t) / Method::relaxed(alpha, s);
        }
        BOOST_TEST(std::abs(dose.time - static_cast<double>(k)) < 1e-12);
        BOOST_TEST(y(dose.time)[0] == dose.state[0] + 1);
        BOOST_TEST(std::abs(y(t)[0] - exact) < Method::accuracy);
    }
}

template <class Method>
void check_a_failure_keeps_what_was_computed() {
    options_for<Method> options;
    options.outputs = {0.25, 0.4, 0.75};
    const auto f =
        system_of<Method>([](double y, double t) { return t < 0.5 ? -y : not_a_number; });
    try {
        solve(make<Method>(0.7), f, filled<Method>(1), 0, 1, options);
        BOOST_ERROR("nothing was thrown");
    } catch (const error_for<Method>& error) {
        BOOST_TEST(error.partial().times() == vector({0.25, 0.4}));
        BOOST_TEST(std::abs(error.partial()(0.4)[0] - Method::relaxed(0.7, 0.4)) <
                   Method::accuracy);
        BOOST_TEST(error.partial().failure() == error.what());
    }
}

#endif
