// The heat equation on a periodic unit square.
#ifndef CONFORMABLE_TESTS_SUPPORT_TORUS_HPP
#define CONFORMABLE_TESTS_SUPPORT_TORUS_HPP

#include "diffusion.hpp"

struct torus {
    std::size_t side;

    void operator()(const vector& u, vector& f, double /*t*/) const {
        const std::size_t n = side * side;
        for (std::size_t k = 0; k < n; ++k) {
            const std::size_t line = k - k % side;
            f[k] = static_cast<double>(n) *
                   (u[line + (k + 1) % side] + u[line + (k + side - 1) % side] + u[(k + side) % n] +
                    u[(k + n - side) % n] - 4 * u[k]);
        }
    }

    /// A mean, a long wave and a short one.
    vector exact(double tau) const {
        vector u(side * side, 0.5);
        const auto cells = static_cast<double>(side);
        for (const double waves : {1.0, 5.0}) {
            const double angle = 2 * diffusion::pi * waves / cells;
            const double left = std::exp(-4 * cells * cells * (1 - std::cos(angle)) * tau);
            for (std::size_t k = 0; k < u.size(); ++k) {
                const std::size_t diagonal = k % side + k / side;
                u[k] += left * std::sin(angle * static_cast<double>(diagonal) + 1);
            }
        }
        return u;
    }
};

#endif
