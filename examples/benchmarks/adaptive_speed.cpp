// The time that the explicit methods need for a given error, beside dopri5, fehlberg78, DOP853 and
// CVODE Adams written by hand in τ; and the cost of `rescaled` beside that hand-written dopri5.
#include "../problems.hpp"
#include "by_hand.hpp"
#include "by_solve.hpp"
#include "contest.hpp"
#include "cvode_build.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/rescaled.hpp>

#include <array>
#include <cstdio>
#include <functional>

namespace {

namespace odeint = boost::numeric::odeint;

struct growth_of_one {
    static constexpr bool autonomous = false;

    template <class State>
    void operator()(const State& y, State& f, double t) const {
        f[0] = t * y[0];
    }
};

template <class Stepper, class Problem, class Observer>
void in_t(Stepper stepper, const Problem& problem, Observer observer) {
    auto y = problem.y0;
    const output_times& t = problem.times;
    odeint::integrate_times(std::ref(stepper), problem.f, y, t.begin(), t.end(), t[1], observer);
}

template <class System, std::size_t Size>
void add_nonstiff(contest& match, const timed_problem<System, Size>& problem) {
    using state = std::array<double, Size>;
    const auto dopri5 = [](const auto& p, double tol) {
        return odeint::make_dense_output(p.floor * tol, tol, odeint::runge_kutta_dopri5<state>());
    };
    const auto enter = match.add_problem(problem, explicit_reference(problem));
    enter(role::ours, "adaptive_runge_kutta", [](const auto& p, double tol, auto observer) {
        by_solve(conformable::adaptive_runge_kutta<state>(p.alpha, p.floor * tol, tol), p,
                 observer);
    });
    enter(role::ours, "adaptive_adams", [](const auto& p, double tol, auto observer) {
        by_solve(conformable::adaptive_adams<state>(p.alpha, p.floor * tol, tol), p, observer);
    });
    enter(role::aside, "auto_switching", [](const auto& p, double tol, auto observer) {
        by_solve(conformable::auto_switching<state>(p.alpha, p.floor * tol, tol), p, observer);
    });
    enter(role::ours, "Adams in odeint", [](const auto& p, double tol, auto observer) {
        in_t(conformable::adaptive_adams<state>(p.alpha, p.floor * tol, tol), p, observer);
    });
    enter(role::aside, "rescaled dopri5", [=](const auto& p, double tol, auto observer) {
        in_t(conformable::rescaled(dopri5(p, tol), p.alpha), p, observer);
    });
    enter(role::peer, "dopri5", [=](const auto& p, double tol, auto observer) {
        by_odeint(dopri5(p, tol), p, observer);
    });
    enter(role::peer, "fehlberg78", [](const auto& p, double tol, auto observer) {
        using fehlberg78 = odeint::runge_kutta_fehlberg78<state>;
        by_odeint(odeint::make_controlled(p.floor * tol, tol, fehlberg78()), p, observer);
    });
    enter(role::peer, "DOP853",
          [](const auto& p, double tol, auto observer) { by_dop853(p, tol, observer); });
    enter(cvode_role, "CVODE",
          [](const auto& p, double tol, auto observer) { by_cvode(p, tol, observer); });
}

} // namespace

int main(int argc, char** argv) {
    print_sundials();
    contest nonstiff({1e-6, 1e-10});
    add_nonstiff<growth_of_one, 1>(nonstiff, {"t y", opaque(0.5), even_times(2), {1}});
    add_nonstiff<lorenz, 3>(nonstiff, {"Lorenz", opaque(0.9), even_times(10), {1, 1, 1}});
    add_nonstiff<oscillator, 2>(nonstiff, {"oscillator", opaque(0.6), even_times(50), {1, 0}});
    add_nonstiff<pleiades, 28>(nonstiff, {"Pleiades", opaque(0.8), even_times(2), pleiades::start});
    const best_times seconds(argc, argv);
    nonstiff.report(seconds);
    nonstiff.report_cost("rescaled dopri5", "dopri5", seconds);
    nonstiff.report_cost("auto_switching", "adaptive_runge_kutta", seconds);
}
