// The course of a solve with no options, whose whole curve is kept.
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
    plain_course(const Space& space, run_clock<Time>& clock, const State& y0, const Time& t0,
                 const Time& t1, const Time& max_dt)
        : base(clock, t0, t1, max_dt, false), kept_(record_for(y0, t0, t1, clock.terminal())),
          curve_(space, kept_) {
        clock.set_origin(t0);
        curve_.arrive(t0, y0);
    }

    static constexpr bool has_stops = false;
    const State& leg_start() const { return kept_.states.back(); }
    Time first_read() const { return 0; }

    template <class Method, class Equation>
    bool begin_leg(Method& method, const Equation& f) {
        const bool has_length = this->aim(clock_.origin().t, false, nullptr);
        if (has_length && clock_.origin().t == this->t0_)
            this->pass_first_jump(method, f, leg_start());
        method.make_consistent(f, kept_.states.back(), Time(0));
        if (!has_length) {
            curve_.arrive(t1_, *box<State>(leg_start()));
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

    template <class Method>
    next_move skip_jump(Method& method) {
        const Time t = this->beyond_jump({clock_.to_time(method.tau()), method.tau()});
        box<State> y(method.state());
        this->carry_over_jump(method, t, *y);
        curve_.arrive(t, *y);
        clock_.set_origin(t);
        return next_move::restart;
    }

    Time time_reached(const Time& tau) const { return clock_.to_time(tau); }

    record<State, Time> finish() {
        kept_.times.resize(kept_.states.size());
        return std::move(kept_);
    }

private:
    using base::clock_, base::end_, base::t1_;

    record<State, Time> kept_;
    curve_recorder<State, Time, Space> curve_;
};

} // namespace conformable::detail

#endif
