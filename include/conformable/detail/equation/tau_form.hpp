// The equation in τ: dy/dτ = f(t(τ), y).
#ifndef CONFORMABLE_DETAIL_EQUATION_TAU_FORM_HPP
#define CONFORMABLE_DETAIL_EQUATION_TAU_FORM_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/equation/counts.hpp>
#include <conformable/detail/equation/written_slope.hpp>
#include <conformable/detail/state/signs.hpp>
#include <conformable/detail/state/state_space.hpp>

#include <cstddef>
#include <optional>
#include <utility>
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

/// What a method that works in τ knows of the orders and the terminal.
template <class Time>
class tau_form {
public:
    /// For y' = f(t, y).
    tau_form() = default;

    /// Reads the `alpha` argument of a stepper for this State.
    template <class State, class Alpha>
    static tau_form checked(const char* where, const Alpha& alpha) {
        tau_form form;
        if constexpr (std::is_arithmetic_v<Alpha>) {
            // A sweep makes many steppers, so the usual case allocates nothing.
            require_conformable_order(where, static_cast<Time>(alpha));
            form.clock_ = run_clock<Time>({static_cast<Time>(alpha), 0});
        } else {
            fractional_order<Time> order = conformable_order<Time>(where, alpha);
            require_components<State>(where, order);
            form.clock_ = run_clock<Time>(rescaled_clock<Time>(order));
            if (order.is_per_component())
                form.orders_ = std::move(order);
        }
        // t is τ to the power 1/α, which magnifies the rounding of τ by 1/α.
        if (const Time least = sqrt(epsilon<Time>()); form.clock_.scale().alpha() < least)
            throw_error<std::invalid_argument>(
                where, "the order alpha must be at least ", least,
                ", or t loses half of its digits in this precision, got ",
                form.clock_.scale().alpha());
        return form;
    }

    run_clock<Time>& clock() { return clock_; }
    const run_clock<Time>& clock() const { return clock_; }

    /// The `alpha` argument.
    fractional_order<Time> order() const {
        return orders_ ? *orders_
                       : fractional_order<Time>(clock_.scale().alpha())
                             .with_terminal(clock_.terminal());
    }

    bool is_per_component() const { return orders_.has_value(); }
    bool has_several_orders() const { return orders_ && orders_->orders().size() > 1; }
    /// The orders of this process's components; empty if there is one order.
    const std::vector<Time>& local() const { return local_; }

    template <class State>
    void fit(const char* where, const State& x) {
        if (orders_)
            local_ = local_orders(where, *orders_, x);
        time_grid_.reset();
        set_signs({});
    }

    /// Far from 0, f is a staircase in t, and the steps would follow each stair. Until the next
    /// `fit` it is blended between the two times that enclose each stage, on a grid of every
    /// `grid`-th value that t can take. With 0 it only gets the nearest time, which the usual way
    /// to find that can miss by many values.
    void blend_times(int grid) {
        time_grid_ = grid;
        is_plain_ = false;
    }
    const std::optional<int>& time_grid() const { return time_grid_; }

    /// Until the next `fit`, f sees only states to which this rule is applied.
    void set_signs(sign_rule rule) {
        signs_ = std::move(rule);
        is_plain_ = !signs_.is_on() && local_.empty() && !time_grid_;
    }
    /// Whether f is called as it is. One test for all cases keeps a step small enough to inline f.
    bool is_plain() const { return is_plain_; }
    const sign_rule& signs() const { return signs_; }

private:
    run_clock<Time> clock_;
    std::optional<fractional_order<Time>> orders_;
    std::vector<Time> local_;
    sign_rule signs_;
    std::optional<int> time_grid_;
    bool is_plain_ = true;
};

/// With several orders the equation holds powers of τ, which the error estimates of Runge-Kutta
/// methods underrate. Steps that are short beside τ keep those powers smooth.
template <class Time>
Time smooth_step(const tau_form<Time>& form, const Time& tau, const Time& step) {
    if (!form.has_several_orders())
        return step;
    const Time longest =
        std::max<Time>((form.clock().origin().tau + tau) / 4, 1024 * epsilon<Time>());
    return std::clamp<Time>(step, -longest, longest);
}

template <class System>
using bound_shape = decltype(&System::note_stage);

/// Whether a method has wrapped the user's system in a handle, which is told the τ of each call.
template <class System>
inline constexpr bool is_bound_v = is_valid_v<bound_shape, System>;

/// A user's system as a method on the form's clock calls it.
template <class Time, class Space, class System>
struct equation {
    const tau_form<Time>& form;
    const Space& space;
    std::conditional_t<is_bound_v<System>, System, System&> system;
    counts& work;

    template <class State, class Deriv>
    CONFORMABLE_DETAIL_INLINE void operator()(const State& y, Deriv& f, const Time& tau) const {
        at(y, f, tau, form.clock().stage_time(tau));
    }

