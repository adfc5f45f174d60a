// The speed of solve on the everyday models, on vectors and on arrays, and over DOP853 on arrays.
#include "dop853.hpp"
#include "everyday_solve.hpp"

namespace {

/// It has one absolute tolerance, so it takes the smallest.
template <std::size_t Size>
void by_dop853(const everyday_problem& problem, const std::vector<double>& abs_tols, double rel_tol,
               double* outputs) {
    using state = std::array<double, Size>;
    const auto f = [&plain = problem.model.plain_f](const state& y, state& dy, double t) {
        plain(y.data(), dy.data(), t);
    };
    state y0{};
    std::copy_n(problem.model.y0.begin(), Size, y0.begin());
    dop853::stepper<decltype(f), Size> method(
        f, y0, 0,
        {*std::min_element(abs_tols.begin(), abs_tols.end()), rel_tol, problem.times[0] / 10});
    for (const double t : problem.times) {
        if (method.time() < t) {
            while (method.time() < t)
                method.step(problem.times.back());
            method.prepare_interpolant();
        }
        const state y = method.interpolate(t);
        outputs = std::copy(y.begin(), y.end(), outputs);
    }
}

template <std::size_t... Size>
void enter_arrays(const everyday_contest& contest) {
    (contest.enter("array", everyday_solve<std::array<double, Size>>, Size), ...);
    (contest.enter("DOP853", by_dop853<Size>, Size), ...);
}

} // namespace

int main(int argc, char** argv) {
    const everyday_contest contest;
    contest.enter("vector", everyday_solve<std::vector<double>>);
    enter_arrays<2, 3>(contest);
    const best_times seconds(argc, argv, 7);
    contest.report("vector", {"array"}, seconds);
    contest.report("vector", {"DOP853"}, seconds);
}
