// The curve of a run, as its segments.
#ifndef CONFORMABLE_DETAIL_RUN_SEGMENT_CURVE_HPP
#define CONFORMABLE_DETAIL_RUN_SEGMENT_CURVE_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/run/record.hpp>
#include <conformable/detail/state/segment.hpp>

#include <algorithm>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace conformable::detail {

/// The segments of a run. Each restart begins a leg with a clock of its own.
template <class State, class Time, class Space>
class segment_curve final : public curve<State, Time> {
public:
    segment_curve(const Space& space, const Time& direction)
        : space_(space), direction_(direction) {}

    void begin_leg(const run_clock<Time>& clock) { next_clock_ = clock; }

    void append(const segment<State, Time>& next, const Time& end) {
        if (next_clock_)
            legs_.push_back({*std::exchange(next_clock_, std::nullopt), {}});
        legs_.back().steps.append(next, end);
    }

    void read(const Time& t, State& out) const override {
        // A run too short for τ to show takes no step.
        if (legs_.empty())
            return;
        const leg& own = std::partition_point(legs_.begin() + 1, legs_.end(), [&](const leg& each) {
            return direction_ * (t - each.clock.origin().t) >= 0;
        })[-1];
        const Time named = own.clock.to_tau(t);
        const Time tau = direction_ * (named - own.steps.end()) > 0 ? own.steps.end() : named;
        // A copy, since an algebra may have state that threads must not share.
        own.steps.at(tau, direction_).evaluate(Space(space_), tau, out);
    }

private:
    static constexpr bool is_packed =
        std::is_same_v<State, std::vector<typename Space::value_type>> && Space::is_plain &&
        Space::slice_count == 1;

    struct leg {
        run_clock<Time> clock;
        segment_chain<
            State, Time,
            std::conditional_t<is_packed, packed_segment<State, Time>, segment<State, Time>>>
            steps;
    };

    Space space_;
    Time direction_;
    std::optional<run_clock<Time>> next_clock_;
    std::vector<leg> legs_;
};

} // namespace conformable::detail

#endif
