// odeint's do_step overloads, for every fixed-step stepper of the library.
#ifndef CONFORMABLE_DETAIL_ODEINT_STEPPER_INTERFACE_HPP
#define CONFORMABLE_DETAIL_ODEINT_STEPPER_INTERFACE_HPP

#include <conformable/detail/equation/written_slope.hpp>
#include <conformable/detail/odeint/leading_part.hpp>
#include <conformable/detail/state/sizing.hpp>
#include <conformable/detail/state/types.hpp>

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>

#include <cstddef>
#include <type_traits>

namespace conformable::detail {

/// Stands for an argument that an overload does not have.
struct absent {};

template <class T>
inline constexpr bool is_absent_v = std::is_same_v<bare_t<T>, absent>;

/// With a scalar state several overloads have the same parameter types. They are told apart by
/// which arguments can be written to. A const or temporary view of a range can.
template <class Argument>
inline constexpr bool is_writable_v =
    !(std::is_arithmetic_v<bare_t<Argument>> || is_number_v<bare_t<Argument>>) ||
    std::is_same_v<Argument, bare_t<Argument>&>;

template <bool Condition>
using when = std::enable_if_t<Condition, int>;

/// Whether `other` is a whole state beside a leading part x. Only its first components count then.
template <class Types, class Other, class X>
bool holds_leading_part(const Other& /*other*/, const X& x) {
    return std::is_same_v<Other, typename Types::state_type> && is_leading_part<Types>(x);
}

/// Makes `result` fit a step from x.
template <class Types, class Result, class X>
Result& sized_for_step(const char* where, Result& result, const X& x) {
    if (!holds_leading_part<Types>(result, x))
        resize_like(where, result, x);
    return result;
}

template <class Types, class Slope, class X>
CONFORMABLE_DETAIL_INLINE void require_fitting_slope([[maybe_unused]] const char* where,
                                                     [[maybe_unused]] const Slope& dxdt,
                                                     [[maybe_unused]] const X& x) {
    if constexpr (!is_absent_v<Slope>) {
        if (!holds_leading_part<Types>(dxdt, x))
            require_same_size(where, dxdt, x, "dxdt");
    }
}

/// A step from a leading part. It calls step(system, y, dxdt, error) on whole states, for a step in
/// place.
template <class Types, class System, class In, class Slope, class Out, class Error, class Step>
BOOST_NOINLINE void step_leading_part(const char* where, System& system, const In& in,
                                      const Slope& dxdt, Out& out, Error&& error, Step step) {
    const std::size_t count = detail::components(in).size;
    const auto whole = [&](const auto& part) {
        if constexpr (is_absent_v<decltype(part)>) {
            return box<absent>();
        } else {
            box<typename Types::state_type> x;
            copy_leading(count, part, *x);
            return x;
        }
    };
    auto leading = on_leading_part<Types>(where, system, count);
    auto y = whole(in);
    auto estimate = whole(error);
    step(leading, *y, *whole(dxdt), *estimate);
    copy_leading(count, *y, out);
    if constexpr (!is_absent_v<Error>)
        copy_leading(count, *estimate, error);
}

/// Turns each overload into the one call
///
///     stepper.step(system, in, dxdt, t, out, dt, error)
///
/// where `dxdt` and `error` may be `absent`, and `out` may be `in`.
template <class Stepper, class Types, bool HasError>
class stepper_interface : public Types {
    using time = typename Types::time_type;

public:
    using stepper_type = Stepper;

    /// Advances x from t to t + dt.
    template <class System, class StateInOut>
    CONFORMABLE_DETAIL_INLINE void do_step(System system, StateInOut&& x, time t, time dt) {
        run(system, x, absent(), t, x, dt, absent());
    }

    /// The same, with dxdt = f(t, x) already known.
    template <class System, class StateInOut, class DerivIn,
              when<!std::is_same_v<DerivIn, time>> = 0>
    void do_step(System system, StateInOut&& x, const DerivIn& dxdt, time t, time dt) {
        run(system, x, dxdt, t, x, dt, absent());
    }

    /// Writes the state at t + dt to `out`.
    template <class System, class StateIn, class StateOut, when<is_writable_v<StateOut>> = 0>
    void do_step(System system, const StateIn& in, time t, StateOut&& out, time dt) {
        run_from(system, in, absent(), t, sized(out, in), dt, absent());
    }

    template <class System, class StateIn, class DerivIn, class StateOut,
              when<!(HasError && std::is_same_v<DerivIn, time>)> = 0>
    void do_step(System system, const StateIn& in, const DerivIn& dxdt, time t, StateOut&& out,
                 time dt) {
        run_from(system, in, dxdt, t, sized(out, in), dt, absent());
    }

