#ifndef CONFORMABLE_ADAPTIVE_RUNGE_KUTTA_HPP
#define CONFORMABLE_ADAPTIVE_RUNGE_KUTTA_HPP

#include <conformable/detail/methods/runge_kutta/method.hpp>
#include <conformable/detail/odeint/counting_stepper.hpp>
#include <conformable/detail/odeint/stepper_options.hpp>

namespace conformable {

/// Dormand and Prince's explicit pair DOP853 in τ = (t - a)^α / α, as an odeint Dense Output
/// Stepper. It is the choice for a problem that is not stiff and has a cheap f, and for solve_many.
/// See Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, section II.10.
///
///     solve(adaptive_runge_kutta<State>(0.9, 1e-10, 1e-10), f, y0, 0.0, 10.0);
///
/// A step takes 12 evaluations, and 4 more if it is read between its ends. It keeps its estimated
/// error in each component, between the ends too, below abs_tol + rel_tol |y|.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class adaptive_runge_kutta
    : public detail::counting_stepper<detail::runge_kutta::method<
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>>> {
    using options_type = detail::stepper_options<typename adaptive_runge_kutta::stepper_types>;

public:
    /// `alpha` is a number in (0, 1] or a fractional_order. The options are any of max_dt and an
    /// algebra, in that order.
    template <class Alpha = fractional_order<Time>, class... Options>
    adaptive_runge_kutta(const Alpha& alpha,
                         const detail::number_or_absolute_tolerance<Value>& abs_tol,
                         const Value& rel_tol, const Options&... options)
        : adaptive_runge_kutta(
              options_type(options...),
              detail::tau_form<Time>::template checked<State>("adaptive_runge_kutta", alpha),
              abs_tol, rel_tol) {
        static_assert(!(detail::is_structure_v<Options> || ...),
                      "conformable: an explicit method has no use for a Jacobian structure; pass "
                      "it to radau or auto_switching");
    }

    unsigned short order() const { return 8; }

private:
    adaptive_runge_kutta(const options_type& options, detail::tau_form<Time> form,
                         const detail::number_or_absolute_tolerance<Value>& abs_tol,
                         const Value& rel_tol)
        : adaptive_runge_kutta::counting_stepper(
              std::move(form), options.max_dt(),
              detail::tolerances<State, Value>("adaptive_runge_kutta", abs_tol, rel_tol),
              options.algebra()) {}
};

} // namespace conformable

#endif
