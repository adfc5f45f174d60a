// Bratu's problem, T_α T_α u + exp(u) = 0 with u(0) = u(1) = 0 and α = 0.8. It has two solutions.
#include <conformable/plot.hpp>
#include <conformable/solve_bvp.hpp>

#include <cmath>
#include <iostream>
#include <vector>

int main() {
    using state = std::vector<double>; // u and T_α u
    auto f = [](const state& y, state& dy, double /*x*/) { dy = {y[1], -std::exp(y[0])}; };
    auto ends = [](const state& left, const state& right, state& residual) {
        residual = {left[0], right[0]};
    };
    conformable::plot figure("bratu.png", {"x", "u", "T u"});
    for (const double height : {0.0, 3.0}) { // of the guess
        const auto u = conformable::solve_bvp(f, 0.8, ends, state{height, 0}, 0.0, 1.0);
        std::cout << "T u(0) = " << u(0.0)[1] << '\n'; // 0.733515 and 7.41555
        figure.add(height == 0 ? "lower solution" : "upper solution", u);
    }
    figure.draw();
}
