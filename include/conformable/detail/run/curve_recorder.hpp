// Keeps the whole curve of a run.
#ifndef CONFORMABLE_DETAIL_RUN_CURVE_RECORDER_HPP
#define CONFORMABLE_DETAIL_RUN_CURVE_RECORDER_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/run/segment_curve.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/support/memory_check.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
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
        const auto& step = method.last_segment();
        curve_->append(step, tau);
        if ((states_kept_ += step.degree() + 2) > next_look_)
            look_at_memory(method.state());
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
        kept_.has_memory = Method::has_memory;
        kept_.has_constraints = method.has_constraints();
        if constexpr (shows_tolerances_v<Method>) {
            kept_.rel_tol = static_cast<Time>(method.allowed().relative());
            kept_.abs_tols.resize(method.allowed().size());
            // A run may have tightened them, which does not mend its earlier steps.
            const auto& given = method.allowed().given();
            for (std::size_t i = 0; i < kept_.abs_tols.size(); ++i)
                kept_.abs_tols[i] = static_cast<Time>((std::max)(
                    method.allowed().abs_tol(i), given.each ? (*given.each)[i] : given.smallest));
        }
    }

private:
    /// The system would end the program without a word, and the run so far would be lost.
    BOOST_NOINLINE void look_at_memory(const State& y) {
        // An allocation takes about 32 bytes more, and a state on the heap has two.
        const auto each = static_cast<double>(
            is_small_v<State>
                ? sizeof(State)
                : sizeof(State) + 64 + detail::components(y).size * sizeof(component_t<State>));
        const double bytes =
            across_processes(y, each, larger()) * static_cast<double>(states_kept_);
        // Far below the memory of any machine, so that a short run never asks.
        constexpr double harmless = 1e8;
        if (bytes > harmless && !on_every_process(y, bytes < 0.75 * physical_memory()))
            stop_method("the curve has taken ", std::ceil(bytes / 1e6),
                        " MB, and would fill the memory; set outputs in the options");
        next_look_ = states_kept_ + states_kept_ / 16 + (is_small_v<State> ? 4096 : 64);
    }

    record<State, Time>& kept_;
    segment_curve<State, Time, Space>* curve_ = nullptr;
    Time end_ = 0;
    std::size_t states_kept_ = 0;
    std::size_t next_look_ = 64;
};

} // namespace conformable::detail

#endif
