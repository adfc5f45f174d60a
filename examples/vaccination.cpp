// The best rate of vaccination u in a conformable epidemic, with 0 ≤ u ≤ 0.3:
// T_α S = -β S I - u S and T_α I = β S I - γ I, at the least cost ∫ (I + u²/2) t^(α-1) dt.
#include <conformable/plot.hpp>
#include <conformable/solve_bvp.hpp>

#include <algorithm>
#include <array>
#include <iostream>
#include <vector>

int main() {
    using state = std::array<double, 5>; // S, I, their adjoints, and the cost so far
    const double alpha = 0.8, beta = 0.9, gamma = 0.2;
    auto control = [](const state& y) { return std::clamp(y[0] * y[2], 0.0, 0.3); }; // Pontryagin
    auto f = [&](const state& y, state& dy, double /*t*/) {
        const auto [s, i, of_s, of_i, cost] = y;
        const double u = control(y);
        dy = {-beta * s * i - u * s, beta * s * i - gamma * i, (of_s - of_i) * beta * i + of_s * u,
              (of_s - of_i) * beta * s + of_i * gamma - 1, i + u * u / 2};
    };
    auto ends = [](const state& left, const state& right, state& residual) {
        residual = {left[0] - 0.95, left[1] - 0.05, right[2], right[3], left[4]};
    };
    const auto y = conformable::solve_bvp(f, alpha, ends, state{0.5, 0.1, 1, 1, 0}, 0.0, 30.0);
    std::cout << "cost = " << y(30.0)[4] << '\n';

    std::vector<double> rates;
    for (const state& now : y.states())
        rates.push_back(control(now));
    conformable::plot("vaccination.png", {"susceptible", "infected"})
        .add("", y)
        .only({0, 1})
        .together()
        .add_line("vaccination", y.times(), rates)
        .draw();
}
