// Prints values.hpp, or with `--check FILE` compares it with a file.
//
// The schemes are the printed formulas in 50 digits, and use nothing from the library. They are
// in Echchehira, Assebbane, Atraoui and Bouaouid, "A Predictor-Corrector Algorithm in the Framework
// of Conformable Fractional Differential Equations", but for Heun's, in docs/mathematics.md.
#include <boost/math/special_functions/gamma.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>

#include <cstddef>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

using real = boost::multiprecision::cpp_bin_float_50;
using right_side = real (*)(const real& t, const real& y);

/// j^exponent for j from 0 to last.
std::vector<real> powers(const real& exponent, std::size_t last) {
    std::vector<real> result(last + 1);
    for (std::size_t j = 1; j <= last; ++j)
        result[j] = pow(real(j), exponent);
    return result;
}

/// T_α y = f(t, y) from y(0) = y0, with steps of h = 0.001. No weight but the last depends on the
/// number of steps, so each of the paper's sums grows by one term a step.
class conformable_run {
public:
    conformable_run(right_side f, int y0, int alpha_tenths, std::size_t steps)
        : f_(f), y0_(y0), alpha_(real(alpha_tenths) / 10), steps_(steps),
          power_(powers(alpha_, steps)), next_power_(powers(alpha_ + 1, steps)),
          rectangle_scale_(pow(time(1), alpha_) / alpha_),
          trapezoid_scale_(rectangle_scale_ / (alpha_ + 1)) {}

    real predictor_corrector() const {
        real y = y0_;
        real predicted = y0_;
        real sum = y0_;
        for (std::size_t n = 0; n < steps_; ++n) {
            const real slope = f_(time(n), y);
            predicted += rectangle(n) * slope;
            sum += trapezoid(n) * slope;
            y = sum + last_trapezoid(n) * f_(time(n + 1), predicted);
        }
        return y;
    }

    real adams_bashforth() const {
        real y = y0_;
        for (std::size_t n = 0; n < steps_; ++n)
            y += rectangle(n) * f_(time(n), y);
        return y;
    }

    real adams_moulton() const {
        real y = y0_;
        real sum = y0_;
        for (std::size_t n = 0; n < steps_; ++n) {
            sum += trapezoid(n) * f_(time(n), y);
            y = fixed_point(sum, last_trapezoid(n), time(n + 1), y);
        }
        return y;
    }

    real heun() const {
        real y = y0_;
        for (std::size_t n = 0; n < steps_; ++n) {
            const real slope = f_(time(n), y);
            const real predicted = y + rectangle(n) * slope;
            const real right = last_trapezoid(n);
            y += (rectangle(n) - right) * slope + right * f_(time(n + 1), predicted);
        }
        return y;
    }

private:
    static real time(std::size_t n) { return real(n) / 1000; }

    real rectangle(std::size_t j) const { return rectangle_scale_ * (power_[j + 1] - power_[j]); }

    /// The paper's a_j for j <= n, scaled.
    real trapezoid(std::size_t j) const {
        if (j == 0)
            return trapezoid_scale_;
        return trapezoid_scale_ * (next_power_[j - 1] - 2 * next_power_[j] + next_power_[j + 1]);
    }

    /// The paper's a_(n+1), scaled.
    real last_trapezoid(std::size_t n) const {
        return trapezoid_scale_ *
               ((alpha_ + 1) * power_[n + 1] + next_power_[n] - next_power_[n + 1]);
    }

    /// Solves y = known + weight f(t, y).
    real fixed_point(const real& known, const real& weight, const real& t, real y) const {
        for (int pass = 0; pass < 200; ++pass) {
            const real before = y;
            y = known + weight * f_(t, y);
            if (abs(y - before) < 1e-45)
                return y;
        }
        throw std::runtime_error("the implicit step does not converge");
    }

    right_side f_;
    real y0_;
    real alpha_;
    std::size_t steps_;
    std::vector<real> power_;
    std::vector<real> next_power_;
    real rectangle_scale_;
    real trapezoid_scale_;
};

