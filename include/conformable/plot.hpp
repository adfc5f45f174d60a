#ifndef CONFORMABLE_PLOT_HPP
#define CONFORMABLE_PLOT_HPP

#include <conformable/detail/plot/figure.hpp>
#include <conformable/solution.hpp>
#ifndef CONFORMABLE_SEPARATE_COMPILATION
#include <conformable/detail/plot/composition.hpp>
#endif

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace conformable {
namespace detail {

inline void draw_figure(const drawing::figure& given) {
#ifdef CONFORMABLE_SEPARATE_COMPILATION
    compiled::draw(given);
#else
    drawing::composition(given).draw();
#endif
}

} // namespace detail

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
    /// The path ends in .svg, .png, .pdf or .eps. `names` has one for each component, and may have
    /// one for the time in front. Those of a field are for x, t and u.
    explicit plot(std::string path, std::vector<std::string> names = {})
        : figure_{detail::drawing::format_of(path), std::move(path), std::move(names)} {}

    /// A curve in each panel. If the solution kept only outputs, straight lines join them.
    template <class State, class Time>
    plot& add(std::string label, const solution<State, Time>& y) {
        require_states(label, y);
        figure_.all.push_back(detail::drawing::series_of(std::move(label), y));
        return *this;
    }

    /// A line through the points, in their order, in the panel of a component.
    plot& add_line(std::string label, std::vector<double> x, std::vector<double> y,
                   std::size_t component = 0) {
        return add_columns(look::line, std::move(label), {std::move(x), std::move(y)}, component);
    }

    /// The points alone. The more they are, the smaller.
    plot& add_points(std::string label, std::vector<double> x, std::vector<double> y,
                     std::size_t component = 0) {
        return add_columns(look::points, std::move(label), {std::move(x), std::move(y)}, component);
    }

    /// Points. In a figure with no solution, those that trace a curve are joined by a line.
    plot& add_data(std::string label, std::vector<double> times, std::vector<double> values,
                   std::size_t component = 0) {
        return add_columns(look::data, std::move(label), {std::move(times), std::move(values)},
                           component);
    }

    /// A shaded band, behind the rest. Its edges may be infinite.
    plot& add_band(std::string label, std::vector<double> x, std::vector<double> lower,
                   std::vector<double> upper, std::size_t component = 0) {
        return add_columns(look::band, std::move(label),
                           {std::move(x), std::move(lower), std::move(upper)}, component);
    }

    /// A field u(x, t) in perspective, where component i of the solution is u at x[i].
    template <class State, class Time>
    plot& add_surface(std::vector<double> x, const solution<State, Time>& u) {
        return add_field(look::surface, std::move(x), u);
    }

    /// The same as colours.
    template <class State, class Time>
    plot& add_map(std::vector<double> x, const solution<State, Time>& u) {
        return add_field(look::map, std::move(x), u);
    }

    /// Draws these components alone, in this order.
    plot& only(std::vector<std::size_t> components) {
        std::vector<std::size_t> sorted = components;
        std::sort(sorted.begin(), sorted.end());
        if (sorted.empty() || std::adjacent_find(sorted.begin(), sorted.end()) != sorted.end())
            detail::drawing::refuse("only needs at least one component, and each once");
        return figure_.only = std::move(components), *this;
    }

    /// Draws all components in one panel.
    plot& together() { return figure_.is_together = true, *this; }

    /// Draws components against each other, instead of against t. They count from 0.
    plot& phase(std::size_t i, std::size_t j) { return figure_.phase = {i, j}, *this; }
    plot& phase(std::size_t i, std::size_t j, std::size_t k) {
        return figure_.phase = {i, j, k}, *this;
    }

    /// A logarithmic axis leaves out the values that are not positive.
    plot& log_x() { return figure_.x.is_log = true, *this; }
    plot& log_y() { return figure_.y.is_log = true, *this; }

    /// For every panel. The y axis of a field is t.
    plot& x_range(double low, double high) { return figure_.x.limits = range_of(low, high), *this; }
    plot& y_range(double low, double high) { return figure_.y.limits = range_of(low, high), *this; }

    /// In inches. Letters then have 9 points, and a PNG has 300 dots an inch.
    plot& size(double width, double height) {
        return figure_.size = detail::drawing::inches::checked(width, height), *this;
    }

    /// Throws std::runtime_error if gnuplot is missing or fails, or the file cannot be written.
    /// An older file then stays as it was.
    void draw() const { detail::draw_figure(figure_); }

private:
    using look = detail::drawing::look;

    static detail::drawing::range range_of(double low, double high) {
        if (!detail::is_finite(high - low) ||
            !(high - low > 1e-12 * detail::largest_magnitude(low, high)))
            detail::drawing::refuse("a range must be finite and rise, got ", low, " to ", high);
        return {low, high};
    }

    template <class State, class Time>
    static void require_states(const std::string& label, const solution<State, Time>& y) {
        static_assert(detail::has_components_v<State> &&
                          detail::is_real_v<detail::component_t<State>>,
                      "conformable: plot needs a state of real numbers that can be iterated; draw "
                      "the parts of a complex one with add_line");
        if (y.states().empty() || detail::components(y.states().front()).size == 0)
            detail::drawing::refuse("the solution \"", label, "\" holds no state");
    }

    plot& add_columns(look kind, std::string label, detail::drawing::columns given,
                      std::size_t component) {
        figure_.all.push_back(
            detail::drawing::series_of_data(kind, std::move(label), std::move(given), component));
        return *this;
    }

    template <class State, class Time>
    plot& add_field(look kind, std::vector<double> x, const solution<State, Time>& u) {
        require_states("u", u);
        if (const std::size_t count = detail::components(u.states().front()).size;
            count < 2 || x.size() != count)
            detail::drawing::refuse("a field needs an x for each component, and at least two, got ",
                                    x.size(), " for ", count);
        for (std::size_t i = 1; i < x.size(); ++i) {
            if (const double step = x[i] - x[i - 1];
                !detail::is_finite(step) || step == 0 || (step < 0) != (x[1] < x[0]))
                detail::drawing::refuse("the x of a field must rise or fall throughout, got ", x[i],
                                        " after ", x[i - 1]);
        }
        figure_.all.push_back(detail::drawing::field_of(kind, std::move(x), u));
        return *this;
    }

    detail::drawing::figure figure_;
};

} // namespace conformable

#endif
