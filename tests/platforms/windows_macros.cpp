// Every stepper after the macros of <windows.h> and Qt. It is also compiled with clang and libc++.
// The C++ library comes first, as Microsoft's is safe from the macros and others are not.
#include <boost/numeric/odeint.hpp>

#include <any>
#include <chrono>
#include <complex>
#include <optional>
#include <random>
#include <valarray>

#include "macros.hpp"

#include "every_stepper.hpp"

int main() {
    int failures = 0;
    const auto f = [](const double& y, double& dy, double) { dy = -y; };
    for_each_stepper<double>([&](const char*, auto stepper, double exact) {
        double y = 1;
        boost::numeric::odeint::integrate_adaptive(std::ref(stepper), f, y, 0.0, 1.0, 1.0 / 512);
        failures += std::abs(y - exact) < 2e-3 ? 0 : 1;
    });
    return failures;
}
