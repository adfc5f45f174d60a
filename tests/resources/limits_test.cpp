#include "../support/checks.hpp"
#include "../support/memory_cap.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/graded_times.hpp>
#include <conformable/solve_many.hpp>
#include <conformable/sundials.hpp>

using namespace conformable;

BOOST_AUTO_TEST_SUITE(limits_suite)

BOOST_AUTO_TEST_CASE(a_dense_jacobian_that_does_not_fit_is_refused,
                     *boost::unit_test::label("heap")) {
    const memory_cap cap(2e9);
    vector y(12'000, 1.0);
    for (const char* words : {"12000 components needs 2307 MB", "banded"})
        CHECK_THROWS(std::runtime_error, words,
                     odeint::integrate_adaptive(cvode<vector>(1e-6, 1e-6, cvode_method::bdf),
                                                relaxation(), y, 0.0, 1.0, 0.1));
}

BOOST_AUTO_TEST_CASE(a_count_that_does_not_fit_is_named, *boost::unit_test::label("heap")) {
    const memory_cap cap(memory_cap::in_use() + 1e9);
    const auto make = [](std::size_t) {
        return std::tuple{adaptive_adams<vector>(1, 1e-6, 1e-6), any_system(relaxation()),
                          vector{1}};
    };
    for (const std::size_t count : {std::size_t(1'000'000'000'000), ~std::size_t(0)}) {
        CHECK_THROWS(std::runtime_error, std::to_string(count) + " members need",
                     solve_many(count, make, 0, 1));
        CHECK_THROWS(std::runtime_error, std::to_string(count) + " steps need",
                     graded_times(0.5, 0.0, 1.0, count));
    }
    CHECK_THROWS(std::runtime_error, "8000000 MB", graded_times(0.5, 0.0, 1.0, 1'000'000'000'000));
}

BOOST_AUTO_TEST_CASE(a_large_array_fits_on_the_stack_wherever_it_does_for_odeint) {
    using state = std::array<double, 10'800>;
    static state y;
    y.fill(1);
    odeint::integrate_const(
        rescaled(odeint::make_dense_output(1e-6, 1e-6, odeint::runge_kutta_dopri5<state>()), 0.5),
        relaxation(), y, 0.0, 1.0, 0.25);
    BOOST_TEST(std::abs(y.back() - relaxation::exact(0.5, 1)) < 1e-5);
}

BOOST_AUTO_TEST_SUITE_END()
