#include "peer.hpp"

#include "../smooth_problems.hpp"

#include <heyoka/heyoka.hpp>

#include <algorithm>
#include <array>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

/// The equation in τ.
template <class System, std::size_t Size>
auto equation_of(const System& system, double alpha) {
    std::array<heyoka::expression, Size> y;
    std::array<heyoka::expression, Size> f;
    for (std::size_t i = 0; i < Size; ++i)
        y[i] = heyoka::expression("y" + std::to_string(i));
    system(y, f, heyoka::pow(alpha * heyoka::time, 1 / alpha));
    std::vector<std::pair<heyoka::expression, heyoka::expression>> equation;
    for (std::size_t i = 0; i < Size; ++i)
        equation.emplace_back(y[i], f[i]);
    return equation;
}

/// heyoka's steps depend on the tolerance only through this.
int order_for(double tolerance) {
    return static_cast<int>(std::ceil(1 - std::log(tolerance) / 2));
}

} // namespace

template <class System, std::size_t Size>
void by_heyoka(double alpha, double tolerance, const double* y0, const double* times,
               std::size_t count, double* out) {
    namespace kw = heyoka::kw;
    static std::map<int, heyoka::taylor_adaptive<double>> compiled;
    auto found = compiled.find(order_for(tolerance));
    if (found == compiled.end())
        found =
            compiled
                .try_emplace(order_for(tolerance), equation_of<System, Size>(System(), alpha),
                             std::vector<double>(Size), kw::tol = tolerance, kw::fast_math = true)
                .first;
    heyoka::taylor_adaptive<double>& integrator = found->second;

    // Where t has no series on the terminal, the run starts a hundredth of a tolerance later.
    const bool is_smooth = System::autonomous || 1 / alpha == std::floor(1 / alpha);
    std::vector<double> taus(count, is_smooth ? 0 : tolerance / 100);
    for (std::size_t k = 1; k < count; ++k)
        taus[k] = std::pow(times[k], alpha) * (1 / alpha);
    std::copy_n(y0, Size, integrator.get_state_data());
    integrator.set_time(taus[0]);
    const auto result = integrator.propagate_grid(std::move(taus));
    if (std::get<0>(result) != heyoka::taylor_outcome::time_limit)
        throw std::runtime_error("heyoka has stopped");
    std::copy(std::get<5>(result).begin(), std::get<5>(result).end(), out);
}

void sweep_by_heyoka(unsigned batch, double tolerance, const double* rhos, const double* taus,
                     std::size_t count, double* out) {
    namespace kw = heyoka::kw;
    static std::map<std::pair<unsigned, int>, heyoka::taylor_adaptive_batch<double>> compiled;
    const std::pair key{batch, order_for(tolerance)};
    auto found = compiled.find(key);
    if (found == compiled.end()) {
        using system = smooth::lorenz_with<heyoka::expression>;
        found = compiled
                    .try_emplace(key, equation_of<system, 3>(system{heyoka::par[0]}, 1),
                                 std::vector<double>(3 * batch), batch, kw::tol = tolerance,
                                 kw::fast_math = true)
                    .first;
    }
    heyoka::taylor_adaptive_batch<double>& integrator = found->second;
    std::vector<double> ends(batch);
    for (std::size_t first = 0; first < count; first += batch) {
        std::fill_n(integrator.get_state_data(), 3 * batch, 1.0);
        std::copy_n(rhos + first, batch, integrator.get_pars_data());
        std::copy_n(taus + first, batch, ends.begin());
        integrator.set_time(0.0);
        integrator.propagate_until(ends);
        std::copy_n(integrator.get_state_data(), batch, out + first);
    }
}

template void by_heyoka<smooth::lorenz, 3>(double, double, const double*, const double*,
                                           std::size_t, double*);
template void by_heyoka<smooth::roessler, 3>(double, double, const double*, const double*,
                                             std::size_t, double*);
template void by_heyoka<smooth::pendulum, 2>(double, double, const double*, const double*,
                                             std::size_t, double*);
template void by_heyoka<smooth::henon_heiles, 4>(double, double, const double*, const double*,
                                                 std::size_t, double*);
template void by_heyoka<smooth::growth, 1>(double, double, const double*, const double*,
                                           std::size_t, double*);
template void by_heyoka<smooth::oscillator, 2>(double, double, const double*, const double*,
                                               std::size_t, double*);
template void by_heyoka<smooth::pleiades, 28>(double, double, const double*, const double*,
                                              std::size_t, double*);
