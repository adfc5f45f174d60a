// For a large system: what each method would cost, and when a change pays.
//
// Costs are per component, in about nanoseconds, for an f as cheap as a stencil. They are fixed
// numbers and not timings, so that a run is the same every time and on every rank.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_COSTS_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_COSTS_HPP

#include <conformable/detail/equation/counts.hpp>
#include <conformable/detail/methods/chebyshev/recurrence.hpp>
#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace conformable::detail {

enum class step_kind : std::size_t { explicit_steps, chebyshev, implicit };

/// What the method at work knows of the problem. Lengths are in τ.
struct outlook {
    double step = 0;          ///< its own next one
    double radius = 0;        ///< of the Jacobian
    double solution_rate = 0; ///< the solution changes by itself in 1 / solution_rate
    double size = 1;          ///< of the solution, in tolerances
    double change_per_step =
        0; ///< a Chebyshev step times the rate of the solution; 0 if that method cannot serve
    double longest = 0; ///< no method could take a longer step
    double left = 0;    ///< of the run
    bool is_read = false;
};

class cost_rule {
public:
    cost_rule(std::size_t rows, bool has_implicit)
        : rows_(static_cast<double>(rows)), has_implicit_(has_implicit) {}

    /// The rate of the solution at which a step of this length suits the implicit method.
    static double rate_for_implicit(double step) { return implicit_change / step; }

    bool knows_band() const { return knows_band_; }
    bool allows_implicit() const {
        return has_implicit_ && (is_given_ || half_band_ <= widest_in_memory());
    }

    /// Unless it `is_exact`, this is a lower bound.
    void note_band(double half_band, bool is_exact, bool is_given) {
        half_band_ = (std::max)(half_band, is_exact ? 0 : half_band_);
        knows_band_ = is_exact;
        is_given_ = is_given;
    }

    /// With a wider band, the implicit method would not pay.
    double widest_useful(step_kind now, const outlook& ahead) const {
        const double budget =
            own_rate(now, ahead) * natural_step(step_kind::implicit, ahead) / margin;
        double band = 2 * half_band_;
        while (band < widest_in_memory() && implicit_cost(band) < budget)
            band *= 1.25;
        return (std::min)(band, widest_in_memory());
    }

    /// Adds up what the others would save in the coming step. A step that still grows fast shows
    /// too high a rate of the solution, which only the implicit method is not favoured by.
    void tally(step_kind now, const outlook& ahead, bool is_settled) {
        spent_ += step_cost(now, ahead.step, ahead);
        for (const step_kind other : all_kinds) {
            double& saved = saved_[index(other)];
            if (is_settled || other == step_kind::implicit)
                saved = (std::max)(0.0, saved + gain(now, other, ahead) * ahead.step);
        }
    }

    /// A method takes over once what it would have saved, and will within one of its steps, is
    /// worth the change. At the start of a run the explicit method needs only to be cheaper. The
    /// first implicit steps are short while they shed the errors of the method before, so that
    /// method is left only once its losses would also pay for a return.
    step_kind choose(step_kind now, const outlook& ahead, bool is_settled, bool is_start) const {
        if (now == step_kind::chebyshev && ahead.change_per_step == 0)
            return step_kind::explicit_steps;
        if (now != step_kind::implicit && is_worth_a_trial(now, ahead))
            return step_kind::implicit;
        step_kind best = now;
        double best_gain = 0;
        for (const step_kind other : all_kinds) {
            const bool is_free = is_start && other == step_kind::explicit_steps;
            const double rate =
                is_free ? own_rate(now, ahead) - rate_of(other, ahead) : gain(now, other, ahead);
            const double total =
                saved_[index(other)] + rate * (std::min)(natural_step(other, ahead), ahead.left);
            if (rate > best_gain &&
                (is_free ||
                 (total >= price(other) + (now == step_kind::implicit ? price(now) : 0) &&
                  (is_settled || other == step_kind::implicit))))
                best = other, best_gain = rate;
        }
        return best;
    }

    /// An implicit step has taken this work, with its rejections. Slow convergence or a dear
    /// Jacobian can make that many times the forecast, and the method must then lose its turn.
    void note_implicit_work(const counts& work) {
        const double cost = implicit_cost(half_band_, static_cast<double>(work.evaluations),
                                          static_cast<double>(work.factorisations));
        overrun_ += (cost / implicit_cost(half_band_) - overrun_) / steps_of_memory;
    }

    /// Forecasts can be wrong, so each return to a method is dearer than the last.
    void note_change(step_kind to) {
        reluctance_[index(to)] *= 3;
        saved_ = {};
        spent_ = 0;
    }

    /// A method has found no step at all. What another saves must make up for many changes.
    void note_failure(step_kind kind) { reluctance_[index(kind)] *= 30; }

