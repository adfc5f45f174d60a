// A conformable SIR epidemic, stopped at its peak.
#include <conformable/conformable.hpp>

#include <array>
#include <cmath>
#include <iostream>

int main() {
    using state = std::array<double, 3>; // susceptible, infected, recovered
    const double contact = 0.5;
    const double recovery = 0.2;
    auto f = [=](const state& y, state& dy, double /*t*/) {
        const double infections = contact * y[0] * y[1];
        dy = {-infections, infections - recovery * y[1], recovery * y[1]};
    };
    // The height of the peak, from the first integral of the classical model.
    const double ratio = recovery / contact;
    const double height = 1 - ratio + ratio * std::log(ratio / 0.99);

    for (const double alpha : {1.0, 0.8, 0.6}) {
        state y{0.99, 0.01, 0};
        conformable::adaptive_adams<state> stepper(alpha, 1e-10, 1e-10);
        auto growth = [=](const state& x, double /*t*/) { return contact * x[0] - recovery; };
        const auto peak = conformable::integrate_until(stepper, f, y, 0.0, 1000.0, 0.1, growth,
                                                       conformable::crossing::falling);
        // α changes only the clock: it moves the peak and leaves its height alone.
        if (!peak || !(std::abs(y[1] - height) < 1e-8))
            return 1;
        std::cout << "alpha " << alpha << ": " << y[1] << " infected at t = " << *peak << '\n';
    }
}
