#ifndef CONFORMABLE_SOLVE_HPP
#define CONFORMABLE_SOLVE_HPP

#include <conformable/banded.hpp>
#include <conformable/solution.hpp>
#include <conformable/solve_options.hpp>
#ifdef CONFORMABLE_SEPARATE_COMPILATION
#include <conformable/detail/compiled/auto_switching.hpp>
#include <conformable/detail/compiled/solving.hpp>
#else
#include <conformable/auto_switching.hpp>
#include <conformable/detail/methods/switching/one_line.hpp>
#include <conformable/detail/odeint/stepper_solve.hpp>
#endif

#include <boost/mp11/utility.hpp>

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

/// Throws if the run failed.
template <class State, class Time>
solution<State, Time> finished(record<State, Time>&& kept) {
    const std::exception_ptr cause = std::exchange(kept.cause, nullptr);
    solution<State, Time> y(std::move(kept));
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

#ifdef CONFORMABLE_SEPARATE_COMPILATION
extern template solution<double> finished(record<double, double>&&);
extern template solution<std::vector<double>> finished(record<std::vector<double>, double>&&);
#endif

template <class Stepper, class System, class Options>
solution_of<Stepper> solve_with_stepper(Stepper& stepper, System& system,
                                        const state_of<Stepper>& y0, const time_of<Stepper>& t0,
                                        const time_of<Stepper>& t1, const Options& options) {
    static_assert(is_valid_v<run_shape, Stepper>,
                  "conformable: solve needs a Dense Output Stepper of this library, such as "
                  "adaptive_adams; wrap one of odeint's in rescaled(stepper, alpha)");
    if constexpr (is_valid_v<run_shape, Stepper>) {
        return finished(
            solve_with_run(take_run(unwrap(stepper)), unwrap(system), y0, t0, t1, options));
    } else {
        return {};
    }
}

/// Stands for the state where y0 is in braces, and f does not name its type.
struct unnamed_state : std::vector<double> {
    using std::vector<double>::vector;
};

template <class System>
using right_side_t = bare_t<decltype(right_side_of(unwrap(std::declval<System&>())))>;
template <class System>
using first_parameter_t = bare_t<
    typename parameter_of<decltype(std::function(std::declval<right_side_t<System>&>())), 0>::type>;
template <class System>
using named_state_t = boost::mp11::mp_eval_or<unnamed_state, first_parameter_t, System>;

template <class State>
using natural_options_t = solve_options<promoted_t<State>, natural_real_t<State>>;

template <class FollowsPeaks, class System, class Alpha, class State, class Real, class Options>
record<State, Real> one_line_record([[maybe_unused]] FollowsPeaks follows_peaks, System& system,
                                    const Alpha& alpha, const State& y0, const Real& t0,
                                    const Real& t1,
                                    const number_or_absolute_tolerance<Real>& abs_tol,
                                    const Real& rel_tol, const Options& options) {
#ifdef CONFORMABLE_SEPARATE_COMPILATION
    if constexpr (compiled::is_common_v<State>) {
        constexpr const char* name = "auto_switching";
        const auto solver = [](const auto&... arguments) {
            return FollowsPeaks::value ? compiled::solve_in_one_line(arguments...)
                                       : compiled::solve(arguments...);
        };
        return compiled::solve_on_vectors<false>(
            solver, {conformable_order<double>(name, alpha), name, abs_tol, rel_tol}, system, y0,
            t0, t1, options);
    } else
#endif
    {
        // If the header of the methods is missing, this names it.
        [[maybe_unused]] const switching_defaults<State> required{};
        return solve_by_switching(follows_peaks, system, alpha, y0, t0, t1, abs_tol, rel_tol,
                                  options);
    }
}

/// solve with auto_switching. With `FollowsPeaks` it finds the absolute tolerances itself.
template <bool FollowsPeaks, class State, class Real, class System, class Alpha, class Options>
solution<State, Real>
solve_in_one_line([[maybe_unused]] System& system, [[maybe_unused]] const Alpha& alpha,
                  [[maybe_unused]] const State& y0, [[maybe_unused]] const Real& t0,
                  [[maybe_unused]] const Real& t1,
                  [[maybe_unused]] const number_or_absolute_tolerance<Real>& abs_tol,
                  [[maybe_unused]] const Real& rel_tol, [[maybe_unused]] const Options& options) {
    if constexpr (std::is_same_v<State, unnamed_state>) {
        static_assert(!std::is_same_v<State, State>,
                      "conformable: y0 can be in braces only if f names the type of its first "
                      "argument; write std::vector<double>{...}");
        return {};
    } else if constexpr (!std::is_invocable_v<right_side_t<System>&, State&, State&, Real&>) {
        static_assert(!std::is_same_v<State, State>,
                      "conformable: in solve(f, alpha, y0, t0, t1), f must be callable as "
                      "system(const State& y, State& dy, double t), where State is the type of y0. "
                      "It writes to dy, and returns nothing. One with a fourth argument, past, "
                      "needs the stepper conformable::delayed(stepper, history)");
        return {};
    } else if constexpr (is_memory_order_v<Alpha>) {
        return finished(solve_with_memory(std::bool_constant<FollowsPeaks>(), unwrap(system), alpha,
                                          y0, t0, t1, abs_tol, rel_tol, options));
    } else {
        return finished(one_line_record(std::bool_constant<FollowsPeaks>(), unwrap(system), alpha,
                                        y0, t0, t1, abs_tol, rel_tol, options));
    }
}

template <class State, class Real>
Real default_tolerance() {
    return std::max<Real>(static_cast<Real>(1e-8), 100 * state_epsilon<promoted_t<State>, Real>());
}

/// Takes any argument, and less well than any parameter of a real overload.
struct any_argument {
    template <class... Parts>
    any_argument(const Parts&... /*parts*/) {}
};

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
                                   const detail::options_of<Stepper>& options) {
    return detail::solve_with_stepper(stepper, system, y0, t0, t1, options);
}

