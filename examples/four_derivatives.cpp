// One epidemic under four derivatives of order 0.85.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <vector>

int main() {
    using namespace conformable;
    using state = std::vector<double>;
    auto f = [](const state& y, state& dy, double) {
        const double cases = 0.6 * y[0] * y[1];
        dy = {-cases, cases - 0.2 * y[1]};
    };
    const auto epidemic = [&](const auto& order) {
        return solve(f, order, {0.99, 0.01}, 0.0, 100.0);
    };

    plot("four_derivatives.png", {"susceptible", "infected"})
        .add("conformable", epidemic(0.85))
        .add("Caputo", epidemic(caputo_order(0.85)))
        .add("Caputo-Fabrizio", epidemic(caputo_fabrizio_order(0.85)))
        .add("Atangana-Baleanu", epidemic(atangana_baleanu_order(0.85)))
        .draw();
}
