// The solve with the run of a stepper: by the compiled library if that is there and serves it.
#ifndef CONFORMABLE_DETAIL_ODEINT_STEPPER_SOLVE_HPP
#define CONFORMABLE_DETAIL_ODEINT_STEPPER_SOLVE_HPP

#include <conformable/detail/check/checked_solve.hpp>
#ifdef CONFORMABLE_SEPARATE_COMPILATION
#include <conformable/detail/compiled/steppers.hpp>
#endif

namespace conformable::detail {

template <class Method, class System, class State, class Time, class Options>
record<State, Time> solve_with_run(run<Method>& runner, System& system, const State& y0,
                                   const Time& t0, const Time& t1, const Options& options) {
#ifdef CONFORMABLE_SEPARATE_COMPILATION
    if constexpr (compiled::serves<Method, System>())
        return compiled::solve_with_twin(runner, system, y0, t0, t1, options);
    else
#endif
        return solve_as_given(runner, system, y0, t0, t1, options);
}

} // namespace conformable::detail

#endif
