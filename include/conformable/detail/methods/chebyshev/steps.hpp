// The steps of runge_kutta_chebyshev, to tolerances that the caller holds.
#ifndef CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_STEPS_HPP
#define CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_STEPS_HPP

#include <conformable/detail/equation/horizon.hpp>
#include <conformable/detail/methods/chebyshev/control.hpp>
#include <conformable/detail/methods/chebyshev/spectrum.hpp>
#include <conformable/detail/methods/chebyshev/sums.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace conformable::detail::chebyshev {

template <class Types>
class steps : public method_base<Types> {
    using state_type = typename Types::state_type;
    using deriv = typename Types::deriv_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;

public:
    static constexpr const char* name = "runge_kutta_chebyshev";

    using method_base<Types>::method_base;
    using method_base<Types>::space;
    const time& tau() const { return tau_; }
    const time& proposal() const { return plan_.step; }
    const state_type& state() const { return *y_; }
    std::size_t last_order() const { return 2; }
    const control& choices() const { return plan_.choices; }
    const spectrum<Types>& eigenvalues() const { return spectrum_; }
    bool has_begun() const { return has_slope_; }
    /// At the start of a run, the slope over the size of the solution.
    double first_solution_rate() const { return first_solution_rate_; }

    static control fresh_control() {
        return control(static_cast<double>(state_epsilon<state_type, value>()));
    }

    template <class State>
    void forget(const State& /*x*/) {
        plan_ = step_plan<time, control>(fresh_control());
        steps_ = 0;
        spectrum_.forget();
    }

    void start(const state_type& y, const time& tau, const time& longest) {
        resize_all(name, y, y_, before_, newer_, older_, slope_, slope_before_, stage_slope_);
        space().copy(y, *y_);
        tau_ = tau;
        resumed_ = plan_.restart(longest);
        plan_.choices.forget_trend();
        spectrum_.expire();
        has_slope_ = has_size_ = false;
    }

    void forget_attempts() { plan_.revert(); }

    /// The slope at the end of the last step is a part of its interpolant, and cannot be replaced.
    template <class Equation>
    bool review(const Equation& f) {
        if (!has_slope_)
            return true;
        evaluate_first_slope(f, *y_, *stage_slope_, tau_);
        space().combine(*older_, once(*stage_slope_), times(value(-1), *slope_));
        return max_norm(space(), *older_) == 0;
    }

    /// Gets the spectrum, and after a start the first step, which is at most `longest`.
    template <class Equation>
    void prepare(const Equation& f, const tolerances_of<Types>& allowed, const time& longest) {
        if (!has_slope_)
            evaluate_first_slope(f, *y_, *slope_, tau_);
        if (!has_size_)
            plan_.choices.set_size(static_cast<double>(allowed.norm_at(space(), *y_, *y_)));
        has_size_ = true;
        if (spectrum_.is_due())
            spectrum_.update(f, allowed, *y_, *slope_, tau_, plan_.choices.size(), *newer_, *older_,
                             *stage_slope_);
        if (!std::exchange(has_slope_, true))
            plan_.step = first_step(allowed, longest);
    }

    template <class Equation>
    bool attempt_within(const tolerances_of<Types>& allowed, const horizon& run, const Equation& f,
                        time step) {
        prepare(f, allowed, step);
        plan_.keep();
        step = abs(step) > 2 * abs(plan_.step) ? plan_.step : step;
        const double most = plan_.choices.most_stages();
        if (h_lambda_of(step) > stability_bound(most))
            step *= static_cast<time>(stability_bound(most) / h_lambda_of(step));
        const time end = tau_ + step;
        const auto h = static_cast<value>(time(end - tau_));
        const double stages = (std::min)(
            (std::max)(stages_for(h_lambda_of(step)), stages_to_look(run, f, step)), most);
        take_stages(f, h, end, static_cast<std::size_t>(stages));
        const double error =
            plan_.choices.strictness() *
            static_cast<double>(sums<Types>::error_norm(space(), allowed, h, *y_, *slope_, *newer_,
                                                        *stage_slope_, *older_));
        if (!(error <= 1)) {
            if (stages > 2 || error > 4) {
                sums<Types>::error(space(), h, *y_, *slope_, *newer_, *stage_slope_, *older_);
                spectrum_.note_failure(space(), allowed, *y_, *older_, stages > 2 && error > 1000);
            }
            plan_.step = step * static_cast<time>(plan_.choices.reject(error));
            return false;
        }
        accept(end, error);
        return true;
    }

    /// Hermite's cubic through the two ends.
    void interpolate(const time& tau, state_type& out) const {
        const auto s = static_cast<value>(time((tau - start_) / (tau_ - start_)));
        const value push = static_cast<value>(time(tau_ - start_)) * s * (1 - s);
        space().combine(out, once(*y_), times(value(-1), *before_));
        space().combine(out, times(value(s * s * (3 - 2 * s)), out),
                        times(value(push * (1 - s)), *slope_before_),
                        times(value(-push * s), *slope_), once(*before_));
    }

