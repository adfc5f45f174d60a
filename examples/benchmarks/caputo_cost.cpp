// The time of a caputo step beside the direct sums and a classical Heun step, and its memory.
#include "../problems.hpp"
#include "classical_heun.hpp"
#include "direct_sums.hpp"
#include "heap.hpp"
#include "ratios.hpp"
#include "step_through.hpp"

#include <conformable/caputo.hpp>
#include <conformable/graded_times.hpp>

#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>

#include <array>
#include <cstdio>
#include <vector>

namespace {

using state = std::array<double, 3>;
constexpr double alpha = 0.7;
constexpr double dt = 1e-4;

template <class Stepper>
state run(Stepper stepper, std::size_t steps) {
    state y{opaque(1.0), 1, 1};
    boost::numeric::odeint::integrate_n_steps(stepper, lorenz(), y, 0.0, opaque(dt), steps);
    return y;
}

state compressed(std::size_t steps) {
    return run(conformable::caputo<state>(opaque(alpha)), steps);
}

template <class Stepper>
state run(Stepper stepper, const std::vector<double>& times) {
    return step_through(stepper, lorenz(), state{opaque(1.0), 1, 1}, times);
}

state direct(std::size_t steps) {
    return direct_sums(lorenz(), state{1, 1, 1}, opaque(alpha), opaque(dt), steps);
}

} // namespace

int main(int argc, char** argv) {
    add_benchmark("1e4", [] { return compressed(10'000); });
    add_benchmark("1e5", [] { return compressed(100'000); });
    add_benchmark("1e7", [] { return compressed(10'000'000); });
    add_benchmark("direct", [] { return direct(100'000); });
    add_benchmark("heun", [] { return run(classical_heun<state>({}), 100'000); });
    const std::vector<double> graded = conformable::graded_times(alpha, 0.0, 1e5 * dt, 100'000);
    add_benchmark("graded", [&] { return run(conformable::caputo<state>(opaque(alpha)), graded); });
    add_benchmark("graded heun", [&] { return run(classical_heun<state>({}), graded); });
    const best_times seconds(argc, argv, 7);

    std::printf("%-11s %12s %18s\n", "steps", "ns per step", "time / Heun step");
    for (const char* steps : {"1e4", "1e5", "1e7"}) {
        const double each = seconds[steps] / std::stod(steps);
        std::printf("%-11s %12.1f %18.1f\n", steps, 1e9 * each, each / (seconds["heun"] / 1e5));
    }
    std::printf("%-11s %12.1f %18.1f\n", "1e5, graded",
                1e9 * seconds["graded"] / static_cast<double>(graded.size() - 1),
                seconds["graded"] / seconds["graded heun"]);
    std::printf("speed over the direct sums at 1e5 steps: %.0f (results differ by %.0e)\n",
                seconds["direct"] / seconds["1e5"],
                std::abs(compressed(100'000)[2] / direct(100'000)[2] - 1));
    std::printf("a step at 1e7 over a step at 1e4: %.2f\n", seconds["1e7"] / seconds["1e4"] / 1e3);

    conformable::caputo<state> stepper(alpha);
    const double before = heap_in_use();
    run(std::ref(stepper), 10'000'000);
    std::printf("memory after 1e7 steps: %.0f kB\n",
                (heap_in_use() - before + sizeof stepper) / 1e3);
}
