// The first eigenvalues of (x^(1-α) y')' = -λ y with y(0) = y(1) = 0 and α = 0.5. That is
// -T_α T_α y = λ x^(1-α) y.
#include <conformable/plot.hpp>
#include <conformable/sturm_liouville.hpp>

#include <cmath>
#include <iostream>
#include <string>

int main() {
    const auto w = [](double x) { return std::sqrt(x); };
    const conformable::sturm_liouville problem(0.5, 1, 0, w, 0.0, 1.0); // α, p, q, w and the ends
    conformable::plot figure("eigenvalues.png", {"x", "y", "T y"});
    for (std::size_t k = 0; k < 3; ++k) {
        const double lambda = problem.eigenvalue(k);
        std::cout << "λ = " << lambda << '\n'; // 4.73907, 20.4716 and 47.3052
        figure.add("λ = " + std::to_string(lambda), problem.eigenfunction(k));
    }
    figure.draw();
}
