// PDEs on a line: the time with no hint, over that of the same stepper told the best band.
#include "heap.hpp"
#include "heat_problem.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

#include <cstdio>
#include <functional>
#include <string>
#include <vector>

namespace {

using state = std::vector<double>;

struct line_problem {
    std::function<void(const state&, state&, double)> f;
    state y0;
    double t1;
};

double wave_at(std::size_t i, std::size_t n) {
    return std::sin(2 * M_PI * static_cast<double>(i) / static_cast<double>(n));
}

/// If it is `folded`, the ring is stored as 0, n - 1, 1, n - 2, ..., which is banded{2, 2}.
line_problem periodic_burgers(std::size_t n, bool folded) {
    const auto cells = static_cast<double>(n);
    const auto f = [=](const state& u, state& du, double) {
        const auto point = [&](std::size_t i, std::size_t left, std::size_t right) {
            du[i] = 0.02 * cells * cells * (u[left] - 2 * u[i] + u[right]) -
                    cells / 2 * u[i] * (u[right] - u[left]);
        };
        if (folded) {
            point(0, 1, 2), point(1, 3, 0), point(n - 2, n - 4, n - 1), point(n - 1, n - 2, n - 3);
            for (std::size_t i = 2; i + 2 < n; i += 2)
                point(i, i - 2, i + 2), point(i + 1, i + 3, i - 1);
        } else {
            point(0, n - 1, 1), point(n - 1, n - 2, 0);
            for (std::size_t i = 1; i + 1 < n; ++i)
                point(i, i - 1, i + 1);
        }
    };
    state y0(n);
    for (std::size_t i = 0; i < n; ++i)
        y0[i] = wave_at(!folded ? i : i % 2 == 0 ? i / 2 : n - 1 - i / 2, n);
    return {f, y0, 0.5};
}

/// Two species on n / 2 points, which is banded{2, 2} if they are `side_by_side`.
line_problem brusselator(std::size_t n, bool side_by_side) {
    const std::size_t points = n / 2;
    const std::size_t stride = side_by_side ? 2 : 1;
    const std::size_t offset = side_by_side ? 1 : points;
    const double scale = 0.02 * static_cast<double>((points + 1) * (points + 1));
    const auto f = [=](const state& y, state& dy, double) {
        for (std::size_t k = 0; k < points; ++k) {
            const auto spread = [&](std::size_t i, double end) {
                return scale * ((k > 0 ? y[i - stride] : end) - 2 * y[i] +
                                (k + 1 < points ? y[i + stride] : end));
            };
            const std::size_t u = k * stride;
            const std::size_t v = u + offset;
            dy[u] = 1 + y[u] * y[u] * y[v] - 4 * y[u] + spread(u, 1);
            dy[v] = 3 * y[u] - y[u] * y[u] * y[v] + spread(v, 3);
        }
    };
    state y0(n, 3);
    for (std::size_t k = 0; k < points; ++k)
        y0[k * stride] = 1 + wave_at(k + 1, points + 1);
    return {f, y0, 5};
}

constexpr double alpha = 0.8;
constexpr double tolerance = 1e-8;

template <template <class...> class Stepper, class... Band>
void add(const std::string& name, const line_problem& p, Band... band) {
    add_benchmark(name, [=] {
        return conformable::solve(Stepper<state>(alpha, tolerance, tolerance, band...), p.f, p.y0,
                                  0, p.t1, {{p.t1}})
            .steps();
    });
}

void add_all(const std::string& name, const line_problem& unhinted, const line_problem& told,
             int band) {
    using namespace conformable;
    add<radau>(name + "told", told, banded{band, band});
    add<radau>(name + "radau", unhinted);
    add<auto_switching>(name + "switching", unhinted);
    add<adaptive_caputo>(name + "told Caputo", told, banded{band, band});
    add<adaptive_caputo>(name + "Caputo", unhinted);
    add_benchmark(name + "one line",
                  [p = unhinted] { return solve(p.f, alpha, p.y0, 0, p.t1, {{p.t1}}).steps(); });
}

} // namespace

int main(int argc, char** argv) {
    never_reuse_large_blocks();
    std::vector<std::pair<std::string, std::size_t>> rows;
    for (const std::size_t n : {1000, 100'000}) {
        const auto row = [&](const std::string& name) {
            return rows.emplace_back(name + ", " + std::to_string(n) + ' ', n).first;
        };
        const line_problem rod{stencil{n}, heat(n).y0, 0.1};
        add_all(row("heat"), rod, rod, 1);
        add_all(row("periodic Burgers"), periodic_burgers(n, false), periodic_burgers(n, true), 2);
        add_all(row("species side by side"), brusselator(n, true), brusselator(n, true), 2);
        add_all(row("species apart"), brusselator(n, false), brusselator(n, true), 2);
    }
    const best_times seconds(argc, argv, 1);
    std::printf("%-30s %12s %6s %15s %9s %16s\n", "problem, components", "told, us each", "radau",
                "auto_switching", "one line", "adaptive_caputo");
    for (const auto& [name, n] : rows) {
        const double told = seconds[name + "told"];
        std::printf("%-30s %12.1f %6.2f %15.2f %9.2f %16.2f\n", name.c_str(),
                    1e6 * told / static_cast<double>(n), seconds[name + "radau"] / told,
                    seconds[name + "switching"] / told, seconds[name + "one line"] / told,
                    seconds[name + "Caputo"] / seconds[name + "told Caputo"]);
    }
}
