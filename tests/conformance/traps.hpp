// What odeint's drivers and its users do to any stepper.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_TRAPS_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_TRAPS_HPP

#include "method.hpp"

#include <conformable/graded_times.hpp>

template <class Method>
void check_copies_are_independent() {
    auto y = filled<Method>(1);
    auto original = make<Method>(0.7);
    advance(original, relaxing<Method>(), y, 0, 0.5);
    auto copy = original;
    auto other = y;
    advance(original, relaxing<Method>(), y, 0.5, 1);
    advance(copy, relaxing<Method>(), other, 0.5, 1);
    BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, 1)) < Method::accuracy);
    BOOST_TEST(std::abs(other[0] - y[0]) <= (is_dense<Method> ? Method::accuracy : 0));
}

/// odeint's users often leave the slope of a boundary value at its first 0.
template <class Method>
void check_a_system_must_write_something() {
    const auto f = Method::system(each_component{[](double y, double) { return -y; }, 2});
    auto stepper = make<Method>(0.7);
    auto y = filled<Method>(1, 2);
    CHECK_THROWS(std::runtime_error, "wrote no component", advance(stepper, f, y, 0, 1));
    y = filled<Method>(1, 3);
    auto fresh = make<Method>(0.7);
    advance(fresh, f, y, 0, 1);
    BOOST_TEST(std::abs(y[0] - 1) < 1e-13);
    BOOST_TEST(std::abs(y[2] - Method::relaxed(0.7, 1)) < 3 * Method::accuracy);
}

template <class Method>
void check_short_last_step_on_the_original() {
    auto y = filled<Method>(1);
    recorder seen;
    const auto run = [&] {
        odeint::integrate_adaptive(make<Method>(0.7), relaxing<Method>(), y, 0.0, 1.0, 0.003,
                                   std::ref(seen));
    };
    if constexpr (Method::has_memory && is_fixed<Method>) {
        CHECK_THROWS(std::logic_error, "std::ref", run());
    } else {
        run();
        BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, 1)) < Method::accuracy);
    }
}

template <class Method>
void check_reuse_with_another_size() {
    auto stepper = make<Method>(0.7);
    for (const std::size_t size : {2, 2, 40, 1}) {
        auto reused = filled<Method>(static_cast<double>(size), size);
        auto fresh = reused;
        auto unused = make<Method>(0.7);
        advance(stepper, relaxing<Method>(), reused, 0, 0.25);
        advance(unused, relaxing<Method>(), fresh, 0, 0.25);
        BOOST_TEST(reused[size - 1] == fresh[size - 1]);
    }
}

inline void relax_by_pointer(const vector& y, vector& f, double /*t*/) {
    f[0] = -y[0];
}

template <class Method>
void check_references_and_pointers() {
    struct counted : boost::noncopyable {
        int calls = 0;
        void operator()(const vector& y, vector& f, double t) {
            ++calls;
            relax_by_pointer(y, f, t);
        }
    } f;
    const auto check = [](auto system) {
        vector y{1};
        auto stepper = make<Method>(0.7);
        advance(stepper, system, y, 0, 1);
        BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, 1)) < Method::accuracy);
    };
    check(std::ref(f));
    const int once = f.calls;
    check(boost::ref(f));
    check(&relax_by_pointer);
    BOOST_TEST((once > 0 && f.calls == 2 * once));
}

/// Every method solves T_α y = 1 exactly, so any lost or repeated piece of the integral shows.
template <class Method>
void check_nothing_is_lost() {
    const vector leftovers{0, 0.1, 0.1 + 3e-16, 0.3, 0.3, 0.7, 1};
    for (const double alpha : {0.1, 1.0}) {
        for (const vector& times : {leftovers, conformable::graded_times(alpha, 0.0, 1.0, 200)}) {
            auto y = filled<Method>(0);
            recorder seen;
            odeint::integrate_times(make<Method>(alpha), rising<Method>(), y, times.begin(),
                                    times.end(), 0.1, std::ref(seen));
            BOOST_TEST(seen.error([&](double t) { return Method::ramp(alpha, t); }) <
                       Method::ramp_accuracy);
        }
    }
}

template <class Method>
void check_terminals() {
    for (const double terminal : {5.0, -3.0}) {
        auto y = filled<Method>(1);
        auto stepper = make<Method>(fractional_order(0.7).with_terminal(terminal));
        double earliest = infinite;
        const auto f = system_of<Method>([&](double x, double t) {
            earliest = std::min(earliest, t);
            return -x;
        });
        advance(stepper, f, y, terminal, terminal + 1);
        BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, 1)) < Method::accuracy);
        BOOST_TEST(earliest == terminal);
    }
}

template <class Method>
void check_late_start() {
    auto y = filled<Method>(Method::relaxed(0.7, 2));
    auto stepper = make<Method>(0.7);
    if constexpr (Method::has_memory) {
        CHECK_THROWS(std::logic_error, "with_terminal",
                     advance(stepper, relaxing<Method>(), y, 2, 3));
    } else {
        advance(stepper, relaxing<Method>(), y, 2, 3);
        BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, 3)) < Method::accuracy);
    }
}

