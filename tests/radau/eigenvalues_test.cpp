// The eigenvalues by which the check finds a mode that grows.
#include "../support/checks.hpp"

#include <conformable/detail/linear/eigenvalues.hpp>

BOOST_AUTO_TEST_SUITE(eigenvalues_suite)

/// A ring in which each component drives the next, in random units. Its eigenvalues are the
/// diagonal plus the n-th roots of 1.
BOOST_AUTO_TEST_CASE(those_of_a_ring_are_found_in_any_units) {
    dice random(1);
    for (const std::size_t n : {1U, 2U, 3U, 4U, 7U, 32U}) {
        vector units(n);
        for (double& each : units)
            each = random.log_between(1e-6, 1e6);
        vector entries(n * n);
        for (std::size_t i = 0; i < n; ++i) {
            entries[i * n + i] -= 0.5;
            entries[i * n + (i + 1) % n] += units[i] / units[(i + 1) % n];
        }
        const conformable::detail::small_spectrum spectrum(entries, n);
        BOOST_TEST_REQUIRE(spectrum.values().size() == n);
        for (std::size_t k = 0; k < n; ++k) {
            const double angle =
                2 * std::acos(-1) * static_cast<double>(k) / static_cast<double>(n);
            double nearest = infinite;
            for (const std::complex<double>& each : spectrum.values())
                nearest = std::min(nearest, std::abs(each + 0.5 - std::polar(1.0, angle)));
            BOOST_TEST(nearest < 1e-4, n << " components");
        }
    }
}

BOOST_AUTO_TEST_CASE(a_neutral_mode_does_not_seem_to_grow) {
    for (const vector& entries :
         {vector{0, 1, -1, 0}, {0, 1e9, 0, 0}, {-1e9, 1, 1e9, -1}, {-1e9, 1e9 + 20, 1e9, -1e9}})
        BOOST_TEST(conformable::detail::growing_modes(entries, 2).empty());
}

/// The second component follows the first, whose rate is then 0.15 - 0.1.
BOOST_AUTO_TEST_CASE(a_fast_component_hides_no_slow_growth) {
    const auto modes = conformable::detail::growing_modes({0.15, -0.1, 1e9, -1e9}, 2);
    BOOST_TEST_REQUIRE(modes.size() == 1U);
    BOOST_TEST(std::abs(modes[0] - 0.05) < 1e-2);
}

BOOST_AUTO_TEST_SUITE_END()
