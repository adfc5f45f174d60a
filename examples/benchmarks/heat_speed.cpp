// The heat equation with a banded Jacobian: radau beside CVODE BDF with its band solver.
#include "by_hand.hpp"
#include "cvode_build.hpp"
#include "heap.hpp"
#include "heat_problem.hpp"

#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

#include <cmath>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

namespace {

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

outputs by_band_cvode(const heat& p, double tolerance, double* /*bytes*/ = nullptr) {
    return outputs_of_cvode(p, tolerance, with_matrix(1));
}

double error_of(const heat& p, const outputs& found) {
    double error = 0;
    for (std::size_t k = 0; k < found.size(); ++k) {
        const double tau = std::pow(p.times[k], p.alpha) / p.alpha;
        error =
            std::max(error, p.error(found[k], [=](double rate) { return std::exp(-rate * tau); }));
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
