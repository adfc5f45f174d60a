// Notices when components that have fallen below their tolerance would grow again.
//
// No comparison of runs need show that. Such components do not limit the steps, and a long implicit
// step damps growth as it damps decay. Every run can so miss the second wave of an epidemic.
#ifndef CONFORMABLE_DETAIL_CHECK_TROUGH_WATCH_HPP
#define CONFORMABLE_DETAIL_CHECK_TROUGH_WATCH_HPP

#include <conformable/detail/run/diagnosis.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

namespace conformable::detail {

/// The Jacobian among the lost components. If there are more, they are summed into so many groups.
inline constexpr std::size_t most_groups = 8;
using group_matrix = std::array<std::array<double, most_groups>, most_groups>;

/// The largest real part of an eigenvalue, from the size of a high power of I + δ A.
inline double fastest_growth(group_matrix a, std::size_t n) {
    const auto scale_to_one = [n](group_matrix& m) {
        double size = 0;
        for (std::size_t k = 0; k < n * n; ++k)
            size = (std::max)(size, std::abs(m[k / n][k % n]));
        for (std::size_t k = 0; k < n * n && size > 0; ++k)
            m[k / n][k % n] /= size;
        return size;
    };
    const double size = scale_to_one(a);
    if (n == 1 || !(size > 0))
        return size * a[0][0];
    // δ is so small that an oscillation seems to grow by only 1e-7 of its frequency.
    constexpr double delta = 0x1p-22;
    for (std::size_t k = 0; k < n * n; ++k)
        a[k / n][k % n] = delta * a[k / n][k % n] + (k / n == k % n ? 1 : 0);
    double rate = 0;
    for (int squarings = 1; squarings <= 52; ++squarings) {
        group_matrix square{};
        for (std::size_t i = 0; i < n; ++i) {
            for (std::size_t j = 0; j < n; ++j) {
                for (std::size_t k = 0; k < n; ++k)
                    square[i][k] += a[i][j] * a[j][k];
            }
        }
        rate += std::ldexp(std::log(scale_to_one(a = square)), -squarings);
    }
    return size * (rate / delta - delta);
}

template <class Types>
class trough_watch {
    using state = typename Types::state_type;
    using real = typename Types::value_type;

public:
    /// Whether they would have grown enough for their error to show.
    bool has_seen_growth() const { return growth_ > most_growth; }

    /// After a step h, in a run of this length. lost(i) is the tolerance of a component
    /// that is below it, and else 0.
    template <class Equation, class Lost>
    void note_step(const Equation& f, const state& y, const real& tau, const real& h,
                   const real& length, Lost lost) {
        unseen_ += abs(h);
        if (++steps_ < most_unseen_steps && fewest_looks * unseen_ < length)
            return;
        if constexpr (is_real_v<component_t<state>>) {
            if (!has_seen_growth())
                growth_ +=
                    static_cast<double>(unseen_) * (std::max)(rate_at(f, y, tau, h, lost), 0.0);
        }
        unseen_ = 0;
        steps_ = 0;
    }

private:
    static constexpr std::size_t most_unseen_steps = 32;
    static constexpr int fewest_looks = 24;
    /// Its exponential is 20.
    static constexpr double most_growth = 3;

    template <class Equation, class Lost>
    BOOST_NOINLINE static double rate_at(const Equation& f, const state& y, const real& tau,
                                         const real& h, Lost lost) {
        std::vector<real> shifts(detail::components(y).size);
        std::vector<unsigned char> groups(shifts.size(), most_groups);
        std::size_t count = 0;
        real least = largest_finite<real>();
        for (std::size_t i = 0; i < shifts.size(); ++i) {
            if ((shifts[i] = lost(i)) > 0) {
                groups[i] = static_cast<unsigned char>(count++ % most_groups);
                least = (std::min)(least, shifts[i]);
            }
        }
        count = across_processes(y, count, std::plus<std::size_t>());
        if (count == 0)
            return 0;
        // Unequal shifts within a group would diffuse, which looks like growth at the smaller ones.
        if (count > most_groups)
            shifts.assign(shifts.size(), -across_processes(y, real(-least), larger()));

        const std::size_t n = (std::min)(count, most_groups);
        const box<state> base = slope_as_state<Types>(f, box<state>(y), tau);
        group_matrix rates{};
        for (std::size_t column = 0; column < n; ++column) {
            box<state> moved(y);
            f.space.visit(
                [&](std::size_t i, auto&& x) {
                    x += static_cast<component_t<state>>(groups[i] == column ? shifts[i] : real(0));
                },
                *moved);
            moved = slope_as_state<Types>(f, std::move(moved), tau);
            auto after = detail::components(*moved).first;
            auto before = detail::components(*base).first;
            for (std::size_t i = 0; i < shifts.size(); ++i, ++after, ++before) {
                if (groups[i] < n)
                    rates[groups[i]][column] += static_cast<double>(
                        real((h < 0 ? -1 : 1) * (*after - *before) / shifts[i]));
            }
            for (std::size_t row = 0; row < n; ++row)
                rates[row][column] = across_processes(y, rates[row][column], std::plus<double>());
        }
        const double rate =
            fastest_growth(rates, n) * static_cast<double>(n) / static_cast<double>(count);
        return is_finite(rate) ? rate : 0;
    }

    double growth_ = 0; ///< the logarithm of the factor
    real unseen_ = 0;
    std::size_t steps_ = 0;
};

} // namespace conformable::detail

#endif
