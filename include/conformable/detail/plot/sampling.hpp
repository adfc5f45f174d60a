// Chooses the points of a curve: enough for it to look smooth, and no more than can be seen.
#ifndef CONFORMABLE_DETAIL_PLOT_SAMPLING_HPP
#define CONFORMABLE_DETAIL_PLOT_SAMPLING_HPP

#include <conformable/detail/plot/series.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail::drawing {

/// Adds points between the steps of a solution, until each straight piece is within a fraction of a
/// pixel of the curve.
class refinement {
public:
    /// `is_log` has a flag for each column.
    refinement(const series& curve, std::vector<std::size_t> wanted, std::vector<bool> is_log)
        : curve_(curve), wanted_(std::move(wanted)), is_log_(std::move(is_log)) {}

    columns run() {
        columns nodes = curve_.nodes(wanted_);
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
        if (is_log_[0])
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
        return !is_log_[k] ? x : x > 0 ? std::log(x) : std::nan("");
    }

    /// A smaller one cannot be seen, or is only rounding.
    double least_bend(const columns& all, std::size_t k) const {
        double low = infinity<double>();
        double high = -low;
        for (const double x : all[k])
            low = std::fmin(low, shown(k, x)), high = std::fmax(high, shown(k, x));
        // A logarithm turns a relative rounding into an absolute one.
        const double size = std::fmax(std::abs(low), std::abs(high)) + (is_log_[k] ? 1 : 0);
        return std::fmax((high - low) / pixels, roundings * curve_.rounding * size);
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
            const bool is_geometric = is_log_[0] && first[0] > 0 && end[0] > 0;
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
        const bool is_endless = is_log_[0] && (first[0] == 0 || last[0] == 0);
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
                    (is_log_[k] ? std::abs(all[k][0]) / 100 : 10 * allowed_[k]))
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
    std::vector<bool> is_log_;
    numbers allowed_;
};

/// Noisy values turn at two points in three, and a profile seldom.
inline bool looks_like_curve(const numbers& y) {
    constexpr std::size_t most_marks = 20;
    std::size_t turns = 0;
    for (std::size_t n = 2; n < y.size(); ++n)
        turns +=
            (y[n] > y[n - 1] && y[n - 1] < y[n - 2]) || (y[n] < y[n - 1] && y[n - 1] > y[n - 2])
                ? 1U
                : 0U;
    return y.size() > most_marks && (8 * turns < y.size() || y.size() > 10 * most_marks);
}

/// Of the points in each narrow strip of the x axis, keeps the ends and the extremes.
inline columns thinned(const numbers& x, const numbers& y, bool is_log) {
    constexpr double strips = 4000;
    if (static_cast<double>(x.size()) <= 4 * strips)
        return {x, y};
    double low = infinity<double>();
    double high = -low;
    const auto shown = [=](double t) { return is_log ? std::log(t) : t; };
    for (const double t : x) {
        if (is_finite(shown(t)))
            low = std::fmin(low, shown(t)), high = std::fmax(high, shown(t));
    }
    const auto strip = [&](std::size_t n) {
        return std::floor((shown(x[n]) - low) / (high - low) * strips);
    };
    columns kept(2);
    for (std::size_t first = 0, end = 0; first < x.size(); first = end) {
        const double own = strip(first);
        std::size_t least = first;
        std::size_t most = first;
        for (end = first + 1; end < x.size() && strip(end) == own; ++end) {
            least = y[end] < y[least] ? end : least;
            most = y[end] > y[most] ? end : most;
        }
        for (const std::size_t n :
             {first, (std::min)(least, most), (std::max)(least, most), end - 1})
            add_row(kept, {x[n], y[n]});
    }
    return kept;
}

} // namespace conformable::detail::drawing

#endif
