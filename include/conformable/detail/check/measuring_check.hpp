// The check of a solve whose tolerances the user has chosen. It keeps that answer, and measures it
// against a tighter run.
#ifndef CONFORMABLE_DETAIL_CHECK_MEASURING_CHECK_HPP
#define CONFORMABLE_DETAIL_CHECK_MEASURING_CHECK_HPP

#include <conformable/detail/check/checker.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail {

template <class State, class Time, class Space>
class measuring_check : public checker<State, Time, Space> {
    using base = checker<State, Time, Space>;
    using typename base::real, typename base::request, typename base::result;

public:
    using base::base;

    /// `allowed` is null if the method does not tell its tolerances.
    CONFORMABLE_DETAIL_RARE record<State, Time> run(const tolerances<State, real>* allowed) {
        result answer = this->take({});
        if (answer.has_failed())
            return this->finish(std::move(answer));
        const std::vector<real> limits = limits_for(answer, allowed);

        request asked;
        const bool can_tighten = allowed == nullptr || has_digits_to_spare(answer, *allowed);
        asked.tolerance_factor =
            can_tighten ? real(real(1) / tolerance_ratio) : real(tolerance_ratio);
        asked.plan = {(std::max)(fewest_steps, this->steps_for_growth(answer)),
                      this->most_steps_after(answer), answer.kept.pulses};
        asked.plan.time_grid = 2;
        asked.task = size_watch<real>::task::sizes_and_randomness;
        const result other = this->take(asked);

        const auto& better = other.has_failed() || !can_tighten ? answer : other;
        std::vector<real> scales = scales_of(this->y0_, better.notes.sizes, answer.notes.sizes, {});
        const real share = share_of_peak(allowed);
        const real shift = std::max<real>(share, allowed != nullptr && allowed->relative() == 0
                                                     ? static_cast<real>(1e-3)
                                                     : real(0));
        const real largest = this->compare(answer, other, scales, {shift, shift, share}).largest();
        answer.kept.error = static_cast<double>(largest);
        for (std::size_t i = 0; i < scales.size(); ++i)
            scales[i] = std::min<real>(limits[i] + share * scales[i], scales[i] / gross);
        const auto found = this->compare(answer, other, scales, {shift, shift, 0});
        if (found.largest() > 1)
            this->warn(answer.kept, found.below_until(1, answer.kept.end),
                       other.has_failed() ? this->has_failed(other.kept)
                                          : this->differs_by(largest) + "; tighten the tolerances");
        else
            answer.kept.warning = lost_growth_warning(better.notes);
        return this->finish(std::move(answer));
    }

private:
    /// More than any method takes by itself, and no multiple of that.
    static constexpr double fewest_steps = 79;
    /// The manual says that a curve is usually within so many tolerances.
    static constexpr int usual_tolerances = 100;

    /// A difference above this part of a peak is worth a warning at any tolerance.
    static constexpr int gross = 10;

    /// A difference above this share is worth a warning.
    static real share_of_peak(const tolerances<State, real>* allowed) {
        return allowed == nullptr
                   ? static_cast<real>(1e-3)
                   : std::min<real>(usual_tolerances * allowed->relative(), real(1) / gross);
    }

    static std::vector<real> limits_for(const result& answer,
                                        const tolerances<State, real>* allowed) {
        std::vector<real> limits(answer.notes.sizes.size());
        for (std::size_t i = 0; i < limits.size() && allowed != nullptr; ++i)
            limits[i] = usual_tolerances * allowed->abs_tol(i);
        return limits;
    }

    /// Whether a tighter tolerance would still be above the rounding of every component.
    bool has_digits_to_spare(const result& answer, const tolerances<State, real>& allowed) const {
        const real rounding = 16 * tolerance_ratio * state_epsilon<State, real>();
        bool has = true;
        for (std::size_t i = 0; i < answer.notes.sizes.size(); ++i)
            has = has && allowed.abs_tol(i) >=
                             (rounding - allowed.relative()) * answer.notes.sizes[i].peak;
        return on_every_process(this->y0_, has);
    }
};

} // namespace conformable::detail

#endif
