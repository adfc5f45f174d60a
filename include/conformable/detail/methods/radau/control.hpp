// Chooses the length and the stages of the next Radau step, and when to renew the Jacobian.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_CONTROL_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_CONTROL_HPP

#include <conformable/detail/linear/solver.hpp>
#include <conformable/detail/methods/radau/newton_monitor.hpp>
#include <conformable/detail/methods/radau/tableau.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace conformable::detail::radau {

/// Errors are in units of the tolerance. They need few digits, so all is done in double. The
/// controller is that of Hairer and Wanner, Solving Ordinary Differential Equations II, IV.8.
///
/// A new Jacobian is taken at the start, after a step in which Newton's method contracted slowly or
/// failed with an old one, and at the latest after `oldest_jacobian` steps.
class control {
public:
    control() = default;
    control(std::size_t fewest, std::size_t most) : fewest_(fewest), most_(most), stages_(fewest) {}

    /// More stages pay at tighter tolerances, but cost digits that a `coarse` type lacks.
    static control for_tolerance(double tolerance, bool is_coarse) {
        if (is_coarse)
            return {3, 3};
        return {tolerance > tightest_for_3   ? 3U
                : tolerance > tightest_for_5 ? 5U
                                             : 7U,
                tolerance > loosest_for_7 ? 5 : most_stages};
    }

    std::size_t stages() const { return stages_; }
    bool wants_jacobian() const { return wants_jacobian_; }
    bool is_inexact() const { return is_inexact_; }
    /// Whether the age of the Jacobian cannot be to blame for this.
    bool is_slow_although_fresh(const newton_report& newton) const {
        return jacobian_age_ == 0 && (!newton.converged || is_slow(newton));
    }
    /// Whether an inexact Jacobian has held back so many attempts that it must be wrong.
    bool is_held_back() const { return held_back_ > most_held_back; }

    /// In a row, since the last accepted step.
    bool has_failed_twice() const { return failures_ == 2; }
    /// The step is hundreds of times shorter by then, which cures any smooth problem.
    bool keeps_failing() const { return failures_ >= 4; }

    void ask_for_jacobian() { wants_jacobian_ = true; }
    void got_jacobian(bool inexact) {
        wants_jacobian_ = false;
        is_inexact_ = inexact;
        jacobian_age_ = 0;
    }

    /// After Newton's method has failed: the factor for the step. Beside a kink, even a fresh
    /// Jacobian may be to blame.
    double diverged(bool has_kink) {
        is_recovering_ = true;
        held_back_ += is_inexact_ ? 1 : 0;
        wants_jacobian_ = jacobian_age_ > 0 || is_inexact_ || has_kink;
        if (jacobian_age_ > young_jacobian)
            return 1;
        change_stages(false);
        return ++failures_ > 2 ? cut_after_divergences : cut_after_divergence;
    }

    /// After too large an error, which goes with the step to the power `order`.
    double reject(double error, double order) {
        is_recovering_ = true;
        // Beside a power of t, as in the first step with memory, the order is low and exact.
        const bool is_singular = order < 3;
        const factors range =
            ++failures_ > (is_singular ? 3 : 1) ? after_rejections : after_rejection;
        return std::clamp(safety_after_rejection * std::pow(error, -1 / order),
                          is_singular ? 1e-30 : range.least, range.most);
    }

    /// After an accepted step that was `growth` times as long as the one before. `cost` is that of
    /// a Jacobian in evaluations.
    double accept(double error, const newton_report& newton, double growth, std::size_t cost,
                  factor_cost factoring) {
        const habits own = factoring == factor_cost::dominant ? with_dominant_factors
                           : factoring == factor_cost::high   ? with_costly_factors
                                                              : with_cheap_factors;
        const double factor =
            std::exp2(std::clamp(log_factor(error, newton, growth), least_log_factor,
                                 is_recovering_ ? 0 : most_log_factor));
        if (newton.iterations <= few_iterations && factor < settled_growth && !is_recovering_ &&
            own.raises_stages)
            change_stages(true);
        const bool is_dear = cost > cheap_jacobian * stages_;
        const double slowest =
            (std::max)(own.contraction_for_jacobian, is_dear ? slow_contraction : 0);
        ++jacobian_age_;
        wants_jacobian_ = newton.contraction > slowest || jacobian_age_ > oldest_jacobian;
        is_recovering_ = false;
        failures_ = 0;
        held_back_ += is_inexact_ && is_slow(newton) ? 1 : -(std::min)(held_back_, 1);
        // Keeping the step keeps the factors.
        if (!wants_jacobian_ && last_stages_ == stages_ && factor > own.ignored.least &&
            factor < own.ignored.most)
            return 1;
        return factor < 1 ? own.further_cut * factor : factor;
    }

private:
    /// A range of factors on the step.
    struct factors {
        double least;
        double most;
    };