template <class Method>
void check_backwards() {
    auto y = filled<Method>(Method::relaxed(0.7, 1));
    auto stepper = make<Method>(0.7);
    if constexpr (Method::has_memory) {
        advance(stepper, relaxing<Method>(), y, 0, 1);
        CHECK_THROWS(std::logic_error, "backwards", advance(stepper, relaxing<Method>(), y, 1, 0));
    } else {
        advance(stepper, relaxing<Method>(), y, 1, 0);
        BOOST_TEST(std::abs(y[0] - 1) < 5 * Method::accuracy);
        // Rounding lands these runs on either side of the terminal.
        for (const auto& [start, dt] :
             {std::pair{1.0, -0.1}, {1.0, -0.01}, {0.3, -0.1}, {0.7, -0.1}}) {
            y[0] = Method::ramp(0.1, start);
            recorder seen;
            odeint::integrate_const(make<Method>(0.1), rising<Method>(), y, start, 0.0, dt,
                                    std::ref(seen));
            BOOST_TEST(std::abs(seen.times.back()) < 1e-15);
            BOOST_TEST(std::abs(y[0]) < 1e-11);
        }
    }
}

template <class Method>
void check_bad_input() {
    CHECK_THROWS(std::invalid_argument, "got -0.5", make<Method>(-0.5));
    CHECK_THROWS(std::invalid_argument, "alpha", make<Method>(not_a_number));
    auto y = filled<Method>(1, 3);
    auto stepper = make<Method>(0.7);
    CHECK_THROWS(std::domain_error, "got -1", advance(stepper, relaxing<Method>(), y, -1, 1));
    CHECK_THROWS(std::invalid_argument, "order",
                 auto mixed = make<Method>(fractional_order{0.5, 0.7});
                 advance(mixed, relaxing<Method>(), y, 0, 1));
    BOOST_TEST(y[0] == 1);
}

template <class Method>
void check_several_orders() {
    const vector orders{0.9, 0.7, 1.0};
    auto y = filled<Method>(1, 3);
    auto stepper = make<Method>(fractional_order(orders));
    advance(stepper, relaxing<Method>(), y, 0, 1);
    for (std::size_t i = 0; i < orders.size(); ++i)
        BOOST_TEST(std::abs(y[i] - Method::relaxed(orders[i], 1)) <
                   std::max(Method::accuracy, Method::mixed_accuracy));
}

/// One step of a stepper of any category. A dense one holds the state itself.
template <class Method, class Stepper, class System, class State>
void one_step(Stepper& stepper, System f, State& y, double& t, double& dt) {
    if constexpr (is_dense<Method>) {
        stepper.do_step(f);
        y = stepper.current_state();
        t = stepper.current_time();
    } else if constexpr (is_fixed<Method>) {
        stepper.do_step(f, y, t, dt);
        t += dt;
    } else {
        stepper.try_step(f, y, t, dt);
    }
}

template <class Method>
void check_a_throwing_system() {
    struct failure {};
    const auto run = [](const std::vector<int>& failing_calls) {
        int calls = 0;
        const auto f = system_of<Method>([&](double y, double) {
            if (std::count(failing_calls.begin(), failing_calls.end(), calls++) > 0)
                throw failure();
            return -y;
        });
        auto stepper = make<Method>(0.7);
        auto y = filled<Method>(1);
        double t = 0;
        double dt = usual_dt;
        if constexpr (is_dense<Method>)
            stepper.initialize(y, t, dt);
        std::size_t failures = 0;
        while (t < 1) {
            const double before = y[0];
            try {
                one_step<Method>(stepper, f, y, t, dt);
            } catch (const failure&) {
                ++failures;
                if constexpr (is_dense<Method>) {
                    BOOST_TEST(stepper.current_state()[0] == before);
                    BOOST_TEST(stepper.current_time() == t);
                }
                BOOST_TEST(y[0] == before);
            }
        }
        BOOST_TEST(failures == failing_calls.size());
        BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, t)) < Method::accuracy);
        return y[0];
    };
    const double interrupted = run({0, 2, 9, 14, 23, 31});
    if constexpr (is_fixed<Method>)
        BOOST_TEST(relative_error(interrupted, run({})) < 1e-14);
}

template <class Method>
void check_steps_of_no_length() {
    auto stepper = make<Method>(0.7);
    auto plain = stepper;
    auto y = filled<Method>(1);
    auto expected = y;
    for (int n = 0; n < 40; ++n) {
        stepper.do_step(relaxing<Method>(), y, n * 0.01, 0.0);
        stepper.do_step(relaxing<Method>(), y, n * 0.01, 0.01);
        plain.do_step(relaxing<Method>(), expected, n * 0.01, 0.01);
    }
    BOOST_TEST(relative_error(y[0], expected[0]) < 1e-14);
    CHECK_THROWS(std::domain_error, "finite",
                 stepper.do_step(relaxing<Method>(), y, 0.4, not_a_number));
    CHECK_THROWS(std::domain_error, "finite",
                 stepper.do_step(relaxing<Method>(), y, infinite, 0.1));
}

/// t += dt drifts from n*dt, but a stepper with history must not take that for a new run.
template <class Method>
void check_both_ways_of_counting_time() {
    auto added = make<Method>(0.7);
    auto multiplied = added;
    auto y = filled<Method>(1);
    auto expected = y;
    double t = 0;
    for (int n = 0; n < 2000; ++n, t += 0.001) {
        added.do_step(relaxing<Method>(), y, t, 0.001);
        multiplied.do_step(relaxing<Method>(), expected, n * 0.001, 0.001);
    }
    BOOST_TEST(relative_error(y[0], expected[0]) < 1e-12);
}

#endif
