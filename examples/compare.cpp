// A table of errors and its diagram, for three methods on the paper's third example.
#include <conformable/adapters.hpp>
#include <conformable/conformable.hpp>

#include <boost/numeric/odeint.hpp>

#include <cmath>
#include <fstream>
#include <iostream>

int main() {
    using namespace conformable;
    using boost::numeric::odeint::runge_kutta4;

    auto f = [](const double& y, double& dy, double) { dy = -0.7 * y * y; };
    comparison runs(f, 0.7, 1.0, 0.0, 2.0); // f, α, y0, t0, t1
    runs.exact([](double t) { return 1 / (1 + std::pow(t, 0.7)); });
    runs.add_fixed("paper", predictor_corrector<double>(0.7), {1e-2, 1e-3, 1e-4});
    runs.add_graded("rescaled RK4", rescaled(runge_kutta4<double>(), 0.7), {50, 100, 200, 400});
    runs.add_fixed("RK4 on t^(alpha-1) f", runge_kutta4<double>(), {1e-2}, to_classical(f, 0.7));
    runs.add_adaptive("Adams", [](double tol) { return adaptive_adams<double>(0.7, tol, tol); },
                      {1e-4, 1e-8, 1e-12});
    const comparison_table table = runs.run();
    std::cout << table;
    table.draw("compare.png", 6.5, 3); // in inches
    std::ofstream csv("compare.csv");
    table.write_csv(csv);
}
