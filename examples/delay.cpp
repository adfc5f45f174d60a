// T_α y = -y(t - 1) with α = 0.5, where y was 1 before the start.
#include <conformable/conformable.hpp>

#include <iostream>

int main() {
    auto f = [](const double&, double& dy, double t, const auto& past) { dy = -past(t - 1); };
    const double history = 1;
    auto stepper =
        conformable::delayed(conformable::auto_switching<double>(0.5, 1e-8, 1e-8), history, {1.0});
    auto y = conformable::solve(stepper, f, 1.0, 0.0, 3.0);
    std::cout << y(3.0) << '\n'; // -0.132313
}
