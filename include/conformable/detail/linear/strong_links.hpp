// Finds the links of each unknown that stand out from what it does through a few sums.
#ifndef CONFORMABLE_DETAIL_LINEAR_STRONG_LINKS_HPP
#define CONFORMABLE_DETAIL_LINEAR_STRONG_LINKS_HPP

#include <conformable/detail/linear/dependence.hpp>
#include <conformable/detail/linear/low_rank.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

namespace conformable::detail {

/// It moves one unknown at a time, so that a sum changes little, however strong it is. That takes n
/// evaluations, but only a few dozen to give nothing because the rank of the rest is not low.
template <class Real>
CONFORMABLE_DETAIL_RARE std::optional<dependence> strong_links(const trial_point<Real>& point) {
    constexpr std::size_t samples = 9;
    constexpr int stands_out = 4;
    const std::size_t n = point.size;
    std::vector<Real> steps(n);
    for (std::size_t j = 0; j < n; ++j)
        steps[j] = point.moved[j] - point.base[j];
    std::vector<Real> change(n);
    const auto move = [&](std::size_t j) {
        point.set(point.moved, j, j + 1);
        const Real* const slope = point.evaluate();
        for (std::size_t i = 0; i < n; ++i)
            change[i] = slope[i] - point.base_slope[i];
        point.set(point.base, j, j + 1);
        return std::all_of(change.begin(), change.end(),
                           [](const Real& x) { return is_finite(x); });
    };

    // What the sums do to a row is its second largest change, since the largest may be a link.
    scattered_order order(n);
    std::vector<Real> largest(n);
    std::vector<Real> usual(n);
    for (std::size_t k = 0; k < samples; ++k) {
        if (!move(order.next()))
            return std::nullopt;
        for (std::size_t i = 0; i < n; ++i) {
            usual[i] = (std::max)(usual[i], std::min<Real>(largest[i], abs(change[i])));
            largest[i] = std::max<Real>(largest[i], abs(change[i]));
        }
    }

    low_rank<Real> sums(steps.data(), n);
    std::vector<std::vector<std::size_t>> links(n);
    std::vector<Real> ratios;
    for (std::size_t k = 0; k < n; ++k) {
        const std::size_t j = order.next();
        if (!move(j))
            return std::nullopt;
        // The level of this unknown is that of most rows. Far below the usual one, it is rounding.
        ratios.assign(1, Real(0));
        for (std::size_t i = 0; i < n; ++i) {
            if (usual[i] > 0)
                ratios.push_back(abs(change[i]) / usual[i]);
        }
        const auto most = ratios.begin() + static_cast<std::ptrdiff_t>(ratios.size() * 7 / 8);
        std::nth_element(ratios.begin(), most, ratios.end());
        const Real level = stands_out * std::max<Real>(*most, Real(1) / 1024);
        for (std::size_t i = 0; i < n; ++i) {
            if (i == j || abs(change[i]) > level * usual[i])
                links[j].push_back(i);
        }
        if (8 * links[j].size() > n || !sums.learn(j, steps[j], change, links[j]))
            return std::nullopt;
    }
    dependence found;
    for (const std::vector<std::size_t>& rows : links) {
        found.columns.items.insert(found.columns.items.end(), rows.begin(), rows.end());
        found.columns.close_list();
    }
    return found;
}

} // namespace conformable::detail

#endif
