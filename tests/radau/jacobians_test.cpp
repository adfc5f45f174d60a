#include "../support/allocations.hpp"
#include "../support/diffusion.hpp"
#include "../support/memory_cap.hpp"

#include <conformable/adams_moulton.hpp>
#include <conformable/eigen.hpp>
#include <conformable/solve.hpp>
#include <conformable/sundials.hpp>

#include <Eigen/Dense>

#include <numeric>

using namespace conformable;

namespace jacobians_suite {

using system_type = std::function<void(const vector&, vector&, double)>;

template <class Stepper, class System = system_type>
solution<vector> cool(Stepper stepper, std::size_t n, System f = diffusion()) {
    auto y = solve(stepper, f, diffusion::mode(n), 0, 0.1, {{0.1}});
    const double amplitude = std::exp(-diffusion::rate(n) * std::pow(0.1, 0.8) / 0.8);
    BOOST_TEST(largest_difference(y(0.1), diffusion::mode(n, amplitude)) < 1e-7);
    return y;
}

template <class... Options>
radau<vector> stiff(const Options&... options) {
    return {0.8, 1e-9, 1e-9, options...};
}

Eigen::SparseMatrix<double> band_pattern(int n, int width) {
    Eigen::SparseMatrix<double> pattern(n, n);
    for (int j = 0; j < n; ++j) {
        for (int i = std::max(j - width, 0); i <= std::min(j + width, n - 1); ++i)
            pattern.insert(i, j) = 0;
    }
    return pattern;
}

struct stencil {
    double scale = 1;

    template <class Matrix>
    void operator()(const vector& y, Matrix& j, double /*t*/) const {
        const int n = static_cast<int>(y.size());
        for (int i = 0; i < n; ++i) {
            for (int k = std::max(i - 1, 0); k <= std::min(i + 1, n - 1); ++k)
                j(i, k) = scale * (n + 1) * (n + 1) * (i == k ? -2 : 1);
        }
    }
};

} // namespace jacobians_suite

BOOST_AUTO_TEST_SUITE(jacobians_suite)

