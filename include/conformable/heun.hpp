#ifndef CONFORMABLE_HEUN_HPP
#define CONFORMABLE_HEUN_HPP

#include <conformable/detail/methods/product/heun_control.hpp>
#include <conformable/detail/methods/product/product_stepper.hpp>
#include <conformable/detail/odeint/controlled_stepper.hpp>

#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>
#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>

namespace conformable {

/// The one-step form of the predictor-corrector of arXiv:2406.16216, as an odeint Error Stepper:
///
///     p = y_n + W f_n
///     y_(n+1) = y_n + L f_n + R f(t_(n+1), p)
///
/// The error estimate is y_(n+1) - p. At α = 1 this is the classical predictor-corrector. It has no
/// history, so its step can be controlled; beyond five digits adaptive_adams is far cheaper.
///
///     integrate_adaptive(make_controlled(1e-6, 1e-6, heun<double>(0.5)), f, y, 0.0, 2.0, 0.01);
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class heun
    : public detail::product_stepper<
          heun<State, Value, Deriv, Time, Algebra, Operations, Resizer>,
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>, 2, true> {
    using base = typename heun::product_stepper;

public:
    using base::base;

    static constexpr unsigned short stepper_order_value = 2;
    static constexpr unsigned short error_order_value = 1;
    unsigned short stepper_order() const { return stepper_order_value; }
    unsigned short error_order() const { return error_order_value; }

private:
    friend base;
    friend typename base::stepper_interface;
    friend detail::heun_control<heun>;
    static constexpr const char* name = "heun";

    template <class System, class In, class Slope, class Weight, class Out, class Error>
    CONFORMABLE_DETAIL_INLINE void
    advance(System& system, const In& y, const Slope& f, const Time& /*t*/, const Time& end,
            const detail::step_weights<Weight>& w, Out& out, [[maybe_unused]] Error& error) {
        using detail::once;
        using detail::times;
        const auto& space = this->space();
        auto&& p = detail::scratch(p_);
        auto&& g = detail::scratch(g_);

        space.combine(p, once(y), times(w.whole, f));
        detail::evaluate(system, p, g, end);
        space.combine(out, once(y), times(w.left, f), times(w.right, g));
        if constexpr (!detail::is_absent_v<Error>)
            space.combine(error, times(w.right, g), times(-w.right, f));
    }

    template <class StateIn>
    void resize(const StateIn& x) {
        detail::resize_all(name, x, p_, g_);
    }

    detail::box<State> p_;
    detail::box<Deriv> g_;
};

} // namespace conformable

// make_controlled gives the library's own controller: odeint's accepts a step that holds NaN, and
// cannot take the steps near the terminal that are too short for t to resolve.
namespace boost::numeric::odeint {

template <class... Parameters>
struct get_controller<conformable::heun<Parameters...>> {
    using type = conformable::detail::controlled_stepper<
        conformable::detail::heun_control<conformable::heun<Parameters...>>>;
};

template <class... Parameters>
struct get_dense_output<conformable::heun<Parameters...>> {
    static_assert(sizeof...(Parameters) == 0,
                  "conformable: heun has no dense output; use adaptive_runge_kutta<State>(alpha, "
                  "abs_tol, rel_tol) in place of make_dense_output");
};

} // namespace boost::numeric::odeint

#endif
