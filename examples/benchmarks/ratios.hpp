// Runs Google Benchmark and keeps each benchmark's best time, so that a program can print ratios.
#ifndef CONFORMABLE_BENCHMARKS_RATIOS_HPP
#define CONFORMABLE_BENCHMARKS_RATIOS_HPP

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <limits>
#include <map>
#include <string>
#include <vector>

/// Hides a value from the optimiser, so that no contestant gains from a constant α or dt.
template <class T>
T opaque(T value) {
    volatile T hidden = value;
    return hidden;
}

/// Registers a benchmark that times calls of `job`, which returns its result.
template <class Job>
void add_benchmark(const std::string& name, Job job) {
    benchmark::RegisterBenchmark(name.c_str(), [job](benchmark::State& state) mutable {
        for ([[maybe_unused]] auto iteration : state) {
            const auto result = job();
            benchmark::DoNotOptimize(result);
        }
    })->UseRealTime();
}

class best_times : public benchmark::BenchmarkReporter {
public:
    /// Runs every registered benchmark. Repetitions are interleaved at random, so that a slow spell
    /// of the machine hits all contestants alike. Google Benchmark's own flags override these.
    best_times(int argc, char** argv, int repetitions = 15) {
        std::vector<std::string> flags{argv[0], "--benchmark_min_time=0.02",
                                       "--benchmark_enable_random_interleaving=true",
                                       "--benchmark_repetitions=" + std::to_string(repetitions)};
        flags.insert(flags.end(), argv + 1, argv + argc);
        std::vector<char*> pointers(flags.size());
        std::transform(flags.begin(), flags.end(), pointers.begin(),
                       [](std::string& flag) { return flag.data(); });
        int count = static_cast<int>(pointers.size());
        benchmark::Initialize(&count, pointers.data());
        if (benchmark::ReportUnrecognizedArguments(count, pointers.data()))
            std::exit(EXIT_FAILURE);
        benchmark::RunSpecifiedBenchmarks(this);
        benchmark::Shutdown();
    }

    /// Seconds for one call of the job; NaN if a filter left it out.
    double operator[](const std::string& name) const {
        const auto found = seconds_.find(name);
        return found == seconds_.end() ? std::numeric_limits<double>::quiet_NaN() : found->second;
    }

    bool ReportContext(const Context& /*context*/) override { return true; }

    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs) {
            if (run.run_type != Run::RT_Iteration)
                continue;
            const double time = run.real_accumulated_time / static_cast<double>(run.iterations);
            double& best = seconds_.try_emplace(run.run_name.function_name, time).first->second;
            best = std::min(best, time);
        }
    }

private:
    std::map<std::string, double> seconds_;
};

#endif
