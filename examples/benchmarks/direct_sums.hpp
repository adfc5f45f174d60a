// The yardstick for caputo: the same scheme on an even grid by its O(N²) sums, for α <= 1.
#ifndef CONFORMABLE_BENCHMARKS_DIRECT_SUMS_HPP
#define CONFORMABLE_BENCHMARKS_DIRECT_SUMS_HPP

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <vector>

/// The weights are computed once and stored backwards, so that each step is one forward pass in
/// vector registers that reads every weight once for all components.
template <class System, std::size_t Size>
std::array<double, Size> direct_sums(System system, const std::array<double, Size>& y0,
                                     double alpha, double dt, std::size_t steps) {
#if defined(__AVX512F__)
    constexpr std::size_t lanes = 8;
#else
    constexpr std::size_t lanes = 4;
#endif
    using pack [[gnu::vector_size(lanes * sizeof(double))]] = double;
    const auto rise = [](std::size_t k, double power) { // (k + 1)^power - k^power
        const auto x = static_cast<double>(k);
        return k == 0 ? 1 : std::pow(x, power) * std::expm1(power * std::log1p(1 / x));
    };
    std::vector<double> flat(steps + lanes);
    std::vector<double> sloped(steps + lanes);
    for (std::size_t k = 0; k < steps; ++k) {
        flat[steps - 1 - k] = rise(k, alpha);
        sloped[steps - 1 - k] = rise(k + 1, alpha + 1) - rise(k, alpha + 1);
    }
    const double flat_scale = std::pow(dt, alpha) / std::tgamma(alpha + 1);
    const double sloped_scale = flat_scale / (alpha + 1);

    std::array<std::vector<double>, Size> past;
    past.fill(std::vector<double>(steps + lanes));
    std::array<double, Size> y = y0;
    std::array<double, Size> f{};
    std::array<double, Size> p{};
    for (std::size_t n = 0; n < steps; ++n) {
        const auto count = static_cast<double>(n);
        system(y, f, count * dt);
        for (std::size_t i = 0; i < Size; ++i)
            past[i][n] = f[i];
        const std::size_t first = steps - 1 - n;
        pack predicted[Size]{};
        pack corrected[Size]{};
        for (std::size_t j = 0; j <= n; j += lanes) {
            pack b, a, slopes;
            std::memcpy(&b, &flat[first + j], sizeof b);
            std::memcpy(&a, &sloped[first + j], sizeof a);
            for (std::size_t i = 0; i < Size; ++i) {
                std::memcpy(&slopes, &past[i][j], sizeof slopes);
                predicted[i] += b * slopes;
                corrected[i] += a * slopes;
            }
        }
        // The first slope has a weight of its own.
        const double excess =
            (alpha + 1) * std::pow(count + 1, alpha) - rise(n, alpha + 1) - sloped[first];
        for (std::size_t i = 0; i < Size; ++i) {
            p[i] = y0[i];
            y[i] = y0[i] + sloped_scale * excess * past[i][0];
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                p[i] += flat_scale * predicted[i][lane];
                y[i] += sloped_scale * corrected[i][lane];
            }
        }
        system(p, f, (count + 1) * dt);
        for (std::size_t i = 0; i < Size; ++i)
            y[i] += sloped_scale * f[i];
    }
    return y;
}

#endif