    /// An Error Stepper has each form above with a last argument for the error estimate.
    template <class System, class StateInOut, class Err,
              when<HasError && is_writable_v<StateInOut> && is_writable_v<Err>> = 0>
    void do_step(System system, StateInOut&& x, time t, time dt, Err&& xerr) {
        run(system, x, absent(), t, x, dt, sized(xerr, x));
    }

    template <class System, class StateInOut, class DerivIn, class Err,
              when<HasError && !std::is_same_v<DerivIn, time>> = 0>
    void do_step(System system, StateInOut&& x, const DerivIn& dxdt, time t, time dt, Err&& xerr) {
        run(system, x, dxdt, t, x, dt, sized(xerr, x));
    }

    template <class System, class StateIn, class StateOut, class Err,
              when<HasError && is_writable_v<Err>> = 0>
    void do_step(System system, const StateIn& in, time t, StateOut&& out, time dt, Err&& xerr) {
        run_from(system, in, absent(), t, sized(out, in), dt, sized(xerr, in));
    }

    template <class System, class StateIn, class DerivIn, class StateOut, class Err,
              when<HasError && is_writable_v<Err>> = 0>
    void do_step(System system, const StateIn& in, const DerivIn& dxdt, time t, StateOut&& out,
                 time dt, Err&& xerr) {
        run_from(system, in, dxdt, t, sized(out, in), dt, sized(xerr, in));
    }

    /// odeint's steppers whose last stage is the next step's first have this form.
    template <class System, class StateIn, class DerivIn, class StateOut, class DerivOut,
              when<!std::is_convertible_v<DerivOut&, time>> = 0>
    void do_step(System /*system*/, const StateIn& /*in*/, const DerivIn& /*dxdt*/, time /*t*/,
                 StateOut&& /*out*/, DerivOut& /*dxdt_out*/, time /*dt*/) {
        static_assert(sizeof(System) == 0,
                      "conformable: a stepper does not give the derivative at the end of its step; "
                      "call do_step(system, in, t, out, dt), and then the system");
    }

private:
    template <class Result, class State>
    static Result& sized(Result& result, const State& x) {
        return sized_for_step<Types>(Stepper::name, result, x);
    }

    template <class System, class In, class Slope, class Out, class Error>
    CONFORMABLE_DETAIL_INLINE void run(System& system, const In& in, const Slope& dxdt,
                                       const time& t, Out& out, const time& dt, Error&& error) {
        require_fitting_slope<Types>(Stepper::name, dxdt, in);
        if constexpr (can_be_leading_part_v<Types, In>) {
            // adams_bashforth also serves a system that takes nothing but the view.
            if constexpr (takes_whole_state_v<Types,
                                              std::remove_reference_t<decltype(unwrap(system))>>) {
                if (is_leading_part<Types>(in))
                    return step_leading_part<Types>(
                        Stepper::name, unwrap(system), in, dxdt, out, error,
                        [&](auto& f, auto& y, const auto& slope, auto& estimate) {
                            this->run(f, y, slope, t, y, dt, estimate);
                        });
            }
        }
        static_cast<Stepper&>(*this).step(unwrap(system), in, dxdt, t, out, dt, error);
    }

    /// `in` is const, so a system that may write to its state gets a copy.
    template <class System, class In, class Slope, class Out, class Error>
    void run_from(System& system, const In& in, const Slope& dxdt, const time& t, Out& out,
                  const time& dt, Error&& error) {
        if constexpr (std::is_invocable_v<decltype(right_side_of(unwrap(system))), const In&,
                                          typename Types::deriv_type&, time&>)
            run(system, in, dxdt, t, out, dt, error);
        else
            run(system, *box<In>(in), dxdt, t, out, dt, error);
    }
};

/// f(t, x): `dxdt` if the caller gave it, else evaluated into `buffer`.
template <class System, class State, class Slope, class Deriv, class Time>
CONFORMABLE_DETAIL_INLINE const auto& slope_at(System& system, const State& x, const Slope& dxdt,
                                               Deriv& buffer, const Time& t) {
    if constexpr (is_absent_v<Slope>) {
        evaluate(system, x, buffer, t);
        return std::as_const(buffer);
    } else {
        return dxdt;
    }
}

/// The same for a step that may be the first of a run, where the system is checked.
template <class System, class State, class Slope, class Deriv, class Time>
const auto& checked_slope_at(const char* where, System& system, const State& x, const Slope& dxdt,
                             Deriv& buffer, const Time& t) {
    if constexpr (is_absent_v<Slope>) {
        evaluate_first(where, system, x, buffer, t);
        return std::as_const(buffer);
    } else {
        return dxdt;
    }
}

/// A step of no length.
template <class Space, class In, class Out, class Error>
void stand_still(const Space& space, const In& in, Out& out, [[maybe_unused]] Error& error) {
    space.copy(in, out);
    if constexpr (!is_absent_v<Error>)
        space.set_zero(error, in);
}

} // namespace conformable::detail

#endif
