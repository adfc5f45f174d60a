// T_α u = D Δu + u - u³ on a periodic unit square or cube, and the search for equal errors on it.
#ifndef CONFORMABLE_BENCHMARKS_ALLEN_CAHN_HPP
#define CONFORMABLE_BENCHMARKS_ALLEN_CAHN_HPP

#include "timed_problem.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

/// One line of a grid, from itself and the lines around it.
template <class... Lines>
void allen_cahn_line(std::size_t side, double scale, double* __restrict f, const double* u,
                     Lines... around) {
    const auto point = [=](std::size_t i, std::size_t left, std::size_t right) {
        f[i] = u[i] - u[i] * u[i] * u[i] +
               scale * ((u[left] + u[right]) + (around[i] + ...) - (2 + sizeof...(Lines)) * u[i]);
    };
    point(0, side - 1, 1);
    for (std::size_t i = 1; i + 1 < side; ++i)
        point(i, i - 1, i + 1);
    point(side - 1, side - 2, 0);
}

struct allen_cahn_grid {
    static constexpr bool autonomous = true;
    std::size_t side;
    std::size_t layers;
    double diffusion;

    double scale() const { return diffusion * static_cast<double>(side * side); }

    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        const auto line = [&](std::size_t layer, std::size_t row) {
            return ((layer < layers ? layer : layer - layers) * side +
                    (row < side ? row : row - side)) *
                   side;
        };
        for (std::size_t k = 0; k < layers; ++k) {
            for (std::size_t j = 0; j < side; ++j) {
                const double* const north = &y[line(k, j + 1)];
                const double* const south = &y[line(k, j + side - 1)];
                if (layers == 1)
                    allen_cahn_line(side, scale(), &f[line(k, j)], &y[line(k, j)], north, south);
                else
                    allen_cahn_line(side, scale(), &f[line(k, j)], &y[line(k, j)], north, south,
                                    &y[line(k + 1, j)], &y[line(k + layers - 1, j)]);
            }
        }
    }
};

struct allen_cahn {
    using state = std::vector<double>;
    using outputs = std::vector<state>;

    allen_cahn(std::size_t side, int dimensions, double diffusion)
        : name(std::to_string(side) + "^" + std::to_string(dimensions)), f{side,
                                                                           dimensions == 2 ? 1
                                                                                           : side,
                                                                           diffusion},
          y0(side * side * f.layers) {
        const auto angle = [side](std::size_t i) {
            return 2 * M_PI * static_cast<double>(i % side) / static_cast<double>(side);
        };
        for (std::size_t i = 0; i < y0.size(); ++i) {
            const double x = angle(i);
            const double y = angle(i / side);
            const double z = angle(i / side / side);
            y0[i] = 0.2 *
                    (std::sin(3 * x + y) * std::cos(2 * y + z) + std::sin(x - 3 * y + z + 1) + 0.1);
        }
    }

    std::string name;
    double alpha = 0.8;
    double floor = 1;
    output_times times{0, 1, 4, 10, 20};
    allen_cahn_grid f;
    state y0;
};

inline double largest_distance(const allen_cahn::outputs& found,
                               const allen_cahn::outputs& reference) {
    double largest = 0;
    for (std::size_t k = 0; k < reference.size(); ++k) {
        for (std::size_t i = 0; i < reference[k].size(); ++i)
            largest = std::max(largest, std::abs(found.at(k)[i] - reference[k][i]));
    }
    return largest;
}

/// These runs are too long for a fine search. So this goes down by decades from `tolerance` until
/// the error is below the target, and interpolates in the logarithms. It leaves `tolerance` at the
/// last decade that missed.
inline double interpolated_tolerance(double target, double& tolerance,
                                     const std::function<double(double)>& error_at) {
    for (double above = error_at(tolerance); tolerance > 1e-13; tolerance /= 10) {
        const double below = above <= target ? above : error_at(tolerance / 10);
        if (below <= target)
            return above <= target ? tolerance
                                   : tolerance * std::pow(0.1, std::log(above / target) /
                                                                   std::log(above / below));
        above = below;
    }
    throw std::runtime_error("a method does not reach its target");
}

#endif
