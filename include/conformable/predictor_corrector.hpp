#ifndef CONFORMABLE_PREDICTOR_CORRECTOR_HPP
#define CONFORMABLE_PREDICTOR_CORRECTOR_HPP

#include <conformable/detail/product_stepper.hpp>
#include <conformable/detail/running_predictor.hpp>

#include <utility>

namespace conformable {

/// The predictor-corrector of Echchehira, Assebbane, Atraoui and Bouaouid for T_α y = f(t, y), as
/// an odeint Stepper. Use it to reproduce that method, or when a few digits are enough: its order
/// is 2 at best, and often 2α on an even grid (see graded_times).
///
///     auto f = [](const double& y, double& dy, double t) { dy = t * y; };
///     double y = 1;
///     integrate_const(predictor_corrector<double>(0.5), f, y, 0.0, 2.0, 0.001);
///
/// The paper's sums over all earlier steps are carried as running sums. With f_n = f(t_n, y_n),
/// g_n = f(t_n, p_n), p_0 = y_0, R_(-1) = 0 and the step's weights W, L and R:
///
///     p_(n+1) = p_n + W f_n
///     y_(n+1) = y_n + R_(n-1) (f_n - g_n) + L f_n + R g_(n+1)
///
/// A step that does not start where the last one ended begins a new run.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class predictor_corrector
    : public detail::product_stepper<
          predictor_corrector<State, Value, Deriv, Time, Algebra, Operations, Resizer>,
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>, 2> {
    using base = typename predictor_corrector::product_stepper;

public:
    using base::base;

private:
    using per_component = typename base::per_component;
    friend base;
    friend typename base::stepper_interface;
    static constexpr const char* name = "predictor_corrector";

    template <class System, class In, class Slope, class Weight, class Out>
    CONFORMABLE_DETAIL_INLINE void
    advance(System& system, const In& y, const Slope& f, const Time& /*t*/, const Time& end,
            const detail::step_weights<Weight>& w, Out& out, detail::absent /*error*/) {
        using detail::times;
        const auto& space = this->space();
        auto& last_right = last_right_like(w.right);
        auto&& g = detail::scratch(next_g_);

        predictor_.advance(space, y, times(w.whole, f),
                           [&](const State& p) { detail::evaluate(system, p, g, end); });
        predictor_.correct(space, out, detail::once(y), times(-last_right, g_),
                           times(last_right + w.left, f), times(w.right, g));
        using std::swap;
        swap(g_, g);
        last_right = w.right;
    }

    template <class StateIn>
    void restart(const StateIn& x) {
        predictor_.restart(this->space(), x);
        this->space().set_zero(g_, x);
        last_right_ = 0;
        last_rights_.resize(this->alpha().local().size()); // which sets them to zero
    }

    template <class StateIn>
    void resize(const StateIn& x) {
        predictor_.resize(name, x);
        detail::resize_like(name, g_, x);
        detail::resize_like(name, next_g_, x);
    }

    Value& last_right_like(const Value& /*weight*/) { return last_right_; }
    per_component& last_right_like(const per_component& /*weights*/) { return last_rights_; }

    detail::running_predictor<State, detail::space_of<base>> predictor_;
    Deriv g_{};
    Deriv next_g_{};
    Value last_right_ = 0;
    per_component last_rights_{};
};

} // namespace conformable

#endif
