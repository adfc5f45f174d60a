// Standard problems M y' = f. The first two and their end values are those of the Test Set for IVP
// Solvers (Mazzia and Magherini, University of Bari). An error is judged against floor + |y|.
#ifndef CONFORMABLE_TESTS_SUPPORT_CONSTRAINED_PROBLEMS_HPP
#define CONFORMABLE_TESTS_SUPPORT_CONSTRAINED_PROBLEMS_HPP

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

inline std::vector<std::vector<double>> last_row_constraint(std::size_t size) {
    std::vector<std::vector<double>> m(size, std::vector<double>(size));
    for (std::size_t i = 0; i + 1 < size; ++i)
        m[i][i] = 1;
    return m;
}

/// Its M is singular, and has no row of zeros.
struct transistor {
    const char* name = "transistor";
    double t1 = 0.2;
    double floor = 1;
    std::array<double, 8> y0{0, 3, 3, 6, 3, 3, 6, 0};
    std::array<double, 8> end{-5.562145012262709e-3, 3.006522471903042, 2.849958788608128,
                              2.926422536206241,     2.704617865010554, 2.761837778393145,
                              4.770927631616772,     1.236995868091548};

    static std::vector<std::vector<double>> rows() {
        std::vector<std::vector<double>> m(8, std::vector<double>(8));
        for (const std::size_t k : {0U, 1U, 2U}) {
            const double c = static_cast<double>(2 * k + 1) * 1e-6;
            m[3 * k][3 * k] = m[3 * k + 1][3 * k + 1] = -c;
            m[3 * k][3 * k + 1] = m[3 * k + 1][3 * k] = c;
        }
        m[2][2] = -2e-6;
        m[5][5] = -4e-6;
        return m;
    }

    template <class State, class Slope>
    void operator()(const State& y, Slope& f, double t) const {
        constexpr double r = 9000;
        const double first = 1e-6 * (std::exp((y[1] - y[2]) / 0.026) - 1);
        const double second = 1e-6 * (std::exp((y[4] - y[5]) / 0.026) - 1);
        f[0] = (y[0] - 0.1 * std::sin(200 * 3.141592653589793 * t)) / 1000;
        f[1] = (2 * y[1] - 6) / r + 0.01 * first;
        f[2] = y[2] / r - first;
        f[3] = (y[3] - 6) / r + 0.99 * first;
        f[4] = (2 * y[4] - 6) / r + 0.01 * second;
        f[5] = y[5] / r - second;
        f[6] = (y[6] - 6) / r + 0.99 * second;
        f[7] = y[7] / r;
    }
};

/// A trial state with y[1] < 0 gives NaN.
struct akzo_nobel {
    const char* name = "Akzo Nobel";
    double t1 = 180;
    double floor = 1e-4;
    std::array<double, 6> y0{0.444, 0.00123, 0, 0.007, 0, 115.83 * 0.444 * 0.007};
    std::array<double, 6> end{0.1150794920661702,   1.203831471567715e-3, 0.1611562887407974,
                              3.656156421249283e-4, 1.708010885264404e-2, 4.873531310307455e-3};

    static std::vector<std::vector<double>> rows() { return last_row_constraint(6); }

    template <class State, class Slope>
    void operator()(const State& y, Slope& f, double /*t*/) const {
        const double root = std::sqrt(y[1]);
        const double r1 = 18.7 * (y[0] * y[0]) * (y[0] * y[0]) * root;
        const double r2 = 0.58 * y[2] * y[3];
        const double r3 = 0.58 / 34.4 * y[0] * y[4];
        const double r4 = 0.09 * y[0] * y[3] * y[3];
        const double r5 = 0.42 * y[5] * y[5] * root;
        f[0] = -2 * r1 + r2 - r3 - r4;
        f[1] = -r1 / 2 - r4 - r5 / 2 + 3.3 * (0.9 / 737 - y[1]);
        f[2] = r1 - r2 + r3;
        f[3] = -r2 + r3 - 2 * r4;
        f[4] = r2 - r3 + r5;
        f[5] = 115.83 * y[0] * y[3] - y[5];
    }
};

/// The end values are those of the three rates, by odeint's fehlberg78 in long double.
struct robertson_with_sum {
    const char* name = "Robertson";
    double t1 = 40;
    double floor = 1e-6;
    std::array<double, 3> y0{1, 0, 0};
    std::array<double, 3> end{0.715827068719405, 9.185534764557764e-6, 0.28416374574583};

    static std::vector<std::vector<double>> rows() { return last_row_constraint(3); }

    template <class State, class Slope>
    void operator()(const State& y, Slope& f, double /*t*/) const {
        f[0] = 1e4 * y[1] * y[2] - 0.04 * y[0];
        f[1] = -f[0] - 3e7 * y[1] * y[1];
        f[2] = y[0] + y[1] + y[2] - 1;
    }
};

#endif
