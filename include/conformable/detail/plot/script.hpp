// Writes the panels of a figure, with the legend above them, as a script for gnuplot.
#ifndef CONFORMABLE_DETAIL_PLOT_SCRIPT_HPP
#define CONFORMABLE_DETAIL_PLOT_SCRIPT_HPP

#include <conformable/detail/plot/label.hpp>
#include <conformable/detail/plot/page.hpp>
#include <conformable/detail/plot/style.hpp>
#include <conformable/detail/plot/tics.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <locale>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::drawing {

/// Its arguments must outlive it.
class script {
public:
    script(const figure& given, const std::vector<panel>& panels,
           const std::vector<legend_entry>& legend)
        : figure_(given), panels_(panels), legend_(legend), page_(given, panels.size(), legend),
          styles_(legend, page_.zoom(), given.format != "eps") {}

    std::string terminal() const { return page_.terminal(); }

    std::string text() const {
        std::ostringstream out;
        out.imbue(std::locale::classic());
        // With more digits a constant would show its rounding.
        out.precision(std::numeric_limits<double>::digits10);
        out << "set grid linecolor '#dddddd' linetype 1\nset clip two\n"
            << "set palette defined " << field_palette << "\nset pm3d depthorder noborder\n"
            << (figure_.x.is_log ? "set logscale x\nunset mxtics\n" : "")
            << (figure_.y.is_log ? "set logscale y\n" : "") << "set key at screen 0.5,"
            << 1 - page_.share_of_height(8) << " center top vertical maxrows "
            << std::max<std::size_t>(page_.legend_rows, 1) << " Left reverse samplen 4\n";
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
    look kind_of(const trace& own) const { return legend_[own.entry].kind; }
    bool is_flat(const panel& own) const {
        return own.names.size() == 2 || kind_of(own.traces[0]) == look::map;
    }

    axis axis_of(const panel& own, std::size_t k) const {
        const bool is_field = own.traces[0].row_length > 0;
        const view given = k == 0 ? figure_.x : k == 1 ? figure_.y : view{};
        axis found{k < 2 || !is_flat(own) ? std::string(1, "xyz"[k]) : "cb", given.is_log};
        found.may_extend =
            !given.limits && (is_field ? k == 2 && !is_flat(own)
                                       : k > 0 || !figure_.phase.empty() ||
                                             kind_of(own.traces[0]) == look::marked_line);
        found.is_crowded = k == 0 || (k == 1 && !is_flat(own));
        found.room = !is_flat(own) ? (std::max)(page_.panel_width() / (k < 2 ? 720 : 1000),
                                                k < 2 ? 0.85 : 0.5)
                     : k == 0      ? page_.panel_width() / 400
                                   : (page_.panel_height() - 60) / 200;
        if (given.limits) {
            found.cover({given.limits->low, given.limits->high});
            return found;
        }
        for (const trace& each : own.traces) {
            // The y axis fits what a chosen range of x shows.
            const numbers& x = each.points[0];
            for (std::size_t column = k; column <= (k == 1 && kind_of(each) == look::band ? 2 : k);
                 ++column) {
                numbers seen;
                for (std::size_t n = 0; n < x.size(); ++n) {
                    if (k == 0 || !figure_.x.limits || figure_.x.shows(x[n]))
                        seen.push_back(each.points[column][n]);
                }
                found.cover(seen);
            }
        }
        return found;
    }

    void write_data(std::ostream& out, std::size_t p, std::size_t k) const {
        const trace& own = panels_[p].traces[k];
        // The edge of a band may lie beyond all numbers that the axis has.
        const bool is_band = kind_of(own) == look::band;
        const range reach = is_band ? axis_of(panels_[p], 1).beyond() : range{};
        out << "$data_" << p << '_' << k << " << END\n";
        const auto write_point = [&](std::size_t n) {
            for (std::size_t column = 0; column < own.points.size(); ++column) {
                const double x = own.points[column][n];
                out << (is_band && column > 0 ? std::clamp(x, reach.low, reach.high) : x) << ' ';
            }
            out << '\n';
        };
        // Cairo takes a minute over one long line that crosses itself, so that goes in pieces which
        // overlap.
        const std::size_t count = own.points[0].size();
        const bool is_tangle =
            kind_of(own) == look::line && own.points.size() == 2 && count > styles::many_points;
        for (std::size_t n = 0; n < count; ++n) {
            write_point(n);
            if (own.row_length > 0 && (n + 1) % own.row_length == 0)
                out << '\n';
            if (is_tangle && n % 64 == 63)
                out << '\n', write_point(n - 1), write_point(n);
        }
        out << "END\n";
    }

    void write_axes(std::ostream& out, const panel& own) const {
        std::vector<axis> axes;
        for (std::size_t k = 0; k < own.names.size(); ++k) {
            write_tics(out, axes.emplace_back(axis_of(own, k)));
            out << "set " << axes[k].name << "label " << label(own.names[k]) << '\n';
        }
        const bool is_map = kind_of(own.traces[0]) == look::map;
        out << (is_map ? "set colorbox\nset tics out nomirror\nunset grid\n" : "unset colorbox\n");
        // In letters. The left one also holds the name of the axis, and the right one half a label.
        if (is_flat(own))
            out << "set lmargin " << label_width(axes[1]) + 5 << "\nset rmargin "
                << (is_map ? "-1" : std::to_string((std::max)(3, label_width(axes[0]) / 2)))
                << '\n';
        else
            write_view(out, own.traces[0].row_length > 0);
    }

    void write_view(std::ostream& out, bool is_surface) const {
        // The labels of the z axis need 85 pixels beside the box, which fills 0.72 of the panel.
        const double scale = std::clamp((1 - 170 / page_.panel_width()) / 0.72, 0.5, 1.06);
        out << "set autoscale cbfix\nset view " << (is_surface ? "55,325," : "65,30,") << scale
            << ',' << 1.1 / scale << "\nset xyplane " << (is_surface ? 0.12 : 0)
            << "\nset zlabel rotate by 90\nset xlabel offset 0,-0.8\n"
            << "set xtics offset 0,-0.4\nset ytics offset " << (is_surface ? -1 : 1) << ",-0.2\n";
    }

    /// Panels above each other have their axes in line.
    static int label_width(const axis& own) { return (std::max)(6, long_label_width(own)); }

    void write_panel(std::ostream& out, std::size_t p) const {
        const panel& own = panels_[p];
        const double wide = 1 / static_cast<double>(page_.across);
        const double high = page_.share_of_height(page_.panel_height());
        const std::size_t from_bottom = page_.down - 1 - p / page_.across;
        out << "set size " << wide << ',' << high << "\nset origin "
            << wide * static_cast<double>(p % page_.across) << ','
            << high * static_cast<double>(from_bottom) << '\n';
        write_axes(out, own);
        const char* parting = is_flat(own) ? "plot " : "splot ";
        for (const bool is_behind : {true, false}) {
            for (std::size_t k = 0; k < own.traces.size(); ++k) {
                const trace& each = own.traces[k];
                if ((kind_of(each) == look::band) == is_behind)
                    out << std::exchange(parting, ", ") << "$data_" << p << '_' << k
                        << (is_behind ? " using 1:2:3" : "")
                        << styles_.of(each.entry, each.points[0].size()) << " notitle";
            }
        }
        for (std::size_t entry = 0; p == 0 && entry < legend_.size(); ++entry) {
            if (!legend_[entry].label.empty())
                out << ", keyentry" << styles_.of(entry, 0) << " title "
                    << label(legend_[entry].label);
        }
        out << '\n';
    }

    const figure& figure_;
    const std::vector<panel>& panels_;
    const std::vector<legend_entry>& legend_;
    page page_;
    styles styles_;
};

} // namespace conformable::detail::drawing

#endif
