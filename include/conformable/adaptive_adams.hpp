#ifndef CONFORMABLE_ADAPTIVE_ADAMS_HPP
#define CONFORMABLE_ADAPTIVE_ADAMS_HPP

#include <conformable/detail/methods/adams/method.hpp>
#include <conformable/detail/odeint/counting_stepper.hpp>

#include <cstddef>

namespace conformable {

/// Adams-Bashforth-Moulton in τ = (t - a)^α / α, with variable step and variable order up to 12, as
/// an odeint Dense Output Stepper. It is the choice for a problem that is not stiff and has a
/// costly f, and for more digits than long double. See Shampine and Gordon, Computer Solution of
/// Ordinary Differential Equations (1975).
///
///     integrate_const(adaptive_adams<State>(0.5, 1e-10, 1e-10), f, y, 0.0, 2.0, 0.01, observer);
///
/// Each step keeps its estimated error in each component below abs_tol + rel_tol |y|. A run that
/// cannot go on (blow-up, NaN, severe stiffness) throws std::runtime_error with the time reached.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class adaptive_adams
    : public detail::counting_stepper<detail::adams::method<
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>>> {
public:
    /// `alpha` is a number in (0, 1] or a fractional_order. No step is longer in t than `max_dt`,
    /// unless that is 0.
    template <class Alpha = fractional_order<Time>>
    adaptive_adams(const Alpha& alpha, const detail::number_or_absolute_tolerance<Value>& abs_tol,
                   const Value& rel_tol, const Time& max_dt = Time(0),
                   const Algebra& algebra = Algebra())
        : adaptive_adams::counting_stepper(
              detail::tau_form<Time>::template checked<State>("adaptive_adams", alpha), max_dt,
              detail::tolerances<State, Value>("adaptive_adams", abs_tol, rel_tol), algebra) {}

    /// The order of the last step's predictor and error estimate; its corrector is one higher.
    unsigned short order() const { return run_of(*this).last_order(); }
};

} // namespace conformable

#endif
