// The time of a solve with the compiled library, over that with the headers alone.
#include "ratios.hpp"

#include <conformable/conformable.hpp>

#include <cstdio>

namespace {

using namespace conformable;
using numbers = std::vector<double>;

const auto lorenz = [](const auto& y, auto& dy, double) {
    dy[0] = 10 * (y[1] - y[0]);
    dy[1] = y[0] * (28 - y[2]) - y[1];
    dy[2] = y[0] * y[1] - 8.0 / 3 * y[2];
};

const auto robertson = [](const auto& y, auto& dy, double) {
    dy[0] = 1e4 * y[1] * y[2] - 0.04 * y[0];
    dy[2] = 3e7 * y[1] * y[1];
    dy[1] = -dy[0] - dy[2];
};

const auto fisher = [](const numbers& u, numbers& du, double) {
    for (std::size_t i = 1; i + 1 < u.size(); ++i)
        du[i] = 100 * (u[i - 1] - 2 * u[i] + u[i + 1]) + u[i] * (1 - u[i]);
};

template <class Stepper, class System, class State>
std::string add_case(const std::string& name, const Stepper& stepper, System f, const State& y0,
                     double t1) {
    const solve_options<State> options{{t1 / 3, t1 / 2, t1}};
    add_benchmark(name, [=] { return solve(stepper, f, y0, 0, t1, options).steps(); });
    // What solve does without the macro.
    add_benchmark(name + ", headers", [=] {
        Stepper own = stepper;
        return detail::solve_as_given(take_run(own), f, y0, 0.0, t1, options).steps;
    });
    return name;
}

} // namespace

int main(int argc, char** argv) {
    using triple = std::array<double, 3>;
    const auto_switching<numbers> on_vectors(opaque(0.9), 1e-8, 1e-8);
    const auto_switching<triple> on_arrays(opaque(0.9), 1e-8, 1e-8);
    numbers front(200);
    front[0] = 1;
    const std::vector<std::string> names{
        add_case("Lorenz on a vector", on_vectors, lorenz, numbers{1, 1, 1}, 10),
        add_case("Robertson on a vector", on_vectors, robertson, numbers{1, 0, 0}, 1e5),
        add_case("Fisher on 200 points", on_vectors, fisher, front, 10),
        add_case("Lorenz on an array", on_arrays, lorenz, triple{1, 1, 1}, 10),
        add_case("Robertson on an array", on_arrays, robertson, triple{1, 0, 0}, 1e5)};
    const best_times seconds(argc, argv);
    std::printf("%-24s %14s %22s\n", "problem", "microseconds", "over the headers alone");
    for (const std::string& name : names)
        std::printf("%-24s %14.1f %22.2f\n", name.c_str(), 1e6 * seconds[name],
                    seconds[name] / seconds[name + ", headers"]);
}
