#ifndef CONFORMABLE_COMPARISON_HPP
#define CONFORMABLE_COMPARISON_HPP

#include <conformable/comparison_table.hpp>
#include <conformable/detail/comparison/trial.hpp>
#include <conformable/graded_times.hpp>
#include <conformable/rescaled.hpp>

#include <boost/numeric/odeint/stepper/generation/generation_controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_dopri5.hpp>

#include <chrono>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace conformable {

/// Runs several steppers on one problem, and measures error, order, evaluations and time.
///
///     comparison runs(f, 0.5, y0, 0.0, 2.0);
///     runs.add_fixed("paper", predictor_corrector<State>(0.5), {0.01, 0.001});
///     runs.add_adaptive("Adams", [](double tol) { return adaptive_adams<State>(0.5, tol, tol); },
///                       {1e-6, 1e-9});
///     std::cout << runs.run();
///
/// Each `add` takes an optional last argument: the system for that stepper, if it is not f. That is
/// how to pass to_classical(f, alpha), or a pair with a Jacobian.
template <class System, class State>
class comparison {
    static_assert(detail::has_components_v<State>,
                  "conformable: a comparison needs a state whose components can be iterated");
    using trial = detail::trial<State>;

public:
    /// The problem T_α y = f(t, y), y(t0) = y0, up to t1. Errors are taken at `outputs` times.
    template <class Alpha>
    comparison(System f, const Alpha& alpha, State y0, double t0, double t1,
               std::size_t outputs = 100)
        : f_(std::move(f)), alpha_(detail::positive_order<double>(name, alpha)), y0_(std::move(y0)),
          t0_(t0), t1_(t1), outputs_(outputs) {
        for (const double t : {t0, t1})
            detail::distance_from_terminal(name, t, alpha_.terminal());
        if (t0 == t1 || outputs == 0)
            detail::throw_error<std::invalid_argument>(
                name, "needs an interval and an output, got t0 = ", t0, ", t1 = ", t1, " and ",
                outputs, " outputs");
        if (is_conformable())
            reference("rescaled dopri5 at tolerance 1e-14",
                      rescaled(detail::odeint::make_controlled(
                                   1e-14, 1e-14, detail::odeint::runge_kutta_dopri5<State>()),
                               alpha_));
        is_reference_given_ = false;
    }

    /// Measures errors against the exact solution.
    comparison& exact(std::function<State(double)> solution) {
        exact_ = std::move(solution);
        return *this;
    }

    /// Without an exact solution, computes the reference with this adaptive stepper. The default,
    /// rescaled dopri5, suits no stiff problem, no mass matrix and no derivative with memory: pass
    /// radau or adaptive_caputo.
    template <class Stepper, class... Own>
    comparison& reference(const std::string& label, Stepper stepper, Own... system) {
        is_reference_given_ = true;
        reference_label_ = "a computed reference (" + label + ")";
        reference_ = [stepper, f = system_or_own(system...)](trial& run,
                                                             const std::vector<double>& times) {
            run.adapt_through(stepper, f, times);
        };
        return *this;
    }

    /// A Stepper on even grids. The last step is shorter if dt does not divide the interval.
    template <class Stepper, class... Own>
    comparison& add_fixed(const std::string& method, Stepper stepper,
                          const std::vector<double>& step_sizes, Own... system) {
        return add(method, "dt", step_sizes,
                   [stepper, f = system_or_own(system...)](const comparison& self, trial& run,
                                                           double size) {
                       const double length = self.t1_ - self.t0_;
                       const double dt = std::copysign(size, length);
                       const std::size_t steps = step_count(std::ceil(length / dt * (1 - 1e-14)));
                       run.step_through(stepper, f, steps, self.outputs_, [&](std::size_t k) {
                           const double t = self.t0_ + static_cast<double>(k) * dt;
                           return std::pair(t, k + 1 < steps ? dt : self.t1_ - t);
                       });
                   });
    }