    /// The dearer the factors of Newton's matrix, the longer they are kept.
    struct habits {
        double contraction_for_jacobian; ///< Hairer's THET: a slower one asks for a new Jacobian
        factors ignored;                 ///< his QUOT1 and QUOT2
        double further_cut;              ///< so that new factors last while the steps shrink
        bool raises_stages;              ///< each pair of them adds a matrix to factor
    };
    static constexpr habits with_cheap_factors{1e-3, {0.92, 1.1}, 1, true};
    static constexpr habits with_costly_factors{0.1, {0.92, 2}, 1, true};
    static constexpr habits with_dominant_factors{0.25, {0.87, 3}, 0.8, false};

    // The stages. The tolerances are about where the next count becomes the cheaper.
    static constexpr double tightest_for_3 = 1e-5;
    static constexpr double tightest_for_5 = 1e-9;
    static constexpr double loosest_for_7 = 1e-3;
    /// More stages take longer steps, so Newton's method must have room, and the step have settled.
    static constexpr int few_iterations = 3;
    static constexpr double settled_growth = 2;

    // The Jacobian. Its age is in accepted steps.
    /// With a slower one, an iteration gains less than a digit.
    static constexpr double slow_contraction = 0.1;
    /// In evaluations for each stage: about two steps' worth.
    static constexpr std::size_t cheap_jacobian = 4;
    /// An older one is blamed for a divergence before the step is.
    static constexpr int young_jacobian = 2;
    static constexpr int oldest_jacobian = 50;
    /// Far more than the kinks of a right Jacobian cause.
    static constexpr int most_held_back = 2000;

    // The step. A name with "log" is a logarithm to the base 2.
    /// Hairer's SAFE, 0.87, and his FACL and FACR, about 0.2 and 8.
    static constexpr double log_safety = -0.2;
    static constexpr double least_log_factor = -2.5;
    static constexpr double most_log_factor = 3;
    /// A smaller error is mostly rounding, and shows no trend.
    static constexpr double least_log_error = -10;
    /// The contraction grows about like the square of the step, and is to stay below this.
    static constexpr double aimed_contraction = 0.2;
    /// Repeated failure means that the order does not hold, as at a kink, so the cuts get deeper.
    static constexpr double safety_after_rejection = 0.8;
    static constexpr factors after_rejection{0.2, 0.8};
    static constexpr factors after_rejections{0.05, 0.25};
    static constexpr double cut_after_divergence = 0.4;
    static constexpr double cut_after_divergences = 0.125;

    static bool is_slow(const newton_report& newton) {
        return newton.contraction > slow_contraction;
    }

    double log_factor(double error, const newton_report& newton, double growth) {
        const double exponent = 1 / static_cast<double>(stages_ + 1);
        const double log_error = std::log2((std::max)(error, 1e-12));
        const double for_trend = (std::max)(log_error, least_log_error);
        double change = log_safety - exponent * log_error;
        // Gustafsson's prediction from the trend of the error.
        if (last_stages_ == stages_ && growth > 0)
            change += (std::min)(std::log2(growth) + exponent * (last_log_error_ - for_trend), 0.0);
        last_log_error_ = for_trend;
        last_stages_ = stages_;
        if (!is_slow(newton))
            return change;
        // An old Jacobian is about to be renewed, so the step may still double.
        return (std::min)(change, jacobian_age_ > 0
                                      ? 1.0
                                      : std::log2(aimed_contraction / newton.contraction) / 2);
    }

    void change_stages(bool up) {
        stages_ = up ? (std::min)(stages_ + 2, most_) : (std::max)(stages_ - 2, fewest_);
    }

    std::size_t fewest_ = 3;
    std::size_t most_ = most_stages;
    std::size_t stages_ = 3;
    std::size_t last_stages_ = 0;
    double last_log_error_ = 0;
    int jacobian_age_ = 0;
    int failures_ = 0;  ///< since the last accepted step
    int held_back_ = 0; ///< attempts that an inexact Jacobian has, less those that it has not
    bool wants_jacobian_ = true;
    bool is_inexact_ = false;
    bool is_recovering_ = false;
};

} // namespace conformable::detail::radau

#endif
