#include "../support/allocations.hpp"
#include "../support/checks.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/solve_many.hpp>

#include <omp.h>

using namespace conformable;

namespace solve_many_suite {

using state = std::array<double, 2>;

enum class trouble { none, blow_up, nan, exception, bad_order, bad_start };

/// y[0] relaxes at a rate, and y[1] is the integral of t.
struct member {
    double rate;
    trouble kind;

    void operator()(const state& y, state& f, double t) const {
        if (kind == trouble::exception && t > 1)
            throw std::range_error("the model's own");
        f = {kind == trouble::blow_up ? 9 * y[0] * y[0] : -rate * y[0],
             kind == trouble::nan && t > 1 ? not_a_number : t};
    }
};

double alpha_of(std::size_t i) {
    return 1 - 0.0095 * static_cast<double>(i % 100);
}

double rate_of(std::size_t i) {
    return 0.2 * static_cast<double>(1 + i % 7);
}

struct family {
    bool has_trouble = false;
    double max_dt = 0;

    auto operator()(std::size_t i) const {
        const trouble kind = has_trouble && i % 9 < 6 ? static_cast<trouble>(i % 9) : trouble::none;
        const double alpha = kind == trouble::bad_order ? 2 : alpha_of(i);
        // Orders per component take a member out of the lanes.
        const auto order = i % 10 == 3 ? fractional_order{alpha, alpha} : fractional_order(alpha);
        return std::tuple{adaptive_runge_kutta<state>(order, 1e-10, 1e-10, max_dt),
                          member{rate_of(i), kind},
                          state{kind == trouble::bad_start ? not_a_number : 1, 0}};
    }
};

double error_of(std::size_t i, const state& y, double t) {
    const double a = alpha_of(i);
    return std::abs(y[0] - std::exp(-rate_of(i) * std::pow(t, a) / a)) +
           std::abs(y[1] - std::pow(t, a + 1) / (a + 1));
}

using summary = std::function<double(std::size_t, const solution<state>&)>;

} // namespace solve_many_suite

BOOST_AUTO_TEST_SUITE(solve_many_suite)

BOOST_AUTO_TEST_CASE(each_member_has_its_own_order_steps_and_outputs) {
    const vector times{0, 1e-9, 0.3, 0.31, 1, 2};
    for (const solve_options<state>& options :
         {solve_options<state>(), solve_options<state>{times, {0.5, 1}}}) {
        const auto all = solve_many(100, family(), 0, 2, options);
        BOOST_TEST_REQUIRE(all.size() == 100U);
        for (std::size_t i = 0; i < all.size(); ++i) {
            for (const double t : times)
                BOOST_TEST(error_of(i, all[i](t), t) < 1e-8, "member " << i << " at " << t);
            BOOST_TEST((all[i].failure().empty() && all[i].evaluations() > 12 * all[i].steps()));
        }
    }
    BOOST_TEST(solve_many(0, family(), 0, 2).empty());
    BOOST_TEST(solve_many(2, family(), 1, 1)[1].times() == vector({1}));
    BOOST_TEST(solve_many(2, family{false, 0.01}, 0, 2)[1].steps() >= 200U);
    BOOST_TEST(std::abs(solve_many(1, family(), 2, 0)[0](0)[1] + 2) < 1e-9);
}

BOOST_AUTO_TEST_CASE(each_member_has_its_own_events) {
    solve_options<state> options;
    options.events.push_back(
        {[](const state& y, double) { return y[0] - 0.9; }, crossing::falling,
         [count = 0](state& y, double) mutable { return y[0] = 1, ++count < 3; }});
    const auto all = solve_many(60, family(), 0, 5, options);
    for (std::size_t i = 0; i < all.size(); ++i) {
        BOOST_TEST_REQUIRE(all[i].events().size() == 3U);
        const double tau = -3 * std::log(0.9) / rate_of(i);
        BOOST_TEST(relative_error(all[i].times().back(),
                                  std::pow(alpha_of(i) * tau, 1 / alpha_of(i))) < 1e-7);
    }
}

