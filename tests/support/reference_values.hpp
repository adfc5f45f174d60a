// End values of each scheme, from the printed formulas in 50 digits.
#ifndef CONFORMABLE_TESTS_REFERENCE_VALUES_HPP
#define CONFORMABLE_TESTS_REFERENCE_VALUES_HPP

#include "../reference/values.hpp"
#include "checks.hpp"

/// A run and its system.
struct reference_run : reference_data::conformable_run {
    template <class Real>
    void operator()(const Real& y, Real& dy, const Real& t) const {
        const std::array<Real, 4> values{t * y, 1 + y * y, -7 * y * y / 10, -y};
        dy = values[f];
    }
};

inline const std::array<reference_run, 4> reference_runs{{
    {reference_data::t_y},
    {reference_data::one_plus_square},
    {reference_data::square},
    {reference_data::minus_y},
}};

/// The largest relative error of a stepper over the reference runs, against one column.
template <class Stepper>
double reference_error(const char* reference_run::*column) {
    using real = typename Stepper::value_type;
    double error = 0;
    for (const reference_run& run : reference_runs) {
        real y = run.y0;
        odeint::integrate_n_steps(Stepper(real(run.alpha_tenths) / 10), run, y, real(0),
                                  real(real(1) / 1000), run.steps);
        error = worse(error, relative_error(y, big(run.*column)));
    }
    return error;
}

#endif
