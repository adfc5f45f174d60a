// Jacobians whose structure is found from f.
#include "../support/allocations.hpp"
#include "../support/torus.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/mittag_leffler.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

#include <numeric>

using namespace conformable;

namespace structure_suite {

/// Two species that diffuse on a ring of n points, and turn into each other at rate(t, point).
/// Species s of point k is component place(s, k).
struct exchange {
    std::size_t n;
    std::function<std::size_t(std::size_t, std::size_t)> place;
    std::function<double(double, std::size_t)> rate = [](double, std::size_t) { return 1e6; };

    void operator()(const vector& y, vector& f, double t) const {
        for (std::size_t k = 0; k < n; ++k) {
            for (const std::size_t s : {0, 1}) {
                const double own = y[place(s, k)];
                f[place(s, k)] = static_cast<double>(n * n) * (y[place(s, (k + 1) % n)] - 2 * own +
                                                               y[place(s, (k + n - 1) % n)]) +
                                 rate(t, k) * (y[place(1 - s, k)] - own);
            }
        }
    }

    vector wave(double amplitude) const {
        vector y(2 * n);
        for (std::size_t k = 0; k < n; ++k)
            y[place(0, k)] = y[place(1, k)] =
                1 + amplitude * std::sin(2 * diffusion::pi * static_cast<double>(k) /
                                         static_cast<double>(n));
        return y;
    }

    double decay() const { return 4 * diffusion::rate(n / 2 - 1); }
};

exchange side_by_side(std::size_t n) {
    return {n, [](std::size_t s, std::size_t k) { return 2 * k + s; }};
}

exchange one_after_another(std::size_t n) {
    return {n, [n](std::size_t s, std::size_t k) { return s * n + k; }};
}

exchange scrambled(std::size_t n) {
    return {n, [n](std::size_t s, std::size_t k) { return (2 * k + s) * 7919 % (2 * n); }};
}

solution<vector> by_radau(const any_system& f, const vector& y0, double t1) {
    return solve(radau<vector>(1, 1e-8, 1e-8), f, y0, 0, t1, {{t1}});
}

} // namespace structure_suite

BOOST_AUTO_TEST_SUITE(structure_suite)

BOOST_AUTO_TEST_CASE(any_layout_of_a_ring_takes_few_evaluations_and_little_memory,
                     *boost::unit_test::label("long")) {
    for (const exchange& ring : {side_by_side(1000), one_after_another(1000), scrambled(1000)}) {
        const auto check = [&](double left, std::size_t most_evaluations, auto run) {
            const std::size_t bytes = peak_bytes_during([&] {
                const solution<vector> y = run(any_system(ring), ring.wave(1));
                BOOST_TEST(largest_difference(y(0.02), ring.wave(left)) < 1e-7);
                BOOST_TEST(y.evaluations() < most_evaluations);
            });
            BOOST_TEST(bytes < 3500U * 2000);
        };
        const double left = std::exp(-0.02 * ring.decay());
        check(left, 800, [](const auto& f, const auto& y0) { return by_radau(f, y0, 0.02); });
        check(left, 1000, [](const auto& f, const auto& y0) {
            return solve(f, 1, y0, 0, 0.02, one_run_to(0.02));
        });
        check(mittag_leffler(0.7, -std::pow(0.02, 0.7) * ring.decay()), 1500,
              [](const auto& f, const auto& y0) {
                  return solve(adaptive_caputo<vector>(0.7, 1e-8, 1e-8), f, y0, 0, 0.02, {{0.02}});
              });
    }
}

