#ifndef CONFORMABLE_LYAPUNOV_EXPONENTS_HPP
#define CONFORMABLE_LYAPUNOV_EXPONENTS_HPP

#include <conformable/detail/lyapunov/frame_flow.hpp>
#include <conformable/detail/lyapunov/frame_run.hpp>
#include <conformable/solve.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <vector>

namespace conformable {

/// The Lyapunov spectrum of T_α y = f(t, y), largest first, per unit of τ = (t - a)^α / α. The run
/// starts from y0 at t0, and the average is from t_settled to t1. f may be stiff, must be
/// continuous in y, and needs no Jacobian. The method is the continuous QR factorisation of Dieci,
/// Russell and Van Vleck, SIAM J. Numer. Anal. 34 (1997).
///
///     lyapunov_exponents(lorenz, 0.8, y0, 0.0, 100.0, 20000.0); // 0.9, 0, -14.6
///
/// For an autonomous system with one order the spectrum is the classical one, whatever α is. With
/// several orders τ is that of the smallest; the system in τ then depends on time, so the result
/// belongs to the interval. An evaluation takes 2n + 1 calls of f and about 3n³ multiplications.
template <class System, class State, class Alpha = fractional_order<detail::natural_real_t<State>>>
std::vector<detail::natural_real_t<State>>
lyapunov_exponents(System system, const Alpha& alpha, const State& y0,
                   detail::natural_real_t<State> t0, detail::natural_real_t<State> t_settled,
                   detail::natural_real_t<State> t1) {
    using real = detail::natural_real_t<State>;
    using state = detail::promoted_t<State>;
    static_assert(detail::is_real_v<detail::component_t<state>> && !detail::is_distributed_v<state>,
                  "conformable: lyapunov_exponents needs a state of real numbers that can be "
                  "iterated, in one process; write a complex number as two real ones");
    const char* const where = detail::lyapunov_name;
    const auto order = detail::conformable_order<real>(where, alpha);
    const detail::rescaled_clock<real> clock(order);
    detail::require_finite_time(where, "t0", t0);
    detail::require_finite_time(where, "t_settled", t_settled);
    detail::require_finite_time(where, "t1", t1);
    if (t0 < clock.terminal())
        detail::throw_error<std::domain_error>(where, "t0 must not be before the terminal ",
                                               clock.terminal(), ", got ", t0);
    if (!(t0 <= t_settled && t_settled < t1 &&
          clock.to_tau(t_settled - clock.terminal()) < clock.to_tau(t1 - clock.terminal())))
        detail::throw_error<std::invalid_argument>(where, "needs t0 <= t_settled < t1, got ", t0,
                                                   ", ", t_settled, " and ", t1);

    for (auto all = detail::components(y0); all.size > 0; --all.size, ++all.first) {
        if (!detail::is_finite(static_cast<real>(*all.first)))
            detail::throw_error<std::invalid_argument>(where, "y0 must be finite, got ",
                                                       *all.first);
    }

    auto& f = detail::right_side_of(detail::unwrap(system));
    detail::frame_flow<std::remove_reference_t<decltype(f)>, state, real> flow(where, f, order, y0);
    const std::size_t n = detail::components(y0).size;
    if (n == 0)
        return {};
    detail::frame_run run(flow, clock, t0, t1);
    run.average_to(t_settled, n);
    std::vector<real> exponents = run.average_to(t1, n);
    std::sort(exponents.begin(), exponents.end(), std::greater<>());
    return exponents;
}

} // namespace conformable

#endif
