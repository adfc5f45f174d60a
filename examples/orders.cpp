// Logistic growth, T_α y = y (1 - y), for four values of α, each saved as CSV.
#include <conformable/conformable.hpp>

#include <fstream>
#include <iostream>
#include <string>

int main() {
    auto f = [](const double& y, double& dy, double) { dy = y * (1 - y); };
    auto y = conformable::solve(f, 0.5, 0.02, 0.0, 16.0); // f, α, y0, t0, t1
    std::cout << y(1.3) << '\n';                          // 0.166385

    conformable::solve_options<double> options;
    for (int k = 0; k <= 320; ++k)
        options.outputs.push_back(k / 20.0);
    for (const int percent : {40, 60, 80, 100}) {
        const std::string name = "orders_" + std::to_string(percent) + ".csv";
        std::ofstream file(name);
        conformable::solve(f, percent / 100.0, 0.02, 0.0, 16.0, options).write_csv(file, {"y"});
        std::cout << "wrote " << name << '\n';
    }
}
