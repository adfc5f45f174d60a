// Fits α and k of Newton's cooling, T_α y = -k (y - 20), to a cooling curve.
// The data is synthetic: the exact solution for α = 0.8 and k = 0.1, rounded to half a degree.
#include <conformable/adaptive_adams.hpp>
#include <conformable/plot.hpp>
#include <conformable/solve.hpp>

#include <boost/math/tools/minima.hpp>

#include <cmath>
#include <iostream>
#include <vector>

conformable::solution<double> model(double alpha, double k) {
    auto f = [k](const double& y, double& dy, double /*t*/) { dy = -k * (y - 20); };
    return conformable::solve(conformable::adaptive_adams<double>(alpha, 1e-10, 1e-10), f, 90.0,
                              0.0, 60.0);
}

int main() {
    std::vector<double> times;
    std::vector<double> synthetic;
    for (int minute = 0; minute <= 60; minute += 2) {
        times.push_back(minute);
        synthetic.push_back(std::round(40 + 140 * std::exp(-0.1 * std::pow(minute, 0.8) / 0.8)) /
                            2);
    }
    auto misfit = [&](double alpha, double k) {
        const std::vector<double> curve = model(alpha, k)(times);
        double sum = 0;
        for (std::size_t i = 0; i < curve.size(); ++i)
            sum += std::pow(curve[i] - synthetic[i], 2);
        return sum;
    };

    using boost::math::tools::brent_find_minima;
    auto best_rate = [&](double a) {
        return brent_find_minima([&](double k) { return misfit(a, k); }, 0.001, 1.0, 20);
    };
    const double alpha =
        brent_find_minima([&](double a) { return best_rate(a).second; }, 0.1, 1.0, 16).first;
    const double k = best_rate(alpha).first;

    std::cout << "Synthetic data from alpha = 0.8, k = 0.1. Fit: alpha = " << alpha << ", k = " << k
              << '\n';
    conformable::plot("cooling_fit.png", {"minutes", "°C"})
        .add("α and k fitted", model(alpha, k))
        .add("α = 1, k fitted", model(1, best_rate(1).first))
        .add_data("synthetic data", times, synthetic)
        .draw();
    return std::abs(alpha - 0.8) < 0.01 && std::abs(k - 0.1) < 0.002 ? 0 : 1;
}
