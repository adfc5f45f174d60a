// Decides whether a solve is checked, and gives the check its runs.
#ifndef CONFORMABLE_DETAIL_CHECK_CHECKED_SOLVE_HPP
#define CONFORMABLE_DETAIL_CHECK_CHECKED_SOLVE_HPP

#include <conformable/detail/check/improving_check.hpp>
#include <conformable/detail/check/measuring_check.hpp>

#include <iostream>
#include <optional>
#include <type_traits>
#include <utility>

namespace conformable::detail {

/// Gives a method the tolerances that it came with, whatever ends their use.
template <class Method>
class scaled_tolerances {
public:
    scaled_tolerances(Method& method, const typename Method::types::value_type& factor)
        : method_(factor == 1 ? nullptr : &method) {
        if (method_ != nullptr)
            method_->scale_tolerances(factor);
    }
    scaled_tolerances(const scaled_tolerances&) = delete;
    scaled_tolerances& operator=(const scaled_tolerances&) = delete;
    ~scaled_tolerances() {
        if (method_ != nullptr)
            method_->scale_tolerances(1);
    }

private:
    Method* method_;
};

template <class Options>
std::optional<bool> check_in([[maybe_unused]] const Options& options) {
    if constexpr (std::is_same_v<Options, no_options>)
        return std::nullopt;
    else
        return options.check;
}

/// Completes the warning, and prints it unless the user has said whether to check.
template <class State, class Time>
CONFORMABLE_DETAIL_RARE void announce(record<State, Time>& kept, bool is_printed) {
    if (kept.remark != nullptr && kept.failure.empty())
        kept.warning +=
            joined({kept.warning.empty() ? "conformable::solve: " : ". Also, ", kept.remark});
    if (is_printed && !kept.warning.empty())
        std::clog << one_line(kept.warning) +
                         ". To hide this line, set check in the options to true or false.\n";
}

template <class State, class Time, class Options>
record<State, Time> announced(record<State, Time>&& kept, const State& y0, const Options& options) {
    if (kept.remark != nullptr || !kept.warning.empty())
        announce(kept, !check_in(options) && first_local_index(y0) == 0);
    return std::move(kept);
}

/// A solve at the tolerances of the method.
template <class Method, class System, class State, class Time, class Options>
record<State, Time> solve_as_given(run<Method>& runner, System& system, const State& y0,
                                   const Time& t0, const Time& t1, const Options& options) {
    if constexpr (std::is_same_v<Options, no_options>) {
        return announced(solve_run(runner, system, y0, t0, t1, options), y0, options);
    } else {
        using check = measuring_check<State, Time, space_of<typename Method::types>>;
        using real = typename Method::types::value_type;
        if (!options.check.value_or(false)) {
            size_watch<real> idle(size_watch<real>::task::none);
            return announced(solve_run(runner, system, y0, t0, t1, options, {}, idle), y0, options);
        }
        const auto solve = [&](const run_request<Time, real>& asked) {
            const scaled_tolerances<Method> scaled(runner.method(), asked.tolerance_factor);
            size_watch<real> watch(asked.task);
            record<State, Time> kept =
                solve_run(runner, system, y0, t0, t1, options, asked.plan, watch);
            return noted_run<State, Time, real>{std::move(kept), std::move(watch.notes)};
        };
        const tolerances<State, real>* allowed = nullptr;
        if constexpr (shows_tolerances_v<Method>)
            allowed = &runner.method().allowed();
        return announced(
            call_rare([&] { return check(runner.method().space(), y0, t0, solve).run(allowed); }),
            y0, options);
    }
}

/// A solve at tolerances that follow the sizes of the components.
template <class Method, class System, class State, class Time, class Options>
record<State, Time> solve_to_own_tolerances(run<Method>& runner, System& system, const State& y0,
                                            const Time& t0, const Time& t1,
                                            const Options& options) {
    using real = typename Method::types::value_type;
    const auto solve = [&](const run_request<Time, real>& asked) {
        const scaled_tolerances<Method> scaled(runner.method(), asked.tolerance_factor);
        peak_tolerance<Method> supervisor(asked.known, asked.task);
        record<State, Time> kept =
            solve_run(runner, system, y0, t0, t1, options, asked.plan, supervisor);
        return noted_run<State, Time, real>{std::move(kept), supervisor.take_notes()};
    };
    bool has_action = false;
    if constexpr (!std::is_same_v<Options, no_options>)
        has_action = can_end_run(options);
    record<State, Time> kept;
    if (check_in(options).value_or(!has_action)) {
        using check = improving_check<State, Time, space_of<typename Method::types>>;
        kept = call_rare([&] {
            return check(runner.method().space(), y0, t0, solve)
                .run(runner.method().allowed().relative());
        });
    } else {
        auto only = solve(first_request<Time, real>());
        kept = std::move(only.kept);
        if (const std::string lost = lost_growth_warning(only.notes);
            !lost.empty() && kept.failure.empty())
            kept.warning = lost + ". With check = true the solver tries to follow it";
        else if (only.notes.has_loosened && kept.failure.empty())
            kept.warning = "conformable::solve: the run had to do with a looser absolute "
                           "tolerance, so components far below 1 have fewer digits";
    }
    kept.is_relative_to_peak = true;
    return announced(std::move(kept), y0, options);
}

} // namespace conformable::detail

#endif
