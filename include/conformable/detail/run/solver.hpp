// Takes a run along a course.
#ifndef CONFORMABLE_DETAIL_RUN_SOLVER_HPP
#define CONFORMABLE_DETAIL_RUN_SOLVER_HPP

#include <conformable/detail/run/course.hpp>
#include <conformable/detail/run/plain_course.hpp>
#include <conformable/detail/run/run.hpp>
#include <conformable/detail/support/progress_line.hpp>

#include <exception>
#include <functional>
#include <new>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail {

/// The exception in flight, which has ended a run.
struct caught_failure {
    CONFORMABLE_DETAIL_RARE caught_failure() {
        try {
            throw;
        } catch (const accuracy_lost& stopped) {
            reason = stopped.reason;
            has_lost_accuracy = true;
        } catch (const method_stopped& stopped) {
            reason = stopped.reason;
        } catch (const std::bad_alloc&) {
            reason = "memory has run out. If the curve has filled it, set outputs in the options";
            foreign = std::current_exception();
        } catch (const std::exception& error) {
            reason = error.what();
            foreign = std::current_exception();
        } catch (...) {
            reason = "the system, a condition or an action threw an exception";
            foreign = std::current_exception();
        }
    }

    template <class Time>
    std::string message(const char* where, const Time& t) const {
        return joined({"conformable::", where, ": cannot go on from t = ", t, ": ", reason});
    }

    std::string reason;
    std::exception_ptr foreign; ///< null if it is the library's own
    bool has_lost_accuracy = false;
};

/// The message for the exception in flight, which ended a run at time t.
template <class Time>
std::string explain_failure(const char* where, const Time& t) {
    return caught_failure().message(where, t);
}

/// A run from t0 to t1 looks at f often enough to see a broad pulse. Gives a step that takes a
/// little over this share of the interval, so that such steps leave no sliver.
template <class Time>
Time share_of_interval(const Time& t0, const Time& t1, double parts) {
    const Time step = abs(t1 - t0) / static_cast<Time>(0.999 * parts);
    return step > 16 * shortest_step(largest_magnitude(t0, t1)) ? step : infinity<Time>();
}

/// So many lengths of the run away from 0, t has lost a third of its digits.
inline constexpr int coarse_time = 100'000;

/// How one run of a solve differs from a plain one.
template <class Time>
struct run_plan {
    double fewest_steps = 1;    ///< even with a max_dt
    std::size_t most_steps = 0; ///< unless the options name a limit
    std::vector<pulse<Time>> pulses{};
    /// See tau_form::blend_times. Runs that are compared differ in it, so that its error shows.
    int time_grid = 1;
};

/// Watches nothing, and leaves the tolerances of a run as they were given.
struct no_supervisor {
    template <class Run, class System>
    void before_attempt(const Run& /*runner*/, const System& /*system*/) const {}
    template <class Method>
    bool loosen(const Method& /*method*/) const {
        return false;
    }
};

template <class Method, class Course, class Equation, class Time>
void check_leg_start(const Course& its_course, const Equation& f, progress_guard<Time>& guard) {
    if (!its_course.leg_starts_on_stop())
        return;
    guard.pass_stop();
    if constexpr (!Method::has_memory)
        require_bounded_at_terminal<typename Method::types::deriv_type>(f, its_course.leg_start());
}

