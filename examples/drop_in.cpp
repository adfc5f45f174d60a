// The paper's first example: T_α y = t y with α = 1/2 and y(0) = 1.
#include <conformable/predictor_corrector.hpp>

#include <boost/numeric/odeint.hpp>

#include <iostream>

int main() {
    auto f = [](const double& y, double& dy, double t) { dy = t * y; };
    double y = 1;
    conformable::predictor_corrector<double> stepper(0.5); // in place of runge_kutta4<double>
    boost::numeric::odeint::integrate_const(stepper, f, y, 0.0, 2.0, 0.001);
    std::cout << y << '\n'; // 6.59042; the exact value is 6.59043
}
