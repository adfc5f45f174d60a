// Takes a run along a course.
#ifndef CONFORMABLE_DETAIL_RUN_SOLVER_HPP
#define CONFORMABLE_DETAIL_RUN_SOLVER_HPP

#include <conformable/detail/run/course.hpp>
#include <conformable/detail/run/run.hpp>
#include <conformable/detail/support/progress_line.hpp>

#include <exception>
#include <optional>
#include <string>

namespace conformable::detail {

/// The message for the exception in flight, which ended a run at time t.
template <class Time>
std::string explain_failure(const char* where, const Time& t) {
    const std::string start =
        std::string("conformable::") + where + ": cannot go on from t = " + to_text(t) + ": ";
    try {
        throw;
    } catch (const method_stopped& stopped) {
        return start + stopped.reason;
    } catch (const std::exception& error) {
        return start + error.what();
    } catch (...) {
        return start + "the system, a condition or an action threw an exception";
    }
}

/// The exception in flight, if it is not the library's own.
inline std::exception_ptr foreign_exception() {
    try {
        throw;
    } catch (const method_stopped&) {
        return nullptr;
    } catch (...) {
        return std::current_exception();
    }
}

template <class Deriv, class Course, class Equation, class Time>
void check_leg_start(const Course& path, const Equation& f, progress_guard<Time>& guard) {
    if (!path.leg_starts_on_stop())
        return;
    guard.pass_stop();
    require_bounded_at_terminal<Deriv>(f, path.leg_start());
}

/// Takes a run to the end of its course, and calls prepare() before each attempt. `tau` follows it,
/// for the caller to report a failure.
template <class Method, class System, class Course, class Time, class Prepare>
void follow(run<Method>& runner, System& system, Course& path, Time& tau, Prepare prepare) {
    Method& method = runner.method();
    for (next_move move = next_move::restart; move == next_move::restart;) {
        tau = 0;
        if (!path.begin_leg(method, runner.equation_of(system)))
            return;
        check_leg_start<typename Method::types::deriv_type>(path, runner.equation_of(system),
                                                            runner.guard());
        runner.start(path.leg_start(), tau, path.limit(tau) / Method::first_steps_in_leg);
        for (move = next_move::step; move == next_move::step; tau = method.tau()) {
            prepare();
            if (runner.is_stalled())
                move = path.skip_jump(method);
            else if (runner.attempt(system, path.limit(tau), path.first_read()))
                move = path.pass(method, runner.equation_of(system), tau);
        }
    }
}

/// Leaves the tolerances of a run as they were given.
struct fixed_tolerance {
    template <class Run, class System>
    void operator()(const Run& /*runner*/, const System& /*system*/) const {}
};

/// Bad arguments throw. A failure on the way is in the record, and its exception in `cause`.
template <class Method, class System, class State, class Time, class Tolerance = fixed_tolerance>
record<State, Time> solve_run(run<Method>& runner, System& system, const State& y0, const Time& t0,
                              const Time& t1, const solve_options<State, Time>& options,
                              std::exception_ptr& cause, Tolerance adjust_tolerance = {}) {
    Method& method = runner.method();
    course path(method.space(), runner.clock(), y0, t0, t1, runner.max_dt(), options);
    runner.fit(y0);
    method.require_direction(t1 - t0);
    method.require_start(t0, runner.clock().terminal());
    runner.begin_whole(y0, path.length(), options.max_steps);
    const counts before = runner.work();
    std::optional<progress_line> progress;
    if (options.progress)
        progress.emplace(terminal_stream()).begin("solve");

    std::string failure;
    Time tau = 0;
    try {
        follow(runner, system, path, tau, [&] {
            adjust_tolerance(runner, system);
            if (progress)
                progress->show(
                    static_cast<double>(Time((runner.clock().to_time(tau) - t0) / (t1 - t0))));
        });
    } catch (...) {
        failure = explain_failure(Method::name, path.time_reached(tau));
        cause = foreign_exception();
    }
    record<State, Time> kept = path.finish();
    kept.steps = runner.work().steps - before.steps;
    kept.evaluations = runner.work().evaluations - before.evaluations;
    kept.failure = std::move(failure);
    return kept;
}

} // namespace conformable::detail

#endif
