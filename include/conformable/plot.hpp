#ifndef CONFORMABLE_PLOT_HPP
#define CONFORMABLE_PLOT_HPP

#include <conformable/detail/plot/gnuplot.hpp>
#include <conformable/detail/plot/sampling.hpp>
#include <conformable/detail/plot/script.hpp>
#include <conformable/solution.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace conformable {

/// A figure of solutions and data, with a panel for each component. It needs gnuplot 5.4 or newer.
///
///     plot figure("seir.svg", {"S", "E", "I", "R"});
///     for (double alpha : {0.6, 0.8, 1.0})
///         figure.add("α = " + std::to_string(alpha), solve(f, alpha, y0, 0.0, 100.0));
///     figure.draw();
///
/// Bad arguments throw std::invalid_argument. See docs/plot.md.
class plot {
public:
    /// The path ends in .svg, .png or .pdf. `names` has one for each component, and may have one
    /// for the time in front.
    explicit plot(std::string path, std::vector<std::string> names = {})
        : path_(std::move(path)), format_(format_of(path_)), names_(std::move(names)) {}

    /// A curve in each panel. If the solution kept only outputs, straight lines join them.
    template <class State, class Time>
    plot& add(std::string label, solution<State, Time> y) {
        static_assert(detail::has_components_v<State> &&
                          detail::is_real_v<detail::component_t<State>>,
                      "conformable: plot needs a state of real numbers that can be iterated; draw "
                      "the parts of a complex one with add_data");
        if (y.states().empty() || detail::components(y.states().front()).size == 0)
            refuse("the solution \"", label, "\" holds no state");
        all_.push_back(detail::drawing::series_of(std::move(label), std::move(y)));
        return *this;
    }

    /// Points in the panel of a component. In a figure with no solution, points that trace a curve
    /// are joined by a line, as suits the profile of a PDE.
    plot& add_data(std::string label, std::vector<double> times, std::vector<double> values,
                   std::size_t component = 0) {
        if (times.empty() || times.size() != values.size())
            refuse("the data \"", label, "\" needs as many values as times, and at least one, got ",
                   times.size(), " times and ", values.size(), " values");
        for (std::size_t n = 0; n < times.size(); ++n) {
            if (!detail::is_finite(times[n]) || !detail::is_finite(values[n]))
                refuse("point ", n, " of the data \"", label, "\" is NaN or infinite");
        }
        const auto nodes = [points = columns{std::move(times), std::move(values)}](
                               const indices& /*wanted*/) { return points; };
        all_.push_back({std::move(label), 0, component, nodes, nullptr});
        return *this;
    }

    /// Draws components against each other, instead of against t. They count from 0.
    plot& phase(std::size_t i, std::size_t j) { return phase_ = {i, j}, *this; }
    plot& phase(std::size_t i, std::size_t j, std::size_t k) { return phase_ = {i, j, k}, *this; }

    /// A logarithmic axis leaves out the values that are not positive.
    plot& log_x() { return is_log_x_ = true, *this; }
    plot& log_y() { return is_log_y_ = true, *this; }

    /// Throws std::runtime_error if gnuplot is missing or fails, or the file cannot be written.
    /// An older file then stays as it was.
    void draw() const {
        const std::size_t count = count_components();
        std::vector<detail::drawing::panel> panels = empty_panels(count);
        std::vector<detail::drawing::legend_entry> legend;
        for (const series& each : all_)
            trace(each, panels, legend);
        const auto is_empty = [](const detail::drawing::panel& each) {
            return each.traces.empty();
        };
        panels.erase(std::remove_if(panels.begin(), panels.end(), is_empty), panels.end());
        for (const detail::drawing::panel& each : panels)
            require_visible(each);
        const detail::drawing::script layout(std::move(panels), std::move(legend), is_log_x_,
                                             is_log_y_, !phase_.empty());
        const std::string picture =
            detail::drawing::run_gnuplot(format_, layout.terminal(format_), layout.text());
        detail::write_file("plot", path_, [&](std::ostream& out) { out << picture; });
    }

private:
    using series = detail::drawing::series;
    using columns = detail::drawing::columns;
    using indices = std::vector<std::size_t>;

    static constexpr std::size_t most_panels = 16;

    /// gnuplot draws so many in a few seconds.
    static constexpr std::size_t most_phase_points = 400'000;

    template <class... Parts>
    [[noreturn]] static void refuse(const Parts&... parts) {
        detail::throw_error<std::invalid_argument>("plot", parts...);
    }

    static std::string format_of(const std::string& path) {
        std::string ending = path.substr(path.size() - std::min<std::size_t>(path.size(), 4));
        for (char& letter : ending)
            letter =
                letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
        if (ending != ".svg" && ending != ".png" && ending != ".pdf")
            refuse("the path must end in .svg, .png or .pdf, got ", path);
        return ending.substr(1);
    }

