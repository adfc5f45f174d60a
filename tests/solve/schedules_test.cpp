// Actions at given times.
#include "../support/checks.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/mittag_leffler.hpp>
#include <conformable/solve.hpp>

#include <numeric>

using namespace conformable;

namespace schedules_suite {

const any_system still = [](auto&, auto& f, double) { f[0] = 0; };

solve_options<vector> doses_at(const vector& times) {
    solve_options<vector> options;
    options.schedules.push_back({times, [](vector& y, double) { y[0] += 1; }});
    return options;
}

/// One at each whole t below `count`.
template <class Stepper>
solution<vector> dosed(const Stepper& stepper, std::size_t count) {
    vector times(count);
    std::iota(times.begin(), times.end(), 0.0);
    auto options = doses_at(times);
    options.outputs = {static_cast<double>(count)};
    return solve(stepper, any_system(relaxation()), {0}, 0, options.outputs[0], options);
}

/// left(s, t) is what remains at t of the dose at s.
template <class Stepper, class Left>
void check_many_doses(const Stepper& stepper, std::size_t count, double allowed, Left left) {
    const auto y = dosed(stepper, count);
    double exact = 0;
    for (std::size_t k = 0; k < count; ++k)
        exact += left(static_cast<double>(k), static_cast<double>(count));
    BOOST_TEST(relative_error(y.states()[0][0], exact) < allowed);
    BOOST_TEST(y.evaluations() < 12 * dosed(stepper, count / 10).evaluations());
}

} // namespace schedules_suite

BOOST_AUTO_TEST_SUITE(schedules_suite)

BOOST_AUTO_TEST_CASE(both_ends_count_and_the_state_is_that_after_the_action) {
    const auto y = solve(still, 0.5, vector{0}, 0, 3, doses_at({3, 1, 0, 7, 1, -2}));
    BOOST_TEST(vector({y(0)[0], y(0.99)[0], y(1)[0], y(2.99)[0], y(3)[0]}) ==
               vector({1, 1, 3, 3, 4}));
    BOOST_TEST(y.events().empty());
}

BOOST_AUTO_TEST_CASE(they_act_backwards_too_and_at_exactly_their_times) {
    vector seen;
    solve_options<vector> options;
    options.schedules.push_back({{0.1, 0.7, 0.3}, [&](vector&, double t) { seen.push_back(t); }});
    solve(still, 0.3, vector{0}, 1, 0, options);
    BOOST_TEST(seen == vector({0.7, 0.3, 0.1}));
}

BOOST_AUTO_TEST_CASE(an_action_may_end_the_run_and_its_jump_is_no_event) {
    auto options = doses_at({1, 2, 3});
    options.events.push_back({[](const vector& y, double) { return y[0] - 1.5; }});
    options.schedules.push_back({{2.5}, [](vector&, double) { return false; }});
    const auto y = solve(still, 1, vector{0}, 0, infinite, options);
    BOOST_TEST((y.times().back() == 2.5 && y(2.5)[0] == 2));
    BOOST_TEST(y.events().empty());
}

BOOST_AUTO_TEST_CASE(a_bad_schedule_is_refused) {
    CHECK_THROWS(std::domain_error, "finite",
                 solve(still, 1, vector{0}, 0, 1, doses_at({not_a_number})));
    auto options = doses_at({0.5});
    options.schedules[0].action = nullptr;
    CHECK_THROWS(std::invalid_argument, "action", solve(still, 1, vector{0}, 0, 1, options));
    options.schedules[0].action = [](vector& y, double) { y[0] = not_a_number; };
    CHECK_THROWS(solve_error<vector>, "t = 0.5", solve(still, 1, vector{0}, 0, 1, options));
}

BOOST_AUTO_TEST_CASE(many_doses_agree_with_the_exact_sum, *boost::unit_test::label("long")) {
    check_many_doses(
        auto_switching<vector>(0.8, 1e-9, 1e-9), 100'000, 1e-8,
        [](double s, double t) { return std::exp((std::pow(s, 0.8) - std::pow(t, 0.8)) / 0.8); });
    check_many_doses(adaptive_caputo<vector>(0.8, 1e-6, 1e-6), 10'000, 1e-5,
                     [](double s, double t) { return mittag_leffler(0.8, -std::pow(t - s, 0.8)); });
}

BOOST_AUTO_TEST_SUITE_END()
