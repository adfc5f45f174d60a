// Leaves out the points that nobody could see, so that a picture stays small.
#ifndef CONFORMABLE_DETAIL_PLOT_THINNING_HPP
#define CONFORMABLE_DETAIL_PLOT_THINNING_HPP

#include <conformable/detail/plot/figure.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace conformable::detail::drawing {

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

/// Tells in which of so many strips of an axis a value lies. All that lie beyond it on one side
/// share a strip.
class strips {
public:
    strips(const numbers& values, const view& axis, double count)
        : is_log_(axis.is_log), count_(count) {
        for (const double x : axis.limits ? numbers{axis.limits->low, axis.limits->high} : values) {
            if (is_finite(shown(x)))
                low_ = std::fmin(low_, shown(x)), high_ = std::fmax(high_, shown(x));
        }
    }

    /// From 0 to the count plus 2.
    std::size_t operator()(double x) const {
        const double place = high_ > low_ ? (shown(x) - low_) / (high_ - low_) * count_ : 0;
        return !is_finite(place) ? 0
                                 : static_cast<std::size_t>(std::clamp(place + 1, 0.0, count_ + 2));
    }

private:
    double shown(double x) const { return is_log_ ? std::log(x) : x; }

    bool is_log_;
    double count_;
    double low_ = infinity<double>();
    double high_ = -infinity<double>();
};

/// Of each run of points in one narrow strip of the x axis, keeps the ends and the extremes.
inline columns thinned(const columns& points, const view& x_axis) {
    constexpr std::size_t count = 4000;
    const numbers& x = points[0];
    if (x.size() <= 4 * count)
        return points;
    const strips strip(x, x_axis, count);
    const numbers& lower = points[1];
    const numbers& upper = points.back();
    columns kept(points.size());
    for (std::size_t first = 0, end = 0; first < x.size(); first = end) {
        const std::size_t own = strip(x[first]);
        std::size_t least = first;
        std::size_t most = first;
        for (end = first + 1; end < x.size() && strip(x[end]) == own; ++end) {
            least = lower[end] < lower[least] ? end : least;
            most = upper[end] > upper[most] ? end : most;
        }
        std::size_t last = x.size();
        for (const std::size_t n :
             {first, (std::min)(least, most), (std::max)(least, most), end - 1}) {
            for (std::size_t k = 0; k < points.size() && n != last; ++k)
                kept[k].push_back(points[k][n]);
            last = n;
        }
    }
    return kept;
}

/// Keeps one point in each cell of a grid, which is as fine as `most` points allow.
inline columns thinned_cloud(const columns& points, const view& x_axis, const view& y_axis,
                             std::size_t most) {
    columns kept = points;
    for (std::size_t cells = 2000; kept[0].size() > most; cells = cells * 4 / 5) {
        const strips column(points[0], x_axis, static_cast<double>(cells));
        const strips row(points[1], y_axis, 0.6 * static_cast<double>(cells));
        std::vector<bool> is_taken((cells + 3) * (cells + 3));
        kept.assign(2, {});
        for (std::size_t n = 0; n < points[0].size(); ++n) {
            if (auto cell = is_taken[row(points[1][n]) * (cells + 3) + column(points[0][n])];
                !cell) {
                cell = true;
                add_row(kept, {points[0][n], points[1][n]});
            }
        }
    }
    return kept;
}

} // namespace conformable::detail::drawing

#endif