    /// A Stepper on graded_times.
    template <class Stepper, class... Own>
    comparison& add_graded(const std::string& method, Stepper stepper,
                           const std::vector<std::size_t>& step_counts, Own... system) {
        return add(
            method, "graded steps", std::vector<double>(step_counts.begin(), step_counts.end()),
            [stepper, f = system_or_own(system...)](const comparison& self, trial& run,
                                                    double steps) {
                const auto times =
                    graded_times(self.grading(), self.t0_, self.t1_, step_count(steps));
                run.step_through(stepper, f, times.size() - 1, self.outputs_, [&](std::size_t k) {
                    return std::pair(times[k], times[k + 1] - times[k]);
                });
            });
    }

    /// A Controlled or Dense Output Stepper, which `make(tolerance)` returns.
    template <class Make, class... Own>
    comparison& add_adaptive(const std::string& method, Make make,
                             const std::vector<double>& tolerances, Own... system) {
        static_assert(std::is_invocable_v<const Make&, double>,
                      "conformable: add_adaptive needs a function from a tolerance to a stepper");
        return add(method, "tolerance", tolerances,
                   [make, f = system_or_own(system...)](const comparison& self, trial& run,
                                                        double tolerance) {
                       const auto times =
                           graded_times(fractional_order(1.0).with_terminal(self.alpha_.terminal()),
                                        self.t0_, self.t1_, self.outputs_);
                       auto stepper = make(tolerance);
                       self.require_reference_for(stepper);
                       run.adapt_through(std::move(stepper), f, times);
                   });
    }

    /// Does every run. One that throws, or gives NaN, gets a row that says so. A long job shows its
    /// progress on standard error, if that is a terminal.
    comparison_table run() const {
        if (!exact_ && !reference_)
            detail::throw_error<std::invalid_argument>(
                name, "an order alpha above 1 is Caputo's, and needs exact() or reference() with "
                      "adaptive_caputo");
        comparison_table table{exact_ ? "the exact solution" : reference_label_, {}};
        detail::progress_line progress(detail::terminal_stream());
        trial solution(y0_, t0_, t1_, progress);
        trial truth(y0_, t0_, t1_, progress);
        for (const job& next : jobs_) {
            progress.begin("run " + std::to_string(table.rows.size() + 1) + " of " +
                           std::to_string(jobs_.size()) + ", " + next.row.method);
            comparison_row row = measure(next, solution);
            if (row.failure.empty())
                set_errors(row, solution, truth);
            if (next.continues)
                set_orders(row, table.rows.back());
            table.rows.push_back(row);
        }
        return table;
    }

private:
    static constexpr const char* name = "comparison";
    using solver = std::function<void(const comparison&, trial&, double)>;
    using space = detail::state_space<double, detail::odeint::range_algebra,
                                      detail::odeint::default_operations>;

    struct job {
        comparison_row row;
        solver solve;
        bool continues; ///< whether the job before has the same method
    };

    template <class Stepper>
    using mass_shape = decltype(run_of(std::declval<const Stepper&>()).method().has_mass());

    template <class Stepper>
    void require_reference_for([[maybe_unused]] const Stepper& stepper) const {
        if constexpr (detail::is_valid_v<mass_shape, Stepper>) {
            if (run_of(stepper).method().has_mass() && !exact_ && !is_reference_given_)
                throw std::invalid_argument("the default reference has no mass matrix; call "
                                            "exact(), or reference() with a stepper that has it");
        }
    }

    bool is_conformable() const {
        return *std::max_element(alpha_.orders().begin(), alpha_.orders().end()) <= 1;
    }

    fractional_order<double> grading() const {
        return fractional_order(std::min<double>(detail::smallest_order(alpha_), 1))
            .with_terminal(alpha_.terminal());
    }

    const System& system_or_own() const { return f_; }
    template <class Own>
    static const Own& system_or_own(const Own& system) {
        return system;
    }

    /// A slope stays NaN if the runs are so alike that it would be noise.
    void set_orders(comparison_row& row, const comparison_row& before) const {
        if (!(row.error > 0 && before.error > 0))
            return;
        const double gain = std::log(before.error / row.error);
        const double more_work = std::log(static_cast<double>(row.evaluations) /
                                          static_cast<double>(before.evaluations));
        if (std::abs(more_work) > 0.2)
            row.order = gain / more_work;
        const double shorter_step =
            std::log(before.setting / row.setting) * (row.control == "dt" ? 1 : -1);
        // At a small order t cannot tell the first graded nodes apart, and that step stays long.
        const auto is_merged = [&](const comparison_row& own) {
            return own.control == "graded steps" &&
                   graded_times(grading(), t0_, t1_, step_count(own.setting)).size() <=
                       step_count(own.setting);
        };
        if (row.control != "tolerance" && !is_merged(row) && !is_merged(before) &&
            std::abs(shorter_step) > 0.01)
            row.step_order = gain / shorter_step;
    }

