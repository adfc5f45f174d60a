// Solves the paper's first example with CVODE, and fits a mean with Ceres, through the adapters.
#include <conformable/adapters.hpp>
#include <conformable/ceres.hpp>
#include <conformable/sundials.hpp>

#include <cmath>
#include <vector>

int main() {
    using namespace conformable;
    auto f = [](const double& y, double& dy, double t) { dy = t * y; };
    comparison runs(f, 0.5, 1.0, 0.0, 2.0);
    runs.exact([](double t) { return std::exp(std::pow(t, 1.5) / 1.5); });
    runs.add_adaptive("CVODE", [](double tol) { return rescaled(cvode<double>(tol, tol), 0.5); },
                      {1e-10});
    auto twice = [](const std::vector<double>& p) { return std::vector<double>(2, p[0]); };
    const double mean = fit(twice, {1, 3}, {{"mean", 0}}).values.at(0);
    return runs.run().rows.at(0).error < 1e-7 && std::abs(mean - 2) < 1e-6 ? 0 : 1;
}
