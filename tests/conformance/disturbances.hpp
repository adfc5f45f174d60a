// What a user does between steps and during them: edits, exceptions, copies and resets.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_DISTURBANCES_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_DISTURBANCES_HPP

#include "traps.hpp"

/// A stepper of any category with its state, on two components of T_α y = -y.
template <class Method>
struct walk {
    struct failure {};

    decltype(make<Method>(0.7)) stepper = make<Method>(0.7);
    typename Method::state y = filled<Method>(1, 2);
    double t = 0;
    double dt = usual_dt;

    walk() { start(); }

    /// Tells the stepper of a new y, if it keeps its own.
    void start() {
        if constexpr (is_dense<Method>)
            stepper.initialize(y, t, dt);
    }

    void step() { one_step<Method>(stepper, relaxing<Method>(), y, t, dt); }

    /// Lets the system throw in a later evaluation, after `garbage` in the one before. Returns
    /// whether the step came that far.
    bool fail(int evaluation, double garbage) {
        walk before = *this;
        int calls = 0;
        const auto f = system_of<Method>([&](double x, double) {
            const int now = calls++ / 2;
            if (now >= evaluation)
                throw failure();
            return now + 1 == evaluation && garbage != 0 ? garbage : -x;
        });
        try {
            one_step<Method>(stepper, f, y, t, dt);
        } catch (const failure&) {
            BOOST_TEST((y[0] == before.y[0] && t == before.t));
            return true;
        } catch (const std::runtime_error&) {
        }
        *this = before;
        return false;
    }
};

/// Dense steppers are compared at one time, since the least difference moves their steps.
template <class Method>
double distance_between(walk<Method> first, walk<Method> second) {
    if constexpr (is_dense<Method>) {
        const double t = std::max(first.t, second.t);
        for (walk<Method>* each : {&first, &second}) {
            while (each->t <= t)
                each->step();
            each->stepper.calc_state(t, each->y);
        }
    }
    return worse(std::abs(first.y[0] - second.y[0]), std::abs(first.y[1] - second.y[1]));
}

template <class Method>
void check_an_edited_state_starts_a_new_run() {
    for (const double change : {1.0, 1e-15}) {
        walk<Method> edited;
        for (int n = 0; n < 40 && edited.t < 5; ++n)
            edited.step();
        edited.y[1] += change;
        if constexpr (Method::has_memory) {
            BOOST_CHECK_THROW((edited.start(), edited.step()), std::logic_error);
        } else {
            edited.start();
            walk<Method> fresh = edited;
            fresh.stepper = make<Method>(0.7);
            fresh.start();
            for (int n = 0; n < 5; ++n)
                edited.step(), fresh.step();
            BOOST_TEST(distance_between(edited, fresh) < 1e-14);
        }
    }
}

template <class Method>
void check_a_retried_step_is_undisturbed() {
    int failures = 0;
    for (const int steps_before : {0, 1, 30}) {
        for (const double garbage : {0.0, 1e20, infinite}) {
            for (int evaluation = 0; evaluation < 7; ++evaluation) {
                walk<Method> plain;
                for (int n = 0; n < steps_before; ++n)
                    plain.step();
                walk<Method> disturbed = plain;
                failures += disturbed.fail(evaluation, garbage);
                for (int n = 0; n < 5; ++n)
                    plain.step(), disturbed.step();

                BOOST_TEST(distance_between(plain, disturbed) < Method::retry_distance,
                           "step " << steps_before << ", evaluation " << evaluation << " after "
                                   << garbage << ": " << distance_between(plain, disturbed));
            }
        }
    }
    BOOST_TEST(failures >= 9);
}

/// The twin takes the same steps, but is never copied or interrupted, and is replaced by a new
/// stepper wherever the other must start a new run. Both must follow the exact solution too.
template <class Method>
void check_random_disturbances() {
    dice random(11);
    for (int trial = 0; trial < 10; ++trial) {
        walk<Method> subject;
        walk<Method> twin;
        double scale = 1;
        for (int n = 0; n < 60; ++n) {
            const double choice = random.between(0, 1);
            if (choice < 0.2) {
                subject.fail(static_cast<int>(random.between(0, 3)), 0.0);
            } else if (choice < 0.3) {
                const walk<Method> copy = subject;
                subject = walk<Method>();
                subject = copy;
            } else if (choice < 0.4 && !Method::has_memory) {
                if (choice < 0.35) {
                    scale *= 0.75, subject.y[0] *= 0.75;
                    subject.start();
                } else {
                    subject.stepper.reset();
                }
                twin = {};
                twin.y = subject.y, twin.t = subject.t, twin.dt = subject.dt;
                twin.start();
                if constexpr (is_dense<Method>)
                    subject.start();
            } else if (choice < 0.6 && is_fixed<Method>) {
                twin.dt = subject.dt = usual_dt * random.log_between(1e-3, 1);
            }
            subject.step();
            twin.step();
        }
        BOOST_TEST(distance_between(subject, twin) < Method::retry_distance);
        BOOST_TEST(std::abs(subject.y[0] - scale * Method::relaxed(0.7, subject.t)) <
                   Method::accuracy);
    }
}

/// A float state does not make a skipped step pass for the rounding of a late time.
template <class Method>
void check_a_skipped_step_is_noticed() {
    for (const double dt : {1e-4, 0x1p-13}) {
        const auto f = [](const float& y, float& dy, double t) {
            dy = static_cast<float>(1e4 * (t - 2020) - 100 * y);
        };
        auto stepper = Method::template make<float>(fractional_order(0.5).with_terminal(2020.0));
        auto fresh = stepper;
        float y = 1;
        for (int n = 0; n < 3; ++n)
            stepper.do_step(f, y, 2020 + n * dt, dt);
        float expected = y;
        if constexpr (Method::has_memory) {
            for (const int n : {1, 4, 18})
                BOOST_CHECK_THROW(stepper.do_step(f, y, 2020 + n * dt, dt), std::logic_error);
        } else {
            stepper.do_step(f, y, 2020 + 4 * dt, dt);
            fresh.do_step(f, expected, 2020 + 4 * dt, dt);
            BOOST_TEST(y == expected);
        }
    }
}

/// odeint lets a system take its state without const, and return what it likes.
template <class Method>
void check_other_signatures() {
    const auto f = [](vector& y, vector& dy, double) {
        y[1] = 7;
        dy = {-y[0], 0};
        return 0;
    };
    auto stepper = make<Method>(0.7);
    vector y{1, 7};
    double t = 0;
    double dt = usual_dt;
    if constexpr (is_dense<Method>)
        stepper.initialize(y, t, dt);
    while (t < 0.5)
        one_step<Method>(stepper, f, y, t, dt);
    BOOST_TEST(std::abs(y[0] - Method::relaxed(0.7, t)) < Method::accuracy);
    if constexpr (is_fixed<Method>) {
        const vector in{1, 0};
        stepper.do_step(f, in, 0.0, y, dt);
        BOOST_TEST(in[1] == 0);
    }
}

#endif
