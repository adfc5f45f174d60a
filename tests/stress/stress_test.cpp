// Every adaptive method on random problems with exact solutions. CONFORMABLE_STRESS_CASES sets the
// number of cases for each method, and CONFORMABLE_STRESS_SEED the seed of the first.
#include "trial.hpp"

#include "../support/delays.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/adaptive_taylor.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/eigen.hpp>
#include <conformable/radau.hpp>
#include <conformable/runge_kutta_chebyshev.hpp>
#include <conformable/solve_many.hpp>
#include <conformable/sundials.hpp>

#include <boost/test/unit_test.hpp>

using namespace conformable;

namespace stress_suite {

using numbers = std::vector<double>;
using triple = std::array<double, 3>;

/// Runs the `seeds`, which are of rare and hard kinds, and a range of others. run(trial) gives its
/// outcome.
template <class State, class Run>
void check_cases(const stress::demands& asked, std::vector<unsigned> seeds, Run run) {
    const unsigned first = stress::setting("CONFORMABLE_STRESS_SEED", 0);
    const unsigned cases =
        stress::setting("CONFORMABLE_STRESS_CASES", stress::usual_cases) / asked.cost + 1;
    for (unsigned k = 0; k < cases; ++k)
        seeds.push_back(first + k);
    const std::size_t count = seeds.size();
    unsigned worst_seed = 0;
    unsigned refused = 0;
    unsigned too_stiff = 0;
    std::size_t evaluations = 0;
    double worst = 0;
    for (const unsigned seed : seeds) {
        const stress::trial<State> trial(seed, asked);
        const stress::outcome result = run(trial);
        BOOST_TEST((result.error <= 100 && result.surplus_events == 0),
                   "seed " << seed << ": " << result.error << " tolerances at " << result.worst_at
                           << ", " << result.surplus_events << " events too many; "
                           << trial.describe());
        worst_seed = result.error > worst ? seed : worst_seed;
        worst = std::max(worst, result.error);
        if (result.failure.empty()) {
            evaluations += result.evaluations;
        } else if (asked.is_explicit && trial.equation.stiffness() > 1e5 &&
                   result.failure.find("stiff") != std::string::npos) {
            ++too_stiff;
        } else {
            ++refused;
            BOOST_TEST_MESSAGE("seed " << seed << ": " << result.failure << "; "
                                       << trial.describe());
        }
    }
    BOOST_TEST(1000 * refused < count);
    BOOST_TEST_MESSAGE(boost::unit_test::framework::current_test_case().p_name.get()
                       << ": " << count << " cases, at worst " << worst << " tolerances (seed "
                       << worst_seed << "), " << refused << " refused, " << too_stiff
                       << " too stiff, " << evaluations / count << " evaluations each");
}

template <class State, class Solve>
stress::outcome judged(const stress::trial<State>& trial, Solve job) {
    try {
        return trial.judge(job());
    } catch (const solve_error<State>& error) {
        return trial.judge(error.partial());
    }
}

template <class State, class Stepper, class System>
stress::outcome run_trial(const stress::trial<State>& trial, const Stepper& stepper,
                          const System& f) {
    if (trial.suits_drivers())
        return trial.drive(stepper, f);
    return judged(trial, [&] {
        return solve(stepper, f, trial.start(), trial.equation.t0, trial.equation.t1,
                     trial.options);
    });
}

template <class Stepper>
void check_stepper(const stress::demands& asked, const std::vector<unsigned>& seeds = {}) {
    check_cases<numbers>(asked, seeds, [](const stress::trial<numbers>& trial) {
        if constexpr (std::is_same_v<Stepper, adaptive_taylor<numbers>>)
            return run_trial(trial, trial.stepper<Stepper>(), std::cref(trial.equation));
        else
            return run_trial(trial, trial.stepper<Stepper>(), trial.system());
    });
}

/// Half of the cases that can have a delay get one.
template <class Stepper>
void check_with_delays(const stress::demands& asked, const std::vector<unsigned>& seeds = {}) {
    check_cases<numbers>(asked, seeds, [](const stress::trial<numbers>& trial) {
        const stress::problem& equation = trial.equation;
        if (!equation.can_delay() || equation.grid.cells() % 2 == 0)
            return run_trial(trial, trial.stepper<Stepper>(), trial.system());
        const double lag = 0.3 * (equation.t1 - equation.t0);
        const delay_system f = [&](const numbers& y, numbers& dy, double t, const any_past& past) {
            equation(y, dy, t);
            equation.add_delay(dy, t, lag, past);
        };
        return judged(trial, [&] {
            return solve(delayed(trial.stepper<Stepper>(), trial.start(), {lag}), f, trial.start(),
                         equation.t0, equation.t1, trial.options);
        });
    });
}

sparse pattern_of(const stress::problem& equation) {
    const auto size = static_cast<Eigen::Index>(equation.grid.size());
    Eigen::SparseMatrix<double> pattern(size, size);
    for (std::size_t k = 0; k < equation.grid.size(); ++k) {
        const std::size_t cell = k / equation.n;
        const auto link = [&](std::size_t other, std::size_t i) {
            pattern.coeffRef(static_cast<Eigen::Index>(equation.grid.index(cell, k % equation.n)),
                             static_cast<Eigen::Index>(equation.grid.index(other, i))) = 1;
        };
        for (std::size_t i = 0; i < equation.n; ++i)
            link(cell, i);
        for (const std::size_t other : equation.grid.neighbours(cell))
            link(other, k % equation.n);
    }
    return sparse(pattern);
}

template <class Stepper>
void check_sparse(const stress::demands& asked) {
    check_cases<numbers>(asked, {}, [](const stress::trial<numbers>& trial) {
        return run_trial(trial, trial.stepper<Stepper>(pattern_of(trial.equation)), trial.system());
    });
}

void check_one_line(const stress::demands& asked, const std::vector<unsigned>& seeds) {
    check_cases<numbers>(asked, seeds, [](const stress::trial<numbers>& trial) {
        return judged(trial, [&] {
            auto options = trial.options;
            // Cases with no schedule check by themselves, or not at all.
            if (!options.schedules.empty())
                options.check = true;
            const auto y = solve(trial.system(), trial.equation.order(), trial.start(),
                                 trial.equation.t0, trial.equation.t1, options);
            BOOST_TEST(y.warning().empty(), y.warning() << "; " << trial.describe());
            return y;
        });
    });
}

} // namespace stress_suite

