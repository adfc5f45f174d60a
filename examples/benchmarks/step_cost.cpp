// The time of a predictor_corrector step beside a classical Heun step on the same right side, and
// beside Heun's method on the transformed equation y' = t^(α-1) f.
#include "../problems.hpp"
#include "classical_heun.hpp"
#include "ratios.hpp"

#include <conformable/predictor_corrector.hpp>

#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>

#include <array>
#include <cmath>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

namespace {

/// Diffusion along a chain with fixed ends: about as cheap as a coupled right side can be.
struct chain {
    void operator()(const std::vector<double>& y, std::vector<double>& f, double /*t*/) const {
        f.front() = f.back() = 0;
        for (std::size_t i = 1; i + 1 < y.size(); ++i)
            f[i] = y[i - 1] - 2 * y[i] + y[i + 1];
    }
};

std::vector<double> wave(std::size_t size) {
    std::vector<double> y(size);
    for (std::size_t i = 0; i < size; ++i)
        y[i] = 2 + std::sin(static_cast<double>(i));
    return y;
}

template <class System>
auto transformed(System system, double alpha) {
    return [system, alpha](const auto& y, auto& f, double t) {
        system(y, f, t);
        const double factor = std::pow(t, alpha - 1);
        if constexpr (std::is_same_v<decltype(f), double&>) {
            f *= factor;
        } else {
            for (double& component : f)
                component *= factor;
        }
    };
}

/// Times `steps` steps from t = dt, where the transformed equation is finite. A vector's stepper
/// and state live on between calls, so that allocation is not timed.
template <class Stepper, class System, class State>
void add_run(const std::string& name, Stepper stepper, System system, State y0, std::size_t steps) {
    namespace odeint = boost::numeric::odeint;
    add_benchmark(name, [=, y = y0]() mutable {
        const double dt = opaque(1e-5);
        if constexpr (std::is_same_v<State, std::vector<double>>) {
            odeint::integrate_n_steps(std::ref(stepper), system, y, dt, dt, steps);
            return y[1];
        } else {
            State local = opaque(&y0)[0];
            odeint::integrate_n_steps(stepper, system, local, dt, dt, steps);
            return local;
        }
    });
}

struct row {
    std::string name;
    std::size_t steps;
};

template <class System, class State>
row add_row(const std::string& name, System system, const State& y0, std::size_t steps) {
    const double alpha = opaque(0.7);
    add_run(name + "/ours", conformable::predictor_corrector<State>(alpha), system, y0, steps);
    add_run(name + "/heun", classical_heun<State>(y0), system, y0, steps);
    add_run(name + "/transform", classical_heun<State>(y0), transformed(system, alpha), y0, steps);
    return {name, steps};
}

} // namespace

int main(int argc, char** argv) {
    const std::array rows{add_row("scalar", growth(), 1.0, 100'000),
                          add_row("Lorenz", lorenz(), std::array<double, 3>{1, 1, 1}, 100'000),
                          add_row("256 components", chain(), wave(256), 20'000),
                          add_row("1e6 components", chain(), wave(1'000'000), 50),
                          add_row("scalar, 2000 steps", growth(), 1.0, 2'000)};
    const best_times seconds(argc, argv);
    std::printf("%-20s %12s %18s %24s\n", "state", "ns per step", "time / Heun step",
                "speed over the transform");
    for (const auto& [name, steps] : rows) {
        const double ours = seconds[name + "/ours"];
        std::printf("%-20s %12.1f %18.2f %24.2f\n", name.c_str(),
                    1e9 * ours / static_cast<double>(steps), ours / seconds[name + "/heun"],
                    seconds[name + "/transform"] / ours);
    }
}
