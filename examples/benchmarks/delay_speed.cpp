// What delays cost: in a step, in a long run and on a large grid.
#include "ratios.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/delayed.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

#include <cmath>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

namespace {

double mackey_glass(double y, double z) {
    return 0.2 * z / (1 + std::pow(z, 10)) - 0.1 * y;
}

const auto with_delay = [](const double& y, double& f, double t, const auto& past) {
    f = mackey_glass(y, past(t - 14));
};

std::map<std::string, std::size_t> attempts;

/// max_dt gives both runs about the same steps.
template <template <class...> class Stepper>
void add_steps(const std::string& name, double alpha) {
    const Stepper<double> plain(alpha, 1e-6, 1e-6, 0.5);
    for (const bool keeps_curve : {true, false}) {
        const conformable::solve_options<double> options{keeps_curve ? std::vector<double>()
                                                                     : std::vector<double>{2000}};
        const auto add = [&](const std::string& kind, auto stepper, auto f) {
            const std::string key = name + (keeps_curve ? "/curve" : "/end") + kind;
            add_benchmark(key, [=] {
                auto own = stepper;
                conformable::solve(std::ref(own), f, 0.5, 0, 2000, options);
                return attempts[key] = own.steps() + own.rejections();
            });
        };
        add("/delayed", conformable::delayed(plain, 0.5, {14}), with_delay);
        add("/constant", plain,
            [](const double& y, double& f, double /*t*/) { f = mackey_glass(y, opaque(0.9)); });
    }
}

std::size_t long_run(double end) {
    const conformable::adaptive_runge_kutta<double> plain(1, 1e-8, 1e-8);
    return conformable::solve(conformable::delayed(plain, 0.5, {14}), with_delay, 0.5, 0, end,
                              {{end}})
        .steps();
}

/// Hutchinson's equation with diffusion.
std::size_t grid_run(std::size_t n) {
    using state = std::vector<double>;
    const auto f = [n](const state& u, state& du, double t, const auto& past) {
        const double scale = 0.01 * static_cast<double>(n * n);
        for (std::size_t i = 0; i < n; ++i)
            du[i] = scale * (u[i > 0 ? i - 1 : i] - 2 * u[i] + u[i + 1 < n ? i + 1 : i]) +
                    2 * u[i] * (1 - past(t - 1, i));
    };
    state start(n);
    for (std::size_t i = 0; i < n; ++i)
        start[i] =
            0.5 + 0.2 * std::cos(M_PI * (static_cast<double>(i) + 0.5) / static_cast<double>(n));
    return conformable::solve(conformable::delayed(
                                  conformable::auto_switching<state>(0.8, 1e-6, 1e-6), start, {1}),
                              f, start, 0, 10, {{10}})
        .steps();
}

} // namespace

int main(int argc, char** argv) {
    std::vector<std::string> names;
    for (const double alpha : {1.0, 0.8}) {
        const auto named = [&](const char* method) {
            return names.emplace_back(method + (" at " + std::to_string(alpha).substr(0, 3)));
        };
        add_steps<conformable::adaptive_runge_kutta>(named("adaptive_runge_kutta"), alpha);
        add_steps<conformable::adaptive_adams>(named("adaptive_adams"), alpha);
        add_steps<conformable::radau>(named("radau"), alpha);
        add_steps<conformable::adaptive_caputo>(named("adaptive_caputo"), alpha);
    }
    add_benchmark("short", [] { return long_run(1e4); });
    add_benchmark("long", [] { return long_run(1e5); });
    add_benchmark("small", [] { return grid_run(1000); });
    add_benchmark("large", [] { return grid_run(10'000); });
    const best_times seconds(argc, argv, 7);
    std::puts("Time of a step with the delay, over one with the delayed value held constant");
    const auto step = [&](const std::string& key) {
        return seconds[key] / static_cast<double>(attempts[key]);
    };
    const auto cost = [&](const std::string& key) {
        return step(key + "/delayed") / step(key + "/constant");
    };
    for (const std::string& name : names)
        std::printf("%-30s %.2f with the curve kept, %.2f with the end alone\n", name.c_str(),
                    cost(name + "/curve"), cost(name + "/end"));
    std::printf("A run ten times as long takes %.1f times the time\n",
                seconds["long"] / seconds["short"]);
    std::printf("1e4 points take %.2f s, %.1f times as long as 1e3\n", seconds["large"],
                seconds["large"] / seconds["small"]);
}
