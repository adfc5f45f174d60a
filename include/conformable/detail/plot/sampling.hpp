// Chooses enough points of a solution for it to look smooth.
#ifndef CONFORMABLE_DETAIL_PLOT_SAMPLING_HPP
#define CONFORMABLE_DETAIL_PLOT_SAMPLING_HPP

#include <conformable/detail/plot/figure.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::drawing {

/// Adds points between the steps of a solution, until each straight piece is within a fraction of a
/// pixel of the curve.
class refinement {
public:
    /// There is a view for each column.
    refinement(const series& curve, std::vector<std::size_t> wanted, std::vector<view> views)
        : curve_(curve), wanted_(std::move(wanted)), views_(std::move(views)) {}

    columns run() {
        columns nodes = curve_.nodes(wanted_);
        if (curve_.between && views_[0].limits)
            nodes = within(nodes, *views_[0].limits);
        if (!curve_.between || nodes[0].size() > most_points / least_pieces)
            return nodes;
        // A step may be long, so the size of the picture is taken from inside the steps too.
        const columns coarse = divide(nodes);
        for (std::size_t k = 0; k < coarse.size(); ++k)
            allowed_.push_back(least_bend(coarse, k));
        columns fine(coarse.size());
        add_row(fine, row(coarse, 0));
        for (std::size_t n = 1; n < coarse[0].size(); ++n)
            refine(fine, row(coarse, n - 1), row(coarse, n));
        if (views_[0].is_log && !views_[0].limits)
            drop_still_start(fine);
        return fine;
    }

private:
    static constexpr double pixels = 4000;
    /// Reading a step's polynomial leaves no more than so many.
    static constexpr double roundings = 16;
    static constexpr std::size_t least_pieces = 3;
    static constexpr std::size_t most_points = 300'000;
    /// A jump ends as a piece so many halvings short.
    static constexpr int most_halvings = 40;

    static numbers row(const columns& all, std::size_t n) {
        numbers own;
        for (const numbers& column : all)
            own.push_back(column[n]);
        return own;
    }

    /// NaN for a value that the axis cannot show.
    double shown(std::size_t k, double x) const {
        return !views_[k].is_log ? x : x > 0 ? std::log(x) : std::nan("");
    }

    /// A smaller one cannot be seen, or is only rounding.
    double least_bend(const columns& all, std::size_t k) const {
        double low = infinity<double>();
        double high = -low;
        for (const double x : all[k])
            low = std::fmin(low, shown(k, x)), high = std::fmax(high, shown(k, x));
        // A logarithm turns a relative rounding into an absolute one.
        const double size = std::fmax(std::abs(low), std::abs(high)) + (views_[k].is_log ? 1 : 0);
        if (const std::optional<range>& limits = views_[k].limits)
            high = std::fmin(high, low + shown(k, limits->high) - shown(k, limits->low));
        return std::fmax((high - low) / pixels, roundings * curve_.rounding * size);
    }

    /// The nodes in a range of t, and the points at which the curve enters and leaves that.
    columns within(const columns& nodes, const range& limits) const {
        const auto [first, last] = std::minmax(nodes[0].front(), nodes[0].back());
        const auto at = [&, low = first, high = last](double t) {
            return curve_.between(wanted_,
                                  std::clamp(std::clamp(t, limits.low, limits.high), low, high));
        };
        columns kept(nodes.size());
        add_row(kept, at(nodes[0].front()));
        for (std::size_t n = 1; n + 1 < nodes[0].size(); ++n) {
            if (nodes[0][n] > limits.low && nodes[0][n] < limits.high)
                add_row(kept, row(nodes, n));
        }
        add_row(kept, at(nodes[0].back()));
        return kept;
    }

    columns divide(const columns& nodes) const {
        columns all(nodes.size());
        const numbers& t = nodes[0];
        for (std::size_t n = 0; n < t.size(); ++n) {
            for (std::size_t k = 1; n > 0 && k < least_pieces; ++k)
                add_row(all, curve_.between(wanted_, t[n - 1] + (t[n] - t[n - 1]) *
                                                                    static_cast<double>(k) /
                                                                    least_pieces));
            add_row(all, row(nodes, n));
        }
        return all;
    }

    /// Adds the points after `first`, up to and including `last`.
    void refine(columns& all, numbers first, numbers last) const {
        std::vector<std::pair<numbers, int>> ends{{std::move(last), 0}};
        while (!ends.empty()) {
            const auto [end, halvings] = ends.back();
            const bool is_geometric = views_[0].is_log && first[0] > 0 && end[0] > 0;
            const double t =
                is_geometric ? std::sqrt(first[0]) * std::sqrt(end[0]) : (first[0] + end[0]) / 2;
            if (halvings < most_halvings && all[0].size() < most_points &&
                (t - first[0]) * (end[0] - t) > 0) {
                if (numbers middle = curve_.between(wanted_, t); bends(first, middle, end)) {
                    ends.back().second = halvings + 1;
                    ends.emplace_back(std::move(middle), halvings + 1);
                    continue;
                }
            }
            add_row(all, first = end);
            ends.pop_back();
        }
    }

    /// A logarithmic axis never reaches 0, so a piece from there must be level.
    bool bends(const numbers& first, const numbers& middle, const numbers& last) const {
        const bool is_endless = views_[0].is_log && (first[0] == 0 || last[0] == 0);
        for (std::size_t k = 1; k < middle.size(); ++k) {
            const double before = shown(k, first[k]);
            const double after = shown(k, last[k]);
            if (std::abs(is_endless ? after - before : shown(k, middle[k]) - (before + after) / 2) >
                allowed_[k])
                return true;
        }
        return false;
    }

    /// The first steps may be 1e-30 long, and would fill a logarithmic axis with nothing to see.
    void drop_still_start(columns& all) const {
        const auto has_moved = [&](std::size_t n) {
            for (std::size_t k = 1; k < all.size(); ++k) {
                if (std::abs(all[k][n] - all[k][0]) >
                    (views_[k].is_log ? std::abs(all[k][0]) / 100 : 10 * allowed_[k]))
                    return true;
            }
            return false;
        };
        std::size_t n = 0;
        while (all[0][0] == 0 && n + 1 < all[0].size() && 1000 * all[0][n + 1] < all[0].back() &&
               !has_moved(n + 1))
            ++n;
        for (numbers& column : all)
            column.erase(column.begin(), column.begin() + static_cast<std::ptrdiff_t>(n));
    }

    const series& curve_;
    std::vector<std::size_t> wanted_;
    std::vector<view> views_;
    numbers allowed_;
};

} // namespace conformable::detail::drawing

#endif
