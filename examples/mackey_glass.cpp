// Mackey and Glass's equation for blood cells, D y = 2 z / (1 + z^9.65) - y with z = y(t - 2).
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <cmath>

int main() {
    using namespace conformable;
    auto f = [](const double& y, double& dy, double t, const auto& past) {
        const double z = past(t - 2);
        dy = 2 * z / (1 + std::pow(z, 9.65)) - y;
    };
    auto run = [&](auto stepper) { // the history is 0.5, and the lag 2
        return solve(delayed(stepper, 0.5, {2.0}), f, 0.5, 0.0, 40.0);
    };
    plot("mackey_glass.png")
        .add("conformable, α = 0.85", run(adaptive_runge_kutta<double>(0.85, 1e-8, 1e-8)))
        .add("Caputo, α = 0.85", run(adaptive_caputo<double>(0.85, 1e-8, 1e-8)))
        .draw();
}
