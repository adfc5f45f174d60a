// What a run leaves behind.
#ifndef CONFORMABLE_DETAIL_RUN_RECORD_HPP
#define CONFORMABLE_DETAIL_RUN_RECORD_HPP

#include <conformable/detail/equation/counts.hpp>
#include <conformable/detail/run/pulse_memory.hpp>
#include <conformable/detail/state/components.hpp>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail {

template <class Time>
class run_clock;

/// One component over one step: Σ terms[k] s^k with s = (τ - origin) per_unit, between two τ.
template <class Time>
struct curve_piece {
    const run_clock<Time>* clock = nullptr;
    Time origin = 0;
    Time per_unit = 0;
    Time from = 0;
    Time to = 0;
    std::vector<Time> terms;
    bool is_nonnegative = false; ///< so that a value below zero counts as zero
};

template <class Time>
using piece_visitor = std::function<void(curve_piece<Time>&)>;

/// A solution between its nodes. The base hides the algebra.
template <class State, class Time>
struct curve {
    virtual ~curve() = default;
    /// `out` comes with the state at the next node.
    virtual void read(const Time& t, State& out) const = 0;
    /// The derivative by the τ of the clock that it gives. `out` comes with the state at t.
    virtual const run_clock<Time>& read_slope(const Time& t, State& out) const = 0;
    /// In the order of the run. It visits nothing unless the components are real.
    virtual void visit(std::size_t component, const piece_visitor<Time>& job) const = 0;
};

template <class State, class Time>
struct occurrence {
    std::size_t index; ///< in the options' events
    Time time;
    State state; ///< before the action
};

/// All of a record but its states.
template <class Time>
struct run_report {
    std::vector<Time> times;
    std::vector<Time> jumps; ///< those times at which a curve need not be continuous
    /// Of each state, if a run has begun.
    std::optional<std::size_t> components;
    Time terminal = 0;
    Time direction = 1;
    Time end = 0;          ///< the time that the run has reached
    std::size_t steps = 0; ///< of this run
    counts work;           ///< of all the runs
    std::size_t runs = 0;
    std::size_t last_order =
        0; ///< only from the compiled library, for the stepper that it stood for
    method_names methods{};
    std::vector<pulse<Time>> pulses;
    std::string failure;
    std::exception_ptr cause;       ///< of the failure, unless that is the library's own
    bool has_lost_accuracy = false; ///< a more accurate run might not have failed

    /// Of a curve. There are no absolute ones if its stepper does not tell them.
    std::vector<Time> abs_tols;
    Time rel_tol = 0;
    bool is_relative_to_peak = false;
    bool has_memory = false;
    bool has_constraints = false;
    bool has_bounded_f = true; ///< at the terminal; a two-point problem need not have
    std::vector<Time> orders;  ///< of this process's components; empty if there is one order

    const char* remark = nullptr; ///< of the method, for the warning

    // What the check has found.
    double error = std::numeric_limits<double>::quiet_NaN();
    std::optional<Time> reliable_until; ///< empty for the end
    std::string warning;

    void note_run(const counts& own, const method_names& names) {
        steps = own.steps;
        work = own;
        runs = 1;
        methods = names;
    }

    bool may_jump_at(const Time& t) const {
        return std::binary_search(jumps.begin(), jumps.end(), t,
                                  [this](const Time& a, const Time& b) { return lead(b, a) > 0; });
    }

    Time lead(const Time& later, const Time& earlier) const {
        return direction * (later - earlier);
    }
};

template <class State, class Time>
struct record : run_report<Time> {
    std::vector<State> states;
    std::vector<occurrence<State, Time>> events;
    /// Null if only outputs were kept.
    std::shared_ptr<const curve<State, Time>> between;
};

/// An empty record for a run from y0 at t0 to t1.
template <class State, class Time>
record<State, Time> record_for(const State& y0, const Time& t0, const Time& t1,
                               const Time& terminal) {
    record<State, Time> kept;
    kept.components = detail::components(y0).size;
    kept.terminal = terminal;
    kept.end = t0;
    kept.direction = t1 < t0 ? -1 : 1;
    return kept;
}

} // namespace conformable::detail

#endif
