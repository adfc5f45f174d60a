// Fits the elimination of a drug, D y = -k y, with three derivatives. The data is indometacin in
// plasma, subject 1 of Kwan, Breault, Umbenhauer, McMahon and Duggan (1976), as in R's Indometh.
#include <conformable/ceres.hpp>
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <algorithm>
#include <iostream>
#include <string>
#include <vector>

int main() {
    using namespace conformable;
    using numbers = std::vector<double>;
    const numbers hours{0.25, 0.5, 0.75, 1, 1.25, 2, 3, 4, 5, 6, 8};
    const numbers plasma{1.5, 0.94, 0.78, 0.48, 0.37, 0.19, 0.12, 0.11, 0.08, 0.07, 0.05};
    const double end = *std::max_element(hours.begin(), hours.end());

    plot figure("indometacin.png", {"hours", "µg/ml"});
    auto fit_with = [&](const std::string& name, const fit_parameter& alpha, auto make_stepper) {
        auto curve = [&](const numbers& p) { // p is α, k and y0
            auto f = [k = p[1]](const double& y, double& dy, double) { dy = -k * y; };
            return solve(make_stepper(p[0]), f, p[2], 0.0, end);
        };
        auto model = [&](const numbers& p) { return curve(p)(hours); };
        const fit_result result = fit(model, plasma, {alpha, {"k", 1, 0, 100}, {"y0", 2, 0, 100}});
        std::cout << name << '\n' << result << '\n';
        figure.add(name, curve(result.values));
    };
    auto local = [](double alpha) { return adaptive_runge_kutta<double>(alpha, 1e-10, 1e-10); };
    auto memory = [](double alpha) { return adaptive_caputo<double>(alpha, 1e-10, 1e-10); };
    fit_with("classical", {"alpha", 1, 1, 1}, local); // equal bounds fix α
    fit_with("conformable", {"alpha", 1, 0.1, 1}, local);
    fit_with("Caputo", {"alpha", 1, 0.1, 1}, memory);
    figure.add_points("subject 1", hours, plasma).log_y().draw();
}
