#include "../support/checks.hpp"

#include <conformable/mittag_leffler.hpp>

#include <complex>
#include <type_traits>
#include <utility>

using conformable::mittag_leffler;

namespace mittag_leffler_suite {

using complex = std::complex<double>;
using big_complex = std::complex<big>;

const double pi = std::acos(-1.0);

template <class Number>
double error_of(const Number& actual, const Number& expected) {
    return static_cast<double>(std::abs(actual - expected) / std::abs(expected));
}

big inverse_gamma(const big& x) {
    return x <= 0 && x == floor(x) ? big(0) : big(1 / tgamma(x));
}

/// Σ c_k z^k by Horner's rule.
big_complex polynomial(const std::vector<big>& coefficients, const big_complex& z) {
    big_complex sum;
    for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c)
        sum = sum * z + *c;
    return sum;
}

complex rounded(const big_complex& z) {
    return {static_cast<double>(z.real()), static_cast<double>(z.imag())};
}

/// The defining series in 50 digits, for |z|^(1/α) up to the radius.
class power_series {
public:
    power_series(double alpha, double beta, double radius) {
        for (int k = 0; alpha * (k - 2) + beta < 4 * radius + 25 + (std::max)(beta, 0.0); ++k)
            coefficients_.push_back(inverse_gamma(big(alpha) * k + beta));
    }

    complex operator()(const complex& z) const {
        return rounded(polynomial(coefficients_, {z.real(), z.imag()}));
    }

private:
    std::vector<big> coefficients_;
};

/// Σ s^(1-β) e^s / α over the roots of s^α = z, minus Σ z^-k / Γ(β - αk), in 50 digits. It is for
/// α ≤ 2, |z| ≥ 10 and |z|^(1/α) ≥ 200.
class asymptotic_series {
public:
    asymptotic_series(double alpha, double beta) : alpha_(alpha), beta_(beta), coefficients_(1) {
        for (int k = 1; k <= 24; ++k)
            coefficients_.push_back(-inverse_gamma(beta_ - alpha_ * k));
    }

    complex operator()(const complex& z) const {
        const big x = z.real();
        const big y = z.imag();
        const big square = x * x + y * y;
        const big log_radius = log(square) / (2 * alpha_);
        const big radius = exp(log_radius);
        const big& big_pi = boost::math::constants::pi<big>();
        big_complex sum = polynomial(coefficients_, {x / square, -y / square});
        for (int k = -1; k <= 1; ++k) {
            const big angle = (atan2(y, x) + 2 * k * big_pi) / alpha_;
            if (abs(angle) >= big_pi || radius * cos(angle) < -1000)
                continue;
            const big size = exp(radius * cos(angle) + (1 - beta_) * log_radius) / alpha_;
            const big phase = radius * sin(angle) + (1 - beta_) * angle;
            sum += big_complex(size * cos(phase), size * sin(phase));
        }
        return rounded(sum);
    }

private:
    big alpha_;
    big beta_;
    std::vector<big> coefficients_;
};

/// The real axis, the rays where a pole crosses the cut or starts to grow, and random rays.
vector directions(double alpha, dice& random) {
    return {0, pi, alpha * pi, alpha * pi / 2, random.between(-pi, 0), random.between(0, pi)};
}

void check_against_series(double alpha, double beta, double radius, dice& random) {
    const power_series exact(alpha, beta, radius);
    double worst = 0;
    for (int trial = 0; trial < 4; ++trial) {
        for (const double angle : directions(alpha, random)) {
            const double size = trial == 0 ? random.log_between(1e-3, 1)
                                           : std::pow(random.log_between(0.5, radius), alpha);
            const complex z = std::polar(size, angle);
            worst = worse(worst, error_of(mittag_leffler(alpha, beta, z), exact(z)));
        }
    }
    BOOST_TEST(worst < 1e-12, "alpha " << alpha << ", beta " << beta << ": " << worst);
}

} // namespace mittag_leffler_suite

BOOST_AUTO_TEST_SUITE(mittag_leffler_suite)

BOOST_AUTO_TEST_CASE(matches_the_closed_forms) {
    dice random(1);
    double worst = 0;
    for (int trial = 0; trial < 300; ++trial) {
        const complex z = std::polar(random.log_between(0.1, 600), random.between(-pi, pi));
        const complex root = std::sqrt(z);
        const double x = random.between(-20, 20);
        for (const double error :
             {error_of(mittag_leffler(1, z), std::exp(z)),
              error_of(mittag_leffler(1, 2, z), (std::exp(z) - 1.0) / z),
              error_of(mittag_leffler(1, -3, z), z * z * z * z * std::exp(z)),
              error_of(mittag_leffler(2, z), std::cosh(root)),
              error_of(mittag_leffler(2, 2, z), std::sinh(root) / root),
              error_of(mittag_leffler(4, z * z), (std::cosh(root) + std::cos(root)) / 2.0),
              error_of(mittag_leffler(0.5, x), std::exp(x * x) * std::erfc(-x)),
              error_of(mittag_leffler(1, 30 * x), std::exp(30 * x))})
            worst = worse(worst, error);
    }
    BOOST_TEST(worst < 1e-12);
    BOOST_TEST(mittag_leffler(0.7, 0.0) == 1);
    BOOST_TEST(mittag_leffler(0.7, -2, 0.0) == 0);
    BOOST_TEST(error_of(mittag_leffler(1e-20, -3.0), 0.25) < 1e-14);
}

