// A problem of the adaptive benchmark, and its reference solution.
#ifndef CONFORMABLE_BENCHMARKS_TIMED_PROBLEM_HPP
#define CONFORMABLE_BENCHMARKS_TIMED_PROBLEM_HPP

#include <boost/numeric/odeint.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

/// The start and the outputs.
using output_times = std::vector<double>;

inline output_times even_times(double end, std::size_t outputs = 200) {
    output_times t(outputs + 1);
    for (std::size_t i = 0; i < t.size(); ++i)
        t[i] = end * static_cast<double>(i) / static_cast<double>(t.size() - 1);
    return t;
}

/// T_α y = f(t, y) from y0 at t = 0. `System::autonomous` says whether f ignores t.
template <class System, std::size_t Size>
struct timed_problem {
    using state = std::array<double, Size>;

    const char* name;
    double alpha;
    output_times times;
    state y0;
    /// An error is |y - reference| / (floor + |reference|), so abs_tol is floor times rel_tol.
    double floor = 1;
    System f{};
};

/// The solution at each output time.
template <std::size_t Size>
using reference_solution = std::vector<std::array<long double, Size>>;

/// fehlberg78 in long double, for a problem that is not stiff. Its error estimate is blind to t, so
/// the steps are also kept short.
template <class System, std::size_t Size>
reference_solution<Size> explicit_reference(const timed_problem<System, Size>& problem) {
    namespace odeint = boost::numeric::odeint;
    using state = std::array<long double, Size>;
    const long double alpha = problem.alpha;
    const auto f = [&](const state& y, state& dy, long double tau) {
        problem.f(y, dy, static_cast<double>(std::pow(alpha * tau, 1 / alpha)));
    };
    state y{};
    std::copy(problem.y0.begin(), problem.y0.end(), y.begin());
    std::vector<long double> tau;
    for (const double t : problem.times)
        tau.push_back(std::pow(t, alpha) / alpha);
    reference_solution<Size> states;
    odeint::integrate_times(
        odeint::make_controlled(1e-17L, 1e-17L, 1e-3L,
                                odeint::runge_kutta_fehlberg78<state, long double>()),
        f, y, tau.begin(), tau.end(), 1e-4L,
        [&](const state& x, long double) { states.push_back(x); });
    return states;
}

#endif
