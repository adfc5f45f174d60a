// The time that radau needs for a given error, beside CVODE BDF written by hand in τ.
#include "../problems.hpp"
#include "by_hand.hpp"
#include "by_solve.hpp"
#include "cvode_build.hpp"

#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>

#include <array>

namespace {

/// radau in long double. CVODE must reach every target against it, which checks it.
template <class System, std::size_t Size>
reference_solution<Size> stiff_reference(const timed_problem<System, Size>& problem) {
    using state = std::array<long double, Size>;
    state y0{};
    std::copy(problem.y0.begin(), problem.y0.end(), y0.begin());
    const conformable::radau<state, long double> stepper(problem.alpha, 1e-15L * problem.floor,
                                                         1e-15L);
    const auto f = [&](const state& y, state& dy, long double) { problem.f(y, dy, 0); };
    return conformable::solve(stepper, f, y0, 0, problem.times.back(),
                              {{problem.times.begin(), problem.times.end()}})
        .states();
}

template <class System, std::size_t Size>
void add_stiff(contest& match, const timed_problem<System, Size>& problem) {
    using state = std::array<double, Size>;
    const auto enter = match.add_problem(problem, stiff_reference(problem));
    enter(role::ours, "radau", [](const auto& p, double tol, auto observer) {
        by_solve(conformable::radau<state>(p.alpha, p.floor * tol, tol), p, observer);
    });
    enter(role::aside, "auto_switching", [](const auto& p, double tol, auto observer) {
        by_solve(conformable::auto_switching<state>(p.alpha, p.floor * tol, tol), p, observer);
    });
    enter(cvode_role, "CVODE BDF",
          [](const auto& p, double tol, auto observer) { by_cvode<true>(p, tol, observer); });
}

} // namespace

int main(int argc, char** argv) {
    print_sundials();
    contest stiff({1e-5, 1e-9});
    add_stiff<robertson, 3>(stiff,
                            {"Robertson", opaque(0.8), even_times(1e5, 100), {1, 0, 0}, 1e-6});
    add_stiff<van_der_pol, 2>(stiff, {"van der Pol", opaque(0.9), even_times(4000, 100), {2, 0}});
    add_stiff<hires, 8>(stiff, {"HIRES", opaque(0.7), even_times(2300, 100), hires::start, 1e-4});
    const best_times seconds(argc, argv);
    stiff.report(seconds);
    stiff.report_cost("auto_switching", "radau", seconds);
}
