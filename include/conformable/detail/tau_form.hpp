// The equation in τ: dy/dτ = f(t(τ), y).
#ifndef CONFORMABLE_DETAIL_TAU_FORM_HPP
#define CONFORMABLE_DETAIL_TAU_FORM_HPP

#include <conformable/detail/clock.hpp>
#include <conformable/detail/stepper_interface.hpp>
#include <conformable/detail/time_line.hpp>

#include <cstddef>
#include <vector>

namespace conformable::detail {

/// Multiplies component i of f by factor(orders[i]).
template <class Space, class Order, class Deriv, class Factor>
void scale_by_order([[maybe_unused]] const Space& space, [[maybe_unused]] const Order* orders,
                    [[maybe_unused]] Deriv& f, [[maybe_unused]] Factor factor) {
    if constexpr (has_components_v<Deriv>) {
        using component = component_t<Deriv>;
        space.visit(
            [=](std::size_t i, auto&& x) { x = static_cast<component>(factor(orders[i]) * x); }, f);
    }
}

/// What a method that works in τ knows of the order and the terminal.
template <class Time>
class tau_form {
public:
    static constexpr bool has_terminal = true;

    template <class Real>
    explicit tau_form(const fractional_order<Real>& order) : order_(order), clock_(order) {}

    const fractional_order<Time>& order() const { return order_; }
    const rescaled_clock<Time>& clock() const { return clock_; }
    const Time& terminal() const { return clock_.terminal(); }

    /// The orders of this process's components; empty if there is one order.
    const std::vector<Time>& local() const { return local_; }

    template <class State>
    void fit(const char* where, const State& x) {
        if (order_.is_per_component())
            local_ = local_orders(where, order_, x);
    }

    void check(const char* where, const Time& t) const {
        distance_from_terminal(where, t, terminal());
    }

    Time to_tau(const Time& t) const { return clock_.to_tau(std::max<Time>(t - terminal(), 0)); }
    Time to_time(const Time& tau) const { return clock_.to_time(tau); }

    /// Whether rounding t moves τ by no more than a few roundings of its own.
    bool resolves(const Time& t) const {
        return abs(t) + smallest_normal<Time>() / epsilon<Time>() <= 64 * (t - terminal());
    }

    /// Names the end of the coming step. A stage there gets exactly this t, and costs no power.
    void pin(const instant<Time>& end) { pinned_ = end; }

    Time stage_time(const Time& tau) const {
        return abs(tau - pinned_.tau) < 2 * epsilon<Time>() * tau ? pinned_.t : to_time(tau);
    }

    template <class Space, class System, class State, class Deriv>
    CONFORMABLE_DETAIL_INLINE void evaluate(const Space& space, System& system, const State& y,
                                            Deriv& f, const Time& tau) const {
        detail::evaluate(system, y, f, stage_time(tau));
        if (!local_.empty())
            scale_by_order(space, local_.data(), f,
                           [&](const Time& alpha) { return clock_.speed(alpha, tau); });
    }

private:
    fractional_order<Time> order_;
    rescaled_clock<Time> clock_;
    std::vector<Time> local_;
    instant<Time> pinned_{terminal(), 0};
};

/// Reads the `alpha` argument of a stepper for this State.
template <class State, class Time, class Alpha>
tau_form<Time> checked_form(const char* where, const Alpha& alpha) {
    const tau_form<Time> form(conformable_order<Time>(where, alpha));
    require_components<State>(where, form.order());
    return form;
}

/// The same interface for y' = f(t, y), which has no terminal.
template <class Time>
struct classical_form {
    static constexpr bool has_terminal = false;

    template <class State>
    void fit(const char* /*where*/, const State& /*x*/) {}
    void check(const char* where, const Time& t) const {
        require_finite_time(where, "the time", t);
    }
    Time to_tau(const Time& t) const { return t; }
    Time to_time(const Time& tau) const { return tau; }
    bool resolves(const Time& /*t*/) const { return true; }
    Time terminal() const { return -largest_finite<Time>(); }
    void pin(const instant<Time>& /*end*/) {}

    template <class Space, class System, class State, class Deriv>
    void evaluate(const Space& /*space*/, System& system, const State& y, Deriv& f,
                  const Time& t) const {
        detail::evaluate(system, y, f, t);
    }
};

/// A user's system as a method on the form's clock calls it.
template <class Form, class Space, class System>
struct formed_system {
    const Form& form;
    const Space& space;
    System& system;

    template <class State, class Deriv, class Time>
    CONFORMABLE_DETAIL_INLINE void operator()(const State& y, Deriv& f, const Time& tau) const {
        form.evaluate(space, right_side_of(system), y, f, tau);
    }
};

template <class Form, class Space, class System>
formed_system(const Form&, const Space&, System&) -> formed_system<Form, Space, System>;

} // namespace conformable::detail

#endif
