// Derivatives of the residuals, from steps inside the bounds and above the model's noise.
#ifndef CONFORMABLE_DETAIL_CERES_DIFFERENCES_HPP
#define CONFORMABLE_DETAIL_CERES_DIFFERENCES_HPP

#include <conformable/detail/ceres/misfit.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

namespace conformable::detail::fitting {

/// The derivative by parameter i, to second order: central if the bounds and the model allow it,
/// else from one side.
inline std::optional<column> plain_difference(misfit& model, const point& here, std::size_t i,
                                              double step) {
    const fit_parameter& bounds = model.parameters()[i];
    const auto change = [&](double offset) -> std::optional<column> {
        numbers values = here.values;
        values[i] += offset;
        if (values[i] < bounds.lower || values[i] > bounds.upper || values[i] == here.values[i])
            return std::nullopt;
        std::optional<column> residuals = model.at(values);
        if (residuals)
            *residuals -= here.residuals;
        return residuals;
    };
    const std::optional<column> above = change(step);
    const std::optional<column> below = change(-step);
    if (above && below)
        return column((*above - *below) / (2 * step));
    const double offset = above ? step : -step;
    const std::optional<column> further = above || below ? change(2 * offset) : std::nullopt;
    if (!further)
        return std::nullopt;
    return column((4 * (above ? *above : *below) - *further) / (2 * offset));
}

/// Richardson's extrapolation allows a step many times as long, and so as much less noise.
inline std::optional<column> difference(misfit& model, const point& here, std::size_t i,
                                        double step) {
    const std::optional<column> wide = plain_difference(model, here, i, step);
    const std::optional<column> narrow =
        wide ? plain_difference(model, here, i, step / 2) : std::nullopt;
    if (!narrow)
        return std::nullopt;
    return column((4 * *narrow - *wide) / 3);
}

struct slope {
    /// Zero if the parameter has no effect above the noise.
    column values;
    double step = 0;
    /// Relative.
    double error = 0;
    /// The parameter has a clear effect but no two steps agree on it, or the model fails all round.
    bool is_rough = false;
};

/// A long step that the bounds allow: 3% of the value, or more while that has too little effect.
inline double first_step(misfit& model, const point& here, std::size_t i) {
    const fit_parameter& p = model.parameters()[i];
    const double x = here.values[i];
    const double room = (std::max)(p.upper - x, x - p.lower);
    const double longest = (std::min)(
        room / 3, 0.03 * (std::max)({std::abs(x), std::abs(p.start), is_finite(room) ? room : 1}));
    const double enough = 1e-3 * model.size_at(here);
    double step = (std::min)(x == 0 ? 0.03 : 0.03 * std::abs(x), longest);
    while (step < longest) {
        const std::optional<column> trial = plain_difference(model, here, i, step);
        const double effect = trial ? trial->blueNorm() * step : enough;
        if (effect >= enough)
            break;
        step = (std::min)(longest, step * std::clamp(enough / effect, 2.0, 1e4));
    }
    return step;
}

/// Shortens the step until two agree to 1e-7, or until the noise makes them agree less.
inline slope best_slope(misfit& model, const point& here, std::size_t i) {
    constexpr double usable = 0.1;
    const double size = model.size_at(here);
    double step = first_step(model, here, i);
    slope best{column::Zero(here.residuals.size()), step, usable};
    std::optional<column> coarse = difference(model, here, i, step);
    best.is_rough = !coarse || coarse->blueNorm() * step > 1e-3 * size;
    bool found = false;
    for (int rung = 0; rung < 25 && best.error > 1e-7; ++rung, step /= 4) {
        std::optional<column> fine = difference(model, here, i, step / 4);
        const double norm = coarse ? coarse->blueNorm() : 0;
        const double error = norm > 0 && fine ? column(*coarse - *fine).blueNorm() / norm : 1;
        if (error < best.error) {
            best = {*coarse, step, error};
            found = true;
        } else if (found || (coarse && norm * step <= 1e-7 * size)) {
            break;
        }
        coarse = std::move(fine);
    }
    if (!found)
        best.error = 0;
    return best;
}

/// One for each unknown.
inline std::vector<slope> best_slopes(misfit& model, const point& here) {
    std::vector<slope> slopes;
    for (const std::size_t i : model.unknowns())
        slopes.push_back(best_slope(model, here, i));
    return slopes;
}

/// Whether parameter i is on a bound, and the residuals fall only beyond it.
inline bool is_held(const misfit& model, const point& here, std::size_t i, const column& slope) {
    const fit_parameter& p = model.parameters()[i];
    const double gradient = slope.dot(here.residuals);
    return (here.values[i] == p.lower && gradient > 0) ||
           (here.values[i] == p.upper && gradient < 0);
}

} // namespace conformable::detail::fitting

#endif
