#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <iostream>

int main() {
    auto f = [](const double& y, double& dy, double /*t*/) { dy = y * (1 - y); };
    auto y = conformable::solve(f, 0.5, 0.02, 0.0, 16.0); // f, α, y0, t0, t1
    std::cout << y(1.3) << '\n';                          // 0.166385
    conformable::plot("logistic.png").add("α = 0.5", y).draw();
}
