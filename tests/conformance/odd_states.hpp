// Nested states, states sized at run time, and others that odeint's runge_kutta4 takes.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_ODD_STATES_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_ODD_STATES_HPP

#include "../support/user_states.hpp"
#include "states.hpp"
#include "traps.hpp"

#include <boost/multi_array.hpp>
#include <boost/numeric/odeint/algebra/multi_array_algebra.hpp>
#include <boost/numeric/odeint/util/multi_array_adaption.hpp>

#include <valarray>

namespace boost::numeric::odeint {
template <>
struct algebra_dispatcher<std::valarray<double>> {
    using algebra_type = vector_space_algebra;
};
} // namespace boost::numeric::odeint

/// Relaxes y, one of whose numbers `part` reaches and is 1 at the start. A stepper without memory
/// gets that number doubled on the way.
template <class Method, class State, class System, class Part>
void check_odd_state(const char* name, State y, System f, Part part) {
    auto stepper = Method::template make<State>(0.7);
    if constexpr (is_dense<Method>) {
        conformable::solve_options<State> options;
        options.events.push_back({[](const State&, double t) { return t - 0.25; },
                                  conformable::crossing::any, [](State&, double) {}});
        State middle = conformable::solve(stepper, f, y, 0, 1, options)(0.5);
        BOOST_TEST(std::abs(part(middle) - Method::relaxed(0.7, 0.5)) < Method::accuracy, name);
    }
    double t = 0;
    double dt = usual_dt;
    double scale = 1;
    for (const double end : {0.5, 1.0}) {
        if constexpr (is_dense<Method>) {
            if (t == 0 || !Method::has_memory)
                stepper.initialize(y, t, dt);
        }
        while (t < end)
            one_step<Method>(stepper, f, y, t, dt);
        BOOST_TEST(std::abs(part(y) / scale - Method::relaxed(0.7, t)) < Method::accuracy, name);
        if (!Method::has_memory)
            part(y) *= 2, scale *= 2;
    }
}

inline const auto negate_each = [](const auto& y, auto& f, double) {
    std::transform(y.begin(), y.end(), f.begin(),
                   [](const auto& x) -> std::decay_t<decltype(x)> { return -1.0 * x; });
};
inline const auto negate_whole = [](const auto& y, auto& f, double) { f = -1.0 * y; };

template <class Method>
void check_nested_states() {
    boost::multi_array<double, 2> grid(boost::extents[2][3]);
    grid[1][2] = 1;
    check_odd_state<Method>(
        "multi_array", grid,
        [](const auto& y, auto& f, double) {
            std::transform(y.data(), y.data() + 6, f.data(), std::negate<>());
        },
        [](auto& y) -> double& { return y[1][2]; });
    if constexpr (Method::takes_ragged_states) {
        check_odd_state<Method>("ragged", std::vector<std::valarray<double>>{{2, 3}, {}, {3, 2, 1}},
                                negate_each, [](auto& y) -> double& { return y[2][2]; });
        check_odd_state<Method>("valarray", std::valarray<double>{2, 1}, negate_whole,
                                [](auto& y) -> double& { return y[1]; });
    }
}

/// For steppers that need not reach the numbers.
template <class Method>
void check_hidden_states() {
    check_odd_state<Method>("vector of own type", std::vector<point>(2, {2, 1}), negate_each,
                            [](auto& y) -> double& { return y[1].y; });
    if constexpr (!Method::needs_norm)
        check_odd_state<Method>("no norm", std::vector<plain_point>(2, {1}), negate_each,
                                [](auto& y) -> double& { return y[1].x; });
    if constexpr (!Method::needs_norm && !Method::has_memory)
        check_odd_state<Method>("no comparison", field{{2, 1}}, negate_whole,
                                [](auto& y) -> double& { return y.values[1]; });
}

/// With the default Value, the numbers of a wider type keep their digits and their range.
template <class Method>
void check_wide_components() {
    using state = std::vector<long double>;
    using limits = std::numeric_limits<long double>;
    const state start{1 + 8 * limits::epsilon(), 1e9L * limits::min(), limits::max() / 1e9L};
    state y = start;
    auto stepper = Method::template make<state>(0.7);
    double t = 0;
    double dt = usual_dt;
    if constexpr (is_dense<Method>)
        stepper.initialize(y, t, dt);
    for (int n = 0; n < 5; ++n)
        one_step<Method>(
            stepper, [](const state&, state& f, double) { f.assign(3, 0); }, y, t, dt);
    BOOST_TEST((t > 0 && y == start));
}

/// odeint's drivers put several copies of a stepper on the stack.
template <class Method>
void check_large_arrays_stay_off_the_stack() {
    using state = std::array<double, 10800>;
    BOOST_TEST(sizeof(decltype(Method::template make<state>(0.7))) < sizeof(state) / 4);
}

#endif
