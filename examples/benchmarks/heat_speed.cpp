// The heat equation with a banded Jacobian: radau beside CVODE BDF with its band solver.
#include "by_hand.hpp"
#include "cvode_build.hpp"
#include "heap.hpp"

#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

#include <cmath>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

namespace {

struct stencil {
    static constexpr bool autonomous = true;
    std::size_t n;

    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        const auto scale = static_cast<double>((n + 1) * (n + 1));
        f[0] = scale * (y[1] - 2 * y[0]);
        for (std::size_t i = 1; i + 1 < n; ++i)
            f[i] = scale * (y[i - 1] - 2 * y[i] + y[i + 1]);
        f[n - 1] = scale * (y[n - 2] - 2 * y[n - 1]);
    }
};

/// Three sine waves, which decay at very different rates.
struct heat {
    using state = std::vector<double>;

    explicit heat(std::size_t n) : f{n}, y0(exact(0)) {}

    state exact(double t) const {
        const auto cells = static_cast<double>(f.n + 1);
        state y(f.n);
        for (const int wave : {1, 4, 20}) {
            const double rate = std::pow(2 * cells * std::sin(wave * M_PI / (2 * cells)), 2);
            const double amplitude = std::exp(-rate * std::pow(t, alpha) / alpha) / wave;
            for (std::size_t i = 0; i < f.n; ++i)
                y[i] += amplitude * std::sin(wave * M_PI * static_cast<double>(i + 1) / cells);
        }
        return y;
    }

    double alpha = opaque(0.8);
    double floor = 1;
    output_times times = even_times(0.1, 10);
    stencil f;
    state y0;
};

using outputs = std::vector<heat::state>;

outputs by_radau(const heat& p, double tolerance, double* bytes = nullptr) {
    const double before = heap_in_use();
    conformable::radau<heat::state> stepper(p.alpha, tolerance, tolerance,
                                            conformable::banded{1, 1});
    const auto y = conformable::solve(std::ref(stepper), p.f, p.y0, 0, p.times.back(), {p.times});
    if (bytes != nullptr)
        *bytes = heap_in_use() - before;
    return y.states();
}

/// Both solvers are built in the timing, since that is a part of a run of this size.
outputs by_band_cvode(const heat& p, double tolerance, double* /*bytes*/ = nullptr) {
    outputs all;
    plain_cvode(p, true, 1).solve(p, tolerance, [&](const heat::state& y, double) {
        all.push_back(y);
    });
    return all;
}

double error_of(const heat& p, const outputs& found) {
    double error = 0;
    for (std::size_t k = 0; k < found.size(); ++k) {
        const heat::state exact = p.exact(p.times[k]);
        for (std::size_t i = 0; i < exact.size(); ++i)
            error = std::max(error, std::abs(found[k][i] - exact[i]) / (1 + std::abs(exact[i])));
    }
    return error;
}

} // namespace

int main(int argc, char** argv) {
    print_sundials();
    never_reuse_large_blocks();
    std::map<std::string, double> errors;
    std::map<std::string, double> bytes;
    for (const auto& method : {std::pair("radau", &by_radau), std::pair("CVODE", &by_band_cvode)}) {
        const auto run = method.second;
        const heat coarse(2000);
        const double tolerance = loosest_tolerance(method.first, 1e-8, [&](double candidate) {
            return error_of(coarse, run(coarse, candidate, nullptr));
        });
        for (const std::size_t n : {10'000, 100'000}) {
            const std::string name = method.first + std::to_string(n);
            const heat p(n);
            errors[name] = error_of(p, run(p, tolerance, &bytes[name]));
            add_benchmark(name, [=] { return run(p, tolerance, nullptr).size(); });
        }
    }
    const best_times seconds(argc, argv, 5);
    std::printf("%8s %14s %14s %17s %9s %15s\n", "points", "us per point", "bytes a point",
                "speed over CVODE", "error", "CVODE's error");
    for (const std::string n : {"10000", "100000"})
        std::printf("%8s %14.2f %14.0f %17.2f %9.1e %15.1e\n", n.c_str(),
                    1e6 * seconds["radau" + n] / std::stod(n), bytes["radau" + n] / std::stod(n),
                    seconds["CVODE" + n] / seconds["radau" + n], errors["radau" + n],
                    errors["CVODE" + n]);
}
