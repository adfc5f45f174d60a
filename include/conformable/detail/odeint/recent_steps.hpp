// The steps that a dense-output stepper may still be asked about.
#ifndef CONFORMABLE_DETAIL_ODEINT_RECENT_STEPS_HPP
#define CONFORMABLE_DETAIL_ODEINT_RECENT_STEPS_HPP

#include <conformable/detail/run/run.hpp>

#include <algorithm>
#include <optional>
#include <utility>

namespace conformable::detail {

/// The method holds its last step. Earlier ones are kept here as segments, when they are needed.
template <class Method>
class recent_steps {
    using state = typename Method::types::state_type;
    using time = typename Method::types::time_type;

public:
    /// Whether the method has a step since it was started.
    bool has_step() const { return has_step_; }
    bool is_plain() const { return has_step_ && kept_.empty(); }
    bool is_empty() const { return !has_step_ && kept_.empty(); }

    void clear(const time& direction) {
        *this = {};
        direction_ = direction;
    }

    /// The method has accepted a step. `leaves_gap` was the answer of the same name before it.
    void add(const run<Method>& steps, bool leaves_gap) {
        if (leaves_gap)
            kept_.clear();
        if (kept_.empty())
            start_ = steps.step_start();
        has_step_ = true;
    }

    /// Whether the method's next step would put its last one out of reach.
    bool leaves_gap(const run<Method>& steps) const {
        return has_step_ && (kept_.empty() || kept_.end() != steps.method().tau());
    }

    BOOST_NOINLINE void keep_last(run<Method>& steps) {
        if (leaves_gap(steps))
            kept_.append(steps.method().last_segment(), steps.method().tau());
    }

    /// The method is about to start afresh at τ, and if it keeps a past, on a new clock.
    void close_at(run<Method>& steps, const time& tau) {
        keep_last(steps);
        kept_.cut_at(tau, direction_);
        has_step_ = false;
        if (keeps_past_v<Method> && !kept_.empty())
            closed_.emplace(steps.clock(), std::exchange(kept_, {}));
    }

    void drop_before(const time& tau) {
        if (!kept_.empty())
            kept_.drop_before(tau, direction_);
        if constexpr (keeps_past_v<Method>)
            closed_.reset();
    }

    /// How far τ is outside the steps.
    time excess(const run<Method>& steps, const time& tau) const {
        const time end = has_step_ ? time(steps.method().tau()) : kept_.end();
        return std::max<time>(direction_ * (start_ - tau), direction_ * (tau - end));
    }

    CONFORMABLE_DETAIL_INLINE void read(const run<Method>& steps, const time& tau,
                                        state& out) const {
        const Method& method = steps.method();
        if (!kept_.empty() && (!has_step_ || direction_ * (tau - kept_.end()) < 0))
            kept_.at(tau, direction_).evaluate(method.space(), tau, out);
        else if (tau == method.tau())
            method.space().copy(method.state(), out);
        else
            method.interpolate(tau, out);
    }

    /// Whether the steps before the origin of the clock are on an older one.
    bool has_older_clock() const { return keeps_past_v<Method> && closed_; }

    void read_older(const run<Method>& steps, const time& t, state& out) const {
        const time tau = std::min<time>(closed_->first.to_tau(t), closed_->second.end());
        closed_->second.at(tau, direction_).evaluate(steps.method().space(), tau, out);
    }

private:
    segment_chain<state, time> kept_;
    std::optional<std::pair<run_clock<time>, segment_chain<state, time>>> closed_;
    time start_ = 0;
    time direction_ = 1;
    bool has_step_ = false;
};

} // namespace conformable::detail

#endif
