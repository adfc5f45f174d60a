// Epidemics, ecology, pharmacology and neurons.
#ifndef CONFORMABLE_TESTS_MODELS_LIFE_MODELS_HPP
#define CONFORMABLE_TESTS_MODELS_LIFE_MODELS_HPP

#include "model.hpp"

namespace everyday {

using std::abs, std::cos, std::exp, std::floor, std::fmod, std::log, std::pow, std::sin, std::sqrt,
    std::tanh;

inline constexpr double pi = 3.141592653589793;

/// Immunity lasts `days` on average. Between the waves hardly anyone is infected.
inline model waning_immunity(double days) {
    const auto f = [=](const auto& y, auto& dy, auto) {
        dy = {-0.5 * y[0] * y[1] + (1 - y[0] - y[1]) / days, 0.5 * y[0] * y[1] - 0.2 * y[1]};
    };
    return model("immunity for " + std::to_string(int(days)) + " days", f, {1 - 1e-6, 1e-6}, 3650)
        .resolved_to(1e-300L);
}

inline std::vector<model> epidemics() {
    const auto sir = [](const auto& y, auto& dy, auto) {
        const auto cases = 0.3 * y[0] * y[1] / 1e7;
        dy = {-cases, cases - 0.1 * y[1], 0.1 * y[1]};
    };
    const auto seir = [](const auto& y, auto& dy, auto) {
        const auto cases = 0.6 * y[0] * y[2];
        dy = {-cases, cases - 0.2 * y[1], 0.2 * y[1] - 0.125 * y[2], 0.125 * y[2]};
    };
    const auto lockdown = [](const auto& y, auto& dy, auto t) {
        const auto cases = (t > 30 && t < 330 ? 0.02 : 0.55) * y[0] * y[1];
        dy = {-cases, cases - 0.25 * y[1]};
    };
    const auto measles = [](const auto& y, auto& dy, auto t) {
        const auto cases = 1250 * (1 + 0.08 * cos(2 * pi * t)) * y[0] * y[2];
        dy = {0.02 * (1 - y[0]) - cases, cases - 45.6 * y[1], 45.6 * y[1] - 73 * y[2]};
    };
    const auto virus = [](const auto& y, auto& dy, auto) {
        const auto infections = 2.4e-8 * y[0] * y[2];
        dy = {1e4 - 0.01 * y[0] - infections, infections - y[1], 3000 * y[1] - 23 * y[2]};
    };
    return {{"SIR in persons", sir, {1e7 - 10, 10, 0}, 200},
            {"SEIR", seir, {0.999, 0, 0.001, 0}, 150},
            waning_immunity(730),
            waning_immunity(1095),
            model("lockdown", lockdown, {1, 1e-6}, 700).forced(30).resolved_to(1e-300L),
            model("seasonal measles", measles, {0.06, 2e-4, 1e-4}, 20).forced(),
            {"viral load", virus, {1e6, 0, 1e-3}, 200}};
}

inline std::vector<model> ecology() {
    const auto logistic = [](const auto& y, auto& dy, auto) { dy = {y[0] * (1 - y[0])}; };
    const auto gompertz = [](const auto& y, auto& dy, auto) {
        dy = {0.1 * y[0] * log(1e12 / y[0])};
    };
    const auto prey = [](const auto& y, auto& dy, auto) {
        dy = {y[0] * (1.5 - y[1]), y[1] * (y[0] - 3)};
    };
    const auto enrichment = [](const auto& y, auto& dy, auto) {
        const auto eaten = y[0] * y[1] / (1 + y[0]);
        dy = {y[0] * (1 - y[0] / 30) - eaten, 0.6 * eaten - 0.3 * y[1]};
    };
    const auto rivals = [](const auto& y, auto& dy, auto) {
        for (std::size_t i = 0; i < 3; ++i)
            dy[i] = y[i] * (1 - y[i] - 0.7 * y[(i + 1) % 3] - 1.45 * y[(i + 2) % 3]);
    };
    const auto chemostat = [](const auto& y, auto& dy, auto) {
        const auto growth = 0.8 * y[1] * y[0] / (0.2 + y[0]);
        dy = {0.3 * (10 - y[0]) - 2 * growth, growth - 0.3 * y[1]};
    };
    return {{"logistic growth", logistic, {0.02}, 8},
            {"tumour", gompertz, {1e3}, 100},
            {"predator and prey", prey, {10, 5}, 30},
            model("paradox of enrichment", enrichment, {2, 1}, 400).resolved_to(1e-300L),
            model("three rivals", rivals, {0.5, 0.3, 0.1}, 600).resolved_to(1e-300L),
            {"chemostat", chemostat, {10, 0.01}, 60}};
}

inline std::vector<model> pharmacology() {
    const auto oral = [](const auto& y, auto& dy, auto) {
        dy = {-1.2 * y[0], 1.2 * y[0] - 0.5 * y[1] + 0.1 * y[2], 0.3 * y[1] - 0.1 * y[2]};
    };
    const auto alcohol = [](const auto& y, auto& dy, auto) {
        dy = {-2 * y[0], 2 * y[0] - 0.2 * y[1] / (0.01 + y[1])};
    };
    const auto infusions = [](const auto& y, auto& dy, auto t) {
        dy = {(fmod(t, 12) < 0.5 ? 200 : 0) - 0.15 * y[0]};
    };
    const auto binding = [](const auto& y, auto& dy, auto) {
        const auto bound = 1e9 * y[0] * y[1] - 0.01 * y[2];
        dy = {-0.05 * y[0] - bound, 1e-10 - 0.1 * y[1] - bound, bound - 0.3 * y[2]};
    };
    const auto glucose = [](const auto& y, auto& dy, auto t) {
        dy = {-0.03 * (y[0] - 90) - y[1] * y[0] + 8 * exp(-(t - 300) * (t - 300) / 200),
              -0.02 * y[1] + 1e-5 * y[2], -0.3 * y[2] + 0.1 * (y[0] - 90)};
    };
    return {{"oral dose", oral, {100, 0, 0}, 48},
            {"alcohol", alcohol, {1, 0}, 12},
            model("infusions", infusions, {0}, 240).forced(0.5),
            {"drug and target in mol", binding, {1e-7, 1e-9, 0}, 120},
            model("a meal", glucose, {90, 0, 0}, 1440).forced().resolved_to(1e-19L)};
}

inline std::vector<model> neurons() {
    const auto fitzhugh = [](const auto& y, auto& dy, auto) {
        dy = {y[0] - y[0] * y[0] * y[0] / 3 - y[1] + 0.5, 0.08 * (y[0] + 0.7 - 0.8 * y[1])};
    };
    const auto hodgkin = [](const auto& y, auto& dy, auto) {
        const auto v = y[0], m = y[1], h = y[2], n = y[3];
        const auto opening = [](auto x) { return x / -std::expm1(-x); };
        dy = {10 - 120 * m * m * m * h * (v - 50) - 36 * n * n * n * n * (v + 77) -
                  0.3 * (v + 54.4),
              opening((v + 40) / 10) * (1 - m) - 4 * exp(-(v + 65) / 18) * m,
              0.07 * exp(-(v + 65) / 20) * (1 - h) - h / (1 + exp(-(v + 35) / 10)),
              0.1 * opening((v + 55) / 10) * (1 - n) - 0.125 * exp(-(v + 65) / 80) * n};
    };
    const auto bursts = [](const auto& y, auto& dy, auto) {
        dy = {y[1] + y[0] * y[0] * (3 - y[0]) - y[2] + 2, 1 - 5 * y[0] * y[0] - y[1],
              0.005 * (4 * (y[0] + 1.6) - y[2])};
    };
    const auto genes = [](const auto& y, auto& dy, auto) {
        for (std::size_t i = 0; i < 3; ++i) {
            const auto repressor = y[3 + (i + 2) % 3];
            dy[i] = 0.2 + 216 / (1 + repressor * repressor) - y[i];
            dy[3 + i] = 0.2 * (y[i] - y[3 + i]);
        }
    };
    return {{"FitzHugh-Nagumo", fitzhugh, {-1, 1}, 200},
            {"Hodgkin-Huxley", hodgkin, {-65, 0.05, 0.6, 0.32}, 100},
            {"Hindmarsh-Rose", bursts, {-1.5, -10, 2}, 600},
            {"repressilator", genes, {1, 0, 0, 2, 1, 3}, 300}};
}

} // namespace everyday

#endif
