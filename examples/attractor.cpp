// The Lorenz attractor and its Lyapunov spectrum, with α = 0.8.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <array>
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

    conformable::adaptive_runge_kutta<state> stepper(0.8, 1e-9, 1e-9);
    conformable::plot("attractor.png", {"x", "y", "z"})
        .add("Lorenz, α = 0.8", conformable::solve(stepper, f, y0, 0.0, 150.0))
        .phase(0, 2)
        .draw();
}
