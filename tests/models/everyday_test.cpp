// The checked solve on the everyday models.
#include "../support/checks.hpp"
#include "models.hpp"

#include <conformable/solve.hpp>

using namespace conformable;

namespace everyday_suite {

/// As a share of each component's peak, and the time at which that first passes 1e-6.
struct true_error {
    true_error(const solution<vector>& y, const vector& times, const everyday::reference& right) {
        for (std::size_t k = 0; k < times.size(); ++k) {
            const vector state = y(times[k]);
            for (std::size_t i = 0; i < state.size(); ++i)
                largest = worse(largest, std::abs(state[i] - right.states[k][i]) / right.peaks[i]);
            passes_at = largest > 1e-6 ? std::min(passes_at, times[k]) : passes_at;
        }
    }

    double largest = 0;
    double passes_at = infinite;
};

solution<vector> one_line(const everyday::model& own, double alpha,
                          const solve_options<vector>& options) {
    return solve(any_system(own.f), alpha, own.y0, 0, own.end_for(alpha), options);
}

solve_options<vector> checked(bool check = true) {
    solve_options<vector> options;
    options.check = check;
    return options;
}

/// Counts the estimates, and those of them that are over a hundred times too large.
struct tally {
    int estimates = 0;
    int loose = 0;

    void judge(const everyday::model& own, double alpha, const solution<vector>& y,
               const true_error& error) {
        BOOST_TEST(y.warning().empty() != own.is_chaotic, y.warning());
        BOOST_TEST((own.is_chaotic || error.largest < 1e-6), error.largest);
        if (error.largest > 1e-10) {
            BOOST_TEST(3 * y.error() >= error.largest);
            ++estimates;
            loose += y.error() > 100 * error.largest ? 1 : 0;
        }
        const double end = own.end_for(alpha);
        BOOST_TEST(relative_error(y.reliable_until(), std::min(error.passes_at, end)) <=
                   (own.is_chaotic ? 0.25 : 0));
    }
};

} // namespace everyday_suite

BOOST_AUTO_TEST_SUITE(everyday_suite)

BOOST_AUTO_TEST_CASE(each_answer_is_right_and_knows_its_error, *boost::unit_test::label("long")) {
    for (const double alpha : {1.0, 0.7, 0.4}) {
        tally curves;
        tally outputs;
        for (const everyday::model& own : everyday::all_models()) {
            BOOST_TEST_INFO_SCOPE(own.name << ", alpha " << alpha);
            auto options = checked();
            const vector times = own.times_for(alpha, 1000);
            const auto right = everyday::reference_of(own, alpha, times);
            const auto y = one_line(own, alpha, options);
            curves.judge(own, alpha, y, {y, times, right});
            if (y.statistics().runs == 2 || own.is_chaotic)
                BOOST_TEST(y.evaluations() <=
                           (own.is_chaotic ? 5 : 2) *
                               one_line(own, alpha, checked(false)).evaluations());
            options.outputs = times;
            const auto sampled = one_line(own, alpha, options);
            outputs.judge(own, alpha, sampled, {sampled, times, right});
        }
        BOOST_TEST(10 * curves.loose <= curves.estimates,
                   curves.loose << " of " << curves.estimates);
        BOOST_TEST(10 * outputs.loose <= outputs.estimates);
    }
}

BOOST_AUTO_TEST_CASE(stops_events_and_signs_change_no_answer, *boost::unit_test::label("long")) {
    for (const everyday::model& own : everyday::all_models()) {
        if (own.is_chaotic)
            continue;
        BOOST_TEST_INFO_SCOPE(own.name);
        const vector times = own.times_for(0.9, 200);
        const auto right = everyday::reference_of(own, 0.9, times);
        auto options = checked();
        options.stops = {times[17], times[120]};
        options.events.push_back({[level = right.peaks[0] / 2](const vector& y, double) {
                                      return std::abs(y[0]) - level;
                                  },
                                  crossing::any, [](vector&, double) {}});
        std::vector<std::size_t> positive;
        for (std::size_t i = 0; i < own.y0.size(); ++i) {
            if (right.lowest[i] >= 0)
                positive.push_back(i);
        }
        options.nonnegative = positive;
        const auto y = one_line(own, 0.9, options);
        BOOST_TEST(y.warning() == "");
        BOOST_TEST(true_error(y, times, right).largest < 1e-6);
    }
}

