// Decides how Newton's method goes on beside a kink; see kink_check.hpp.
//
// The residual must become small. On the soft side the changes stall before it does, so the last
// one is made again, much longer. A wall that lies ahead throws such a push back, and the next
// iterate is on it. With no wall the changes stall again, and the step fails.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_KINK_ITERATION_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_KINK_ITERATION_HPP

#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <optional>
#include <utility>

namespace conformable::detail::radau {

/// Of one iteration, in tolerances.
struct iteration_sizes {
    double change;
    double change_at_end; ///< of the step
    double residual;      ///< the change if nothing were stiff
    double rounding;      ///< of y
};

class kink_iteration {
public:
    /// Of the last two changes.
    double contraction() const { return contraction_; }
    bool has_converged() const { return has_converged_; }

    /// Gives how many times more the change is to be made, or nothing if the iteration is over.
    std::optional<double> next(const iteration_sizes& now, double goal) {
        contraction_ = now.change / std::exchange(last_change_, now.change);
        is_held_ = is_held_ ||
                   thrown_back * now.change_at_end > std::exchange(pushed_, infinity<double>());
        // On a wall, the rounding of y alone makes a large residual.
        const bool is_rounding = now.change <= roundings * now.rounding;
        has_converged_ = (now.residual <= goal && now.change <= goal) ||
                         (is_rounding && (is_held_ || now.change_at_end == 0));
        if (has_converged_ || ++iterations_ >= most_iterations ||
            !(contraction_ <= growing || is_rounding))
            return std::nullopt;
        if (!is_rounding && contraction_ <= stalled)
            return 0;
        if (++pushes_ > most_pushes)
            return contraction_ = 1, std::nullopt;
        const double longest = (std::min)(now.residual, longest_push) / now.change;
        const double times =
            is_rounding ? (std::min)(longest, roundings_in_push * now.rounding / now.change_at_end)
                        : longest;
        pushed_ = times * now.change_at_end;
        last_change_ = infinity<double>();
        return times;
    }

private:
    static constexpr int most_iterations = 20;
    /// One may lead off the wall, and the next back into it.
    static constexpr int most_pushes = 3;
    /// In tolerances: about the error of a first guess.
    static constexpr double longest_push = 1000;
    static constexpr double roundings = 2;
    static constexpr double roundings_in_push = 64;
    /// A wall undoes at least one such part of a push.
    static constexpr double thrown_back = 4;
    /// Contractions.
    static constexpr double stalled = 0.5;
    static constexpr double growing = 1.5;

    int iterations_ = 0;
    int pushes_ = 0;
    double last_change_ = infinity<double>();
    double pushed_ = infinity<double>(); ///< at the end of the step, after the last iteration
    double contraction_ = 0;
    bool is_held_ = false; ///< a push has been thrown back
    bool has_converged_ = false;
};

} // namespace conformable::detail::radau

#endif
