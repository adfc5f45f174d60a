// Burgers' equation T_α u = 0.004 u_xx - u u_x on a ring of 2000 points. A wave steepens into a
// front.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <cmath>
#include <iostream>
#include <string>
#include <vector>

int main() {
    using state = std::vector<double>;
    constexpr int n = 2000;
    constexpr double dx = 1.0 / n;
    auto f = [](const state& u, state& du, double) {
        for (int i = 0; i < n; ++i) {
            const double left = u[(i + n - 1) % n];
            const double right = u[(i + 1) % n];
            du[i] =
                0.004 * (left - 2 * u[i] + right) / (dx * dx) - u[i] * (right - left) / (2 * dx);
        }
    };
    state x(n);
    state start(n);
    for (int i = 0; i < n; ++i) {
        x[i] = i * dx;
        start[i] = 0.3 + std::sin(2 * M_PI * x[i]);
    }

    conformable::solve_options<state> options;
    options.outputs = {0, 0.05, 0.2, 0.8};
    const auto u = conformable::solve(f, 0.8, start, 0.0, 0.8, options);

    std::cout << u.steps() << " steps and " << u.evaluations() << " evaluations\n";
    conformable::plot figure("burgers.png", {"x", "u"});
    for (const double t : options.outputs)
        figure.add_data("t = " + std::to_string(t).substr(0, 4), x, u(t));
    figure.draw();
}
