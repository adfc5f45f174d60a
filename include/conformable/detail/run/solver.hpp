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

template <class Method, class State, class Time>
void begin_whole_run(run<Method>& runner, const State& y0, const Time& t0, const Time& t1,
                     std::size_t most_steps) {
    runner.fit(y0);
    runner.method().require_direction(t1 - t0);
    runner.method().require_start(t0, runner.clock().terminal());
    runner.method().forget(y0);
    runner.guard().begin_whole(runner.clock().to_tau(t1), most_steps, Method::has_memory);
}

/// Bad arguments throw. A failure on the way is in the record, and its exception in `cause`.
template <class Method, class System, class State, class Time>
record<State, Time> solve_run(run<Method>& runner, System& system, const State& y0, const Time& t0,
                              const Time& t1, const solve_options<State, Time>& options,
                              std::exception_ptr& cause) {
    Method& method = runner.method();
    course way(method.space(), runner.clock(), y0, t0, t1, runner.max_dt(), options);
    begin_whole_run(runner, y0, t0, t1, options.max_steps);
    const counts before = runner.work();
    std::optional<progress_line> progress;
    if (options.progress)
        progress.emplace(terminal_stream()).begin("solve");

    std::string failure;
    Time tau = 0;
    try {
        for (next_move move = next_move::restart; move == next_move::restart;) {
            tau = 0;
            if (!way.begin_leg())
                break;
            if (!options.stops.empty())
                require_bounded_at_terminal<typename Method::types::deriv_type>(
                    runner.equation_of(system), way.leg_start());
            runner.start(way.leg_start(), tau, way.limit(tau) / Method::first_steps_in_leg);
            for (move = next_move::step; move == next_move::step; tau = method.tau()) {
                if (runner.is_stalled())
                    move = way.skip_jump(method);
                else if (runner.attempt(system, way.limit(tau), way.first_read()))
                    move = way.pass(method, runner.equation_of(system), tau);
                if (progress && move == next_move::step)
                    progress->show(
                        static_cast<double>(Time((runner.clock().to_time(tau) - t0) / (t1 - t0))));
            }
        }
    } catch (...) {
        failure = explain_failure(Method::name, way.time_reached(tau));
        cause = foreign_exception();
    }
    record<State, Time> kept = way.finish();
    kept.steps = runner.work().steps - before.steps;
    kept.evaluations = runner.work().evaluations - before.evaluations;
    kept.failure = std::move(failure);
    return kept;
}

} // namespace conformable::detail

#endif
