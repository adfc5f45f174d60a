// Stands in for the tolerance of a method that tells none, beside the jump of a condition.
#ifndef CONFORMABLE_DETAIL_RUN_GUESSED_TOLERANCE_HPP
#define CONFORMABLE_DETAIL_RUN_GUESSED_TOLERANCE_HPP

#include <conformable/detail/state/components.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail {

/// For each component it is the last half of the digits of its peak, or the most by which a segment
/// has missed its start.
template <class Time>
class guessed_tolerance {
public:
    Time operator()(std::size_t i) const { return i < errors_.size() ? errors_[i] : Time(0); }

    /// Takes in two values of the same state.
    template <class State>
    void compare([[maybe_unused]] const State& y, [[maybe_unused]] const State& other) {
        if constexpr (has_components_v<State>) {
            const Time share = sqrt(state_epsilon<State, Time>());
            auto own = detail::components(y);
            auto theirs = detail::components(other).first;
            errors_.resize(own.size);
            for (Time& error : errors_) {
                const component_t<State> miss = *own.first - *theirs;
                error = std::max<Time>({error, share * static_cast<Time>(abs(*own.first)),
                                        static_cast<Time>(abs(miss))});
                ++own.first;
                ++theirs;
            }
        }
    }

private:
    std::vector<Time> errors_;
};

} // namespace conformable::detail

#endif
