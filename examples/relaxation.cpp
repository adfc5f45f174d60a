// Relaxation, D y = -y from y(0) = 1, with the classical, the conformable and Caputo's derivative.
#include <conformable/conformable.hpp>

#include <boost/numeric/odeint.hpp>

#include <fstream>
#include <iostream>

namespace odeint = boost::numeric::odeint;

int main() {
    std::ofstream data("relaxation.dat");
    data.exceptions(std::ios::failbit | std::ios::badbit);
    const auto relax = [&](const char* name, auto stepper) {
        auto f = [](const double& y, double& dy, double /*t*/) { dy = -y; };
        auto observer = [&](double y, double t) { data << t << ' ' << y << '\n'; };
        double y = 1;
        odeint::integrate_n_steps(stepper, f, y, 0.0, 0.005, 8000, observer);
        data << "\n\n";
        std::cout << name << ": y(40) = " << y << '\n';
    };
    relax("classical", odeint::runge_kutta4<double>());
    relax("conformable", conformable::predictor_corrector<double>(0.6));
    relax("Caputo", conformable::caputo<double>(0.6));
}