BOOST_AUTO_TEST_CASE(matches_the_power_series_in_every_direction) {
    dice random(2);
    check_against_series(0.1, 0.1, 2, random);
    for (int trial = 0; trial < 8; ++trial) {
        const double alpha = random.between(0.3, 2);
        check_against_series(alpha, trial % 2 == 0 ? alpha : random.between(0, 3), 12, random);
    }
}

BOOST_AUTO_TEST_CASE(matches_the_power_series_for_unusual_parameters) {
    dice random(3);
    for (const auto& [alpha, beta] :
         {std::pair(3.0, 1.0), std::pair(2.7, 0.4), std::pair(7.3, 2.0), std::pair(20.0, 1.0),
          std::pair(0.8, -6.3), std::pair(2 + 1e-9, -8.0), std::pair(1 - 1e-11, 1e-13),
          std::pair(1.4, 15.0), std::pair(1.6, 100.0)})
        check_against_series(alpha, beta, alpha > 2 ? 30 : 15, random);
    check_against_series(0.05, 1, 1.2, random);
}

BOOST_AUTO_TEST_CASE(keeps_its_relative_accuracy_for_a_large_z) {
    dice random(4);
    for (const auto& [alpha, beta] :
         {std::pair(0.1, 0.1), std::pair(0.01, 0.01), std::pair(0.3, 3.0), std::pair(0.8, 0.8),
          std::pair(0.50001, 0.49999), std::pair(1 - 1e-12, 1.0), std::pair(1 + 1e-7, 1 + 1e-7),
          std::pair(1.0, 1e-9), std::pair(1.5, 0.5), std::pair(1.7, 2.2)}) {
        const asymptotic_series exact(alpha, beta);
        const double least = (std::max)(10.0, std::pow(200, alpha));
        double worst = 0;
        for (int trial = 0; trial < 10; ++trial) {
            const double angle = trial < 2 ? pi : random.between(0.51 * alpha * pi, pi);
            const complex z = std::polar(trial == 0 ? 1e4 : random.log_between(least, 1e4), angle);
            worst = worse(worst, error_of(mittag_leffler(alpha, beta, z), exact(z)));
        }
        BOOST_TEST(worst < 1e-12, "alpha " << alpha << ", beta " << beta << ": " << worst);
    }
    BOOST_TEST(error_of(mittag_leffler(0.5, -1e300), 1e-300 / std::sqrt(pi)) < 1e-13);
    BOOST_TEST(mittag_leffler(1, -1e4) == 0);
}

BOOST_AUTO_TEST_CASE(is_accurate_as_a_pole_crosses_the_contour) {
    // The pole is at s = z, and the sweep of √z passes over several nodes.
    double worst = 0;
    for (int i = 0; i < 60; ++i) {
        for (int j = 0; j < 40; ++j) {
            const complex z = std::pow(complex(0.8 + 0.01 * i, 0.01 * j), 2);
            worst = worse(worst, error_of(mittag_leffler(1, 2, z), (std::exp(z) - 1.0) / z));
        }
    }
    BOOST_TEST(worst < 1e-13);
}

BOOST_AUTO_TEST_CASE(returns_the_type_of_z_with_its_precision) {
    static_assert(std::is_same_v<decltype(mittag_leffler(1, 2)), double>);
    static_assert(std::is_same_v<decltype(mittag_leffler(0.5, 2.0F)), float>);
    static_assert(std::is_same_v<decltype(mittag_leffler(1, 2, complex())), complex>);
    const long double exact = std::exp(9.0L) * std::erfc(3.0L);
    BOOST_TEST(relative_error(mittag_leffler(0.5, -3), exact) < 1e-14);
    BOOST_TEST(relative_error(mittag_leffler(0.5F, -3.0F), exact) < 1e-7);
    BOOST_TEST(relative_error(mittag_leffler(0.5, -3.0L), exact) <
               50 * std::numeric_limits<long double>::epsilon());
    BOOST_TEST(mittag_leffler(1.5, std::complex<float>(-30)).imag() == 0);
}

BOOST_AUTO_TEST_CASE(refuses_bad_arguments) {
    for (const double alpha : {0.0, -1.0, 21.0, not_a_number, infinite})
        CHECK_THROWS(std::domain_error, "mittag_leffler: alpha must", mittag_leffler(alpha, 1.0));
    for (const double beta : {-11.0, 101.0, not_a_number, -infinite})
        CHECK_THROWS(std::domain_error, "beta must", mittag_leffler(0.5, beta, 1.0));
    for (const double x : {not_a_number, infinite, -infinite}) {
        CHECK_THROWS(std::domain_error, "z must be finite", mittag_leffler(0.5, x));
        CHECK_THROWS(std::domain_error, "z must be finite", mittag_leffler(0.5, complex(1, x)));
    }
}

BOOST_AUTO_TEST_CASE(refuses_a_result_that_it_cannot_give) {
    BOOST_TEST(error_of(mittag_leffler(1, 709.5), std::exp(709.5)) < 1e-12);
    CHECK_THROWS(std::overflow_error, "overflows", mittag_leffler(1, 710));
    CHECK_THROWS(std::overflow_error, "overflows", mittag_leffler(1, 90.0F));
    CHECK_THROWS(std::overflow_error, "overflows", mittag_leffler(0.1, complex(1e4, 1)));
    CHECK_THROWS(std::overflow_error, "overflows", mittag_leffler(3, -1e300));
    CHECK_THROWS(std::runtime_error, "oscillates too fast", mittag_leffler(2, -1e100));
}

BOOST_AUTO_TEST_SUITE_END()
