// Averages the growth of a frame along its trajectory.
#ifndef CONFORMABLE_DETAIL_LYAPUNOV_FRAME_RUN_HPP
#define CONFORMABLE_DETAIL_LYAPUNOV_FRAME_RUN_HPP

#include <conformable/auto_switching.hpp>

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <vector>

namespace conformable::detail {

inline constexpr const char* lyapunov_name = "lyapunov_exponents";

/// Takes a frame_flow forwards in legs, and renews it before each. The legs are one run, so the
/// method keeps what it has learnt of the stiffness.
template <class Flow, class Real>
class frame_run {
    using numbers = std::vector<Real>;

public:
    frame_run(Flow& flow, const rescaled_clock<Real>& clock, const Real& t0, const Real& t1)
        : flow_(flow),
          stepper_(fractional_order<Real>(clock.alpha()).with_terminal(clock.terminal()),
                   Flow::tolerance(), Flow::tolerance()),
          z_(flow.start()) {
        auto& runner = take_run(stepper_);
        runner.fit(z_);
        runner.clock().set_origin(t0);
        runner.clock().confine(t0, t1);
        runner.begin_whole(z_, runner.clock().to_tau(t1), 0);
    }

    /// The mean rate of growth of each of the n vectors, from now to `end`.
    numbers average_to(const Real& end, std::size_t n) {
        auto& runner = take_run(stepper_);
        const Real span = runner.clock().to_tau(end);
        numbers rates(n);
        for (bool has_ended = !(span > 0); !has_ended;) {
            const Real stop = runner.clock().to_tau(end);
            flow_.renew(z_, runner.clock().origin().t);
            has_ended = take_leg(runner, stop);
            if (!flow_.review()) {
                has_ended = false;
                continue;
            }
            const Real tau = runner.method().tau();
            z_ = runner.method().state();
            runner.method().cut(tau);
            runner.clock().move_origin({has_ended ? end : runner.clock().to_time(tau), tau});
            steps_in_leg_ = (std::min)(2 * steps_in_leg_, most_steps_in_leg);
            for (std::size_t i = 0; i < n; ++i)
                rates[i] += flow_.growth(z_, i) / span;
        }
        return rates;
    }

private:
    /// The first legs are shorter, since the scales are still unknown.
    static constexpr std::size_t most_steps_in_leg = 512;

    /// Gives whether the leg has reached `stop`.
    template <class Run>
    bool take_leg(Run& runner, const Real& stop) {
        try {
            runner.guard().pass_stop();
            runner.start(z_, Real(0), stop);
            for (std::size_t steps = 0; steps < steps_in_leg_ || runner.is_crossing_jump();) {
                steps += runner.attempt(flow_, stop, largest_finite<Real>());
                if (stop - runner.method().tau() <= rounding_of(stop))
                    return true;
            }
            return false;
        } catch (const method_stopped& stopped) {
            throw_error<std::runtime_error>(
                lyapunov_name, "the trajectory must stay finite, but it cannot go on from t = ",
                runner.clock().to_time(runner.method().tau()), ": ", stopped.reason);
        }
    }

    Flow& flow_;
    auto_switching<numbers, Real> stepper_;
    numbers z_;
    std::size_t steps_in_leg_ = 4;
};

} // namespace conformable::detail

#endif
