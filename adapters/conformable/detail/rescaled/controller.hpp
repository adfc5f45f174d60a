// rescaled for a Controlled Stepper.
#ifndef CONFORMABLE_DETAIL_RESCALED_CONTROLLER_HPP
#define CONFORMABLE_DETAIL_RESCALED_CONTROLLER_HPP

#include <conformable/detail/odeint/controlled_stepper.hpp>

#include <conformable/detail/rescaled/wrapped_stepper.hpp>

#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>

#include <utility>

namespace conformable::detail {

/// A Controller of controlled_stepper.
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

    const rescaled_clock<time>& clock() const { return form_.clock().scale(); }
    const space_of<types>& space() const { return space_; }
    void pin(const instant<time>& end) { form_.clock().pin(end); }

    void restart(const state& x) {
        form_.fit(name, x);
        is_first_ = true;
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
            counts work;
            const auto try_step = [&](auto f) { return stepper_->try_step(f, out, tau, step); };
            if (with_guarded_system<Stepper>(equation{form_, space_, system, work},
                                             std::exchange(is_first_, false),
                                             try_step) == odeint::fail)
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
    bool is_first_ = true;
};

} // namespace conformable::detail

#endif