    bool has_given_up(step_kind kind) const { return reluctance_[index(kind)] > 100; }

private:
    static constexpr std::array<step_kind, 3> all_kinds{step_kind::explicit_steps,
                                                        step_kind::chebyshev, step_kind::implicit};
    /// A forecast must be better by this factor.
    static constexpr double margin = 1.2;
    static constexpr double implicit_change = 0.7;
    /// The explicit method is stable up to this step times the radius.
    static constexpr double explicit_h_lambda = 5.5;
    static constexpr double search_cost = 500;
    /// A trial that fails costs up to four times its price, so this wastes at most a quarter.
    static constexpr double trials_in_run = 16;
    static constexpr double most_bytes = 1.2e9;
    /// The work of an implicit step is a mean over about so many. With more stages than three it
    /// is up to twice the forecast, and the steps are longer too.
    static constexpr double steps_of_memory = 16;
    static constexpr double usual_overrun = 2;

    static std::size_t index(step_kind kind) { return static_cast<std::size_t>(kind); }

    /// A narrow band is always allowed.
    double widest_in_memory() const { return (std::max)(8.0, most_bytes / (240 * rows_)); }

    /// A dense Jacobian comes from an f in which each row reads every component.
    double evaluation_cost() const {
        return 2 + (knows_band_ && 2 * half_band_ >= rows_ ? rows_ / 8 : 0);
    }

    /// The factors of a wide band do not fit in the cache.
    double implicit_cost(double band, double evaluations = 14, double factorisations = 1) const {
        // Those for a Jacobian need no solve.
        const double solved = (std::min)(evaluations, 14 * (1 + 2 * factorisations));
        return 40 + evaluations * evaluation_cost() + solved * (3 + 2 * band) +
               factorisations * (band > 64 ? 6 : 1.5) * band * band;
    }

    double step_cost(step_kind kind, double step, const outlook& ahead) const {
        if (kind == step_kind::implicit)
            return implicit_cost(half_band_) * (std::max)(overrun_ / usual_overrun, 1.0);
        if (kind == step_kind::explicit_steps)
            return (ahead.is_read ? 18 : 12) * (evaluation_cost() + 2.5);
        return 3 + chebyshev::stages_for(step * ahead.radius) * (evaluation_cost() + 1);
    }

    static double natural_step(step_kind kind, const outlook& ahead) {
        const double change_per_step = kind == step_kind::implicit ? implicit_change
                                       : kind == step_kind::chebyshev
                                           ? ahead.change_per_step
                                           : (std::min)(std::pow(1.5e5 / ahead.size, 0.125), 2.0);
        const double stable = kind == step_kind::explicit_steps
                                  ? explicit_h_lambda / (ahead.radius + tiny)
                                  : ahead.longest;
        return (std::min)({change_per_step / (ahead.solution_rate + tiny), stable, ahead.longest});
    }

    /// The cost of a unit of τ.
    double rate_of(step_kind kind, const outlook& ahead) const {
        const double step = natural_step(kind, ahead);
        return step > 0 && (kind != step_kind::implicit || allows_implicit())
                   ? step_cost(kind, step, ahead) / step
                   : barred;
    }

    double own_rate(step_kind now, const outlook& ahead) const {
        return step_cost(now, ahead.step, ahead) / ahead.step;
    }

    double gain(step_kind now, step_kind other, const outlook& ahead) const {
        return other == now ? 0 : own_rate(now, ahead) - margin * rate_of(other, ahead);
    }

    /// A forecast rests on the steps of the method at work. If stiffness has cost that its order,
    /// they make every other method look as bad. So the implicit one is tried once that is a small
    /// part of what has been spent, and of what is to come.
    bool is_worth_a_trial(step_kind now, const outlook& ahead) const {
        const double cost = trials_in_run * price(step_kind::implicit);
        return knows_band_ && allows_implicit() && spent_ > cost &&
               own_rate(now, ahead) * ahead.left > cost;
    }

    double price(step_kind kind) const {
        const double first = kind != step_kind::implicit ? 100
                                                         : 300 + implicit_cost(half_band_) +
                                                               (knows_band_ ? 0 : search_cost);
        return first * reluctance_[index(kind)];
    }

    static constexpr double tiny = 1e-200;
    static constexpr double barred = 1e200;

    double rows_;
    double half_band_ = 1;
    double overrun_ = 1; ///< the work of recent implicit steps, over the forecast
    bool has_implicit_;
    bool knows_band_ = false;
    bool is_given_ = false;
    double spent_ = 0; ///< since the last change
    std::array<double, 3> saved_{};
    std::array<double, 3> reluctance_{1, 1, 1};
};

} // namespace conformable::detail

#endif
