// Which reads outside the past are not the user's mistake.
//
// The time that f asks for is only as exact as its rounding, and as the state that it may come
// from. And a method calls f at states that are no part of the solution, as for a Jacobian.
#ifndef CONFORMABLE_DETAIL_DELAY_LEEWAY_HPP
#define CONFORMABLE_DETAIL_DELAY_LEEWAY_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/state/perturbation.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <vector>

namespace conformable::detail::delay {

template <class Time>
class leeway {
public:
    /// A time so far outside the past is read at its edge.
    const Time& slack() const { return slack_; }
    void set_slack(const Time& slack) {
        slack_ = slack;
        steps_left_ = lasting_steps;
    }

    /// The accepted state at τ makes no bad read. So any other state there is a probe. Stages get
    /// twice its slack, or a lag that does turn negative would creep along the edge for ever.
    void trust(const Time& tau) {
        trusted_ = tau;
        slack_ *= 2;
    }
    bool has_trust() const { return trusted_.has_value(); }

    /// For a read at the stage τ that is `excess` outside the past.
    bool covers(const Time& tau, const Time& excess) const {
        return excess <= slack_ || trusted_ == tau;
    }

    void pass_step() {
        trusted_.reset();
        if (steps_left_ > 0 && --steps_left_ == 0)
            slack_ = 0;
    }

private:
    /// The slack follows the state, and measuring it costs about a step.
    static constexpr int lasting_steps = 16;

    Time slack_ = 0;
    std::optional<Time> trusted_;
    int steps_left_ = 0;
};

/// Moves each component away from 0 by half of the error that it may have. The factors differ,
/// so that a lag such as y[0] - y[1] moves too.
template <class Space, class Tolerances, class State>
void shift_within_error([[maybe_unused]] const Space& space,
                        [[maybe_unused]] const Tolerances& allowed, [[maybe_unused]] State& y) {
    if constexpr (has_components_v<State>) {
        using component = component_t<State>;
        using real = real_part_t<component>;
        // The errors of some steps add up to twice this.
        constexpr int tolerances = 2;
        // A difference quotient moves a stage by the root of the precision.
        const real relative =
            std::max<real>(static_cast<real>(allowed.relative()), sqrt(epsilon<real>()));
        space.visit(
            [&](std::size_t i, auto&& x) {
                const component own = x;
                const auto size = magnitude<real>(own);
                const real shift = tolerances * shift_share<real>(i) *
                                   (static_cast<real>(allowed.abs_tol(i)) + relative * size);
                x = size == 0 ? component(shift) : component(own + own / size * shift);
            },
            y);
    }
}

/// From the lags that f has at t: at a state, after one shift of it, and after another. A time may
/// be a sum with a term for each read.
template <class Time>
Time slack_of(const std::array<std::vector<Time>, 3>& lags, const Time& t) {
    const auto& [own, once, twice] = lags;
    Time size = abs(t);
    Time spread = 0;
    for (std::size_t k = 0; k < own.size(); ++k) {
        size = std::max<Time>(size, abs(own[k]));
        // A lag that jumps with y does so in one shift alone, and is no less exact for that.
        if (once.size() == own.size() && twice.size() == own.size())
            spread = std::max<Time>(
                spread, 2 * std::min<Time>(abs(once[k] - own[k]), abs(twice[k] - once[k])));
    }
    return spread + static_cast<Time>(own.size()) * rounding_of(size);
}

} // namespace conformable::detail::delay

#endif
