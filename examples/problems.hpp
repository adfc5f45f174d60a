// Right sides that several examples and benchmarks share.
#ifndef CONFORMABLE_EXAMPLES_PROBLEMS_HPP
#define CONFORMABLE_EXAMPLES_PROBLEMS_HPP

#include <cmath>
#include <cstddef>

/// The paper's first example, T_α y = t y.
struct growth {
    void operator()(const double& y, double& f, double t) const { f = t * y; }
};

struct lorenz {
    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        f[0] = 10 * (y[1] - y[0]);
        f[1] = y[0] * (28 - y[2]) - y[1];
        f[2] = y[0] * y[1] - 8.0 / 3 * y[2];
    }
};

#endif
