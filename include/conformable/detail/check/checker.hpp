// Solves again in another way, and compares. It knows no method and no system.
#ifndef CONFORMABLE_DETAIL_CHECK_CHECKER_HPP
#define CONFORMABLE_DETAIL_CHECK_CHECKER_HPP

#include <conformable/detail/check/difference.hpp>
#include <conformable/detail/check/scales.hpp>
#include <conformable/detail/run/solver.hpp>
#include <conformable/detail/support/text.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail {

/// The tolerances of two runs that are compared differ by this factor. With less, their errors
/// could be alike by chance. With more, the difference would say little of the better one.
inline constexpr int tolerance_ratio = 32;

/// What a run has missed, although it may well agree with another. Empty if it knows of nothing.
template <class Real>
std::string lost_growth_warning(const run_notes<Real>& notes) {
    return notes.has_lost_trough
               ? "conformable::solve: a component comes nearer to zero, or to an unstable level, "
                 "than the run can tell. The distance would have grown again, so its return may be "
                 "wrong or missing"
           : notes.has_damped_growth()
               ? "conformable::solve: the solution stays near an unstable state, which it should "
                 "leave. Long implicit steps have damped the disturbance"
               : "";
}

/// One run that a check asks for.
template <class Time, class Real>
struct run_request {
    Real tolerance_factor = 1;
    run_plan<Time> plan{};
    known_sizes<Real> known{};
    typename size_watch<Real>::task task = size_watch<Real>::task::sizes;
};

template <class State, class Time, class Real>
struct noted_run {
    record<State, Time> kept;
    run_notes<Real> notes;

    bool has_failed() const { return !kept.failure.empty(); }
};

/// What both kinds of check share.
template <class State, class Time, class Space>
class checker {
public:
    using real = typename Space::value_type;
    using request = run_request<Time, real>;
    using result = noted_run<State, Time, real>;
    using solver = std::function<result(const request&)>;

    checker(const Space& space, const State& y0, const Time& t0, solver solve)
        : space_(space), y0_(y0), t0_(t0), solve_(std::move(solve)) {}

protected:
    using gap = difference<Time, real>;

    CONFORMABLE_DETAIL_RARE result take(const request& asked) {
        result own = solve_(asked);
        work_.combine(own.kept.work, std::plus<>());
        ++runs_;
        is_random_ = is_random_ || own.notes.is_random;
        // The last state has had no attempt after it.
        own.notes.sizes.resize(count_sizes(y0_));
        if (!own.kept.states.empty())
            for_sizes(space_, own.kept.states.back(), [&](std::size_t i, const real& size) {
                own.notes.sizes[i].peak = (std::max)(own.notes.sizes[i].peak, size);
            });
        return own;
    }

    /// A tighter run that takes more steps than this has met a limit of the precision.
    std::size_t most_steps_after(const result& last) const {
        const bool is_large = count_components() > small_system;
        return tolerance_ratio * last.kept.steps + (is_large ? 10'000 : 200'000);
    }

    /// A run needs so many to follow the growth that this one has damped.
    double steps_for_growth(const result& own) const {
        return std::abs(static_cast<double>(Time(own.kept.end - t0_))) /
               own.notes.growth.needed_dt();
    }

    std::size_t count_components() const {
        return across_processes(y0_, count_sizes(y0_), std::plus<std::size_t>());
    }

    gap compare(const result& answer, const result& other, const std::vector<real>& scales,
                const leniency<real>& lenient) const {
        return run_comparison<State, Time, Space>(space_, answer.kept, other.kept, scales, lenient,
                                                  y0_, t0_)
            .run();
    }

    /// The record of the answer, with the work of all the runs.
    CONFORMABLE_DETAIL_RARE record<State, Time> finish(result answer) const {
        answer.kept.work = work_;
        answer.kept.runs = runs_;
        if (is_random_ && !answer.has_failed())
            answer.kept.warning = joined({"conformable::solve: ", random_reason});
        return std::move(answer.kept);
    }

    /// Says why the answer cannot be trusted after a time.
    CONFORMABLE_DETAIL_RARE void warn(record<State, Time>& kept, const Time& until,
                                      const std::string& reason) const {
        kept.reliable_until = until;
        const int digits = abs(t0_) > 100 * abs(kept.end - t0_) ? 15 : 6;
        kept.warning = joined({"conformable::solve: the answer is reliable only up to t = ",
                               rounded(static_cast<double>(until), std::ios::fmtflags(), digits),
                               ". ", reason});
    }

    CONFORMABLE_DETAIL_RARE static std::string differs_by(const real& share) {
        return joined({"After that, runs at different tolerances differ by up to ",
                       rounded(static_cast<double>(share), std::ios::fmtflags(), 2),
                       " of a component's peak"});
    }

    static std::string has_failed(const record<State, Time>& other) {
        return "A run at another tolerance has failed: " + other.failure;
    }

    const Space& space_;
    const State& y0_;
    Time t0_;
    bool is_random_ = false;

private:
    solver solve_;
    counts work_;
    std::size_t runs_ = 0;
};

} // namespace conformable::detail

#endif
