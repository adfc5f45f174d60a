// fit against SciPy's fits of the closed forms, and against linear least squares by hand.
#include "../support/checks.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/ceres.hpp>
#include <conformable/mass_matrix.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

#include <functional>
#include <sstream>

using namespace conformable;

namespace fit_suite {

using model = std::function<vector(const vector&)>;

// Indometacin in plasma: subject 1 of Kwan, Breault, Umbenhauer, McMahon and Duggan (1976).
const vector hours{0.25, 0.5, 0.75, 1, 1.25, 2, 3, 4, 5, 6, 8};
const vector plasma{1.5, 0.94, 0.78, 0.48, 0.37, 0.19, 0.12, 0.11, 0.08, 0.07, 0.05};

/// T_α y = -k y from y0, for the parameters (α, k, y0).
template <class Stepper = adaptive_adams<double>>
model elimination(double tolerance = 1e-10) {
    return [=](const vector& p) {
        solve_options<double> options;
        options.outputs = hours;
        const auto f = [k = p[1]](double y, double& dy, double) { dy = -k * y; };
        return solve(Stepper(p[0], tolerance, tolerance), f, p[2], 0.0, 8.0, options).states();
    };
}

model at_each_hour(const std::function<double(const vector&, double)>& curve) {
    return [=](const vector& p) {
        vector values;
        for (const double t : hours)
            values.push_back(curve(p, t));
        return values;
    };
}

const model closed_form = at_each_hour(
    [](const vector& p, double t) { return p[2] * std::exp(-p[1] * std::pow(t, p[0]) / p[0]); });
const model line = at_each_hour([](const vector& p, double t) { return p[0] + p[1] * t; });

std::vector<fit_parameter> start_at(double alpha, double k = 1, double y0 = 2) {
    return {{"alpha", alpha, 0, 1}, {"k", k, 0, infinite}, {"y0", y0}};
}

void check(const vector& actual, const vector& expected, double tolerance) {
    BOOST_TEST_REQUIRE(actual.size() == expected.size());
    for (std::size_t i = 0; i < actual.size(); ++i)
        BOOST_TEST((actual[i] == expected[i] || relative_error(actual[i], expected[i]) < tolerance),
                   "entry " << i << " is " << actual[i] << ", not " << expected[i]);
}

const vector conformable_values{0.402951, 1.002585, 6.255973};
const vector conformable_errors{0.109022, 0.066523, 3.47081};

void check_conformable(const fit_result& result, double tolerance = 1e-4) {
    check(result.values, conformable_values, tolerance);
    check(result.standard_errors, conformable_errors, tolerance);
    BOOST_TEST(result.at_bound == std::vector<bool>(3));
}

} // namespace fit_suite

BOOST_AUTO_TEST_SUITE(fit_suite)

BOOST_AUTO_TEST_CASE(a_model_with_a_constraint_fits_as_its_plain_form_does) {
    const model constrained = [](const vector& p) {
        const any_system f = [&](const vector& y, vector& dy, double) {
            dy = {-y[1], y[1] - p[1] * y[0]};
        };
        const auto y =
            solve(radau<vector>(p[0], 1e-10, 1e-10, mass_matrix{1, 0}), f, {p[2], 0}, 0, 8);
        vector levels;
        for (const double t : hours)
            levels.push_back(y(t)[0]);
        return levels;
    };
    check_conformable(fit(constrained, plasma, start_at(0.8)));
}

BOOST_AUTO_TEST_CASE(three_derivatives_fit_the_indometacin_data_as_in_scipy) {
    const fit_result local = fit(elimination(), plasma, start_at(0.8));
    check_conformable(local);
    check({local.residual_sum, local.aic}, {0.0185131, 11 * std::log(0.0185131 / 11) + 6}, 1e-5);

    const fit_result memory = fit(elimination<adaptive_caputo<double>>(), plasma, start_at(0.8));
    check(memory.values, {0.858918, 1.853529, 2.636594}, 1e-4);
    check(memory.standard_errors, {0.028663, 0.199563, 0.238256}, 1e-4);
    check({memory.residual_sum}, {0.01262367}, 1e-5);

    const fit_result classical =
        fit(elimination(), plasma, {{"alpha", 1, 1, 1}, {"k", 1}, {"y0", 2}});
    check(classical.values, {1, 1.356266, 2.033185}, 1e-4);
    check(classical.standard_errors, {0, 0.123169, 0.139219}, 1e-4);
    check({classical.aic}, {11 * std::log(0.04889953 / 11) + 4}, 1e-5);
}

