// Sorts the series of a figure into panels and a legend, and has gnuplot draw those.
#ifndef CONFORMABLE_DETAIL_PLOT_COMPOSITION_HPP
#define CONFORMABLE_DETAIL_PLOT_COMPOSITION_HPP

#include <conformable/detail/plot/components.hpp>
#include <conformable/detail/plot/field.hpp>
#include <conformable/detail/plot/gnuplot.hpp>
#include <conformable/detail/plot/sampling.hpp>
#include <conformable/detail/plot/script.hpp>
#include <conformable/detail/plot/thinning.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::drawing {

class composition {
public:
    /// The figure must outlive it.
    explicit composition(const figure& given) : figure_(given) {
        if (given.all.empty())
            refuse("there is nothing to draw; call add or add_data first");
        for (const view& axis : {given.x, given.y}) {
            if (axis.is_log && axis.limits && !(axis.limits->low > 0))
                refuse("the range of a logarithmic axis must be positive, got ", axis.limits->low);
        }
        if (std::any_of(given.all.begin(), given.all.end(), std::mem_fn(&series::is_field)))
            add_fields();
        else
            add_curves();
    }

    void draw() const {
        const script layout(figure_, panels_, legend_);
        std::string picture = run_gnuplot(figure_.format, layout.terminal(), layout.text());
        if (figure_.format == "png" && figure_.size)
            set_resolution(picture, page::dots_per_inch);
        write_file("plot", figure_.path, [&](std::ostream& out) { out << picture; });
    }

private:
    /// gnuplot draws so many in a few seconds.
    static constexpr std::size_t most_phase_points = 400'000;
    /// In SVG each takes over a hundred bytes.
    static constexpr std::size_t most_marks = 32'000;

    void add_fields() {
        const std::vector<std::string>& names = figure_.names;
        if (!std::all_of(figure_.all.begin(), figure_.all.end(), std::mem_fn(&series::is_field)) ||
            !figure_.phase.empty() || !figure_.only.empty() || figure_.is_together)
            refuse("a figure with a field holds only fields, and takes no phase, only or together");
        if (names.size() > 3)
            refuse("a field takes the names of x, t and u, got ", names.size());
        for (const series& each : figure_.all) {
            const field_grid grid(each, figure_.x, figure_.y,
                                  1 / static_cast<double>(figure_.all.size()));
            panels_.push_back(
                {{names.size() > 1 ? names[0] : "x", names.size() > 2 ? names[1] : "t",
                  names.empty() ? "u" : names.back()},
                 {grid.sample(entry_for("", each.kind, 0))}});
        }
    }

    void add_curves() {
        const shown_components shown(figure_);
        const bool is_phase = !figure_.phase.empty();
        panels_.resize(is_phase || figure_.is_together ? 1 : shown.chosen.size());
        for (std::size_t p = 0; p < panels_.size() && !is_phase; ++p)
            panels_[p].names = {figure_.x_names.empty() ? shown.name_of_time() : figure_.x_names[p],
                                panels_.size() == shown.chosen.size() ? shown.name(p) : ""};
        for (std::size_t k = 0; k < figure_.phase.size(); ++k)
            panels_[0].names.push_back(shown.name(k));
        for (const series& each : figure_.all) {
            if (each.is_data())
                add_data(each, shown);
            else if (is_phase)
                add_portrait(each);
            else
                add_solution(each, shown);
        }
        const auto is_empty = [](const panel& each) { return each.traces.empty(); };
        panels_.erase(std::remove_if(panels_.begin(), panels_.end(), is_empty), panels_.end());
        if (panels_.empty())
            refuse("there is nothing to draw in the components that are chosen");
        thin();
        for (const panel& each : panels_)
            require_visible(each);
    }

    /// Series of one kind with one label share their entry in the legend, and its style.
    std::size_t entry_for(const std::string& label, look kind, std::size_t points) {
        std::size_t k = 0;
        while (k < legend_.size() &&
               (label.empty() || legend_[k].label != label || legend_[k].kind != kind))
            ++k;
        if (k == legend_.size())
            legend_.push_back({label, kind});
        legend_[k].most_points = (std::max)(legend_[k].most_points, points);
        return k;
    }

