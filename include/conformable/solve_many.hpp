#ifndef CONFORMABLE_SOLVE_MANY_HPP
#define CONFORMABLE_SOLVE_MANY_HPP

#include <conformable/detail/sweep/sweep.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace conformable {

/// Solves `count` members from t0 to t1, and keeps what summary(i, solution) returns for each.
/// make(i) returns std::tuple{stepper, f, y0}, with any Dense Output Stepper of this library.
///
///     auto make = [&](std::size_t i) {
///         adaptive_runge_kutta<State> stepper(alpha[i], 1e-9, 1e-9);
///         return std::tuple{stepper, lorenz{rho[i]}, y0};
///     };
///     auto ends = solve_many(count, make, t0, t1, options,
///                            [](std::size_t, const auto& y) { return y.states().back(); });
///
/// A member that fails has a failure(), and the others go on. In a program built with OpenMP,
/// `make`, the systems and `summary` are called from several threads at once. adaptive_runge_kutta
/// on an array of up to 16 numbers, and adaptive_taylor on up to 12, run many members at once in
/// vector lanes.
///
/// So even without threads, members must share nothing that changes. If an action changes a
/// parameter of f, make that parameter a component of the state, with the derivative 0.
template <class Make, class Summary>
std::vector<typename detail::member_traits<Make>::template result<Summary>>
solve_many(std::size_t count, Make make, typename detail::member_traits<Make>::time t0,
           typename detail::member_traits<Make>::time t1,
           const typename detail::member_traits<Make>::options& options, Summary summary) {
    return detail::sweep<Make, Summary>(count, 0, 1, make, t0, t1, options, summary).run();
}

/// The same, keeping each solution.
template <class Make>
std::vector<typename detail::member_traits<Make>::solution>
solve_many(std::size_t count, Make make, typename detail::member_traits<Make>::time t0,
           typename detail::member_traits<Make>::time t1,
           const typename detail::member_traits<Make>::options& options = {}) {
    return conformable::solve_many(
        count, std::move(make), t0, t1, options,
        [](std::size_t, typename detail::member_traits<Make>::solution y) { return y; });
}

} // namespace conformable

#endif
