// Turns a conformable system into a classical one, and back.
#ifndef CONFORMABLE_TRANSFORM_HPP
#define CONFORMABLE_TRANSFORM_HPP

#include <conformable/detail/rescaled/transformed_system.hpp>

#include <utility>

namespace conformable {

/// The odeint system y' = (t - a)^(α-1) f(t, y). The factor is infinite at the terminal, where the
/// system throws std::domain_error, and large near it: to start there use `rescaled`.
template <class System, class Alpha>
detail::transformed_system<detail::transform::to_classical, System, detail::order_real_t<Alpha>>
to_classical(System f, const Alpha& alpha) {
    return {"to_classical", std::move(f), alpha};
}

/// The conformable system (t - a)^(1-α) g(t, y) that has the solutions of y' = g(t, y).
template <class System, class Alpha>
detail::transformed_system<detail::transform::from_classical, System, detail::order_real_t<Alpha>>
from_classical(System g, const Alpha& alpha) {
    return {"from_classical", std::move(g), alpha};
}

/// The odeint system dy/dτ = f(t(τ), y), whose time is τ (see time_scale). With several orders τ is
/// that of the smallest, α₀, and component i is scaled by (t - a)^(α_i - α₀).
template <class System, class Alpha>
detail::transformed_system<detail::transform::to_tau, System, detail::order_real_t<Alpha>>
in_rescaled_time(System f, const Alpha& alpha) {
    return {"in_rescaled_time", std::move(f), alpha};
}

} // namespace conformable

#endif
