// Relaxation, D y = -y from y(0) = 1, with the classical, the conformable and Caputo's derivative.
#include <conformable/conformable.hpp>

#include <cmath>
#include <fstream>
#include <iostream>
#include <string>

int main() {
    auto f = [](const double& y, double& dy, double) { dy = -y; };
    conformable::solve_options<double> options;
    for (int k = 0; k <= 2000; ++k)
        options.outputs.push_back(k / 50.0);

    auto relax = [&](const std::string& name, auto stepper, double exact) {
        const auto y = conformable::solve(stepper, f, 1.0, 0.0, 40.0, options);
        std::cout << name << ": y(4) = " << y(4) << ", exactly " << exact << '\n';
        std::ofstream file("relaxation_" + name + ".csv");
        y.write_csv(file, {"y"});
    };
    relax("classical", conformable::adaptive_runge_kutta<double>(1, 1e-12, 1e-10), std::exp(-4));
    relax("conformable", conformable::adaptive_runge_kutta<double>(0.6, 1e-12, 1e-10),
          std::exp(-std::pow(4, 0.6) / 0.6));
    relax("Caputo", conformable::adaptive_caputo<double>(0.6, 1e-12, 1e-10),
          conformable::mittag_leffler(0.6, -std::pow(4, 0.6)));
}