/// Copies of the model, each in its own units, are pulled to their mean. So each follows the model.
BOOST_AUTO_TEST_CASE(a_crowd_with_a_stiff_mean_follows_its_model,
                     *boost::unit_test::label("long")) {
    for (const everyday::model& own : everyday::all_models()) {
        if (own.is_chaotic || own.floor < 1e-100L || !own.breaks.empty())
            continue;
        BOOST_TEST_INFO_SCOPE(own.name);
        const std::size_t n = own.y0.size();
        const std::size_t copies = 100 / n + 1;
        const auto unit = [&](std::size_t k) { return static_cast<double>(1 + k / n % 7); };
        const any_system f = [&](const vector& y, vector& dy, double t) {
            vector one(n), slope(n), mean(n);
            for (std::size_t k = 0; k < y.size(); ++k)
                mean[k % n] += y[k] / unit(k) / static_cast<double>(copies);
            for (std::size_t first = 0; first < y.size(); first += n) {
                for (std::size_t i = 0; i < n; ++i)
                    one[i] = y[first + i] / unit(first);
                own.f(one, slope, t);
                for (std::size_t i = 0; i < n; ++i)
                    dy[first + i] = unit(first) * (slope[i] + 1e5 / own.t1 * (mean[i] - one[i]));
            }
        };
        vector start(n * copies);
        for (std::size_t k = 0; k < start.size(); ++k)
            start[k] = unit(k) * own.y0[k % n];
        vector times = own.times_for(1, 100);
        const auto right = everyday::reference_of(own, 1, times);
        times.resize(30); // A crowd is slow to solve.
        const auto y = solve(f, 1, start, 0, times.back(), {times});
        double worst = 0;
        for (std::size_t m = 0; m < times.size(); ++m) {
            for (std::size_t k = 0; k < start.size(); ++k)
                worst = worse(worst, std::abs(y.states()[m][k] / unit(k) - right.states[m][k % n]) /
                                         right.peaks[k % n]);
        }
        BOOST_TEST(y.warning() == "");
        BOOST_TEST(worst < 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(given_tolerances_are_measured, *boost::unit_test::label("long")) {
    for (const everyday::model& own : everyday::all_models()) {
        BOOST_TEST_INFO_SCOPE(own.name);
        const vector times = own.times_for(1, 200);
        const auto right = everyday::reference_of(own, 1, times);
        vector abs_tols = right.peaks;
        for (double& each : abs_tols)
            each *= own.floor < 1e-100L ? 1e-200 : 1e-6;
        const auto y = solve(any_system(own.f), 1, own.y0, 0, own.t1, absolute_tolerance(abs_tols),
                             1e-6, checked());
        const double error = true_error(y, times, right).largest;
        BOOST_TEST(3 * y.error() >= error);
        BOOST_TEST((error < 3e-4 || !y.warning().empty()), error);
    }
}

/// The right values come from the same model in log I.
BOOST_AUTO_TEST_CASE(a_second_wave_comes_on_time) {
    BOOST_TEST(std::abs(one_line(everyday::waning_immunity(730), 1, {})(681)[1] - 0.029277) < 1e-6);
    const auto own = everyday::waning_immunity(1095);
    const any_system in_logs = [&](const vector& y, vector& dy, double t) {
        own.f({y[0], std::exp(y[1])}, dy, t);
        dy[1] = 0.5 * y[0] - 0.2;
    };
    const auto right = solve(in_logs, 1, {own.y0[0], std::log(1e-6)}, 0, 3650, 1e-12, 1e-12, {});
    const auto y = one_line(own, 1, {});
    for (int day = 0; day < 3650; day += 10)
        BOOST_TEST(std::abs(y(day)[1] - std::exp(right(day)[1])) < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_rectifier_charges_in_every_cycle) {
    const auto own = everyday::rectifier(1);
    const any_system f = own.f;
    const auto check = [](const solution<vector>& y, double allowed) {
        for (int cycle = 1; cycle < 50; ++cycle)
            BOOST_TEST(std::abs(y(0.02 * cycle + 0.01)[0] - 4.208264) < allowed, "cycle " << cycle);
    };
    check(one_line(own, 1, {}), 1e-6);
    for (const double tolerance : {1e-5, 1e-8})
        check(solve(f, 1, own.y0, 0, 1, tolerance, tolerance, {}), 1e-6 + 100 * tolerance);
}

BOOST_AUTO_TEST_CASE(a_hundred_orbits_end_at_their_start, *boost::unit_test::label("long")) {
    const auto own = everyday::kepler(100);
    const vector end = one_line(own, 1, {}).states().back();
    for (std::size_t i = 0; i < 4; ++i)
        BOOST_TEST(std::abs(end[i] - own.y0[i]) < 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
