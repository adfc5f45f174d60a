// Eigenvalues against Matslise's tests and against closed forms.
#include "../support/checks.hpp"

#include <conformable/sturm_liouville.hpp>

#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/special_functions/bessel.hpp>

using namespace conformable;

namespace sturm_liouville_suite {

using problem = sturm_liouville<>;
constexpr double pi = 3.141592653589793;

void check_mode(const problem& own, std::size_t index, double right) {
    BOOST_TEST_INFO_SCOPE("index " << index << ", λ " << right);
    BOOST_TEST(std::abs(own.eigenvalue(index) - right) < 1e-10 * (1 + std::abs(right)));
    const auto mode = own.eigenfunction(index);
    const vector& times = mode.times();
    std::size_t zeros = 0;
    for (std::size_t k = 1; k < 2 * times.size() - 2; ++k) {
        const double y = mode((times[k / 2] + times[(k + 1) / 2]) / 2)[0];
        zeros += (zeros % 2 == 0 ? y < 0 : y > 0) ? 1U : 0U;
    }
    BOOST_TEST(zeros == index);
    BOOST_TEST((mode.error() < 1e-7 && mode.warning().empty()));
}

void check_modes(const problem& own, const vector& right) {
    for (std::size_t k = 0; k < right.size(); ++k)
        check_mode(own, k, right[k]);
}

problem coffey_evans(double beta) {
    const auto q = [=](double x) {
        return beta * (beta * std::pow(std::sin(2 * x), 2) - 2 * std::cos(2 * x));
    };
    return {1, 1, q, 1, -pi / 2, pi / 2};
}

double bessel_zero_squared(double order, int count) {
    return std::pow(boost::math::cyl_bessel_j_zero(order, count), 2);
}

} // namespace sturm_liouville_suite

BOOST_AUTO_TEST_SUITE(sturm_liouville_suite)

BOOST_AUTO_TEST_CASE(the_published_eigenvalues_are_found_by_their_index) {
    const problem mathieu(
        1, 1, [](double x) { return 2 * std::cos(2 * x); }, 1, 0, pi);
    check_modes(mathieu, {-0.110248816992, 3.917024772998, 9.047739259809});
    check_mode(mathieu, 99, 10000.000050005);
    check_modes(coffey_evans(20), {0, 77.91619567714, 151.46277834646, 151.46322365766,
                                   151.46366898835, 220.15422983526});
    sturm_liouville general(
        1, [](double x) { return (1 + x) * (1 + x); }, [](double x) { return x * x - 2; },
        [](double x) { return std::exp(x); }, 0, 1);
    check_modes(general.right(0, 1), {1.1704927599022, 26.8633676464100, 78.5490452641401});
}

BOOST_AUTO_TEST_CASE(conformable_eigenfunctions_are_orthonormal) {
    const problem bessel(
        0.5, 1, 0, [](double x) { return std::sqrt(x); }, 0, 1);
    check_modes(bessel, {4.7390663978433, 20.471645844534, 47.305233323258});
    for (const std::size_t i : {0U, 2U}) {
        for (const std::size_t j : {1U, 2U}) {
            const auto first = bessel.eigenfunction(i);
            const auto second = bessel.eigenfunction(j);
            // In τ = 2 sqrt(x).
            const double product = boost::math::quadrature::gauss<double, 30>::integrate(
                [&](double tau) {
                    return tau / 2 * first(tau * tau / 4)[0] * second(tau * tau / 4)[0];
                },
                0.0, 2.0);
            BOOST_TEST(std::abs(product - (i == j ? 1 : 0)) < 1e-10);
        }
    }
    const problem even(fractional_order(0.2).with_terminal(-1), 1, 0, 1, -1, 1);
    const double length = std::pow(2, 0.2) / 0.2;
    check_mode(even, 4, std::pow(5 * pi / length, 2));
    const auto state = even.eigenfunction(0)(0);
    BOOST_TEST(std::abs(state[0] - std::sqrt(2 / length) * std::sin(5 * pi / length)) < 1e-10);
    BOOST_TEST(std::abs(state[1] -
                        std::sqrt(2 / length) * pi / length * std::cos(5 * pi / length)) < 1e-10);
}

