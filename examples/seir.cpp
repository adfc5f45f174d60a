// An epidemic, for three values of α: the shares that are susceptible, exposed, infected and
// recovered.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <iostream>
#include <string>
#include <vector>

int main() {
    using state = std::vector<double>;
    auto f = [](const state& y, state& dy, double /*t*/) {
        const double infections = 0.9 * y[0] * y[2];
        const double onsets = 0.4 * y[1];
        const double recoveries = 0.25 * y[2];
        dy = {-infections, infections - onsets, onsets - recoveries, recoveries};
    };
    conformable::plot figure("seir.png", {"days", "S", "E", "I", "R"});
    for (const std::string alpha : {"1", "0.85", "0.7"}) {
        const auto y = conformable::solve(f, std::stod(alpha), {0.999, 0, 0.001, 0}, 0.0, 120.0);
        std::cout << "α = " << alpha << ": " << y(30.0)[2] << " infected on day 30\n";
        figure.add("α = " + alpha, y);
    }
    figure.draw();
}