    /// A profile has rising x. Beside a solution, data is a measurement.
    look guess_for(const columns& points) const {
        const numbers& x = points[0];
        return std::adjacent_find(x.begin(), x.end(), std::greater_equal<>()) == x.end() &&
                       looks_like_curve(points[1]) &&
                       std::all_of(figure_.all.begin(), figure_.all.end(),
                                   std::mem_fn(&series::is_data))
                   ? look::line
                   : look::points;
    }

    void add_data(const series& each, const shown_components& shown) {
        const auto place = std::find(shown.chosen.begin(), shown.chosen.end(), each.component);
        if (figure_.phase.empty() && place == shown.chosen.end())
            return;
        columns points = each.nodes({});
        const look kind = each.kind == look::data                            ? guess_for(points)
                          : each.kind == look::line && points[0].size() == 1 ? look::points
                                                                             : each.kind;
        const std::size_t entry = entry_for(each.label, kind, points[0].size());
        panels_[panels_.size() == 1 ? 0 : static_cast<std::size_t>(place - shown.chosen.begin())]
            .traces.push_back({entry, std::move(points)});
    }

    void add_solution(const series& each, const shown_components& shown) {
        std::vector<view> views(shown.chosen.size() + 1, figure_.y);
        views[0] = figure_.x;
        const columns points = refinement(each, shown.chosen, views).run();
        const look kind = points[0].size() > 1 ? look::line : look::points;
        const bool is_shared = panels_.size() < shown.chosen.size();
        for (std::size_t k = 0, entry = 0; k < shown.chosen.size(); ++k) {
            if (is_shared)
                entry = entry_for(shown.name(k) + (each.label.empty() ? "" : ", ") + each.label,
                                  kind, 1);
            else if (k == 0)
                entry = entry_for(each.label, kind, 1);
            panels_[is_shared ? 0 : k].traces.push_back({entry, {points[0], points[k + 1]}});
        }
    }

    void add_portrait(const series& each) {
        columns points =
            refinement(each, figure_.phase, {view{}, figure_.x, figure_.y, view{}}).run();
        if (points[0].size() > most_phase_points)
            refuse("the solution \"", each.label, "\" has ", points[0].size(),
                   " points, and phase draws at most ", most_phase_points,
                   "; keep fewer with outputs");
        points.erase(points.begin());
        const std::size_t entry =
            entry_for(each.label, points[0].size() > 1 ? look::line : look::points, 1);
        panels_[0].traces.push_back({entry, std::move(points)});
    }

    void thin() {
        std::size_t marks = 0;
        for (const panel& own : panels_) {
            for (const trace& each : own.traces)
                marks += legend_[each.entry].kind == look::points ? each.points[0].size() : 0;
        }
        for (panel& own : panels_) {
            for (trace& each : own.traces) {
                if (const std::size_t count = each.points[0].size(); own.names.size() == 2)
                    each.points = legend_[each.entry].kind != look::points
                                      ? thinned(each.points, figure_.x)
                                      : thinned_cloud(each.points, figure_.x, figure_.y,
                                                      most_marks * count / marks + 1000);
            }
        }
    }

    void require_visible(const panel& own) const {
        const view x{figure_.x.is_log};
        const view y{figure_.y.is_log};
        for (const trace& each : own.traces) {
            const numbers& top = each.points[legend_[each.entry].kind == look::band ? 2 : 1];
            for (std::size_t n = 0; n < top.size(); ++n) {
                if (x.shows(each.points[0][n]) && y.shows(top[n]))
                    return;
            }
        }
        refuse("no point of \"", own.names[1], "\" is positive, as a logarithmic axis needs");
    }

    const figure& figure_;
    std::vector<panel> panels_;
    std::vector<legend_entry> legend_;
};

} // namespace conformable::detail::drawing

#endif
