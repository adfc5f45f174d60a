// Bratu's problem, T_α T_α u + exp(u) = 0 with u(0) = u(1) = 0 and α = 0.8. It has two solutions.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <boost/math/tools/roots.hpp>

#include <cmath>
#include <iostream>
#include <string>
#include <vector>

int main() {
    using state = std::vector<double>; // u and T_α u
    auto f = [](const state& y, state& dy, double /*x*/) { dy = {y[1], -std::exp(y[0])}; };
    auto shoot = [&](double slope) {
        return conformable::solve(f, 0.8, {0, slope}, 0.0, 1.0, 1e-12, 1e-12);
    };
    conformable::plot figure("bratu.png", {"x", "u", "T u"});
    for (const double low : {0.0, 4.0}) { // u(1) changes sign between low and low + 4
        std::uintmax_t tries = 50;
        const double slope = boost::math::tools::toms748_solve(
                                 [&](double s) { return shoot(s)(1.0)[0]; }, low, low + 4,
                                 boost::math::tools::eps_tolerance<double>(45), tries)
                                 .first;
        std::cout << "T u(0) = " << slope << '\n'; // 0.733515 and 7.41555
        figure.add("T u(0) = " + std::to_string(slope), shoot(slope));
    }
    figure.draw();
}