    /// For a caller that has the t of τ already.
    template <class State, class Deriv>
    CONFORMABLE_DETAIL_INLINE void at(const State& y, Deriv& f, const Time& tau,
                                      const Time& t) const {
        count(tau);
        if (CONFORMABLE_DETAIL_USUALLY(form.is_plain())) {
            evaluate(right_side_of(system), y, f, t);
        } else if constexpr (is_small_v<State>) {
            State copy = y;
            evaluate_in_general(copy, f, tau);
            as_in_odeint(y) = copy;
        } else {
            evaluate_in_general(y, f, tau);
        }
    }

    /// For the first evaluation of a run.
    template <class State, class Deriv>
    void first(const State& y, Deriv& f, const Time& tau) const {
        count(tau);
        form.signs().with_applied(y, [&](const State& x) {
            if (!evaluate_is_written(right_side_of(system), x, f, form.clock().stage_time(tau)))
                stop_method(unwritten_reason);
        });
        if (form.time_grid()) {
            count(tau);
            evaluate_in_general(y, f, tau);
        } else if (!form.local().empty()) {
            scale(f, tau);
        }
    }

    CONFORMABLE_DETAIL_INLINE void count([[maybe_unused]] const Time& tau) const {
        ++work.evaluations;
        if constexpr (is_bound_v<System>)
            system.note_stage(tau);
    }

    /// It takes neither t nor the address of a small state from the usual case. Compilers can then
    /// still drop the one, and keep the other in registers.
    template <class State, class Deriv>
    BOOST_NOINLINE void evaluate_in_general(const State& y, Deriv& f, Time tau) const {
        if (!form.time_grid())
            evaluate_unscaled(y, f, form.clock().stage_time(tau));
        else
            evaluate_blended(y, f, tau);
        if (!form.local().empty())
            scale(f, tau);
    }

    /// See tau_form::blend_times.
    template <class State, class Deriv>
    CONFORMABLE_DETAIL_RARE void evaluate_blended(const State& y, Deriv& f, const Time& tau) const {
        const run_clock<Time>& clock = form.clock();
        const Time nearest = clock.nearest_stage_time(tau);
        const int grid = form.time_grid().value_or(0);
        if (grid == 0)
            return evaluate_unscaled(y, f, nearest);
        if constexpr (std::is_same_v<State, Deriv> && has_components_v<State>) {
            if constexpr (is_deeply_const_v<State>) {
                using value = typename Space::value_type;
                const Time size = abs(nearest);
                const Time gap = grid * (nextafter(size, largest_finite<Time>()) - size);
                Time low = floor(nearest / gap) * gap;
                low -= clock.to_tau(low) > tau ? gap : Time(0);
                const Time first = clock.confined(low);
                const Time second = clock.confined(low + gap);
                evaluate_unscaled(y, f, first);
                const Time from = clock.to_tau(first);
                const Time share = (tau - from) / (clock.to_tau(second) - from);
                if (first == second || !(share > 0))
                    return;
                box<State> rise(f);
                count(tau);
                evaluate_unscaled(y, *rise, second);
                space.combine(*rise, once(*rise), times(value(-1), f));
                return space.combine(f, once(f),
                                     times(static_cast<value>(std::min<Time>(share, 1)), *rise));
            }
        }
        evaluate_unscaled(y, f, nearest);
    }

    /// The user's f, without the factors for the orders. It is not counted.
    template <class State, class Deriv>
    void evaluate_unscaled(const State& y, Deriv& f, const Time& t) const {
        form.signs().with_applied(
            y, [&](const State& x) { evaluate(right_side_of(system), x, f, t); });
        if constexpr (std::is_same_v<State, Deriv> && is_real_v<component_t<State>>) {
            if constexpr (is_deeply_const_v<State>) {
                if (form.signs().reflects() && form.signs().is_broken_by(y))
                    reflect(y, f, t);
            }
        }
    }

    /// f comes with its value where the negative components are zero. It leaves with the mirror
    /// image in that of its value where the algebraic ones among them are positive.
    template <class State>
    CONFORMABLE_DETAIL_RARE void reflect(const State& y, State& f, const Time& t) const {
        using value = typename Space::value_type;
        box<State> mirrored(y);
        if (!form.signs().mirror(*mirrored))
            return;
        box<State> there(f);
        ++work.evaluations;
        evaluate(right_side_of(system), *mirrored, *there, t);
        space.combine(f, times(value(2), f), times(value(-1), *there));
    }

    template <class Deriv>
    void scale(Deriv& f, Time tau) const {
        scale_by_order(space, form.local().data(), f,
                       [&](const Time& alpha) { return form.clock().speed(alpha, tau); });
    }
};

template <class Time, class Space, class System>
equation(const tau_form<Time>&, const Space&, System&, counts&) -> equation<Time, Space, System>;

} // namespace conformable::detail

#endif
