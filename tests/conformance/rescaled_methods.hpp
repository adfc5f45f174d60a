// odeint's steppers, rescaled, as the conformance suite sees them.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_RESCALED_METHODS_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_RESCALED_METHODS_HPP

#include "method.hpp"

#include <conformable/rescaled.hpp>

template <template <class...> class Stepper>
struct rescaled_plain : conformable_method {
    static constexpr double accuracy = 1e-9;
    /// The first step, of length h = 0.03, integrates τ^0.29 with an error near h^1.29 / 50.
    static constexpr double mixed_accuracy = 3e-4;

    template <class State, class Value = double, class Alpha>
    static auto make(const Alpha& alpha) {
        return conformable::rescaled(Stepper<State, Value>(), alpha);
    }
};

template <template <class...> class Stepper>
struct rescaled_controlled : conformable_method {
    static constexpr bool takes_multiprecision = false;
    static constexpr double accuracy = 1e-7;

    template <class State, class Value = double, class Alpha>
    static auto make(const Alpha& alpha) {
        const auto tolerance = tolerance_for<Value>();
        return conformable::rescaled(
            odeint::make_controlled(tolerance, tolerance, Stepper<State, Value>()), alpha);
    }
};

struct dense_dopri5 : conformable_method {
    static constexpr bool takes_ragged_states = false;
    static constexpr bool takes_multiprecision = false;
    static constexpr double accuracy = 1e-7;

    template <class State, class Value = double, class Alpha>
    static auto make(const Alpha& alpha) {
        const auto tolerance = tolerance_for<Value>();
        return conformable::rescaled(
            odeint::make_dense_output(tolerance, tolerance,
                                      odeint::runge_kutta_dopri5<State, Value>()),
            alpha);
    }
};

struct extrapolation : conformable_method {
    static constexpr double accuracy = 1e-7;

    template <class State, class Alpha>
    static auto make(const Alpha& alpha) {
        return conformable::rescaled(odeint::bulirsch_stoer<State>(1e-10, 1e-10), alpha);
    }
};

struct dense_extrapolation : conformable_method {

    static constexpr double accuracy = 1e-7;

    template <class State, class Alpha>
    static auto make(const Alpha& alpha) {
        return conformable::rescaled(
            odeint::bulirsch_stoer_dense_out<State>(1e-10, 1e-10, 1, 1, 0, true), alpha);
    }
};

#if HAS_UBLAS
struct dense_rosenbrock : conformable_method {
    static constexpr double accuracy = 1e-7;
    static constexpr double forced_accuracy = 1e-6;
    using state = boost::numeric::ublas::vector<double>;

    template <class State, class Alpha>
    static auto make(const Alpha& alpha) {
        return conformable::rescaled(
            odeint::make_dense_output(1e-10, 1e-10, odeint::rosenbrock4<double>()), alpha);
    }

    /// The suite's right sides are quadratic in y and flat in t, so a wide difference is exact.
    static auto system(const each_component& each) {
        const auto jacobian = [f = each.f](const state& y, auto& j, double t, state& by_time) {
            j.clear();
            by_time.clear();
            for (std::size_t i = 0; i < y.size(); ++i) {
                const double width = 1 + std::abs(y[i]);
                j(i, i) = (4 * f(y[i] + width, t) - 3 * f(y[i], t) - f(y[i] + 2 * width, t)) /
                          (2 * width);
            }
        };
        return std::make_pair(each, jacobian);
    }
};
#endif

#endif
