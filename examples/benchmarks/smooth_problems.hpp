// Right sides that are generic, so that adaptive_taylor and heyoka run the same formulas.
#ifndef CONFORMABLE_BENCHMARKS_SMOOTH_PROBLEMS_HPP
#define CONFORMABLE_BENCHMARKS_SMOOTH_PROBLEMS_HPP

#include <cmath>
#include <cstddef>
#include <tuple>
#include <type_traits>

namespace smooth {

using std::cos;
using std::pow;
using std::sin;

struct lorenz {
    static constexpr bool autonomous = true;
    template <class State, class Time>
    void operator()(const State& y, State& f, const Time& /*t*/) const {
        f = {10.0 * (y[1] - y[0]), y[0] * (28.0 - y[2]) - y[1], y[0] * y[1] - 8.0 / 3 * y[2]};
    }
};

/// For a sweep over ρ.
template <class Parameter>
struct lorenz_with {
    Parameter rho;
    template <class State, class Time>
    void operator()(const State& y, State& f, const Time& /*t*/) const {
        f = {10.0 * (y[1] - y[0]), y[0] * (rho - y[2]) - y[1], y[0] * y[1] - 8.0 / 3 * y[2]};
    }
};

struct roessler {
    static constexpr bool autonomous = true;
    template <class State, class Time>
    void operator()(const State& y, State& f, const Time& /*t*/) const {
        f = {-y[1] - y[2], y[0] + 0.2 * y[1], 0.2 + y[2] * (y[0] - 5.7)};
    }
};

struct pendulum {
    static constexpr bool autonomous = true;
    template <class State, class Time>
    void operator()(const State& y, State& f, const Time& /*t*/) const {
        f = {y[1], -sin(y[0])};
    }
};

struct henon_heiles {
    static constexpr bool autonomous = true;
    template <class State, class Time>
    void operator()(const State& y, State& f, const Time& /*t*/) const {
        f = {y[2], y[3], -y[0] - 2.0 * (y[0] * y[1]), -y[1] + (y[1] - y[0]) * (y[1] + y[0])};
    }
};

struct growth {
    static constexpr bool autonomous = false;
    template <class State, class Time>
    void operator()(const State& y, State& f, const Time& t) const {
        f[0] = t * y[0];
    }
};

struct oscillator {
    static constexpr bool autonomous = false;
    template <class State, class Time>
    void operator()(const State& y, State& f, const Time& t) const {
        f = {y[1], cos(t) - 0.3 * y[1] - y[0] - y[0] * y[0] * y[0]};
    }
};

struct pleiades {
    static constexpr bool autonomous = true;
    template <class State, class Time>
    void operator()(const State& y, State& f, const Time& /*t*/) const {
        for (std::size_t i = 0; i < 14; ++i) {
            f[i] = y[14 + i];
            f[14 + i] = typename State::value_type(0.0);
        }
        for (std::size_t i = 0; i < 7; ++i) {
            for (std::size_t j = 0; j < i; ++j) {
                const auto dx = y[j] - y[i];
                const auto dy = y[7 + j] - y[7 + i];
                const auto pull = inverse_cube_of_root(dx * dx + dy * dy);
                const auto along_x = pull * dx;
                const auto along_y = pull * dy;
                f[14 + i] += static_cast<double>(j + 1) * along_x;
                f[21 + i] += static_cast<double>(j + 1) * along_y;
                f[14 + j] -= static_cast<double>(i + 1) * along_x;
                f[21 + j] -= static_cast<double>(i + 1) * along_y;
            }
        }
    }

    /// The form that is fastest for each kind of number.
    template <class Number>
    static Number inverse_cube_of_root(const Number& x) {
        if constexpr (std::is_floating_point_v<Number>)
            return 1 / (x * std::sqrt(x));
        else
            return pow(x, -1.5);
    }
};

} // namespace smooth

#endif
