// The check of the one-line solve. It compares the answer with a looser run, and while the last two
// runs differ it takes a tighter one.
#ifndef CONFORMABLE_DETAIL_CHECK_IMPROVING_CHECK_HPP
#define CONFORMABLE_DETAIL_CHECK_IMPROVING_CHECK_HPP

#include <conformable/detail/check/checker.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail {

/// The first run of the one-line solve, whether or not it is checked.
template <class Time, class Real>
run_request<Time, Real> first_request() {
    run_request<Time, Real> asked;
    asked.plan.fewest_steps = 16;
    return asked;
}

template <class State, class Time, class Space>
class improving_check : public checker<State, Time, Space> {
    using base = checker<State, Time, Space>;
    using typename base::gap, typename base::real, typename base::request, typename base::result;

public:
    using base::base;

    /// `tolerance` is the relative one of the first run.
    CONFORMABLE_DETAIL_RARE record<State, Time> run(const real& tolerance) {
        tolerance_ = tolerance;
        best_ = this->take(next_);
        if (best_.has_failed() && !best_.kept.has_lost_accuracy)
            return this->finish(std::move(best_));
        learn_from(best_);
        if (!best_.has_failed())
            check_with_looser_run();
        for (int failures = 0; !is_settled() && runs_left() > 0 && failures < 2;) {
            if (!tighten())
                failures += best_.has_failed() ? 2 : 1;
        }
        if (!best_.has_failed())
            report();
        return this->finish(std::move(best_));
    }

private:
    /// The error that the answer may have, in tolerances of the first run.
    static constexpr int goal_in_tolerances = 100;
    /// The better of two runs is taken to be off by this part of their difference. It is usually
    /// ten times nearer still, but their errors need not be in the ratio of their tolerances.
    static constexpr int part_of_difference = 2;
    /// Or by this part, if f is smooth and the last difference has fallen as it should.
    static constexpr int part_if_converging = 4;
    /// As a share of the peak.
    static constexpr double first_digits = 1e-4;
    /// A component that is at most so many times its noise may be nothing else in the next run.
    static constexpr int near_noise = tolerance_ratio * tolerance_ratio;
    /// In types with more digits than double.
    static constexpr int most_tighter_runs = 6;
    /// The longest steps of two runs differ by this factor, which at order 8 is the ratio of the
    /// tolerances. It is no simple fraction, so that the runs see f at other times.
    static constexpr double step_ratio = 1.54;
    /// Or by this, if a run may have missed a pulse.
    static constexpr double closer_look = 6.1;

    /// The errors at jumps and kinks hardly follow the tolerance, and can be alike in both runs.
    int least_part() const { return best_.kept.pulses.empty() ? part_of_difference : 1; }

    /// The largest difference at which two runs agree.
    real agreement() const { return least_part() * goal_in_tolerances * tolerance_; }

    /// How many tighter runs are above the rounding of the state.
    int runs_left() const {
        const real least = 32 * state_epsilon<State, real>();
        int count = 0;
        for (real tolerance = tolerance_ * next_.tolerance_factor / tolerance_ratio;
             tolerance >= least && count + tighter_runs_ < most_tighter_runs;
             tolerance /= tolerance_ratio)
            ++count;
        return count;
    }

    bool is_settled() const {
        return this->is_random_ || is_hopeless_ ||
               (found_ && found_->largest() <= agreement() && !best_.notes.has_lost_trough &&
                !best_.notes.has_damped_growth() &&
                // The other run must then be the tighter one.
                !(best_.notes.has_loosened && tighter_runs_ == 0));
    }

