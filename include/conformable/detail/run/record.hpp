// What a run leaves behind.
#ifndef CONFORMABLE_DETAIL_RUN_RECORD_HPP
#define CONFORMABLE_DETAIL_RUN_RECORD_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/equation/counts.hpp>
#include <conformable/detail/run/pulse_memory.hpp>
#include <conformable/detail/state/segment.hpp>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail {

/// A solution between its nodes. The base hides the algebra.
template <class State, class Time>
struct curve {
    virtual ~curve() = default;
    /// `out` comes with the state at the next node.
    virtual void read(const Time& t, State& out) const = 0;
};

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
    struct leg {
        run_clock<Time> clock;
        segment_chain<State, Time> steps;
    };

    Space space_;
    Time direction_;
    std::optional<run_clock<Time>> next_clock_;
    std::vector<leg> legs_;
};

template <class State, class Time>
struct occurrence {
    std::size_t index; ///< in the options' events
    Time time;
    State state; ///< before the action
};

template <class State, class Time>
struct record {
    std::vector<Time> times;
    std::vector<State> states;
    std::vector<occurrence<State, Time>> events;
    /// Null if only outputs were kept.
    std::shared_ptr<const curve<State, Time>> between;
    /// Of each state, if a run has begun.
    std::optional<std::size_t> components;
    Time terminal = 0;
    Time direction = 1;
    Time end = 0;          ///< the time that the run has reached
    std::size_t steps = 0; ///< of this run
    counts work;           ///< of all the runs
    std::size_t runs = 0;
    method_names methods{};
    std::vector<pulse<Time>> pulses;
    std::string failure;
    std::exception_ptr cause;       ///< of the failure, unless that is the library's own
    bool has_lost_accuracy = false; ///< a more accurate run might not have failed

    // What the check has found.
    double error = std::numeric_limits<double>::quiet_NaN();
    std::optional<Time> reliable_until; ///< empty for the end
    std::string warning;

    void note_run(const counts& own, const method_names& names) {
        steps = own.steps;
        work = own;
        runs = 1;
        methods = names;
    }

    Time lead(const Time& later, const Time& earlier) const {
        return direction * (later - earlier);
    }
};

/// An empty record for a run from y0 at t0 to t1.
template <class State, class Time>
record<State, Time> record_for(const State& y0, const Time& t0, const Time& t1,
                               const Time& terminal) {
    record<State, Time> kept;
    kept.components = detail::components(y0).size;
    kept.terminal = terminal;
    kept.end = t0;
    kept.direction = t1 < t0 ? -1 : 1;
    return kept;
}

} // namespace conformable::detail

#endif
