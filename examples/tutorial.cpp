// The steps of the tutorial, on the paper's third example: T_α y = -α y², y(0) = 1, with α = 0.3.
#include <conformable/adapters.hpp>
#include <conformable/conformable.hpp>

#include <boost/numeric/odeint.hpp>

#include <cmath>
#include <iostream>
#include <vector>

using namespace conformable;
namespace odeint = boost::numeric::odeint;

int main() {
    const double alpha = 0.3;
    auto f = [=](const double& y, double& dy, double /*t*/) { dy = -alpha * y * y; };
    double error = 0;
    auto observer = [&](double y, double t) {
        error = std::max(error, std::abs(y - 1 / (1 + std::pow(t, alpha))));
    };
    double y = 1;
    const auto report = [&](const char* name) {
        std::cout << name << ": largest error " << error << '\n';
        error = 0;
        y = 1;
    };

    predictor_corrector<double> stepper(alpha);
    odeint::integrate_n_steps(stepper, f, y, 0.0, 0.0005, 4000, observer);
    report("even grid");

    const std::vector<double> times = graded_times(alpha, 0.0, 2.0, 4000);
    odeint::integrate_times(stepper, f, y, times.begin(), times.end(), 2.0, observer);
    report("graded grid");

    adaptive_adams<double> adams(alpha, 1e-10, 1e-10);
    odeint::integrate_const(std::ref(adams), f, y, 0.0, 2.0, 0.01, observer);
    report("adaptive_adams");
    std::cout << "  in " << adams.steps() << " steps\n";

    auto dopri5 = odeint::make_dense_output(1e-10, 1e-10, odeint::runge_kutta_dopri5<double>());
    odeint::integrate_const(rescaled(dopri5, alpha), f, y, 0.0, 2.0, 0.01, observer);
    report("rescaled dopri5");

    using state = std::vector<double>;
    auto coupled = [](const state& x, state& dx, double /*t*/) { dx = {x[1], -x[0]}; };
    state x{1, 0};
    const auto orders = fractional_order{0.9, 0.6}.with_terminal(5.0);
    odeint::integrate_adaptive(adaptive_adams<state>(orders, 1e-8, 1e-8), coupled, x, 5.0, 9.0,
                               0.1);
    std::cout << "two orders: x(9) = " << x[0] << '\n';

    auto g = [](double t) { return t * t; };
    std::cout << derivative(g, 0.5, 4.0) << ' ' << integral(g, 0.5, 4.0) << '\n'; // 16 12.8
}