BOOST_AUTO_TEST_CASE(any_start_converges_and_no_call_leaves_the_bounds) {
    dice random(3);
    for (int trial = 0; trial < 20; ++trial) {
        bool left = false;
        const model watched = [&](const vector& p) {
            left = left || p[0] < 0 || p[0] > 1 || p[1] < 0;
            return closed_form(p);
        };
        check_conformable(fit(watched, plasma,
                              start_at(trial < 5 ? 1 : random.between(0.2, 1),
                                       trial % 4 == 1 ? 0 : random.log_between(0.1, 3),
                                       trial % 4 == 2 ? 0 : random.log_between(0.1, 30))));
        BOOST_TEST(!left);
    }
    check_conformable(fit(elimination(), plasma, start_at(1)));
}

BOOST_AUTO_TEST_CASE(an_optimum_beyond_a_bound_is_the_best_point_on_it) {
    const vector data = closed_form({1.3, 0.5, 2});
    const fit_result held = fit(closed_form, data, {{"alpha", 1, 1, 1}, {"k", 1}, {"y0", 1}});
    for (const double start : {0.3, 0.9, 1.0}) {
        const fit_result result = fit(elimination(), data, start_at(start));
        BOOST_TEST(result.values[0] == 1);
        BOOST_TEST(result.at_bound == (std::vector<bool>{true, false, false}));
        check(result.values, held.values, 1e-6);
        BOOST_TEST((std::ostringstream() << result).str().find("at its bound") !=
                   std::string::npos);
    }
    const fit_result corner = fit(line, line({5, -5}), {{"a", 0, -1, 1}, {"b", 0, -1, 1}});
    BOOST_TEST(corner.values == (vector{-1, -1}));
}

BOOST_AUTO_TEST_CASE(differences_stay_above_the_noise) {
    check_conformable(fit(elimination(1e-8), plasma, start_at(0.8)));
    check_conformable(fit(elimination(1e-6), plasma, start_at(0.8)), 0.01);
    const model noisy = [](const vector& p) {
        vector values = closed_form(p);
        for (double& each : values)
            each += 1e-7 * std::sin(1e15 * each);
        return values;
    };
    check_conformable(fit(noisy, plasma, start_at(0.8)), 0.01);
}

BOOST_AUTO_TEST_CASE(exact_data_gives_its_parameters_back) {
    for (const model& each : {closed_form, elimination(), elimination(1e-7)})
        check(fit(each, closed_form({0.7, 0.4, 3}), start_at(1)).values, {0.7, 0.4, 3}, 1e-5);
}

BOOST_AUTO_TEST_CASE(the_units_do_not_matter) {
    for (const double unit : {1e-12, 1e12}) {
        vector data = plasma;
        for (double& each : data)
            each *= unit;
        const model scaled = [=](const vector& p) {
            return closed_form({p[0], p[1] * unit, p[2]});
        };
        const fit_result result = fit(scaled, data, start_at(0.8, 2 / unit, 2 * unit));
        check(result.values, {0.402951, 1.002585 / unit, 6.255973 * unit}, 1e-4);
        check(result.standard_errors, {0.109022, 0.066523 / unit, 3.47081 * unit}, 1e-4);
    }
}

BOOST_AUTO_TEST_CASE(a_point_where_the_model_fails_is_stepped_back_from) {
    for (const bool throws : {true, false}) {
        int failures = 0;
        const model patchy = at_each_hour([&](const vector& p, double t) {
            if (p[0] < 0.1 && ++failures > 0 && throws)
                throw std::runtime_error("blow-up");
            return p[0] < 0.1 ? not_a_number : std::exp(-p[0] * t);
        });
        check(fit(patchy, closed_form({1, 0.15, 1}), {{"k", 3}}).values, {0.15}, 1e-7);
        BOOST_TEST(failures > 0);
    }
    check_conformable(fit(elimination(), plasma, {{"alpha", 1}, {"k", 1}, {"y0", 2}}));
}

