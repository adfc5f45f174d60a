// A bifurcation diagram: the maxima of x on the Rössler attractor, for 600 values of c.
#include <conformable/conformable.hpp>

#include <array>
#include <fstream>
#include <iostream>
#include <tuple>
#include <vector>

int main() {
    using state = std::array<double, 3>;
    const std::size_t count = 600;
    auto c_of = [](std::size_t i) { return 2.5 + 3.5 * static_cast<double>(i) / count; };
    auto make = [&](std::size_t i) {
        auto f = [c = c_of(i)](const state& y, state& dy, double) {
            dy = {-y[1] - y[2], y[0] + 0.2 * y[1], 0.2 + y[2] * (y[0] - c)};
        };
        return std::tuple{conformable::adaptive_runge_kutta<state>(0.9, 1e-8, 1e-8), f,
                          state{1, 1, 1}};
    };

    conformable::solve_options<state> options;
    options.outputs = {1500};
    options.events.push_back(
        {[](const state& y, double) { return -y[1] - y[2]; }, conformable::crossing::falling});
    options.progress = true;
    auto late_maxima = [](std::size_t, const conformable::solution<state>& y) {
        std::vector<double> maxima;
        for (const auto& event : y.events())
            if (event.time > 700)
                maxima.push_back(event.state[0]);
        return maxima;
    };
    const auto all = conformable::solve_many(count, make, 0.0, 1500.0, options, late_maxima);

    std::ofstream file("bifurcation.dat");
    for (std::size_t i = 0; i < count; ++i)
        for (const double x : all[i])
            file << c_of(i) << ' ' << x << '\n';
    std::cout << count << " members, the last with " << all.back().size() << " maxima\n";
}