/// Each form has a twin without options, which compiles faster.
template <class Stepper, class System, class = detail::category_shape<Stepper>>
detail::solution_of<Stepper> solve(Stepper stepper, System system,
                                   const detail::state_of<Stepper>& y0, detail::time_of<Stepper> t0,
                                   detail::time_of<Stepper> t1) {
    return detail::solve_with_stepper(stepper, system, y0, t0, t1, detail::no_options());
}

/// Solves T_α y = f(t, y), stiff or not, with auto_switching.
///
///     auto y = solve(f, 0.5, 1.0, 0.0, 2.0);
///
/// It aims at eight digits of each component's peak, in any units. It checks the answer by solving
/// again, and goes on to tighter tolerances until the error is below 1e-6 of each peak. If that
/// cannot be had, as in chaos, the solution has a warning(). See docs/check.md.
///
/// With a caputo_order, a caputo_fabrizio_order or an atangana_baleanu_order as `alpha`, it solves
/// for that derivative with adaptive_caputo.
///
/// y0 may be in braces, if f names the type of its first argument.
template <class System, class State = detail::named_state_t<System>,
          class Real = detail::natural_real_t<State>, class Alpha = fractional_order<Real>,
          class = std::enable_if_t<!detail::is_valid_v<detail::category_shape, System>>>
solution<detail::promoted_t<State>, Real>
solve(System system, const Alpha& alpha, const State& y0, detail::natural_real_t<State> t0,
      detail::natural_real_t<State> t1, const detail::natural_options_t<State>& options) {
    return detail::solve_in_one_line<true, detail::promoted_t<State>, Real>(
        system, alpha, y0, t0, t1, Real(0), detail::default_tolerance<State, Real>(), options);
}

template <class System, class State = detail::named_state_t<System>,
          class Real = detail::natural_real_t<State>, class Alpha = fractional_order<Real>,
          class = std::enable_if_t<!detail::is_valid_v<detail::category_shape, System>>>
solution<detail::promoted_t<State>, Real> solve(System system, const Alpha& alpha, const State& y0,
                                                detail::natural_real_t<State> t0,
                                                detail::natural_real_t<State> t1) {
    return detail::solve_in_one_line<true, detail::promoted_t<State>, Real>(
        system, alpha, y0, t0, t1, Real(0), detail::default_tolerance<State, Real>(),
        detail::no_options());
}

/// The same with your own tolerances. `abs_tol` is a number, or an absolute_tolerance.
template <class System, class State = detail::named_state_t<System>,
          class Real = detail::natural_real_t<State>, class Alpha = fractional_order<Real>,
          class = std::enable_if_t<!detail::is_valid_v<detail::category_shape, System>>>
solution<detail::promoted_t<State>, Real>
solve(System system, const Alpha& alpha, const State& y0, detail::natural_real_t<State> t0,
      detail::natural_real_t<State> t1,
      const detail::number_or_absolute_tolerance<detail::natural_real_t<State>>& abs_tol,
      detail::natural_real_t<State> rel_tol, const detail::natural_options_t<State>& options) {
    return detail::solve_in_one_line<false, detail::promoted_t<State>, Real>(
        system, alpha, y0, t0, t1, abs_tol, rel_tol, options);
}

template <class System, class State = detail::named_state_t<System>,
          class Real = detail::natural_real_t<State>, class Alpha = fractional_order<Real>,
          class = std::enable_if_t<!detail::is_valid_v<detail::category_shape, System>>>
solution<detail::promoted_t<State>, Real>
solve(System system, const Alpha& alpha, const State& y0, detail::natural_real_t<State> t0,
      detail::natural_real_t<State> t1,
      const detail::number_or_absolute_tolerance<detail::natural_real_t<State>>& abs_tol,
      detail::natural_real_t<State> rel_tol) {
    return detail::solve_in_one_line<false, detail::promoted_t<State>, Real>(
        system, alpha, y0, t0, t1, abs_tol, rel_tol, detail::no_options());
}

/// Stops the build of a call that fits none of the above. The return type is deduced, so that this
/// is the first error.
template <class Never = void>
auto solve(detail::any_argument /*first*/, detail::any_argument /*second*/,
           detail::any_argument /*third*/, detail::any_argument /*fourth*/ = {},
           detail::any_argument /*fifth*/ = {}, detail::any_argument /*sixth*/ = {},
           detail::any_argument /*seventh*/ = {}, detail::any_argument /*eighth*/ = {}) {
    static_assert(!std::is_void_v<Never>,
                  "conformable: solve takes (f, alpha, y0, t0, t1), and then abs_tol with rel_tol, "
                  "or options, or all three. Or it takes (stepper, f, y0, t0, t1), and then "
                  "options; the stepper holds alpha and the tolerances. y0 must be of the "
                  "stepper's state type, and options a solve_options of that type");
    return solution<double>();
}

} // namespace conformable

#endif