BOOST_AUTO_TEST_CASE(sigmas_are_absolute_weights) {
    vector sigmas;
    double w = 0, wt = 0, wtt = 0, wy = 0, wty = 0;
    for (std::size_t i = 0; i < hours.size(); ++i) {
        const double weight = std::pow(sigmas.emplace_back(0.1 * plasma[i]), -2);
        w += weight;
        wt += weight * hours[i];
        wtt += weight * hours[i] * hours[i];
        wy += weight * plasma[i];
        wty += weight * hours[i] * plasma[i];
    }
    const double d = w * wtt - wt * wt;
    const fit_result result = fit(line, plasma, {{"a", 0}, {"b", 0}}, sigmas);
    check(result.values, {(wtt * wy - wt * wty) / d, (w * wty - wt * wy) / d}, 1e-6);
    check(result.standard_errors, {std::sqrt(wtt / d), std::sqrt(w / d)}, 1e-8);
    check({result.aic}, {result.residual_sum + 4}, 1e-15);
}

BOOST_AUTO_TEST_CASE(a_best_value_of_zero_has_its_standard_error) {
    const model mean = [](const vector& p) { return vector(4, 10 + p[0]); };
    const fit_result result = fit(mean, {9, 11, 9, 11}, {{"offset", 1}});
    BOOST_TEST(std::abs(result.values[0]) < 1e-6);
    check(result.standard_errors, {std::sqrt(1.0 / 3)}, 1e-8);
}

BOOST_AUTO_TEST_CASE(redundant_parameters_get_an_infinite_error_and_the_others_keep_theirs) {
    for (const model& inner : {closed_form, elimination(), elimination(1e-8)}) {
        const auto errors = [&](const std::function<vector(vector)>& merge) {
            auto parameters = start_at(0.8);
            parameters.push_back({"extra", 0.3});
            const auto result =
                fit([&](const vector& p) { return inner(merge(p)); }, plasma, parameters);
            check({result.residual_sum}, {0.0185131}, 1e-5);
            return result.standard_errors;
        };
        const vector& e = conformable_errors;
        check(errors([](vector p) { return p[1] += p[3], p; }), {e[0], infinite, e[2], infinite},
              1e-3);
        check(errors([](vector p) { return p[2] *= p[3], p; }), {e[0], e[1], infinite, infinite},
              1e-3);
        check(errors([](vector p) { return p; }), {e[0], e[1], e[2], infinite}, 1e-3);
    }
    const model one = [](const vector& p) { return vector{p[0] + p[1]}; };
    check(fit(one, {3}, {{"a", 1}, {"b", 1}}).standard_errors, {infinite, infinite}, 0);
}

BOOST_AUTO_TEST_CASE(parameters_that_nearly_undo_each_other_still_reach_the_minimum) {
    for (const double origin : {1e7, 1e8, 1e10}) {
        const model late_line = [=](const vector& p) {
            vector values;
            for (int i = 0; i < 50; ++i)
                values.push_back(p[0] + p[1] * (origin + 20.0 * i / 49));
            return values;
        };
        for (const double first : {3.0, 0.5 * origin + 3e5}) {
            vector data = late_line({first - 0.5 * origin, 0.5});
            check({fit(late_line, data, {{"a", 0}, {"b", 0}}).values[1]}, {0.5}, 1e-6);
            check({fit(late_line, data, {{"a", 0}, {"b", 0, -1, 0.499}}).values[1]}, {0.499}, 1e-6);
            // This scatter is even about the middle, so it leaves the slope as it is.
            for (std::size_t i = 0; i < data.size(); ++i)
                data[i] += 1e-3 * std::cos(static_cast<double>(i) - 24.5);
            check({fit(late_line, data, {{"a", 0}, {"b", 0}}).values[1]}, {0.5}, 1e-5);
        }
    }
    const model cubic = at_each_hour([](const vector& p, double t) {
        const double year = 2000 + t;
        return p[0] + year * (p[1] + year * (p[2] + year * p[3]));
    });
    const vector data = at_each_hour([](const vector&, double t) { return t * t * t; })({});
    check({fit(cubic, data, {{"a", 0}, {"b", 0}, {"c", 0}, {"d", 0}}).values[3]}, {1}, 1e-5);
}

