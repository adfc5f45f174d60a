// Decides how Newton's method goes on beside a kink; see kink_check.hpp.
//
// The residual must become small. On the soft side the changes stall before it does, so the last
// one is made again, much longer. A wall that lies ahead throws such a push back, and the next
// iterate is on it. With no wall the changes stall again, and the step fails.
//
// The residual of a constraint has no scale, since its soft side may be any amount softer. There
// the stages must come back from a push to where they were.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_KINK_ITERATION_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_KINK_ITERATION_HPP

#include <conformable/detail/methods/radau/newton_monitor.hpp>
#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::radau {

/// Of one iteration, in tolerances.
struct iteration_sizes {
    double change;
    double residual; ///< the change if nothing were stiff
    double rounding; ///< of y
    double apart;    ///< the stages are, from where they were before the last push
};

class kink_iteration {
public:
    /// Takes over from the usual iteration, which has gone `so_far`.
    void begin(std::size_t rows, const newton_report& so_far, bool has_constraints) {
        has_constraints_ = has_constraints;
        home_ = -1;
        pushed_.assign(rows, unpushed);
        report_ = so_far;
        iterations_ = pushes_ = 0;
        last_change_ = infinity<double>();
    }

    /// Since `forget`.
    bool was_needed() const { return !pushed_.empty(); }
    /// Since then too. A mere bend, as that of an exponential, seldom does that.
    bool has_failed() const { return has_failed_; }
    void forget() { *this = {}; }

    const newton_report& report() const { return report_; }

    /// Gives how many times more the change is to be made, or nothing if the iteration is over.
    /// at_end(i) is the size of row i's change at the end of the step.
    template <class Changes>
    std::optional<double> next(const iteration_sizes& now, Changes at_end) {
        constexpr double goal = newton_monitor::goal;
        ++report_.iterations;
        const double contraction = now.change / std::exchange(last_change_, now.change);
        const double loose = largest_loose_change(at_end);
        // On a wall, the rounding of y alone makes a large residual.
        const bool is_rounding = now.change <= roundings * now.rounding;
        const bool is_fading = !has_failed_ && pushes_ == 0 && now.change <= faint &&
                               contraction > sudden && contraction <= stalled;
        const bool is_near =
            has_constraints_ ? now.apart <= home_ || is_fading : now.residual <= goal;
        report_.converged = (is_near && now.change <= goal) || (is_rounding && loose == 0);
        if (report_.converged)
            return std::nullopt;
        if (++iterations_ >= most_iterations ||
            !(contraction <= growing || is_rounding || (has_constraints_ && now.change <= goal)))
            return give_up(contraction);
        if (!is_rounding && contraction <= stalled)
            return 0;
        if (++pushes_ > most_pushes)
            return give_up(1);
        const double wanted = has_constraints_
                                  ? (std::max)(shortest_push, changes_in_push * now.change)
                                  : now.residual;
        const double longest = (std::min)(wanted, longest_push) / now.change;
        const double times =
            is_rounding ? (std::min)(longest, roundings_in_push * now.rounding / loose) : longest;
        for (std::size_t i = 0; i < pushed_.size(); ++i) {
            if (pushed_[i] != held && at_end(i) > 0)
                pushed_[i] = times * at_end(i);
        }
        home_ = is_rounding ? -1 : (std::min)(goal, changes_to_home * now.change);
        last_change_ = infinity<double>();
        return times;
    }

private:
    /// Of the rows that have thrown no push back. A smooth row always does, which says nothing of
    /// the others.
    template <class Changes>
    double largest_loose_change(Changes at_end) {
        double largest = 0;
        for (std::size_t i = 0; i < pushed_.size(); ++i) {
            pushed_[i] = thrown_back * at_end(i) >= pushed_[i] ? held : unpushed;
            largest = (std::max)(largest, pushed_[i] == held ? 0 : at_end(i));
        }
        return largest;
    }

    std::nullopt_t give_up(double contraction) {
        report_.contraction = contraction;
        has_failed_ = true;
        return std::nullopt;
    }

    static constexpr int most_iterations = 20;
    /// One may lead off the wall, and the next back into it.
    static constexpr int most_pushes = 3;
    /// In tolerances: about the error of a first guess.
    static constexpr double longest_push = 1000;
    /// With constraints. A stalled change is their rounding, and may hide a miss that is smaller by
    /// the ratio of the last two.
    static constexpr double shortest_push = 4;
    static constexpr double changes_in_push = 1e6;
    static constexpr double changes_to_home = 16;
    /// Until a failure has shown a true kink, it is enough that a change shrinks steadily to this,
    /// as on a smooth bend. It hides no miss unless the slopes differ by over 1e6.
    static constexpr double faint = 1e-5;
    static constexpr double roundings = 2;
    static constexpr double roundings_in_push = 64;
    /// A wall undoes at least one such part of a push.
    static constexpr double thrown_back = 4;
    /// Contractions.
    static constexpr double sudden = 1e-3;
    static constexpr double stalled = 0.5;
    static constexpr double growing = 1.5;
    static constexpr double held = 0;
    static constexpr double unpushed = std::numeric_limits<double>::infinity();

    /// For each row, the push at the end of the step after the last iteration, or one of those two.
    std::vector<double> pushed_;
    newton_report report_;
    int iterations_ = 0;
    int pushes_ = 0;
    double last_change_ = 0;
    double home_ = -1; ///< within which the stages have come back; negative before a long push
    bool has_constraints_ = false;
    bool has_failed_ = false;
};

} // namespace conformable::detail::radau

#endif
