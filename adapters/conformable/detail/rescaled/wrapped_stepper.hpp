// An odeint stepper that runs in τ, and the system that it is given.
#ifndef CONFORMABLE_DETAIL_RESCALED_WRAPPED_STEPPER_HPP
#define CONFORMABLE_DETAIL_RESCALED_WRAPPED_STEPPER_HPP

#include <conformable/detail/equation/tau_form.hpp>
#include <conformable/detail/rescaled/rosenbrock_mend.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/state/types.hpp>

#include <boost/mp11/utility.hpp>

#include <optional>
#include <utility>

namespace conformable::detail {

template <class Stepper>
using algebra_member = typename Stepper::algebra_type;
template <class Stepper>
using operations_member = typename Stepper::operations_type;

template <class Stepper>
using reset_shape = decltype(std::declval<Stepper&>().reset());

/// odeint's implicit steppers name no algebra.
template <class Stepper, class State = typename Stepper::state_type>
using types_of =
    stepper_types<State, typename Stepper::value_type, typename Stepper::deriv_type,
                  typename Stepper::time_type,
                  boost::mp11::mp_eval_or<default_algebra<State>, algebra_member, Stepper>,
                  boost::mp11::mp_eval_or<default_operations<State>, operations_member, Stepper>,
                  odeint::initially_resizer>;

/// odeint's steppers size themselves once, and not all can forget a run or be assigned. So every
/// run gets a fresh copy of the stepper that the user gave.
template <class Stepper>
class wrapped_stepper {
public:
    explicit wrapped_stepper(const Stepper& stepper) : original_(stepper) {}

    const Stepper& original() const { return *original_; }
    void restart() { running_.emplace(*original_); }
    Stepper* operator->() { return &**running_; }
    const Stepper* operator->() const { return &**running_; }

private:
    box<Stepper> original_;
    std::optional<box<Stepper>> running_;
};

/// What a step is divided by after it has met NaN or infinity.
inline constexpr int retreat = 5;

/// odeint's controllers accept a step that holds NaN. This exception abandons it first.
struct not_finite {};

/// Checks the system while `is_first`.
template <class Equation>
struct checked_system {
    const Equation& f;
    bool& is_first;

    template <class State, class Deriv, class Time>
    CONFORMABLE_DETAIL_INLINE void operator()(const State& y, Deriv& slope, const Time& tau) const {
        if (CONFORMABLE_DETAIL_USUALLY(!is_first))
            return f(y, slope, tau);
        f.first(y, slope, tau);
        is_first = false;
    }
};

template <class Equation>
struct finite_system {
    checked_system<Equation> checked;

    template <class State, class Deriv, class Time>
    CONFORMABLE_DETAIL_INLINE void operator()(const State& y, Deriv& slope, const Time& tau) const {
        checked(y, slope, tau);
        if (!all_finite(checked.f.space, slope))
            throw not_finite();
    }
};

/// The derivatives of F_i(τ, y) = d_i(τ) f_i(t(τ), y), where d_i is 1 unless the orders differ:
///
///     ∂F_i/∂y = d_i ∂f_i/∂y,    ∂F_i/∂τ = d_i ∂f_i/∂t dt/dτ + d_i' f_i.
template <class Equation>
struct tau_jacobian {
    Equation f;

    /// As implicit_euler calls it.
    template <class State, class Matrix, class Time>
    void operator()(const State& y, Matrix& jacobian, const Time& tau) const {
        evaluate_jacobian(unwrap(f.system.second), y, jacobian, f.form.clock().stage_time(tau));
        scale_rows(jacobian, tau);
    }

    /// As rosenbrock4 calls it.
    template <class State, class Matrix, class Time>
    void operator()(const State& y, Matrix& jacobian, const Time& tau, State& by_time) const {
        const auto& clock = f.form.clock();
        const auto& orders = f.form.local();
        // It factorises once for each.
        ++f.work.jacobians, ++f.work.factorisations;
        f.form.signs().with_applied(y, [&](const State& x) {
            evaluate_jacobian(unwrap(f.system.second), x, jacobian, clock.stage_time(tau), by_time);
        });
        // f does not change with a component that it sees as zero.
        for (std::size_t j = 0; j < y.size(); ++j) {
            for (std::size_t i = 0; i < y.size() && f.form.signs().holds_for(j) && y[j] < 0; ++i)
                jacobian(i, j) = 0;
        }
        scale_rows(jacobian, tau);
        by_time *= clock.speed(Time(1), tau);
        if (!orders.empty()) {
            State slope(y.size());
            ++f.work.evaluations;
            f.evaluate_unscaled(y, slope, clock.stage_time(tau));
            for (std::size_t i = 0; i < orders.size(); ++i)
                by_time[i] =
                    clock.speed(orders[i], tau) * by_time[i] +
                    clock.scale().speed_change(orders[i], clock.origin().tau + tau) * slope[i];
        }
        // At the terminal this can be 0 × ∞. Any finite value serves: step control absorbs the
        // error.
        for (auto& entry : by_time) {
            if (!(clock.origin().tau + tau > 0) && !is_finite(entry))
                entry = 0;
        }
    }

private:
    template <class Matrix, class Time>
    void scale_rows(Matrix& jacobian, const Time& tau) const {
        const auto& orders = f.form.local();
        for (std::size_t i = 0; i < orders.size(); ++i) {
            const Time factor = f.form.clock().speed(orders[i], tau);
            for (std::size_t j = 0; j < orders.size(); ++j)
                jacobian(i, j) *= factor;
        }
    }
};

/// Calls use(what a Stepper is given): `right_side`, paired with the Jacobian if the user gave one.
template <class Stepper, class RightSide, class Time, class Space, class System, class Use>
decltype(auto) with_odeint_system(const RightSide& right_side,
                                  [[maybe_unused]] const equation<Time, Space, System>& f,
                                  Use use) {
    if constexpr (has_jacobian_v<System>) {
        const tau_jacobian<equation<Time, Space, System>> jacobian{f};
        if constexpr (has_default_rosenbrock_v<Stepper>) {
            rosenbrock_mend<typename Stepper::value_type, rosenbrock_coefficients_t<Stepper>> mend;
            return use(mend.system(right_side, jacobian));
        } else {
            return use(std::make_pair(right_side, jacobian));
        }
    } else {
        return use(right_side);
    }
}

template <class Stepper, class Equation, class Use>
decltype(auto) with_guarded_system(const Equation& f, bool is_first, Use use) {
    return with_odeint_system<Stepper>(finite_system<Equation>{{f, is_first}}, f, use);
}

} // namespace conformable::detail

#endif
