// What the conformance suite needs to know of a stepper.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_METHOD_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_METHOD_HPP

#include "../support/checks.hpp"

#include <conformable/fractional_order.hpp>

using conformable::fractional_order;

/// The base of a method, which adds
///
///     template <class State, class Value = double, class Alpha> static auto make(const Alpha&);
///     static constexpr double accuracy;   // on relaxation with α = 0.7 and `usual_dt`
struct conformable_method {
    /// Whether the state at one time does not decide the solution after it.
    static constexpr bool has_memory = false;

    /// Of an adaptive method in double.
    static constexpr double tolerance = 1e-10;

    /// For a method that is less accurate with several orders than with one.
    static constexpr double mixed_accuracy = 0;
    /// On T_α y = 1.
    static constexpr double ramp_accuracy = 1e-11;
    /// For a method whose Jacobian, in this suite, lacks ∂f/∂t.
    static constexpr double forced_accuracy = 0;
    /// How far a run with retried steps and copies may be from an undisturbed one.
    static constexpr double retry_distance = 1e-14;

    /// odeint's own controllers do not compile with Boost.Multiprecision 1.74.
    static constexpr bool takes_multiprecision = true;
    /// They also measure errors with a norm that knows no ragged state and no std::valarray.
    static constexpr bool takes_ragged_states = true;
    /// Whether it can do without reaching the numbers of a state.
    static constexpr bool takes_hidden_states = true;
    /// Whether the stepper measures errors.
    static constexpr bool needs_norm = false;

    /// The solutions of T_α y = -y from 1 and of T_α y = 1 from 0.
    static double relaxed(double alpha, double t) { return relaxation::exact(alpha, t); }
    static double ramp(double alpha, double t) { return std::pow(t, alpha) / alpha; }

    /// A right side in the form that the stepper takes, and a state that it takes.
    template <class System>
    static System system(System f) {
        return f;
    }
    using state = vector;
};

template <template <class...> class Stepper>
struct plain_method : conformable_method {
    template <class State, class Value = double, class Alpha>
    static auto make(const Alpha& alpha) {
        return Stepper<State, Value>(alpha);
    }
};

template <class Value>
Value tolerance_for() {
    return static_cast<Value>(std::is_same_v<Value, float> ? 1e-6 : 1e-10);
}

template <template <class...> class Stepper>
struct dense_method : conformable_method {
    static constexpr bool needs_norm = true;
    static constexpr double accuracy = 1e-8;

    template <class State, class Value = double, class Alpha>
    static auto make(const Alpha& alpha) {
        return Stepper<State, Value>(alpha, tolerance_for<Value>(), tolerance_for<Value>());
    }
};

inline constexpr double usual_dt = 1.0 / 256;

template <class Method, class Alpha>
auto make(const Alpha& alpha) {
    return Method::template make<typename Method::state>(alpha);
}

template <class Method>
using category = typename decltype(make<Method>(0.5))::stepper_category;
template <class Method>
inline constexpr bool is_fixed = std::is_base_of_v<odeint::stepper_tag, category<Method>>;
template <class Method>
inline constexpr bool is_dense =
    std::is_base_of_v<odeint::dense_output_stepper_tag, category<Method>>;

template <class Method>
typename Method::state filled(double value, std::size_t size = 1) {
    return typename Method::state(size, value);
}

/// constant + linear y + square y², for a stepper that takes only formulas.
struct formula {
    double constant = 0;
    double linear = -1;
    double square = 0;
    const double* input = nullptr; ///< is added too
};

/// One type for every right side f(y, t) of the suite, so that each driver is compiled once.
struct each_component {
    std::function<double(double, double)> f;
    /// The components before this one are not written.
    std::size_t first = 0;
    /// What f is where it does not fail.
    formula smooth{};

    template <class State, class Deriv, class Time>
    void operator()(const State& y, Deriv& dy, const Time& t) const {
        for (std::size_t i = first; i < y.size(); ++i) {
            if constexpr (std::is_arithmetic_v<Time>) {
                dy[i] = f(y[i], t);
            } else {
                f(1, infinite); // It may count its calls, and throw.
                dy[i] = smooth.constant + (smooth.input != nullptr ? *smooth.input : 0) +
                        y[i] * (smooth.linear + smooth.square * y[i]);
            }
        }
    }
};

template <class Method>
auto system_of(std::function<double(double, double)> f, const formula& smooth = {}) {
    return Method::system(each_component{std::move(f), 0, smooth});
}

template <class Method>
auto relaxing() {
    return system_of<Method>([](double y, double) { return -y; });
}

template <class Method>
auto rising() {
    return system_of<Method>([](double, double) { return 1.0; }, {1, 0});
}

/// An observer that keeps the first component.
struct recorder {
    vector times;
    vector values;

    template <class State>
    void operator()(const State& y, double t) {
        times.push_back(t);
        values.push_back(y[0]);
    }

    template <class Exact>
    double error(Exact exact) const {
        double largest = times.empty() ? infinite : 0;
        for (std::size_t i = 0; i < times.size(); ++i)
            largest = worse(largest, std::abs(values[i] - exact(times[i])));
        return largest;
    }
};

/// Takes y from t0 to t1 with a stepper of any category.
template <class Stepper, class System, class State>
void advance(Stepper& stepper, System system, State& y, double t0, double t1) {
    recorder seen;
    odeint::integrate_adaptive(std::ref(stepper), system, y, t0, t1, t1 > t0 ? usual_dt : -usual_dt,
                               std::ref(seen));
}

#endif
