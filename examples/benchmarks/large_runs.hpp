// Short runs of each stepper on a large system whose right side is bound by arithmetic.
#ifndef CONFORMABLE_BENCHMARKS_LARGE_RUNS_HPP
#define CONFORMABLE_BENCHMARKS_LARGE_RUNS_HPP

#include <conformable/conformable.hpp>
#include <conformable/rescaled.hpp>

#include <boost/numeric/odeint.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

/// Uncoupled, with five elementary functions for each component.
struct costly {
    bool threaded = false;

    void operator()(const std::vector<double>& y, std::vector<double>& f, double /*t*/) const {
#ifdef _OPENMP
#pragma omp parallel for schedule(static) if (threaded)
#endif
        for (std::size_t i = 0; i < y.size(); ++i)
            f[i] = -std::tanh(std::log1p(std::exp(std::sin(std::atan(y[i])))));
    }

    template <class Distributed>
    void operator()(const Distributed& y, Distributed& f, double t) const {
        (*this)(y(), f(), t);
    }
};

inline constexpr std::array large_methods{"predictor_corrector", "heun", "adaptive_adams", "caputo",
                                          "rescaled dopri5"};

/// Makes large_methods[method], takes `steps` steps from y, and calls done() while it still exists.
template <class Algebra, class State, class Done>
void large_run(std::size_t method, costly f, State y, std::size_t steps, Done done) {
    using namespace conformable;
    namespace odeint = boost::numeric::odeint;
    const double alpha = 0.7;
    const auto fixed = [&](auto stepper) {
        odeint::integrate_n_steps(std::ref(stepper), f, y, 0.0, 0.01, steps);
        done();
    };
    const auto dense = [&](auto stepper, std::size_t count) {
        stepper.initialize(y, 0.0, 0.01);
        for (std::size_t n = 0; n < count; ++n)
            stepper.do_step(f);
        done();
    };
    using dopri5 = odeint::runge_kutta_dopri5<State, double, State, double, Algebra>;
    if (method == 0)
        fixed(predictor_corrector<State, double, State, double, Algebra>(alpha));
    else if (method == 1)
        fixed(heun<State, double, State, double, Algebra>(alpha));
    else if (method == 2)
        dense(adaptive_adams<State, double, State, double, Algebra>(alpha, 1e-8, 1e-8), steps);
    else if (method == 3)
        fixed(caputo<State, double, State, double, Algebra>(alpha));
    else // six evaluations a step, not two
        dense(rescaled(odeint::make_dense_output(1e-8, 1e-8, dopri5()), alpha), steps / 3);
}

#endif
