// Diffusion on (0, 1) with zero ends, by central differences.
#ifndef CONFORMABLE_EXAMPLES_BENCHMARKS_HEAT_PROBLEM_HPP
#define CONFORMABLE_EXAMPLES_BENCHMARKS_HEAT_PROBLEM_HPP

#include "ratios.hpp"
#include "timed_problem.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

struct stencil {
    static constexpr bool autonomous = true;
    std::size_t n;

    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        const auto scale = static_cast<double>((n + 1) * (n + 1));
        f[0] = scale * (y[1] - 2 * y[0]);
        for (std::size_t i = 1; i + 1 < n; ++i)
            f[i] = scale * (y[i - 1] - 2 * y[i] + y[i + 1]);
        f[n - 1] = scale * (y[n - 2] - 2 * y[n - 1]);
    }
};

/// It starts from three sine waves, which decay at very different rates.
struct heat {
    using state = std::vector<double>;

    explicit heat(std::size_t n) : f{n}, y0(waves([](double) { return 1.0; })) {}

    /// The state when each wave has shrunk by the factor decay(its rate).
    template <class Decay>
    state waves(Decay decay) const {
        const auto cells = static_cast<double>(f.n + 1);
        state y(f.n);
        for (const int wave : {1, 4, 20}) {
            const double amplitude =
                decay(std::pow(2 * cells * std::sin(wave * M_PI / (2 * cells)), 2)) / wave;
            for (std::size_t i = 0; i < f.n; ++i)
                y[i] += amplitude * std::sin(wave * M_PI * static_cast<double>(i + 1) / cells);
        }
        return y;
    }

    template <class Decay>
    double error(const state& y, Decay decay) const {
        const state exact = waves(decay);
        double largest = 0;
        for (std::size_t i = 0; i < exact.size(); ++i)
            largest = std::max(largest, std::abs(y[i] - exact[i]) / (1 + std::abs(exact[i])));
        return largest;
    }

    double alpha = opaque(0.8);
    double floor = 1;
    output_times times = even_times(0.1, 10);
    stencil f;
    state y0;
};

#endif
