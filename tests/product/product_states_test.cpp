#include "../conformance/odd_states.hpp"
#include "../conformance/product_methods.hpp"
#include "../conformance/suite.hpp"
#include "../support/reference_values.hpp"

using namespace conformable;

namespace {

struct counting_algebra : odeint::range_algebra {
    int sums = 0;

    template <class... Arguments>
    void for_each5(Arguments&&... arguments) {
        ++sums;
        range_algebra::for_each5(arguments...);
    }
};

template <class Real>
void check_reference_values(double limit) {
    BOOST_TEST((reference_error<predictor_corrector<Real, Real>>(
                   &reference_run::predictor_corrector)) < limit);
    BOOST_TEST((reference_error<adams_bashforth<Real, Real>>(&reference_run::adams_bashforth)) <
               limit);
    BOOST_TEST((reference_error<adams_moulton<Real, Real>>(&reference_run::adams_moulton)) < limit);
    BOOST_TEST((reference_error<heun<Real, Real>>(&reference_run::heun)) < limit);
}

} // namespace

BOOST_AUTO_TEST_SUITE(product_states_suite)

using methods = std::tuple<paper, bashforth, moulton, fixed_heun, controlled_heun>;
CONFORMANCE_OF_STATES(methods)
CONFORMANCE_CASE(hidden_states, methods)

BOOST_AUTO_TEST_CASE(doubles_meet_the_reference_values) {
    check_reference_values<double>(1e-12);
}

BOOST_AUTO_TEST_CASE(fifty_digits_meet_all_25_of_the_reference_values) {
    // Half a unit in the 25th digit of a number that starts with 3.
    check_reference_values<big>(1.4e-25);
}

BOOST_AUTO_TEST_CASE(expression_templates_are_evaluated_in_time) {
    using lazy = boost::multiprecision::number<big::backend_type, boost::multiprecision::et_on>;
    const auto f = [](const lazy& y, lazy& dy, const lazy&) { dy = -y; };
    lazy y = 1;
    odeint::integrate_n_steps(predictor_corrector<lazy, lazy>(1), f, y, lazy(0), lazy("0.001"),
                              1000);
    BOOST_TEST(relative_error(big(y), big(reference_runs[3].predictor_corrector)) < 1.4e-25);
}

BOOST_AUTO_TEST_CASE(other_algebras_are_not_bypassed) {
    vector y{1, 2};
    vector fused = y;
    predictor_corrector<vector, double, vector, double, counting_algebra> generic(0.6);
    odeint::integrate_n_steps(std::ref(generic), relaxation(), y, 0.0, 0.01, 100);
    odeint::integrate_n_steps(predictor_corrector<vector>(0.6), relaxation(), fused, 0.0, 0.01,
                              100);
    BOOST_TEST(relative_error(y[1], fused[1]) < 1e-14);
    BOOST_TEST(generic.algebra().sums == 100);
}

BOOST_AUTO_TEST_SUITE_END()
