// Two-point problems of second order with known solutions, from Cash's test set.
#ifndef CONFORMABLE_TESTS_SUPPORT_BOUNDARY_PROBLEMS_HPP
#define CONFORMABLE_TESTS_SUPPORT_BOUNDARY_PROBLEMS_HPP

#include <array>
#include <cmath>
#include <functional>
#include <stdexcept>

/// y'' = bend(x, y, y') from `start` to 1, with the solution's own values at the ends.
struct cash_problem {
    using pair = std::array<long double, 2>;

    double start;
    std::function<double(double, double, double)> bend;
    std::function<pair(long double)> exact; ///< y and y'
};

inline cash_problem cash(int number, double e) {
    using pair = cash_problem::pair;
    using std::cos, std::exp, std::sin;
    constexpr double pi = 3.141592653589793;
    const double s = std::sqrt(e);
    switch (number) {
    case 1:
        return {0, [=](double, double y, double) { return y / e; },
                [=](long double x) {
                    const long double d = 1 - exp(-2 / s), a = exp(-x / s), b = exp((x - 2) / s);
                    return pair{(a - b) / d, -(a + b) / (s * d)};
                }};
    case 2:
        return {0, [=](double, double, double v) { return v / e; },
                [=](long double x) {
                    const long double d = 1 - exp(-1 / e), a = exp((x - 1) / e);
                    return pair{(1 - a) / d, -a / (e * d)};
                }};
    case 4:
        return {-1, [=](double, double y, double v) { return ((1 + e) * y - v) / e; },
                [=](long double x) {
                    const long double a = exp(-(1 + e) * (1 + x) / e);
                    return pair{exp(x - 1) + a, exp(x - 1) - (1 + e) / e * a};
                }};
    case 6:
        return {-1,
                [=](double x, double, double v) {
                    return -pi * pi * cos(pi * x) - x * (v + pi * sin(pi * x)) / e;
                },
                [=](long double x) {
                    const double width = std::sqrt(2 * e), whole = std::erf(1 / width);
                    return pair{cos(pi * x) + std::erf(x / width) / whole,
                                -pi * sin(pi * x) +
                                    2 * exp(-x * x / (2 * e)) / (std::sqrt(pi) * width * whole)};
                }};
    case 9:
        return {-1,
                [=](double x, double y, double v) { return -(4 * x * v + 2 * y) / (e + x * x); },
                [=](long double x) {
                    return pair{1 / (e + x * x), -2 * x / ((e + x * x) * (e + x * x))};
                }};
    case 14:
        return {
            -1,
            [=](double x, double y, double) { return (y - (1 + e * pi * pi) * cos(pi * x)) / e; },
            [=](long double x) {
                const long double d = 1 + exp(-2 / s), a = exp((x - 1) / s), b = exp(-(x + 1) / s);
                return pair{cos(pi * x) + (a + b) / d, -pi * sin(pi * x) + (a - b) / (s * d)};
            }};
    case 16:
        return {0, [=](double, double y, double) { return -pi * pi * y / (4 * e * e); },
                [=](long double x) {
                    return pair{sin(pi * x / (2 * e)), pi / (2 * e) * cos(pi * x / (2 * e))};
                }};
    case 20:
        return {0, [=](double, double, double v) { return (1 - v * v) / e; },
                [=](long double x) {
                    return pair{1 + e * std::log(std::cosh((x - 0.745) / e)),
                                std::tanh((x - 0.745) / e)};
                }};
    case 21:
        return {0, [=](double x, double y, double) { return (y + y * y - exp(-2 * x / s)) / e; },
                [=](long double x) {
                    return pair{exp(-x / s), -exp(-x / s) / s};
                }};
    default:
        throw std::invalid_argument("no such problem");
    }
}

#endif
