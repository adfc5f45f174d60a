// auto_switching beside each of its two methods.
#include "../support/stiff_problems.hpp"

#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace switching_suite {

template <template <class...> class Stepper>
solution<vector> run(const stiff_problem& problem, double tolerance,
                     const solve_options<vector>& options = {}) {
    return solve(Stepper<vector>(1, tolerance, tolerance), problem.f, problem.y0, 0, problem.t1,
                 options);
}

/// The evaluations of the better method. The explicit one is given up once it has lost.
std::size_t fewest_evaluations(const stiff_problem& problem, double tolerance) {
    const std::size_t implicit = run<radau>(problem, tolerance).evaluations();
    solve_options<vector> options;
    options.max_steps = implicit / 12 + 1;
    try {
        return std::min(implicit,
                        run<adaptive_runge_kutta>(problem, tolerance, options).evaluations());
    } catch (const solve_error<vector>&) {
        return implicit;
    }
}

template <template <class...> class Stepper>
void check_chain(double rate, double tolerance, const solve_options<vector>& options) {
    const auto y = run<Stepper>(chain(rate), tolerance, options);
    double worst = 0;
    for (int i = 0; i <= 10'000; ++i) {
        const double exact = end_of_chain(rate, i / 2000.0);
        worst = worse(worst, std::abs(y(i / 2000.0)[1] - exact) / (tolerance * (1 + exact)));
    }
    BOOST_TEST(worst < 10, "rate " << rate << ", tolerance " << tolerance << ": " << worst);
}

} // namespace switching_suite

BOOST_AUTO_TEST_SUITE(switching_suite)

BOOST_AUTO_TEST_CASE(the_curve_is_within_ten_tolerances_at_the_edge_of_stability) {
    for (const double rate : {5.0, 12.0, 30.0, 100.0, 1e3, 1e4}) {
        for (const double tolerance : {1e-4, 1e-8, 1e-11}) {
            for (const vector& stops : {vector(), vector{2.927}}) {
                check_chain<auto_switching>(rate, tolerance, {{}, stops});
                check_chain<adaptive_runge_kutta>(rate, tolerance, {{}, stops});
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(a_loose_tolerance_does_not_blow_up_robertson) {
    for (const double tolerance : {1e-3, 1e-4, 1e-5})
        BOOST_TEST(std::abs(run<auto_switching>(robertson_to_40(), tolerance)(40)[0] - 0.7158271) <
                   10 * tolerance);
}

BOOST_AUTO_TEST_CASE(it_costs_under_three_times_the_better_method,
                     *boost::unit_test::label("long")) {
    for (const stiff_problem& problem :
         {chain(30), chain(1e4), fading_stiffness(), hidden_stiffness(), robertson_to_40(),
          reactor(), noisy_kinetics(), stiff_van_der_pol(5), stiff_van_der_pol(1000), follower(30),
          follower(1e6)}) {
        for (const double tolerance : {1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 2e-13, 1e-13}) {
            const std::size_t own = run<auto_switching>(problem, tolerance).evaluations();
            const std::size_t best = fewest_evaluations(problem, tolerance);
            BOOST_TEST(own <= 3 * best,
                       problem.name << " at " << tolerance << ": " << own << " for " << best);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
