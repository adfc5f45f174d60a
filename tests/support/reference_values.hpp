// End values of each scheme, from the printed formulas in 50 digits.
#ifndef CONFORMABLE_TESTS_REFERENCE_VALUES_HPP
#define CONFORMABLE_TESTS_REFERENCE_VALUES_HPP

#include "checks.hpp"

/// A run with dt = 0.001 on T_α y = f(t, y).
struct reference_run {
    enum { t_y, one_plus_square, square, minus_y } f;
    int y0;
    int alpha_tenths;
    std::size_t steps;
    const char* predictor_corrector;
    const char* adams_bashforth;
    const char* adams_moulton;
    const char* heun;

    template <class Real>
    void operator()(const Real& y, Real& dy, const Real& t) const {
        const std::array<Real, 4> values{t * y, 1 + y * y, -7 * y * y / 10, -y};
        dy = values[f];
    }
};

inline const std::array<reference_run, 4> reference_runs{{
    {reference_run::t_y, 1, 5, 2000, "6.590420937675173976152656", "6.57463267635249096265161",
     "6.59043060396904509337141", "6.590423577936519326425025"},
    {reference_run::one_plus_square, 0, 5, 500, "6.333520734346889557469936",
     "6.166181711584823712492571", "6.334425784142720366559755", "6.333770762256502144753188"},
    {reference_run::square, 1, 7, 2000, "0.3810221014846151966453757",
     "0.3808646954881555028708051", "0.3810221724904858820533512", "0.381022403288617923701767"},
    {reference_run::minus_y, 1, 10, 1000, "0.367879502530690958054889",
     "0.3676954247709640446268061", "0.367879410514818902841013", "0.367879502530690958054889"},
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
