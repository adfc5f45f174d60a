// Sensitivities against closed forms, and bands against their promised coverage.
#include "../support/checks.hpp"

#include <conformable/ceres.hpp>
#include <conformable/solve.hpp>

#include <random>

using namespace conformable;

namespace uncertainty_suite {

using model = std::function<vector(const vector&)>;
const vector hours{0.25, 0.5, 1, 1.5, 2, 3, 4, 6};

model at_times(const vector& times, const std::function<double(const vector&, double)>& curve) {
    return [=](const vector& p) {
        vector values;
        for (const double t : times)
            values.push_back(curve(p, t));
        return values;
    };
}

} // namespace uncertainty_suite

BOOST_AUTO_TEST_SUITE(uncertainty_suite)

/// T_α y = -k y + s, with k and y0 in odd units. The source s is zero, and on its bound.
BOOST_AUTO_TEST_CASE(sensitivities_have_six_digits_in_any_units, *boost::unit_test::label("long")) {
    for (const auto& [alpha, rate_unit, unit] :
         {std::tuple(1.0, 1.0, 1.0), {0.6, 1e-12, 1e12}, {0.3, 1e12, 1e-12}}) {
        const std::vector<fit_parameter> parameters{
            {"alpha", alpha, 0.1, 1}, {"k", 0.8 * rate_unit}, {"y0", 2 * unit, 0}, {"s", 0, 0}};
        const auto solved = [&, per_k = rate_unit, y_unit = unit](const vector& p) {
            BOOST_TEST_REQUIRE((p[0] <= 1 && p[3] >= 0));
            const any_system f = [&](const vector& y, vector& dy, double) {
                dy[0] = p[3] - p[1] / per_k * y[0];
            };
            return solve(f, p[0], {p[2]}, 0, 6, 1e-11 * y_unit, 1e-11)(hours, 0);
        };
        const auto found = sensitivities(solved, parameters);
        for (std::size_t i = 0; i < hours.size(); ++i) {
            const double tau = std::pow(hours[i], alpha) / alpha;
            const double decay = std::exp(-0.8 * tau);
            const vector right{-1.6 * unit * decay * tau * (std::log(hours[i]) - 1 / alpha),
                               -2 * unit * decay * tau / rate_unit, decay, (1 - decay) / 0.8};
            for (std::size_t j = 0; j < right.size(); ++j)
                BOOST_TEST(relative_error(found[i][j], right[j]) < 1e-6,
                           alpha << ' ' << i << ' ' << j);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_small_prediction_is_not_drowned_by_a_large_one) {
    const model both = [](const vector& p) {
        return vector{1e12 * std::exp(p[0]), 1e-9 * std::sin(40 * p[1]) * p[0], 0};
    };
    const auto found = sensitivities(both, {{"a", 1}, {"b", 2}, {"fixed", 1, 1, 1}});
    BOOST_TEST(relative_error(found[0][0], 1e12 * std::exp(1)) < 1e-6);
    BOOST_TEST(relative_error(found[1][1], 4e-8 * std::cos(80)) < 1e-6);
    BOOST_TEST((found[0][1] == 0 && found[1][2] == 0 && found[2] == vector(3)));
}

BOOST_AUTO_TEST_CASE(a_parameter_at_zero_finds_its_units) {
    for (const double size : {1e8, 1e10, 1e12, 1e14}) {
        const model inflow = [=](const vector& p) { return vector{size / 3 + 0.6321 * p[0]}; };
        BOOST_TEST(relative_error(sensitivities(inflow, {{"s", 0, 0}})[0][0], 0.6321) < 1e-7, size);
    }
}

BOOST_AUTO_TEST_CASE(long_steps_do_not_stride_over_a_narrow_feature) {
    const model pulse = [](const vector& p) {
        const double s = 2020.2 - p[0];
        return vector{10 + s + std::exp(-4 * s * s)};
    };
    BOOST_TEST(relative_error(sensitivities(pulse, {{"year", 2020}})[0][0],
                              1.6 * std::exp(-0.16) - 1) < 1e-6);
    const model season = [](const vector& p) {
        return vector{2 + std::sin(6.283185307179586 * p[0])};
    };
    BOOST_TEST(relative_error(sensitivities(season, {{"year", 800}})[0][0], 6.283185307179586) <
               1e-6);
}

BOOST_AUTO_TEST_CASE(a_model_with_no_derivative_is_refused) {
    const model kink = [](const vector& p) { return vector{std::exp(-std::min(p[0], 1.0))}; };
    CHECK_THROWS(std::runtime_error, "no smooth function of k", sensitivities(kink, {{"k", 1}}));
    const model jump = [](const vector& p) { return vector{p[0] > 1 ? 2.0 : 1.0}; };
    CHECK_THROWS(std::runtime_error, "no smooth function of a", sensitivities(jump, {{"a", 1}}));
    CHECK_THROWS(std::invalid_argument, "sensitivities: the start",
                 sensitivities(jump, {{"a", 3, 0, 1}}));
    CHECK_THROWS(std::runtime_error, "prediction 0",
                 sensitivities([](const vector&) { return vector{not_a_number}; }, {{"a", 1}}));
}

/// For a mean of n values the band is the textbook interval. 2.364624 is Student's t for n = 8.
BOOST_AUTO_TEST_CASE(the_band_of_a_mean_is_students_or_the_normal_one) {
    const model level = at_times(hours, [](const vector& p, double) { return p[0]; });
    const vector seen{1, 2, 3, 4, 5, 6, 7, 8};
    const fit_result plain = fit(level, seen, {{"mean", 1}});
    BOOST_TEST(relative_error(plain.band(level).upper[3], 4.5 + 2.364624252 * std::sqrt(6.0 / 8)) <
               1e-7);
    const auto known = fit(level, seen, {{"mean", 1}}, vector(8, 2)).band(level, 0.99);
    BOOST_TEST(relative_error(known.lower[0], 4.5 - 2.575829304 * 2 / std::sqrt(8)) < 1e-7);
    CHECK_THROWS(std::invalid_argument, "between 0 and 1", plain.band(level, 95));
    CHECK_THROWS(std::invalid_argument, "as fit has returned", fit_result().band(level));
}

BOOST_AUTO_TEST_CASE(a_band_covers_the_truth_as_often_as_it_says,
                     *boost::unit_test::label("long")) {
    const auto decay = [](const vector& p, double t) { return p[1] * std::exp(-p[0] * t); };
    const model at_hours = at_times(hours, decay);
    const model between = at_times({0.1, 2.5}, decay);
    const vector truth{0.7, 3};
    std::mt19937 engine(1);
    std::normal_distribution<double> noise(0, 0.05);
    vector covered(2);
    for (int k = 0; k < 2000; ++k) {
        vector seen = at_hours(truth);
        for (double& each : seen)
            each += noise(engine);
        const auto band = fit(at_hours, seen, {{"k", 0.7}, {"y0", 3}}).band(between);
        for (std::size_t i = 0; i < 2; ++i)
            covered[i] +=
                band.lower[i] < between(truth)[i] && between(truth)[i] < band.upper[i] ? 1 : 0;
    }
    for (const double count : covered)
        BOOST_TEST((count > 0.93 * 2000 && count < 0.97 * 2000), count);
}

/// The data shows only a b, and nothing of c.
BOOST_AUTO_TEST_CASE(a_band_is_infinite_only_where_the_free_parameters_matter) {
    const model line = at_times(hours, [](const vector& p, double t) { return p[0] * p[1] * t; });
    const vector seen{0.6, 0.9, 2.1, 3, 3.9, 6.2, 8, 11.9};
    const fit_result result = fit(line, seen, {{"a", 1}, {"b", 1}, {"c", 1}});
    const auto band = result.band([](const vector& p) {
        return vector{p[0] * p[1], p[0], p[2] * p[0] * p[1], 7};
    });
    const auto plain = fit(line, seen, {{"a", 1}, {"b", 1, 1, 1}}).band([](const vector& p) {
        return vector{p[0]};
    });
    BOOST_TEST(relative_error(band.upper[0] - band.lower[0], plain.upper[0] - plain.lower[0]) <
               1e-4);
    BOOST_TEST((band.upper[1] == infinite && band.lower[2] == -infinite && band.lower[3] == 7 &&
                band.upper[3] == 7));
}

BOOST_AUTO_TEST_SUITE_END()
