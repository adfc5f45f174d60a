// Bifurcation diagrams of Rössler's system: the late maxima of x against c, and against the order
// of Caputo's derivative.
#include <conformable/conformable.hpp>
#include <conformable/plot.hpp>

#include <tuple>
#include <vector>

using namespace conformable;
using state = std::vector<double>;

auto roessler(double a, double c) {
    return [=](const state& y, state& dy, double) {
        dy = {-y[1] - y[2], y[0] + a * y[1], 0.2 + y[2] * (y[0] - c)};
    };
}

// member(setting) gives the stepper, f and y0.
template <class Member>
void draw(plot figure, double first, double last, double end, Member member) {
    auto setting = [=](std::size_t i) {
        return first + (last - first) * static_cast<double>(i) / 200;
    };
    const auto all = solve_many(
        201, [&](std::size_t i) { return member(setting(i)); }, 0.0, end, {},
        [](std::size_t, const solution<state>& y) { return y.maxima(0); });
    std::vector<double> settings;
    std::vector<double> peaks;
    for (std::size_t i = 0; i < all.size(); ++i) {
        for (const auto& peak : all[i]) {
            if (peak.time > end / 2) {
                settings.push_back(setting(i));
                peaks.push_back(peak.state[0]);
            }
        }
    }
    figure.add_points("", settings, peaks).draw();
}

int main() {
    draw(plot("bifurcation.png", {"c", "maxima of x"}), 2.5, 6, 2000, [](double c) {
        return std::tuple{adaptive_runge_kutta<state>(0.9, 1e-6, 1e-6), roessler(0.2, c),
                          state{1, 1, 1}};
    });
    draw(plot("bifurcation_caputo.png", {"α", "maxima of x"}), 0.88, 0.93, 600, [](double alpha) {
        return std::tuple{adaptive_caputo<state>(alpha, 1e-5, 1e-5), roessler(0.4, 10),
                          state{1, 1, 1}};
    });
}
