// The problems M y' = f on which solvers are timed, with 100 outputs each.
#ifndef CONFORMABLE_EXAMPLES_BENCHMARKS_CONSTRAINED_CONTEST_HPP
#define CONFORMABLE_EXAMPLES_BENCHMARKS_CONSTRAINED_CONTEST_HPP

#include "../../tests/support/constrained_problems.hpp"
#include "by_solve.hpp"
#include "contest.hpp"

#include <conformable/mass_matrix.hpp>
#include <conformable/radau.hpp>

template <class Problem>
struct timed_system : Problem {
    static constexpr bool autonomous = false;
};

/// Enters radau, and calls peers(enter, the problem, its M by rows).
template <class Problem, class Peers>
void add_constrained(basic_contest<false>& match, const Problem& own, Peers peers) {
    constexpr std::size_t size = std::tuple_size_v<decltype(own.y0)>;
    using state = std::array<double, size>;
    const timed_problem<timed_system<Problem>, size> problem{
        own.name, opaque(1.0), even_times(own.t1, 100), own.y0, own.floor};
    const auto run = [mass = conformable::mass_matrix(own.rows())](const auto& p, double tol,
                                                                   auto observer) {
        by_solve(conformable::radau<state>(p.alpha, p.floor * tol, tol, mass), p, observer);
    };
    // The peers must reach every target against this, which checks it.
    reference_solution<size> reference;
    run(problem, 1e-12, [&](const state& y, double) {
        std::copy(y.begin(), y.end(), reference.emplace_back().begin());
    });
    const auto enter = match.add_problem(problem, reference);
    enter(role::ours, "radau", run);
    peers(enter, problem, own.rows());
}

template <class Peers>
void add_all_constrained(basic_contest<false>& match, Peers peers) {
    add_constrained(match, transistor(), peers);
    add_constrained(match, akzo_nobel(), peers);
    add_constrained(match, robertson_with_sum(), peers);
}

#endif
