// The part of a program that does not use separate compilation.
#undef CONFORMABLE_SEPARATE_COMPILATION
#include "shared.hpp"

conformable::solution<std::vector<double>> step_and_solve(shared_model& given) {
    given.stepper.initialize(std::vector<double>{1}, 0, 0.1);
    given.stepper.do_step(unit_decay());
    return conformable::solve(given.stepper, unit_decay(), {1}, 0, 4);
}
