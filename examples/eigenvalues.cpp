// The first eigenvalues of (x^(1-α) y')' = -λ y with y(0) = y(1) = 0 and α = 0.5.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <boost/math/tools/roots.hpp>

#include <cmath>
#include <iostream>
#include <string>
#include <vector>

int main() {
    using state = std::vector<double>; // y, and v = T_α y, whose equation is of order 1
    auto shoot = [](double lambda) {
        auto f = [=](const state& y, state& dy, double /*x*/) { dy = {y[1], -lambda * y[0]}; };
        return conformable::solve(f, conformable::fractional_order{0.5, 1.0}, {0, 1}, 0.0, 1.0,
                                  1e-12, 1e-12);
    };
    auto end = [&](double lambda) { return shoot(lambda)(1.0)[0]; };
    conformable::plot figure("eigenvalues.png", {"x", "y", "T y"});
    for (int low = 0; low < 50; low += 5) {
        if (end(low) * end(low + 5) > 0)
            continue;
        std::uintmax_t tries = 50;
        const double lambda =
            boost::math::tools::toms748_solve(end, low + 0.0, low + 5.0,
                                              boost::math::tools::eps_tolerance<double>(45), tries)
                .first;
        std::cout << "λ = " << lambda << '\n'; // 4.73907, 20.4716 and 47.3052
        figure.add("λ = " + std::to_string(lambda), shoot(lambda));
    }
    figure.draw();
}
