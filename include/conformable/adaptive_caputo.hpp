#ifndef CONFORMABLE_ADAPTIVE_CAPUTO_HPP
#define CONFORMABLE_ADAPTIVE_CAPUTO_HPP

#include <conformable/banded.hpp>
#include <conformable/detail/methods/caputo/method.hpp>
#include <conformable/detail/odeint/counting_stepper.hpp>
#include <conformable/detail/odeint/stepper_options.hpp>

#include <initializer_list>
#include <vector>

namespace conformable {

/// Caputo's D^α y = f(t, y) for any α > 0, stiff or not, to a tolerance, as an odeint Dense Output
/// Stepper. It is `radau` with the kernel as a sum of exponentials, after Guglielmi and Hairer
/// (arXiv:2506.04188), and takes the same Jacobians. It needs no end time in advance.
///
///     solve(adaptive_caputo<double>(0.7, 1e-8, 1e-8), f, y0, 0.0, 100.0);
///     solve(adaptive_caputo<double>(1.5, {dy0}, 1e-8, 1e-8), f, y0, 0.0, 100.0);
///
/// A run starts on the terminal and goes forwards. Anything that would lose its history throws
/// std::logic_error. In `solve`, an action that changes y is an impulse, and the memory stays.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class adaptive_caputo
    : public detail::counting_stepper<detail::caputo_method<
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>>> {
    using types = typename adaptive_caputo::stepper_types;
    using real = typename detail::radau::layout<types>::real;
    using options_type = detail::stepper_options<types, real, true>;
    static constexpr const char* name = "adaptive_caputo";

public:
    /// `alpha` is a number in (0, 1], a fractional_order, a caputo_order, a caputo_fabrizio_order
    /// or an atangana_baleanu_order. The options are any of max_dt, a Jacobian structure and an
    /// algebra, in that order, and a mass_matrix.
    template <class Alpha = fractional_order<Time>, class... Options>
    adaptive_caputo(const Alpha& alpha, const detail::number_or_absolute_tolerance<Value>& abs_tol,
                    const Value& rel_tol, const Options&... options)
        : adaptive_caputo(alpha, options_type(options...), {}, abs_tol, rel_tol) {}

    /// `derivatives` holds y', y'', ... at the terminal: ⌈α⌉ - 1 states for the largest order. A
    /// component reads only those below its own.
    template <class Alpha = fractional_order<Time>, class... Options>
    adaptive_caputo(const Alpha& alpha, const std::vector<State>& derivatives,
                    const detail::number_or_absolute_tolerance<Value>& abs_tol,
                    const Value& rel_tol, const Options&... options)
        : adaptive_caputo(alpha, options_type(options...), derivatives, abs_tol, rel_tol) {}

    /// Without this, {dy0} of a scalar state would be taken for abs_tol.
    template <class Alpha = fractional_order<Time>, class Absolute = Value, class... Options>
    adaptive_caputo(const Alpha& alpha, std::initializer_list<State> derivatives,
                    const Absolute& abs_tol, const Value& rel_tol, const Options&... options)
        : adaptive_caputo(alpha, options_type(options...), derivatives, abs_tol, rel_tol) {}

    /// The classical order of the last step: 5, 9 or 13.
    unsigned short order() const { return run_of(*this).last_order(); }

private:
    template <class Alpha>
    adaptive_caputo(const Alpha& alpha, const options_type& options,
                    const std::vector<State>& derivatives,
                    const detail::number_or_absolute_tolerance<Value>& abs_tol,
                    const Value& rel_tol)
        : adaptive_caputo::counting_stepper(
              detail::clock_with_memory<State, Time>(alpha), options.max_dt(),
              terms_of(alpha, derivatives),
              detail::tolerances<State, Value>(name, abs_tol, rel_tol), options.jacobian(),
              options.algebra(), options.mass_matrix()) {}

    template <class Alpha>
    static detail::memory_terms<State, real> terms_of(const Alpha& alpha,
                                                      const std::vector<State>& derivatives) {
        if constexpr (detail::is_memory_order_v<Alpha>)
            return alpha.template terms_for<State, real>(derivatives);
        else
            return {detail::positive_order<real>(name, alpha), derivatives};
    }
};

} // namespace conformable

#endif
