// A ball that bounces, kept as a curve and saved as CSV.
#include <conformable/conformable.hpp>

#include <array>
#include <iostream>

int main() {
    using state = std::array<double, 2>; // height and velocity
    auto fall = [](const state& y, state& dy, double) { dy = {y[1], -9.8}; };

    conformable::solve_options<state> options;
    options.events.push_back({[](const state& y, double) { return y[0]; },
                              conformable::crossing::falling,
                              [](state& y, double) { y[1] *= -0.8; }});
    conformable::adaptive_adams<state> stepper(0.9, 1e-10, 1e-10);
    auto ball = conformable::solve(stepper, fall, {50, 0}, 0.0, 25.0, options);

    for (const auto& bounce : ball.events())
        std::cout << "bounce at t = " << bounce.time << '\n';
    std::cout << "height at t = 12: " << ball(12.0)[0] << '\n';
    ball.write_csv("ball.csv", {"height", "velocity"});
}
