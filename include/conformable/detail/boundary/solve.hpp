// Checks a two-point problem, solves it, and says what the user must know.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_SOLVE_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_SOLVE_HPP

#include <conformable/detail/boundary/record.hpp>
#include <conformable/detail/boundary/solver.hpp>
#include <conformable/detail/run/recorder.hpp>
#include <conformable/detail/run/state_at.hpp>
#include <conformable/solve_options.hpp>

#include <cstddef>
#include <iostream>
#include <stdexcept>
#include <utility>
#include <vector>

namespace conformable::detail::boundary {

inline constexpr const char* name = "solve_bvp";

/// An array is filled up with zeros if `ends` writes too few conditions.
template <class Real>
void require_every_condition(const boundary_problem<Real>& problem) {
    const std::size_t n = problem.size;
    std::vector<Real> y(4 * n);
    Real* const residuals = y.data() + 2 * n;
    problem.guess(problem.t0, y.data());
    problem.guess(problem.t1, y.data() + n);
    problem.ends(y.data(), y.data() + n, residuals);
    for (std::size_t k = 0; k < 2 * n; ++k)
        y[k] += static_cast<Real>(0.01 + irregular(k) / 10) * (y[k] != 0 ? y[k] : Real(1));
    problem.ends(y.data(), y.data() + n, residuals + n);
    for (std::size_t row = 0; row < n; ++row) {
        if (residuals[row] == 0 && residuals[n + row] == 0)
            throw_error<std::invalid_argument>(name, "needs ", n,
                                               " conditions, one for each component, but residual ",
                                               row, " is always zero");
    }
}

template <class State, class Real>
void keep_only(std::vector<Real> outputs, record<State, Real>& kept) {
    std::vector<State> states;
    states.reserve(outputs.size());
    for (const Real& t : outputs)
        states.push_back(state_at(kept, t));
    kept.times = std::move(outputs);
    kept.states = std::move(states);
    kept.between.reset();
}

/// Size is that of the state, or 0. The warning is printed if it `is_announced`.
template <std::size_t Size, class State, class Real>
record<State, Real> solve(const boundary_problem<Real>& problem, const State& like,
                          std::vector<Real> outputs, bool is_announced) {
    const domain<Real> where(name, problem.alpha, problem.t0, problem.t1, problem.stops);
    order_outputs(name, outputs, problem.t0, problem.t1, where.clock().terminal());
    require_every_condition(problem);
    solver<Real, Size> method(problem, where);
    record<State, Real> kept;
    try {
        method.run();
        kept = record_of_spline(method.answer(), where, like);
    } catch (const method_stopped& stopped) {
        kept = record_for(like, problem.t0, problem.t1, where.clock().terminal());
        kept.failure = joined({"conformable::", name, ": ", stopped.reason});
    }
    kept.work = method.work();
    kept.runs = method.meshes();
    kept.methods = {"collocation"};
    if (!kept.failure.empty())
        return kept;
    kept.error = method.error().of_peak;
    kept.is_relative_to_peak = problem.abs_tols.empty();
    kept.abs_tols = problem.abs_tols.empty() ? method.noise() : problem.abs_tols;
    kept.rel_tol = problem.rel_tol;
    kept.has_bounded_f = false;
    if (problem.alpha.is_per_component())
        kept.orders = local_orders(name, problem.alpha, like);
    if (method.error().as_asked > 10) {
        const char* const why =
            " of a component's peak, since rounding allows no less here. If f reads t far from 0 "
            "or beside a terminal, shift t so that the problem begins at 0";
        kept.warning = joined({"conformable::", name, ": the error may be ",
                               rounded(kept.error, std::ios::scientific, 0), why});
    }
    if (is_announced && !kept.warning.empty())
        std::clog << kept.warning +
                         ". To hide this line, set check in the options to true or false.\n";
    if (!outputs.empty())
        keep_only(std::move(outputs), kept);
    return kept;
}

} // namespace conformable::detail::boundary

#endif
