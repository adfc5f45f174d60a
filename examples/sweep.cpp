// Logistic growth for 81 values of α at once, as one state with an order for each component.
#include <conformable/plot.hpp>
#include <conformable/solve.hpp>

#include <vector>

int main() {
    using state = std::vector<double>;
    std::vector<double> orders;
    for (int k = 20; k <= 100; ++k)
        orders.push_back(k / 100.0);
    auto f = [](const state& y, state& dy, double /*t*/) {
        for (std::size_t i = 0; i < y.size(); ++i)
            dy[i] = y[i] * (1 - y[i]);
    };
    const state y0(orders.size(), 0.002);
    const auto y = conformable::solve(f, conformable::fractional_order(orders), y0, 0.0, 16.0);
    conformable::plot("sweep.png", {"α", "t", "y"}).add_map(orders, y).draw();
}