BOOST_AUTO_TEST_CASE(any_condition_and_any_units_work) {
    problem rod(1, 1, 0, 1, 0, 1);
    check_mode(rod.left(50, 1), 0, -2500);
    check_modes(rod.left(0, -1).right(0, 3), {0, pi * pi});
    check_mode(problem(1, 1e12, 0, 1e-12, 0, 1e-9), 1, 4 * pi * pi * 1e42);
    // Each material holds one half wave.
    check_mode(problem(
                   1, 1, 0, [](double x) { return x < 1.0 / 3 ? 4 : 1; }, 0, 1),
               1, 2.25 * pi * pi);
}

BOOST_AUTO_TEST_CASE(singular_ends_add_no_zero, *boost::unit_test::label("long")) {
    problem legendre(
        1, [](double x) { return 1 - x * x; }, 0, 1, -1, 1);
    check_modes(legendre.left(0, 1).right(0, 1), {0, 2, 6});
    for (const double order : {1.0, 2.5, 6.0}) {
        const auto q = [=](double x) { return (order * order - 0.25) / (x * x); };
        check_mode(problem(1, 1, q, 1, 0, 1), 1, bessel_zero_squared(order, 2));
    }
    check_mode(problem(
                   1, 1, [](double x) { return 2 / (x * x) - 1 / x; }, 1, 0, 200),
               1, -1.0 / 36);
    check_mode(problem(
                   1, 1, [](double x) { return x * x; }, 1, -45, 45),
               0, 1);
}

BOOST_AUTO_TEST_CASE(a_deep_barrier_costs_little, *boost::unit_test::label("long")) {
    const problem morse(
        1, 1, [](double x) { return 25 * (std::exp(-2 * x) - 2 * std::exp(-x)); }, 1, -20, 30);
    check_modes(morse, {-20.25, -12.25});
    BOOST_TEST(morse.eigenfunction(0).steps() < 3000U);
    check_mode(problem(
                   1, 1, [](double x) { return x * x + 9 / (64 * std::pow(x, 6)); }, 1, 0, 10),
               0, 4);
    check_mode(problem(1, 1, 0, 1, 0, 1).left(1e6, 1), 0, -1e12);
}

/// A thin coat is as good as the condition y = y' / 1000.
BOOST_AUTO_TEST_CASE(a_thin_layer_at_an_end_is_seen) {
    const problem coated(
        1, [](double x) { return x < 1e-7 ? 1e-4 : 1; }, 0, 1, 0, 1);
    BOOST_TEST(relative_error(coated.eigenvalue(0),
                              problem(1, 1, 0, 1, 1e-7, 1).left(-1000, 1).eigenvalue(0)) < 1e-9);
}

BOOST_AUTO_TEST_CASE(mixed_eigenfunctions_get_a_warning) {
    BOOST_TEST(!coffey_evans(36).eigenfunction(2).warning().empty());
}

BOOST_AUTO_TEST_CASE(bad_input_gets_its_cause) {
    using std::invalid_argument;
    const auto dip = [](double x) { return (x - 0.5) * (x - 0.5); };
    CHECK_THROWS(invalid_argument, "must be positive", problem(1, dip, 0, 1, 0, 1));
    CHECK_THROWS(invalid_argument, "must be positive", problem(1, 1, 0, -1, 0, 1));
    CHECK_THROWS(invalid_argument, "finite", problem(1, 1, not_a_number, 1, 0, 1));
    CHECK_THROWS(invalid_argument, "t1 must lie above", problem(1, 1, 0, 1, 1, 1));
    CHECK_THROWS(invalid_argument, "alpha", problem(1.5, 1, 0, 1, 0, 1));
    CHECK_THROWS(invalid_argument, "not both zero", problem(1, 1, 0, 1, 0, 1).left(0, 0));
    const auto steep = [](double t) { return std::pow(t - 1, 0.1); };
    CHECK_THROWS(std::runtime_error, "too few digits",
                 problem(fractional_order(0.1).with_terminal(1), 1, 0, steep, 1, 2).eigenvalue(0));
    const auto radius = [](double x) { return x; };
    CHECK_THROWS(std::runtime_error, "too singular",
                 problem(1, radius, 0, radius, 0, 1).eigenvalue(0));
    CHECK_THROWS(std::runtime_error, "too singular",
                 problem(
                     1, 1, [](double x) { return -1 / (x * x); }, 1, 0, 1)
                     .eigenvalue(0));
}

BOOST_AUTO_TEST_SUITE_END()
