// The size of a figure, and the places of its panels below the legend. Lengths are in the pixels of
// a screen, on which a letter is about ten wide.
#ifndef CONFORMABLE_DETAIL_PLOT_PAGE_HPP
#define CONFORMABLE_DETAIL_PLOT_PAGE_HPP

#include <conformable/detail/plot/panel.hpp>
#include <conformable/detail/support/text.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace conformable::detail::drawing {

class page {
public:
    /// Of a PNG whose size is given.
    static constexpr int dots_per_inch = 300;

    page(const figure& given, std::size_t panels, const std::vector<legend_entry>& legend)
        : format_(given.format), is_sized_(given.size.has_value()) {
        across = panels <= 3 ? panels : panels == 4 ? 2 : panels <= 9 ? 3 : 4;
        const bool is_wide = legend[0].kind == look::marked_line || legend[0].kind == look::map ||
                             legend[0].kind == look::surface;
        width_ = panels == 1 ? 720 : (is_wide ? 500 : 400) * static_cast<double>(across);
        std::size_t widest = 0;
        double entries = 0;
        for (const legend_entry& each : legend) {
            widest = (std::max)(widest, width_of(each.label));
            entries += each.label.empty() ? 0 : 1;
        }
        const double entry_width = letter_width * static_cast<double>(widest) + sample_width;
        width_ = given.size ? per_inch * given.size->width
                            : (std::max)(width_, entry_width + sample_width);
        legend_rows = static_cast<std::size_t>(std::ceil(
            entries / (std::max)(std::floor((width_ - sample_width / 2) / entry_width), 1.0)));
        if (given.size)
            fit_into(per_inch * given.size->height, panels);
        down = (panels + across - 1) / across;
        const bool is_tall = !given.phase.empty() || legend[0].kind == look::surface;
        const bool is_usual = panels == 1 || legend[0].kind == look::marked_line;
        if (!given.size)
            height_ = top_margin() + (is_tall    ? 540
                                      : is_usual ? 400
                                                 : 280) *
                                         static_cast<double>(down);
        if (panel_width() < least_width || panel_height() < least_height)
            refuse("the size leaves too little room for ", panels, " panels and the legend");
    }

    std::size_t across = 1;
    std::size_t down = 1;
    std::size_t legend_rows = 0;

    double panel_width() const { return width_ / static_cast<double>(across); }
    double panel_height() const { return (height_ - top_margin()) / static_cast<double>(down); }
    double share_of_height(double pixels) const { return pixels / height_; }

    /// The units of the picture in one of these pixels, over what they are with no size given.
    double zoom() const {
        return !is_sized_ ? 1 : (format_ == "png" ? dots_per_inch : screen) / per_inch;
    }

    std::string terminal() const {
        const bool is_print = format_ == "pdf" || format_ == "eps";
        const auto length = [&](double pixels) {
            return is_print ? to_text(pixels * zoom() / screen) + "in"
                            : to_text(std::round(pixels * zoom()));
        };
        return (format_ == "svg" ? format_ : format_ + "cairo") + " size " + length(width_) + ',' +
               length(height_) +
               (is_print           ? " font 'sans,16'"
                : format_ == "svg" ? " font 'sans-serif,14'"
                                   : " font 'sans,11'") +
               " fontscale " + to_text(zoom() * (is_print ? 0.5 : 1)) + " linewidth " +
               to_text(zoom() * (is_print ? 1.25 : 1)) +
               " noenhanced background '#ffffff' dashlength " + (format_ == "svg" ? "1" : "2");
    }

private:
    static constexpr double letter_width = 10;
    static constexpr double sample_width = 70;
    static constexpr double line_height = 22;
    static constexpr double least_width = 170;
    static constexpr double least_height = 105;
    /// Pixels in an inch of a screen, and of a figure with a size. Its letters then have 9 points.
    static constexpr double screen = 96;
    static constexpr double per_inch = 120;

    double top_margin() const { return 8 + line_height * static_cast<double>(legend_rows); }

    /// Chooses the columns with which the panels are largest, at their usual shape.
    void fit_into(double height, std::size_t panels) {
        height_ = height;
        double best = 0;
        for (std::size_t count = 1; count <= panels; ++count) {
            const std::size_t rows = (panels + count - 1) / count;
            const double room =
                (std::min)(width_ / static_cast<double>(count) / least_width,
                           (height - top_margin()) / static_cast<double>(rows) / least_height);
            if (room > best)
                across = count, best = room;
        }
    }

    std::string format_;
    bool is_sized_;
    double width_ = 0;
    double height_ = 0;
};

} // namespace conformable::detail::drawing

#endif
