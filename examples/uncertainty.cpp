// Fits T_α y = -k y to the indometacin data, and shows how well that determines the curve.
#include <conformable/ceres.hpp>
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <iostream>
#include <vector>

int main() {
    using namespace conformable;
    using numbers = std::vector<double>;
    const numbers hours{0.25, 0.5, 0.75, 1, 1.25, 2, 3, 4, 5, 6, 8};
    const numbers plasma{1.5, 0.94, 0.78, 0.48, 0.37, 0.19, 0.12, 0.11, 0.08, 0.07, 0.05};
    auto model_at = [](const numbers& times) {
        return [times](const numbers& p) { // p is α, k and y0
            auto f = [k = p[1]](const double& y, double& dy, double) { dy = -k * y; };
            return solve(f, p[0], p[2], 0.0, 8.0, 1e-11, 1e-11)(times);
        };
    };
    std::vector<fit_parameter> parameters{
        {"alpha", 0.8, 0.1, 1}, {"k", 1, 0, 100}, {"y0", 2, 0, 100}};
    const fit_result result = fit(model_at(hours), plasma, parameters);

    const numbers times = graded_times(0.5, 0.2, 8.0, 100);
    const auto band = result.band(model_at(times));
    plot("uncertainty.png", {"hours", "µg/ml"})
        .add_line("fit", times, model_at(times)(result.values))
        .add_band("95% band", times, band.lower, band.upper)
        .add_points("subject 1", hours, plasma)
        .x_range(0, 8.2)
        .y_range(0, 2)
        .size(4.5, 2.8)
        .draw();

    // A sensitivity index is the change of a prediction in percent, for one percent of a parameter.
    for (std::size_t j = 0; j < parameters.size(); ++j)
        parameters[j].start = result.values[j];
    const numbers slopes = sensitivities(model_at({4}), parameters)[0];
    const double level = model_at({4})(result.values)[0];
    for (std::size_t j = 0; j < parameters.size(); ++j)
        std::cout << parameters[j].name << ": " << slopes[j] * result.values[j] / level << '\n';
}
