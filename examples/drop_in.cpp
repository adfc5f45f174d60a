// The paper's first example: T_α y = t y with α = 1/2 and y(0) = 1.
#include <conformable/predictor_corrector.hpp>

#include <boost/numeric/odeint.hpp>

#include <iostream>

int main() {
    namespace odeint = boost::numeric::odeint;
    auto f = [](const double& y, double& dy, double t) { dy = t * y; };
    double y = 1;
    odeint::integrate_const(conformable::predictor_corrector<double>(0.5), f, y, 0.0, 2.0, 0.001);
    std::cout << y << '\n'; // 6.59042; the exact value is 6.59043
}
