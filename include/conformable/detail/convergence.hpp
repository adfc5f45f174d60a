// Decides when an iteration has converged to rounding, or never will.
#ifndef CONFORMABLE_DETAIL_CONVERGENCE_HPP
#define CONFORMABLE_DETAIL_CONVERGENCE_HPP

#include <conformable/detail/norm.hpp>

namespace conformable::detail {

enum class iteration { going, converged, failed };

template <class State, class Value>
class convergence_monitor {
public:
    /// `change` has just been added to the iterate z of a step that starts from y.
    template <class Space, class In>
    iteration judge(const Space& space, const State& change, const State& z, const In& y) {
        const Value size = max_norm(space, change);
        if (!isfinite(size) || ++count_ > most_iterations)
            return iteration::failed;
        const Value relative = relative_change(space, change, z, y);
        if (relative <= 4 * eps_)
            return all_finite(space, z) ? iteration::converged : iteration::failed;

        stalls_ = size < least_size_ || relative < least_relative_ ? 0 : stalls_ + 1;
        least_size_ = std::min(least_size_, size);
        least_relative_ = std::min(least_relative_, relative);
        if (stalls_ < 8)
            return iteration::going;
        // Rounding inside f can keep the change above an epsilon. Three quarters of the digits do.
        if (size <=
            sqrt(eps_) * sqrt(Value(sqrt(eps_))) * std::max(max_norm(space, z), max_norm(space, y)))
            return iteration::converged;
        // Newton's method may wander for a while before it settles.
        return stalls_ < 50 ? iteration::going : iteration::failed;
    }

private:
    /// Enough for an iteration that gains 3% a round.
    static constexpr int most_iterations = 25 * std::numeric_limits<Value>::digits;

    template <class Space, class In>
    static Value relative_change(const Space& space, const State& change, const State& z,
                                 const In& y) {
        const auto ratio = [](const auto& difference, const auto& now, const auto& start) -> Value {
            return magnitude<Value>(difference) /
                   std::max({magnitude<Value>(now), magnitude<Value>(start),
                             std::numeric_limits<Value>::min()});
        };
        if constexpr (has_components_v<State> && has_components_v<In>)
            return largest(space, ratio, change, z, y);
        else
            return ratio(max_norm(space, change), max_norm(space, z), max_norm(space, y));
    }

    Value eps_ = state_epsilon<State, Value>();
    Value least_size_ = infinity<Value>();
    Value least_relative_ = infinity<Value>();
    int count_ = 0;
    int stalls_ = 0;
};

} // namespace conformable::detail

#endif
