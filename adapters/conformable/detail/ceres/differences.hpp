// Derivatives of the residuals, from steps inside the bounds and above the model's noise.
#ifndef CONFORMABLE_DETAIL_CERES_DIFFERENCES_HPP
#define CONFORMABLE_DETAIL_CERES_DIFFERENCES_HPP

#include <conformable/detail/ceres/misfit.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::fitting {

struct secant {
    column slope;
    /// The largest change of the residuals on one side. Over a peak the slope shows none of it.
    double effect;
};

/// The derivative by parameter i, to second order: central if the bounds and the model allow it,
/// else from one side.
inline std::optional<secant> plain_difference(misfit& model, const point& here, std::size_t i,
                                              double step) {
    struct move {
        double offset; ///< as the parameter holds it, after rounding
        column change;
    };
    const fit_parameter& bounds = model.parameters()[i];
    const auto move_by = [&](double offset) -> std::optional<move> {
        numbers values = here.values;
        values[i] += offset;
        if (!is_finite(values[i]) || values[i] < bounds.lower || values[i] > bounds.upper ||
            values[i] == here.values[i])
            return std::nullopt;
        const std::optional<column> residuals = model.at(values);
        if (!residuals)
            return std::nullopt;
        return move{values[i] - here.values[i], *residuals - here.residuals};
    };
    std::optional<move> first = move_by(step);
    std::optional<move> second = move_by(-step);
    if (!first)
        std::swap(first, second);
    if (first && !second)
        second = move_by(2 * first->offset);
    if (!second || first->offset == second->offset)
        return std::nullopt;
    // The slope of the parabola through the three points.
    const double width = second->offset - first->offset;
    return secant{(first->change * (second->offset / first->offset) -
                   second->change * (first->offset / second->offset)) /
                      width,
                  (std::max)(first->change.blueNorm(), second->change.blueNorm())};
}

/// Richardson's extrapolation allows a step many times as long, and so as much less noise.
inline std::optional<secant> difference(misfit& model, const point& here, std::size_t i,
                                        double step) {
    const std::optional<secant> wide = plain_difference(model, here, i, step);
    const std::optional<secant> narrow =
        wide ? plain_difference(model, here, i, step / 2) : std::nullopt;
    if (!narrow)
        return std::nullopt;
    return secant{(4 * narrow->slope - wide->slope) / 3, wide->effect};
}

/// Changes of the residuals, as shares of their size: one that is clear of a model's noise, and one
/// that may be nothing else.
inline constexpr double clear_effect = 1e-3;
inline constexpr double faint_effect = 1e-7;

struct slope {
    /// Zero if the parameter has no effect above the noise.
    column values;
    double step = 0;
    /// Relative.
    double error = 0;
    /// The parameter has a clear effect but no two steps agree on it, or the model fails all round.
    bool is_rough = false;
};

/// Lengthens a step, up to `longest`, until it has a clear effect.
inline double lengthened(misfit& model, const point& here, std::size_t i, double step,
                         double longest) {
    const double enough = clear_effect * model.size_at(here);
    while (step < longest) {
        const std::optional<secant> trial = plain_difference(model, here, i, step);
        if (!trial || trial->effect >= enough)
            break;
        step = (std::min)(longest, step * std::clamp(enough / trial->effect, 2.0, 1e4));
    }
    return step;
}

/// Shortens the step until two agree to 1e-7, or until the noise makes them agree less.
inline slope slope_from(misfit& model, const point& here, std::size_t i, double step) {
    constexpr double usable = 0.1;
    // Steps that are far too long can agree by chance, but not so well.
    constexpr double convincing = 1e-3;
    // A start at 0 says nothing of the units, so the step may have to fall by 1e40.
    constexpr int most_rungs = 66;
    const double size = model.size_at(here);
    slope best{column::Zero(here.residuals.size()), step, usable};
    std::optional<secant> coarse = difference(model, here, i, step);
    best.is_rough = !coarse || coarse->slope.blueNorm() * step > clear_effect * size;
    bool found = false;
    for (int rung = 0; rung < most_rungs && best.error > 1e-7; ++rung, step /= 4) {
        std::optional<secant> fine = difference(model, here, i, step / 4);
        const double norm = coarse ? coarse->slope.blueNorm() : 0;
        const double error =
            norm > 0 && fine ? column(coarse->slope - fine->slope).blueNorm() / norm : 1;
        const double effect = coarse ? coarse->effect / size : 1;
        if (error < best.error) {
            best = {coarse->slope, step, error};
            found = true;
        } else if (found ? best.error < convincing || effect < clear_effect
                         : !(effect > faint_effect)) {
            break;
        }
        coarse = std::move(fine);
    }
    if (!found)
        best.error = 0;
    return best;
}

/// Long steps can agree because both stride over a narrow feature, or over whole periods. Far
/// shorter ones then agree on another slope.
inline slope confirmed_slope(misfit& model, const point& here, std::size_t i, slope best) {
    constexpr double notable = 1e-3;
    const double size = model.size_at(here);
    const double first = best.step;
    for (const double step : {1.3e-3 * first, 1.7e-6 * first}) {
        const std::optional<secant> close = plain_difference(model, here, i, step);
        const auto differs = [&](const column& other, double error) {
            const double gap = column(other - best.values).blueNorm();
            return gap * step > faint_effect / 100 * size &&
                   gap > (std::max)(notable, 16 * error) * other.blueNorm();
        };
        if (best.is_rough || !close || !differs(close->slope, best.error))
            continue;
        if (slope other = slope_from(model, here, i, 4 * step);
            !other.values.isZero(0) && other.error < notable && differs(other.values, other.error))
            return other;
    }
    return best;
}

/// The first step is 3% of the value, or longer while that has too little effect.
inline slope best_slope(misfit& model, const point& here, std::size_t i) {
    const fit_parameter& p = model.parameters()[i];
    const double x = here.values[i];
    const double room = (std::max)(p.upper - x, x - p.lower);
    const double usual = (std::min)(
        room / 3, 0.03 * (std::max)({std::abs(x), std::abs(p.start), is_finite(room) ? room : 1}));
    const double step =
        lengthened(model, here, i, (std::min)(x == 0 ? 0.03 : 0.03 * std::abs(x), usual), usual);
    slope best = confirmed_slope(model, here, i, slope_from(model, here, i, step));
    const bool is_faint = best.values.blueNorm() * step < clear_effect / 100 * model.size_at(here);
    if (best.is_rough || !is_faint || step < usual || is_finite(room))
        return best;
    // Neither the start nor bounds tell the units, and the model may need far larger numbers.
    slope wider = slope_from(model, here, i, lengthened(model, here, i, step, 1e30 * step));
    const bool is_better = best.values.isZero(0) ||
                           (wider.step > best.step && wider.error <= (std::max)(best.error, 1e-7));
    return !wider.values.isZero(0) && is_better ? wider : best;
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
