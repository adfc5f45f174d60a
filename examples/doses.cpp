// A dose every 8 hours, eliminated by D y = -0.3 y, without memory and with it.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <iostream>
#include <string>

int main() {
    auto f = [](const double& y, double& dy, double) { dy = -0.3 * y; };
    conformable::solve_options<double> options;
    options.schedules.push_back({{0, 8, 16, 24, 32, 40}, [](double& y, double) { y += 1; }});

    conformable::plot figure("doses.png", {"hours", "amount"});
    auto dose = [&](const std::string& name, auto stepper) {
        const auto y = conformable::solve(stepper, f, 0.0, 0.0, 72.0, options);
        std::cout << name << ": " << y(40) << " after the last dose, " << y(72) << " at 72 hours\n";
        figure.add(name, y);
    };
    dose("conformable", conformable::adaptive_runge_kutta<double>(0.7, 1e-8, 1e-8));
    dose("Caputo", conformable::adaptive_caputo<double>(0.7, 1e-8, 1e-8));
    figure.draw();
}
