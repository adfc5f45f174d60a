// Descends until the minimum is found, and says how well the data determines it.
#ifndef CONFORMABLE_DETAIL_CERES_LEAST_SQUARES_HPP
#define CONFORMABLE_DETAIL_CERES_LEAST_SQUARES_HPP

#include <conformable/detail/ceres/descent.hpp>
#include <conformable/detail/ceres/linear_model.hpp>
#include <conformable/detail/ceres/valley.hpp>
#include <conformable/fit_result.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

namespace conformable::detail::fitting {

/// Leaves out the parameters that a bound holds.
inline std::vector<slope> free_slopes(const misfit& model, const point& here,
                                      std::vector<slope> slopes) {
    for (std::size_t k = 0; k < slopes.size(); ++k) {
        if (is_held(model, here, model.unknowns()[k], slopes[k].values))
            slopes[k].values.setZero();
    }
    return slopes;
}

/// Ceres also reports convergence when failures or noise have shrunk its steps to nothing. Such a
/// point counts as the minimum only if what is left of the way is too small to matter or to
/// resolve.
inline void require_minimum(misfit& model, const point& here, const std::vector<slope>& slopes) {
    const linear_model local(slopes, here.residuals);
    const double length = here.residuals.blueNorm();
    bool is_flat = true;
    bool is_near = true;
    numbers next = here.values;
    for (std::size_t k = 0; k < slopes.size(); ++k) {
        const slope& each = slopes[k];
        const std::size_t i = model.unknowns()[k];
        const fit_parameter& p = model.parameters()[i];
        is_flat = is_flat && std::abs(each.values.dot(here.residuals)) <=
                                 (1e-5 + each.error) * each.values.blueNorm() * length;
        is_near = is_near && std::abs(local.step(k)) <= each.step;
        next[i] = std::clamp(next[i] + local.step(k), p.lower, p.upper);
    }
    const double deviation = here.deviation();
    if (is_flat || local.removable() <= 0.01 * deviation)
        return;
    if (!model.at(next))
        model.give_up(here, "the model fails on the way to the minimum, so bound the parameters: " +
                                model.last_failure());
    if (!is_near && local.removable() > notable_change * deviation)
        model.give_up(here, "no step lowers the residuals, though their slope is not zero; try "
                            "another start, or a tighter tolerance in the model");
}

inline void require_smooth(const misfit& model, const point& here,
                           const std::vector<slope>& slopes) {
    for (std::size_t k = 0; k < slopes.size(); ++k) {
        if (slopes[k].is_rough)
            model.give_up(here,
                          "the model is no smooth function of " +
                              one_line(model.parameters()[model.unknowns()[k]].name) +
                              (model.last_failure().empty() ? "; a tighter tolerance in it may help"
                                                            : ", and " + model.last_failure()));
    }
}

/// Each round chooses its differences and units afresh. Gives the slopes where it ends.
inline std::vector<slope> descend(misfit& model, point& here) {
    constexpr int most_rounds = 10;
    bool is_stalled = false;
    for (int round = 0;; ++round) {
        std::vector<slope> slopes = best_slopes(model, here);
        const std::vector<slope> free = free_slopes(model, here, slopes);
        const double length = here.residuals.blueNorm();
        if (is_stalled || linear_model(free, here.residuals).removable() <= 1e-7 * length) {
            require_smooth(model, here, slopes);
            if (length > 0 && !slopes.empty() && linear_model(slopes, here.residuals).rank() == 0)
                model.give_up(here, "no parameter changes the predictions; try another start");
            require_minimum(model, here, free);
            return slopes;
        }
        if (round == most_rounds)
            model.give_up(here, "the residuals still fall after " + to_text(most_rounds) +
                                    " runs of Levenberg-Marquardt; try another start, or bounds");
        here = descent(model, here, slopes).run();
        is_stalled = here.residuals.blueNorm() >= (1 - 1e-7) * length;
    }
}

/// Gives the slopes at the minimum.
inline std::vector<slope> minimise(misfit& model, point& here) {
    // A straight valley takes one step for each direction, and one more for the slopes' errors.
    const std::size_t most_steps = 10 + 2 * model.unknowns().size();
    for (std::size_t steps = 0; steps < most_steps; ++steps) {
        std::vector<slope> slopes = descend(model, here);
        const std::optional<point> better = down_a_valley(
            model, here, linear_model(free_slopes(model, here, slopes), here.residuals));
        if (!better)
            return slopes;
        here = *better;
    }
    model.give_up(here, "the residuals still fall where parameters nearly undo each other; fix one "
                        "of those, or count the time from the middle of the data");
}

inline std::vector<numbers> covariance(const linear_model& local,
                                       const std::vector<std::size_t>& unknowns,
                                       const numbers& errors) {
    std::vector<numbers> rows(errors.size(), numbers(errors.size()));
    for (std::size_t j = 0; j < unknowns.size(); ++j) {
        for (std::size_t k = 0; k < unknowns.size(); ++k) {
            const double product = errors[unknowns[j]] * errors[unknowns[k]];
            rows[unknowns[j]][unknowns[k]] = j == k || is_finite(product)
                                                 ? product * local.correlation(j, k)
                                                 : std::numeric_limits<double>::quiet_NaN();
        }
    }
    return rows;
}

inline fit_directions directions_of(const misfit& model, const linear_model& local) {
    const std::vector<std::size_t>& unknowns = model.unknowns();
    const auto in_parameters = [&](const std::vector<column>& steps) {
        std::vector<numbers> all(steps.size(), numbers(model.parameters().size()));
        for (std::size_t j = 0; j < steps.size(); ++j) {
            for (std::size_t k = 0; k < unknowns.size(); ++k)
                all[j][unknowns[k]] = steps[j].data()[k];
        }
        return all;
    };
    fit_directions known{
        model.parameters(), in_parameters(local.unit_steps()), in_parameters(local.valleys()), {}};
    for (std::size_t k = 0; k < unknowns.size(); ++k) {
        if (local.is_idle(k))
            known.idle.push_back(unknowns[k]);
    }
    return known;
}

inline fit_result least_squares(misfit model, bool has_sigmas) {
    point here = model.start();
    const linear_model local(minimise(model, here), here.residuals);

    fit_result result;
    result.values = here.values;
    result.standard_errors.resize(here.values.size());
    result.residual_sum = here.residuals.squaredNorm();
    for (std::size_t i = 0; i < here.values.size(); ++i) {
        const fit_parameter& p = model.parameters()[i];
        result.names.push_back(p.name);
        result.at_bound.push_back(here.values[i] == p.lower || here.values[i] == p.upper);
    }
    const auto count = static_cast<double>(here.residuals.size());
    const double freedom = count - static_cast<double>(local.rank());
    for (std::size_t k = 0; k < model.unknowns().size(); ++k) {
        double& error = result.standard_errors[model.unknowns()[k]];
        error = local.spread(k);
        if (!has_sigmas && is_finite(error))
            error = freedom > 0 ? error * here.residuals.blueNorm() / std::sqrt(freedom)
                                : std::numeric_limits<double>::infinity();
    }
    result.covariance = covariance(local, model.unknowns(), result.standard_errors);
    result.directions = directions_of(model, local);
    result.directions.has_sigmas = has_sigmas;
    result.directions.freedom = freedom;
    result.directions.deviation = freedom > 0 ? here.residuals.blueNorm() / std::sqrt(freedom) : 0;
    result.aic =
        (has_sigmas ? result.residual_sum : count * std::log(result.residual_sum / count)) +
        2 * static_cast<double>(model.unknowns().size());
    return result;
}

} // namespace conformable::detail::fitting

#endif
