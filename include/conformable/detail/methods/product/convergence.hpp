// Decides when an iteration has converged to rounding, or never will.
#ifndef CONFORMABLE_DETAIL_METHODS_PRODUCT_CONVERGENCE_HPP
#define CONFORMABLE_DETAIL_METHODS_PRODUCT_CONVERGENCE_HPP

#include <conformable/detail/state/norm.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail {

enum class iteration { going, stalled, converged, failed };

/// Judges each component by its own size, so that a large one cannot hide a small one.
template <class State, class Value>
class convergence_monitor {
public:
    /// Rounding inside f can keep a change above an epsilon. Three quarters of the digits do then.
    Value noise() const { return sqrt(eps_) * sqrt(Value(sqrt(eps_))); }

    /// `change` has just been added to the iterate z of a step from y. May overwrite `change`.
    /// A stalled iteration has converged if its residual is only noise.
    template <class Space>
    iteration judge(const Space& space, State& change, const State& z, const State& y) {
        const Value size = max_norm(space, change);
        if (!is_finite(size) || ++count_ > most_iterations)
            return iteration::failed;
        const Value relative = relative_.norm(space, change, y, z);
        if (relative <= 4 * eps_)
            return iteration::converged;

        stalls_ = size < least_size_ || relative < least_relative_ ? 0 : stalls_ + 1;
        least_size_ = (std::min)(least_size_, size);
        least_relative_ = (std::min)(least_relative_, relative);
        if (stalls_ < 8)
            return iteration::going;
        if (relative <= noise())
            return iteration::converged;
        // Newton's method may wander for a while before it settles.
        if (stalls_ < 50)
            return iteration::stalled;
        // Hidden components cannot be probed for noise, but one that diverges has grown by now.
        return !has_components_v<State> && size <= 16 * least_size_ &&
                       size <= noise() * max_norm(space, z)
                   ? iteration::converged
                   : iteration::failed;
    }

    /// Moves each component of z by up to twice its noise, and differently in each round.
    template <class Space>
    void shake(const Space& space, const State& z, State& shaken) const {
        space.visit(
            [size = noise(), round = static_cast<std::size_t>(count_)](std::size_t i, const auto& x,
                                                                       auto&& moved) {
                const auto turn = static_cast<Value>((i + round) * (i + 7 * round) % 1009);
                moved = static_cast<component_t<State>>((1 + 2 * size * sin(turn)) * x);
            },
            z, shaken);
    }

    /// Whether each component of the residual at z is within its own noise, plus the `effect` that
    /// shaking z had on it.
    template <class Space>
    bool is_noise(const Space& space, const State& residual, const State& effect,
                  const State& z) const {
        const auto ratio = [size = noise()](std::size_t, const auto& left, const auto& moved,
                                            const auto& x) {
            return Value(
                magnitude<Value>(left) /
                (magnitude<Value>(moved) + size * magnitude<Value>(x) + smallest_normal<Value>()));
        };
        return all_finite(space, effect) && largest(space, ratio, residual, effect, z) <= 1;
    }

private:
    /// Enough for an iteration that gains 3% a round.
    static constexpr int most_iterations = 25 * std::numeric_limits<Value>::digits;

    Value eps_ = state_epsilon<State, Value>();
    tolerance<Value> relative_{"", 0, 1};
    Value least_size_ = largest_finite<Value>();
    Value least_relative_ = largest_finite<Value>();
    int count_ = 0;
    int stalls_ = 0;
};

} // namespace conformable::detail

#endif
