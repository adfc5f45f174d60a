// Steps along the directions that the data hardly determines.
//
// Levenberg-Marquardt stalls in so flat a valley, since its fall is below the errors of the slopes.
// A long secant measures that fall, and a step is taken if the residuals change as it predicts.
#ifndef CONFORMABLE_DETAIL_CERES_VALLEY_HPP
#define CONFORMABLE_DETAIL_CERES_VALLEY_HPP

#include <conformable/detail/ceres/linear_model.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

namespace conformable::detail::fitting {

/// The share of the step that stays within the bounds.
inline double share_within_bounds(const misfit& model, const point& here, const column& step) {
    double share = 1;
    for (std::size_t k = 0; k < model.unknowns().size(); ++k) {
        const std::size_t i = model.unknowns()[k];
        const fit_parameter& p = model.parameters()[i];
        if (const double move = step.data()[k]; move != 0)
            share = (std::min)(share, ((move > 0 ? p.upper : p.lower) - here.values[i]) / move);
    }
    return share;
}

inline std::optional<point> after_step(misfit& model, const point& here, const column& step) {
    numbers values = here.values;
    for (std::size_t k = 0; k < model.unknowns().size(); ++k) {
        const std::size_t i = model.unknowns()[k];
        const fit_parameter& p = model.parameters()[i];
        values[i] = std::clamp(values[i] + step.data()[k], p.lower, p.upper);
        if (!is_finite(values[i]))
            return std::nullopt;
    }
    const std::optional<column> residuals = values == here.values ? std::nullopt : model.at(values);
    return residuals ? std::optional<point>({values, *residuals}) : std::nullopt;
}

/// The Gauss-Newton step along a valley, from the secant over `probe`.
inline std::optional<displacement> step_along(misfit& model, const point& here,
                                              const linear_model& local, column probe) {
    const double ahead = share_within_bounds(model, here, probe);
    const double back = share_within_bounds(model, here, -probe);
    probe *= ahead >= back ? ahead : -back;
    const std::optional<point> there = after_step(model, here, probe);
    if (!there)
        return std::nullopt;
    displacement move{probe, there->residuals - here.residuals};
    local.compensate(move);
    const double length = move.change.blueNorm();
    const double factor = -column(move.change / length).dot(here.residuals) / length;
    if (!is_finite(factor))
        return std::nullopt;
    return displacement{factor * move.step, factor * move.change};
}

/// The point after as much of the move as the model bears out, to within a half.
inline std::optional<point> confirmed(misfit& model, const point& here, const displacement& move) {
    const double change = move.change.blueNorm();
    // A valley that bends may go on for ever. So a step is shortened only while it changes the
    // residuals by more than their scatter.
    double least = notable_change * here.deviation();
    for (double share = share_within_bounds(model, here, move.step); share * change > least;
         share /= 2, least = here.deviation()) {
        std::optional<point> there = after_step(model, here, share * move.step);
        if (there && there->residuals.blueNorm() < here.residuals.blueNorm() &&
            column(there->residuals - here.residuals - share * move.change).blueNorm() <
                share * change / 2)
            return there;
    }
    return std::nullopt;
}

/// A better point, if a valley leads to one.
inline std::optional<point> down_a_valley(misfit& model, const point& here,
                                          const linear_model& local) {
    for (const column& valley : local.valleys()) {
        // The flatter the valley, the longer the probe that rises above the model's noise.
        for (const double effect : {clear_effect, 1.0}) {
            const std::optional<displacement> move =
                step_along(model, here, local, effect * model.size_at(here) * valley);
            if (std::optional<point> better = move ? confirmed(model, here, *move) : std::nullopt)
                return better;
        }
    }
    return std::nullopt;
}

} // namespace conformable::detail::fitting

#endif
