// Each method with delays, on random problems with exact solutions. The settings are those of
// ../stress/stress_test.cpp.
#include "../stress/delay_problem.hpp"
#include "../stress/trial.hpp"
#include "../support/delays.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/auto_switching.hpp>

#include <map>

using namespace conformable;

namespace delay_stress_suite {

using stress::delay_problem;

/// Gives the largest error in tolerances.
template <class Stepper>
double run_case(unsigned seed, bool has_memory, double fastest, std::ostream& description) {
    dice random(seed);
    const delay_problem p(random, has_memory, fastest);
    const double tolerance = random.log_between(1e-10, 1e-3);
    const double t1 = p.t0 + p.length;
    vector each = p.scales();
    for (double& scale : each)
        scale *= tolerance;
    const bool names_lags = random.chance(0.5);
    auto stepper = delayed(Stepper(p.order(), absolute_tolerance(each), tolerance),
                           std::function<vector(double)>([p](double t) { return p.history(t); }),
                           names_lags ? p.lags() : vector());
    const auto some_time = [&] { return p.t0 + p.length * random.between(0.01, 0.99); };
    vector times{p.t0, t1};
    for (int i = 0; i < 60; ++i)
        times.push_back(some_time());
    for (const double lag : p.lags()) {
        for (const double side : {-1, 1})
            times.push_back(std::min(t1, p.t0 + lag * (1 + side * random.log_between(1e-3, 0.1))));
    }
    std::sort(times.begin(), times.end());
    const bool is_driven = random.chance(0.3);
    description << "orders " << p.orders[0] << ' ' << p.orders[1] << ", terminal " << p.terminal
                << ", from " << p.t0 << " for " << p.length << ", lags " << p.lags()[0] / p.length
                << ' ' << p.lags()[1] / p.length << (names_lags ? " named" : "") << ", stiffness "
                << p.stiffness() << ", tolerance " << tolerance << (is_driven ? ", driven" : "");

    std::vector<delay_problem::jump> jumps;
    std::map<double, vector> found;
    const delay_system f = p;
    if (is_driven) {
        vector y = p.start();
        odeint::integrate_times(std::ref(stepper), f, y, times.begin(), times.end(), p.length / 100,
                                [&](const vector& x, double t) { found[t] = x; });
    } else {
        solve_options<vector> options{random.chance(0.5) ? times : vector()};
        for (std::size_t count = random.below(3); count > 0; --count)
            options.stops.push_back(random.chance(0.5) ? p.t0 + p.lags()[count % 2] : some_time());
        const double size = random.between(-1, 1);
        const auto kick = [=](vector& y, double) { p.apply(y, size); };
        if (random.chance(0.5)) {
            const double first = some_time();
            options.schedules = {{{first, first + p.lags()[1]}, kick}};
            for (const double t : options.schedules[0].times)
                jumps.push_back({t, size});
        }
        const double level = random.between(0.1, 3);
        const double due = p.time_of_clock(level);
        const bool has_event =
            due > p.t0 + p.length / 100 && due < t1 - p.length / 100 && tolerance < 1e-4;
        if (has_event)
            options.events = {
                {[=](const vector& y, double) { return y[3] - level; }, crossing::any, kick}};
        const auto y = solve(stepper, f, p.start(), p.t0, t1, options);
        if (y.events().size() != (has_event ? 1 : 0))
            return infinite;
        for (const auto& event : y.events())
            jumps.push_back({event.time, size});
        for (const double t : times)
            found[t] = y(t);
    }
    const auto powers = p.exact_powers(jumps);
    double worst = 0;
    for (const double t : times) {
        const vector exact = p.exact(powers, t);
        for (std::size_t i = 0; i < exact.size(); ++i)
            worst = worse(worst, std::abs(found.at(t)[i] - exact[i]) /
                                     (each[i] + tolerance * std::abs(exact[i])));
    }
    return worst;
}

template <class Stepper>
void check_stepper(bool has_memory, double fastest, unsigned cost = 4) {
    const unsigned first = stress::setting("CONFORMABLE_STRESS_SEED", 0);
    const unsigned count =
        stress::setting("CONFORMABLE_STRESS_CASES", stress::usual_cases) / cost + 1;
    double worst = 0;
    for (unsigned seed = first; seed < first + count; ++seed) {
        std::ostringstream description;
        try {
            const double error = run_case<Stepper>(seed, has_memory, fastest, description);
            BOOST_TEST(error <= 100,
                       "seed " << seed << ": " << error << " tolerances; " << description.str());
            worst = worse(worst, error);
        } catch (const std::exception& error) {
            BOOST_ERROR("seed " << seed << ": " << error.what() << "; " << description.str());
        }
    }
    BOOST_TEST_MESSAGE(count << " cases, at worst " << worst << " tolerances");
}

} // namespace delay_stress_suite

BOOST_AUTO_TEST_SUITE(delay_stress_suite)

BOOST_AUTO_TEST_CASE(explicit_methods_are_right) {
    check_stepper<adaptive_runge_kutta<vector>>(false, 100);
    check_stepper<adaptive_adams<vector>>(false, 100);
}

BOOST_AUTO_TEST_CASE(stiff_methods_are_right) {
    check_stepper<radau<vector>>(false, 1e9);
    check_stepper<auto_switching<vector>>(false, 1e9);
}

BOOST_AUTO_TEST_CASE(caputo_is_right) {
    check_stepper<adaptive_caputo<vector>>(true, 1e9, 20);
}

BOOST_AUTO_TEST_SUITE_END()
