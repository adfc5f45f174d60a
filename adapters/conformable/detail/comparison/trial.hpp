// One run of one stepper, for a comparison.
#ifndef CONFORMABLE_DETAIL_COMPARISON_TRIAL_HPP
#define CONFORMABLE_DETAIL_COMPARISON_TRIAL_HPP

#include <conformable/detail/odeint/stepper_interface.hpp>
#include <conformable/detail/support/progress_line.hpp>

#include <boost/numeric/odeint/integrate/integrate_times.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Runs a stepper from (t0, y0) to t1, and keeps its outputs and its count of evaluations.
template <class State>
class trial {
public:
    trial(const State& y0, double t0, double t1, progress_line& progress)
        : y0_(y0), t0_(t0), t1_(t1), progress_(progress) {}

    const std::vector<double>& times() const { return times_; }
    const std::vector<State>& states() const { return states_; }
    std::size_t evaluations() const { return evaluations_; }

    /// `grid(k)` gives the start and the length of step k. The outputs are spread over the steps.
    template <class Stepper, class System, class Grid>
    void step_through(Stepper stepper, System system, std::size_t steps, std::size_t outputs,
                      Grid grid) {
        const auto f = counted(unwrap(system));
        State y = begin();
        outputs = (std::min)(outputs, steps);
        for (std::size_t output = 1, k = 0; output <= outputs; ++output) {
            for (const std::size_t last = steps * output / outputs; k < last; ++k) {
                const auto [t, dt] = grid(k);
                stepper.do_step(f, y, t, dt);
            }
            keep(y, k == steps ? t1_ : grid(k).first);
        }
    }

    /// `times` starts with t0.
    template <class Stepper, class System>
    void adapt_through(Stepper stepper, System system, const std::vector<double>& times) {
        State y = begin();
        odeint::integrate_times(std::ref(stepper), counted(unwrap(system)), y, times.begin(),
                                times.end(), (t1_ - t0_) / 100,
                                [this](const State& x, double t) { keep(x, t); });
    }

    void clear() {
        times_.clear();
        states_.clear();
        evaluations_ = 0;
    }

private:
    State begin() {
        clear();
        return y0_;
    }

    void keep(const State& y, double t) {
        if (t == t0_)
            return;
        times_.push_back(t);
        states_.push_back(y);
    }

    template <class System>
    auto counted(System& system) {
        const auto f = [this, &system](const auto& y, auto& dy, double t) {
            // A look at the clock costs as much as a small step.
            if (++evaluations_ % 256 == 0)
                progress_.show((t - t0_) / (t1_ - t0_));
            evaluate(right_side_of(system), y, dy, t);
        };
        if constexpr (has_jacobian_v<System>)
            return std::make_pair(f, std::ref(unwrap(system.second)));
        else
            return f;
    }

    const State& y0_;
    double t0_;
    double t1_;
    progress_line& progress_;
    std::vector<double> times_;
    std::vector<State> states_;
    std::size_t evaluations_ = 0;
};

} // namespace conformable::detail

#endif