BOOST_AUTO_TEST_CASE(results_depend_on_neither_threads_nor_company) {
    const solve_options<state> options{{0.7, 2}};
    omp_set_num_threads(1);
    const auto alone = solve_many(90, family(), 0, 2, options);
    for (const int threads : {5, 2, 1}) {
        omp_set_num_threads(threads);
        const auto all = solve_many(90, family{true}, 0, 2, options);
        for (std::size_t i = 0; i < all.size(); ++i) {
            if (i % 9 == 0 || i % 9 > 5)
                BOOST_TEST((all[i].states() == alone[i].states() &&
                            all[i].evaluations() == alone[i].evaluations()));
            else
                BOOST_TEST((!all[i].failure().empty() && all[i].states().size() < 2));
        }
        BOOST_TEST(all[12].failure().find("the model's own") != std::string::npos);
        BOOST_TEST(all[4].failure().find("alpha") != std::string::npos);
        BOOST_TEST(error_of(2, all[2](0.7), 0.7) < 1e-8);
    }
}

BOOST_AUTO_TEST_CASE(max_steps_holds_for_each_member) {
    solve_options<state> options;
    options.max_steps = 2;
    for (const auto& y : solve_many(5, family(), 0, 2, options))
        BOOST_TEST((y.steps() == 2 && y.failure().find("max_steps") != std::string::npos));
}

BOOST_AUTO_TEST_CASE(any_dense_stepper_serves) {
    const auto make = [](std::size_t i) {
        return std::tuple{adaptive_adams<double>(alpha_of(i), 1e-10, 1e-10), relaxation(), 1.0};
    };
    const auto is_right = solve_many(30, make, 0, 2, {}, [](std::size_t i, const auto& y) {
        return std::abs(y(2) - relaxation::exact(alpha_of(i), 2)) < 1e-8;
    });
    BOOST_TEST(is_right == std::vector<bool>(30, true));
}

BOOST_AUTO_TEST_CASE(with_a_summary_only_the_results_take_memory) {
    omp_set_num_threads(1);
    const summary end = [](std::size_t, const auto& y) { return y(2)[0]; };
    const auto peak = [&](std::size_t count) {
        return peak_bytes_during([&] { solve_many(count, family(), 0, 2, {{2}}, end); });
    };
    BOOST_TEST(peak(1100) < peak(100) + 1000 * sizeof(double) + 1000);
}

BOOST_AUTO_TEST_CASE(bad_options_and_a_throwing_summary_reach_the_caller) {
    CHECK_THROWS(std::domain_error, "each output", solve_many(3, family(), 0, 2, {{3}}));
    const summary broken = [](std::size_t i, const auto& y) { return y(i == 20 ? 9 : 2)[0]; };
    CHECK_THROWS(std::domain_error, "got 9", solve_many(50, family(), 0, 2, {}, broken));
}

BOOST_AUTO_TEST_CASE(a_component_at_zero_does_not_hide_the_error_of_the_others) {
    using triple = std::array<double, 3>;
    const auto make = [](std::size_t) {
        const auto f = [](const triple& y, triple& dy, double t) {
            dy = {-0.01 * y[0] * (1 + std::sin(t / 10)), 0, 1e-9};
        };
        return std::tuple{adaptive_runge_kutta<triple>(1.0, 0.0, 1e-10), f, triple{1, 0, 1}};
    };
    const double exact = std::exp(-10 - 0.1 * (1 - std::cos(100.0)));
    BOOST_TEST(relative_error(solve_many(1, make, 0, 1000)[0](1000)[0], exact) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_stiff_member_fails_and_says_so, *boost::unit_test::label("long")) {
    const auto make = [](std::size_t) {
        const auto f = [](const double& y, double& dy, double t) { dy = -5e6 * (y - 1) + t; };
        return std::tuple{adaptive_runge_kutta<double>(1.0, 1e-8, 1e-8), f, 0.0};
    };
    BOOST_TEST(solve_many(1, make, 0, 1000)[0].failure().find("is stiff") != std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()
