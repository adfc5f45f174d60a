// Which steppers the compiled library serves, and the solve with one of them.
#ifndef CONFORMABLE_DETAIL_COMPILED_STEPPERS_HPP
#define CONFORMABLE_DETAIL_COMPILED_STEPPERS_HPP

#include <conformable/detail/compiled/solving.hpp>
#include <conformable/detail/run/run.hpp>

#include <type_traits>

namespace conformable::detail::compiled {

template <class Method>
using described_shape =
    decltype(std::declval<const Method&>().describe(std::declval<stepper_recipe&>()));

/// A system that does not suit delays is left to the headers, which say what is wrong with it.
template <class Method, class System>
constexpr bool serves() {
    using state = typename Method::types::state_type;
    if constexpr (!is_common_v<state> || !is_valid_v<described_shape, Method> ||
                  Method::runs_series)
        return false;
    else if constexpr (!std::is_same_v<typename Method::types, usual_types<state>>)
        return false;
    else if constexpr (Method::has_delays)
        return takes_past_v<state, System>;
    else
        return true;
}

/// With `FollowsPeaks` the twin finds the absolute tolerances itself.
template <bool FollowsPeaks = false, class Method, class System, class State, class Options>
record<State, double> solve_with_twin(run<Method>& runner, System& f, const State& y0, double t0,
                                      double t1, const Options& given) {
    runner.fit(y0);
    stepper_recipe twin{runner.form().order()};
    twin.max_dt = is_finite(runner.max_dt()) ? runner.max_dt() : 0;
    runner.method().describe(twin);
    record<State, double> kept = solve_on_vectors<Method::has_delays>(
        [](const auto&... arguments) {
            if constexpr (FollowsPeaks)
                return compiled::solve_in_one_line(arguments...);
            else
                return compiled::solve(arguments...);
        },
        twin, f, y0, t0, t1, given);
    runner.take_from_twin(kept.work, kept.last_order);
    if constexpr (Method::has_delays)
        runner.method().note_twin(t0, kept.steps > 0);
    return kept;
}

} // namespace conformable::detail::compiled

#endif
