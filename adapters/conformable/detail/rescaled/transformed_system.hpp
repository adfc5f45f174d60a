// The systems that the transforms return.
#ifndef CONFORMABLE_DETAIL_RESCALED_TRANSFORMED_SYSTEM_HPP
#define CONFORMABLE_DETAIL_RESCALED_TRANSFORMED_SYSTEM_HPP

#include <conformable/detail/equation/tau_form.hpp>

#include <utility>

namespace conformable::detail {

enum class transform { to_classical, from_classical, to_tau };

/// Computes in the type of the time that it is called with.
template <transform Kind, class System, class Real>
class transformed_system {
public:
    template <class Alpha>
    transformed_system(const char* where, System system, const Alpha& alpha)
        : where_(where), system_(std::move(system)), order_(conformable_order<Real>(where, alpha)),
          smallest_(smallest_order(order_)) {}

    template <class State, class Deriv, class Time>
    void operator()(const State& y, Deriv&& f, const Time& time) const {
        using real = promoted_t<Time>;
        const rescaled_clock<real> clock(static_cast<real>(smallest_),
                                         static_cast<real>(order_.terminal()));
        const auto now = static_cast<real>(time);
        if constexpr (Kind == transform::to_tau) {
            // The last stage of a step back to the terminal can round to just below 0.
            if (!(now >= -sqrt(epsilon<real>()) && is_finite(now)))
                throw_error<std::domain_error>(where_, "tau must be finite and not negative, got ",
                                               now);
            apply(y, f, clock.to_time(now),
                  [&](const Real& alpha) { return clock.speed(static_cast<real>(alpha), now); });
        } else {
            const real s = distance_from_terminal(where_, now, clock.terminal());
            if (Kind == transform::to_classical && s == 0 && smallest_ < 1)
                throw_error<std::domain_error>(where_,
                                               "t^(alpha-1) is infinite at the terminal t = ", now,
                                               "; start later, or use rescaled(stepper, alpha)");
            apply(y, f, now, [&](const Real& alpha) -> real {
                const real power = 1 - static_cast<real>(alpha);
                return pow(s, Kind == transform::to_classical ? real(-power) : power);
            });
        }
    }

private:
    template <class State, class Deriv, class Time, class Factor>
    void apply(const State& y, Deriv& f, const Time& t, Factor factor) const {
        const state_space<Time, default_algebra<bare_t<Deriv>>, default_operations<bare_t<Deriv>>>
            space;
        require_components<Deriv>(where_, order_);
        if constexpr (has_components_v<Deriv>) {
            if (order_.is_per_component())
                require_count(where_, "order", order_.orders().size(), f);
        }
        evaluate(unwrap(system_), y, f, t);
        if (order_.is_per_component())
            scale_by_order(space, order_.orders().data() + first_local_index(f), f, factor);
        else if constexpr (Kind != transform::to_tau)
            space.combine(f, times(factor(smallest_), f));
    }

    const char* where_;
    /// odeint does not ask a system to be const.
    mutable System system_;
    fractional_order<Real> order_;
    Real smallest_;
};

} // namespace conformable::detail

#endif
