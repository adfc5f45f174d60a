// Compares this library's steppers, odeint's and CVODE, and draws a diagram for each problem.
#include "problems.hpp"

#include <conformable/adapters.hpp>
#include <conformable/conformable.hpp>
#include <conformable/sundials.hpp>

#include <boost/numeric/odeint.hpp>

#include <fstream>
#include <iostream>

using namespace conformable;
namespace odeint = boost::numeric::odeint;

const std::vector<double> tolerances{1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 1e-13};

void report(const std::string& name, const comparison_table& table) {
    std::cout << '\n' << name << ". " << table;
    std::ofstream csv("work_precision_" + name + ".csv");
    table.write_csv(csv);
    table.draw("work_precision_" + name + ".png");
}

template <class System, class State>
void add_explicit_methods(comparison<System, State>& runs, double alpha, double dt) {
    runs.add_fixed("predictor_corrector", predictor_corrector<State>(alpha),
                   {dt, dt / 10, dt / 100});
    runs.add_adaptive(
        "adaptive_adams", [=](double tol) { return adaptive_adams<State>(alpha, tol, tol); },
        tolerances);
    runs.add_adaptive(
        "auto_switching", [=](double tol) { return auto_switching<State>(alpha, tol, tol); },
        tolerances);
    runs.add_adaptive(
        "rescaled dopri5",
        [=](double tol) {
            return rescaled(
                odeint::make_dense_output(tol, tol, odeint::runge_kutta_dopri5<State>()), alpha);
        },
        tolerances);
}

template <class System, class State>
comparison_table not_stiff(comparison<System, State> runs, double alpha, double end,
                           std::size_t n) {
    add_explicit_methods(runs, alpha, end / static_cast<double>(n));
    runs.add_adaptive(
        "adaptive_runge_kutta",
        [=](double tol) { return adaptive_runge_kutta<State>(alpha, tol, tol); }, tolerances);
    runs.add_graded("graded predictor_corrector", predictor_corrector<State>(alpha),
                    {n, 10 * n, 100 * n});
    runs.add_graded("graded rescaled RK4", rescaled(odeint::runge_kutta4<State>(), alpha),
                    {n / 4, n, 4 * n, 16 * n});
    runs.add_adaptive(
        "CVODE Adams", [=](double tol) { return rescaled(cvode<State>(tol, tol), alpha); },
        tolerances);
    return runs.run();
}

template <class Problem>
comparison_table paper_example() {
    // One type for the three systems, so that the steppers are compiled once.
    const auto f = +[](const double& y, double& dy, double t) { Problem()(y, dy, t); };
    comparison runs(f, Problem::alpha, Problem::exact(0), 0.0, Problem::end);
    return not_stiff(runs.exact(Problem::exact), Problem::alpha, Problem::end, 100);
}

comparison_table stiff(double alpha) {
    using state = boost::numeric::ublas::vector<double>;
    const auto with_jacobian = std::make_pair(robertson(), robertson_jacobian());
    const auto rosenbrock = [=](double tol) {
        return rescaled(odeint::make_dense_output(tol, tol, odeint::rosenbrock4<double>()), alpha);
    };
    const auto bdf = [=](double tol) {
        return rescaled(cvode<state>(tol, tol, cvode_method::bdf), alpha);
    };
    const state y0 = boost::numeric::ublas::unit_vector<double>(3, 0);
    comparison runs(robertson(), alpha, y0, 0.0, 10.0);
    runs.reference("CVODE BDF at tolerance 1e-15", bdf(1e-15));
    add_explicit_methods(runs, alpha, 1e-3);
    runs.add_graded("graded adams_moulton", adams_moulton<state>(alpha), {1000, 4000, 16000},
                    with_jacobian);
    runs.add_adaptive("radau", [=](double tol) { return radau<state>(alpha, tol, tol); },
                      {1e-3, 1e-5, 1e-7, 1e-9, 1e-11});
    runs.add_adaptive("rescaled rosenbrock4", rosenbrock, {1e-5, 1e-7, 1e-9, 1e-11}, with_jacobian);
    runs.add_adaptive("CVODE BDF", bdf, {1e-5, 1e-7, 1e-9, 1e-11});
    return runs.run();
}

comparison_table with_memory(double alpha) {
    const auto adaptive = [=](double tol) { return adaptive_caputo<double>(alpha, tol, tol); };
    comparison runs([](const double& y, double& dy, double) { dy = y * (1 - y); }, alpha, 0.1, 0.0,
                    20.0);
    runs.reference("adaptive_caputo at tolerance 1e-14", adaptive(1e-14));
    runs.add_fixed("caputo", caputo<double>(alpha), {0.1, 0.01, 1e-3, 1e-4});
    runs.add_adaptive("adaptive_caputo", adaptive, {1e-2, 1e-4, 1e-6, 1e-8, 1e-10});
    return runs.run();
}

int main() {
    report("example_1", paper_example<growth>());
    report("example_2", paper_example<tangent>());
    report("example_3", paper_example<decay>());
    report("lorenz", not_stiff(comparison(lorenz(), 0.9, std::array{1.0, 1.0, 1.0}, 0.0, 10.0), 0.9,
                               10, 4000));
    report("robertson", stiff(0.8));
    report("caputo", with_memory(0.7));
}
