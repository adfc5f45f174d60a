// What a stepper that chooses its own steps must survive.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_ADAPTIVE_TRAPS_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_ADAPTIVE_TRAPS_HPP

#include "method.hpp"

template <class Method>
void check_small_orders_at_any_terminal() {
    for (const double alpha : {0.05, 0.3, 1.0}) {
        for (const double terminal : {0.0, 5.0}) {
            BOOST_TEST_CONTEXT("alpha " << alpha << ", terminal " << terminal) {
                auto y = filled<Method>(1);
                vector times;
                for (const double distance : {0.0, 1e-14, 1e-12, 1e-8, 1e-4, 0.1, 0.5, 2.0})
                    times.push_back(terminal + distance);
                recorder seen;
                odeint::integrate_times(
                    make<Method>(fractional_order(alpha).with_terminal(terminal)),
                    relaxing<Method>(), y, times.begin(), times.end(), 0.1, std::ref(seen));
                // This driver observes the start late.
                y[0] = 1;
                if constexpr (is_dense<Method>)
                    odeint::integrate_n_steps(
                        make<Method>(fractional_order(alpha).with_terminal(terminal)),
                        relaxing<Method>(), y, terminal, 0.25, 4, std::ref(seen));
                BOOST_TEST(seen.error([&](double t) {
                    return Method::relaxed(alpha, t - terminal);
                }) < Method::accuracy);
            }
        }
    }
}

template <class Method>
void check_hopeless_runs_throw() {
    const auto run = [](std::function<double(double, double)> f, const formula& smooth) {
        auto y = filled<Method>(0, 2);
        auto stepper = make<Method>(0.5);
        advance(stepper, system_of<Method>(std::move(f), smooth), y, 0, 1);
    };
    CHECK_THROWS(std::runtime_error, Method::has_memory ? "from t = 0.5434" : "from t = 0.61",
                 run([](double y, double) { return 1 + y * y; }, {1, 0, 1}));
    CHECK_THROWS(std::runtime_error,
                 "from t = 0:", run([](double, double) { return not_a_number; }, {not_a_number}));
    CHECK_THROWS(std::runtime_error, "from t = 0.45",
                 run([](double y, double t) { return t < 0.4555 ? 1 - y : not_a_number; }, {1}));
}

/// A NaN that only a step too long runs into is no reason to stop.
template <class Method>
void check_nan_is_rejected_then_avoided() {
    auto y = filled<Method>(1);
    const auto f = system_of<Method>([](double x, double) { return x < 0 ? not_a_number : -x; });
    recorder seen;
    odeint::integrate_adaptive(make<Method>(1.0), f, y, 0.0, 5.0, 5.0, std::ref(seen));
    BOOST_TEST(seen.error([](double t) { return std::exp(-t); }) < Method::accuracy);
}

/// odeint's dense integrate_const has several endings, chosen by how the last steps fall.
template <class Method>
void check_every_ending_of_integrate_const() {
    dice random(5);
    for (int trial = 0; trial < 60; ++trial) {
        const int outputs = 2 + trial % 12;
        const double dt = trial < 12 ? 0.5 : random.log_between(1e-3, 1);
        const double end = dt * (outputs + (trial % 3 == 2 ? random.between(0, 1) : 0));
        const double alpha = trial % 2 == 0 ? 0.7 : 0.3;
        auto y = filled<Method>(1);
        recorder seen;
        odeint::integrate_const(make<Method>(alpha), relaxing<Method>(), y, 0.0, end, dt,
                                std::ref(seen));
        BOOST_TEST_CONTEXT("dt " << dt << ", end " << end) {
            BOOST_TEST(seen.error([&](double t) { return Method::relaxed(alpha, t); }) <
                       Method::accuracy);
            BOOST_TEST(seen.times.back() <= end * (1 + 1e-15));
            BOOST_TEST(seen.times.back() >= end - dt * (1 + 1e-12));
        }
    }
}

template <class Method>
void check_dense_interface() {
    auto stepper = make<Method>(0.7);
    auto y = filled<Method>(1);
    const auto f = relaxing<Method>();
    CHECK_THROWS(std::logic_error, "initialize", stepper.do_step(f));
    CHECK_THROWS(std::logic_error, "integrate_adaptive",
                 odeint::integrate_const(stepper, f, y, 0.0, 0.5, 0.5));
    BOOST_TEST(y[0] == 1);

    stepper.initialize(y, 0.0, 0.01);
    while (stepper.current_time() < 1) {
        const auto [from, to] = stepper.do_step(f);
        BOOST_TEST((from == stepper.previous_time() && to == stepper.current_time() && from < to));
        BOOST_TEST(std::abs(stepper.previous_state()[0] - Method::relaxed(0.7, from)) <
                   Method::accuracy);
        stepper.initialize(stepper.current_state(), stepper.current_time(), 0.0);
        stepper.calc_state((from + to) / 2, y);
        BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, (from + to) / 2)) < Method::accuracy);
    }
    CHECK_THROWS(std::domain_error, "last step", stepper.calc_state(100.0, y));
    CHECK_THROWS(std::domain_error, "last step", stepper.calc_state(0.0, y));
}

#endif
