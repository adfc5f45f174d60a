// The time that adaptive_caputo needs for an error of 1e-8, beside the fixed steps of caputo, and
// beside itself held to 3 stages, which is the published approach. Then subdiffusion at two sizes.
#include "../problems.hpp"
#include "by_solve.hpp"
#include "contest.hpp"
#include "heap.hpp"
#include "heat_problem.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/caputo.hpp>
#include <conformable/mittag_leffler.hpp>

#include <array>
#include <cmath>
#include <cstdio>

namespace {

/// Solved by (1.5 t^(α/2) - t⁴)², for α = 0.3. One pow serves all its powers of t.
struct diethelm {
    static constexpr bool autonomous = false;
    static constexpr double alpha = 0.3;
    double first = 40320 / std::tgamma(9 - alpha);
    double second = 3 * std::tgamma(5 + alpha / 2) / std::tgamma(5 - alpha / 2);
    double third = 2.25 * std::tgamma(alpha + 1);

    template <class State>
    void operator()(const State& y, State& f, double t) const {
        const double root = std::pow(t, alpha / 2);
        const double fourth = t * t * t * t;
        const double ratio = t > 0 ? fourth / root : 0;
        const double base = 1.5 * root - fourth;
        const double size = std::abs(y[0]);
        f[0] =
            (first * ratio - second) * ratio + third + base * base * base - size * std::sqrt(size);
    }
};

struct relaxation {
    static constexpr bool autonomous = true;

    template <class State>
    void operator()(const State& y, State& f, double /*t*/) const {
        f[0] = -y[0];
    }
};

template <class Problem, class Exact>
auto tabulate(const Problem& problem, Exact exact) {
    reference_solution<std::tuple_size_v<typename Problem::state>> table(problem.times.size());
    for (std::size_t n = 0; n < table.size(); ++n) {
        const typename Problem::state y = exact(problem.times[n]);
        std::copy(y.begin(), y.end(), table[n].begin());
    }
    return table;
}

template <class Problem, class Exact>
void add_caputo(contest& match, const Problem& problem, Exact exact) {
    using state = typename Problem::state;
    const auto enter = match.add_problem(problem, tabulate(problem, exact));
    enter(role::ours, "adaptive_caputo", [](const auto& p, double tol, auto observer) {
        by_solve(conformable::adaptive_caputo<state>(p.alpha, tol, tol), p, observer);
    });
    enter(role::peer, "held to 3 stages", [](const auto& p, double tol, auto observer) {
        conformable::adaptive_caputo<state> stepper(p.alpha, tol, tol);
        take_run(stepper).method().hold_stages(3);
        by_solve(stepper, p, observer);
    });
    // Even steps are its fastest, and a graded grid would not raise its order of 1 + α.
    enter(role::peer, "caputo", [](const auto& p, double tol, auto observer) {
        const auto between = static_cast<std::size_t>(1 / std::sqrt(tol));
        const double dt = p.times[1] / static_cast<double>(between);
        conformable::caputo<state> stepper(p.alpha);
        state y = p.y0;
        std::size_t n = 0;
        for (const double t : p.times) {
            for (const std::size_t end = t > 0 ? n + between : 0; n < end; ++n)
                stepper.do_step(p.f, y, static_cast<double>(n) * dt, dt);
            observer(y, t);
        }
    });
}

/// Gives the error, and sets the bytes that the stepper and the solution hold.
double subdiffusion(std::size_t n, double end, double& bytes) {
    const heat problem(n);
    const double before = heap_in_use();
    conformable::adaptive_caputo<heat::state> stepper(0.5, 1e-6, 1e-6, conformable::banded{1, 1});
    const auto y = conformable::solve(std::ref(stepper), problem.f, problem.y0, 0, end, {{end}});
    bytes = heap_in_use() - before;
    return problem.error(y(end), [=](double rate) {
        return conformable::mittag_leffler(0.5, -rate * std::sqrt(end));
    });
}

} // namespace

int main(int argc, char** argv) {
    using one = std::array<double, 1>;
    using three = std::array<double, 3>;
    contest match({1e-8});
    add_caputo(match, timed_problem<diethelm, 1>{"Diethelm", opaque(0.3), even_times(1, 100), {0}},
               [](double t) { return one{std::pow(1.5 * std::pow(t, 0.15) - std::pow(t, 4), 2)}; });
    add_caputo(match,
               timed_problem<relaxation, 1>{"relaxation", opaque(0.5), even_times(100, 100), {1}},
               [](double t) { return one{std::exp(t) * std::erfc(std::sqrt(t))}; });
    add_caputo(match,
               timed_problem<lorenz, 3>{"Lorenz", opaque(0.99), even_times(10, 100), {1, 1, 1}},
               conformable::solve(conformable::adaptive_caputo<three>(0.99, 1e-13, 1e-13), lorenz(),
                                  {1, 1, 1}, 0, 10));
    const std::array<std::pair<std::size_t, double>, 3> sizes{
        {{1000, 1}, {10'000, 1}, {10'000, 10}}};
    std::array<double, 3> errors{};
    std::array<double, 3> bytes{};
    for (std::size_t k = 0; k < sizes.size(); ++k)
        add_benchmark(std::to_string(k), [&, k] {
            return errors[k] = subdiffusion(sizes[k].first, sizes[k].second, bytes[k]);
        });
    const best_times seconds(argc, argv, 5);
    match.report(seconds);
    std::printf("\nSubdiffusion\n%8s %5s %14s %14s %9s\n", "points", "end", "us per point",
                "bytes a point", "error");
    for (std::size_t k = 0; k < sizes.size(); ++k) {
        const auto n = static_cast<double>(sizes[k].first);
        std::printf("%8.0f %5g %14.1f %14.0f %9.1e\n", n, sizes[k].second,
                    1e6 * seconds[std::to_string(k)] / n, bytes[k] / n, errors[k]);
    }
}