    CONFORMABLE_DETAIL_RARE void check_with_looser_run() {
        request asked = next_;
        asked.tolerance_factor = tolerance_ratio;
        asked.plan = {next_.plan.fewest_steps / step_ratio, this->most_steps_after(best_)};
        asked.plan.time_grid = 2;
        asked.known.follows_trough = {};
        take_scales(best_, best_, asked);
        // It need not follow the first digits of a component that leaves zero, as the first run
        // did.
        for_sizes(this->space_, this->y0_, [&](std::size_t i, const real& size) {
            if (const real& scale = asked.known.most_zero[i]; size == 0 && is_finite(scale))
                asked.known.least_zero[i] =
                    static_cast<real>(first_digits) * (std::min)(scale, best_.notes.sizes[i].peak);
        });
        asked.task = size_watch<real>::task::sizes_and_randomness;
        const result looser = this->take(asked);
        learn_from(looser);
        judge(best_, looser);
    }

    /// Tells a run, or the one after it, how large each component is.
    CONFORMABLE_DETAIL_RARE void take_scales(const result& better, const result& other,
                                             request& asked) const {
        auto& known = asked.known;
        known.most_zero = scales_of(this->y0_, better.notes.sizes, other.notes.sizes, noise_);
        known.least_zero.assign(noise_.size(), real(0));
        // One that is only noise gets a tolerance a little below that.
        for (std::size_t i = 0; i < noise_.size(); ++i) {
            if (!is_finite(known.most_zero[i]))
                known.least_zero[i] =
                    noise_[i] / (2 * tolerance_ratio * tolerance_ * asked.tolerance_factor);
        }
    }

    CONFORMABLE_DETAIL_RARE void judge(const result& better, const result& other) {
        take_scales(better, other, next_);
        // Only a jump that takes a millionth of the run is excused a shift. Any other is worth the
        // tighter run that places it.
        const gap found = this->compare(better, other, next_.known.most_zero,
                                        {agreement(), real(tolerance_ / 100), agreement()});
        is_converging_ = found_ && 4 * found_->largest() > tolerance_ratio * found.largest();
        found_ = found;
        other_failure_ = other.has_failed() ? this->has_failed(other.kept) : std::string();
    }

    /// Later runs follow each trough that this one had, and look at each pulse that it met.
    CONFORMABLE_DETAIL_RARE void learn_from(const result& own) {
        auto& follows = next_.known.follows_trough;
        follows.resize(own.notes.sizes.size());
        noise_.resize(follows.size());
        const bool is_small = this->count_components() <= small_system;
        bool is_known = true;
        for (std::size_t i = 0; i < follows.size(); ++i) {
            const component_size<real>& size = own.notes.sizes[i];
            // A run that is far off has measured the rounding of values that are not there.
            if (const real noise = noise_margin * size.rounding;
                !own.has_failed() && size.peak <= near_noise * noise)
                noise_[i] = (std::max)(noise_[i], noise);
            if (size.has_sunk || (is_small && size.starts_in_trough()))
                is_known = std::exchange(follows[i], 1) != 0 && is_known;
        }
        has_new_trough_ = !on_every_process(this->y0_, is_known) || has_new_trough_;
        auto& pulses = next_.plan.pulses;
        for (const pulse<Time>& each : own.kept.pulses) {
            const auto later =
                std::partition_point(pulses.begin(), pulses.end(), [&](const pulse<Time>& known) {
                    return known.place < each.place;
                });
            pulses.insert(later, each);
        }
    }

    bool may_miss_pulses() const {
        return found_ && (found_->leaps_above(agreement()) || !best_.kept.pulses.empty());
    }

