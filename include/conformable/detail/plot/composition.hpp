// Sorts the series of a figure into panels and a legend, and has gnuplot draw those.
#ifndef CONFORMABLE_DETAIL_PLOT_COMPOSITION_HPP
#define CONFORMABLE_DETAIL_PLOT_COMPOSITION_HPP

#include <conformable/detail/plot/figure.hpp>
#include <conformable/detail/plot/gnuplot.hpp>
#include <conformable/detail/plot/sampling.hpp>
#include <conformable/detail/plot/script.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::drawing {

class composition {
public:
    /// The figure must outlive it.
    explicit composition(const figure& given) : figure_(given) {}

    void draw() const {
        const std::size_t count = count_components();
        std::vector<panel> panels = empty_panels(count);
        std::vector<legend_entry> legend;
        for (const series& each : figure_.all)
            add_traces(each, panels, legend);
        const auto is_empty = [](const panel& each) { return each.traces.empty(); };
        panels.erase(std::remove_if(panels.begin(), panels.end(), is_empty), panels.end());
        for (const panel& each : panels)
            require_visible(each);
        const script layout(std::move(panels), std::move(legend), figure_.is_log_x,
                            figure_.is_log_y, !figure_.phase.empty());
        const std::string picture =
            run_gnuplot(figure_.format, layout.terminal(figure_.format), layout.text());
        write_file("plot", figure_.path, [&](std::ostream& out) { out << picture; });
    }

private:
    static constexpr std::size_t most_panels = 16;

    /// gnuplot draws so many in a few seconds.
    static constexpr std::size_t most_phase_points = 400'000;

    /// Checks that each component that is asked for exists.
    std::size_t count_components() const {
        if (figure_.all.empty())
            refuse("there is nothing to draw; call add or add_data first");
        std::size_t count = 0;
        indices asked = figure_.phase;
        for (const series& each : figure_.all) {
            if (each.is_data() && !figure_.phase.empty())
                refuse("the data \"", each.label,
                       "\" has one component, and cannot be drawn with phase");
            if (each.is_data())
                asked.push_back(each.component);
            else if (count != 0 && count != each.components)
                refuse("the solution \"", each.label, "\" has ", each.components,
                       " components, and an earlier one ", count);
            else
                count = each.components;
        }
        const std::size_t highest =
            asked.empty() ? 0 : *std::max_element(asked.begin(), asked.end());
        // Data alone has the components that it names.
        if (count == 0)
            count = std::clamp<std::size_t>(
                highest + 1, std::max<std::size_t>(figure_.names.size(), 2) - 1,
                figure_.names.empty() ? most_panels : figure_.names.size());
        if (highest >= count)
            refuse("there is no component ", highest, "; the state has ", count,
                   ", and they count from 0");
        return count;
    }

    std::vector<panel> empty_panels(std::size_t count) const {
        if (!figure_.names.empty() && figure_.names.size() != count &&
            figure_.names.size() != count + 1)
            refuse("needs a name for each of ", count, " components, got ", figure_.names.size());
        const bool names_time = figure_.names.size() > count;
        const auto name = [&](std::size_t i) {
            return !figure_.names.empty() ? figure_.names[i + (names_time ? 1 : 0)]
                   : count == 1           ? "y"
                                          : "y" + std::to_string(i);
        };
        std::vector<panel> panels(figure_.phase.empty() ? 0 : 1);
        for (const std::size_t i : figure_.phase)
            panels[0].names.push_back(name(i));
        if (figure_.phase.empty() && count > most_panels)
            refuse(count, " components are too many for a panel each, at most ", most_panels,
                   " fit. Choose some with phase, or draw a profile with add_data(label, x, y(t))");
        for (std::size_t i = 0; figure_.phase.empty() && i < count; ++i)
            panels.push_back({{names_time ? figure_.names[0] : "t", name(i)}, {}});
        return panels;
    }

    /// Series of one kind with one label share their entry in the legend, and its style.
    static std::size_t entry_for(const std::string& label, bool has_line,
                                 std::vector<legend_entry>& legend) {
        for (std::size_t k = 0; k < legend.size() && !label.empty(); ++k) {
            if (legend[k].label == label && legend[k].has_line == has_line)
                return k;
        }
        legend.push_back({label, has_line});
        return legend.size() - 1;
    }

    void add_traces(const series& each, std::vector<panel>& panels,
                    std::vector<legend_entry>& legend) const {
        if (each.is_data()) {
            const columns points = each.nodes({});
            const bool is_sorted = std::is_sorted(points[0].begin(), points[0].end());
            const bool has_line = is_sorted && looks_like_curve(points[1]) &&
                                  std::all_of(figure_.all.begin(), figure_.all.end(),
                                              [](const series& other) { return other.is_data(); });
            panels[each.component].traces.push_back(
                {entry_for(each.label, has_line, legend),
                 is_sorted ? thinned(points[0], points[1], figure_.is_log_x) : points});
        } else if (figure_.phase.empty()) {
            indices wanted(panels.size());
            std::iota(wanted.begin(), wanted.end(), std::size_t(0));
            std::vector<bool> is_log(wanted.size() + 1, figure_.is_log_y);
            is_log[0] = figure_.is_log_x;
            const columns points = refinement(each, wanted, is_log).run();
            const std::size_t entry = entry_for(each.label, points[0].size() > 1, legend);
            for (const std::size_t i : wanted)
                panels[i].traces.push_back(
                    {entry, thinned(points[0], points[i + 1], figure_.is_log_x)});
        } else {
            columns points =
                refinement(each, figure_.phase, {false, figure_.is_log_x, figure_.is_log_y, false})
                    .run();
            if (points[0].size() > most_phase_points)
                refuse("the solution \"", each.label, "\" has ", points[0].size(),
                       " points, and phase draws at most ", most_phase_points,
                       "; keep fewer with outputs");
            points.erase(points.begin());
            const std::size_t entry = entry_for(each.label, points[0].size() > 1, legend);
            panels[0].traces.push_back({entry, std::move(points)});
        }
    }

    void require_visible(const panel& own) const {
        for (const trace& each : own.traces) {
            for (std::size_t n = 0; n < each.points[0].size(); ++n) {
                if ((!figure_.is_log_x || each.points[0][n] > 0) &&
                    (!figure_.is_log_y || each.points[1][n] > 0))
                    return;
            }
        }
        refuse("no point of \"", own.names[1], "\" is positive, as a logarithmic axis needs");
    }

    const figure& figure_;
};

} // namespace conformable::detail::drawing

#endif
