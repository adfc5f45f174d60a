// Burgers' equation T_α u = 0.004 u_xx - u u_x on a ring of 2000 points. A wave steepens into a
// front.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <cmath>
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

    const auto u = conformable::solve(f, 0.8, start, 0.0, 0.8, 1e-6, 1e-6);

    conformable::plot("burgers_surface.png", {"x", "t", "u"}).add_surface(x, u).draw();
    conformable::plot figure("burgers.png", {"x", "u"});
    for (const std::string t : {"0", "0.05", "0.2", "0.8"})
        figure.add_line("t = " + t, x, u(std::stod(t)));
    figure.draw();
}
