// solve_many beside a loop of DOP853 by hand, at equal error. On two ranks it times those instead.
#include "contest.hpp"
#include "dop853.hpp"

#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/mpi.hpp>

#include <boost/mpi/environment.hpp>
#include <omp.h>

#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

namespace {

/// Each has a parameter that goes from 0 to 1 over the members.
struct lorenz_family {
    using state = std::array<double, 3>;
    static constexpr state start{1, 1, 1};
    explicit lorenz_family(double share) : rho(20 + 20 * share) {}

    void operator()(const state& y, state& f, double /*t*/) const {
        f = {10 * (y[1] - y[0]), y[0] * (rho - y[2]) - y[1], y[0] * y[1] - 8.0 / 3 * y[2]};
    }

    double rho;
};

struct pendulum_family {
    using state = std::array<double, 2>;
    static constexpr state start{2, 0};
    explicit pendulum_family(double share) : gravity(5 + 10 * share) {}

    void operator()(const state& y, state& f, double /*t*/) const {
        f = {y[1], -gravity * std::sin(y[0])};
    }

    double gravity;
};

double alpha_of(std::size_t i) {
    return 0.8 + 0.2 * static_cast<double>(i * 37 % 1000) / 1000;
}

template <class System>
System system_of(std::size_t i) {
    return System(static_cast<double>(i % 1000) / 1000);
}

/// The first component at each output, for each member.
using results = std::vector<std::vector<double>>;

template <class System, class... World>
results ours(std::size_t count, const output_times& times, double tolerance,
             const World&... world) {
    using state = typename System::state;
    const auto make = [=](std::size_t i) {
        return std::tuple{
            conformable::adaptive_runge_kutta<state>(alpha_of(i), tolerance, tolerance),
            system_of<System>(i), System::start};
    };
    return conformable::solve_many(
        world..., count, make, 0, times.back(), {times}, [](std::size_t, const auto& y) {
            std::vector<double> first(y.states().size());
            std::transform(y.states().begin(), y.states().end(), first.begin(),
                           [](const state& x) { return x[0]; });
            return first;
        });
}

template <class System>
results by_hand(std::size_t count, const output_times& times, double tolerance) {
    results all(count, std::vector<double>(times.size()));
    output_times taus = times;
    for (std::size_t i = 0; i < count; ++i) {
        const double alpha = alpha_of(i);
        for (std::size_t k = 1; k < times.size(); ++k)
            taus[k] = std::pow(times[k], alpha) * (1 / alpha);
        double* out = all[i].data();
        dop853::observe(system_of<System>(i), System::start, taus, {tolerance, tolerance, 0.01},
                        [&](const auto& y, double) { *out++ = y[0]; });
    }
    return all;
}

/// The median over the members of the largest error, since a few chaotic ones lose all digits.
double median_error(const results& found, const results& reference) {
    std::vector<double> errors(found.size());
    for (std::size_t i = 0; i < found.size(); ++i) {
        for (std::size_t k = 0; k < found[i].size(); ++k)
            errors[i] = std::max(errors[i], std::abs(found[i][k] - reference[i][k]) /
                                                (1 + std::abs(reference[i][k])));
    }
    std::sort(errors.begin(), errors.end());
    return errors[errors.size() / 2];
}

/// Gives our tolerance.
template <class System>
double add_sweep(const std::string& name, std::size_t outputs) {
    const output_times times = even_times(10, outputs);
    const results reference = by_hand<System>(1000, times, 1e-14);
    const auto add = [&](const std::string& method, auto run) {
        const double tolerance = loosest_tolerance(name, 1e-8, [&](double candidate) {
            return median_error(run(1000, times, candidate), reference);
        });
        add_benchmark(name + method, [=] { return run(1000, times, tolerance).size(); });
        return tolerance;
    };
    add("/peer", &by_hand<System>);
    return add("/ours", &ours<System>);
}

/// The ranks must take the same turns, so this does without Google Benchmark.
void time_ranks(const boost::mpi::communicator& world) {
    const output_times ends = even_times(10, 1);
    std::array<double, 2> best{1e9, 1e9};
    for (std::size_t turn = 0; turn < 200; ++turn) {
        world.barrier();
        const auto start = std::chrono::steady_clock::now();
        if (turn % 2 == 1)
            ours<lorenz_family>(1000, ends, 1e-9, world);
        else if (world.rank() == 0)
            ours<lorenz_family>(1000, ends, 1e-9);
        best[turn % 2] = std::min(
            best[turn % 2],
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    if (world.rank() == 0)
        std::printf("speed of %d ranks over one: %.2f\n", world.size(), best[0] / best[1]);
}

} // namespace

int main(int argc, char** argv) {
    const boost::mpi::environment environment;
    const boost::mpi::communicator world;
    omp_set_num_threads(1);
    if (world.size() > 1)
        return time_ranks(world), 0;
    const double tolerance = add_sweep<lorenz_family>("Lorenz", 1);
    add_sweep<lorenz_family>("Lorenz, 100 outputs", 100);
    add_sweep<pendulum_family>("pendulum", 1);
    const output_times ends = even_times(10, 1);
    add_benchmark("1e5", [=] { return ours<lorenz_family>(100'000, ends, tolerance).size(); });
    add_benchmark("threads", [=] {
        omp_set_num_threads(2);
        const std::size_t size = ours<lorenz_family>(1000, ends, tolerance).size();
        omp_set_num_threads(1);
        return size;
    });
    const best_times seconds(argc, argv, 7);
    std::printf("%-20s %16s %18s\n", "1000 members", "us per member", "speed over DOP853");
    for (const std::string name : {"Lorenz", "Lorenz, 100 outputs", "pendulum"})
        std::printf("%-20s %16.2f %18.2f\n", name.c_str(), 1e3 * seconds[name + "/ours"],
                    seconds[name + "/peer"] / seconds[name + "/ours"]);
    std::printf("time of a member among 1e5 over that among 1e3: %.2f\n",
                seconds["1e5"] / seconds["Lorenz/ours"] / 100);
    std::printf("speed of two threads over one: %.2f\n",
                seconds["Lorenz/ours"] / seconds["threads"]);
}
