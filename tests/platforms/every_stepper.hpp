// A short run of each stepper, for programs that are built in an unusual way.
#ifndef CONFORMABLE_TESTS_PLATFORMS_EVERY_STEPPER_HPP
#define CONFORMABLE_TESTS_PLATFORMS_EVERY_STEPPER_HPP

#include <conformable/adapters.hpp>
#include <conformable/conformable.hpp>

#include <boost/numeric/odeint.hpp>

#include <cmath>

/// Calls check(name, stepper, the solution of relaxation at t = 1), for α = 1/2.
template <class State,
          class Algebra = typename boost::numeric::odeint::algebra_dispatcher<State>::algebra_type,
          class Operations =
              typename boost::numeric::odeint::operations_dispatcher<State>::operations_type,
          class Check>
void for_each_adaptive_stepper(Check check) {
    using namespace conformable;
    namespace odeint = boost::numeric::odeint;
    const double exact = std::exp(-2.0);
    check("adaptive_adams",
          adaptive_adams<State, double, State, double, Algebra, Operations>(0.5, 1e-8, 1e-8),
          exact);
    check("auto_switching",
          auto_switching<State, double, State, double, Algebra, Operations>(0.5, 1e-8, 1e-8),
          exact);
    check("runge_kutta_chebyshev",
          runge_kutta_chebyshev<State, double, State, double, Algebra, Operations>(0.5, 1e-5, 1e-5),
          exact);
    if constexpr (detail::has_components_v<State>) {
        check("radau", radau<State, double, State, double, Algebra, Operations>(0.5, 1e-8, 1e-8),
              exact);
        check("adaptive_caputo",
              adaptive_caputo<State, double, State, double, Algebra, Operations>(0.5, 1e-8, 1e-8),
              std::exp(1.0) * std::erfc(1.0));
    }
    check("controlled heun",
          odeint::make_controlled(1e-4, 1e-4,
                                  heun<State, double, State, double, Algebra, Operations>(0.5)),
          exact);
    using dopri5 = odeint::runge_kutta_dopri5<State, double, State, double, Algebra, Operations>;
    check("dense dopri5", rescaled(odeint::make_dense_output(1e-8, 1e-8, dopri5()), 0.5), exact);
}

template <class State,
          class Algebra = typename boost::numeric::odeint::algebra_dispatcher<State>::algebra_type,
          class Operations =
              typename boost::numeric::odeint::operations_dispatcher<State>::operations_type,
          class Check>
void for_each_stepper(Check check) {
    using namespace conformable;
    const double exact = std::exp(-2.0);
    check("predictor_corrector",
          predictor_corrector<State, double, State, double, Algebra, Operations>(0.5), exact);
    check("adams_bashforth",
          adams_bashforth<State, double, State, double, Algebra, Operations>(0.5), exact);
    check("adams_moulton", adams_moulton<State, double, State, double, Algebra, Operations>(0.5),
          exact);
    check("caputo", caputo<State, double, State, double, Algebra, Operations>(0.5),
          std::exp(1.0) * std::erfc(1.0));
    using classical =
        boost::numeric::odeint::runge_kutta4<State, double, State, double, Algebra, Operations>;
    check("rescaled runge_kutta4", rescaled(classical(), 0.5), exact);
    for_each_adaptive_stepper<State, Algebra, Operations>(check);
}

#endif
