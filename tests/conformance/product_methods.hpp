// The paper's family, as the conformance suite sees it.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_PRODUCT_METHODS_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_PRODUCT_METHODS_HPP

#include "method.hpp"

#include <conformable/adams_bashforth.hpp>
#include <conformable/adams_moulton.hpp>
#include <conformable/heun.hpp>
#include <conformable/predictor_corrector.hpp>

struct bashforth : plain_method<conformable::adams_bashforth> {
    static constexpr double accuracy = 3e-3;
};
struct moulton : plain_method<conformable::adams_moulton> {
    static constexpr bool needs_norm = true;
    static constexpr double accuracy = 2e-4;
};
struct fixed_heun : plain_method<conformable::heun> {
    static constexpr double accuracy = 2e-4;
};
struct paper : plain_method<conformable::predictor_corrector> {
    static constexpr double accuracy = 2e-4;
};

struct controlled_heun : conformable_method {
    static constexpr bool needs_norm = true;
    static constexpr double accuracy = 1e-5;

    template <class State, class Value = double, class Alpha>
    static auto make(const Alpha& alpha) {
        const Value tolerance = std::is_same_v<Value, float> ? 1e-6 : 1e-7;
        return odeint::make_controlled(tolerance, tolerance,
                                       conformable::heun<State, Value>(alpha));
    }
};

#endif
