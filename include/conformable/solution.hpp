#ifndef CONFORMABLE_SOLUTION_HPP
#define CONFORMABLE_SOLUTION_HPP

#include <conformable/detail/run/csv.hpp>
#include <conformable/detail/run/extremes.hpp>
#include <conformable/detail/run/statistics.hpp>
#ifdef CONFORMABLE_SEPARATE_COMPILATION
#include <conformable/detail/compiled/files.hpp>
#else
#include <conformable/detail/support/file.hpp>
#endif

#include <cstddef>
#include <memory>
#include <ostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace conformable {

/// What `solve` found. It is a value that needs neither the stepper nor the system, and many
/// threads may read it at once.
template <class State, class Time = double>
class solution {
public:
    /// Has `index`, `time` and `state`, which is that before the action.
    using event = detail::occurrence<State, Time>;

    /// Has `time` and `state`.
    using extreme = detail::extreme<State, Time>;

    solution() = default;
    explicit solution(detail::record<State, Time>&& given)
        : shared_(std::make_shared<const detail::record<State, Time>>(std::move(given))) {}

    /// The state at t; at an event's own time, that after the action. If only outputs were kept, t
    /// must be one of them. Any other time, and one outside the run, throws std::domain_error.
    State operator()(const Time& t) const { return detail::state_at(kept(), t); }

    /// The states at these times, in the order given.
    std::vector<State> operator()(const std::vector<Time>& times) const {
        std::vector<State> states;
        states.reserve(times.size());
        for (const Time& t : times)
            states.push_back((*this)(t));
        return states;
    }

    /// Component i at these times.
    std::vector<detail::component_t<State>> operator()(const std::vector<Time>& times,
                                                       std::size_t i) const {
        detail::require_component("solution", kept(), i);
        std::vector<detail::component_t<State>> values;
        values.reserve(times.size());
        for (const Time& t : times)
            values.push_back(detail::component_at((*this)(t), i));
        return values;
    }

    /// The maxima of component i inside the run, in its order. Each stands above the curve on both
    /// sides by over eight tolerances. If only outputs were kept, it throws std::domain_error.
    std::vector<extreme> maxima(std::size_t i) const { return extremes("maxima", i, 1); }
    std::vector<extreme> minima(std::size_t i) const { return extremes("minima", i, -1); }

    /// The outputs that the run reached, or else its start and the end of each step.
    const std::vector<Time>& times() const { return kept().times; }
    const std::vector<State>& states() const { return kept().states; }
    /// In the order of the run.
    const std::vector<event>& events() const { return kept().events; }

    /// Of the run that gave this answer.
    std::size_t steps() const { return kept().steps; }
    /// The calls of f in all the runs.
    std::size_t evaluations() const { return kept().work.evaluations; }
    /// Has `steps` by method, `rejections`, `jacobians`, `factorisations` and `runs`, and prints
    /// with <<.
    detail::run_statistics statistics() const { return {kept().work, kept().methods, kept().runs}; }
    /// Why the run could not go on. It is empty if the run reached t1, or an action ended it.
    const std::string& failure() const { return kept().failure; }

    /// The estimate of the largest error, as a share of each component's peak. It is NaN if the run
    /// was not checked.
    double error() const { return kept().error; }
    /// The time up to which the runs of the check agree. It is the end if they do throughout, or if
    /// there was no check.
    Time reliable_until() const { return kept().reliable_until.value_or(kept().end); }
    /// What you must know about this answer. It is usually empty.
    const std::string& warning() const { return kept().warning; }

    /// Writes a header and a line for each time, with digits that read back exactly. `names` has
    /// one for each component, and may have one for the time in front.
    void write_csv(std::ostream& out, const std::vector<std::string>& names = {}) const {
        detail::write_states(out, kept().times, kept().states, kept().components, names);
    }

    /// The same to a file, which is replaced. Throws std::runtime_error if it cannot be written.
    void write_csv(const std::string& path, const std::vector<std::string>& names = {}) const {
        // Names that do not fit must leave an older file as it is.
        std::ostringstream header;
        detail::write_states<Time, State>(header, {}, {}, kept().components, names);
#ifdef CONFORMABLE_SEPARATE_COMPILATION
        using detail::compiled::write_file;
#else
        using detail::write_file;
#endif
        write_file("write_csv", path, [&](std::ostream& out) { write_csv(out, names); });
    }

    friend const detail::record<State, Time>& record_of(const solution& y) {
        return y.kept();
    }

private:
    std::vector<extreme> extremes(const char* where, std::size_t i, int sign) const {
        static_assert(
            detail::is_real_v<detail::component_t<State>> && !detail::is_distributed_v<State>,
            "conformable: maxima and minima need a state of real numbers, in one process");
        return detail::extreme_finder<State, Time>(where, kept(), i, sign).find();
    }

    const detail::record<State, Time>& kept() const {
        return shared_ ? *shared_ : none();
    }

    CONFORMABLE_DETAIL_RARE static const detail::record<State, Time>& none() {
        static const detail::record<State, Time> empty;
        return empty;
    }

    /// It never changes, so copies share it.
    std::shared_ptr<const detail::record<State, Time>> shared_;
};

/// A run could not go on. If an exception from the user's code was the cause, it is nested in this
/// one: see std::rethrow_if_nested.
template <class State, class Time = double>
class solve_error : public std::runtime_error {
public:
    explicit solve_error(solution<State, Time> partial)
        : std::runtime_error(partial.failure()), partial_(std::move(partial)) {}

    /// All that was computed before the failure.
    const solution<State, Time>& partial() const { return partial_; }

private:
    solution<State, Time> partial_;
};

} // namespace conformable

#endif
