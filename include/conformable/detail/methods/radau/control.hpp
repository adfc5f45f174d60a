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

/// Errors are in units of the tolerance. They need few digits, so all is done in double.
class control {
public:
    control() = default;
    control(std::size_t fewest, std::size_t most) : fewest_(fewest), most_(most), stages_(fewest) {}

    /// More stages pay at tighter tolerances, but cost digits that a `coarse` type lacks.
    static control for_tolerance(double tolerance, bool is_coarse) {
        if (is_coarse)
            return {3, 3};
        return {tolerance > 1e-5   ? 3U
                : tolerance > 1e-9 ? 5U
                                   : 7U,
                tolerance > 1e-3 ? 5 : most_stages};
    }

    std::size_t stages() const { return stages_; }
    bool wants_jacobian() const { return wants_jacobian_; }
    bool is_inexact() const { return is_inexact_; }
    /// Whether the Jacobian should not be to blame for this.
    bool is_slow_although_fresh(const newton_report& newton) const {
        return jacobian_age_ == 0 && (!newton.converged || newton.contraction > 0.1);
    }
    /// How many attempts an inexact Jacobian has held back, less those that it has not.
    int held_back() const { return held_back_; }

    void got_jacobian(bool inexact) {
        wants_jacobian_ = false;
        is_inexact_ = inexact;
        jacobian_age_ = 0;
    }

    /// After Newton's method has failed: the factor for the step.
    double diverged() {
        is_recovering_ = true;
        held_back_ += is_inexact_ ? 1 : 0;
        wants_jacobian_ = jacobian_age_ > 0 || is_inexact_;
        if (jacobian_age_ > 2)
            return 1;
        change_stages(false);
        return ++failures_ > 2 ? 0.125 : 0.4;
    }

    /// After too large an error, which goes with the step to the power `order`.
    double reject(double error, double order) {
        is_recovering_ = true;
        const double least = order < 3 ? 1e-30 : ++failures_ > 1 ? 0.05 : 0.2;
        return std::clamp(0.8 * std::pow(error, -1 / order), least, ++failures_ > 3 ? 0.25 : 0.8);
    }

    /// After an accepted step that was `growth` times as long as the one before. `cost` is that of
    /// a Jacobian in evaluations.
    double accept(double error, const newton_report& newton, double growth, std::size_t cost,
                  factor_cost factoring) {
        const bool costly = factoring != factor_cost::low;
        const bool dominates = factoring == factor_cost::dominant;
        const double exponent = 1 / static_cast<double>(stages_ + 1);
        const double room = std::log2((std::max)(error, 1e-12));
        double change = -0.2 - exponent * room;
        // Gustafsson's prediction from the trend of the error.
        if (last_stages_ == stages_ && growth > 0) {
            const double trend =
                std::log2(growth) + exponent * (last_room_ - (std::max)(room, -10.0));
            change += (std::min)(trend, 0.0);
        }
        last_room_ = (std::max)(room, -10.0);
        last_stages_ = stages_;
        if (newton.contraction > 0.1)
            change = (std::min)(change,
                                jacobian_age_ > 0 ? 1.0 : std::log2(0.2 / newton.contraction) / 2);
        const double factor = std::exp2(std::clamp(change, -2.5, is_recovering_ ? 0 : 3.0));

        if (newton.iterations <= 3 && factor < 2 && !is_recovering_ && !dominates)
            change_stages(true);
        const double slow = dominates ? 0.25 : costly || cost > 4 * stages_ ? 0.1 : 1e-3;
        wants_jacobian_ = newton.contraction > slow || ++jacobian_age_ > 50;
        jacobian_age_ = (std::max)(jacobian_age_, 1);
        is_recovering_ = false;
        failures_ = 0;
        held_back_ += is_inexact_ && newton.contraction > 0.1 ? 1 : -(std::min)(held_back_, 1);
        // Keeping the step keeps the factors.
        const bool keeps = !wants_jacobian_ && last_stages_ == stages_ &&
                           factor > (dominates ? 0.87 : 0.92) &&
                           factor < (dominates ? 3
                                     : costly  ? 2
                                               : 1.1);
        // New factors should last, even if the steps would go on shrinking.
        return keeps ? 1 : dominates && factor < 1 ? 0.8 * factor : factor;
    }

private:
    void change_stages(bool up) {
        stages_ = up ? (std::min)(stages_ + 2, most_) : (std::max)(stages_ - 2, fewest_);
    }

    std::size_t fewest_ = 3;
    std::size_t most_ = most_stages;
    std::size_t stages_ = 3;
    std::size_t last_stages_ = 0;
    double last_room_ = 0;
    int jacobian_age_ = 0;
    int failures_ = 0;
    int held_back_ = 0;
    bool wants_jacobian_ = true;
    bool is_inexact_ = false;
    bool is_recovering_ = false;
};

} // namespace conformable::detail::radau

#endif
