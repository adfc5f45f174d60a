// solve_many on 1024 Lorenz systems, beside heyoka's batches if the build has it, at equal error.
#include "contest.hpp"
#include "heyoka/peer.hpp"
#include "smooth_problems.hpp"

#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/adaptive_taylor.hpp>
#include <conformable/solve_many.hpp>

#include <array>
#include <cmath>
#include <cstdio>
#include <functional>
#include <string>
#include <vector>

namespace {

using state = std::array<double, 3>;
/// The first component of each member at the end.
using results = std::vector<double>;
constexpr std::size_t count = 1024;
constexpr double end = 5;

double alpha_of(std::size_t i) {
    return 0.8 + 0.2 * static_cast<double>(i * 37 % count) / count;
}

double rho_of(std::size_t i) {
    return 20 + 20 * static_cast<double>(i) / count;
}

template <template <class...> class Stepper>
results ours(double tolerance) {
    const auto make = [=](std::size_t i) {
        return std::tuple{Stepper<state>(alpha_of(i), tolerance, tolerance),
                          smooth::lorenz_with<double>{rho_of(i)}, state{1, 1, 1}};
    };
    return conformable::solve_many(count, make, 0, end, {{end}},
                                   [](std::size_t, const auto& y) { return y.states().at(0)[0]; });
}

#ifdef WITH_HEYOKA
results in_batches(unsigned batch, double tolerance) {
    results rhos(count), taus(count), found(count);
    for (std::size_t i = 0; i < count; ++i) {
        rhos[i] = rho_of(i);
        taus[i] = std::pow(end, alpha_of(i)) / alpha_of(i);
    }
    sweep_by_heyoka(batch, tolerance, rhos.data(), taus.data(), count, found.data());
    return found;
}
#endif

double median_error(results found, const results& reference) {
    for (std::size_t i = 0; i < count; ++i)
        found[i] = std::abs(found[i] - reference[i]) / (1 + std::abs(reference[i]));
    std::sort(found.begin(), found.end());
    return found[count / 2];
}

} // namespace

int main(int argc, char** argv) {
    std::vector<std::pair<std::string, std::function<results(double)>>> methods{
        {"adaptive_taylor", ours<conformable::adaptive_taylor>},
        {"adaptive_runge_kutta", ours<conformable::adaptive_runge_kutta>}};
#ifdef WITH_HEYOKA
    for (const unsigned batch : {2U, 4U, 8U, 16U})
        methods.emplace_back("heyoka, batches of " + std::to_string(batch),
                             [batch](double tolerance) { return in_batches(batch, tolerance); });
#endif
    const results reference = ours<conformable::adaptive_runge_kutta>(1e-14);
    const std::array targets{1e-6, 1e-10};
    const auto key = [](const std::string& method, double target) {
        return method + std::to_string(std::log10(target));
    };
    for (const double target : targets) {
        for (const auto& [method, run] : methods) {
            const double tolerance =
                loosest_tolerance(method, target, [&, &run = run](double candidate) {
                    try {
                        return median_error(run(candidate), reference);
                    } catch (
                        const std::out_of_range&) { // A loose tolerance can let a member blow up.
                        return 1.0;
                    }
                });
            add_benchmark(key(method, target),
                          [tolerance, run = run] { return run(tolerance).size(); });
        }
    }
    const best_times seconds(argc, argv);
    for (const double target : targets) {
        std::printf("\nError %-18g %14s %26s\n", target, "us per member",
                    "speed of adaptive_taylor");
        for (const auto& method : methods) {
            const double time = seconds[key(method.first, target)];
            std::printf("%-24s %14.2f %26.2f\n", method.first.c_str(), 1e6 * time / count,
                        time / seconds[key(methods[0].first, target)]);
        }
    }
}
