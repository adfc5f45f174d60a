// The one-line solve, for any state.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_ONE_LINE_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_ONE_LINE_HPP

#include <conformable/detail/check/checked_solve.hpp>
#include <conformable/detail/methods/switching/method.hpp>

#include <utility>

namespace conformable::detail {

/// With `FollowsPeaks` it finds the absolute tolerances itself.
template <bool FollowsPeaks, class System, class Alpha, class State, class Real, class Options>
record<State, Real> solve_by_switching(std::bool_constant<FollowsPeaks> /*tag*/, System& system,
                                       const Alpha& alpha, const State& y0, const Real& t0,
                                       const Real& t1,
                                       const number_or_absolute_tolerance<Real>& abs_tol,
                                       const Real& rel_tol, const Options& options) {
    // The stepper itself would only add what odeint's drivers need.
    using method = switching_method<usual_types<State, Real>>;
    auto form = tau_form<Real>::template checked<State>(method::name, alpha);
    run<method> runner(std::move(form), /*max_dt=*/Real(0),
                       tolerances<State, Real>(method::name, abs_tol, rel_tol),
                       /*structure=*/nullptr, default_algebra<State>());
    if constexpr (FollowsPeaks)
        return solve_to_own_tolerances(runner, system, y0, t0, t1, options);
    else
        return solve_as_given(runner, system, y0, t0, t1, options);
}

} // namespace conformable::detail

#endif
