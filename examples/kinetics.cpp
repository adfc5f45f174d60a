// Robertson's reactions, whose rates span nine decades.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <array>
#include <iostream>

int main() {
    using state = std::array<double, 3>;
    auto f = [](const state& y, state& dy, double) {
        const double slow = 0.04 * y[0] - 1e4 * y[1] * y[2];
        const double fast = 3e7 * y[1] * y[1];
        dy = {-slow, slow - fast, fast};
    };
    conformable::radau<state> stepper(0.8, 1e-12, 1e-8); // α, abs_tol, rel_tol
    const auto y = conformable::solve(stepper, f, {1, 0, 0}, 0.0, 1e8);

    std::cout << y.steps() << " steps and " << y.evaluations() << " evaluations\n";
    conformable::plot("kinetics.png", {"A", "B", "C"}).add("α = 0.8", y).log_x().draw();
}
