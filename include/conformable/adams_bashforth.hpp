#ifndef CONFORMABLE_ADAMS_BASHFORTH_HPP
#define CONFORMABLE_ADAMS_BASHFORTH_HPP

#include <conformable/detail/methods/product/product_stepper.hpp>

namespace conformable {

/// The predictor of arXiv:2406.16216 alone, as an odeint Stepper: the product rectangle rule
///
///     y_(n+1) = y_n + W f(t_n, y_n).
///
/// It is of first order, and is Euler's method at α = 1. Use it to teach or to compare.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class adams_bashforth
    : public detail::product_stepper<
          adams_bashforth<State, Value, Deriv, Time, Algebra, Operations, Resizer>,
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>, 1> {
    using base = typename adams_bashforth::product_stepper;

public:
    using base::base;

private:
    friend base;
    friend typename base::stepper_interface;
    static constexpr const char* name = "adams_bashforth";

    template <class System, class In, class Slope, class Weight, class Out>
    CONFORMABLE_DETAIL_INLINE void
    advance(System& /*system*/, const In& y, const Slope& f, const Time& /*t*/, const Time& /*end*/,
            const detail::step_weights<Weight>& w, Out& out, detail::absent /*error*/) {
        this->space().combine(out, detail::once(y), detail::times(w.whole, f));
    }

    template <class StateIn>
    void resize(const StateIn& /*x*/) {}
};

} // namespace conformable

#endif