BOOST_AUTO_TEST_CASE(entries_may_appear_during_the_run, *boost::unit_test::label("long")) {
    // The weaker rate is too small beside the diffusion to show in a check of the Jacobian.
    for (const double rate : {1e4, 1e9}) {
        for (const bool is_local : {false, true}) {
            exchange ring = one_after_another(1000);
            ring.rate = [=](double t, std::size_t k) {
                return is_local && k / 100 != 3 ? 0 : rate * std::max(t - 0.01, 0.0) * 100;
            };
            const auto y = by_radau(ring, ring.wave(1), 0.1);
            BOOST_TEST(largest_difference(y(0.1), ring.wave(std::exp(-0.1 * ring.decay()))) < 1e-7);
            // One dense Jacobian would take 2000.
            BOOST_TEST(y.evaluations() < 5000U);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_total_or_a_common_source_does_not_make_it_dense,
                     *boost::unit_test::label("long")) {
    constexpr std::size_t n = 3000;
    // After the rod come the integral of its mean, and a source that it does not yet feel.
    const any_system f = [](const vector& y, vector& dy, double t) {
        const vector rod(y.begin(), y.begin() + n);
        diffusion()(rod, dy, t);
        for (std::size_t i = 0; i < n; ++i)
            dy[i] += y[n + 1];
        dy[n] = std::accumulate(rod.begin(), rod.end(), 0.0) / n;
        dy[n + 1] = -1e6 * y[n + 1];
    };
    vector start = diffusion::mode(n);
    const double mean = std::accumulate(start.begin(), start.end(), 0.0) / n;
    start.resize(n + 2);
    const auto y = by_radau(f, start, 0.1);
    const double left = std::exp(-0.1 * diffusion::rate(n));
    BOOST_TEST(std::abs(y(0.1)[n / 2] - left * start[n / 2]) < 1e-7);
    BOOST_TEST(std::abs(y(0.1)[n] - mean * (1 - left) / diffusion::rate(n)) < 1e-7);
    BOOST_TEST(y.evaluations() < 1500U);
}

BOOST_AUTO_TEST_CASE(a_grid_is_a_wide_band_and_a_mean_field_is_dense,
                     *boost::unit_test::label("long")) {
    const torus grid{16};
    BOOST_TEST(largest_difference(by_radau(grid, grid.exact(0), 0.01)(0.01), grid.exact(0.01)) <
               1e-7);
    const any_system crowd = [](const vector& y, vector& f, double) {
        const double mean = std::accumulate(y.begin(), y.end(), 0.0) / 140;
        std::transform(y.begin(), y.end(), f.begin(),
                       [=](double x) { return 1e6 * (mean - x) - x; });
    };
    vector start(140);
    start[0] = 140;
    BOOST_TEST(largest_difference(solve(crowd, 1, start, 0, 1)(1), vector(140, std::exp(-1.0))) <
               1e-7);
}

BOOST_AUTO_TEST_CASE(a_stepper_forgets_the_structure_of_its_last_run) {
    radau<vector> stepper(1, 1e-8, 1e-8);
    const exchange ring = one_after_another(100);
    solve(std::ref(stepper), any_system(relaxation()), ring.wave(1), 0, 0.02);
    BOOST_TEST(solve(std::ref(stepper), any_system(ring), ring.wave(1), 0, 0.02, {{0.02}})(0.02) ==
               by_radau(ring, ring.wave(1), 0.02)(0.02));
}

BOOST_AUTO_TEST_CASE(a_node_with_a_tiny_tolerance_gets_a_sound_column) {
    const exchange ring = side_by_side(500);
    const auto centred = [&](double amplitude) {
        vector y = ring.wave(amplitude);
        for (double& each : y)
            --each;
        return y;
    };
    const auto y =
        solve(radau<vector>(1, 1e-13, 1e-6), any_system(ring), centred(1), 0, 0.02, {{0.02}});
    BOOST_TEST(largest_difference(y(0.02), centred(std::exp(-0.02 * ring.decay()))) < 1e-5);
    BOOST_TEST(y.steps() < 40U);
}

BOOST_AUTO_TEST_CASE(a_stiff_hub_does_not_keep_the_steps_short, *boost::unit_test::label("long")) {
    const any_system f = [](const vector& y, vector& dy, double) {
        for (std::size_t i = 0; i < 256; ++i)
            dy[i] = 1e5 * (y[256] - y[i]) - y[i];
        dy[256] = 1e5 * (std::accumulate(y.begin(), y.end() - 1, 0.0) / 256 - y[256]) - y[256];
    };
    const auto y = by_radau(f, vector(257, 1), 5);
    BOOST_TEST(largest_difference(y(5), vector(257, std::exp(-5.0))) < 1e-6);
    BOOST_TEST(y.steps() < 2000U);
}

BOOST_AUTO_TEST_CASE(a_complex_state_with_its_own_jacobian_has_a_structure_too,
                     *boost::unit_test::label("long")) {
    using complex = std::complex<double>;
    using state = std::vector<complex>;
    constexpr std::size_t n = 20'000; // far too many for a dense matrix
    const complex rate(1e4, 1e3);
    const auto f = [=](const state& y, state& dy, double) {
        for (std::size_t i = 0; i < n; ++i)
            dy[i] = rate * (y[(i + 1) % n] - 2.0 * y[i] + y[(i + n - 1) % n]);
    };
    const auto jacobian = [=](const state&, auto& matrix, double) {
        for (std::size_t i = 0; i < n; ++i) {
            matrix(i, i) = -2.0 * rate;
            matrix(i, (i + 1) % n) = matrix((i + 1) % n, i) = rate;
        }
    };
    const double angle = 2 * std::acos(-1.0) / n;
    state wave(n);
    for (std::size_t i = 0; i < n; ++i)
        wave[i] = std::polar(1.0, angle * static_cast<double>(i));
    const auto y =
        solve(radau<state>(1, 1e-6, 1e-6), std::make_pair(f, jacobian), wave, 0, 100, {{100}});
    BOOST_TEST(std::abs(y(100)[0] - std::exp(-400.0 * rate * std::pow(std::sin(angle / 2), 2))) <
               1e-5);
    BOOST_TEST(y.steps() < 20U);
}

BOOST_AUTO_TEST_SUITE_END()
