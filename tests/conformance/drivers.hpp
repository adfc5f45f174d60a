// Every way in which odeint calls a stepper.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_DRIVERS_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_DRIVERS_HPP

#include "method.hpp"

#include <boost/numeric/odeint/iterator/n_step_time_iterator.hpp>
#include <boost/numeric/odeint/iterator/times_time_iterator.hpp>
#include <boost/range/algorithm/for_each.hpp>

/// Runs `drive` on relaxation over [0, 1], and checks all that it shows to the observer.
template <class Method, class Drive>
void check_driver(const char* name, std::size_t observations, Drive drive) {
    BOOST_TEST_CONTEXT(name) {
        auto stepper = make<Method>(0.7);
        auto y = filled<Method>(1);
        recorder seen;
        drive(stepper, relaxing<Method>(), y, std::ref(seen));
        BOOST_TEST(seen.error([](double t) { return Method::relaxed(0.7, t); }) < Method::accuracy);
        BOOST_TEST(seen.times.front() == 0);
        BOOST_TEST(seen.times.back() == 1);
        BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, 1)) < Method::accuracy);
        if (observations > 0)
            BOOST_TEST(seen.times.size() == observations);
    }
}

template <class Method>
void check_integrate_functions() {
    check_driver<Method>("integrate_const", 257, [](auto& stepper, auto f, auto& y, auto seen) {
        odeint::integrate_const(stepper, f, y, 0.0, 1.0, usual_dt, seen);
    });
    check_driver<Method>("integrate_n_steps", 257, [](auto& stepper, auto f, auto& y, auto seen) {
        odeint::integrate_n_steps(std::ref(stepper), f, y, 0.0, usual_dt, 256, seen);
        // This driver leaves y one output behind any dense stepper.
        if constexpr (is_dense<Method>)
            y = stepper.current_state();
    });
    check_driver<Method>("integrate_adaptive", 0, [](auto& stepper, auto f, auto& y, auto seen) {
        odeint::integrate_adaptive(std::ref(stepper), f, y, 0.0, 1.0, 0.003, seen);
    });
    check_driver<Method>("integrate_times", 6, [](auto& stepper, auto f, auto& y, auto seen) {
        const vector times{0, 1e-9, 0.1, 0.3, 0.30001, 1};
        odeint::integrate_times(stepper, f, y, times.begin(), times.end(), usual_dt, seen);
    });
}

template <class Method>
void check_iterators() {
    const auto pass_to = [](auto seen) {
        return [seen](const auto& point) { seen(point.first, point.second); };
    };
    check_driver<Method>(
        "adaptive or constant range", 0, [&](auto& stepper, auto f, auto& y, auto seen) {
            if constexpr (is_fixed<Method>)
                boost::for_each(
                    odeint::make_const_step_time_range(stepper, f, y, 0.0, 1.0, usual_dt),
                    pass_to(seen));
            else
                boost::for_each(odeint::make_adaptive_time_range(stepper, f, y, 0.0, 1.0, usual_dt),
                                pass_to(seen));
            // This range leaves the state inside a dense stepper.
            if constexpr (is_dense<Method>)
                y[0] = seen.get().values.back();
        });
    if constexpr (is_fixed<Method> || is_dense<Method>)
        check_driver<Method>("n_step range", 257, [&](auto& stepper, auto f, auto& y, auto seen) {
            boost::for_each(odeint::make_n_step_time_range(stepper, f, y, 0.0, usual_dt, 256),
                            pass_to(seen));
        });
    check_driver<Method>("times range", 4, [&](auto& stepper, auto f, auto& y, auto seen) {
        const vector times{0, 0.125, 0.5, 1};
        boost::for_each(
            odeint::make_times_time_range(stepper, f, y, times.begin(), times.end(), usual_dt),
            pass_to(seen));
    });
}

template <class Method>
void check_max_step_checker() {
    const auto run = [](int limit) {
        auto y = filled<Method>(1);
        const vector times{0, 1};
        recorder seen;
        odeint::integrate_times(make<Method>(0.7), relaxing<Method>(), y, times.begin(),
                                times.end(), usual_dt, std::ref(seen),
                                odeint::max_step_checker(limit));
        return y[0];
    };
    BOOST_CHECK_THROW(run(1), odeint::no_progress_error);
    BOOST_TEST(std::abs(run(100'000) - Method::relaxed(0.7, 1)) < Method::accuracy);
}

/// In place, out of place, and with f(t, y) given.
template <class Method>
void check_do_step_forms() {
    const auto f = relaxing<Method>();
    auto y = filled<Method>(1, 2);
    auto in_place = make<Method>(0.7);
    auto out_of_place = in_place;
    auto with_slope = in_place;
    auto both = in_place;
    for (int n = 0; n < 300; ++n) {
        const double t = n * usual_dt;
        const auto before = y;
        const auto slope = filled<Method>(-y[0], 2);
        typename Method::state out;
        in_place.do_step(f, y, t, usual_dt);
        out_of_place.do_step(f, before, t, out, usual_dt);
        BOOST_TEST(relative_error(out[1], y[1]) < 1e-14);
        out = before;
        with_slope.do_step(f, out, slope, t, usual_dt);
        BOOST_TEST(relative_error(out[1], y[1]) < 1e-14);
        both.do_step(f, before, slope, t, out, usual_dt);
        BOOST_TEST(relative_error(out[1], y[1]) < 1e-14);
    }
}

template <class Method>
void check_try_step_forms() {
    const auto f = relaxing<Method>();
    auto stepper = make<Method>(0.7);
    auto y = filled<Method>(1);
    double t = 0;
    double dt = 50;
    BOOST_TEST(stepper.try_step(f, y, t, dt) == odeint::fail);
    BOOST_TEST((t == 0 && y[0] == 1 && dt > 0 && dt < 50));
    while (t < 1) {
        typename Method::state out;
        if (stepper.try_step(f, std::as_const(y), t, out, dt) == odeint::success)
            y = out;
    }
    BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, t)) < Method::accuracy);
}

#endif
