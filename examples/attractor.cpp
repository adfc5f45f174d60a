// The Lorenz attractor and its Lyapunov spectrum, with α = 0.8.
#include <conformable/conformable.hpp>

#include <array>
#include <fstream>
#include <iostream>

int main() {
    using state = std::array<double, 3>;
    auto f = [](const state& y, state& dy, double) {
        dy = {10 * (y[1] - y[0]), y[0] * (28 - y[2]) - y[1], y[0] * y[1] - 8.0 / 3 * y[2]};
    };
    const state y0{1, 1, 1};

    // Settles until t = 100, and averages from there to t = 30000.
    const auto spectrum = conformable::lyapunov_exponents(f, 0.8, y0, 0.0, 100.0, 30000.0);
    std::cout << "per unit of tau: " << spectrum[0] << ' ' << spectrum[1] << ' ' << spectrum[2]
              << '\n';
    std::ofstream("attractor.dat") << spectrum[0] << ' ' << spectrum[1] << ' ' << spectrum[2];

    conformable::solve_options<state> options;
    for (int k = 3000; k <= 15000; ++k)
        options.outputs.push_back(k / 100.0);
    conformable::adaptive_runge_kutta<state> stepper(0.8, 1e-9, 1e-9);
    std::ofstream file("attractor.csv");
    conformable::solve(stepper, f, y0, 0.0, 150.0, options).write_csv(file, {"x", "y", "z"});
}
