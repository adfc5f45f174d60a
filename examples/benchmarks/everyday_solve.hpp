// The contestant that most users write: solve with tolerances, and no method named.
#ifndef CONFORMABLE_EXAMPLES_BENCHMARKS_EVERYDAY_SOLVE_HPP
#define CONFORMABLE_EXAMPLES_BENCHMARKS_EVERYDAY_SOLVE_HPP

#include "everyday_contest.hpp"

#include <conformable/absolute_tolerance.hpp>
#include <conformable/solve.hpp>

/// Building the options and copying out the results are timed too.
template <class State>
void everyday_solve(const everyday_problem& problem, const std::vector<double>& abs_tols,
                    double rel_tol, double* outputs) {
    const auto f = [&plain = problem.model.plain_f](const State& y, State& dy, double t) {
        plain(y.data(), dy.data(), t);
    };
    State y0{};
    if constexpr (std::is_same_v<State, std::vector<double>>)
        y0 = problem.model.y0;
    else
        std::copy_n(problem.model.y0.begin(), y0.size(), y0.begin());
    const auto y =
        conformable::solve(f, opaque(1.0), y0, 0.0, problem.times.back(),
                           conformable::absolute_tolerance(abs_tols), rel_tol, {problem.times});
    for (const State& state : y.states()) {
        for (const double each : state)
            *outputs++ = each;
    }
}

#endif
