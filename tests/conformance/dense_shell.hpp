// What a Dense Output Stepper promises beside its steps.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_DENSE_SHELL_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_DENSE_SHELL_HPP

#include "method.hpp"

#include <memory>
#include <thread>

template <class Method>
void check_calc_state_calls_no_system() {
    auto stepper = make<Method>(0.7);
    auto y = filled<Method>(1);
    auto model = std::make_unique<decltype(relaxing<Method>())>(relaxing<Method>());
    stepper.initialize(y, 0.0, 1e-3);
    stepper.do_step(std::ref(*model));
    const double from = stepper.current_time();
    stepper.initialize(stepper.current_state(), from, 1.0);
    stepper.do_step(std::ref(*model));
    model.reset();
    BOOST_TEST(stepper.current_time() == from + 1);
    for (const double t : {2 * from, 0.01, 0.9}) {
        stepper.calc_state(t, y);
        BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, t)) < Method::accuracy);
    }
}

/// Calls read(i) for i below 2000 on four threads, and gives how many results differ from a serial
/// call's.
inline std::size_t differences_among_threads(const std::function<double(std::size_t)>& read) {
    vector serial(2000);
    for (std::size_t i = 0; i < serial.size(); ++i)
        serial[i] = read(i);
    std::array<std::size_t, 4> wrong{};
    std::vector<std::thread> threads;
    for (std::size_t& count : wrong)
        threads.emplace_back([&] {
            for (std::size_t i = 0; i < serial.size(); ++i)
                count += read(i) != serial[i];
        });
    for (std::thread& thread : threads)
        thread.join();
    return wrong[0] + wrong[1] + wrong[2] + wrong[3];
}

template <class Method>
void check_const_members_are_safe_to_share() {
    auto stepper = make<Method>(0.7);
    stepper.initialize(filled<Method>(1, 20), 0.0, 0.1);
    while (stepper.current_time() < 1)
        stepper.do_step(relaxing<Method>());
    const auto& shared = stepper;
    BOOST_TEST(differences_among_threads([&](std::size_t i) {
                   typename Method::state y;
                   const double length = shared.current_time() - shared.previous_time();
                   shared.calc_state(
                       shared.previous_time() + length * static_cast<double>(i) / 2000, y);
                   return y[19];
               }) == 0U);
}

template <class Method>
void check_the_last_step_outlives_a_failure() {
    for (const bool lands : {false, true}) {
        for (const int good_calls : {0, 1, 3, 40, -1}) {
            auto stepper = make<Method>(0.7);
            auto y = filled<Method>(1);
            stepper.initialize(y, 0.0, 0.1);
            while (stepper.current_time() < 1)
                stepper.do_step(relaxing<Method>());
            if (lands)
                stepper.initialize(stepper.current_state(), stepper.current_time(), 50.0);
            int calls = 0;
            const auto f = system_of<Method>([&](double x, double) {
                if (calls++ == good_calls)
                    throw std::range_error("the model's own");
                return good_calls < 0 ? not_a_number : -x;
            });
            BOOST_CHECK_THROW(for (;;) stepper.do_step(f), std::runtime_error);
            const double t = (stepper.previous_time() + stepper.current_time()) / 2;
            stepper.calc_state(t, y);
            BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, t)) < Method::accuracy);
        }
    }
}

template <class Method>
void check_initialize_notices_a_new_right_side() {
    double input = 0;
    const auto f = system_of<Method>([&](double, double) { return input; }, {0, 0, 0, &input});
    auto stepper = make<Method>(1.0);
    stepper.initialize(filled<Method>(0), 0.0, 0.1);
    for (int end = 1; end <= 20; ++end, input = 1 - input) {
        while (stepper.current_time() < end) {
            stepper.initialize(stepper.current_state(), stepper.current_time(),
                               end - stepper.current_time());
            stepper.do_step(f);
        }
    }
    BOOST_TEST(std::abs(stepper.current_state()[0] - 10) < Method::accuracy / 10);
}

#endif
