#ifndef CONFORMABLE_ADAMS_MOULTON_HPP
#define CONFORMABLE_ADAMS_MOULTON_HPP

#include <conformable/detail/linear/newton_solver.hpp>
#include <conformable/detail/methods/product/convergence.hpp>
#include <conformable/detail/methods/product/product_stepper.hpp>

namespace conformable {

/// The implicit corrector of arXiv:2406.16216, solved to rounding, as an odeint Stepper: the
/// product trapezoidal rule
///
///     y_(n+1) = y_n + L f_n + R f(t_(n+1), y_(n+1)).
///
/// A plain system is solved by iteration, which needs R |∂f/∂y| < 1. Given a pair of system and
/// Jacobian, as odeint's implicit_euler is, it uses Newton's method:
///
///     auto jacobian = [](const State& y, auto& J, double t) { ... };
///     stepper.do_step(std::make_pair(f, jacobian), y, t, dt);
///
/// A solve that does not converge throws std::runtime_error. The scheme does not damp a stiff
/// transient: for those use radau.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = detail::default_algebra<State>,
          class Operations = detail::default_operations<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class adams_moulton
    : public detail::product_stepper<
          adams_moulton<State, Value, Deriv, Time, Algebra, Operations, Resizer>,
          detail::stepper_types<State, Value, Deriv, Time, Algebra, Operations, Resizer>, 2> {
    using base = typename adams_moulton::product_stepper;

public:
    using base::base;

private:
    friend base;
    friend typename base::stepper_interface;
    static constexpr const char* name = "adams_moulton";

    template <class System>
    static auto& right_side(System& system) {
        return detail::right_side_of(system);
    }

    template <class System, class In, class Slope, class Weight, class Out>
    void advance(System& system, const In& y, const Slope& f, const Time& t, const Time& end,
                 const detail::step_weights<Weight>& w, Out& out, detail::absent /*error*/) {
        using detail::iteration;
        using detail::once;
        using detail::times;
        constexpr bool newton = detail::has_jacobian_v<System>;
        const auto& space = this->space();

        space.copy(y, *y_);
        space.combine(*known_, once(y), times(w.left, f));
        // On a stiff problem the explicit predictor is a far worse guess than y itself.
        if constexpr (newton)
            space.copy(y, *z_);
        else
            space.combine(*z_, once(y), times(w.whole, f));

        const auto residual_at = [&](const State& z, State& residual) {
            detail::evaluate(right_side(system), z, *g_, end);
            space.combine(residual, once(*known_), times(w.right, *g_), times(Value(-1), z));
        };
        detail::convergence_monitor<State, Value> monitor;
        iteration status = iteration::going;
        while (status == iteration::going || status == iteration::stalled) {
            residual_at(*z_, *change_);
            if (status == iteration::stalled && is_noise(monitor, residual_at)) {
                status = iteration::converged;
                break;
            }
            if constexpr (newton) {
                if (!detail::solver_in<State>(newton_).solve(space, detail::unwrap(system.second),
                                                             *z_, end, w.right, *change_, *g_))
                    break;
            }
            space.combine(*z_, once(*z_), once(*change_));
            status = monitor.judge(space, *change_, *z_, *y_);
        }
        if (status != iteration::converged)
            detail::throw_stopped(
                name, t,
                newton
                    ? "Newton's method did not converge; check the Jacobian, or take a smaller dt"
                    : "the iteration did not converge; take a smaller dt, or pass "
                      "std::make_pair(system, jacobian) for Newton's method");
        space.copy(*z_, out);
    }

    /// Whether the residual in change_ is no more than rounding z would cause.
    template <class Monitor, class Residual>
    bool is_noise([[maybe_unused]] const Monitor& monitor, [[maybe_unused]] Residual residual_at) {
        if constexpr (detail::has_components_v<State>) {
            const auto& space = this->space();
            monitor.shake(space, *z_, *shaken_);
            residual_at(*shaken_, *shaken_);
            space.combine(*shaken_, detail::once(*shaken_), detail::times(Value(-1), *change_));
            return monitor.is_noise(space, *change_, *shaken_, *z_);
        } else {
            return false;
        }
    }

    template <class StateIn>
    void resize(const StateIn& x) {
        detail::resize_all(name, x, y_, known_, z_, change_, shaken_, g_);
    }

    detail::box<State> y_;
    detail::box<State> known_;
    detail::box<State> z_;
    detail::box<State> change_;
    detail::box<State> shaken_;
    detail::box<Deriv> g_;
    std::any newton_;
};

} // namespace conformable

#endif