/// Takes a run to the end of its course, and calls prepare(τ) before each attempt. `tau` follows
/// it, for the caller to report a failure.
template <class Method, class System, class Course, class Time, class Prepare>
void follow(run<Method>& runner, System& system, Course& its_course,
            const run_owner<typename Method::types::state_type>& owner, Time& tau,
            Prepare prepare) {
    Method& method = runner.method();
    for (next_move move = next_move::restart; move == next_move::restart;) {
        tau = 0;
        if (!its_course.begin_leg(method, runner.equation_of(system)))
            return;
        if constexpr (Course::has_stops)
            check_leg_start<Method>(its_course, runner.equation_of(system), runner.guard());
        runner.start(its_course.leg_start(), tau,
                     its_course.limit(tau) / Method::first_steps_in_leg);
        for (move = next_move::step; move == next_move::step; tau = method.tau()) {
            prepare(tau);
            if constexpr (Method::may_jump) {
                if (runner.is_stalled()) {
                    move = its_course.skip_jump(method);
                    continue;
                }
            }
            const Time wanted = method.proposal();
            const Time stop = its_course.limit(tau, wanted);
            if (runner.attempt(system, stop, its_course.first_read(), &owner))
                move = its_course.pass(method, runner.equation_of(system), tau);
            else
                its_course.note_rejection(tau,
                                          abs(wanted) < abs(stop - tau) ? wanted : Time(stop - tau),
                                          method.proposal());
        }
    }
}

/// One run from y0 at t0 to t1. Bad arguments throw. A failure on the way is in the record.
template <class Method, class System, class State, class Time, class Options,
          class Supervisor = no_supervisor>
record<State, Time> solve_run(run<Method>& runner, System& system, const State& y0, const Time& t0,
                              const Time& t1, const Options& options, run_plan<Time> plan = {},
                              Supervisor&& supervisor = {}) {
    constexpr bool has_options = !std::is_same_v<Options, no_options>;
    if constexpr (!has_options && keeps_past_v<Method>) {
        return solve_run(runner, system, y0, t0, t1, solve_options<State, Time>(), std::move(plan),
                         supervisor);
    } else {
        const Time max_dt = std::min<Time>(is_finite(runner.max_dt())
                                               ? runner.max_dt()
                                               : share_of_interval(t0, t1, Method::fewest_steps),
                                           share_of_interval(t0, t1, plan.fewest_steps));
        auto its_course = [&] {
            const auto& space = runner.method().space();
            if constexpr (has_options)
                return course(space, runner.clock(), y0, t0, t1, max_dt, options);
            else
                return plain_course(space, runner.clock(), y0, t0, t1, max_dt);
        }();
        its_course.expect(std::move(plan.pulses));
        runner.fit(y0);
        if (abs(t0) > coarse_time * abs(t1 - t0))
            runner.form().blend_times(keeps_past_v<Method> ? 0 : plan.time_grid);
        runner.method().require_direction(t1 - t0);
        runner.method().require_start(t0, runner.clock().terminal());
        std::optional<progress_line> progress;
        if constexpr (has_options) {
            plan.most_steps = options.max_steps > 0 ? options.max_steps : plan.most_steps;
            if (const sign_rule* rule = its_course.signs())
                runner.form().set_signs(rule->reflecting(runner.method().algebraic_unknowns()));
            if (options.progress)
                progress.emplace(terminal_stream()).begin("solve");
        }
        runner.begin_whole(y0, its_course.length(), plan.most_steps);

        const counts before = runner.work();
        std::optional<caught_failure> failure;
        Time tau = 0;
        try {
            follow(runner, system, its_course,
                   {y0, [&] { return supervisor.loosen(runner.method()); }}, tau,
                   [&](const Time& now) {
                       supervisor.before_attempt(runner, system);
                       if (has_options && progress)
                           progress->show(static_cast<double>(
                               Time((runner.clock().to_time(now) - t0) / (t1 - t0))));
                   });
        } catch (...) {
            failure.emplace();
        }
        record<State, Time> kept = its_course.finish();
        counts own = runner.work();
        own.combine(before, std::minus<>());
        kept.note_run(own, names_of<Method>());
        kept.orders = runner.form().local();
        kept.remark = runner.method().remark();
        kept.pulses = its_course.take_pulses();
        if (failure) {
            kept.end = its_course.time_reached(tau);
            kept.failure = failure->message(Method::name, kept.end);
            kept.cause = failure->foreign;
            kept.has_lost_accuracy = failure->has_lost_accuracy;
        }
        return kept;
    }
}

} // namespace conformable::detail

#endif
