// What an explicit method can tell of stiffness, from two slopes at one time. See Hairer and
// Wanner, Solving Ordinary Differential Equations II, section IV.2.
#ifndef CONFORMABLE_DETAIL_EQUATION_STIFFNESS_HPP
#define CONFORMABLE_DETAIL_EQUATION_STIFFNESS_HPP

#include <conformable/detail/state/tolerances.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail {

/// With L the rate at which f pulls nearby solutions apart or together.
struct stiffness_reading {
    double h_lambda = 0;        ///< the step times L, which stability bounds
    double stiffness_ratio = 0; ///< how many times more slowly than L the solution changes
    double radius = 0;          ///< L
    double size = 0;            ///< of the solution, in tolerances
};

/// `apart` is the difference of two states, and `pull` that of their slopes. Both are overwritten.
template <class Space, class State, class Deriv, class Value>
stiffness_reading read_stiffness(const Space& space, const tolerances<State, Value>& allowed,
                                 State& apart, Deriv& pull, const State& y, const Deriv& slope,
                                 const Value& h) {
    // A solution that has decayed to its error still counts as this many tolerances.
    constexpr int least_size = 100;
    const Value distance = allowed.norm(space, apart, y, y);
    if (!(distance > 0))
        return {};
    const Value lipschitz = allowed.norm(space, pull, y, y) / distance;
    space.copy(y, apart);
    space.copy(slope, pull);
    const Value size = allowed.norm(space, apart, y, y);
    const Value rate = allowed.norm(space, pull, y, y) / (size + least_size);
    return {static_cast<double>(Value(abs(h) * lipschitz)),
            static_cast<double>(Value(
                lipschitz / (rate + epsilon<Value>() * lipschitz + smallest_normal<Value>()))),
            static_cast<double>(lipschitz), static_cast<double>(size)};
}

/// Counts the steps of which something held, less those of which it did not.
class step_tally {
public:
    void add(bool holds, std::size_t steps) {
        count_ = holds ? count_ + steps : count_ - (std::min)(count_, steps);
    }
    std::size_t count() const { return count_; }

private:
    std::size_t count_ = 0;
};

/// What an explicit method has seen of stiffness in its recent steps.
struct stiffness_signs {
    stiffness_reading last;
    step_tally stiff;   ///< steps that stability has limited, and not accuracy
    step_tally hinting; ///< steps for which an implicit method may do better
};

} // namespace conformable::detail

#endif
