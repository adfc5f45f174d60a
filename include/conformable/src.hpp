// For separate compilation: include this in one file of your program, or link
// conformable::compiled. See docs/install.md.
#ifndef CONFORMABLE_SRC_HPP
#define CONFORMABLE_SRC_HPP

#ifndef CONFORMABLE_SEPARATE_COMPILATION
#define CONFORMABLE_SEPARATE_COMPILATION
#endif

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/delayed.hpp>
#include <conformable/detail/check/checked_solve.hpp>
#include <conformable/detail/compiled/files.hpp>
#include <conformable/detail/compiled/steppers.hpp>
#include <conformable/detail/odeint/memory_order.hpp>
#include <conformable/detail/plot/composition.hpp>
#include <conformable/radau.hpp>
#include <conformable/runge_kutta_chebyshev.hpp>
#include <conformable/solve.hpp>
#include <conformable/solve_bvp.hpp>
#include <conformable/sturm_liouville.hpp>

#include <boost/assert.hpp>

#include <tuple>

// NOLINTBEGIN(misc-definitions-in-headers): that is what it is for
namespace conformable::detail::compiled {

adaptive_caputo<numbers> with_memory(const stepper_recipe& given) {
    return {memory_order("adaptive_caputo", given.kernel, given.alpha, given.derivatives),
            given.abs_tol,
            given.rel_tol,
            given.max_dt,
            given.jacobian,
            given.mass_matrix};
}

/// Gives job(the stepper of the recipe), without its delays.
template <class Job>
result with_stepper(const stepper_recipe& given, Job job) {
    const auto& [alpha, name, abs_tol, rel_tol, max_dt, jacobian] = std::tie(
        given.alpha, given.stepper, given.abs_tol, given.rel_tol, given.max_dt, given.jacobian);
    if (name == "auto_switching")
        return job(auto_switching<numbers>(alpha, abs_tol, rel_tol, max_dt, jacobian));
    if (name == "adaptive_runge_kutta")
        return job(adaptive_runge_kutta<numbers>(alpha, abs_tol, rel_tol, max_dt));
    if (name == "adaptive_adams")
        return job(adaptive_adams<numbers>(alpha, abs_tol, rel_tol, max_dt));
    if (name == "runge_kutta_chebyshev")
        return job(runge_kutta_chebyshev<numbers>(alpha, abs_tol, rel_tol, max_dt));
    if (name == "radau")
        return job(conformable::radau<numbers>(alpha, abs_tol, rel_tol, max_dt, jacobian,
                                               given.mass_matrix));
    BOOST_ASSERT(name == "adaptive_caputo");
    return job(with_memory(given));
}

result solve(const stepper_recipe& stepper, system f, const numbers& y0, double t0, double t1,
             const options& given) {
    return with_stepper(stepper, [&](auto&& own) {
        result kept = solve_as_given(take_run(own), f, y0, t0, t1, given);
        kept.last_order = own.order();
        return kept;
    });
}

result solve(const stepper_recipe& stepper, delayed_system f, const numbers& y0, double t0,
             double t1, const options& given) {
    const delay::history<numbers, double> history(
        [source = stepper.history](double t, box<numbers>& y) { *y = source(t); },
        stepper.is_history_constant);
    return with_stepper(stepper, [&](const auto& plain) {
        delayed_stepper own(run_of(plain), history, stepper.lags);
        return solve_as_given(take_run(own), f, y0, t0, t1, given);
    });
}

result solve_in_one_line(const stepper_recipe& stepper, system f, const numbers& y0, double t0,
                         double t1, const options& given) {
    if (stepper.stepper == "adaptive_caputo") {
        adaptive_caputo<numbers> own = with_memory(stepper);
        return solve_to_own_tolerances(take_run(own), f, y0, t0, t1, given);
    }
    auto_switching<numbers> own(stepper.alpha, stepper.abs_tol, stepper.rel_tol);
    return solve_to_own_tolerances(take_run(own), f, y0, t0, t1, given);
}

const numbers& past::operator()(const double& s) const {
    return (*static_cast<const delay::past<usual_types<numbers>>*>(source_))(s);
}

double past::operator()(const double& s, std::size_t i) const {
    return (*static_cast<const delay::past<usual_types<numbers>>*>(source_))(s, i);
}

template <class Method, class System>
std::pair<double, double> do_step(dense_stepper<Method>& stepper, System f) {
    return step_of(stepper, f);
}

#define CONFORMABLE_DETAIL_COMPILE_STEPS(stepper)                                                  \
    template std::pair<double, double> do_step(dense_stepper<method_of<stepper>>&, system);        \
    template std::pair<double, double> do_step(dense_stepper<delay::method<method_of<stepper>>>&,  \
                                               delayed_system)
CONFORMABLE_DETAIL_COMPILE_STEPS(auto_switching<numbers>);
CONFORMABLE_DETAIL_COMPILE_STEPS(adaptive_runge_kutta<numbers>);
CONFORMABLE_DETAIL_COMPILE_STEPS(adaptive_adams<numbers>);
CONFORMABLE_DETAIL_COMPILE_STEPS(runge_kutta_chebyshev<numbers>);
CONFORMABLE_DETAIL_COMPILE_STEPS(conformable::radau<numbers>);
CONFORMABLE_DETAIL_COMPILE_STEPS(adaptive_caputo<numbers>);
#undef CONFORMABLE_DETAIL_COMPILE_STEPS

result solve_bvp(const boundary_problem<double>& problem, numbers outputs, bool is_announced) {
    return boundary::solve<0>(problem, numbers(problem.size), std::move(outputs), is_announced);
}

double eigenvalue(const spectral_problem<double>& problem, std::size_t index) {
    return boundary::mode_finder<double>(problem, index).eigenvalue();
}

result eigenfunction(const spectral_problem<double>& problem, std::size_t index) {
    return boundary::mode_finder<double>(problem, index).eigenfunction(numbers(2));
}

void write_file(const char* where, const std::string& path,
                const std::function<void(std::ostream&)>& write) {
    detail::write_file(where, path, write);
}

void draw(const drawing::figure& given) {
    drawing::composition(given).draw();
}

} // namespace conformable::detail::compiled

namespace conformable::detail {
template double state_at(const record<double, double>&, const double&);
template std::vector<double> state_at(const record<std::vector<double>, double>&, const double&);
template solution<double> finished(record<double, double>&&);
template solution<std::vector<double>> finished(record<std::vector<double>, double>&&);
template std::string to_text(const double&);
namespace drawing {
template series series_of(std::string, const solution<double>&);
template series series_of(std::string, const solution<std::vector<double>>&);
} // namespace drawing
} // namespace conformable::detail
// NOLINTEND(misc-definitions-in-headers)

#endif
