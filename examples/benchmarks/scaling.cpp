// Time and memory for each component, from 1e5 to 1e7 components. It needs 8 GB for caputo.
#include "heap.hpp"
#include "large_runs.hpp"
#include "ratios.hpp"

#include <cstdio>

int main(int argc, char** argv) {
    const std::array<std::size_t, 3> sizes{100'000, 1'000'000, 10'000'000};
    std::map<std::string, double> bytes;
    never_reuse_large_blocks();
    for (std::size_t method = 0; method < large_methods.size(); ++method) {
        for (const std::size_t size : sizes) {
            const std::string name = large_methods[method] + std::to_string(size);
            add_benchmark(name, [=, &used = bytes[name]] {
                const double before = heap_in_use();
                large_run<boost::numeric::odeint::range_algebra>(
                    method, costly(), std::vector<double>(size, 0.5), 3,
                    [&] { used = heap_in_use() - before; });
                return used;
            });
        }
    }
    const best_times seconds(argc, argv, 2);

    std::printf("%-20s %26s %26s\n", "for each component", "ns at 1e5, 1e6, 1e7",
                "bytes at 1e5, 1e6, 1e7");
    for (const std::string method : large_methods) {
        std::printf("%-20s", method.c_str());
        for (const std::size_t size : sizes)
            std::printf(" %8.0f",
                        1e9 * seconds[method + std::to_string(size)] / static_cast<double>(size));
        for (const std::size_t size : sizes)
            std::printf(" %8.0f", bytes[method + std::to_string(size)] / static_cast<double>(size));
        std::printf("\n");
    }
}
