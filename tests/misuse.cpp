// Each case must fail to compile, with the words that follow its name in the message.
#include "support/misuse_headers.hpp"
#include "support/user_states.hpp"

#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

#if defined(runge_kutta_with_50_digits)
#include <boost/multiprecision/cpp_bin_float.hpp>
#endif

#if defined(dense_without_alpha)
#include <boost/numeric/odeint/stepper/generation.hpp>
#endif

#if defined(value_without_functions)
/// A real type with no elementary functions, as GMP's mpf_class is.
struct bare_real {};
template <>
struct std::numeric_limits<bare_real> : std::numeric_limits<double> {};
#endif

using namespace conformable;

inline void relax(const double& y, double& f, double /*t*/) {
    f = -y;
}

void misuse([[maybe_unused]] double& y) {
#ifdef multistep // assume equal steps
    rescaled(boost::numeric::odeint::adams_bashforth<3, double>(), 0.5);
#endif
#ifdef rescaled_twice // fractional already
    rescaled(heun<double>(0.5), 0.5);
#endif
#ifdef controlled_without_alpha // no default alpha
    boost::numeric::odeint::make_controlled<heun<double>>(1e-6, 1e-6);
#endif
#ifdef controller_without_alpha // no default alpha
    boost::numeric::odeint::result_of::make_controlled<heun<double>>::type stepper;
#endif
#ifdef caputo_without_alpha // no default alpha
    caputo<double> stepper;
#endif
#ifdef rescaled_without_alpha // no default alpha
    decltype(rescaled(boost::numeric::odeint::runge_kutta4<double>(), 0.5)) stepper;
#endif
#ifdef dense_without_alpha // no default alpha
    namespace odeint = boost::numeric::odeint;
    using dopri5 = decltype(rescaled(odeint::runge_kutta_dopri5<double>(), 0.5));
    odeint::result_of::make_dense_output<dopri5>::type stepper;
#endif
#ifdef mass_for_explicit_steps // a mass matrix needs an implicit method
    adaptive_runge_kutta<double>(0.5, 1e-6, 1e-6, mass_matrix{2});
#endif
#ifdef memory_for_radau // this derivative has memory
    radau<double>(caputo_order(0.5), 1e-6, 1e-6);
#endif
#ifdef dense_heun // heun has no dense output
    boost::numeric::odeint::make_dense_output(1e-6, 1e-6, heun<double>(0.5));
#endif
#ifdef derivative_at_end // does not give the derivative at the end
    std::array<double, 1> x{}, dx{};
    heun<decltype(x)>(0.5).do_step([](const auto& z, auto& f, double) { f = z; }, x, dx, 0.0, x, dx,
                                   0.1);
#endif
#ifdef drift_and_noise // drift and noise cannot be rescaled
    const auto part = [](const double& x, double& f) { f = x; };
    rescaled(boost::numeric::odeint::runge_kutta4<double>(), 0.5)
        .do_step(std::make_pair(part, part), y, 0.0, 0.1);
#endif
#ifdef rescaled_nested_arrays // only one level deep
    rescaled(boost::numeric::odeint::runge_kutta4<std::vector<std::array<double, 1>>>(), 0.5);
#endif
#ifdef value_without_functions // Value needs pow
    heun<bare_real, bare_real> stepper(0.5);
#endif
#ifdef wrong_system // must be callable as system
    caputo<double>(0.5).do_step([](double x) { return -x; }, y, 0.0, 0.1);
#endif
#ifdef result_by_value // by reference
    heun<double>(0.5).do_step([](double x, double f, double) { f = -x; }, y, 0.0, 0.1);
#endif
#ifdef container_by_value // by reference
    std::vector<double> x{1};
    adaptive_adams<std::vector<double>> stepper(0.5, 1e-6, 1e-6);
    stepper.do_step(+[](const decltype(x)& z, decltype(x) f, double) { f = z; });
#endif
#ifdef jacobian_by_value // results by reference
    adams_moulton<double>(0.5).do_step(
        std::make_pair(relax, [](double, boost::numeric::ublas::matrix<double>, double) {}), y, 0.0,
        0.1);
#endif
#ifdef pointer_as_state // wrap a pointer
    heun<double*> stepper(0.5);
#endif
#ifdef state_without_norm // must measure errors
    std::vector<plain_point> x(1);
    adams_moulton<decltype(x)>(0.5).do_step([](const auto& z, auto& f, double) { f = z; }, x, 0.0,
                                            0.1);
#endif
#ifdef state_without_equality // must notice a state
    caputo<field> stepper(0.5);
#endif
#ifdef complex_value // Value must be a real
    heun<std::complex<double>, std::complex<double>> stepper(0.5);
#endif
#ifdef text_as_order // alpha must be a number
    heun<double> stepper("0.5");
#endif
#ifdef bool_event // not a bool
    integrate_until(adaptive_adams<double>(0.5, 1e-6, 1e-6), relax, y, 0.0, 1.0, 0.1,
                    [](double x, double) { return x < 0.5; });
#endif
#ifdef radau_on_hidden_state // implicit method needs a state
    radau<std::vector<plain_point>> stepper(0.5, 1e-6, 1e-6);
#endif
#ifdef options_out_of_order // in that order
    radau<std::vector<double>> stepper(0.5, 1e-6, 1e-6, banded{1, 1}, 0.1);
#endif
#ifdef runge_kutta_with_50_digits // use adaptive_adams
    adaptive_runge_kutta<boost::multiprecision::cpp_bin_float_50,
                         boost::multiprecision::cpp_bin_float_50>
        stepper(0.5, 1e-6, 1e-6);
#endif
#ifdef bool_condition // not a bool
    solve_options<double>().events.push_back({[](double x, double) { return x < 0.5; }});
#endif
#ifdef action_by_value // by reference
    solve_options<double>().events.push_back(
        {[](double x, double) { return x; }, crossing::any, [](double x, double) { x += 1; }});
#endif
#ifdef complex_spectrum // two real ones
    lyapunov_exponents([](const auto& z, auto& f, double) { f = z; }, 0.5, std::complex<double>(),
                       0.0, 1.0, 2.0);
#endif
#ifdef radau_without_matrix // matrix_free is for cvode
    radau<double>(0.5, 1e-6, 1e-6, matrix_free{});
#endif
#ifdef taylor_with_double_time // needs a generic system
    adaptive_taylor<double>(0.5, 1e-6, 1e-6).do_step([](auto x, auto& f, double t) { f = t * x; });
#endif
#ifdef taylor_with_qualified_call // would become a plain number
    adaptive_taylor<double>(0.5, 1e-6, 1e-6).do_step([](auto x, auto& f, auto) {
        f = std::sin(x);
    });
#endif
#ifdef taylor_with_branch // cannot follow a branch
    adaptive_taylor<double>(0.5, 1e-6, 1e-6).do_step([](auto x, auto& f, auto t) {
        f = t < 1 ? x : -x;
    });
#endif
#ifdef taylor_with_abs // has a kink or a jump
    adaptive_taylor<double>(0.5, 1e-6, 1e-6).do_step([](auto x, auto& f, auto) { f = fabs(x); });
#endif
#ifdef taylor_with_plain_system // needs a generic system
    adaptive_taylor<double>(0.5, 1e-6, 1e-6).do_step(relax);
#endif
#ifdef taylor_with_complex_state // needs a state that is a real number
    adaptive_taylor<std::complex<double>> stepper(0.5, 1e-6, 1e-6);
#endif
#ifdef delay_without_delayed // needs the stepper conformable::delayed
    adaptive_adams<double>(0.5, 1e-6, 1e-6)
        .do_step([](double, double& f, double t, const auto& past) { f = past(t - 1); });
#endif
#ifdef delayed_without_delay // needs a system with a fourth argument
    delayed(adaptive_adams<double>(0.5, 1e-6, 1e-6), 1.0).do_step(relax);
#endif
#ifdef delayed_fixed_steps // delayed needs adaptive_runge_kutta
    delayed(heun<double>(0.5), 1.0);
#endif
#ifdef solve_without_alpha // solve takes
    [[maybe_unused]] auto curve = solve(relax, 1.0, 0.0, 1.0);
#endif
#ifdef solve_with_one_tolerance // abs_tol with rel_tol
    solve(relax, 0.5, 1.0, 0.0, 1.0, 1e-6);
#endif
#ifdef solve_with_returned_slope // It writes to dy
    solve([](double, double x) { return -x; }, 0.5, 1.0, 0.0, 1.0);
#endif
#ifdef solve_with_unnamed_braces // y0 can be in braces only if
    solve([](const auto& x, auto& f, double) { f = x; }, 0.5, {1.0, 0.0}, 0.0, 1.0);
#endif
#ifdef solve_with_fixed_steps // needs a Dense Output Stepper of this library
    solve(heun<double>(0.5), relax, y, 0.0, 1.0);
#endif
#ifdef conditions_that_return // and write to the residual
    solve_bvp(
        relax, 0.5, [](double left, double) { return left; }, 1.0, 0.0, 1.0);
#endif
#ifdef boundary_values_in_float // digits of double or more
    solve_bvp([](float x, float& f, double) { f = x; }, 0.5,
              [](float x, float, float& r) { r = x; }, 1.0F, 0.0, 1.0);
#endif
#ifdef coefficient_of_two_arguments // each of p, q and w must be
    sturm_liouville(
        0.5, 1, [](double, double) { return 0.0; }, 1, 0.0, 1.0);
#endif
#ifdef event_without_dense_output // needs a Dense Output Stepper
    integrate_until(heun<double>(0.5), relax, y, 0.0, 1.0, 0.1, [](double x, double) { return x; });
#endif
}
