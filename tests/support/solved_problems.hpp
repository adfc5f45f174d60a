// Conformable problems with exact solutions.
#ifndef CONFORMABLE_TESTS_SUPPORT_SOLVED_PROBLEMS_HPP
#define CONFORMABLE_TESTS_SUPPORT_SOLVED_PROBLEMS_HPP

#include "checks.hpp"

#include <conformable/solve.hpp>

/// A problem for any α, in the distance s from its terminal.
struct solved_problem {
    const char* name;
    std::function<void(const vector&, vector&, double s)> f;
    std::function<vector(double s)> exact;
    double terminal = 0;
    vector orders = {};
};

inline std::vector<solved_problem> solved_problems(double a) {
    using std::cos, std::exp, std::pow, std::sin;
    const auto tau = [a](double s) { return pow(s, a) / a; };
    const double b = (1 + a) / 2;
    const solved_problem relax{"relaxation", relaxation(),
                               [=](double s) { return vector{exp(-tau(s))}; }};
    return {relax,
            {"terminal 5", relax.f, relax.exact, 5},
            {"t y", [](auto& y, auto& f, double s) { f[0] = s * y[0]; },
             [=](double s) { return vector{exp(pow(s, a + 1) / (a + 1))}; }},
            {"t y, terminal -1", [](auto& y, auto& f, double s) { f[0] = -s * y[0]; },
             [=](double s) { return vector{exp(-pow(s, a + 1) / (a + 1))}; }, -1},
            {"-alpha y^2", [=](auto& y, auto& f, double) { f[0] = -a * y[0] * y[0]; },
             [=](double s) { return vector{1 / (1 + pow(s, a))}; }},
            {"logistic", [](auto& y, auto& f, double) { f[0] = y[0] * (1 - y[0]); },
             [=](double s) { return vector{1 / (1 + 3 * exp(-tau(s)))}; }},
            {"t^alpha", [=](auto& y, auto& f, double s) { f[0] = a * cos(pow(s, a)) * y[0]; },
             [=](double s) { return vector{exp(sin(pow(s, a)))}; }},
            {"forced",
             [=](auto& y, auto& f, double s) { f[0] = sin(s) - y[0] + pow(s, 1 - a) * cos(s); },
             [=](double s) { return vector{sin(s) + exp(-tau(s))}; }},
            {"rotation",
             [=](auto& y, auto& f, double) {
                 f = {3 * a * y[1], -3 * a * y[0]};
             },
             [=](double s) {
                 return vector{sin(3 * pow(s, a)), cos(3 * pow(s, a))};
             }},
            {"mixed orders",
             [=](auto& y, auto& f, double) {
                 f = {-y[0], -b * y[1] * y[1], -y[2]};
             },
             [=](double s) {
                 return vector{exp(-tau(s)), 1 / (1 + pow(s, b)), exp(-s)};
             },
             0,
             {a, b, 1}},
            {"coupled mixed orders",
             [=](auto& y, auto& f, double) {
                 f = {a, y[0] * y[1]};
             },
             [=](double s) {
                 return vector{pow(s, a), exp(pow(s, a + b) / (a + b))};
             },
             0,
             {a, b}}};
}

/// Both ends, and times between that are even in t and in log t.
inline vector probing_times(double from, double to) {
    vector times{from, to};
    for (int i = 1; i < 60; ++i) {
        times.push_back(from + (to - from) * i / 60);
        times.push_back(from + (to - from) * std::pow(10.0, -i * i / 30.0));
    }
    return times;
}

/// The largest |y - exact| / (1 + |exact|) over a length of 2, with the stepper make(orders).
template <class Make>
double error_of_solve(const solved_problem& problem, double alpha, Make make) {
    using conformable::fractional_order;
    const double t0 = problem.terminal;
    const auto order =
        problem.orders.empty() ? fractional_order(alpha) : fractional_order(problem.orders);
    const std::function f = [&](const vector& x, vector& dx, double t) {
        problem.f(x, dx, t - t0);
    };
    const auto y =
        conformable::solve(make(order.with_terminal(t0)), f, problem.exact(0), t0, t0 + 2);
    double error = 0;
    for (const double t : probing_times(t0, t0 + 2)) {
        const vector exact = problem.exact(t - t0);
        const vector found = y(t);
        for (std::size_t i = 0; i < exact.size(); ++i)
            error = worse(error, std::abs(found[i] - exact[i]) / (1 + std::abs(exact[i])));
    }
    return error;
}

#endif
