// Keeps the outputs of a run, or else its whole curve.
#ifndef CONFORMABLE_DETAIL_RUN_RECORDER_HPP
#define CONFORMABLE_DETAIL_RUN_RECORDER_HPP

#include <conformable/detail/run/curve_recorder.hpp>

#include <boost/assert.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Puts times in the order of a run, each once.
template <class Time>
void put_in_order(std::vector<Time>& times, const char* name, const Time& direction) {
    // Without a branch, since this is a tenth of a short run.
    int disorder = 0;
    for (std::size_t i = 1; i < times.size(); ++i)
        disorder |= static_cast<int>(!(direction * (times[i] - times[i - 1]) > 0)) |
                    static_cast<int>(!is_finite(times[i]));
    for (std::size_t i = 0; i < times.size() && (i == 0 || disorder != 0); ++i)
        require_finite_time("solve", name, times[i]);
    if (disorder == 0)
        return;
    std::sort(times.begin(), times.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());
    if (direction < 0)
        std::reverse(times.begin(), times.end());
}

template <class Time>
void order_outputs(const char* where, std::vector<Time>& outputs, const Time& t0, const Time& t1,
                   const Time& terminal) {
    if (outputs.empty())
        return;
    const Time direction = t1 < t0 ? -1 : 1;
    put_in_order(outputs, "each output", direction);
    for (const Time& t : {outputs.front(), outputs.back()}) {
        if ((direction * (t0 - t) > 0 && !is_same_time(t0, t, terminal)) ||
            (direction * (t - t1) > 0 && !is_same_time(t1, t, terminal)))
            throw_error<std::domain_error>(where, "each output must lie between t0 = ", t0,
                                           " and t1 = ", t1, ", got ", t);
    }
}

template <class State, class Time, class Space>
class recorder {
public:
    recorder(const Space& space, const std::vector<Time>& outputs, const State& y0, const Time& t0,
             const Time& t1, const Time& terminal)
        : kept_(record_for(y0, t0, t1, terminal)), t1_(t1) {
        if (outputs.empty()) {
            curve_.emplace(space, kept_);
            return;
        }
        kept_.times = outputs;
        order_outputs("solve", kept_.times, t0, t1, terminal);
        kept_.states.reserve(kept_.times.size());
    }

    record<State, Time>& kept() { return kept_; }

    /// The run is at time t with exactly this state, which replaces one before an action.
    void arrive(const Time& t, const State& y) {
        if (curve_)
            return curve_->arrive(t, y);
        kept_.end = t;
        while (next() < kept_.times.size() && (t == t1_ || lead(t, kept_.times[next()]) >= 0))
            kept_.states.push_back(y);
    }

    /// A time that only rounding puts before an action counts as the action's own.
    void arrive_after_action(const Time& t, const State& y, const Space& space) {
        arrive(t, y);
        if (curve_)
            kept_.jumps.push_back(kept_.times.back());
        for (std::size_t i = next(); i > 0 && is_same_time(t, kept_.times[i - 1], kept_.terminal);
             --i)
            space.copy(y, kept_.states[i - 1]);
    }

    /// The clock has a new origin, and runs up to `end`.
    void begin_leg(const run_clock<Time>& clock, const instant<Time>& end) {
        end_ = end;
        if (curve_)
            curve_->begin_leg(clock, end.t);
        else
            look_ahead(clock);
    }

    /// The τ of the next output before the end of the leg, or an infinite one.
    Time first_read() const { return curve_ ? Time(0) : taus_[next() - first_]; }

    /// Keeps the last step up to τ.
    template <class Method>
    CONFORMABLE_DETAIL_INLINE void pass(Method& method, const run_clock<Time>& clock,
                                        const Time& tau) {
        if (curve_)
            return curve_->pass(method, clock, tau);
        if (lead(tau, taus_[next() - first_]) > 0)
            keep_outputs(method, clock, tau);
    }

    /// The same for a step that ends at a stop or an action, where `arrive` comes next.
    template <class Method>
    void pass(Method& method, const run_clock<Time>& clock, const instant<Time>& end) {
        if (curve_)
            return curve_->pass_last(method, end.tau);
        while (is_finite(first_read()) && lead(end.t, kept_.times[next()]) > 0)
            keep_output(method, clock);
    }

    record<State, Time> finish() {
        BOOST_ASSERT(kept_.states.size() <= kept_.times.size());
        kept_.times.resize(kept_.states.size());
        return std::move(kept_);
    }

private:
    Time lead(const Time& later, const Time& earlier) const { return kept_.lead(later, earlier); }

    std::size_t next() const { return kept_.states.size(); }

    /// Puts the coming outputs on the clock.
    void look_ahead(const run_clock<Time>& clock) {
        first_ = next();

        const Time* times = kept_.times.data() + first_;
        std::size_t count = (std::min)(taus_.size(), kept_.times.size() - first_);
        while (count > 0 && lead(end_.t, times[count - 1]) <= 0)
            --count;
        clock.to_taus(times, count, taus_);
        // Rounding must not put an output beyond the last step of the leg.
        for (std::size_t i = count; i > 0 && lead(taus_[i - 1], end_.tau) > 0; --i)
            taus_[i - 1] = end_.tau;
        if (count < taus_.size())
            taus_[count] = kept_.direction * infinity<Time>();
    }

    template <class Method>
    void keep_outputs(Method& method, const run_clock<Time>& clock, const Time& tau) {
        const std::size_t second = next() - first_ + 1;
        if (second < taus_.size() && is_finite(taus_[second]) && lead(tau, taus_[second]) > 0)
            method.expect_reads();
        do
            keep_output(method, clock);
        while (lead(tau, taus_[next() - first_]) > 0);
    }

    template <class Method>
    CONFORMABLE_DETAIL_INLINE void keep_output(Method& method, const run_clock<Time>& clock) {
        keep_state(kept_, method, taus_[next() - first_]);
        if (next() - first_ == taus_.size())
            look_ahead(clock);
    }

    record<State, Time> kept_;
    std::optional<curve_recorder<State, Time, Space>> curve_;
    Time t1_;
    instant<Time> end_;
    /// The τ of the outputs from the one numbered `first_`.
    std::array<Time, 32> taus_{};
    std::size_t first_ = 0;
};

} // namespace conformable::detail

#endif