/// D^α y = -y from y(0) = 1 and zero derivatives, after 200 steps of 0.01, by the direct sums of
/// Diethelm, Ford and Freed.
real caputo_relaxation(const real& alpha) {
    const std::size_t steps = 200;
    const std::vector<real> power = powers(alpha, steps);
    const std::vector<real> next_power = powers(alpha + 1, steps);
    const real scale = pow(real(1) / 100, alpha) / boost::math::tgamma(alpha + 1);
    std::vector<real> f;
    real y = 1;
    for (std::size_t n = 0; n < steps; ++n) {
        f.push_back(-y);
        real rectangles = 0;
        for (std::size_t j = 0; j <= n; ++j)
            rectangles += (power[n + 1 - j] - power[n - j]) * f[j];
        real trapezoids = (next_power[n] - (n - alpha) * power[n + 1]) * f[0];
        for (std::size_t j = 1; j <= n; ++j)
            trapezoids +=
                (next_power[n - j] - 2 * next_power[n - j + 1] + next_power[n - j + 2]) * f[j];
        const real predicted = 1 + scale * rectangles;
        y = 1 + scale / (alpha + 1) * (trapezoids - predicted);
    }
    return y;
}

std::string literal(const real& value) {
    return '"' + value.str(25) + '"';
}

void print_run(std::ostream& out, const char* name, right_side f, int y0, int alpha_tenths,
               std::size_t steps) {
    const conformable_run run(f, y0, alpha_tenths, steps);
    out << "\ninline constexpr conformable_run " << name << "{\n"
        << "    conformable_run::" << name << ",\n"
        << "    " << y0 << ",\n"
        << "    " << alpha_tenths << ",\n"
        << "    " << steps << ",\n"
        << "    " << literal(run.predictor_corrector()) << ",\n"
        << "    " << literal(run.adams_bashforth()) << ",\n"
        << "    " << literal(run.adams_moulton()) << ",\n"
        << "    " << literal(run.heun()) << ",\n"
        << "};\n";
}

std::string header() {
    std::ostringstream out;
    out << R"(// Generated by make_values.cpp; do not edit. End values of each scheme, to 25 digits.
#ifndef CONFORMABLE_TESTS_REFERENCE_VALUES_DATA_HPP
#define CONFORMABLE_TESTS_REFERENCE_VALUES_DATA_HPP

#include <array>
#include <cstddef>

namespace reference_data {

/// A run with dt = 0.001 on T_α y = f(t, y), where f is t y, 1 + y², -0.7 y² or -y.
struct conformable_run {
    enum { t_y, one_plus_square, square, minus_y } f;
    int y0;
    int alpha_tenths;
    std::size_t steps;
    const char* predictor_corrector;
    const char* adams_bashforth;
    const char* adams_moulton;
    const char* heun;
};
)";
    const right_side t_y = [](const real& t, const real& y) { return t * y; };
    const right_side one_plus_square = [](const real&, const real& y) { return 1 + y * y; };
    const right_side square = [](const real&, const real& y) { return -7 * y * y / 10; };
    const right_side minus_y = [](const real&, const real& y) { return -y; };
    print_run(out, "t_y", t_y, 1, 5, 2000);
    print_run(out, "one_plus_square", one_plus_square, 0, 5, 500);
    print_run(out, "square", square, 1, 7, 2000);
    print_run(out, "minus_y", minus_y, 1, 10, 1000);
    out << R"(
/// 200 steps of 0.01 on Caputo's D^α y = -y, from y(0) = 1 and zero derivatives.
struct caputo_run {
    int alpha_tenths;
    const char* value;
};

inline constexpr std::array<caputo_run, 5> caputo_runs{{
)";
    for (const int tenths : {3, 7, 10, 15, 25})
        out << "    {" << tenths << ", " << literal(caputo_relaxation(real(tenths) / 10)) << "},\n";
    out << "}};\n\n} // namespace reference_data\n\n#endif\n";
    return out.str();
}

int check(const std::string& path) {
    std::ifstream file(path);
    if (!file) {
        std::cerr << "cannot read " << path << '\n';
        return 1;
    }
    std::ostringstream text;
    text << file.rdbuf();
    const std::string expected = header();
    if (text.str() == expected)
        return 0;
    std::cerr << path << " should read:\n" << expected;
    return 1;
}

} // namespace

int main(int argc, char** argv) {
    if (argc == 3 && std::string(argv[1]) == "--check")
        return check(argv[2]);
    if (argc > 1) {
        std::cerr << "usage: make_values [--check FILE]\n";
        return 2;
    }
    std::cout << header();
}
