#ifndef CONFORMABLE_RADAU_HPP
#define CONFORMABLE_RADAU_HPP

#include <conformable/banded.hpp>
#include <conformable/detail/methods/radau/first_derivative.hpp>
#include <conformable/detail/methods/radau/mass_orders.hpp>
#include <conformable/detail/methods/radau/method.hpp>
#include <conformable/detail/odeint/counting_stepper.hpp>
#include <conformable/detail/odeint/stepper_options.hpp>

namespace conformable {
namespace detail {

template <class Types>
using radau_method =
    radau::method<Types, radau::first_derivative<typename radau::layout<Types>::real>>;

} // namespace detail

/// Radau IIA in τ = (t - a)^α / α with 3, 5 or 7 stages, as an odeint Dense Output Stepper. It is
/// the choice for a stiff problem, such as kinetics or diffusion. See Hairer and Wanner, Solving
/// Ordinary Differential Equations II, section IV.8.
///
///     solve(radau<State>(0.8, 1e-8, 1e-8, banded{1, 1}), f, y0, 0.0, 1.0);
///
/// The Jacobian comes from differences of f, or from the system std::make_pair(f, jacobian), where
/// jacobian(y, J, t) sets J(i, j). If no structure is given, a band is looked for in f, in any
/// order of the components; a Jacobian with none is dense, and takes 80 n² bytes. Each step keeps
/// its estimated error in each component, between the nodes too, below abs_tol + rel_tol |y|.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class radau : public detail::counting_stepper<detail::radau_method<
                  detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>>> {
    using types = typename radau::stepper_types;
    using options_type =
        detail::stepper_options<types, typename detail::radau_method<types>::real, true>;

public:
    /// `alpha` is a number in (0, 1] or a fractional_order. The options are any of max_dt, a
    /// Jacobian structure and an algebra, in that order, and a mass_matrix.
    template <class Alpha = fractional_order<Time>, class... Options>
    radau(const Alpha& alpha, const detail::number_or_absolute_tolerance<Value>& abs_tol,
          const Value& rel_tol, const Options&... options)
        : radau(options_type(options...),
                detail::tau_form<Time>::template checked<State>("radau", alpha), abs_tol, rel_tol) {
    }

    /// The order of the last step: 5, 9 or 13.
    unsigned short order() const { return run_of(*this).last_order(); }

private:
    radau(const options_type& options, detail::tau_form<Time> form,
          const detail::number_or_absolute_tolerance<Value>& abs_tol, const Value& rel_tol)
        : radau::counting_stepper(
              detail::radau::form_beside<State>(options.mass_matrix().get(), std::move(form)),
              options.max_dt(),
              detail::radau::first_derivative<typename detail::radau_method<types>::real>(),
              detail::tolerances<State, Value>("radau", abs_tol, rel_tol), options.jacobian(),
              options.algebra(), options.mass_matrix()) {}
};

} // namespace conformable

#endif
