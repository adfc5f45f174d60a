// The time that solve_bvp needs for a given error, and how it grows with the mesh.
#include "boundary_contest.hpp"

namespace {

/// y'' = -sin(w x), whose mesh grows with w.
std::size_t intervals_for(double w) {
    using two_point::state;
    const auto f = [=](const state& y, state& dy, double x) { dy = {y[1], -std::sin(w * x)}; };
    const auto ends = [](const state& left, const state& right, state& residual) {
        residual = {left[0], right[0]};
    };
    return conformable::solve_bvp(f, 1, ends, state{}, 0, 1).steps();
}

} // namespace

int main(int argc, char** argv) {
    basic_contest<false> match({1e-5, 1e-9});
    two_point::add_all(match, [](auto /*enter*/) {});
    const std::array frequencies{1e2, 1e3, 1e4};
    for (const double w : frequencies)
        add_benchmark(std::to_string(w), [=] { return intervals_for(w); });
    const best_times seconds(argc, argv, 7);
    match.report(seconds);
    for (const double w : frequencies) {
        const std::size_t count = intervals_for(w);
        std::printf("%zu intervals: %.2f microseconds each\n", count,
                    1e6 * seconds[std::to_string(w)] / static_cast<double>(count));
    }
}
