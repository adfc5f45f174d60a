#ifndef CONFORMABLE_RUNGE_KUTTA_CHEBYSHEV_HPP
#define CONFORMABLE_RUNGE_KUTTA_CHEBYSHEV_HPP

#include <conformable/detail/methods/chebyshev/method.hpp>
#include <conformable/detail/odeint/counting_stepper.hpp>
#include <conformable/detail/odeint/stepper_options.hpp>

namespace conformable {

/// The Runge-Kutta-Chebyshev method of order 2 in τ = (t - a)^α / α, as an odeint Dense Output
/// Stepper. It is the choice for diffusion in two or three dimensions: it needs no matrix, keeps
/// eight states, and runs on any algebra. See Sommeijer, Shampine and Verwer, Journal of
/// Computational and Applied Mathematics 88 (1998), 315-326.
///
///     solve(runge_kutta_chebyshev<State>(0.8, 1e-5, 1e-5), f, y0, 0.0, 20.0, {outputs});
///
/// The eigenvalues of the Jacobian must lie near the negative real axis. It estimates the largest,
/// ρ, itself, and a step h takes about sqrt(1.8 h ρ) evaluations. A hundred times the accuracy
/// takes ten times the steps, so it suits tolerances down to about 1e-8.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class runge_kutta_chebyshev
    : public detail::counting_stepper<detail::chebyshev::method<
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>>> {
    using options_type = detail::stepper_options<typename runge_kutta_chebyshev::stepper_types>;

public:
    /// `alpha` is a number in (0, 1] or a fractional_order. The options are any of max_dt and an
    /// algebra, in that order.
    template <class Alpha = fractional_order<Time>, class... Options>
    runge_kutta_chebyshev(const Alpha& alpha,
                          const detail::number_or_absolute_tolerance<Value>& abs_tol,
                          const Value& rel_tol, const Options&... options)
        : runge_kutta_chebyshev(
              options_type(options...),
              detail::tau_form<Time>::template checked<State>("runge_kutta_chebyshev", alpha),
              abs_tol, rel_tol) {
        static_assert(!(detail::is_structure_v<Options> || ...),
                      "conformable: an explicit method has no use for a Jacobian structure; pass "
                      "it to radau or auto_switching");
    }

    unsigned short order() const { return 2; }

private:
    runge_kutta_chebyshev(const options_type& options, detail::tau_form<Time> form,
                          const detail::number_or_absolute_tolerance<Value>& abs_tol,
                          const Value& rel_tol)
        : runge_kutta_chebyshev::counting_stepper(
              std::move(form), options.max_dt(),
              detail::tolerances<State, Value>("runge_kutta_chebyshev", abs_tol, rel_tol),
              options.algebra()) {}
};

} // namespace conformable

#endif
