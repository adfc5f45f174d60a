// Solves the paper's first example with CVODE, through the adapters.
#include <conformable/adapters.hpp>
#include <conformable/sundials.hpp>

#include <cmath>

int main() {
    using namespace conformable;
    auto f = [](const double& y, double& dy, double t) { dy = t * y; };
    comparison runs(f, 0.5, 1.0, 0.0, 2.0);
    runs.exact([](double t) { return std::exp(std::pow(t, 1.5) / 1.5); });
    runs.add_adaptive("CVODE", [](double tol) { return rescaled(cvode<double>(tol, tol), 0.5); },
                      {1e-10});
    return runs.run().rows.at(0).error < 1e-7 ? 0 : 1;
}
