// Relaxation, D y = -y from y(0) = 1, with the classical, the conformable and Caputo's derivative.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <cmath>
#include <iostream>
#include <string>

int main() {
    auto f = [](const double& y, double& dy, double) { dy = -y; };
    conformable::plot figure("relaxation.png");
    auto relax = [&](const std::string& name, auto stepper, double exact) {
        const auto y = conformable::solve(stepper, f, 1.0, 0.0, 15.0);
        std::cout << name << ": y(4) = " << y(4) << ", exactly " << exact << '\n';
        figure.add(name, y);
    };
    relax("classical", conformable::adaptive_runge_kutta<double>(1, 1e-12, 1e-10), std::exp(-4));
    relax("conformable", conformable::adaptive_runge_kutta<double>(0.6, 1e-12, 1e-10),
          std::exp(-std::pow(4, 0.6) / 0.6));
    relax("Caputo", conformable::adaptive_caputo<double>(0.6, 1e-12, 1e-10),
          conformable::mittag_leffler(0.6, -std::pow(4, 0.6)));
    figure.log_y().draw();
}
