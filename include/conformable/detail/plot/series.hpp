// What a figure shows of one solution, or of one set of data.
#ifndef CONFORMABLE_DETAIL_PLOT_SERIES_HPP
#define CONFORMABLE_DETAIL_PLOT_SERIES_HPP

#include <conformable/solution.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::drawing {

using numbers = std::vector<double>;

/// Points in the order of the run. Column 0 is t.
using columns = std::vector<numbers>;

enum class look {
    solution,
    data, ///< points or a line, by a guess
    line,
    points,
    marked_line,
    band, ///< its nodes have a lower and an upper column
    map,
    surface
};

struct series {
    look kind = look::solution;
    std::string label;
    /// Of a solution; 0 for data.
    std::size_t components = 0;
    /// The component that data belongs to.
    std::size_t component = 0;
    /// Gives the columns of these components, at the ends of the steps or at the data.
    std::function<columns(const std::vector<std::size_t>&)> nodes;
    /// Gives t and those components at a time between the nodes. Empty if only nodes are known.
    std::function<numbers(const std::vector<std::size_t>&, double)> between;
    /// The relative rounding of its numbers.
    double rounding = epsilon<double>();

    /// Of a field: the place of each component, the times of its nodes, and all components at one
    /// of those, or at any time if it has `between`.
    numbers places;
    numbers times;
    std::function<numbers(double)> profile;

    bool is_data() const { return components == 0; }
    bool is_field() const { return kind == look::map || kind == look::surface; }
};

template <class State>
numbers row_of(double t, const State& y, const std::vector<std::size_t>& wanted) {
    numbers row{t};
    for (const std::size_t i : wanted)
        row.push_back(static_cast<double>(component_at(y, i)));
    return row;
}

inline void add_row(columns& all, const numbers& row) {
    for (std::size_t k = 0; k < row.size(); ++k)
        all[k].push_back(row[k]);
}

template <class State, class Time>
series series_of(std::string label, const solution<State, Time>& y) {
    series own;
    own.label = std::move(label);
    own.components = detail::components(y.states().front()).size;
    own.rounding = std::fmax(own.rounding, static_cast<double>(epsilon<component_t<State>>()));
    own.nodes = [y](const std::vector<std::size_t>& wanted) {
        columns all(wanted.size() + 1);
        for (std::size_t n = 0; n < y.times().size(); ++n)
            add_row(all, row_of(static_cast<double>(y.times()[n]), y.states()[n], wanted));
        return all;
    };
    if (record_of(y).between)
        own.between = [y](const std::vector<std::size_t>& wanted, double t) {
            const auto [first, last] = std::minmax(y.times().front(), y.times().back());
            return row_of(t, y(std::clamp(static_cast<Time>(t), first, last)), wanted);
        };
    return own;
}

template <class State, class Time>
series field_of(look kind, numbers places, const solution<State, Time>& y) {
    series own = series_of("", y);
    own.kind = kind;
    own.places = std::move(places);
    for (const Time& t : y.times())
        own.times.push_back(static_cast<double>(t));
    own.profile = [y](double t) {
        const auto [first, last] = std::minmax(y.times().front(), y.times().back());
        const auto node =
            std::partition_point(y.times().begin(), y.times().end() - 1, [&](const Time& each) {
                return (t - static_cast<double>(each)) *
                           static_cast<double>(record_of(y).direction) >
                       0;
            });
        const State state =
            y(static_cast<double>(*node) == t ? *node
                                              : std::clamp(static_cast<Time>(t), first, last));
        numbers values;
        for (auto x = detail::components(state); x.size > 0; --x.size, ++x.first)
            values.push_back(static_cast<double>(*x.first));
        return values;
    };
    return own;
}

#ifdef CONFORMABLE_SEPARATE_COMPILATION
extern template series series_of(std::string, const solution<double>&);
extern template series series_of(std::string, const solution<std::vector<double>>&);
#endif

} // namespace conformable::detail::drawing

#endif
