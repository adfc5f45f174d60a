#ifndef CONFORMABLE_ADAPTIVE_TAYLOR_HPP
#define CONFORMABLE_ADAPTIVE_TAYLOR_HPP

#include <conformable/detail/methods/taylor/method.hpp>
#include <conformable/detail/odeint/counting_stepper.hpp>
#include <conformable/detail/odeint/stepper_options.hpp>

namespace conformable {

/// Taylor's method in τ = (t - a)^α / α, as an odeint Dense Output Stepper. It is the fastest
/// choice for a small problem that is not stiff and whose f is a smooth formula, at any precision.
///
///     auto f = [](const auto& y, auto& dy, const auto& t) { dy = sin(t) - y * y; };
///     solve(adaptive_taylor<double>(0.9, 1e-12, 1e-12), f, 1.0, 0.0, 10.0);
///
/// The system must be generic, since it is run on series, once for each order of a step. It may
/// branch on parameters, but not on y or t. See docs/taylor.md.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class adaptive_taylor
    : public detail::counting_stepper<detail::taylor::method<
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>>> {
    using options_type = detail::stepper_options<typename adaptive_taylor::stepper_types>;

public:
    /// `alpha` is a number in (0, 1] or a fractional_order. The options are any of max_dt and an
    /// algebra, in that order.
    template <class Alpha = fractional_order<Time>, class... Options>
    adaptive_taylor(const Alpha& alpha, const detail::number_or_absolute_tolerance<Value>& abs_tol,
                    const Value& rel_tol, const Options&... options)
        : adaptive_taylor(options_type(options...),
                          detail::tau_form<Time>::template checked<State>("adaptive_taylor", alpha),
                          abs_tol, rel_tol) {
        static_assert(!(detail::is_structure_v<Options> || ...),
                      "conformable: an explicit method has no use for a Jacobian structure; pass "
                      "it to radau or auto_switching");
    }

    unsigned short order() const {
        return static_cast<unsigned short>(run_of(*this).method().degree());
    }

private:
    adaptive_taylor(const options_type& options, detail::tau_form<Time> form,
                    const detail::number_or_absolute_tolerance<Value>& abs_tol,
                    const Value& rel_tol)
        : adaptive_taylor::counting_stepper(
              {{"adaptive_taylor", abs_tol, rel_tol}, options.algebra()}, std::move(form),
              options.max_dt()) {}
};

} // namespace conformable

#endif
