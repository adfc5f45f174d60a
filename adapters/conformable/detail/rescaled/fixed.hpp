// rescaled for a Stepper or an Error Stepper.
#ifndef CONFORMABLE_DETAIL_RESCALED_FIXED_HPP
#define CONFORMABLE_DETAIL_RESCALED_FIXED_HPP

#include <conformable/detail/clock/time_line.hpp>
#include <conformable/detail/odeint/missing_alpha.hpp>
#include <conformable/detail/odeint/stepper_interface.hpp>
#include <conformable/detail/rescaled/wrapped_stepper.hpp>
#include <conformable/detail/state/same_state.hpp>

#include <type_traits>

namespace conformable::detail {

template <class Stepper>
using error_order_shape = decltype(std::declval<const Stepper&>().error_order());

template <class Stepper>
using rosenbrock_shape = typename Stepper::rosenbrock_coefficients;

/// rosenbrock4 estimates its error, though its category does not say so.
template <class Stepper>
inline constexpr bool estimates_error_v =
    is_valid_v<error_order_shape, Stepper> || is_valid_v<rosenbrock_shape, Stepper>;

template <class Stepper>
class rescaled_fixed : public stepper_interface<rescaled_fixed<Stepper>, types_of<Stepper>,
                                                estimates_error_v<Stepper>> {
    using types = types_of<Stepper>;
    using time = typename types::time_type;

public:
    /// Whatever the wrapped stepper saves between steps, it saves inside.
    using stepper_category =
        std::conditional_t<is_valid_v<error_order_shape, Stepper>,
                           odeint::explicit_error_stepper_tag, odeint::stepper_tag>;

    rescaled_fixed(const Stepper& stepper, const tau_form<time>& form)
        : stepper_(stepper), form_(form),
          line_(name, form.clock().terminal(), time_precision<types>()) {}

    template <class Never = void>
    rescaled_fixed() : rescaled_fixed(missing_alpha<rescaled_fixed, Never>()) {}

    unsigned short order() const { return stepper_.original().order(); }
    unsigned short stepper_order() const { return stepper_.original().stepper_order(); }
    unsigned short error_order() const { return stepper_.original().error_order(); }

    auto& algebra() { return space_.algebra(); }
    const auto& algebra() const { return space_.algebra(); }

    template <class StateIn>
    void adjust_size(const StateIn& x) {
        form_.fit(name, x);
        resize_all(name, x, y_);
        sized_ = true;
        reset();
    }

    /// Makes the next step start a new run.
    void reset() { line_.reset(); }

    friend std::pair<const Stepper&, const tau_form<time>&> parts_of(const rescaled_fixed& whole) {
        return {whole.stepper_.original(), whole.form_};
    }

private:
    friend typename rescaled_fixed::stepper_interface;
    static constexpr const char* name = "rescaled";
    static constexpr bool saves_slope = is_valid_v<reset_shape, Stepper>;

    /// A given dxdt is not used: few of odeint's steppers take one in the same way.
    template <class System, class In, class Slope, class Out, class Error>
    void step(System& system, const In& in, const Slope& /*dxdt*/, const time& t, Out& out,
              const time& dt, Error& error) {
        static_assert(!has_jacobian_v<System> || takes_whole_state_v<types, System>,
                      "conformable: a pair of systems must be f(y, dy, t) and its Jacobian; a "
                      "stepper for drift and noise cannot be rescaled");
        const step_span<time> span = line_.measure(t, dt);
        if (!sized_ || !detail::same_size(*y_, in))
            adjust_size(in);
        if (span.length == 0)
            return stand_still(space_, in, out, error);
        // A stepper such as dopri5 saves the slope at the state that it gave.
        if (!line_.continues(t) || (saves_slope && !is_known_unchanged(space_, *y_, in)))
            stepper_.restart();
        line_.begin_step(t, dt);

        const time tau = form_.clock().scale().to_tau(span.distance);
        const time step = form_.clock().scale().tau_step(span.distance, tau, span.length);
        form_.clock().pin({span.end, tau + step});
        counts work;
        const equation in_tau{form_, space_, system, work};
        space_.copy(in, *y_);
        try {
            bool is_first = !span.continues;
            with_odeint_system<Stepper>(checked_system<bare_t<decltype(in_tau)>>{in_tau, is_first},
                                        in_tau, [&](auto f) {
                                            if constexpr (is_absent_v<Error>)
                                                stepper_->do_step(f, *y_, tau, step);
                                            else
                                                stepper_->do_step(f, *y_, tau, step, error);
                                        });
        } catch (const method_stopped& stopped) {
            reset();
            throw_stopped(name, t, stopped.reason.c_str());
        } catch (...) {
            reset();
            throw;
        }
        space_.copy(*y_, out);
        line_.finish_step(t, dt);
    }

    wrapped_stepper<Stepper> stepper_;
    tau_form<time> form_;
    time_line<time> line_;
    space_of<types> space_;
    box<typename types::state_type> y_;
    bool sized_ = false;
};

} // namespace conformable::detail

#endif
