#include "../support/checks.hpp"
#include "../support/memory_cap.hpp"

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
