#ifndef CONFORMABLE_AUTO_SWITCHING_HPP
#define CONFORMABLE_AUTO_SWITCHING_HPP

#include <conformable/banded.hpp>
#include <conformable/detail/compiled/auto_switching.hpp>
#include <conformable/detail/methods/switching/method.hpp>
#include <conformable/detail/odeint/counting_stepper.hpp>
#include <conformable/detail/odeint/stepper_options.hpp>
// <conformable/solve.hpp> then serves the common states alone.
#ifdef CONFORMABLE_SEPARATE_COMPILATION
#include <conformable/detail/methods/switching/one_line.hpp>
#endif

namespace conformable {

template <class State>
struct detail::switching_defaults<State, void> {
    using algebra_type = default_algebra<State>;
    using operations_type = default_operations<State>;
};

/// Takes each step with whichever of adaptive_runge_kutta, runge_kutta_chebyshev and radau costs
/// least, as an odeint Dense Output Stepper. It is the choice when in doubt. The test for stiffness
/// is that of Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.2.
///
///     solve(auto_switching<State>(0.8, 1e-8, 1e-8), f, y0, 0.0, 100.0);
///
/// With more digits than long double, the explicit method is adaptive_adams. A state that radau
/// cannot serve, such as one on MPI ranks, has the other two. A run that is too stiff for those
/// throws and says what to do.
///
/// The template arguments after State have odeint's defaults, as in every stepper.
template <class State, class Value, class Deriv, class Time, class Algebra, class Operations,
          class Resizer>
class auto_switching
    : public detail::counting_stepper<detail::switching_method<
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>>> {
    using types = typename auto_switching::stepper_types;
    using options_type =
        detail::stepper_options<types, typename detail::switching_method<types>::real>;

public:
    /// `alpha` is a number in (0, 1] or a fractional_order. The options are any of max_dt, a
    /// Jacobian structure and an algebra, in that order.
    template <class Alpha = fractional_order<Time>, class... Options>
    auto_switching(const Alpha& alpha, const detail::number_or_absolute_tolerance<Value>& abs_tol,
                   const Value& rel_tol, const Options&... options)
        : auto_switching(options_type(options...),
                         detail::tau_form<Time>::template checked<State>("auto_switching", alpha),
                         abs_tol, rel_tol) {}

    /// The order of the last step: 8 if it was adaptive_runge_kutta's, 2 if
    /// runge_kutta_chebyshev's,
    /// and 5, 9 or 13 if radau's.
    unsigned short order() const { return run_of(*this).last_order(); }

private:
    auto_switching(const options_type& options, detail::tau_form<Time> form,
                   const detail::number_or_absolute_tolerance<Value>& abs_tol, const Value& rel_tol)
        : auto_switching::counting_stepper(
              std::move(form), options.max_dt(),
              detail::tolerances<State, Value>("auto_switching", abs_tol, rel_tol),
              options.jacobian(), options.algebra()) {}
};

} // namespace conformable

#endif
