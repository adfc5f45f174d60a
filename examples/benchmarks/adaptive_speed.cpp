// The time that adaptive_adams needs for a given error, beside dopri5, fehlberg78 and CVODE Adams
// written by hand in τ; and the cost of `rescaled` beside that hand-written dopri5.
#include "../problems.hpp"
#include "by_hand.hpp"
#include "ratios.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/rescaled.hpp>

#include <array>
#include <cstdio>
#include <map>
#include <memory>

namespace {

namespace odeint = boost::numeric::odeint;

template <std::size_t Size>
using values = std::array<double, Size>;

struct growth_of_one {
    template <class State>
    void operator()(const State& y, State& f, double t) const {
        f[0] = t * y[0];
    }
};

template <class Stepper, class Problem, class Observer>
void in_t(Stepper stepper, const Problem& problem, Observer observer) {
    auto y = problem.y0;
    const std::vector<double> t = problem.times();
    odeint::integrate_times(stepper, problem.f, y, t.begin(), t.end(), t[1], observer);
}

/// fehlberg78 in long double. Its error estimate is blind to t, so the steps are also kept short.
template <class Problem>
auto reference_of(const Problem& problem) {
    using state = std::array<long double, std::tuple_size_v<typename Problem::state>>;
    const long double alpha = problem.alpha;
    const auto f = [&](const state& y, state& dy, long double tau) {
        problem.f(y, dy, static_cast<double>(std::pow(alpha * tau, 1 / alpha)));
    };
    state y{};
    std::copy(problem.y0.begin(), problem.y0.end(), y.begin());
    std::vector<long double> tau;
    for (const double t : problem.times())
        tau.push_back(std::pow(t, alpha) / alpha);
    std::vector<state> states;
    odeint::integrate_times(
        odeint::make_controlled(1e-17L, 1e-17L, 1e-3L,
                                odeint::runge_kutta_fehlberg78<state, long double>()),
        f, y, tau.begin(), tau.end(), 1e-4L,
        [&](const state& x, long double) { states.push_back(x); });
    return states;
}

struct contest {
    std::string name;
    double target;
    std::map<std::string, std::size_t> evaluations;

