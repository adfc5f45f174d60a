// Averages the growth of a frame along its trajectory.
#ifndef CONFORMABLE_DETAIL_LYAPUNOV_FRAME_RUN_HPP
#define CONFORMABLE_DETAIL_LYAPUNOV_FRAME_RUN_HPP

#include <conformable/solve.hpp>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <stdexcept>
#include <vector>

namespace conformable::detail {

inline constexpr const char* lyapunov_name = "lyapunov_exponents";

/// Takes a frame_flow forwards in legs, and renews it before each.
template <class Flow, class Real>
class frame_run {
public:
    frame_run(Flow& flow, const rescaled_clock<Real>& clock, const Real& t0, const Real& t1)
        : flow_(flow), clock_(clock), z_(flow.start()), now_{t0, tau_at(t0)},
          leg_((tau_at(t1) - now_.tau) / 1000000) {}

    /// The mean rate of growth of each of the n vectors, from now to `end`.
    std::vector<Real> average_to(const Real& end, std::size_t n) {
        const auto stepper = auto_switching<std::vector<Real>, Real>(
            fractional_order<Real>(clock_.alpha()).with_terminal(clock_.terminal()),
            Flow::tolerance(), Flow::tolerance());
        const Real span = tau_at(end) - now_.tau;
        std::vector<Real> rates(n);
        while (now_.t < end) {
            const Real tau = now_.tau + leg_;
            const Real t = std::clamp<Real>(clock_.to_time(tau), now_.t, end);
            flow_.renew(z_);
            if (advance(stepper, t) < steps_in_leg)
                leg_ *= 2;
            now_ = {t, t < end ? tau : tau_at(end)};
            for (std::size_t i = 0; i < n; ++i)
                rates[i] += flow_.growth(z_, i) / span;
        }
        return rates;
    }

private:
    static constexpr std::size_t steps_in_leg = 500;

    Real tau_at(const Real& t) const { return clock_.to_tau(t - clock_.terminal()); }

    template <class Stepper>
    std::size_t advance(Stepper stepper, const Real& t) {
        options_of<Stepper> options;
        options.outputs = {t};
        std::exception_ptr cause;
        const auto leg = try_solve(stepper, flow_, z_, now_.t, t, options, cause);
        if (cause)
            std::rethrow_exception(cause);
        if (!leg.failure().empty())
            throw_error<std::runtime_error>(lyapunov_name, "the trajectory must stay finite, but ",
                                            leg.failure());
        z_ = leg.states().back();
        return leg.steps();
    }

    Flow& flow_;
    rescaled_clock<Real> clock_;
    std::vector<Real> z_;
    instant<Real> now_;
    Real leg_; // in τ
};

} // namespace conformable::detail

#endif
