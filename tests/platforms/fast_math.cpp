// The guards against NaN, in a program that is built with -ffast-math.
#define BOOST_TEST_MODULE fast_math
#include "every_stepper.hpp"

#include <boost/test/unit_test.hpp>

#include <array>
#include <cstdlib>

using namespace conformable;
namespace odeint = boost::numeric::odeint;

/// Read at run time, since the flag lets a compiler drop a constant that is not finite.
double number(const char* text) {
    return std::strtod(text, nullptr);
}

template <class State>
void check_runs(const State& start) {
    for_each_adaptive_stepper<State>([&](const char* name, auto stepper, double exact) {
        const auto run = [&](double late) {
            State y = start;
            const auto f = [=](const State& x, State& dx, double t) {
                dx[0] = -x[0], dx[1] = static_cast<typename State::value_type>(t < 0.5 ? 0 : late);
            };
            odeint::integrate_adaptive(stepper, f, y, 0.0, 1.0, 0.01);
            return y[0];
        };
        BOOST_TEST_CONTEXT(name) {
            BOOST_TEST(std::abs(run(0) - exact) < 1e-3);
            for (const char* bad : {"nan", "inf"})
                BOOST_CHECK_THROW(run(number(bad)), std::runtime_error);
        }
    });
}

BOOST_AUTO_TEST_CASE(an_adaptive_run_stops_where_f_is_not_finite) {
    check_runs(std::array<double, 2>{1, 1});
    check_runs(std::vector<long double>{1, 1});
}

BOOST_AUTO_TEST_CASE(a_sweep_keeps_its_events_and_its_failures) {
    const auto make = [](std::size_t i) {
        const auto f = [rate = number(i == 3 ? "nan" : "1")](const double& y, double& dy, double) {
            dy = -rate * y;
        };
        return std::tuple{adaptive_runge_kutta<double>(0.5, 1e-8, 1e-8), f, 1.0};
    };
    solve_options<double> options{{0.5, 1}};
    const auto check = [&] {
        const auto all = solve_many(20, make, 0, 1, options);
        BOOST_TEST(!all[3].failure().empty());
        BOOST_TEST(std::abs(all[4](1) - std::exp(-2.0)) < 1e-6);
        return all[4];
    };
    check();
    options.events.push_back({[](double y, double) { return y - std::exp(-1.0); }});
    BOOST_TEST(std::abs(check().events().at(0).time - 0.25) < 1e-6);
    const auto [stepper, f, y0] = make(0);
    BOOST_TEST(std::abs(solve(stepper, f, y0, 0, 1, options).events().at(0).time - 0.25) < 1e-6);
}

BOOST_AUTO_TEST_CASE(taylor_series_notice_t_and_nan) {
    const auto run = [](double rate) {
        const auto f = [=](const auto& y, auto& dy, const auto& t) {
            dy[0] = rate * sqrt(t) * y[0];
        };
        return solve(adaptive_taylor<std::vector<double>>(0.7, 1e-10, 1e-10), f, {1}, 0, 1);
    };
    BOOST_TEST(std::abs(run(1.2)(1)[0] - std::exp(1.0)) < 1e-8);
    BOOST_TEST(run(1.2).steps() < 100U);
    BOOST_CHECK_THROW(run(number("nan")), std::runtime_error);
}

BOOST_AUTO_TEST_CASE(arguments_that_are_not_finite_are_refused) {
    for (const char* text : {"nan", "inf"}) {
        const double bad = number(text);
        const auto f = [=](const double&, double& dy, double) { dy = bad; };
        double y = 1;
        BOOST_CHECK_THROW(predictor_corrector<double>{bad}, std::invalid_argument);
        BOOST_CHECK_THROW(caputo<double>{bad}, std::invalid_argument);
        BOOST_CHECK_THROW(adaptive_adams<double>(0.5, bad, 1e-6), std::invalid_argument);
        BOOST_CHECK_THROW(heun<double>(0.5).do_step(f, y, bad, 0.1), std::domain_error);
        BOOST_CHECK_THROW(adams_moulton<double>(0.5).do_step(f, y, 0.0, 0.1), std::runtime_error);
        BOOST_CHECK_THROW(time_scale(0.5).to_time(bad), std::domain_error);
        BOOST_CHECK_THROW(integral([=](double) { return bad; }, 0.5, 1.0), std::runtime_error);
        BOOST_CHECK_THROW(derivative([=](double) { return bad; }, 0.5, 1.0), std::runtime_error);
        BOOST_CHECK_THROW(derivative([=](double) { return bad; }, 0.5, 0.0), std::runtime_error);

        predictor_corrector<double> running(0.5);
        odeint::integrate_n_steps(std::ref(running), f, y, 0.0, 0.01, 500);
        BOOST_CHECK_THROW(running.do_step(f, y, bad, 0.01), std::domain_error);
        BOOST_CHECK_THROW(running.do_step(f, y, 5.0, bad), std::domain_error);
    }
}

BOOST_AUTO_TEST_CASE(the_operators_keep_their_values) {
    const auto root = [](double t) { return std::sqrt(t); };
    BOOST_TEST(std::abs(derivative(root, 0.5, 0.0) - 0.5) < 1e-9);
    BOOST_TEST(std::abs(derivative(root, 0.5, 2.0) - 0.5) < 1e-9);
    BOOST_TEST(std::abs(integral(root, 0.5, 2.0) - 2) < 1e-9);
}
