// A forced oscillator for 41 values of α at once, as one state with an order for each component.
#include <conformable/predictor_corrector.hpp>

#include <boost/numeric/odeint.hpp>

#include <cmath>
#include <fstream>
#include <iostream>
#include <vector>

int main() {
    namespace odeint = boost::numeric::odeint;
    using state = std::vector<double>;

    std::vector<double> orders;
    state y;
    for (int k = 60; k <= 100; ++k) {
        orders.insert(orders.end(), 2, k / 100.0);
        y.insert(y.end(), {1, 0}); // position and velocity
    }
    auto f = [](const state& x, state& dx, double t) {
        for (std::size_t i = 0; i < x.size(); i += 2) {
            dx[i] = x[i + 1];
            dx[i + 1] = std::cos(t) - 0.3 * x[i + 1] - x[i];
        }
    };
    conformable::predictor_corrector<state> stepper{conformable::fractional_order(orders)};

    std::ofstream data("sweep.dat");
    data.exceptions(std::ios::failbit | std::ios::badbit);
    auto observer = [&](const state& x, double t) {
        for (std::size_t i = 0; i < x.size(); i += 2)
            data << t << ' ' << orders[i] << ' ' << x[i] << '\n';
        data << '\n';
    };
    std::vector<double> times;
    for (int n = 0; n <= 400; ++n)
        times.push_back(n / 10.0);
    odeint::integrate_times(stepper, f, y, times.begin(), times.end(), 0.002, observer);
    std::cout << "x(40) is " << y.front() << " at alpha = 0.6 and " << y[y.size() - 2] << " at 1\n";
}
