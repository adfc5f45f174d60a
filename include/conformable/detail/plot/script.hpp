// Lays out the panels of a figure, with the legend above them, as a script for gnuplot.
#ifndef CONFORMABLE_DETAIL_PLOT_SCRIPT_HPP
#define CONFORMABLE_DETAIL_PLOT_SCRIPT_HPP

#include <conformable/detail/plot/label.hpp>
#include <conformable/detail/plot/series.hpp>
#include <conformable/detail/plot/tics.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <locale>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::drawing {

struct trace {
    std::size_t entry; ///< of the legend
    columns points;
};

struct panel {
    /// Of two axes, or of three.
    std::vector<std::string> names;
    std::vector<trace> traces;
};

struct legend_entry {
    std::string label;
    bool has_line;
};

/// Sizes are in pixels.
class script {
public:
    script(std::vector<panel> panels, std::vector<legend_entry> legend, bool is_log_x,
           bool is_log_y, bool is_phase)
        : panels_(std::move(panels)), legend_(std::move(legend)), is_log_x_(is_log_x),
          is_log_y_(is_log_y), is_phase_(is_phase) {
        const std::size_t count = panels_.size();
        across_ = count <= 3 ? count : count == 4 ? 2 : count <= 9 ? 3 : 4;
        down_ = (count + across_ - 1) / across_;
        width_ = count == 1 ? 720 : 400 * across_;
        std::size_t widest = 0;
        std::size_t entries = 0;
        for (const legend_entry& each : legend_) {
            widest = (std::max)(widest, width_of(each.label));
            entries += each.label.empty() ? 0U : 1U;
        }
        const std::size_t entry_width = letter_width * widest + sample_width;
        width_ = (std::max)(width_, entry_width + sample_width);
        const std::size_t in_a_row = (width_ - sample_width) / entry_width;
        legend_rows_ = (entries + in_a_row - 1) / in_a_row;
        height_ = top_margin() + (is_phase ? 540 : count == 1 ? 400 : 280 * down_);
    }

    /// `format` is svg, png or pdf.
    std::string terminal(const std::string& format) const {
        std::ostringstream out = stream();
        if (format == "pdf")
            out << "pdfcairo size " << static_cast<double>(width_) / 96 << "in,"
                << static_cast<double>(height_) / 96 << "in font 'sans,16' linewidth 1.25";
        else
            out << (format == "svg" ? "svg" : "pngcairo") << " size " << width_ << ',' << height_
                << (format == "svg" ? " font 'sans-serif,14'" : " font 'sans,11'");
        out << " noenhanced background '#ffffff' dashlength " << (format == "svg" ? 1 : 2);
        return out.str();
    }

    std::string text() const {
        std::ostringstream out = stream();
        out << "set grid linecolor '#dddddd' linetype 1\nset xyplane 0\n"
            << (is_log_x_ ? "set logscale x\nunset mxtics\n" : "")
            << (is_log_y_ ? "set logscale y\n" : "") << "set key at screen 0.5,"
            << 1 - share_of_height(8) << " center top vertical maxrows "
            << std::max<std::size_t>(legend_rows_, 1) << " Left reverse samplen 4\n";
        for (std::size_t p = 0; p < panels_.size(); ++p) {
            for (std::size_t k = 0; k < panels_[p].traces.size(); ++k)
                write_data(out, p, k);
        }
        out << "set multiplot\n";
        for (std::size_t p = 0; p < panels_.size(); ++p)
            write_panel(out, p);
        out << "unset multiplot\n";
        return out.str();
    }

private:
    static constexpr std::size_t letter_width = 10;
    static constexpr std::size_t sample_width = 70;
    static constexpr std::size_t line_height = 22;

    static std::ostringstream stream() {
        std::ostringstream out;
        out.imbue(std::locale::classic());
        // With more digits a constant would show its rounding.
        out.precision(std::numeric_limits<double>::digits10);
        return out;
    }

    std::size_t top_margin() const { return 8 + line_height * legend_rows_; }
    double share_of_height(std::size_t pixels) const {
        return static_cast<double>(pixels) / static_cast<double>(height_);
    }

