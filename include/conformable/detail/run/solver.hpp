// Takes a run along a course.
#ifndef CONFORMABLE_DETAIL_RUN_SOLVER_HPP
#define CONFORMABLE_DETAIL_RUN_SOLVER_HPP

#include <conformable/detail/run/course.hpp>
#include <conformable/detail/run/plain_course.hpp>
#include <conformable/detail/run/run.hpp>
#include <conformable/detail/support/progress_line.hpp>

#include <exception>
#include <optional>
#include <string>

namespace conformable::detail {

/// The message for the exception in flight, which ended a run at time t.
template <class Time>
CONFORMABLE_DETAIL_RARE std::string explain_failure(const char* where, const Time& t) {
    const auto because = [&](const char* reason) {
        return joined({"conformable::", where, ": cannot go on from t = ", t, ": ", reason});
    };
    try {
        throw;
    } catch (const method_stopped& stopped) {
        return because(stopped.reason.c_str());
    } catch (const std::exception& error) {
        return because(error.what());
    } catch (...) {
        return because("the system, a condition or an action threw an exception");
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

/// Takes a run to the end of its course, and calls prepare(τ) before each attempt. `tau` follows
/// it, for the caller to report a failure.
template <class Method, class System, class Course, class Time, class Prepare>
void follow(run<Method>& runner, System& system, Course& path, Time& tau, Prepare prepare) {
    Method& method = runner.method();
    for (next_move move = next_move::restart; move == next_move::restart;) {
        tau = 0;
        if (!path.begin_leg(method, runner.equation_of(system)))
            return;
        if constexpr (Course::has_stops)
            check_leg_start<typename Method::types::deriv_type>(path, runner.equation_of(system),
                                                                runner.guard());
        runner.start(path.leg_start(), tau, path.limit(tau) / Method::first_steps_in_leg);
        for (move = next_move::step; move == next_move::step; tau = method.tau()) {
            prepare(tau);
            // Such a method keeps a past, so its course is not a plain one.
            if constexpr (Method::has_memory) {
                if (runner.is_stalled()) {
                    move = path.skip_jump(method);
                    continue;
                }
            }
            if (runner.attempt(system, path.limit(tau), path.first_read()))
                move = path.pass(method, runner.equation_of(system), tau);
        }
    }
}

/// Leaves the tolerances of a run as they were given.
struct fixed_tolerance {
    template <class Run, class System>
    void operator()(const Run& /*runner*/, const System& /*system*/) const {}
};

/// Throws unless the run can go from y0 at t0 to t1, and readies it for a course of this length.
template <class Method, class State, class Time>
void begin_solve(run<Method>& runner, const State& y0, const Time& t0, const Time& t1,
                 const Time& length, std::size_t max_steps) {
    runner.fit(y0);
    runner.method().require_direction(t1 - t0);
    runner.method().require_start(t0, runner.clock().terminal());
    runner.begin_whole(y0, length, max_steps);
}

/// As `follow`. A failure on the way is in the record, and its exception in `cause`.
template <class Method, class System, class Course, class Prepare>
auto record_run(run<Method>& runner, System& system, Course& path, std::exception_ptr& cause,
                Prepare prepare) {
    const counts before = runner.work();
    std::string failure;
    typename Method::types::time_type tau = 0;
    try {
        follow(runner, system, path, tau, prepare);
    } catch (...) {
        failure = explain_failure(Method::name, path.time_reached(tau));
        cause = foreign_exception();
    }
    auto kept = path.finish();
    counts own = runner.work();
    own.combine(before, std::minus<>());
    kept.note_run(own, names_of<Method>());
    if (!failure.empty())
        kept.end = path.time_reached(tau);
    kept.failure = std::move(failure);
    return kept;
}

/// Bad arguments throw. A failure on the way is in the record, and its exception in `cause`.
template <class Method, class System, class State, class Time, class Tolerance = fixed_tolerance>
record<State, Time> solve_run(run<Method>& runner, System& system, const State& y0, const Time& t0,
                              const Time& t1, const solve_options<State, Time>& options,
                              std::exception_ptr& cause, Tolerance adjust_tolerance = {}) {
    course path(runner.method().space(), runner.clock(), y0, t0, t1, runner.max_dt(), options);
    begin_solve(runner, y0, t0, t1, path.length(), options.max_steps);
    std::optional<progress_line> progress;
    if (options.progress)
        progress.emplace(terminal_stream()).begin("solve");
    return record_run(runner, system, path, cause, [&](const Time& tau) {
        adjust_tolerance(runner, system);
        if (progress)
            progress->show(
                static_cast<double>(Time((runner.clock().to_time(tau) - t0) / (t1 - t0))));
    });
}

/// Stands for the options of a call that has none.
struct no_options {};

template <class Method, class System, class State, class Time, class Tolerance = fixed_tolerance>
record<State, Time> solve_run(run<Method>& runner, System& system, const State& y0, const Time& t0,
                              const Time& t1, no_options /*options*/, std::exception_ptr& cause,
                              Tolerance adjust_tolerance = {}) {
    if constexpr (keeps_past_v<Method>) {
        return solve_run(runner, system, y0, t0, t1, solve_options<State, Time>(), cause,
                         adjust_tolerance);
    } else {
        plain_course path(runner.method().space(), runner.clock(), y0, t0, t1, runner.max_dt());
        begin_solve(runner, y0, t0, t1, path.length(), 0);
        return record_run(runner, system, path, cause,
                          [&](const Time& /*tau*/) { adjust_tolerance(runner, system); });
    }
}

} // namespace conformable::detail

#endif
