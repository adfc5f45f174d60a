// The limits of Eigen's sparse LU.
#include "../support/diffusion.hpp"
#include "../support/memory_cap.hpp"

#include <conformable/eigen.hpp>
#include <conformable/solve.hpp>

#include <numeric>

using namespace conformable;

namespace sparse_suite {

Eigen::SparseMatrix<double> pattern_of(int n, const std::vector<Eigen::Triplet<double>>& entries) {
    Eigen::SparseMatrix<double> pattern(n, n);
    pattern.setFromTriplets(entries.begin(), entries.end());
    return pattern;
}

/// Five points on a torus.
sparse grid(int side) {
    const int n = side * side;
    std::vector<Eigen::Triplet<double>> entries;
    for (int i = 0; i < n; ++i) {
        for (const int offset : {1, side, n - side, n - 1})
            entries.emplace_back(i, (i + offset) % n, 1);
    }
    return sparse(pattern_of(n, entries));
}

} // namespace sparse_suite

BOOST_AUTO_TEST_SUITE(sparse_suite)

BOOST_AUTO_TEST_CASE(a_lack_of_memory_is_an_exception_with_the_size,
                     *boost::unit_test::label("heap")) {
    const radau<vector> stepper(1, 1e-3, 1e-3, grid(100));
    int refused = 0;
    int solved = 0;
    for (double room = 16e6; room < 150e6; room += 8e6) {
        const memory_cap cap(memory_cap::in_use() + room);
        try {
            const auto y =
                solve(stepper, any_system(relaxation()), vector(10'000, 1.0), 0, 1e-3, {{1e-3}});
            solved += std::abs(y(1e-3)[0] - std::exp(-1e-3)) < 1e-6;
        } catch (const std::runtime_error& error) {
            ++refused;
            BOOST_TEST(std::string(error.what()).find("10000 components needs") !=
                           std::string::npos,
                       error.what());
        }
    }
    BOOST_TEST((refused > 0 && solved > 0));
}

BOOST_AUTO_TEST_CASE(an_empty_state_is_solved) {
    const radau<vector> stepper(1, 1e-6, 1e-6, sparse(pattern_of(0, {})));
    BOOST_TEST(solve(stepper, any_system(relaxation()), {}, 0, 1)(1).empty());
}

/// Colouring this pattern would take minutes.
BOOST_AUTO_TEST_CASE(a_given_jacobian_needs_no_colours, *boost::unit_test::label("long")) {
    const int n = 300'000;
    std::vector<Eigen::Triplet<double>> row;
    for (int j = 0; j < n; ++j)
        row.emplace_back(0, j, 1);
    const any_system f = [](auto& y, auto& dy, double t) {
        relaxation()(y, dy, t);
        dy[0] = std::accumulate(y.begin() + 1, y.end(), 0.0) / (n - 1);
    };
    const auto jacobian = [](const vector&, auto& j, double) {
        for (int i = 1; i < n; ++i)
            j(0, i) = 1.0 / (n - 1), j(i, i) = -1;
    };
    const radau<vector> stepper(1, 1e-4, 1e-4, sparse(pattern_of(n, row)));
    const auto y = solve(stepper, std::make_pair(f, jacobian), vector(n, 1.0), 0, 0.01, {{0.01}});
    BOOST_TEST(std::abs(y(0.01)[0] - (2 - std::exp(-0.01))) < 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
