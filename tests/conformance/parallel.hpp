// A stepper on several threads or processes against the same stepper on one.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_PARALLEL_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_PARALLEL_HPP

#include "../support/checks.hpp"

#include <conformable/conformable.hpp>
#include <conformable/rescaled.hpp>

/// The same uncoupled equation for every component, so that no layout needs to communicate.
struct logistic {
    double trouble_from = infinite;    ///< after this time, a negative component meets...
    std::function<double()> trouble{}; ///< ...this

    template <class State>
    void operator()(const State& y, State& f, double t) const {
        if constexpr (std::is_same_v<State, vector>) {
            for (std::size_t i = 0; i < y.size(); ++i)
                f[i] =
                    y[i] < 0 && t > trouble_from ? trouble() : y[i] * (std::cos(t) - y[i] * y[i]);
        } else {
            (*this)(y(), f(), t);
        }
    }
};

/// Only the last component is negative, and it changes the fastest.
inline vector parallel_start(std::size_t size) {
    vector y(size);
    for (std::size_t i = 0; i < size; ++i)
        y[i] = i + 1 < size ? 0.1 + 0.8 * static_cast<double>(i) / static_cast<double>(size) : -3;
    return y;
}

template <template <class...> class Stepper, class State, class Algebra>
using on = Stepper<State, double, State, double, Algebra>;

/// The distance allowed from the serial result, which is that of a sum in another order.
inline constexpr double serial_distance = 1e-14;

/// Each has make<State, Algebra>(order).
template <template <class...> class Stepper>
struct parallel_fixed {

    template <class State, class Algebra>
    static auto make(const conformable::fractional_order<>& alpha) {
        return on<Stepper, State, Algebra>(alpha);
    }
};
struct parallel_heun {
    static constexpr double tolerance = 1e-5;
    template <class State, class Algebra>
    static auto make(const conformable::fractional_order<>& alpha) {
        return odeint::make_controlled(tolerance, tolerance,
                                       on<conformable::heun, State, Algebra>(alpha));
    }
};
struct parallel_adams {
    static constexpr double tolerance = 1e-9;
    template <class State, class Algebra>
    static auto make(const conformable::fractional_order<>& alpha) {
        return on<conformable::adaptive_adams, State, Algebra>(alpha, tolerance, tolerance);
    }
};
struct parallel_switching {
    template <class State, class Algebra>
    static auto make(const conformable::fractional_order<>& alpha) {
        return on<conformable::auto_switching, State, Algebra>(alpha, 1e-9, 1e-9);
    }
};
struct parallel_dopri5 {
    static constexpr double tolerance = 1e-9;
    template <class State, class Algebra>
    static auto make(const conformable::fractional_order<>& alpha) {
        using dopri5 = on<odeint::runge_kutta_dopri5, State, Algebra>;
        return conformable::rescaled(odeint::make_dense_output(tolerance, tolerance, dopri5()),
                                     alpha);
    }
};

using adaptive_in_parallel =
    std::tuple<parallel_heun, parallel_switching, parallel_adams, parallel_dopri5>;
using all_in_parallel =
    std::tuple<parallel_fixed<conformable::predictor_corrector>, parallel_fixed<conformable::heun>,
               parallel_fixed<conformable::caputo>, parallel_heun, parallel_switching,
               parallel_adams, parallel_dopri5>;

template <class Stepper, class State>
std::size_t run_to_one(Stepper stepper, const logistic& f, State& y) {
    return odeint::integrate_adaptive(std::ref(stepper), f, y, 0.0, 1.0, 0.003);
}

/// A Layout has the types `state` and `algebra`, and share(vector), this process's part of it.
template <class Method, class Layout>
auto make_for(const conformable::fractional_order<>& alpha) {
    return Method::template make<typename Layout::state, typename Layout::algebra>(alpha);
}

template <class Method, class Layout>
void check_serial_result() {
    for (const std::size_t size : {1, 301}) {
        vector orders(size);
        for (std::size_t i = 0; i < size; ++i)
            orders[i] = std::array{1.0, 0.9, 0.8, 0.7}[4 * i / size];
        for (const auto& alpha :
             {conformable::fractional_order(0.7), conformable::fractional_order(orders)}) {
            vector serial = parallel_start(size);
            auto y = Layout::share(serial);
            const std::size_t steps = run_to_one(make_for<Method, Layout>(alpha), logistic(), y);
            BOOST_TEST(steps ==
                       run_to_one(Method::template make<vector, odeint::range_algebra>(alpha),
                                  logistic(), serial));
            const auto expected = Layout::share(serial);
            double distance = 0;
            for (std::size_t i = 0; i < Layout::local(expected).size(); ++i)
                distance =
                    worse(distance, std::abs(Layout::local(y)[i] - Layout::local(expected)[i]));
            BOOST_TEST(distance < serial_distance);
        }
    }
}

/// Component i follows cos t at a rate of its own, up to 1e4.
template <class Layout>
void check_stiff_run(std::size_t first_local) {
    constexpr std::size_t size = 301;
    const auto follow = [](std::size_t first) {
        return [first](const auto& y, auto& f, double t) {
            const vector& own = conformable::detail::local_part(y);
            for (std::size_t i = 0; i < own.size(); ++i)
                conformable::detail::local_part(f)[i] =
                    33.0 * static_cast<double>(first + i) * (std::cos(t) - own[i]) - std::sin(t);
        };
    };
    const auto run = [&](auto stepper, auto y, std::size_t first) {
        const auto end = conformable::solve(std::ref(stepper), follow(first), y, 0, 1, {{1}})(1);
        BOOST_TEST(stepper.order() == 2);
        for (const double each : conformable::detail::local_part(end))
            BOOST_TEST_REQUIRE(std::abs(each - std::cos(1.0)) < 1e-3);
        return stepper.evaluations();
    };
    using state = typename Layout::state;
    using algebra = typename Layout::algebra;
    const vector start(size, 1);
    const std::size_t serial =
        run(conformable::runge_kutta_chebyshev<vector>(1, 1e-4, 1e-4), start, 0);
    BOOST_TEST(run(on<conformable::runge_kutta_chebyshev, state, algebra>(1, 1e-4, 1e-4),
                   Layout::share(start), first_local) == serial);
    if constexpr (!std::is_same_v<state, vector>)
        BOOST_TEST(run(on<conformable::auto_switching, state, algebra>(1, 1e-4, 1e-4),
                       Layout::share(start), first_local) < 2 * serial);
}

template <class Method, class Layout>
void check_one_nan_ends_the_run() {
    auto y = Layout::share(parallel_start(10));
    CHECK_THROWS(std::runtime_error, "cannot go on from t = 0.",
                 run_to_one(make_for<Method, Layout>(conformable::fractional_order(0.7)),
                            logistic{0.5, [] { return not_a_number; }}, y));
}

#endif
