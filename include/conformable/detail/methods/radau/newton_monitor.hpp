// Decides when Newton's method has converged, and when it will not.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_NEWTON_MONITOR_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_NEWTON_MONITOR_HPP

#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <utility>

namespace conformable::detail::radau {

/// How Newton's method went.
struct newton_report {
    bool converged = false;
    int iterations = 0;
    double contraction = 0;
};

/// Sizes are in units of the tolerance.
class newton_monitor {
public:
    /// Newton's error may be this share of the tolerance.
    static constexpr double goal = 0.03;

    /// With an `inexact` Jacobian a small change proves nothing, so the residual must be small.
    /// Unless the matrix `damps`, no change is much smaller than the error that it is for.
    /// Without a guess the first change is the whole step, of which some row's part dwarfs the
    /// rest. It then says nothing of how fast the other rows contract.
    newton_monitor(int most_iterations, double least_share, bool inexact, bool damps,
                   bool has_guess)
        : most_(most_iterations), has_guess_(has_guess), least_share_(least_share),
          needs_residual_(inexact), wants_probe_(damps && !inexact) {}

    newton_report report() const {
        return {has_converged_ && !wants_probe_, iterations_, contraction_};
    }
    bool needs_residual() const { return needs_residual_; }
    /// Whether it has converged only if the Jacobian is not far too stiff. That also sets the
    /// scale of a constraint's residual.
    bool relies_on_jacobian(bool has_constraints) const {
        return has_converged_ && (!needs_residual_ || has_constraints);
    }
    bool wants_probe() const { return wants_probe_; }
    bool is_probe_slow() const { return wants_probe_ && probed_ > fast; }

    /// Whether only the probe has yet to finish, and may still.
    bool wants_probe_alone() const {
        return has_converged_ && wants_probe_ && probes_ < most_probes &&
               (probes_ < 3 || probed_ < stuck);
    }

    /// The probe has failed, or a kink is near.
    void distrust_changes() {
        wants_probe_ = has_converged_ = false;
        needs_residual_ = true;
    }

    /// What is left of the probe bounds its share in any direction that does not contract.
    void note_probe(double contraction) {
        ++probes_;
        left_ *= probed_ = contraction;
        wants_probe_ = !(left_ <= least_share_ && probed_ < stuck);
        is_probe_fresh_ = true;
    }

    /// Takes in an iteration, and gives whether another is needed. `rounding` is that of y.
    bool goes_on(double size, double residual, double rounding) {
        if (!is_finite(size))
            return false;
        const int done = ++iterations_;
        const double seen = contraction_ = done > 1 ? size / last_size_ : 0;
        last_size_ = size;
        if (needs_residual_) {
            has_converged_ = residual <= goal && size <= goal;
            return !has_converged_ && seen <= 2 && done < most_;
        }
        // Where the probe contracts fast, changes that do not shrink are the noise of f.
        const bool is_fresh = std::exchange(is_probe_fresh_, false);
        const bool may_be_noise = probes_ > 0 && size <= (seen > stalled ? most_noise : goal / 8);
        if (size <= (std::max)(goal / 4096, roundings * rounding) ||
            (may_be_noise && is_fresh && probed_ <= fast)) {
            contraction_ = (std::min)(seen, probes_ > 1 ? probed_ : 0);
            has_converged_ = true;
            return false;
        }
        has_converged_ = (done > 2 || (done > 1 && (has_guess_ || size <= goal / 8))) &&
                         is_within_goal((std::max)(seen, wants_probe_ ? probed_ : 0), 1, size);
        if (has_converged_ || done >= most_)
            return false;
        if (may_be_noise && !is_fresh)
            return wants_probe_ = true;
        return (seen <= 2 || size <= goal) &&
               (done <= 2 || is_within_goal(seen, most_ - done + 1, size));
    }

private:
    static constexpr int most_probes = 10;
    /// A change so small needs no second look.
    static constexpr double roundings = 32;
    /// Contractions.
    static constexpr double fast = 0.05;
    static constexpr double stalled = 0.25;
    static constexpr double stuck = 0.5;
    /// Larger noise is left to a shorter step.
    static constexpr double most_noise = 0.25;

    /// Whether the error is, after so many more contractions.
    static bool is_within_goal(double rate, int contractions, double size) {
        for (int k = 0; k < contractions; ++k)
            size *= rate;
        return rate < 1 && size <= goal * (1 - rate);
    }

    int most_;
    bool has_guess_;
    double least_share_; ///< see jacobian::least_share_of_probe
    bool needs_residual_;
    bool wants_probe_;
    bool is_probe_fresh_ = false; ///< it was taken in this iteration
    bool has_converged_ = false;  ///< as far as the changes show
    int iterations_ = 0;
    int probes_ = 0;
    double contraction_ = 0;
    double probed_ = 0;
    double left_ = 1;
    double last_size_ = 0;
};

} // namespace conformable::detail::radau

#endif