    std::string key(const std::string& method) const {
        return name + '/' + std::to_string(std::log10(target)) + '/' + method;
    }
};

/// Finds the loosest tolerance, in eighths of a decade, at which `solve(problem, tolerance,
/// observer)` meets the target, and registers that run.
template <class Problem, class Reference, class MakeSolver>
void enter(contest& match, const std::string& method, const Problem& problem,
           const Reference& reference, MakeSolver make_solver) {
    std::size_t calls = 0;
    const auto counting = [&](const auto& y, auto& f, double t) {
        ++calls;
        problem.f(y, f, t);
    };
    const timed_problem<decltype(counting), typename Problem::state> counted{
        problem.name, counting, problem.alpha, problem.end, problem.y0};
    auto solve = make_solver();
    double tolerance = 100 * match.target;
    for (double error = 1; !(error <= match.target);) {
        tolerance /= std::pow(10, 0.125);
        if (tolerance < 1e-16)
            throw std::runtime_error(match.key(method) + " does not reach its target");
        error = 0;
        calls = 0;
        solve(counted, tolerance, [&, row = reference.begin()](const auto& y, double) mutable {
            for (std::size_t i = 0; i < y.size(); ++i)
                error = std::max(error, static_cast<double>(std::abs(y[i] - (*row)[i]) /
                                                            (1 + std::abs((*row)[i]))));
            ++row;
        });
    }
    match.evaluations[method] = calls;
    add_benchmark(match.key(method), [problem, tolerance, timed = make_solver()]() mutable {
        timed(problem, opaque(tolerance),
              [](const auto& y, double) { benchmark::DoNotOptimize(y); });
        return 0;
    });
}

template <class System, class State>
void add_problem(std::vector<contest>& contests, const timed_problem<System, State>& problem) {
    const auto reference = reference_of(problem);
    const auto dopri5 = [](double tol) {
        return odeint::make_dense_output(tol, tol, odeint::runge_kutta_dopri5<State>());
    };
    for (const double target : {1e-6, 1e-10}) {
        contest& match = contests.emplace_back(contest{problem.name, target, {}});
        const auto add = [&](const char* method, auto solve) {
            enter(match, method, problem, reference, [solve] { return solve; });
        };
        add("adams", [](const auto& p, double tol, auto observer) {
            in_t(conformable::adaptive_adams<State>(p.alpha, tol, tol), p, observer);
        });
        add("dopri5",
            [=](const auto& p, double tol, auto observer) { by_odeint(dopri5(tol), p, observer); });
        add("fehlberg78", [](const auto& p, double tol, auto observer) {
            by_odeint(odeint::make_controlled(tol, tol, odeint::runge_kutta_fehlberg78<State>()), p,
                      observer);
        });
        enter(match, "cvode", problem, reference, [] {
            return [solver = std::make_shared<plain_cvode<State>>()](const auto& p, double tol,
                                                                     auto observer) {
                solver->solve(p, tol, observer);
            };
        });
        if constexpr (std::is_same_v<System, oscillator>)
            add("rescaled", [=](const auto& p, double tol, auto observer) {
                in_t(conformable::rescaled(dopri5(tol), p.alpha), p, observer);
            });
    }
}

void report(const std::vector<contest>& contests, double target, const best_times& seconds) {
    std::printf("\nError %g %21s%-24s %s\n", target, "", "evaluations",
                "speed of adaptive_adams over");
    std::printf("%-11s %12s %7s %7s %7s %12s %11s %7s\n", "problem", "microseconds", "ours",
                "CVODE", "dopri5", "dopri5", "fehlberg78", "CVODE");
    double over_dopri5 = 1;
    double over_best = 1;
    double wrapping = 0;
    for (const contest& match : contests) {
        if (match.target != target)
            continue;
        const double ours = seconds[match.key("adams")];
        const auto speed = [&](const char* peer) { return seconds[match.key(peer)] / ours; };
        std::printf("%-11s %12.1f %7zu %7zu %7zu %12.2f %11.2f %7.1f\n", match.name.c_str(),
                    1e6 * ours, match.evaluations.at("adams"), match.evaluations.at("cvode"),
                    match.evaluations.at("dopri5"), speed("dopri5"), speed("fehlberg78"),
                    speed("cvode"));
        over_dopri5 *= speed("dopri5");
        over_best *= std::min(speed("dopri5"), speed("fehlberg78"));
        if (match.evaluations.count("rescaled") > 0)
            wrapping = speed("rescaled") / speed("dopri5");
    }
    std::printf("Geometric mean: %.2f over dopri5, %.2f over the faster of dopri5 and fehlberg78\n",
                std::pow(over_dopri5, 0.25), std::pow(over_best, 0.25));
    std::printf("Time of rescaled dopri5 over dopri5 by hand, on the oscillator: %.2f\n", wrapping);
}

} // namespace

int main(int argc, char** argv) {
    std::vector<contest> contests;
    add_problem(contests, timed_problem<growth_of_one, values<1>>{"t y", {}, opaque(0.5), 2, {1}});
    add_problem(contests,
                timed_problem<lorenz, values<3>>{"Lorenz", {}, opaque(0.9), 10, {1, 1, 1}});
    add_problem(contests,
                timed_problem<oscillator, values<2>>{"oscillator", {}, opaque(0.6), 50, {1, 0}});
    add_problem(contests, timed_problem<pleiades, values<28>>{
                              "Pleiades", {}, opaque(0.8), 2, pleiades::start});
    const best_times seconds(argc, argv);
    for (const double target : {1e-6, 1e-10})
        report(contests, target, seconds);
}