BOOST_AUTO_TEST_SUITE(stress_suite)

BOOST_AUTO_TEST_CASE(runge_kutta_is_right) {
    check_stepper<adaptive_runge_kutta<numbers>>({false, true}, {3763});
}

BOOST_AUTO_TEST_CASE(adams_is_right) {
    check_stepper<adaptive_adams<numbers>>({false, true}, {2583, 14152});
}

BOOST_AUTO_TEST_CASE(taylor_is_right) {
    stress::demands asked{false, true};
    asked.cost = 10;
    check_stepper<adaptive_taylor<numbers>>(asked);
}

BOOST_AUTO_TEST_CASE(radau_is_right) {
    check_stepper<radau<numbers>>({}, {4942, 31231});
}

BOOST_AUTO_TEST_CASE(switching_is_right) {
    check_stepper<auto_switching<numbers>>({}, {34860});
}

BOOST_AUTO_TEST_CASE(caputo_is_right) {
    check_stepper<adaptive_caputo<numbers>>({true}, {15643});
}

BOOST_AUTO_TEST_CASE(one_line_is_right) {
    check_one_line({false, false, true}, {3115, 4632, 700460});
}

BOOST_AUTO_TEST_CASE(chebyshev_is_right, *boost::unit_test::label("long")) {
    stress::demands asked{false, true};
    asked.finest_tolerance = 1e-8;
    asked.cost = 20;
    check_stepper<runge_kutta_chebyshev<numbers>>(asked);
}

BOOST_AUTO_TEST_CASE(rings_are_right_with_no_hint, *boost::unit_test::label("long")) {
    stress::demands asked;
    asked.is_large = true;
    asked.cost = 20;
    check_stepper<radau<numbers>>(asked, {100, 195});
    check_stepper<auto_switching<numbers>>(asked);
    asked.is_one_line = true;
    check_one_line(asked, {20079, 900065});
    asked.is_one_line = false;
    asked.has_memory = true;
    check_stepper<adaptive_caputo<numbers>>(asked);
}

BOOST_AUTO_TEST_CASE(stiff_sums_are_right, *boost::unit_test::label("long")) {
    stress::demands asked;
    asked.is_large = asked.has_sum = true;
    asked.size = 2;
    asked.cost = 30;
    check_with_delays<radau<numbers>>(asked);
    check_with_delays<auto_switching<numbers>>(asked);
    asked.is_one_line = true;
    check_one_line(asked, {});
    asked.is_one_line = false;
    asked.has_memory = true;
    check_with_delays<adaptive_caputo<numbers>>(asked, {2000006});
}

BOOST_AUTO_TEST_CASE(sparse_rings_are_right, *boost::unit_test::label("long")) {
    stress::demands asked;
    asked.is_large = true;
    asked.cost = 50;
    check_sparse<radau<numbers>>(asked);
    asked.has_memory = true;
    check_sparse<adaptive_caputo<numbers>>(asked);
}

BOOST_AUTO_TEST_CASE(matrix_free_rings_are_right, *boost::unit_test::label("long")) {
    stress::demands asked{false, true};
    asked.is_large = true;
    asked.finest_tolerance = 1e-8;
    asked.cost = 50;
    check_cases<numbers>(asked, {}, [](const stress::trial<numbers>& trial) {
        // CVODE bounds the root mean square of the errors, and the suite judges the largest.
        const double share = 1 / std::sqrt(static_cast<double>(trial.equation.grid.size()));
        const auto bdf = trial.with_absolute_tolerance(share, [&](const auto& abs_tol) {
            return cvode<numbers>(abs_tol, share * trial.tolerance, cvode_method::bdf,
                                  matrix_free{});
        });
        return run_trial(trial, rescaled(bdf, trial.equation.order()), trial.system());
    });
}

BOOST_AUTO_TEST_CASE(lanes_are_right) {
    stress::demands asked{false, true, false, 3};
    asked.cost = 10;
    check_cases<triple>(asked, {112}, [](const stress::trial<triple>& trial) {
        const auto make = [&](std::size_t) {
            return std::tuple{trial.stepper<adaptive_runge_kutta<triple>>(), trial.system(),
                              trial.start()};
        };
        return trial.judge(
            solve_many(1, make, trial.equation.t0, trial.equation.t1, trial.options).front());
    });
}

BOOST_AUTO_TEST_SUITE_END()
