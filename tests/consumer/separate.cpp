// Solves with the compiled library, beside a file that has the headers alone.
#include "shared.hpp"

#include <cmath>

int main() {
    shared_model shared;
    const auto own = conformable::solve(shared.stepper, unit_decay(), {1}, 0, 4);
    const auto other = step_and_solve(shared);
    // Each file takes a step with the one stepper.
    const double t = shared.stepper.do_step(unit_decay()).second;
    const double error = std::abs(own(1)[0] - std::exp(-2)) + std::abs(other(1)[0] - own(1)[0]) +
                         std::abs(shared.stepper.current_state()[0] - std::exp(-2 * std::sqrt(t)));
    return error < 1e-7 ? 0 : 1;
}
