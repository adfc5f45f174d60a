// Solves the paper's first example with the library as a dependency.
#include <conformable/conformable.hpp>

#include <boost/numeric/odeint/integrate/integrate_const.hpp>

#include <cmath>

int main() {
    auto f = [](const double& y, double& dy, double t) { dy = t * y; };
    double y = 1;
    boost::numeric::odeint::integrate_const(conformable::predictor_corrector<double>(0.5), f, y,
                                            0.0, 2.0, 0.001);
    return std::abs(y - 6.590420937675174) < 1e-11 ? 0 : 1;
}
