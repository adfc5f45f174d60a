#ifndef CONFORMABLE_CAPUTO_HPP
#define CONFORMABLE_CAPUTO_HPP

#include <conformable/detail/clock/time_line.hpp>
#include <conformable/detail/methods/caputo/history.hpp>
#include <conformable/detail/methods/caputo/refusals.hpp>
#include <conformable/detail/odeint/missing_alpha.hpp>
#include <conformable/detail/odeint/stepper_interface.hpp>
#include <conformable/detail/state/same_state.hpp>
#include <conformable/fractional_order.hpp>

#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

namespace conformable {

/// The predictor-corrector of Diethelm, Ford and Freed for Caputo's derivative, D^α y = f(t, y)
/// with any α > 0, as an odeint Stepper. With the kernel K(u) = u^(α-1)/Γ(α) and the Taylor
/// polynomial T of the initial values:
///
///     p_(n+1) = T(t_(n+1)) + ∫ K(t_(n+1) - x) f dx,   f constant over each step
///     y_(n+1) = T(t_(n+1)) + ∫ K(t_(n+1) - x) f dx,   f linear, ending at f(t_(n+1), p_(n+1))
///
/// It has no error estimate, and is unstable on a stiff problem: adaptive_caputo has neither fault.
/// The past is held as a sum of exponentials, so a run takes nearly linear time. The scheme is in
/// Nonlinear Dynamics 29 (2002), and the sum in Beylkin and Monzón, Appl. Comput. Harmon. Anal. 28
/// (2010).
///
///     integrate_const(caputo<double>(0.7), f, y, 0.0, 2.0, 0.01);
///     integrate_const(caputo<double>(1.5, {dy0}), f, y, 0.0, 2.0, 0.01);
///
/// The solution depends on its whole past. A step at the terminal starts a new run. Any other step
/// must go forwards from the time and state at which this object's last step ended, or it throws
/// std::logic_error.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class caputo
    : public detail::stepper_interface<
          caputo<State, Value, Deriv, Time, Algebra, Operations, Resizer>,
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>, false> {
    using base = typename caputo::stepper_interface;
    static_assert(
        detail::is_comparable_v<detail::space_of<base>, State>,
        "conformable: caputo must notice a state that was changed between steps, so the "
        "state needs components that can be iterated, an operator== or odeint's norm_inf");

public:
    using stepper_category = boost::numeric::odeint::stepper_tag;
    static constexpr unsigned short order_value = 2;

    /// `alpha` is a positive number or a fractional_order. `derivatives` holds y', y'', ... at the
    /// terminal: ⌈α⌉ - 1 states for the largest order. A component reads only those below its own.
    template <class Alpha = fractional_order<Value>>
    explicit caputo(const Alpha& alpha, const std::vector<State>& derivatives = {},
                    const Algebra& algebra = Algebra())
        : space_(algebra), alpha_(detail::positive_order<Value>(name, alpha)),
          derivatives_(derivatives),
          line_(name, detail::terminal_of<Time>(alpha), detail::time_precision<base>()) {
        detail::require_components<State>(name, alpha_);
        detail::require_initial_derivatives(name, alpha_, derivatives.size());
    }

    /// For orders up to 1.
    template <class Alpha, class Given, detail::when<std::is_same_v<Given, Algebra>> = 0>
    caputo(const Alpha& alpha, const Given& algebra) : caputo(alpha, {}, algebra) {}

    template <class Never = void>
    caputo() : caputo(detail::missing_alpha<caputo, Never>()) {}

    /// The order of convergence is min(2, 1 + α) when f along the solution is smooth in t.
    unsigned short order() const { return order_value; }

    Algebra& algebra() { return space_.algebra(); }
    const Algebra& algebra() const { return space_.algebra(); }

    /// Sizes the work space for states like x, and forgets the history.
    template <class StateIn>
    void adjust_size(const StateIn& x) {
        detail::resize_all(name, x, last_y_, predicted_, corrected_, f_, last_f_, g_);
        reset();
    }

    /// Forgets the history: the next step must start at the terminal.
    void reset() { line_.reset(); }

private:
    friend base;
    static constexpr const char* name = "caputo";

    template <class System, class In, class Slope, class Out>
    void step(System& system, const In& y, const Slope& dxdt, Time t, Out& out, Time dt,
              detail::absent error) {
        if (!(line_.repeats(t, dt) && holds(y))) {
            if (!admit(y, t, dt))
                return detail::stand_still(space_, y, out, error);
        }
        const Time end = t + dt;
        const Time start = (std::max)(t, line_.terminal());
        const auto& f = line_.is_running()
                            ? detail::slope_at(system, y, dxdt, *f_, start)
                            : detail::checked_slope_at(name, system, y, dxdt, *f_, start);
        history_->recall(space_, *last_f_,
                         static_cast<Value>(std::max<Time>(end - line_.terminal(), dt)),
                         static_cast<Value>(dt), *predicted_, *corrected_);
        with_weights([&](const auto& w) {
            using detail::once;
            using detail::times;
            space_.combine(*predicted_, once(*predicted_), times(w.whole, f));
            detail::evaluate(system, *predicted_, *g_, end);
            space_.combine(*last_y_, once(*corrected_), times(w.left, f), times(w.right, *g_));
        });
        space_.copy(f, *last_f_);
        space_.copy(*last_y_, out);
        history_->commit();
        line_.begin_step(t, dt);
        line_.finish_step(t, dt);
    }

    template <class In>
    bool holds(const In& y) {
        return detail::same_size(*last_y_, y) && detail::is_known_unchanged(space_, *last_y_, y);
    }

    /// Checks a step that is not a repeat of the last one. Returns whether it has a length.
    template <class In>
    BOOST_NOINLINE bool admit(const In& y, const Time& t, const Time& dt) {
        detail::require_finite_time(name, "the step dt", dt);
        if (dt < 0)
            detail::refuse_backward_step(name, dt);
        const detail::step_span<Time> span = line_.measure(t, dt);
        if (dt == 0)
            return false;
        if (!history_->resolves(static_cast<Value>(dt)))
            detail::throw_error<std::domain_error>(
                name, "the step must be well above the smallest normal number, got dt = ", dt);
        if (span.continues && holds(y))
            return true;
        if (line_.is_at_terminal(t, dt))
            start(y);
        else if (span.continues)
            detail::refuse_changed_state(name, t);
        else if (line_.is_running())
            detail::refuse_gap(name, t, line_.end());
        else
            detail::refuse_late_start(name, t, line_.terminal());
        return true;
    }

    template <class In>
    void start(const In& y) {
        detail::require_resizer_allows<Resizer>(name, *last_y_, y);
        for (const State& derivative : *derivatives_)
            detail::require_same_size(name, derivative, y, "an initial derivative");
        const std::vector<Value> orders =
            alpha_.is_per_component() ? detail::local_orders(name, alpha_, y) : alpha_.orders();
        adjust_size(y);
        space_.copy(y, *last_y_);
        space_.set_zero(*last_f_, y);
        history_->start(space_, orders, *last_y_, *derivatives_);
    }

    /// Calls use(weights of the current step), which are numbers if all components share them.
    template <class Use>
    void with_weights(Use use) {
        if constexpr (detail::has_components_v<State>) {
            if (alpha_.is_per_component())
                return use(history_->component_weights());
        }
        use(history_->kernel(0).current());
    }

    detail::space_of<base> space_;
    fractional_order<Value> alpha_;
    detail::box<std::vector<State>> derivatives_;
    detail::time_line<Time> line_;
    detail::box<detail::caputo_history<State, detail::space_of<base>>> history_;
    detail::box<State> last_y_;
    detail::box<State> predicted_;
    detail::box<State> corrected_;
    detail::box<Deriv> f_;
    detail::box<Deriv> last_f_;
    detail::box<Deriv> g_;
};

} // namespace conformable

#endif