BOOST_AUTO_TEST_CASE(a_structure_saves_evaluations) {
    const std::size_t found = cool(stiff(), 100).evaluations();
    const std::size_t band = cool(stiff(banded{1, 1}), 100).evaluations();
    BOOST_TEST(band + 95 < found);
    BOOST_TEST(cool(stiff(sparse(band_pattern(100, 1))), 100).evaluations() < band + 50);
    BOOST_TEST(cool(stiff(0.01, banded{3, 2}, odeint::range_algebra()), 100).steps() >= 10U);
    BOOST_TEST(cool(stiff(banded{1, 1}), 10'000).evaluations() < 2 * band);
    const auto bdf = rescaled(cvode<vector>(1e-10, 1e-10, cvode_method::bdf, banded{1, 1}), 0.8);
    BOOST_TEST(cool(bdf, 1000).evaluations() < 1000U);
}

BOOST_AUTO_TEST_CASE(a_jacobian_may_take_any_matrix) {
    const system_type f = diffusion();
    const std::size_t by_differences = cool(stiff(), 30).evaluations();
    BOOST_TEST(cool(stiff(), 30, std::pair(f, stencil())).evaluations() < by_differences);
    cool(stiff(banded{1, 1}), 30, std::pair(f, stencil()));
    cool(stiff(sparse(band_pattern(30, 2))), 30, std::pair(f, stencil()));
    const auto in_eigen = [](const vector& y, Eigen::MatrixXd& j, double t) { stencil()(y, j, t); };
    BOOST_TEST(cool(stiff(), 30, std::pair(f, in_eigen)).evaluations() < by_differences);
#if HAS_UBLAS
    const auto in_ublas = [](const vector& y, boost::numeric::ublas::matrix<double>& j, double t,
                             vector&) { stencil()(y, j, t); };
    cool(stiff(banded{1, 1}), 30, std::pair(f, in_ublas));
#endif
}

/// Runs as C++20 too. With α = 1 the scheme is the trapezoidal rule.
BOOST_AUTO_TEST_CASE(newtons_method_in_adams_moulton_needs_no_ublas) {
    vector y = diffusion::mode(30);
    adams_moulton<vector>(1).do_step(std::pair(diffusion(), stencil()), y, 0.0, 0.1);
    const double half = 0.05 * diffusion::rate(30);
    BOOST_TEST(largest_difference(y, diffusion::mode(30, (1 - half) / (1 + half))) < 1e-13);
}

/// The matrices have large entries off the diagonal, so that rows must be swapped.
BOOST_AUTO_TEST_CASE(random_band_systems_are_solved_as_eigen_solves_them) {
    dice random(2);
    for (int trial = 0; trial < 200; ++trial) {
        const int n = 1 + trial % 12, lower = trial % 4, upper = trial / 4 % 3;
        detail::band_lu<double> band(lower, upper);
        detail::dense_lu<double> dense;
        band.clear(n);
        dense.clear(n);
        Eigen::MatrixXd a = Eigen::MatrixXd::Zero(n, n);
        for (int i = 0; i < n; ++i) {
            for (int j = std::max(i - lower, 0); j <= std::min(i + upper, n - 1); ++j)
                band(i, j) = dense(i, j) = a(i, j) = random.between(-1, 1);
        }
        const Eigen::VectorXd b = Eigen::VectorXd::Ones(n);
        Eigen::VectorXd x = b, z = b;
        BOOST_TEST_REQUIRE((band.factor() && dense.factor()));
        band.solve(x.data());
        dense.solve(z.data());
        BOOST_TEST((a * x - b).norm() < 1e-13 * x.norm());
        BOOST_TEST((a * z - b).norm() < 1e-13 * z.norm());
    }
}

BOOST_AUTO_TEST_CASE(a_wrong_structure_or_jacobian_costs_time_or_is_named,
                     *boost::unit_test::label("long")) {
    const auto check = [](auto job) {
        try {
            job();
        } catch (const solve_error<vector>& error) {
            BOOST_TEST(std::string(error.what()).find("too narrow") != std::string::npos,
                       error.what());
        }
    };
    for (const std::size_t n : {10, 80}) {
        for (const banded band : {banded{0, 0}, banded{1, 0}, banded{0, 1}})
            check([&] { cool(stiff(band), n); });
        for (const double scale : {0.0, 0.9, 1e6, -1.0, not_a_number})
            check([&] {
                cool(stiff(banded{1, 1}), n, std::pair(system_type(diffusion()), stencil{scale}));
            });
    }
    cool(stiff(banded{0, 0}), 10);
}

BOOST_AUTO_TEST_CASE(a_structure_that_does_not_fit_is_refused) {
    CHECK_THROWS(std::invalid_argument, "banded{5, 1} does not fit", cool(stiff(banded{5, 1}), 5));
    CHECK_THROWS(std::invalid_argument, "size 4 does not fit",
                 cool(stiff(sparse(band_pattern(4, 1))), 5));
    CHECK_THROWS(std::invalid_argument, "does not fit",
                 cool(cvode<vector>(1, 1, cvode_method::bdf, banded{1, 5}), 5));
    CHECK_THROWS(std::invalid_argument, "got -1", banded{-1, 1});
    CHECK_THROWS(std::invalid_argument, "square", sparse(Eigen::SparseMatrix<double>(2, 3)));
}

BOOST_AUTO_TEST_CASE(a_band_takes_under_a_kilobyte_a_point) {
    BOOST_TEST(peak_bytes_during([] { cool(stiff(banded{1, 1}), 10'000); }) < 1000U * 10'000);
}

BOOST_AUTO_TEST_CASE(a_dense_jacobian_that_does_not_fit_is_named,
                     *boost::unit_test::label("heap")) {
    const memory_cap cap(2'000'000'000);
    const system_type crowd = [](const vector& y, vector& f, double) {
        f.assign(y.size(), -std::accumulate(y.begin(), y.end(), 0.0));
    };
    for (const char* words : {"20000 components needs 32000 MB", "banded{lower, upper} or sparse"})
        CHECK_THROWS(std::runtime_error, words, cool(stiff(), 20'000, crowd));
}

BOOST_AUTO_TEST_CASE(cvode_may_do_without_a_matrix) {
    const auto bdf = rescaled(cvode<vector>(1e-10, 1e-10, cvode_method::bdf, matrix_free{}), 0.8);
    BOOST_TEST(peak_bytes_during([&] { cool(bdf, 300); }) < 300U * 300 * 4);
    BOOST_TEST(
        cool(rescaled(cvode<vector>(1e-10, 1e-10, cvode_method::bdf, 0.001, matrix_free{}), 0.8),
             20)
            .steps() >= 100U);
}

/// A source fills all modes. By t = 0.3 all but the slowest have settled.
BOOST_AUTO_TEST_CASE(gmres_keeps_the_slow_mode_of_a_fine_grid, *boost::unit_test::label("long")) {
    constexpr std::size_t n = 400;
    const system_type heated = [](const vector& y, vector& f, double t) {
        diffusion()(y, f, t);
        for (double& each : f)
            each += 2;
    };
    const auto y = solve(rescaled(cvode<vector>(1e-5, 1e-5, cvode_method::bdf, matrix_free{}), 1),
                         heated, vector(n), 0, 0.3, {{0.3}});
    const double h = 1.0 / (n + 1);
    const double x = 200 * h;
    const double slowest = 4 * h / std::tan(diffusion::pi * h / 2) / diffusion::rate(n) *
                           std::exp(-0.3 * diffusion::rate(n)) * std::sin(diffusion::pi * x);
    BOOST_TEST(std::abs(y(0.3)[199] - (x * (1 - x) - slowest)) < 1e-4);
}

BOOST_AUTO_TEST_CASE(a_boundary_that_the_system_never_writes_stays_put) {
    const any_system rod = [](const vector& u, vector& du, double) {
        for (std::size_t i = 1; i + 1 < u.size(); ++i)
            du[i] = 1e3 * (u[i - 1] - 2 * u[i] + u[i + 1]);
    };
    vector u(21);
    u.front() = 1;
    u.back() = 3;
    const vector end = solve(radau<vector>(0.8, 1e-8, 1e-8, banded{1, 1}), rod, u, 0, 10)(10);
    for (std::size_t i = 0; i < end.size(); ++i)
        BOOST_TEST(std::abs(end[i] - 1 - 0.1 * static_cast<double>(i)) < 1e-7);
}

BOOST_AUTO_TEST_SUITE_END()
