// A figure as gnuplot is to draw it.
#ifndef CONFORMABLE_DETAIL_PLOT_PANEL_HPP
#define CONFORMABLE_DETAIL_PLOT_PANEL_HPP

#include <conformable/detail/plot/figure.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace conformable::detail::drawing {

struct trace {
    std::size_t entry; ///< of the legend
    /// A field has x, t and u, with x running fastest.
    columns points;
    std::size_t row_length = 0; ///< of a field
};

struct panel {
    /// Of two axes, or of three. The third of a map is its colour.
    std::vector<std::string> names;
    std::vector<trace> traces;
};

struct legend_entry {
    std::string label;
    look kind;                   ///< never `solution` or `data`
    std::size_t most_points = 0; ///< in one of its traces, before any were left out
};

} // namespace conformable::detail::drawing

#endif
