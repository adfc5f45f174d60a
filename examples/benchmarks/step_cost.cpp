// The time of a predictor_corrector step beside a classical Heun step on the same right side, and
// beside Heun's method on the transformed equation y' = t^(α-1) f.
#include "../problems.hpp"
#include "classical_heun.hpp"
#include "ratios.hpp"
#include "step_through.hpp"

#include <conformable/graded_times.hpp>
#include <conformable/predictor_corrector.hpp>

#include <boost/numeric/odeint/integrate/integrate_const.hpp>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>

#include <array>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

namespace {

using triple = std::array<double, 3>;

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

template <class System>
auto transformed(System system, const triple& alpha) {
    return [system, alpha](const triple& y, triple& f, double t) {
        system(y, f, t);
        for (std::size_t i = 0; i < f.size(); ++i)
            f[i] *= std::pow(t, alpha[i] - 1);
    };
}

double order_of(double alpha) {
    return alpha;
}

conformable::fractional_order<double> order_of(const triple& alpha) {
    return {alpha[0], alpha[1], alpha[2]};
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

template <class Stepper, class System, class State>
void add_run(const std::string& name, Stepper stepper, System system, State y0,
             const std::vector<double>& times) {
    add_benchmark(name, [=] { return step_through(stepper, system, opaque(&y0)[0], times); });
}

/// Even steps from t = 0 to `end`, in integrate_const.
template <bool ByReference>
struct even_grid {
    double end;
    std::size_t steps;
};

template <class Stepper, class System, class State, bool ByReference>
void add_run(const std::string& name, Stepper stepper, System system, State y0,
             even_grid<ByReference> grid) {
    add_benchmark(name, [=]() mutable {
        const double dt = opaque(grid.end / static_cast<double>(grid.steps));
        State y = opaque(&y0)[0];
        if constexpr (ByReference)
            boost::numeric::odeint::integrate_const(std::ref(stepper), system, y, 0.0, grid.end,
                                                    dt);
        else
            boost::numeric::odeint::integrate_const(stepper, system, y, 0.0, grid.end, dt);
        return y;
    });
}

struct row {
    std::string name;
    std::size_t steps;
};

std::size_t steps_in(std::size_t steps) {
    return steps;
}

std::size_t steps_in(const std::vector<double>& times) {
    return times.size() - 1;
}

template <bool ByReference>
std::size_t steps_in(even_grid<ByReference> grid) {
    return grid.steps;
}

/// `grid` is a number of even steps, an even_grid, or the times to step through.
template <class System, class State, class Alpha, class Grid>
row add_row(const std::string& name, System system, const State& y0, const Alpha& alpha,
            const Grid& grid) {
    const conformable::predictor_corrector<State> ours(order_of(alpha));
    add_run(name + "/ours", ours, system, y0, grid);
    add_run(name + "/heun", classical_heun<State>(y0), system, y0, grid);
    add_run(name + "/transform", classical_heun<State>(y0), transformed(system, alpha), y0, grid);
    return {name, steps_in(grid)};
}

} // namespace

int main(int argc, char** argv) {
    const double alpha = opaque(0.7);
    const triple three_orders{alpha, opaque(0.8), opaque(0.9)};
    const triple start{1, 1, 1};
    const std::vector<double> graded = conformable::graded_times(alpha, 1e-5, 1.0, 100'000);
    const std::array rows{
        add_row("scalar", growth(), 1.0, alpha, 100'000),
        add_row("Lorenz", lorenz(), start, alpha, 100'000),
        add_row("Lorenz, three orders", lorenz(), start, three_orders, 100'000),
        add_row("Lorenz, graded grid", lorenz(), start, alpha, graded),
        add_row("256 components", chain(), wave(256), alpha, 20'000),
        add_row("1e6 components", chain(), wave(1'000'000), alpha, 50),
        add_row("scalar, std::ref", growth(), 1.0, alpha, even_grid<true>{1, 100'000}),
        add_row("Lorenz, std::ref", lorenz(), start, alpha, even_grid<true>{1, 100'000}),
        add_row("the paper's example", growth(), 1.0, opaque(0.5), even_grid<false>{2, 2'000}),
        add_row("the same, std::ref", growth(), 1.0, opaque(0.5), even_grid<true>{2, 2'000})};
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
