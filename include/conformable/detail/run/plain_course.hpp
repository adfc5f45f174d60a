// The course of a solve with no options: one leg, whose whole curve is kept.
#ifndef CONFORMABLE_DETAIL_RUN_PLAIN_COURSE_HPP
#define CONFORMABLE_DETAIL_RUN_PLAIN_COURSE_HPP

#include <conformable/detail/run/course_limits.hpp>
#include <conformable/detail/run/curve_recorder.hpp>

#include <utility>

namespace conformable::detail {

/// It gives the results of `course`, and spares the compiler events, schedules and outputs. It
/// cannot serve a method that keeps a past, which ends legs by itself.
template <class State, class Time, class Space>
class plain_course : public course_limits<Time> {
    using base = course_limits<Time>;

public:
    /// y0 must outlive it.
    plain_course(const Space& space, run_clock<Time>& clock, const State& y0, const Time& t0,
                 const Time& t1, const Time& max_dt)
        : base(clock, t0, t1, max_dt, false), y0_(y0),
          kept_(record_for(y0, t0, t1, clock.terminal())), curve_(space, kept_) {
        clock.set_origin(t0);
        curve_.arrive(t0, y0);
    }

    static constexpr bool has_stops = false;
    const State& leg_start() const { return y0_; }
    Time first_read() const { return 0; }

    template <class Method, class Equation>
    bool begin_leg(const Method& /*method*/, const Equation& /*f*/) {
        if (!this->aim(t0_, false, nullptr)) {
            curve_.arrive(t1_, y0_);
            return false;
        }
        clock_.pin(end_);
        curve_.begin_leg(clock_, t1_);
        return true;
    }

    template <class Method, class Equation>
    next_move pass(Method& method, const Equation& /*f*/, const Time& /*from*/) {
        if (!this->is_at_end(method.tau())) {
            curve_.pass(method, clock_, Time(method.tau()));
            return next_move::step;
        }
        curve_.pass_last(method, end_.tau);
        curve_.arrive(t1_, method.state());
        return next_move::finish;
    }

    Time time_reached(const Time& tau) const { return clock_.to_time(tau); }

    record<State, Time> finish() {
        kept_.times.resize(kept_.states.size());
        return std::move(kept_);
    }

private:
    using base::clock_, base::end_, base::t0_, base::t1_;

    const State& y0_;
    record<State, Time> kept_;
    curve_recorder<State, Time, Space> curve_;
};

} // namespace conformable::detail

#endif
