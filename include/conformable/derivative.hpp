#ifndef CONFORMABLE_DERIVATIVE_HPP
#define CONFORMABLE_DERIVATIVE_HPP

#include <conformable/detail/calculus/differentiator.hpp>
#include <conformable/detail/clock/time_line.hpp>
#include <conformable/detail/state/sizing.hpp>
#include <conformable/fractional_order.hpp>
#include <conformable/solution.hpp>

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

namespace conformable {
namespace detail {

template <class>
inline constexpr bool is_solution_v = false;
template <class State, class Time>
inline constexpr bool is_solution_v<solution<State, Time>> = true;

/// An action at the end of a run leaves a state from which no curve goes on.
template <class State, class Time>
void require_curve_after(const char* where, const record<State, Time>& kept, const Time& t) {
    const Time& end = kept.times.back();
    if (!is_same_time(end, t, kept.terminal) || kept.jumps.empty() ||
        !is_same_time(end, kept.jumps.back(), kept.terminal))
        return;
    State before = kept.states.back();
    kept.between->read(
        kept.jumps.back() == end ? end : Time(nextafter(kept.jumps.back(), kept.times.front())),
        before);
    auto old = detail::components(before).first;
    for (auto x = detail::components(kept.states.back()); x.size > 0; --x.size, ++x.first, ++old) {
        using real = real_part_t<component_t<State>>;
        // An event's root is as wide as the error of the run, and the floor of a ball is at 0.
        const Time least =
            kept.abs_tols.empty() ? Time(0) : kept.abs_tols[kept.abs_tols.size() - x.size];
        if (abs(*x.first - *old) > sqrt(epsilon<real>()) * abs(*old) + static_cast<real>(least))
            throw_error<std::domain_error>(where,
                                           "an action has changed y at the end of the run, t = ", t,
                                           ", and no curve follows it; choose an earlier time");
    }
}

/// Between two close stops a step is so short that its slope is mostly rounding. A step a little
/// further on or back then gives the slope by τ, if it continues the curve and differs by no more
/// than the short one can tell.
template <class State, class Time>
void mend_blurred_slope(const solution<State, Time>& y, const Time& t, const Time& alpha,
                        State& slope) {
    using real = real_part_t<component_t<State>>;
    const record<State, Time>& kept = record_of(y);
    const std::vector<Time>& nodes = kept.times;
    const auto next = std::partition_point(nodes.begin() + 1, nodes.end() - 1,
                                           [&](const Time& x) { return kept.lead(t, x) >= 0; });
    const Time step = abs(*next - next[-1]);
    const Time reach = sqrt(epsilon<Time>()) * kept.lead(t, nodes.front());
    if (kept.has_memory || !(2 * step < reach))
        return;
    const Time speed = pow(Time(t - kept.terminal), Time(alpha - 1));
    const State here = y(t);
    for (const Time& side : {kept.direction, Time(-kept.direction)}) {
        const Time other = t + side * reach;
        if (kept.lead(other, nodes.back()) > 0)
            continue;
        const State there = y(other);
        State better = there;
        kept.between->read_slope(other, better);
        auto from = detail::components(here).first;
        auto to = detail::components(there).first;
        auto own = detail::components(slope).first;
        bool agrees = is_finite(speed);
        for (auto x = detail::components(better); x.size > 0;
             --x.size, ++x.first, ++from, ++to, ++own) {
            const Time least =
                kept.abs_tols.empty() ? Time(0) : kept.abs_tols[kept.abs_tols.size() - x.size];
            const real allowed =
                static_cast<real>(least) +
                (static_cast<real>(kept.rel_tol) + 4096 * epsilon<real>()) * abs(*from);
            // A restart leaves a state as it is if it is this close to its constraints.
            const real blur = kept.has_constraints
                                  ? real(allowed / 256 + 4096 * epsilon<real>() * abs(*from))
                                  : real(64 * epsilon<real>() * abs(*from));
            const auto way = static_cast<real>(Time((other - t) * speed));
            agrees = agrees && abs(*to - *from - *x.first * way) <= allowed &&
                     abs(*own - *x.first) * static_cast<real>(Time(step * speed)) <= blur;
        }
        if (agrees) {
            slope = std::move(better);
            return;
        }
    }
}

} // namespace detail

/// T_α y(t) of a solution, from the polynomials of its steps. At an action it is that just after.
/// It has about two digits fewer than y. Throws std::domain_error for a t outside the run, if only
/// outputs were kept, and at the terminal unless the run had the same order or a larger one.
template <class State, class Time, class Alpha>
State derivative(const solution<State, Time>& y, const Alpha& alpha,
                 const typename std::vector<Time>::value_type& t) {
    static_assert(
        detail::has_components_v<State>,
        "conformable: the derivative of a solution needs a state whose components can be iterated");
    using detail::pow;
    constexpr const char* name = "derivative";
    const auto& kept = record_of(y);
    const fractional_order<Time> order = detail::conformable_order<Time>(name, alpha);
    detail::require_curve(name, kept);
    State slope = y(t);
    if (order.is_per_component())
        detail::require_count(name, "order", order.orders().size(), slope);
    detail::require_curve_after(name, kept, t);
    const auto& clock = kept.between->read_slope(t, slope);
    detail::mend_blurred_slope(y, t, clock.scale().alpha(), slope);
    const auto& own = clock.scale();
    std::size_t i = order.is_per_component() ? detail::first_local_index(slope) : 0;
    for (auto x = detail::components(slope); x.size > 0; --x.size, ++x.first) {
        const Time& wanted = order.orders()[order.is_per_component() ? i++ : 0];
        // Such a component is no polynomial in τ there, but a bounded f gives it a limit.
        const bool is_hidden = !kept.orders.empty() && t == own.terminal() &&
                               t == order.terminal() &&
                               wanted < kept.orders[kept.orders.size() - x.size];
        if (is_hidden && kept.has_bounded_f) {
            *x.first = detail::component_t<State>(0);
            continue;
        }
        const Time distance = wanted == 1
                                  ? Time(t - own.terminal())
                                  : detail::distance_from_terminal(name, t, order.terminal());
        const Time factor = wanted == 1 || order.terminal() == own.terminal()
                                ? Time(pow(distance, Time(own.alpha() - wanted)))
                                : Time(pow(distance, Time(1 - wanted)) *
                                       pow(Time(t - own.terminal()), Time(own.alpha() - 1)));
        if (is_hidden || !detail::is_finite(factor) ||
            (kept.has_memory && detail::is_same_time(clock.origin().t, t, kept.terminal)))
            detail::throw_error<std::domain_error>(
                name, "the curve does not show the limit at t = ", t,
                ". At the terminal, and with memory at each restart, it may be too steep; choose a "
                "later time");
        *x.first = *x.first * static_cast<detail::real_part_t<detail::component_t<State>>>(factor);
    }
    return slope;
}

/// The conformable derivative T_α g(t) = (t - a)^(1-α) g'(t) of a real function, by finite
/// differences. At the terminal it is the limit from the right.
///
///     derivative([](double t) { return std::sin(t); }, 0.5, 2.0)   // √2 cos 2
///
/// A smooth g gets about three quarters of the digits of t's type. Throws std::runtime_error if not
/// even a third can be vouched for: at a kink, or where the limit does not exist or cannot be
/// found.
template <class Function, class Alpha, class Time,
          class = std::enable_if_t<!detail::is_solution_v<detail::bare_t<Function>>>>
detail::promoted_t<Time> derivative(Function&& g, const Alpha& alpha, const Time& t) {
    using real = detail::promoted_t<Time>;
    using detail::abs;
    using detail::pow;
    using detail::sqrt;
    static_assert(detail::is_real_v<real>, "conformable: t must be a real number");
    static_assert(std::is_invocable_v<Function&, const real&>,
                  "conformable: g must be callable as g(t) and return a real number");
    constexpr const char* name = "derivative";

    const detail::rescaled_clock<real> clock(detail::single_order<real>(name, alpha));
    const real s = detail::distance_from_terminal(name, static_cast<real>(t), clock.terminal());
    const real third = pow(detail::epsilon<real>(), real(real(1) / 3));
    detail::differentiator<real, std::remove_reference_t<Function>> differences(g, clock);
    const auto within = [&](const detail::estimate<real>& slope, const real& precision) {
        const real span = pow(std::max<real>(s, 1), clock.alpha());
        return detail::is_finite(slope.value) && detail::is_finite(slope.error) &&
               slope.error <= precision * (abs(slope.value) + differences.size() / span);
    };

    if (s == 0) {
        auto limit = differences.forward(s, clock.alpha());
        if (clock.alpha() < 1) {
            // If g' has a limit, the factor t^(1-α) takes T_α g to 0, however slowly.
            const auto classical = differences.forward(s, 1);
            if (within(classical, sqrt(detail::epsilon<real>())))
                limit = {0, classical.error};
        }
        if (!within(limit, third) || !differences.tends_to(limit))
            detail::throw_error<std::runtime_error>(
                name, "found no one-sided limit at the terminal ", clock.terminal());
        return limit.value;
    }

    const auto central = differences.central(s);
    auto best = central;
    if (64 * s < 1 && !(central.error <= third * third * abs(central.value))) {
        for (const real& power : {real(1), clock.alpha()}) {
            const auto forward = differences.forward(s, power);
            if (!(abs(forward.value - central.value) > 4 * (central.error + forward.error)))
                best = detail::better(best, forward);
        }
    }
    if (!within(best, third))
        detail::throw_error<std::runtime_error>(name, "found no derivative at t = ", t,
                                                "; g is not finite or not smooth there");
    return best.value;
}

} // namespace conformable

#endif
