// Stiff problems on which the choice of a method, or Newton's method, is easily misled.
#ifndef CONFORMABLE_TESTS_SUPPORT_STIFF_PROBLEMS_HPP
#define CONFORMABLE_TESTS_SUPPORT_STIFF_PROBLEMS_HPP

#include "checks.hpp"

struct stiff_problem {
    const char* name;
    any_system f;
    vector y0;
    double t1;
};

/// x' = 1 - x, y' = rate (x - y).
inline stiff_problem chain(double rate) {
    return {"chain",
            [rate](auto& y, auto& f, double) {
                f = {1 - y[0], rate * (y[0] - y[1])};
            },
            {0, 0},
            5};
}

inline double end_of_chain(double rate, double t) {
    return 1 - (rate * std::exp(-t) - std::exp(-rate * t)) / (rate - 1);
}

/// y is held at 1 until about t = 5.6, and then decays.
inline stiff_problem fading_stiffness() {
    const any_system f = [](auto& y, auto& dy, double t) {
        dy = {-1e10 * (y[0] - 1) / (1 + std::exp(40 * (t - 5))) - y[0], std::cos(3 * t)};
    };
    return {"fading", f, {1.1, 0}, 8};
}

/// The stiff component is the smallest by far.
inline stiff_problem hidden_stiffness() {
    const any_system f = [](auto& y, auto& dy, double) {
        dy = {-1e-5 * y[0], -2e-5 * y[1], -3e-5 * y[2], -7e8 * y[3]};
    };
    return {"hidden", f, {1e10, 1e10, 1e10, 1}, 100};
}

inline stiff_problem robertson_to_40() {
    const any_system f = [](auto& y, auto& dy, double) {
        const double first = 0.04 * y[0] - 1e4 * y[1] * y[2], second = 3e7 * y[1] * y[1];
        dy = {-first, first - second, second};
    };
    return {"Robertson", f, {1, 0, 0}, 40};
}

/// Enright's D1. At a tight tolerance explicit steps stay far below the edge of stability.
inline stiff_problem reactor() {
    const any_system f = [](auto& y, auto& dy, double) {
        dy = {0.2 * (y[1] - y[0]), 10 * y[0] - (60 - y[2] / 8) * y[1] + y[2] / 8, 1};
    };
    return {"reactor", f, {0, 0, 0}, 400};
}

/// Enright's F5. Its f is a small difference of large terms.
inline stiff_problem noisy_kinetics() {
    const any_system f = [](auto& y, auto& dy, double) {
        const double a = 3e11 * y[0] * y[1], b = 9e11 * y[0] * y[2];
        dy = {1.2e8 * y[3] - a - b, 2e7 * y[3] - a, 1e8 * y[3] - b, a + b - 1.2e8 * y[3]};
    };
    return {"noisy kinetics", f, {3.365e-7, 8.261e-3, 1.642e-3, 9.38e-6}, 100};
}

inline stiff_problem stiff_van_der_pol(double mu) {
    const any_system f = [mu](auto& y, auto& dy, double) {
        dy = {y[1], mu * (1 - y[0] * y[0]) * y[1] - y[0]};
    };
    return {"van der Pol", f, {2, 0}, 3 * mu};
}

/// y' = -rate (y - sin t).
inline stiff_problem follower(double rate) {
    return {"follower",
            [rate](auto& y, auto& f, double t) { f[0] = -rate * (y[0] - std::sin(t)); },
            {0},
            100};
}

#endif
