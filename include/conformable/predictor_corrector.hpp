#ifndef CONFORMABLE_PREDICTOR_CORRECTOR_HPP
#define CONFORMABLE_PREDICTOR_CORRECTOR_HPP

#include <conformable/detail/methods/product/product_stepper.hpp>
#include <conformable/detail/state/same_state.hpp>

#include <utility>

namespace conformable {

/// The predictor-corrector of Echchehira, Assebbane, Atraoui and Bouaouid (arXiv:2406.16216) for
/// T_α y = f(t, y), as an odeint Stepper. Use it to reproduce that method, or when a few digits are
/// enough: its order is 2 at best, and often 2α on an even grid (see graded_times).
///
///     auto f = [](const double& y, double& dy, double t) { dy = t * y; };
///     double y = 1;
///     integrate_const(predictor_corrector<double>(0.5), f, y, 0.0, 2.0, 0.001);
///
/// The paper's sums over all earlier steps are carried as running sums p and c. With
/// f_n = f(t_n, y_n), p_0 = c_0 = y_0, R_(-1) = 0 and the step's weights W, L and R:
///
///     p_(n+1) = p_n + W f_n
///     c_(n+1) = c_n + (R_(n-1) + L) f_n
///     y_(n+1) = c_(n+1) + R f(t_(n+1), p_(n+1))
///
/// A step that does not start from the time and the state of the last one begins a new run.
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
    advance(System& system, const In& y, const Slope& f, const Time& t, const Time& end,
            const detail::step_weights<Weight>& w, Out& out, detail::absent /*error*/) {
        using detail::once;
        using detail::times;
        const auto& space = this->space();
        auto& last_right = last_right_like(w.right);
        if (!CONFORMABLE_DETAIL_USUALLY(running_ && detail::is_known_unchanged(space, *y_, y)))
            start_from(system, y, t, last_right);

        // The new p borrows the room of y_, so that the sums change only after the last evaluation.
        auto&& p = detail::scratch(y_);
        auto&& g = detail::scratch(g_);
        space.combine(p, once(*p_), times(w.whole, f));
        try {
            detail::evaluate(system, p, g, end);
        } catch (...) {
            space.copy(y, *y_);
            throw;
        }
        if constexpr (detail::is_small_v<State>)
            space.copy(p, *p_);
        else
            std::swap(p_, y_);
        space.accumulate(*c_, last_right, w.left, f, times(w.right, g), out, *y_);
        last_right = w.right;
    }

    template <class System, class In, class Weight>
    CONFORMABLE_DETAIL_INLINE void start_from([[maybe_unused]] System& system, const In& y,
                                              [[maybe_unused]] const Time& t, Weight& last_right) {
        using detail::once;
        using detail::times;
        const auto& space = this->space();
        if constexpr (!detail::is_comparable_v<detail::space_of<base>, State>) {
            // A change cannot be seen in this type. So the last step is completed at its own end,
            // for one more evaluation, and both sums then move as y has moved.
            if (running_) {
                detail::evaluate(system, *y_, *g_, t);
                space.combine(*y_, once(y), times(Value(-1), *y_));
                space.combine(*p_, once(*p_), once(*y_));
                space.combine(*c_, once(*c_), once(*y_), times(last_right, *g_));
            }
        }
        if (detail::is_comparable_v<detail::space_of<base>, State> || !running_) {
            space.copy(y, *p_);
            space.copy(y, *c_);
        }
        space.copy(y, *y_);
        if constexpr (std::is_same_v<Weight, Value>)
            last_right = 0;
        else
            last_right.resize(this->alpha().local().size()); // which sets them to zero
        running_ = true;
    }

    void restart() { running_ = false; }

    template <class StateIn>
    void resize(const StateIn& x) {
        detail::resize_all(name, x, p_, c_, y_, g_);
    }

    Value& last_right_like(const Value& /*weight*/) { return last_right_; }
    per_component& last_right_like(const per_component& /*weights*/) { return last_rights_; }

    detail::spaced_box<State> p_;
    detail::spaced_box<State> c_;
    detail::spaced_box<State> y_; ///< what the last step gave
    detail::box<Deriv> g_;
    Value last_right_ = 0;
    per_component last_rights_{};
    bool running_ = false;
};

} // namespace conformable

#endif
