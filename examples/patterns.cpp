// The Allen-Cahn equation T_α u = 0.0004 Δu + u - u³ on a periodic square of 128 × 128 points.
// Small ripples separate into two phases, whose borders then straighten.
#include <conformable/conformable.hpp>

#include <array>
#include <cmath>
#include <fstream>
#include <iostream>
#include <vector>

constexpr int side = 128;
constexpr int points = side * side;

std::array<int, 4> neighbours(int k) {
    const int row = k / side * side;
    return {row + (k + 1) % side, row + (k + side - 1) % side, (k + side) % points,
            (k + points - side) % points};
}

int main() {
    using state = std::vector<double>;
    auto f = [](const state& u, state& du, double) {
        for (int k = 0; k < points; ++k) {
            du[k] = u[k] - u[k] * u[k] * u[k];
            for (const int other : neighbours(k))
                du[k] += 0.0004 * side * side * (u[other] - u[k]);
        }
    };
    state start(points);
    for (int k = 0; k < points; ++k) {
        const double x = 2 * M_PI * (k % side) / side;
        const double y = 2 * M_PI * std::floor(1.0 * k / side) / side;
        start[k] = 0.2 * (std::sin(3 * x + y) * std::cos(2 * y) + std::sin(x - 3 * y + 1) + 0.1);
    }

    conformable::auto_switching<state> stepper(0.8, 1e-4, 1e-4); // α, abs_tol, rel_tol
    conformable::solve_options<state> options;
    options.outputs = {0, 4, 20};
    options.progress = true;
    const auto u = conformable::solve(stepper, f, start, 0.0, 20.0, options);

    std::cout << u.steps() << " steps and " << u.evaluations() << " evaluations\n";
    std::ofstream file("patterns.dat");
    for (const state& picture : u.states()) {
        for (int k = 0; k < points; ++k)
            file << picture[k] << (k % side == side - 1 ? '\n' : ' ');
        file << "\n\n";
    }
}
