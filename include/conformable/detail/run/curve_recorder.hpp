// Keeps the whole curve of a run.
#ifndef CONFORMABLE_DETAIL_RUN_CURVE_RECORDER_HPP
#define CONFORMABLE_DETAIL_RUN_CURVE_RECORDER_HPP

#include <conformable/detail/run/record.hpp>

#include <memory>
#include <utility>

namespace conformable::detail {

/// Keeps the state at τ, within the method's last step.
template <class State, class Time, class Method>
CONFORMABLE_DETAIL_INLINE void keep_state(record<State, Time>& kept, Method& method,
                                          const Time& tau) {
    kept.states.push_back(method.state());
    if (tau != method.tau())
        method.interpolate(tau, kept.states.back());
}

/// It writes to a record that outlives it.
template <class State, class Time, class Space>
class curve_recorder {
public:
    curve_recorder(const Space& space, record<State, Time>& kept) : kept_(kept) {
        auto curve = std::make_shared<segment_curve<State, Time, Space>>(space, kept.direction);
        curve_ = curve.get();
        kept.between = std::move(curve);
    }
    curve_recorder(const curve_recorder&) = delete;
    curve_recorder& operator=(const curve_recorder&) = delete;

    /// The run is at time t with exactly this state, which replaces one before an action.
    void arrive(const Time& t, const State& y) {
        if (!kept_.times.empty() && kept_.lead(t, kept_.times.back()) <= 0)
            kept_.states.pop_back();
        else
            kept_.times.push_back(t);
        kept_.states.push_back(y);
        kept_.end = t;
    }

    /// The clock has a new origin, and runs up to `end`.
    void begin_leg(const run_clock<Time>& clock, const Time& end) {
        end_ = end;
        curve_->begin_leg(clock);
    }

    /// Keeps the last step up to τ. Steps too short for t to tell apart share a node.
    template <class Method>
    void pass(Method& method, const run_clock<Time>& clock, const Time& tau) {
        curve_->append(method.last_segment(), tau);
        const instant<Time> node = clock.last_named(tau, kept_.direction);
        if (kept_.lead(node.t, kept_.times.back()) > 0 && kept_.lead(end_, node.t) > 0) {
            keep_state(kept_, method, node.tau);
            kept_.times.push_back(node.t);
        }
    }

    /// The same for a step that ends the leg, where `arrive` comes next.
    template <class Method>
    void pass_last(Method& method, const Time& tau) {
        curve_->append(method.last_segment(), tau);
    }

private:
    record<State, Time>& kept_;
    segment_curve<State, Time, Space>* curve_ = nullptr;
    Time end_ = 0;
};

} // namespace conformable::detail

#endif
