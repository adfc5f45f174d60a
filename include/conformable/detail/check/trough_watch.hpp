// Notices when components would grow again that have fallen below their tolerance, or have come
// within rounding of a steady level.
//
// No comparison of runs need show that. Such components do not limit the steps, and a long implicit
// step damps growth as it damps decay. Every run can so miss the second wave of an epidemic.
#ifndef CONFORMABLE_DETAIL_CHECK_TROUGH_WATCH_HPP
#define CONFORMABLE_DETAIL_CHECK_TROUGH_WATCH_HPP

#include <conformable/detail/check/size_watch.hpp>
#include <conformable/detail/run/diagnosis.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

namespace conformable::detail {

template <class Types>
class trough_watch {
    using state = typename Types::state_type;
    using real = typename Types::value_type;

public:
    bool has_seen_growth() const { return sum_.matters(); }

    /// After a step h, in a run of this length. lost(i) is the tolerance of a component
    /// that is below it, and else 0.
    template <class Equation, class Lost>
    void note_step([[maybe_unused]] const Equation& f, [[maybe_unused]] const state& y,
                   [[maybe_unused]] const real& tau, [[maybe_unused]] const real& h,
                   [[maybe_unused]] const real& length,
                   [[maybe_unused]] const std::vector<component_size<real>>& sizes,
                   [[maybe_unused]] Lost lost) {
        if constexpr (is_real_v<component_t<state>>) {
            const double step = std::abs(static_cast<double>(h));
            if (!has_seen_growth() && sum_.pass(step, static_cast<double>(length)))
                sum_.add(rate_at(f, y, tau, h, sizes, lost), step);
        }
    }

private:
    /// Of the Jacobian among the lost components. If there are more, they are summed into groups.
    static constexpr std::size_t most_groups = 8;

    /// A change of fewer roundings in a step has under six digits.
    static constexpr int few_roundings = 1 << 21;

    /// In a small system, if a component that once moved is near to being stopped by rounding: a
    /// shift for it and for all that nearly stand still, since those may be what holds it.
    /// Otherwise zeros.
    static std::vector<real> shifts_on_level(const state& y,
                                             const std::vector<component_size<real>>& sizes) {
        const real precision = state_epsilon<state, real>();
        std::vector<real> shifts(sizes.size());
        if (across_processes(y, sizes.size(), std::plus<std::size_t>()) > most_groups)
            return shifts;
        const real least_change = (std::min)(few_roundings * precision, sqrt(precision) / 32);
        bool all_move = true;
        for (std::size_t i = 0; i < sizes.size(); ++i) {
            const component_size<real>& own = sizes[i];
            const real change = abs(own.now - own.before);
            if (own.has_changed && change < 1024 * sqrt(precision) * own.now) {
                shifts[i] = sqrt(precision) * own.peak;
                all_move = all_move && change > least_change * own.now;
            }
        }
        return on_every_process(y, all_move) ? std::vector<real>(sizes.size()) : shifts;
    }

    template <class Equation, class Lost>
    BOOST_NOINLINE static double CONFORMABLE_DETAIL_RARE
    rate_at(const Equation& f, const state& y, const real& tau, const real& h,
            const std::vector<component_size<real>>& sizes, Lost lost) {
        std::vector<real> shifts = shifts_on_level(y, sizes);
        std::vector<unsigned char> groups(shifts.size(), most_groups);
        std::size_t count = 0;
        real least = largest_finite<real>();
        for (std::size_t i = 0; i < shifts.size(); ++i) {
            if ((shifts[i] = (std::max)(shifts[i], lost(i))) > 0) {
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
        std::vector<double> rates(n * n);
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
                    rates[groups[i] * n + column] += static_cast<double>(
                        real((h < 0 ? -1 : 1) * (*after - *before) / shifts[i]));
            }
            for (std::size_t row = 0; row < n; ++row)
                rates[row * n + column] =
                    across_processes(y, rates[row * n + column], std::plus<double>());
        }
        double rate = 0;
        for (const std::complex<double>& each : growing_modes(rates, n))
            rate = (std::max)(rate, each.real());
        return rate * static_cast<double>(n) / static_cast<double>(count);
    }

    growth_sum sum_;
};

} // namespace conformable::detail

#endif