    /// Lines differ in their dashes as well as their colours, which are Okabe and Ito's.
    std::string style(std::size_t entry, bool is_thin) const {
        constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#000000",
                                     "#cc79a7", "#e69f00", "#56b4e9"};
        constexpr std::array dashes{"solid",  "(8,4)",         "(2,3)", "(10,3,2,3)",
                                    "(18,5)", "(8,3,2,3,2,3)", "(4,6)", "(18,3,6,3)"};
        constexpr std::array marks{7, 4, 9, 12, 2, 6, 5, 8};
        const bool has_line = legend_[entry].has_line;
        const auto rank = static_cast<std::size_t>(
            std::count_if(legend_.begin(), legend_.begin() + static_cast<std::ptrdiff_t>(entry),
                          [=](const legend_entry& each) { return each.has_line == has_line; }));
        if (!has_line)
            return " with points linecolor rgb '#000000' pointsize 0.8 pointtype " +
                   std::to_string(marks[rank % marks.size()]);
        return std::string(" with lines linewidth ") + (is_thin ? "0.8" : "2") +
               " linecolor rgb '" + colours[rank % colours.size()] + "' dashtype " +
               dashes[rank % dashes.size()];
    }

    void write_data(std::ostream& out, std::size_t p, std::size_t k) const {
        const columns& points = panels_[p].traces[k].points;
        out << "$data_" << p << '_' << k << " << END\n";
        for (std::size_t n = 0; n < points[0].size(); ++n) {
            for (const numbers& column : points)
                out << column[n] << ' ';
            out << '\n';
        }
        out << "END\n";
    }

    void write_axes(std::ostream& out, const panel& own) const {
        const bool is_flat = own.names.size() == 2;
        std::array axes{axis{'x', is_log_x_}, axis{'y', is_log_y_}};
        axes[0].may_extend = is_phase_;
        axes[0].is_long = across_ == 1 && is_flat;
        axes[1].is_crowded = !is_flat;
        for (std::size_t k = 0; k < axes.size(); ++k) {
            for (const trace& each : own.traces)
                axes[k].cover(each.points[k]);
            write_tics(out, axes[k]);
        }
        // In letters. The left one also holds the name of the axis, and the right one half a label.
        if (is_flat)
            out << "set lmargin " << (std::max)(11, long_label_width(axes[1]) + 5)
                << "\nset rmargin " << (std::max)(3, long_label_width(axes[0]) / 2 + 1) << '\n';
    }

    void write_panel(std::ostream& out, std::size_t p) const {
        // A curve of so many points winds too tightly for a broad line.
        constexpr std::size_t many_points = 4000;
        const panel& own = panels_[p];
        const double wide = 1 / static_cast<double>(across_);
        const double high = (1 - share_of_height(top_margin())) / static_cast<double>(down_);
        const std::size_t from_bottom = down_ - 1 - p / across_;
        out << "set size " << wide << ',' << high << "\nset origin "
            << wide * static_cast<double>(p % across_) << ','
            << high * static_cast<double>(from_bottom) << '\n';
        if (own.names.size() == 3)
            out << "set view 65,30,1.1\nset zlabel rotate by 90\nset xlabel offset 0,-0.8\nset "
                   "xtics offset 0,-0.4\nset "
                   "ytics offset 1,-0.2\n";
        write_axes(out, own);
        for (std::size_t k = 0; k < own.names.size(); ++k)
            out << "set "
                << "xyz"[k] << "label " << label(own.names[k]) << '\n';
        out << (own.names.size() == 2 ? "plot " : "splot ");
        for (std::size_t k = 0; k < own.traces.size(); ++k)
            out << (k > 0 ? ", " : "") << "$data_" << p << '_' << k
                << style(own.traces[k].entry, own.traces[k].points[0].size() > many_points)
                << " notitle";
        for (std::size_t entry = 0; p == 0 && entry < legend_.size(); ++entry) {
            if (!legend_[entry].label.empty())
                out << ", keyentry" << style(entry, false) << " title "
                    << label(legend_[entry].label);
        }
        out << '\n';
    }

    std::vector<panel> panels_;
    std::vector<legend_entry> legend_;
    bool is_log_x_;
    bool is_log_y_;
    bool is_phase_;
    std::size_t across_ = 1;
    std::size_t down_ = 1;
    std::size_t width_ = 0;
    std::size_t height_ = 0;
    std::size_t legend_rows_ = 0;
};

} // namespace conformable::detail::drawing

#endif
