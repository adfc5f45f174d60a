// A driver for an uneven grid that adds nothing to the cost of the steps.
#ifndef CONFORMABLE_BENCHMARKS_STEP_THROUGH_HPP
#define CONFORMABLE_BENCHMARKS_STEP_THROUGH_HPP

#include <cstddef>
#include <vector>

/// Takes one step from each of `times` to the next, and returns the last state.
template <class Stepper, class System, class State>
State step_through(Stepper stepper, System system, const State& y0,
                   const std::vector<double>& times) {
    State y = y0;
    for (std::size_t n = 1; n < times.size(); ++n)
        stepper.do_step(system, y, times[n - 1], times[n] - times[n - 1]);
    return y;
}

#endif