    /// Checks that each component that is asked for exists.
    std::size_t count_components() const {
        if (all_.empty())
            refuse("there is nothing to draw; call add or add_data first");
        std::size_t count = 0;
        indices asked = phase_;
        for (const series& each : all_) {
            if (each.is_data() && !phase_.empty())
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
            count =
                std::clamp<std::size_t>(highest + 1, std::max<std::size_t>(names_.size(), 2) - 1,
                                        names_.empty() ? most_panels : names_.size());
        if (highest >= count)
            refuse("there is no component ", highest, "; the state has ", count,
                   ", and they count from 0");
        return count;
    }

    std::vector<detail::drawing::panel> empty_panels(std::size_t count) const {
        if (!names_.empty() && names_.size() != count && names_.size() != count + 1)
            refuse("needs a name for each of ", count, " components, got ", names_.size());
        const bool names_time = names_.size() > count;
        const auto name = [&](std::size_t i) {
            return !names_.empty() ? names_[i + (names_time ? 1 : 0)]
                   : count == 1    ? "y"
                                   : "y" + std::to_string(i);
        };
        std::vector<detail::drawing::panel> panels(phase_.empty() ? 0 : 1);
        for (const std::size_t i : phase_)
            panels[0].names.push_back(name(i));
        if (phase_.empty() && count > most_panels)
            refuse(count, " components are too many for a panel each, at most ", most_panels,
                   " fit. Choose some with phase, or draw a profile with add_data(label, x, y(t))");
        for (std::size_t i = 0; phase_.empty() && i < count; ++i)
            panels.push_back({{names_time ? names_[0] : "t", name(i)}, {}});
        return panels;
    }

    /// Series of one kind with one label share their entry in the legend, and its style.
    static std::size_t entry_for(const std::string& label, bool has_line,
                                 std::vector<detail::drawing::legend_entry>& legend) {
        for (std::size_t k = 0; k < legend.size() && !label.empty(); ++k) {
            if (legend[k].label == label && legend[k].has_line == has_line)
                return k;
        }
        legend.push_back({label, has_line});
        return legend.size() - 1;
    }

    void trace(const series& each, std::vector<detail::drawing::panel>& panels,
               std::vector<detail::drawing::legend_entry>& legend) const {
        using detail::drawing::refinement, detail::drawing::thinned;
        if (each.is_data()) {
            const columns points = each.nodes({});
            const bool is_sorted = std::is_sorted(points[0].begin(), points[0].end());
            const bool has_line = is_sorted && detail::drawing::looks_like_curve(points[1]) &&
                                  std::all_of(all_.begin(), all_.end(),
                                              [](const series& other) { return other.is_data(); });
            panels[each.component].traces.push_back(
                {entry_for(each.label, has_line, legend),
                 is_sorted ? thinned(points[0], points[1], is_log_x_) : points});
        } else if (phase_.empty()) {
            indices wanted(panels.size());
            std::iota(wanted.begin(), wanted.end(), std::size_t(0));
            std::vector<bool> is_log(wanted.size() + 1, is_log_y_);
            is_log[0] = is_log_x_;
            const columns points = refinement(each, wanted, is_log).run();
            const std::size_t entry = entry_for(each.label, points[0].size() > 1, legend);
            for (const std::size_t i : wanted)
                panels[i].traces.push_back({entry, thinned(points[0], points[i + 1], is_log_x_)});
        } else {
            columns points = refinement(each, phase_, {false, is_log_x_, is_log_y_, false}).run();
            if (points[0].size() > most_phase_points)
                refuse("the solution \"", each.label, "\" has ", points[0].size(),
                       " points, and phase draws at most ", most_phase_points,
                       "; keep fewer with outputs");
            points.erase(points.begin());
            const std::size_t entry = entry_for(each.label, points[0].size() > 1, legend);
            panels[0].traces.push_back({entry, std::move(points)});
        }
    }

    void require_visible(const detail::drawing::panel& own) const {
        for (const detail::drawing::trace& each : own.traces) {
            for (std::size_t n = 0; n < each.points[0].size(); ++n) {
                if ((!is_log_x_ || each.points[0][n] > 0) && (!is_log_y_ || each.points[1][n] > 0))
                    return;
            }
        }
        refuse("no point of \"", own.names[1], "\" is positive, as a logarithmic axis needs");
    }

    std::string path_;
    std::string format_;
    std::vector<std::string> names_;
    std::vector<series> all_;
    indices phase_;
    bool is_log_x_ = false;
    bool is_log_y_ = false;
};

} // namespace conformable

#endif