    static std::size_t step_count(double steps) {
        if (!(steps < 1e15))
            detail::throw_error<std::invalid_argument>(name, "cannot take ", steps, " steps");
        return static_cast<std::size_t>(steps);
    }

    comparison& add(const std::string& method, const char* control,
                    const std::vector<double>& settings, const solver& solve) {
        if (settings.empty())
            detail::throw_error<std::invalid_argument>(name, "needs a setting for ", method,
                                                       ", got none");
        for (const double setting : settings) {
            if (!(setting > 0 && detail::is_finite(setting)))
                detail::throw_error<std::invalid_argument>(name, "the ", control, " of ", method,
                                                           " must be positive and finite, got ",
                                                           setting);
        }
        for (std::size_t i = 0; i < settings.size(); ++i) {
            comparison_row row;
            row.method = method;
            row.control = control;
            row.setting = settings[i];
            jobs_.push_back({row, solve, i > 0});
        }
        return *this;
    }

    /// A short run is repeated for a few milliseconds, and its best time kept.
    comparison_row measure(const job& task, trial& run) const {
        using clock = std::chrono::steady_clock;
        comparison_row row = task.row;
        run.clear();
        try {
            clock::duration best = (clock::duration::max)();
            for (const auto first = clock::now();
                 best == (clock::duration::max)() ||
                 clock::now() - first < std::chrono::milliseconds(5);) {
                const auto start = clock::now();
                task.solve(*this, run, row.setting);
                best = (std::min)(best, clock::now() - start);
            }
            for (std::size_t i = 0; i < run.times().size(); ++i) {
                if (!detail::all_finite(space(), run.states()[i]))
                    throw std::runtime_error("the solution is not finite at t = " +
                                             detail::to_text(run.times()[i]));
            }
            row.seconds = std::chrono::duration<double>(best).count();
        } catch (const std::exception& error) {
            row.failure = *error.what() == 0 ? "an exception with no message" : error.what();
        } catch (...) {
            row.failure = "an exception that is not a std::exception";
        }
        row.evaluations = run.evaluations();
        return row;
    }

    void set_errors(comparison_row& row, const trial& solution, trial& truth) const {
        if (!exact_ && truth.times() != solution.times())
            compute_reference(solution.times(), truth);
        const auto scaled = [](std::size_t, const auto& y, const auto& right) {
            return detail::magnitude<double>(y - right) / (1 + detail::magnitude<double>(right));
        };
        const auto plain = [](std::size_t, const auto& y, const auto& right) {
            return detail::magnitude<double>(y - right);
        };
        row.error = row.absolute_error = 0;
        for (std::size_t i = 0; i < solution.times().size(); ++i) {
            const State right = exact_ ? exact_(solution.times()[i]) : truth.states()[i];
            detail::require_same_size(name, right, y0_, "the exact solution");
            if (!detail::all_finite(space(), right))
                detail::throw_error<std::runtime_error>(
                    name, "the reference is not finite at t = ", solution.times()[i]);
            const State& y = solution.states()[i];
            row.error = (std::max)(row.error, detail::largest(space(), scaled, y, right));
            row.absolute_error =
                (std::max)(row.absolute_error, detail::largest(space(), plain, y, right));
        }
    }

    void compute_reference(std::vector<double> times, trial& truth) const {
        times.insert(times.begin(), t0_);
        try {
            reference_(truth, times);
        } catch (const std::runtime_error& error) {
            detail::throw_error<std::runtime_error>(name, "could not get ", reference_label_,
                                                    "; call exact() or reference(). ",
                                                    error.what());
        }
    }

    System f_;
    fractional_order<double> alpha_;
    State y0_;
    double t0_;
    double t1_;
    std::size_t outputs_;
    std::function<State(double)> exact_;
    bool is_reference_given_ = false;
    std::string reference_label_;
    std::function<void(trial&, const std::vector<double>&)> reference_;
    std::vector<job> jobs_;
};

} // namespace conformable

#endif