BOOST_AUTO_TEST_CASE(bad_input_gets_a_clear_error) {
    using bad = std::invalid_argument;
    const auto start = start_at(0.8);
    vector holed = plasma;
    holed[4] = not_a_number;
    CHECK_THROWS(bad, "each of the 2 observations, got 11", fit(closed_form, {1, 2}, start));
    CHECK_THROWS(bad, "sigma for each of the 11", fit(closed_form, plasma, start, {1, 2}));
    CHECK_THROWS(bad, "observation 4 must be finite", fit(closed_form, holed, start));
    CHECK_THROWS(bad, "sigma 4", fit(closed_form, plasma, start, holed));
    CHECK_THROWS(bad, "sigma 0", fit(closed_form, plasma, start, vector(11)));
    CHECK_THROWS(bad, "start of alpha", fit(closed_form, plasma, start_at(1.5)));
    CHECK_THROWS(bad, "start of k", fit(closed_form, plasma, start_at(1, not_a_number)));
    CHECK_THROWS(bad, "bounds of a", fit(line, plasma, {{"a", 0, 1, -1}, {"b", 0}}));
    CHECK_THROWS(bad, "one observation", fit(closed_form, {}, start));
    CHECK_THROWS(bad, "one parameter", fit(closed_form, plasma, {}));
    CHECK_THROWS(std::runtime_error, "(0, 1]", fit(elimination(), plasma, start_at(0)));
    const model shrinking = [](const vector& p) { return vector(p[0] < 2 ? 1 : 0, p[0]); };
    CHECK_THROWS(bad, "got 0 at a = ", fit(shrinking, {5}, {{"a", 1}}));
    const model cancelled = [](const vector& p) { return p[0] < 2 ? p : throw 7; };
    BOOST_CHECK_THROW(fit(cancelled, {5}, {{"a", 1}}), int);
}

BOOST_AUTO_TEST_CASE(a_fit_that_does_not_converge_says_why) {
    using failed = std::runtime_error;
    CHECK_THROWS(
        failed, "bound the parameters",
        fit(elimination(), closed_form({1.3, 0.5, 2}), {{"alpha", 0.8}, {"k", 1}, {"y0", 2}}));
    const model receding = [](const vector& p) { return vector(3, std::pow(p[0], -0.5)); };
    CHECK_THROWS(failed, "did not converge", fit(receding, {0, 0, 0}, {{"a", 1}}));
    CHECK_THROWS(failed, "no parameter changes", fit(closed_form, plasma, start_at(1, 1e4)));
    dice random(5);
    const model rough = [&](const vector& p) { return vector(3, p[0] + random.between(-1, 1)); };
    CHECK_THROWS(failed, "did not converge", fit(rough, {5, 6, 7}, {{"a", 1}}));
    const model lone = [](const vector& p) { return vector(3, p[0] == 1 ? 1 : not_a_number); };
    CHECK_THROWS(failed, "prediction 0 is nan", fit(lone, {5, 6, 7}, {{"a", 1}}));
}

BOOST_AUTO_TEST_CASE(the_size_of_a_value_is_not_the_scale_of_its_effect) {
    struct peak {
        double centre, width, start;
    };
    for (const peak each : {peak{2020, 1, 2020.7},
                            {1e15, 1e3, 1e15 + 700},
                            {7e-13, 1e-12, 0},
                            {7e14, 1e15, 0},
                            {-3e9, 1, -3e9 - 0.5}}) {
        const model bell = [each](const vector& p) {
            vector values;
            for (int i = -20; i <= 20; ++i)
                values.push_back(
                    p[0] * std::exp(-std::pow(i / 4.0 + (each.centre - p[1]) / each.width, 2) / 2));
            return values;
        };
        const fit_result result =
            fit(bell, bell({3, each.centre}), {{"height", 2}, {"centre", each.start}});
        BOOST_TEST(std::abs(result.values[0] - 3) < 1e-5);
        BOOST_TEST(std::abs(result.values[1] - each.centre) < 1e-3 * each.width);
        BOOST_TEST(result.standard_errors[1] < 1e-3 * each.width);
    }
}

/// For a line through x = 0, 1, 2 with unit sigmas, it is the inverse of (3 3; 3 5).
BOOST_AUTO_TEST_CASE(the_covariance_is_that_of_the_normal_equations) {
    const auto line = [](const vector& p) { return vector{p[0], p[0] + p[2], p[0] + 2 * p[2]}; };
    const fit_result result =
        fit(line, {1, 2.5, 3}, {{"a", 0, -9, 9}, {"fixed", 1, 1, 1}, {"b", 0, -9, 9}}, {1, 1, 1});
    const std::vector<vector> exact{{5.0 / 6, 0, -0.5}, {0, 0, 0}, {-0.5, 0, 0.5}};
    for (std::size_t j = 0; j < 3; ++j) {
        for (std::size_t k = 0; k < 3; ++k)
            BOOST_TEST(std::abs(result.covariance.at(j).at(k) - exact[j][k]) < 1e-6);
    }
}

BOOST_AUTO_TEST_SUITE_END()
