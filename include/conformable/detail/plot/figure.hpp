// What a user has put into a plot.
#ifndef CONFORMABLE_DETAIL_PLOT_FIGURE_HPP
#define CONFORMABLE_DETAIL_PLOT_FIGURE_HPP

#include <conformable/detail/plot/series.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::drawing {

using indices = std::vector<std::size_t>;

struct range {
    double low;
    double high;
};

/// How the user wants the x or the y axis.
struct view {
    bool is_log = false;
    std::optional<range> limits{};

    bool shows(double x) const {
        return (!is_log || x > 0) && (!limits || (x >= limits->low && x <= limits->high));
    }
};

struct inches {
    static inches checked(double width, double height) {
        for (const double side : {width, height}) {
            if (!(is_finite(side) && side >= 1 && side <= 30))
                throw_error<std::invalid_argument>(
                    "plot", "the width and the height must be from 1 to 30 inches, got ", side);
        }
        return {width, height};
    }

    double width;
    double height;
};

struct figure {
    std::string format; ///< the ending of the path, in small letters
    std::string path;
    std::vector<std::string> names;
    std::vector<series> all{};
    indices phase{}; ///< the components on the axes, unless one is t
    indices only{};  ///< the components that are drawn; empty for all
    bool is_together = false;
    view x{};
    view y{};
    std::optional<inches> size{};
    std::vector<std::string> x_names{}; ///< of each panel, if they differ
};

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
    throw_error<std::invalid_argument>("plot", parts...);
}

/// The ending of a path, in small letters.
inline std::string format_of(const std::string& path) {
    std::string ending = path.substr(path.size() - std::min<std::size_t>(path.size(), 4));
    for (char& letter : ending)
        letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    if (ending != ".svg" && ending != ".png" && ending != ".pdf" && ending != ".eps")
        refuse("the path must end in .svg, .png, .pdf or .eps, got ", path);
    return ending.substr(1);
}

/// Columns that a user has given, of which the first is x. Only a band may be infinite.
inline series series_of_data(look kind, std::string label, columns given, std::size_t component) {
    for (const numbers& column : given) {
        if (column.empty() || column.size() != given[0].size())
            refuse("the data \"", label, "\" needs as many values as times, and at least one, got ",
                   given[0].size(), " times and ", column.size(), " values");
        const bool may_be_infinite = kind == look::band && &column != given.data();
        for (std::size_t n = 0; n < column.size(); ++n) {
            if (may_be_infinite ? is_nan(column[n]) : !is_finite(column[n]))
                refuse("point ", n, " of the data \"", label, "\" is NaN or infinite");
        }
    }
    for (std::size_t n = 0; kind == look::band && n < given[0].size(); ++n) {
        if (given[1][n] > given[2][n])
            refuse("at point ", n, " the lower edge of the band \"", label,
                   "\" is above its upper edge");
    }
    series own;
    own.kind = kind;
    own.label = std::move(label);
    own.component = component;
    own.nodes = [points = std::move(given)](const indices& /*wanted*/) { return points; };
    return own;
}

} // namespace conformable::detail::drawing

#endif
