#include "../support/allocations.hpp"
#include "../support/reference_values.hpp"

#include <conformable/predictor_corrector.hpp>

using conformable::predictor_corrector;

namespace predictor_corrector_suite {

/// y_0, ..., y_steps by the sums of the paper's section 4, as printed.
std::vector<big> printed_sums(const random_system& system, const big& alpha, const big& y0,
                              const big& h, int steps) {
    std::vector<big> power;
    for (int j = 0; j <= steps; ++j)
        power.emplace_back(pow(big(j), alpha));
    const auto higher = [&](int j) -> big { return j * power[j]; };
    const big scale = pow(h, alpha) / alpha;
    std::vector<big> y{y0};
    std::vector<big> f;
    for (int n = 0; n < steps; ++n) {
        system(y[n], f.emplace_back(), big(n * h));
        big predictor = 0;
        big corrector = f[0];
        for (int j = 0; j <= n; ++j) {
            predictor += (power[j + 1] - power[j]) * f[j];
            if (j > 0)
                corrector += (higher(j - 1) - 2 * higher(j) + higher(j + 1)) * f[j];
        }
        big g;
        system(big(y0 + scale * predictor), g, big((n + 1) * h));
        corrector += ((alpha + 1) * power[n + 1] + higher(n) - higher(n + 1)) * g;
        y.emplace_back(y0 + scale / (alpha + 1) * corrector);
    }
    return y;
}

} // namespace predictor_corrector_suite

BOOST_AUTO_TEST_SUITE(predictor_corrector_suite)

BOOST_AUTO_TEST_CASE(meets_the_reference_values) {
    BOOST_TEST(reference_error<predictor_corrector<double>>(&reference_run::predictor_corrector) <
               1e-12);
}

BOOST_AUTO_TEST_CASE(equals_the_printed_sums_at_every_step) {
    dice random(3);
    for (int trial = 0; trial < 12; ++trial) {
        const random_system system(random);
        const auto each = [&](const auto& y, auto& f, double t) { system(y[0], f[0], t); };
        const double alpha = trial == 0 ? 1 : random.between(0.05, 1);
        const double dt = random.log_between(1e-4, 0.05);
        const int steps = 120;
        double y = random.between(20, 30);
        const std::vector<big> expected = printed_sums(system, alpha, y, dt, steps);

        vector many{y};
        std::array<double, 1> few{y};
        predictor_corrector<double> scalar(alpha);
        predictor_corrector<vector> large(alpha);
        predictor_corrector<decltype(few)> small(alpha);
        double error = 0;
        for (int n = 0; n < steps; ++n) {
            scalar.do_step(system, y, n * dt, dt);
            large.do_step(each, many, n * dt, dt);
            small.do_step(each, few, n * dt, dt);
            for (const double value : {y, many[0], few[0]})
                error = worse(error, relative_error(value, expected[n + 1]));
        }
        BOOST_TEST(error < 1e-13);
    }
}

BOOST_AUTO_TEST_CASE(ten_million_steps_keep_twelve_digits, *boost::unit_test::label("long")) {
    double y = 1;
    odeint::integrate_n_steps(predictor_corrector<double>(0.5), growth(), y, 0.0, 2e-7, 10'000'000);
    BOOST_TEST_MESSAGE("relative error " << relative_error(y, growth::exact(2)));
    BOOST_TEST(relative_error(y, growth::exact(2)) < 2e-12);
}

BOOST_AUTO_TEST_CASE(allocates_only_in_the_first_step) {
    vector y(100, 1.0);
    predictor_corrector<vector> stepper(0.6);
    BOOST_TEST(bytes_allocated_by([&] { stepper.do_step(relaxation(), y, 0.0, 1e-3); }) > 0U);
    BOOST_TEST(bytes_allocated_by([&] {
                   odeint::integrate_n_steps(std::ref(stepper), relaxation(), y, 1e-3, 1e-3, 2000);
               }) == 0U);
}

BOOST_AUTO_TEST_CASE(a_dose_from_the_observer_keeps_the_second_order) {
    double y = 1;
    odeint::integrate_n_steps(predictor_corrector<double>(1), relaxation(), y, 0.0, 1.0 / 1024,
                              2048, [](double& x, double t) { x += t == 1 ? 1 : 0; });
    BOOST_TEST(std::abs(y - std::exp(-2.0) - std::exp(-1.0)) < 2e-7);
}

BOOST_AUTO_TEST_CASE(edits_resets_and_uneven_steps_give_the_sums_since_the_last_start) {
    dice random(8);
    for (int trial = 0; trial < 20; ++trial) {
        const random_system system(random);
        const auto each = [&](const vector& y, vector& f, double t) { system(y[0], f[0], t); };
        const long double alpha = static_cast<float>(random.between(0.1, 1));
        predictor_corrector<vector> stepper(alpha);
        vector y{random.between(2, 3)};
        long double start = y[0];
        std::vector<long double> times{0};
        std::vector<long double> slopes;
        for (int n = 0; n < 60; ++n) {
            const auto t = static_cast<double>(times.back());
            if (const double choice = random.between(0, 1); choice < 0.15) {
                choice < 0.1 ? void(y[0] *= 1 + random.log_between(1e-15, 1)) : stepper.reset();
                start = y[0], times = {t}, slopes = {};
            }
            const double dt = (t + random.log_between(0.01, 0.1)) - t;
            system(static_cast<long double>(y[0]), slopes.emplace_back(), times.back());
            times.push_back(t + dt);
            long double predicted = start, corrected = start, right = 0, g = 0;
            for (std::size_t j = 0; j < slopes.size(); ++j) {
                const auto rise = [&](long double power) {
                    return (std::pow(times[j + 1], power) - std::pow(times[j], power)) / power;
                };
                corrected += right * slopes[j];
                right = (rise(alpha + 1) - times[j] * rise(alpha)) / (times[j + 1] - times[j]);
                predicted += rise(alpha) * slopes[j];
                corrected += (rise(alpha) - right) * slopes[j];
            }
            system(predicted, g, times.back());
            stepper.do_step(each, y, t, dt);
            BOOST_TEST(std::abs(y[0] - (corrected + right * g)) < 1e-13);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_bad_order_is_refused) {
    CHECK_THROWS(std::invalid_argument, "another model", predictor_corrector<double>{1.08});
    for (const double alpha : {0.0, -0.5, 1.5, not_a_number, infinite})
        CHECK_THROWS(std::invalid_argument,
                     "predictor_corrector: the order alpha must be in (0, 1]",
                     predictor_corrector<double>{alpha});
}

BOOST_AUTO_TEST_CASE(a_bad_time_is_refused_and_the_state_kept) {
    predictor_corrector<double> stepper(0.5);
    double y = 1;
    CHECK_THROWS(std::domain_error, "got -0.25", stepper.do_step(growth(), y, -0.25, 0.1));
    CHECK_THROWS(std::domain_error, "terminal", stepper.do_step(growth(), y, 0.1, -0.2));
    for (const double bad : {not_a_number, infinite, -infinite}) {
        CHECK_THROWS(std::domain_error, "finite", stepper.do_step(growth(), y, bad, 0.1));
        CHECK_THROWS(std::domain_error, "finite", stepper.do_step(growth(), y, 0.0, bad));
    }
    BOOST_TEST(y == 1);
}

BOOST_AUTO_TEST_SUITE_END()
