// How each entry of the legend is drawn. Lines differ in their dashes as well as their colours,
// which are Okabe and Ito's, and points in their shapes.
#ifndef CONFORMABLE_DETAIL_PLOT_STYLE_HPP
#define CONFORMABLE_DETAIL_PLOT_STYLE_HPP

#include <conformable/detail/plot/panel.hpp>
#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace conformable::detail::drawing {

/// From dark to light, so that it reads in grey too.
inline constexpr const char* field_palette =
    "(0 '#2a1a5e', 1 '#31688e', 2 '#2a9d8f', 3 '#9ccf5a', 4 '#fdf3a8')";

class styles {
public:
    /// A curve of more winds too tightly for a broad line, and a cloud of more needs dots.
    static constexpr std::size_t many_points = 4000;

    /// Points are so many times their usual size. The legend must outlive it.
    styles(const std::vector<legend_entry>& legend, double zoom, bool has_transparency)
        : legend_(legend), zoom_(zoom), has_transparency_(has_transparency) {}

    /// `count` is the number of points that are drawn; 0 for the sample in the legend.
    std::string of(std::size_t entry, std::size_t count) const {
        const legend_entry& own = legend_[entry];
        const std::size_t rank = rank_of(entry);
        switch (own.kind) {
        case look::map:
            return " with image";
        case look::surface:
            return " with pm3d";
        case look::band:
            return std::string(" with filledcurves fillstyle ") +
                   (has_transparency_ ? "transparent " : "") + "solid 0.25 noborder" +
                   colour(rank_of_line_for(entry));
        case look::points:
            if (own.most_points <= few_points)
                return " with points linecolor rgb '#000000'" + mark(rank, 0.8);
            // Shapes cannot be told apart in a cloud.
            return " with points" + colour(rank + count_before(legend_.size(), look::line)) +
                   (count == 0 || own.most_points <= many_points ? mark(0, count == 0 ? 0.8 : 0.4)
                                                                 : mark(square, 0.1));
        case look::marked_line:
            return " with linespoints linewidth 1.5" + colour(rank) + mark(rank, 1);
        default:
            return std::string(" with lines linewidth ") + (count > many_points ? "0.8" : "2") +
                   colour(rank) + " dashtype " + dashes[rank % dashes.size()];
        }
    }

private:
    static constexpr std::size_t few_points = 200;
    static constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#000000",
                                        "#cc79a7", "#e69f00", "#56b4e9"};
    static constexpr std::array dashes{"solid",  "(8,4)",         "(2,3)", "(10,3,2,3)",
                                       "(18,5)", "(8,3,2,3,2,3)", "(4,6)", "(18,3,6,3)"};
    static constexpr std::array marks{7, 4, 9, 12, 2, 6, 5, 8, 11};

    /// A file holds it in half the bytes of a disc.
    static constexpr std::size_t square = 6;

    static std::string colour(std::size_t rank) {
        return std::string(" linecolor rgb '") + colours[rank % colours.size()] + '\'';
    }

    std::string mark(std::size_t rank, double size) const {
        return " pointsize " + to_text(size * zoom_) + " pointtype " +
               std::to_string(marks[rank % marks.size()]);
    }

    /// Among the entries of its kind.
    std::size_t rank_of(std::size_t entry) const {
        return count_before(entry, legend_[entry].kind);
    }

    std::size_t count_before(std::size_t entry, look kind) const {
        return static_cast<std::size_t>(
            std::count_if(legend_.begin(), legend_.begin() + static_cast<std::ptrdiff_t>(entry),
                          [&](const legend_entry& each) { return each.kind == kind; }));
    }

    /// A band has the colour of the line with its label, or else of the line with its rank.
    std::size_t rank_of_line_for(std::size_t band) const {
        for (std::size_t k = 0; k < legend_.size() && !legend_[band].label.empty(); ++k) {
            if (legend_[k].kind == look::line && legend_[k].label == legend_[band].label)
                return rank_of(k);
        }
        return rank_of(band);
    }

    const std::vector<legend_entry>& legend_;
    double zoom_;
    bool has_transparency_;
};

} // namespace conformable::detail::drawing

#endif
