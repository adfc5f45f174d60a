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
        : figure_{format_of(path), std::move(path), std::move(names)} {}

    /// A curve in each panel. If the solution kept only outputs, straight lines join them.
    template <class State, class Time>
    plot& add(std::string label, const solution<State, Time>& y) {
        static_assert(detail::has_components_v<State> &&
                          detail::is_real_v<detail::component_t<State>>,
                      "conformable: plot needs a state of real numbers that can be iterated; draw "
                      "the parts of a complex one with add_data");
        if (y.states().empty() || detail::components(y.states().front()).size == 0)
            detail::drawing::refuse("the solution \"", label, "\" holds no state");
        figure_.all.push_back(detail::drawing::series_of(std::move(label), y));
        return *this;
    }

    /// Points in the panel of a component. In a figure with no solution, points that trace a curve
    /// are joined by a line, as suits the profile of a PDE.
    plot& add_data(std::string label, std::vector<double> times, std::vector<double> values,
                   std::size_t component = 0) {
        if (times.empty() || times.size() != values.size())
            detail::drawing::refuse("the data \"", label,
                                    "\" needs as many values as times, and at least one, got ",
                                    times.size(), " times and ", values.size(), " values");
        for (std::size_t n = 0; n < times.size(); ++n) {
            if (!detail::is_finite(times[n]) || !detail::is_finite(values[n]))
                detail::drawing::refuse("point ", n, " of the data \"", label,
                                        "\" is NaN or infinite");
        }
        const auto nodes = [points = detail::drawing::columns{std::move(times), std::move(values)}](
                               const detail::drawing::indices& /*wanted*/) { return points; };
        figure_.all.push_back({std::move(label), 0, component, nodes, nullptr});
        return *this;
    }

    /// Draws components against each other, instead of against t. They count from 0.
    plot& phase(std::size_t i, std::size_t j) { return figure_.phase = {i, j}, *this; }
    plot& phase(std::size_t i, std::size_t j, std::size_t k) {
        return figure_.phase = {i, j, k}, *this;
    }

    /// A logarithmic axis leaves out the values that are not positive.
    plot& log_x() { return figure_.is_log_x = true, *this; }
    plot& log_y() { return figure_.is_log_y = true, *this; }

    /// Throws std::runtime_error if gnuplot is missing or fails, or the file cannot be written.
    /// An older file then stays as it was.
    void draw() const {
#ifdef CONFORMABLE_SEPARATE_COMPILATION
        detail::compiled::draw(figure_);
#else
        detail::drawing::composition(figure_).draw();
#endif
    }

private:
    static std::string format_of(const std::string& path) {
        std::string ending = path.substr(path.size() - std::min<std::size_t>(path.size(), 4));
        for (char& letter : ending)
            letter =
                letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
        if (ending != ".svg" && ending != ".png" && ending != ".pdf")
            detail::drawing::refuse("the path must end in .svg, .png or .pdf, got ", path);
        return ending.substr(1);
    }

    detail::drawing::figure figure_;
};

} // namespace conformable

#endif
