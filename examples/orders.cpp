// Logistic growth, T_α y = y (1 - y), for four values of α.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <string>

int main() {
    auto f = [](const double& y, double& dy, double /*t*/) { dy = y * (1 - y); };
    conformable::plot figure("orders.png");
    for (const std::string alpha : {"1", "0.8", "0.6", "0.4"}) {
        const auto y = conformable::solve(f, std::stod(alpha), 0.02, 0.0, 16.0);
        figure.add("α = " + alpha, y);
        y.write_csv("orders_" + alpha + ".csv");
    }
    figure.draw();
}
