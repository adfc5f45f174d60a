// Brings a field u(x, t) onto an even grid, of about as many cells as can be seen.
#ifndef CONFORMABLE_DETAIL_PLOT_FIELD_HPP
#define CONFORMABLE_DETAIL_PLOT_FIELD_HPP

#include <conformable/detail/plot/panel.hpp>
#include <conformable/detail/support/irregular.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail::drawing {

class field_grid {
public:
    /// The field must outlive it.
    field_grid(const series& field, const view& x_axis, const view& t_axis, double share)
        : field_(field) {
        if (field.times.front() == field.times.back())
            refuse("a field needs a solution at two times or more");
        const bool is_map = field.kind == look::map;
        // A field that oscillates faster than the rows would show a false period.
        for (const double rows : {1, 2, 4}) {
            x_ = even(field.places, x_axis, std::sqrt(share / rows) * (is_map ? 480 : 140));
            t_ = even(field.times, t_axis, std::sqrt(share) * rows * (is_map ? 300 : 80));
            rows_.clear();
            for (const double t : t_)
                rows_.push_back(row_at(t));
            if (is_resolved())
                return;
        }
        refuse("the field oscillates too fast in t to be seen; choose a part with y_range");
    }

    trace sample(std::size_t entry) const {
        trace all{entry, columns(3), x_.size()};
        for (std::size_t n = 0; n < t_.size(); ++n) {
            for (std::size_t k = 0; k < x_.size(); ++k)
                add_row(all.points, {x_[k], t_[n], rows_[n][k]});
        }
        return all;
    }

private:
    static numbers even(const numbers& given, const view& axis, double count) {
        if (axis.is_log)
            refuse("a field cannot have a logarithmic axis");
        range own{(std::min)(given.front(), given.back()), (std::max)(given.front(), given.back())};
        if (axis.limits)
            own = {(std::max)(own.low, axis.limits->low), (std::min)(own.high, axis.limits->high)};
        if (!(own.low < own.high))
            refuse("no part of the field lies in the range that is given");
        numbers nodes(static_cast<std::size_t>(count) + 1, own.high);
        for (std::size_t k = 0; k + 1 < nodes.size(); ++k)
            nodes[k] = own.low + (own.high - own.low) * static_cast<double>(k) / std::floor(count);
        return nodes;
    }

    /// The index of the node before x, and how far x is towards the next one. Nodes may fall.
    static std::pair<std::size_t, double> place_of(const numbers& nodes, double x) {
        const bool rises = nodes.front() < nodes.back();
        const auto next =
            std::partition_point(nodes.begin() + 1, nodes.end() - 1,
                                 [&](double node) { return rises ? node < x : node > x; });
        return {static_cast<std::size_t>(next - nodes.begin()) - 1,
                (x - next[-1]) / (*next - next[-1])};
    }

    numbers row_at(double t) const {
        const numbers values = profile_at(t);
        numbers row(x_.size());
        for (std::size_t k = 0; k < row.size(); ++k)
            row[k] = value_at(values, k);
        return row;
    }

    /// Whether the field between the rows is near their straight lines, on the whole.
    bool is_resolved() const {
        // Over the range at each x, which five rows for each wave just reach.
        constexpr double most_misfit = 0.05;
        numbers low = rows_[0];
        numbers high = low;
        double misfit = 0;
        double size = 0;
        for (std::size_t n = 1; n < rows_.size(); ++n) {
            const double s = irregular(n);
            const numbers between = row_at(t_[n - 1] + s * (t_[n] - t_[n - 1]));
            for (std::size_t k = 0; k < x_.size(); ++k) {
                misfit += std::abs(between[k] - (1 - s) * rows_[n - 1][k] - s * rows_[n][k]);
                low[k] = (std::min)({low[k], between[k], rows_[n][k]});
                high[k] = (std::max)({high[k], between[k], rows_[n][k]});
                size = largest_magnitude(size, between[k]);
            }
        }
        // A steady field has only its noise.
        const double whole =
            *std::max_element(high.begin(), high.end()) - *std::min_element(low.begin(), low.end());
        double range = 0;
        for (std::size_t k = 0; k < x_.size(); ++k)
            range += (std::max)({high[k] - low[k], whole / 100, 1e-6 * size});
        return misfit <= most_misfit * range * static_cast<double>(rows_.size());
    }

    numbers profile_at(double t) const {
        if (field_.between)
            return field_.profile(t);
        const auto [n, share] = place_of(field_.times, t);
        numbers values = field_.profile(field_.times[n]);
        const numbers later = field_.profile(field_.times[n + 1]);
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] += share * (later[i] - values[i]);
        return values;
    }

    /// Between its neighbours, unless the cell holds a spike or a dip.
    double value_at(const numbers& values, std::size_t k) const {
        const auto read = [&](double x) {
            const auto [n, share] = place_of(field_.places, x);
            return std::pair(n, values[n] + share * (values[n + 1] - values[n]));
        };
        const auto [before, left] = read((x_[k] + x_[k > 0 ? k - 1 : k]) / 2);
        const auto [after, right] = read((x_[k] + x_[(std::min)(k + 1, x_.size() - 1)]) / 2);
        double value = read(x_[k]).second;
        double excess = 0;
        for (std::size_t n = (std::min)(before, after) + 1; n <= (std::max)(before, after); ++n) {
            const double own = (std::max)(values[n] - (std::max)(left, right),
                                          (std::min)(left, right) - values[n]);
            if (own > excess)
                value = values[n], excess = own;
        }
        return value;
    }

    const series& field_;
    numbers x_;
    numbers t_;
    std::vector<numbers> rows_;
};

} // namespace conformable::detail::drawing

#endif
