// One run of Ceres' Levenberg-Marquardt.
#ifndef CONFORMABLE_DETAIL_CERES_DESCENT_HPP
#define CONFORMABLE_DETAIL_CERES_DESCENT_HPP

#include <conformable/detail/ceres/differences.hpp>

#include <ceres/cost_function.h>
#include <ceres/iteration_callback.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <exception>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::fitting {

/// Ceres sees residuals and slopes near 1, since its damping has absolute limits. The units are
/// powers of two, so that a value on a bound stays exactly on it.
class descent : private ceres::CostFunction, private ceres::IterationCallback {
public:
    static constexpr int most_iterations = 100;

    descent(misfit& model, const point& start, std::vector<slope> slopes)
        : model_(model), slopes_(std::move(slopes)), start_(start.values), chosen_at_(start.values),
          last_(start), best_(start), residual_unit_(power_of_two(start.residuals.blueNorm())) {
        set_num_residuals(static_cast<int>(start.residuals.size()));
        mutable_parameter_block_sizes()->push_back(static_cast<int>(slopes_.size()));
        for (const slope& each : slopes_) {
            const double norm = each.values.blueNorm();
            units_.push_back(power_of_two(norm > 0 ? residual_unit_ / norm : 30 * each.step));
        }
    }

    /// The best point that was tried.
    point run() {
        numbers x;
        for (std::size_t k = 0; k < units_.size(); ++k)
            x.push_back(best_.values[model_.unknowns()[k]] / units_[k]);
        ceres::Problem::Options ownership;
        ownership.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
        ceres::Problem problem(ownership);
        problem.AddResidualBlock(this, nullptr, x.data());
        for (std::size_t k = 0; k < units_.size(); ++k) {
            const fit_parameter& p = model_.parameters()[model_.unknowns()[k]];
            if (is_finite(p.lower / units_[k]))
                problem.SetParameterLowerBound(x.data(), static_cast<int>(k), p.lower / units_[k]);
            if (is_finite(p.upper / units_[k]))
                problem.SetParameterUpperBound(x.data(), static_cast<int>(k), p.upper / units_[k]);
        }

        ceres::Solver::Options options;
        options.linear_solver_type = ceres::DENSE_QR;
        options.logging_type = ceres::SILENT;
        options.max_num_iterations = most_iterations;
        options.max_num_consecutive_invalid_steps = most_iterations + 1;
        options.max_num_line_search_step_size_iterations = 0; // each would take a Jacobian
        options.initial_trust_region_radius = 100;
        options.function_tolerance = 1e-14;
        // It is relative to the values, which may be far larger than their uncertainty.
        options.parameter_tolerance = 1e-16;
        options.gradient_tolerance = 0;
        options.callbacks.push_back(this);
        ceres::Solver::Summary summary;
        ceres::Solve(options, &problem, &summary);
        if (error_)
            std::rethrow_exception(error_);
        return best_;
    }

private:
    static double power_of_two(double size) {
        return is_finite(size) && size > 0 ? std::ldexp(1.0, std::ilogb(size)) : 1;
    }

    ceres::CallbackReturnType operator()(const ceres::IterationSummary& /*summary*/) override {
        return error_ ? ceres::SOLVER_ABORT : ceres::SOLVER_CONTINUE;
    }

    /// Ceres takes `false` for a bad step and tries a shorter one. No exception may pass through
    /// it, and a Jacobian must not fail.
    bool Evaluate(const double* const* x, double* residuals, double** jacobians) const override {
        double* const jacobian = jacobians ? jacobians[0] : nullptr;
        if (jacobian)
            std::fill_n(jacobian, static_cast<std::size_t>(num_residuals()) * units_.size(), 0);
        bool works = false;
        try {
            works = !error_ && move_to(x[0]);
            if (works && jacobian)
                differentiate(jacobian);
        } catch (...) {
            error_ = std::current_exception();
        }
        column::Map(residuals, num_residuals()) = last_.residuals / residual_unit_;
        return works || jacobian != nullptr;
    }

    bool move_to(const double* x) const {
        numbers values = last_.values;
        for (std::size_t k = 0; k < units_.size(); ++k) {
            const std::size_t i = model_.unknowns()[k];
            const fit_parameter& p = model_.parameters()[i];
            values[i] = std::clamp(x[k] * units_[k], p.lower, p.upper);
            // A model is often flat or singular on a bound, so that is approached and not leapt on.
            if ((values[i] == p.lower || values[i] == p.upper) &&
                std::abs(values[i] - best_.values[i]) >
                    (std::max)(std::abs(start_[i] - values[i]) / 8, slopes_[k].step))
                return false;
        }
        if (values == last_.values)
            return true;
        const std::optional<column> residuals = model_.at(values);
        if (!residuals || !is_finite(column(*residuals / residual_unit_).squaredNorm()))
            return false;
        last_ = {values, *residuals};
        if (last_.residuals.blueNorm() < best_.residuals.blueNorm())
            best_ = last_;
        return true;
    }

    /// Ceres only clips its steps to the bounds, and then crawls along them. A column of zeros
    /// takes a parameter that a bound holds out of the step.
    void differentiate(double* jacobian) const {
        for (std::size_t k = 0; k < units_.size(); ++k) {
            const column values = slope_of(k);
            if (is_held(model_, last_, model_.unknowns()[k], values))
                continue;
            for (Eigen::Index row = 0; row < values.size(); ++row)
                jacobian[static_cast<std::size_t>(row) * units_.size() + k] =
                    values[row] * units_[k] / residual_unit_;
        }
    }

    /// Keeps a step until the parameter has moved far from where it was chosen.
    column slope_of(std::size_t k) const {
        const std::size_t i = model_.unknowns()[k];
        const double leeway = (std::max)(std::abs(chosen_at_[i]) / 2, 30 * slopes_[k].step);
        if (!slopes_[k].values.isZero(0) && std::abs(last_.values[i] - chosen_at_[i]) <= leeway) {
            if (const std::optional<secant> taken = difference(model_, last_, i, slopes_[k].step))
                return taken->slope;
        }
        chosen_at_[i] = last_.values[i];
        slopes_[k] = best_slope(model_, last_, i);
        return slopes_[k].values;
    }

    misfit& model_;
    mutable std::vector<slope> slopes_;
    numbers start_;
    mutable numbers chosen_at_;
    mutable point last_;
    mutable point best_;
    mutable std::exception_ptr error_;
    double residual_unit_;
    numbers units_;
};

} // namespace conformable::detail::fitting

#endif
