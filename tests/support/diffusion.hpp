// The heat equation on (0, 1) with zero ends, by central differences on the inner points.
#ifndef CONFORMABLE_TESTS_SUPPORT_DIFFUSION_HPP
#define CONFORMABLE_TESTS_SUPPORT_DIFFUSION_HPP

#include "checks.hpp"

#include <conformable/solve_options.hpp>

struct diffusion {
    static constexpr double pi = 3.141592653589793;

    void operator()(const vector& y, vector& f, double /*t*/) const {
        const std::size_t n = y.size();
        const auto scale = static_cast<double>((n + 1) * (n + 1));
        for (std::size_t i = 0; i < n; ++i)
            f[i] = scale * ((i > 0 ? y[i - 1] : 0) - 2 * y[i] + (i + 1 < n ? y[i + 1] : 0));
    }

    /// The slowest mode, which decays at rate(n).
    static vector mode(std::size_t n, double amplitude = 1) {
        vector y(n);
        for (std::size_t i = 0; i < n; ++i)
            y[i] =
                amplitude * std::sin(pi * static_cast<double>(i + 1) / static_cast<double>(n + 1));
        return y;
    }

    static double rate(std::size_t n) {
        const auto cells = static_cast<double>(n + 1);
        return std::pow(2 * cells * std::sin(pi / (2 * cells)), 2);
    }
};

inline double largest_difference(const vector& first, const vector& second) {
    double largest = first.size() == second.size() ? 0 : infinite;
    for (std::size_t i = 0; i < std::min(first.size(), second.size()); ++i)
        largest = worse(largest, std::abs(first[i] - second[i]));
    return largest;
}

/// For a count of the work of one run, without that of the check.
inline conformable::solve_options<vector> one_run_to(double output) {
    conformable::solve_options<vector> options{{output}};
    options.check = false;
    return options;
}

#endif
