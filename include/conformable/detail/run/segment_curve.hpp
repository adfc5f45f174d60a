// The curve of a run, as its segments.
#ifndef CONFORMABLE_DETAIL_RUN_SEGMENT_CURVE_HPP
#define CONFORMABLE_DETAIL_RUN_SEGMENT_CURVE_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/run/record.hpp>
#include <conformable/detail/state/segment.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <stdexcept>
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

    /// `start` is the τ at which its first step will begin.
    void begin_leg(const run_clock<Time>& clock, const Time& start = 0) {
        next_clock_ = clock;
        next_start_ = start;
    }

    void append(const segment<State, Time>& next, const Time& end) {
        if (next_clock_)
            legs_.push_back({*std::exchange(next_clock_, std::nullopt), next_start_, {}});
        legs_.back().steps.append(next, end);
    }

    void read(const Time& t, State& out) const override {
        // A run too short for τ to show takes no step.
        if (legs_.empty())
            return;
        const auto [own, tau] = find(t);
        // A copy, since an algebra may have state that threads must not share.
        own->steps.at(tau, direction_).evaluate(Space(space_), tau, out);
    }

    CONFORMABLE_DETAIL_RARE const run_clock<Time>& read_slope(const Time& t,
                                                              State& out) const override {
        if (legs_.empty())
            throw_error<std::domain_error>("derivative", "the solution has no step");
        const auto [own, tau] = find_for_slope(t);
        own->steps.at(tau, direction_).differentiate(Space(space_), tau, out);
        return own->clock;
    }

    CONFORMABLE_DETAIL_RARE void
    visit([[maybe_unused]] std::size_t component,
          [[maybe_unused]] const piece_visitor<Time>& job) const override {
        if constexpr (is_real_v<component_t<State>>) {
            curve_piece<Time> piece;
            for (const leg& own : legs_) {
                piece.clock = &own.clock;
                piece.to = own.start;
                for (const auto& [step, end] : own.steps.links()) {
                    piece.from = std::exchange(piece.to, end);
                    piece.origin = step.origin();
                    piece.per_unit = step.per_unit();
                    piece.terms.resize(step.degree() + 1);
                    for (std::size_t k = 0; k <= step.degree(); ++k)
                        piece.terms[k] = static_cast<Time>(step.term(k, component));
                    job(piece);
                }
            }
        }
    }

private:
    static constexpr bool is_packed =
        std::is_same_v<State, std::vector<typename Space::value_type>> && Space::is_plain &&
        Space::slice_count == 1;

    struct leg {
        run_clock<Time> clock;
        Time start;
        segment_chain<
            State, Time,
            std::conditional_t<is_packed, packed_segment<State, Time>, segment<State, Time>>>
            steps;
    };

    std::pair<const leg*, Time> find(const Time& t) const {
        const leg& own = std::partition_point(legs_.begin() + 1, legs_.end(), [&](const leg& each) {
            return direction_ * (t - each.clock.origin().t) >= 0;
        })[-1];
        const Time named = own.clock.to_tau(t);
        return {&own, direction_ * (named - own.steps.end()) > 0 ? own.steps.end() : named};
    }

    /// A leg that begins a rounding after t takes over, as it does for the state.
    std::pair<const leg*, Time> find_for_slope(const Time& t) const {
        const auto is_now = [&](const Time& time) {
            return is_same_time(time, t, legs_[0].clock.terminal());
        };
        auto [own, tau] = find(t);
        while (own != &legs_.back() && is_now(own[1].clock.origin().t))
            tau = (++own)->start;
        return {own, tau};
    }

    Space space_;
    Time direction_;
    Time next_start_ = 0;
    std::optional<run_clock<Time>> next_clock_;
    std::vector<leg> legs_;
};

} // namespace conformable::detail

#endif
