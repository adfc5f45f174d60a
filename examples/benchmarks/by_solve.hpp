// Runs a stepper of the library on a timed problem.
#ifndef CONFORMABLE_EXAMPLES_BENCHMARKS_BY_SOLVE_HPP
#define CONFORMABLE_EXAMPLES_BENCHMARKS_BY_SOLVE_HPP

#include <conformable/solve.hpp>

#include <cstddef>
#include <utility>

/// Building the options and copying out the results are timed too.
template <class Stepper, class Problem, class Observer>
void by_solve(Stepper&& stepper, const Problem& problem, Observer observer) {
    const auto y = conformable::solve(std::ref(stepper), problem.f, problem.y0,
                                      problem.times.front(), problem.times.back(), {problem.times});
    for (std::size_t i = 0; i < y.times().size(); ++i)
        observer(y.states()[i], y.times()[i]);
}

#endif
