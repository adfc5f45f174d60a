// A pendulum by Taylor series, and how well it keeps its energy.
#include <conformable/conformable.hpp>

#include <array>
#include <cmath>
#include <iostream>

int main() {
    // Every argument is auto, and sin has no std:: in front.
    auto pendulum = [](const auto& y, auto& dy, const auto& /*t*/) { dy = {y[1], -sin(y[0])}; };

    conformable::adaptive_taylor<std::array<double, 2>> stepper(0.8, 1e-12, 1e-12);
    auto y = conformable::solve(stepper, pendulum, {2, 0}, 0.0, 100.0);

    const auto energy = [&](double t) { return y(t)[1] * y(t)[1] / 2 - std::cos(y(t)[0]); };
    std::cout << y.steps() << " steps of order " << stepper.order() << '\n'
              << "angle at t = 100: " << y(100.0)[0] << '\n'
              << "change in the energy: " << energy(100) - energy(0) << '\n';
}
