// Kinetics, circuits, mechanics, control and tables of data; and the list of all models.
#ifndef CONFORMABLE_TESTS_MODELS_MODELS_HPP
#define CONFORMABLE_TESTS_MODELS_MODELS_HPP

#include "life_models.hpp"

#include <array>

namespace everyday {

inline std::vector<model> kinetics() {
    const auto robertson = [](const auto& y, auto& dy, auto) {
        const auto back = 1e4 * y[1] * y[2] - 0.04 * y[0], on = 3e7 * y[1] * y[1];
        dy = {back, -back - on, on};
    };
    const auto enzyme = [](const auto& y, auto& dy, auto) {
        const auto bound = 1e6 * y[0] * y[1] - 1e-4 * y[2];
        dy = {-bound, 0.1 * y[2] - bound, bound - 0.1 * y[2], 0.1 * y[2]};
    };
    const auto brusselator = [](const auto& y, auto& dy, auto) {
        dy = {1 + y[0] * y[0] * y[1] - 4 * y[0], 3 * y[0] - y[0] * y[0] * y[1]};
    };
    const auto flame = [](const auto& y, auto& dy, auto) { dy = {y[0] * y[0] * (1 - y[0])}; };
    const auto reactor = [](const auto& y, auto& dy, auto) {
        const auto rate = 7.2e10 * exp(-8750 / y[1]) * y[0];
        dy = {1 - y[0] - rate, 350 - y[1] + 209 * rate + 2.09 * (305 - y[1])};
    };
    const auto isotopes = [](const auto& y, auto& dy, auto) {
        dy = {-1e-6 * y[0], 1e-6 * y[0] - 0.2 * y[1], 0.2 * y[1] - 300 * y[2], 300 * y[2]};
    };
    return {{"Robertson", robertson, {1, 0, 0}, 10},
            {"enzyme in mol", enzyme, {5e-7, 2e-7, 0, 0}, 100},
            {"Brusselator", brusselator, {1.5, 3}, 40},
            {"flame", flame, {1e-4}, 2e4},
            {"stirred reactor", reactor, {0.5, 350}, 10},
            {"chain of isotopes", isotopes, {6e23, 0, 0, 0}, 60}};
}

inline model rectifier(double t1) {
    const auto f = [](const auto& u, auto& du, auto t) {
        du = {1e4 * (1e-12 * (exp((5 * sin(100 * pi * t) - u[0]) / 0.026) - 1) - u[0] / 1000)};
    };
    return model("rectifier", f, {0}, t1).forced(0.005);
}

inline std::vector<model> circuits() {
    const auto resonator = [](const auto& y, auto& dy, auto t) {
        dy = {y[1], (sin(9000 * t) - 10 * y[1] - y[0] / 1e-6) / 0.01};
    };
    const auto square_wave = [](const auto& y, auto& dy, auto t) {
        dy = {((fmod(t, 2) < 1 ? 5 : 0) - y[0]) / 4};
    };
    const auto van_der_pol = [](double mu) {
        return [=](const auto& y, auto& dy, auto) {
            dy = {y[1], mu * (1 - y[0] * y[0]) * y[1] - y[0]};
        };
    };
    const auto laser = [](const auto& y, auto& dy, auto) {
        dy = {1000 * y[0] * (y[1] - 1), 2 - y[1] * (1 + y[0])};
    };
    return {rectifier(1),
            model("RLC circuit", resonator, {0, 0}, 0.01).forced(),
            model("square wave", square_wave, {0}, 60).forced(1),
            {"van der Pol", van_der_pol(1), {2, 0}, 30},
            {"relaxation oscillator", van_der_pol(100), {2, 0}, 300},
            model("laser", laser, {1e-6, 0.5}, 5).resolved_to(1e-300L)};
}

inline model lorenz(double t1) {
    const auto f = [](const auto& y, auto& dy, auto) {
        dy = {10 * (y[1] - y[0]), y[0] * (28 - y[2]) - y[1], y[0] * y[1] - 8.0 / 3 * y[2]};
    };
    return {"Lorenz to " + std::to_string(int(t1)), f, {1, 1, 1}, t1};
}

inline model kepler(double orbits) {
    const auto f = [](const auto& y, auto& dy, auto) {
        const auto square = y[0] * y[0] + y[1] * y[1], cube = square * sqrt(square);
        dy = {y[2], y[3], -y[0] / cube, -y[1] / cube};
    };
    return {"Kepler", f, {0.4, 0, 0, 2}, 2 * pi * orbits};
}

inline std::vector<model> mechanics() {
    const auto pendulum = [](const auto& y, auto& dy, auto) { dy = {y[1], -sin(y[0])}; };
    const auto projectile = [](const auto& y, auto& dy, auto) {
        const auto drag = 0.005 * sqrt(y[2] * y[2] + y[3] * y[3]);
        dy = {y[2], y[3], -drag * y[2], -9.81 - drag * y[3]};
    };
    const auto top = [](const auto& y, auto& dy, auto) {
        dy = {-2 * y[1] * y[2], 1.25 * y[0] * y[2], -0.5 * y[0] * y[1]};
    };
    const auto duffing = [](const auto& y, auto& dy, auto t) {
        dy = {y[1], 0.28 * cos(1.2 * t) - 0.3 * y[1] + y[0] - y[0] * y[0] * y[0]};
    };
    const auto satellite = [](const auto& y, auto& dy, auto) {
        const auto square = y[0] * y[0] + y[1] * y[1], pull = 3.986e14 / (square * sqrt(square));
        dy = {y[2], y[3], -pull * y[0], -pull * y[1]};
    };
    const auto bumper = [](const auto& y, auto& dy, auto) {
        const auto depth = y[0] < 0 ? -y[0] : 0;
        dy = {y[1], 1e5 * depth * depth - 9.81 - 0.1 * y[1]};
    };
    const auto roessler = [](const auto& y, auto& dy, auto) {
        dy = {-y[1] - y[2], y[0] + 0.2 * y[1], 0.2 + y[2] * (y[0] - 5.7)};
    };
    return {{"pendulum near the top", pendulum, {3.1, 0}, 100},
            {"projectile", projectile, {0, 0, 40, 30}, 5},
            {"spinning top", top, {1, 0, 0.9}, 30},
            model("Duffing", duffing, {1, 0}, 100).forced(),
            kepler(100),
            {"satellite in metres", satellite, {6.8e6, 0, 0, 7700}, 86400},
            model("soft bounces", bumper, {1, 0}, 6).kinked(),
            lorenz(20),
            lorenz(100).chaotic(),
            {"Roessler", roessler, {1, 1, 0}, 100}};
}

inline std::vector<model> control_and_data() {
    const auto pid = [](const auto& y, auto& dy, auto t) {
        const auto miss = (t > 5 ? 1 : 0) - y[0];
        dy = {y[1], 2 * tanh(4 * miss + 1.5 * y[2] - 2 * y[1]) - y[1] - y[0], miss};
    };
    const auto tanks = [](const auto& y, auto& dy, auto) {
        dy = {0.2 - 0.5 * sqrt(y[0]), 0.5 * sqrt(y[0]) - 0.3 * sqrt(y[1])};
    };
    const auto weir = [](const auto& y, auto& dy, auto t) {
        const auto spill = y[0] > 1 ? 2000 * (y[0] - 1) : 0;
        dy = {0.5 + 0.4 * sin(t) - 0.6 * y[0] - spill, spill - 0.1 * y[1]};
    };
    static constexpr std::array<double, 13> air{9, 7, 6, 8, 13, 18, 22, 23, 20, 16, 13, 11, 9};
    const auto room = [](const auto& y, auto& dy, auto t) {
        const auto place = fmod(t / 2, 12);
        const auto k = static_cast<std::size_t>(place);
        const auto outside = air[k] + (place - floor(place)) * (air[k + 1] - air[k]);
        dy = {0.4 * (y[1] - y[0]) + 0.1 * (outside - y[0]), 0.05 * (y[0] + outside - 2 * y[1])};
    };
    static constexpr std::array<double, 15> rain{0, 0, 0, 12, 0, 0, 0, 0, 3, 25, 0, 0, 0, 0, 0};
    const auto catchment = [](const auto& y, auto& dy, auto t) {
        const auto runoff = 0.02 * y[0] * abs(y[0]);
        dy = {rain[static_cast<std::size_t>(t) % rain.size()] - runoff, runoff - 0.1 * y[1]};
    };
    const auto flashes = [](const auto& y, auto& dy, auto t) {
        const auto since = fmod(t, 10) - 5;
        dy = {exp(-16 * since * since) - 0.02 * y[0]};
    };
    return {model("PID with a limit", pid, {0, 0, 0}, 40).forced(5).resolved_to(1e-19L),
            {"two tanks", tanks, {2, 0.1}, 60},
            model("pond with a weir", weir, {0.2, 0.1}, 20).forced().kinked(),
            model("room and weather", room, {18, 15}, 96).forced(2),
            model("rainfall", catchment, {1, 0}, 90).forced(1),
            model("flashes", flashes, {0}, 300).forced(0.125).resolved_to(1e-19L)};
}

inline std::vector<model> all_models() {
    std::vector<model> all;
    for (const auto& group : {epidemics(), ecology(), pharmacology(), neurons(), kinetics(),
                              circuits(), mechanics(), control_and_data()})
        all.insert(all.end(), group.begin(), group.end());
    return all;
}

} // namespace everyday

#endif
