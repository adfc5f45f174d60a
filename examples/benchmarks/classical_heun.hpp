// The yardstick of the benchmarks: Heun's method for y' = f(t, y), with nothing to spare.
#ifndef CONFORMABLE_BENCHMARKS_CLASSICAL_HEUN_HPP
#define CONFORMABLE_BENCHMARKS_CLASSICAL_HEUN_HPP

#include <conformable/detail/components.hpp>
#include <conformable/detail/unroll.hpp>

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>

#include <cstddef>
#include <type_traits>

/// Two evaluations and two passes over the state, with no checks.
template <class State>
class classical_heun {
public:
    using stepper_category = boost::numeric::odeint::stepper_tag;

    explicit classical_heun(const State& like) : f_(like), g_(like), p_(like) {}

    template <class System>
    void do_step(System system, State& y, double t, double dt) {
        const double half = dt / 2;
        system(y, f_, t);
        if constexpr (std::is_same_v<State, double>) {
            system(y + dt * f_, g_, t + dt);
            y = y + half * f_ + half * g_;
        } else {
            for_each(y, [&](std::size_t i) { p_[i] = y[i] + dt * f_[i]; });
            system(p_, g_, t + dt);
            for_each(y, [&](std::size_t i) { y[i] = y[i] + half * f_[i] + half * g_[i]; });
        }
    }

private:
    /// With the same hints as the library's own loops.
    template <class Body>
    static void for_each(const State& y, Body body) {
        if constexpr (conformable::detail::is_small_v<State>) {
            conformable::detail::unroll<std::tuple_size_v<State>>(body);
        } else {
            conformable::detail::vector_loop(y.data(), 0, y.size(), body);
        }
    }

    State f_, g_, p_;
};

#endif
