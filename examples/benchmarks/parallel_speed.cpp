// The speed of two threads and of two ranks over the serial steppers, on 1e6 components.
// Rank 0 does the timing; rank 1 sleeps until it is given its half of a run.
#include "large_runs.hpp"
#include "ratios.hpp"

#include <boost/mpi.hpp>
#include <boost/numeric/odeint/external/mpi/mpi.hpp>
#include <boost/numeric/odeint/external/openmp/openmp.hpp>

#include <omp.h>

#include <chrono>
#include <cstdio>
#include <thread>

namespace {

namespace odeint = boost::numeric::odeint;
using vector = std::vector<double>;
constexpr std::size_t size = 1'000'000;
constexpr std::size_t steps = 30;

void run_half(std::size_t method) {
    odeint::mpi_state<vector> y;
    y().assign(size / 2, 0.5);
    large_run<odeint::mpi_nested_algebra<odeint::range_algebra>>(method, costly(), y, steps,
                                                                 [&] { y.world.barrier(); });
}

void serve(const boost::mpi::communicator& world) {
    for (std::size_t method = 0;; run_half(method)) {
        while (!world.iprobe(0, 0))
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        world.recv(0, 0, method);
        if (method == large_methods.size())
            return;
    }
}

} // namespace

int main(int argc, char** argv) {
    const boost::mpi::environment environment(argc, argv, boost::mpi::threading::funneled);
    const boost::mpi::communicator world;
    if (world.size() != 2) {
        std::fputs("Run this on two ranks: examples/benchmarks/run parallel_speed\n", stderr);
        return 2;
    }
    if (world.rank() == 1) {
        serve(world);
        return 0;
    }
    omp_set_num_threads(2);
    omp_set_schedule(omp_sched_static, 0);
    for (std::size_t method = 0; method < large_methods.size(); ++method) {
        const std::string name = large_methods[method];
        add_benchmark(name, [=] {
            large_run<odeint::range_algebra>(method, costly(), vector(size, 0.5), steps, [] {});
            return method;
        });
        add_benchmark(name + "/threads", [=] {
            large_run<odeint::openmp_range_algebra>(method, costly{true}, vector(size, 0.5), steps,
                                                    [] {});
            return method;
        });
        add_benchmark(name + "/ranks", [=] {
            world.send(1, 0, method);
            run_half(method);
            return method;
        });
    }
    const best_times seconds(argc, argv, 3);
    world.send(1, 0, large_methods.size());

    std::printf("%-20s %15s %12s %10s\n", "stepper", "serial seconds", "two threads", "two ranks");
    for (const std::string name : large_methods)
        std::printf("%-20s %15.2f %12.2f %10.2f\n", name.c_str(), seconds[name],
                    seconds[name] / seconds[name + "/threads"],
                    seconds[name] / seconds[name + "/ranks"]);
}
