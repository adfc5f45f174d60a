// rescaled for a Controlled Stepper and for a Dense Output Stepper.
#ifndef CONFORMABLE_DETAIL_RESCALED_ADAPTIVE_HPP
#define CONFORMABLE_DETAIL_RESCALED_ADAPTIVE_HPP

#include <conformable/detail/controlled_stepper.hpp>
#include <conformable/detail/dense_stepper.hpp>
#include <conformable/detail/wrapped_stepper.hpp>

#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>

namespace conformable::detail {

/// What a step is divided by after it has met NaN or infinity.
inline constexpr int retreat = 5;

/// With several orders the equation holds powers of τ, which the error estimates of fehlberg78 and
/// rosenbrock4 underrate. Steps that are short beside τ keep those powers smooth.
template <class Time>
Time smooth_step(const tau_form<Time>& form, const Time& tau, const Time& step) {
    if (form.order().orders().size() == 1)
        return step;
    const Time longest = std::max<Time>(tau / 4, 1024 * epsilon<Time>());
    return std::clamp<Time>(step, -longest, longest);
}

/// A Core of controlled_stepper.
template <class Stepper>
class rescaled_control {
public:
    using types = types_of<Stepper>;
    using state = typename types::state_type;
    using time = typename types::time_type;
    static constexpr const char* name = "rescaled";

    rescaled_control(const Stepper& stepper, const tau_form<time>& form)
        : stepper_(stepper), form_(form) {}

    /// For make_controlled on a rescaled Error Stepper.
    template <class Rescaled, class Value>
    rescaled_control(const Rescaled& stepper, const Value& abs_tol, const Value& rel_tol)
        : rescaled_control(odeint::make_controlled(abs_tol, rel_tol, parts_of(stepper).first),
                           parts_of(stepper).second) {
        require_tolerances(name, abs_tol, rel_tol);
    }

    const rescaled_clock<time>& clock() const { return form_.clock(); }
    const space_of<types>& space() const { return space_; }
    void pin(const instant<time>& end) { form_.pin(end); }

    void restart(const state& x) {
        form_.fit(name, x);
        stepper_.restart();
    }

    template <class System, class Slope>
    bool attempt(System& system, const state& in, const Slope& /*dxdt*/, time tau, time& step,
                 state& out) {
        const time tried = step;
        step = smooth_step(form_, tau, tried);
        // A dt in t may come back a rounding longer than it was proposed.
        if (abs(step) < abs(tried) * 9 / 10)
            return false;
        step = tried;
        space_.copy(in, out);
        try {
            const auto try_step = [&](auto f) { return stepper_->try_step(f, out, tau, step); };
            if (with_guarded_system<Stepper>(formed_system{form_, space_, system}, try_step) ==
                odeint::fail)
                return false;
            step = smooth_step(form_, tau, step);
            if (all_finite(space_, out))
                return true;
        } catch (const not_finite&) {
        }
        stepper_.restart();
        step = tried / retreat;
        return false;
    }

private:
    wrapped_stepper<Stepper> stepper_;
    tau_form<time> form_;
    space_of<types> space_;
};

/// A Core of dense_stepper.
template <class Stepper>
class rescaled_dense {
public:
    using types = types_of<Stepper>;
    using state_type = typename types::state_type;
    using time = typename types::time_type;
    static constexpr const char* name = "rescaled";

    explicit rescaled_dense(const Stepper& stepper) : stepper_(stepper) {}

    const space_of<types>& space() const { return space_; }
    time tau() const { return stepper_->current_time(); }
    time proposal() const { return stepper_->current_time_step(); }
    const state_type& state() const { return stepper_->current_state(); }

    void start(const state_type& y, const time& tau, const time& step) {
        stepper_.restart();
        stepper_->initialize(y, tau, step);
    }

    /// initialize would also make bulirsch_stoer_dense_out, which has reset(), forget its order.
    void forget_attempts() {
        if constexpr (!is_valid_v<reset_shape, Stepper>)
            stepper_->initialize(state(), tau(), planned_);
    }

    template <class Formed>
    bool attempt(const Formed& system, const time& longest) {
        const time from = tau();
        if (std::exchange(has_moved_, false))
            planned_ = proposal();
        const time step = smooth_step(system.form, from, longest);
        if (step != proposal())
            stepper_->initialize(state(), from, step);
        try {
            with_guarded_system<Stepper>(system, [&](auto f) { stepper_->do_step(f); });
        } catch (const not_finite&) {
            return step_back(state(), from, step);
        }
        has_moved_ = all_finite(space_, state());
        return has_moved_ || step_back(stepper_->previous_state(), from, step);
    }

    void interpolate(const time& tau, state_type& out) const { stepper_->calc_state(tau, out); }

private:
    bool step_back(const state_type& y, const time& from, const time& step) {
        // y belongs to the stepper that is replaced.
        start(*box<state_type>(y), from, step / retreat);
        return false;
    }

    /// rosenbrock4's calc_state is not const.
    mutable wrapped_stepper<Stepper> stepper_;
    time planned_ = 0;
    bool has_moved_ = false;
    space_of<types> space_;
};

} // namespace conformable::detail

#endif
