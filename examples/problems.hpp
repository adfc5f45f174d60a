// Problems that several examples, tests and benchmarks share. Those of the paper carry their order,
// their interval [0, end] and their exact solution.
// `autonomous` says whether f ignores t.
#ifndef CONFORMABLE_EXAMPLES_PROBLEMS_HPP
#define CONFORMABLE_EXAMPLES_PROBLEMS_HPP

#include <array>
#include <cmath>
#include <cstddef>

/// The paper's first example, T_α y = t y.
struct growth {
    static constexpr const char* name = "T y = t y";
    static constexpr double alpha = 0.5, end = 2;
    static double exact(double t) { return std::exp(std::pow(t, alpha + 1) / (alpha + 1)); }
    void operator()(const double& y, double& f, double t) const { f = t * y; }
};

/// The paper's second example, T_α y = 1 + y², which blows up at t = (απ/2)^(1/α) = 0.617.
struct tangent {
    static constexpr const char* name = "T y = 1 + y^2";
    static constexpr double alpha = 0.5, end = 0.5;
    static double exact(double t) { return std::tan(std::pow(t, alpha) / alpha); }
    void operator()(const double& y, double& f, double /*t*/) const { f = 1 + y * y; }
};

/// The paper's third example, T_α y = -α y².
struct decay {
    static constexpr const char* name = "T y = -0.7 y^2";
    static constexpr double alpha = 0.7, end = 2;
    static double exact(double t) { return 1 / (1 + std::pow(t, alpha)); }
    void operator()(const double& y, double& f, double /*t*/) const { f = -alpha * y * y; }
};

struct lorenz {
    static constexpr bool autonomous = true;

    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        f[0] = 10 * (y[1] - y[0]);
        f[1] = y[0] * (28 - y[2]) - y[1];
        f[2] = y[0] * y[1] - 8.0 / 3 * y[2];
    }
};

/// x'' + 0.3 x' + x + x³ = cos t, as a system.
struct oscillator {
    static constexpr bool autonomous = false;

    template <class State>
    void operator()(const State& y, State& f, double t) const {
        f[0] = y[1];
        f[1] = std::cos(t) - 0.3 * y[1] - y[0] - y[0] * y[0] * y[0];
    }
};

/// Seven stars in a plane, star j of mass j + 1 (Hairer, Nørsett and Wanner). The state holds all
/// x, all y, and their velocities.
struct pleiades {
    static constexpr bool autonomous = true;
    static constexpr std::array<double, 28> start{3,    3, -1, -3, 2,     -2, 2, 3, -3, 2,
                                                  0,    0, -4, 4,  0,     0,  0, 0, 0,  1.75,
                                                  -1.5, 0, 0,  0,  -1.25, 1,  0, 0};

    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        for (std::size_t i = 0; i < 14; ++i) {
            f[i] = y[14 + i];
            f[14 + i] = 0;
        }
        for (std::size_t i = 0; i < 7; ++i) {
            for (std::size_t j = 0; j < i; ++j) {
                const auto dx = y[j] - y[i];
                const auto dy = y[7 + j] - y[7 + i];
                const auto square = dx * dx + dy * dy;
                const auto pull = 1 / (square * std::sqrt(square));
                f[14 + i] += static_cast<double>(j + 1) * pull * dx;
                f[21 + i] += static_cast<double>(j + 1) * pull * dy;
                f[14 + j] -= static_cast<double>(i + 1) * pull * dx;
                f[21 + j] -= static_cast<double>(i + 1) * pull * dy;
            }
        }
    }
};

/// Robertson's stiff chemical reaction, from (1, 0, 0).
struct robertson {
    static constexpr bool autonomous = true;

    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        f[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
        f[2] = 3e7 * y[1] * y[1];
        f[1] = -f[0] - f[2];
    }
};

/// Van der Pol's oscillator with μ = 1000, from (2, 0).
struct van_der_pol {
    static constexpr bool autonomous = true;

    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        f[0] = y[1];
        f[1] = 1000 * (1 - y[0] * y[0]) * y[1] - y[0];
    }
};

/// Schäfer's model of a plant's response to light (Hairer and Wanner).
struct hires {
    static constexpr bool autonomous = true;
    static constexpr std::array<double, 8> start{1, 0, 0, 0, 0, 0, 0, 0.0057};

    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        const auto binding = 280 * y[5] * y[7];
        f[0] = -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007;
        f[1] = 1.71 * y[0] - 8.75 * y[1];
        f[2] = -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4];
        f[3] = 8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3];
        f[4] = -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6];
        f[5] = -binding + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6];
        f[6] = binding - 1.81 * y[6];
        f[7] = -f[6];
    }
};

struct robertson_jacobian {
    template <class State, class Matrix>
    void operator()(const State& y, Matrix& j, double /*t*/, State& by_time) const {
        j(0, 0) = -0.04, j(0, 1) = 1e4 * y[2], j(0, 2) = 1e4 * y[1];
        j(2, 0) = 0, j(2, 1) = 6e7 * y[1], j(2, 2) = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            j(1, i) = -j(0, i) - j(2, i);
            by_time[i] = 0;
        }
    }
};

#endif