    /// Gives whether the run has reached its end, and is now the best.
    CONFORMABLE_DETAIL_RARE bool tighten() {
        const bool goes_deeper = (best_.notes.has_lost_trough || best_.has_failed()) &&
                                 !has_new_trough_ && !std::exchange(next_.known.goes_deepest, true);
        const bool has_other_floors = std::exchange(has_new_trough_, false) || goes_deeper;
        // Growth out of a trough needs only those.
        const double for_growth = has_other_floors ? 0 : this->steps_for_growth(best_);
        ++tighter_runs_;
        next_.tolerance_factor /= tolerance_ratio;
        next_.plan.time_grid = 1 << tighter_runs_ % 3;
        next_.plan.fewest_steps = (std::max)(
            next_.plan.fewest_steps * (may_miss_pulses() ? closer_look : step_ratio), for_growth);
        next_.plan.most_steps = best_.has_failed() ? 0 : this->most_steps_after(best_);
        result tighter = this->take(next_);
        learn_from(tighter);
        if (tighter.has_failed()) {
            other_failure_ = this->has_failed(tighter.kept);
            // A failure that has moved on is the run's own, and not the problem's.
            const bool has_moved_on = best_.has_failed() && tighter.kept.has_lost_accuracy &&
                                      tighter.kept.lead(tighter.kept.end, best_.kept.end) >
                                          abs(best_.kept.end - this->t0_) / 1024;
            if (has_moved_on)
                best_ = std::move(tighter);
            return has_moved_on;
        }
        judge(tighter, best_);
        best_ = std::move(tighter);
        is_hopeless_ =
            !has_other_floors && !has_new_trough_ && for_growth == 0 && is_beyond_reach();
        return true;
    }

    /// Whether errors grow so fast, as in chaos, that even the tightest runs would part long before
    /// the end. Their difference would be this one, over the ratio of the tolerances.
    bool is_beyond_reach() const {
        real level = agreement();
        for (int k = runs_left(); k > 0; --k)
            level *= tolerance_ratio;
        const Time& end = best_.kept.end;
        return !may_miss_pulses() &&
               4 * abs(found_->below_until(level, end) - this->t0_) < 3 * abs(end - this->t0_);
    }

    const char* likely_cause() const {
        const Time& end = best_.kept.end;
        return rounding_of(end) > static_cast<Time>(tolerance_ / 100) * abs(end - this->t0_)
                   ? ". So far from 0, t has few digits left for the run: count it from t0"
                   : ". The problem magnifies errors, as chaos does, or f has too few exact digits";
    }

    CONFORMABLE_DETAIL_RARE void report() {
        record<State, Time>& kept = best_.kept;
        const real largest = found_ ? found_->largest() : infinity<real>();
        // The inside of a step may be off by four tolerances, whatever the comparison shows. The
        // estimate must be a third of that.
        // A step over a jump in f may be off by as much as one of the run before.
        const real least = tolerance_ * next_.tolerance_factor * 4 / 3 *
                           (kept.pulses.empty() || tighter_runs_ == 0 ? 1 : tolerance_ratio);
        const int part = kept.pulses.empty() && is_converging_ && largest <= agreement()
                             ? part_if_converging
                             : least_part();
        kept.error = static_cast<double>(std::max<real>(largest / part, least));
        // Errors that grow do so in the ratio of the tolerances, which tells when the better run's
        // own passes the goal.
        const real grown = agreement() * tolerance_ratio / 4;
        if (largest > agreement())
            this->warn(kept,
                       found_ ? found_->below_until(largest > grown ? grown : agreement(), kept.end)
                              : this->t0_,
                       !other_failure_.empty() ? other_failure_
                                               : this->differs_by(largest) + likely_cause());
        else
            kept.warning =
                lost_growth_warning(best_.notes) +
                (best_.notes.has_lost_trough ? ". Solve for the logarithm of that distance" : "");
    }

    real tolerance_ = 0;
    request next_ = first_request<Time, real>();
    result best_;              ///< the tightest run that has reached its end, if any has
    std::optional<gap> found_; ///< between it and the run before
    std::vector<real> noise_;  ///< the size that rounding alone can give each component
    std::string other_failure_;
    int tighter_runs_ = 0;
    bool has_new_trough_ = false; ///< that the best run did not follow
    bool is_converging_ = false;
    bool is_hopeless_ = false;
};

} // namespace conformable::detail

#endif