    const segment<state_type, time>& last_segment() {
        if (!std::exchange(has_segment_, true)) {
            const auto h = static_cast<value>(time(tau_ - start_));
            auto& c = segment_;
            c.shape(start_, tau_ - start_, 3, *y_);
            space().copy(*before_, c[0]);
            space().combine(c[1], times(h, *slope_before_));
            space().combine(c[2], once(*y_), times(value(-1), *before_));
            space().combine(c[3], times(value(-2), c[2]), once(c[1]), times(h, *slope_));
            space().combine(c[2], once(c[2]), times(value(-1), c[1]), times(value(-1), c[3]));
        }
        return segment_;
    }

private:
    /// The size of the solution takes a pass over it, and changes slowly.
    static constexpr std::size_t steps_per_size = 8;

    double h_lambda_of(const time& step) const {
        return static_cast<double>(time(abs(step))) * spectrum_.radius();
    }

    /// Stages are up to 2 h / s apart. So many keep that below a fiftieth of the run in t, so
    /// that a system at rest does not miss a pulse in f.
    template <class Equation>
    static double stages_to_look(const horizon& run, const Equation& f, const time& step) {
        const auto share = static_cast<double>(time(abs(step) / f.form.clock().scale().alpha()));
        return run.is_known() ? std::ceil(100 * share / run.whole()) : 0;
    }

    time first_step(const tolerances_of<Types>& allowed, const time& longest) {
        time step = resumed_;
        if (step == 0) {
            space().copy(*slope_, *older_);
            first_solution_rate_ =
                static_cast<double>(allowed.norm_at(space(), *older_, *y_)) / plan_.choices.size();
            step = abs(longest) / 16;
            if (first_solution_rate_ * static_cast<double>(step) > plan_.choices.change_per_step())
                step = static_cast<time>(plan_.choices.change_per_step() / first_solution_rate_);
        }
        return std::min<time>((std::max)(step, shortest_first_step(tau_, longest)), abs(longest)) *
               (longest < 0 ? -1 : 1);
    }

    /// Leaves the end of the step in newer_, and its slope in stage_slope_.
    template <class Equation>
    void take_stages(const Equation& f, const value& h, const time& end, std::size_t stages) {
        recurrence<value> coefficients(stages);
        space().combine(*newer_, once(*y_), times(value(h * coefficients.node()), *slope_));
        for (std::size_t j = 2; j <= stages; ++j) {
            f(*newer_, *stage_slope_,
              time(tau_ + static_cast<time>(value(h * coefficients.node()))));
            sums<Types>::stage(space(), coefficients.advance(), h, j == 2, *y_, *slope_, *newer_,
                               *stage_slope_, *older_);
            std::swap(newer_, older_);
        }
        f(*newer_, *stage_slope_, end);
    }

    void accept(const time& end, double error) {
        std::swap(before_, y_);
        std::swap(y_, newer_);
        std::swap(slope_before_, slope_);
        std::swap(slope_, stage_slope_);
        const time step = end - tau_;
        start_ = std::exchange(tau_, end);
        const double factor = plan_.choices.accept(error, static_cast<double>(time(abs(step))));
        plan_.accept(plan_.step, step * static_cast<time>(factor));
        // A stage fewer may be the better bargain.
        const double h_lambda = h_lambda_of(plan_.step);
        const double fewer = (std::min)(stages_for(h_lambda) - 1, plan_.choices.most_stages());
        if (fewer >= 2 && (fewer == plan_.choices.most_stages() ||
                           stability_bound(fewer) * (fewer + 2) > h_lambda * (fewer + 1)))
            plan_.step *= static_cast<time>(0.999 * stability_bound(fewer) / h_lambda);
        has_size_ = ++steps_ % steps_per_size != 0;
        spectrum_.count_step();
        has_segment_ = false;
    }

    box<state_type> y_;
    box<state_type> before_;
    box<state_type> newer_; ///< the last stage
    box<state_type> older_; ///< and the one before
    box<deriv> slope_;
    box<deriv> slope_before_;
    box<deriv> stage_slope_;
    spectrum<Types> spectrum_;
    segment<state_type, time> segment_;
    step_plan<time, control> plan_{fresh_control()};
    time tau_ = 0;
    time start_ = 0;
    time resumed_ = 0; ///< the step from before a stop or an action
    double first_solution_rate_ = 0;
    std::size_t steps_ = 0;
    bool has_slope_ = false;
    bool has_size_ = false;
    bool has_segment_ = false;
};

} // namespace conformable::detail::chebyshev

#endif
