// The two-point problems on which solvers are timed. Each is y'' = bend(x, y, y'), with y given at
// both ends and a straight guess. The error is that of y and y' at 100 outputs.
#ifndef CONFORMABLE_EXAMPLES_BENCHMARKS_BOUNDARY_CONTEST_HPP
#define CONFORMABLE_EXAMPLES_BENCHMARKS_BOUNDARY_CONTEST_HPP

#include "contest.hpp"

#include <conformable/solve_bvp.hpp>

namespace two_point {

using state = std::array<double, 2>;
constexpr double pi = 3.141592653589793;

/// A peer may use `slopes`, the derivatives of `bend` by y and by y'.
struct layer {
    static constexpr bool is_linear = true;
    static constexpr double start = 0, left = 1, right = 0, focus = 0;
    static double bend(double /*x*/, double y, double /*v*/) { return 1e4 * y; }
    static state slopes(double /*x*/, double /*y*/) { return {1e4, 0}; }
};

struct shock {
    static constexpr bool is_linear = true;
    static constexpr double start = -1, left = -2, right = 0, focus = 0;
    static double bend(double x, double /*y*/, double v) {
        return -pi * pi * std::cos(pi * x) - 1e4 * x * (v + pi * std::sin(pi * x));
    }
    static state slopes(double x, double /*y*/) { return {0, -1e4 * x}; }
};

struct nonlinear_layer {
    static constexpr bool is_linear = false;
    static constexpr double start = 0, left = 1, right = 1.846726662e-14, focus = 0;
    static double bend(double x, double y, double /*v*/) {
        return 1e3 * (y + y * y - std::exp(-63.245553203367585 * x));
    }
    static state slopes(double /*x*/, double y) { return {1e3 * (1 + 2 * y), 0}; }
};

struct bratu {
    static constexpr bool is_linear = false;
    static constexpr double start = 0, left = 0, right = 0, focus = 0;
    static double bend(double /*x*/, double y, double /*v*/) { return -3 * std::exp(y); }
    static state slopes(double /*x*/, double y) { return {-3 * std::exp(y), 0}; }
};

struct troesch {
    static constexpr bool is_linear = false;
    static constexpr double start = 0, left = 0, right = 1, focus = 1;
    static double bend(double /*x*/, double y, double /*v*/) { return 10 * std::sinh(10 * y); }
    static state slopes(double /*x*/, double y) { return {100 * std::cosh(10 * y), 0}; }
};

template <class Own>
auto solve(double tolerance) {
    constexpr double slope = (Own::right - Own::left) / (1 - Own::start);
    conformable::solve_options<state> silent;
    silent.check = false; // The search tries tolerances that rounding does not allow.
    return conformable::solve_bvp(
        [](const state& y, state& dy, double x) {
            dy = {y[1], Own::bend(x, y[0], y[1])};
        },
        opaque(1.0),
        [](const state& left, const state& right, state& residual) {
            residual = {left[0] - Own::left, right[0] - Own::right};
        },
        [](double x) {
            return state{Own::left + slope * (x - Own::start), slope};
        },
        Own::start, 1, tolerance, tolerance, silent);
}

/// Enters solve_bvp, and calls peers(enter). The outputs crowd around the problem's `focus`.
template <class Own, class Peers>
void add(basic_contest<false>& match, const char* name, Peers peers) {
    timed_problem<Own, 2> problem{name, 1, even_times(1, 99), {}};
    for (double& x : problem.times) {
        const double even = Own::start + (1 - Own::start) * x - Own::focus;
        x = Own::focus + even * even * even;
    }
    const auto run = [](const auto& p, double tolerance, auto observer) {
        const auto y = solve<Own>(tolerance);
        for (const double x : p.times)
            observer(y(x), x);
    };
    // A peer must reach every target against this, which checks it.
    reference_solution<2> reference;
    run(problem, 1e-12, [&](const state& y, double) { reference.push_back({y[0], y[1]}); });
    const auto enter = match.add_problem(problem, reference);
    enter(role::ours, "solve_bvp", run);
    peers(enter);
}

template <class Peers>
void add_all(basic_contest<false>& match, Peers peers) {
    add<layer>(match, "Cash 1", peers);
    add<shock>(match, "Cash 6", peers);
    add<nonlinear_layer>(match, "Cash 21", peers);
    add<bratu>(match, "Bratu", peers);
    add<troesch>(match, "Troesch", peers);
}

} // namespace two_point

#endif
