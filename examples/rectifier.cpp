// A diode charges a capacitor. The voltage across the diode has no derivative: Kirchhoff's law
// fixes it.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <array>
#include <cmath>

int main() {
    using state = std::array<double, 2>; // the voltages across the capacitor and the diode
    auto f = [](const state& u, state& currents, double t) {
        const double diode = 1e-12 * std::expm1(u[1] / 0.026);
        const double supply = (5 * std::sin(314.16 * t) - u[0] - u[1]) / 10;
        currents = {diode - u[0] / 200, supply - diode};
    };
    const conformable::mass_matrix capacitances{1e-4, 0}; // the second row is 0 = supply - diode
    const conformable::radau<state> stepper(1, 1e-8, 1e-8, capacitances);
    const auto u = conformable::solve(stepper, f, {0, 0}, 0.0, 0.06);

    conformable::plot("rectifier.png", {"capacitor (V)", "diode (V)"}).add("α = 1", u).draw();
}
