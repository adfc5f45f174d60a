// The time that adaptive_taylor needs for a given error, beside heyoka if the build has it, and
// adaptive_runge_kutta. heyoka's compilation is left out.
#include "../problems.hpp"
#include "by_solve.hpp"
#include "contest.hpp"
#include "heyoka/peer.hpp"
#include "smooth_problems.hpp"

#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/adaptive_taylor.hpp>

#include <array>
#include <vector>

namespace {

template <class System, std::size_t Size>
void add(basic_contest<false>& match, const timed_problem<System, Size>& problem) {
    using state = std::array<double, Size>;
    const auto enter = match.add_problem(problem, explicit_reference(problem));
    enter(role::ours, "adaptive_taylor", [](const auto& p, double tol, auto observer) {
        by_solve(conformable::adaptive_taylor<state>(p.alpha, tol, tol), p, observer);
    });
    enter(role::peer, "adaptive_runge_kutta", [](const auto& p, double tol, auto observer) {
        by_solve(conformable::adaptive_runge_kutta<state>(p.alpha, tol, tol), p, observer);
    });
#ifdef WITH_HEYOKA
    enter(role::peer, "heyoka", [](const auto& p, double tol, auto observer) {
        std::vector<state> all(p.times.size());
        by_heyoka<System, Size>(p.alpha, tol, p.y0.data(), p.times.data(), p.times.size(),
                                all[0].data());
        for (const state& y : all)
            observer(y, 0);
    });
#endif
}

} // namespace

int main(int argc, char** argv) {
    basic_contest<false> autonomous({1e-6, 1e-10});
    add<smooth::lorenz, 3>(autonomous, {"Lorenz", opaque(0.9), even_times(10), {1, 1, 1}});
    add<smooth::roessler, 3>(autonomous, {"Roessler", opaque(0.85), even_times(80), {1, 1, 1}});
    add<smooth::pendulum, 2>(autonomous, {"pendulum", opaque(0.8), even_times(100), {2, 0}});
    add<smooth::henon_heiles, 4>(autonomous,
                                 {"Henon", opaque(0.9), even_times(150), {0, 0.1, 0.45, 0}});
    basic_contest<false> others({1e-6, 1e-10});
    add<smooth::growth, 1>(others, {"t y", opaque(0.5), even_times(2), {1}});
    add<smooth::oscillator, 2>(others, {"oscillator", opaque(0.6), even_times(50), {1, 0}});
    add<smooth::pleiades, 28>(others, {"Pleiades", opaque(0.8), even_times(2), pleiades::start});
    const best_times seconds(argc, argv);
    autonomous.report(seconds);
    others.report(seconds);
}
