#ifndef CONFORMABLE_SOLVE_HPP
#define CONFORMABLE_SOLVE_HPP

#include <conformable/auto_switching.hpp>
#include <conformable/detail/run/peak_tolerance.hpp>
#include <conformable/detail/run/solver.hpp>
#include <conformable/solution.hpp>
#include <conformable/solve_options.hpp>

#include <exception>
#include <utility>

namespace conformable {
namespace detail {

template <class Stepper>
using state_of = typename odeint::unwrap_reference<Stepper>::type::state_type;
template <class Stepper>
using options_of = solve_options<state_of<Stepper>, time_of<Stepper>>;
template <class Stepper>
using solution_of = solution<state_of<Stepper>, time_of<Stepper>>;

template <class Stepper>
using category_shape = typename odeint::unwrap_reference<Stepper>::type::stepper_category;

/// The type in which the one-line solve computes: double, or the state's own if that is wider.
template <class State>
using natural_real_t = wider_t<double, typename real_part<component_t<promoted_t<State>>>::type>;

template <class Stepper>
using run_shape = decltype(take_run(unwrap(std::declval<Stepper&>())));

/// As solve, but a failure on the way stays in the solution.
template <class Stepper, class System>
solution_of<Stepper> try_solve(Stepper& stepper, System& system, const state_of<Stepper>& y0,
                               const time_of<Stepper>& t0, const time_of<Stepper>& t1,
                               const options_of<Stepper>& options, std::exception_ptr& cause) {
    static_assert(is_valid_v<run_shape, Stepper>,
                  "conformable: solve needs a Dense Output Stepper of this library, such as "
                  "adaptive_adams; wrap one of odeint's in rescaled(stepper, alpha)");
    if constexpr (is_valid_v<run_shape, Stepper>)
        return solution_of<Stepper>(
            solve_run(take_run(unwrap(stepper)), unwrap(system), y0, t0, t1, options, cause));
    else
        return {};
}

/// Throws if the run failed.
template <class State, class Time>
solution<State, Time> finished(solution<State, Time> y, const std::exception_ptr& cause) {
    if (y.failure().empty())
        return y;
    if (!cause)
        throw solve_error<State, Time>(std::move(y));
    try {
        std::rethrow_exception(cause);
    } catch (...) {
        std::throw_with_nested(solve_error<State, Time>(std::move(y)));
    }
}

/// The one-line solve looks at f often enough to see a broad pulse.
template <class Time>
Time default_max_dt(const Time& t0, const Time& t1) {
    // A little over a tenth, so that ten such steps leave no sliver.
    const Time tenth = abs(t1 - t0) / static_cast<Time>(9.99);
    return is_finite(tenth) && tenth > shortest_step(largest_magnitude(t0, t1)) ? tenth : Time(0);
}

} // namespace detail

/// Solves from y0 at t0 to t1, which may be earlier, with any Dense Output Stepper of this library.
///
///     auto y = solve(adaptive_adams<double>(0.5, 1e-10, 1e-10), f, 1.0, 0.0, 2.0);
///     y(1.3);
///
/// f is never called outside [t0, t1]. A run that cannot go on throws solve_error.
template <class Stepper, class System, class = detail::category_shape<Stepper>>
detail::solution_of<Stepper> solve(Stepper stepper, System system,
                                   const detail::state_of<Stepper>& y0, detail::time_of<Stepper> t0,
                                   detail::time_of<Stepper> t1,
                                   const detail::options_of<Stepper>& options = {}) {
    std::exception_ptr cause;
    return detail::finished(detail::try_solve(stepper, system, y0, t0, t1, options, cause), cause);
}

/// Solves T_α y = f(t, y), stiff or not, with auto_switching.
///
///     auto y = solve(f, 0.5, 1.0, 0.0, 2.0);
///
/// The relative tolerance is 1e-8, or for a state of floats 100 of their roundings. A component's
/// absolute tolerance is that times its peak so far, if the peak is below 1, so units do not
/// matter. No step is longer than a tenth of the interval.
template <class System, class State, class Real = detail::natural_real_t<State>,
          class Alpha = fractional_order<Real>,
          class = std::enable_if_t<!detail::is_valid_v<detail::category_shape, System>>>
solution<detail::promoted_t<State>, Real>
solve(System system, const Alpha& alpha, const State& y0, detail::natural_real_t<State> t0,
      detail::natural_real_t<State> t1,
      const solve_options<detail::promoted_t<State>, detail::natural_real_t<State>>& options = {}) {
    using state = detail::promoted_t<State>;
    const Real tolerance =
        std::max<Real>(static_cast<Real>(1e-8), 100 * detail::state_epsilon<state, Real>());
    auto_switching<state, Real> stepper(alpha, Real(0), tolerance,
                                        detail::default_max_dt<Real>(t0, t1));
    auto& runner = take_run(stepper);
    const state& start = y0;
    std::exception_ptr cause;
    auto kept =
        detail::solve_run(runner, detail::unwrap(system), start, Real(t0), Real(t1), options, cause,
                          detail::peak_tolerance<detail::bare_t<decltype(runner.method())>>());
    return detail::finished(solution<state, Real>(std::move(kept)), cause);
}

} // namespace conformable

#endif
