// Any method, on an equation with delays.
//
// It keeps each step for f to read, and names the times at which the run must start again. A step
// that is longer than a lag reads itself, and is repeated from a copy of the method until it agrees
// with what it read.
#ifndef CONFORMABLE_DETAIL_DELAY_METHOD_HPP
#define CONFORMABLE_DETAIL_DELAY_METHOD_HPP

#include <conformable/detail/delay/guess.hpp>
#include <conformable/detail/delay/system.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::delay {

template <class Method>
class method : public Method {
    using state_type = typename Method::types::state_type;
    using value = typename Method::types::value_type;
    using time = typename Method::types::time_type;

public:
    using typename Method::types;
    static constexpr const char* name = "delayed";
    static constexpr bool has_delays = true;

    /// With no `lags`, any time may be read.
    method(const Method& plain, history<state_type, time> before, std::vector<time> lags)
        : Method(plain), lags_(std::move(lags)),
          longest_(lags_.empty() ? infinity<time>()
                                 : *std::max_element(lags_.begin(), lags_.end())),
          past_(plain.space(), std::move(before), longest_, Method::has_memory) {}

    template <class System>
    bound_system<types, System> bind(System& system) {
        return {system, past_};
    }

    void describe(stepper_recipe& recipe) const {
        Method::describe(recipe);
        past_.before_start().describe(recipe);
        recipe.lags = lags_;
    }

    void require_direction(const time& dt) const {
        if (dt < 0)
            throw_error<std::logic_error>(
                name, "an equation with delays cannot be run backwards, got a step of ", dt);
    }

    /// A new run may begin where the last did, or earlier.
    bool goes_on_at(const time& t, const time& terminal) const {
        return Method::has_memory ? t != terminal : has_stepped_ && t > past_.t0();
    }

    void require_no_gap(bool is_joined, const time& t, const time& end) const {
        if (!is_joined)
            throw_error<std::logic_error>(name, "a step at t = ", t,
                                          " does not continue the past, which ends at t = ", end,
                                          ". To start afresh there, make a new stepper");
    }

    void forget(const state_type& x) {
        Method::forget(x);
        past_.steps.clear();
        past_.returns.forget(Method::smoothing());
        past_.returns.set_lags(lags_);
        short_steps_ = 0;
        has_stepped_ = has_read_itself_ = false;
    }

    /// A twin has made a run from t0 in its place, and has kept the past.
    void note_twin(const time& t0, bool has_stepped) {
        past_.steps.clear();
        past_.begin_run(t0);
        has_stepped_ = has_stepped;
    }

    /// Before `start`, with y on the origin of the clock. `is_stop` if the user named that time.
    /// Gives the time at which the leg must end, from `promised` to `end`.
    template <class Equation>
    BOOST_NOINLINE time begin_leg(const Equation& f, const state_type& y, bool is_stop,
                                  const time& promised, const time& end) {
        const time t = f.form.clock().origin().t;
        const bool is_first = past_.steps.empty();
        if (is_first)
            past_.begin_run(t);
        past_.signs = f.form.signs();
        const bool is_fresh = is_stop || !past_.returns.is_due(t, past_.width_at(t));
        past_.steps.begin_leg(this->space(), f.form.clock(), y, is_fresh);
        if (is_fresh && lags_.empty())
            look_for_lags(f, y);
        const bool is_faint = is_first && !Method::has_memory && lags_.size() > many_lags &&
                              past_.joins_history(y, this->allowed());
        past_.returns.restart(t, past_.width_at(t), is_fresh && !is_faint);
        past_.returns.skip_to(promised);
        cap_ = stride_ = infinity<time>();
        past_.allowance = {};
        refusals_ = 0;
        const std::optional<time> kink = past_.returns.next();
        return kink && *kink + past_.width_at(*kink) < end ? *kink : end;
    }

    /// After `begin_leg`, since f reads the past.
    template <class Equation>
    bool make_consistent(const Equation& f, state_type& y, const time& tau) {
        if (!Method::make_consistent(f, y, tau))
            return false;
        past_.steps.replace_start(this->space(), y);
        return true;
    }

    /// A leg that begins at t will not need to end before this.
    time earliest_end(const time& t) const {
        return past_.returns.next_after(t, past_.width_at(t)).value_or(infinity<time>());
    }

    bool cut(const time& tau) {
        if (!Method::cut(tau))
            return false;
        past_.steps.cut(tau);
        return true;
    }

    time proposal() const { return std::min<time>({Method::proposal(), cap_, stride_}); }

    template <class Equation>
    bool attempt(const Equation& f, const time& step, bool /*is_read*/) {
        const run_clock<time>& clock = f.form.clock();
        const time from = Method::tau();
        const time now = past_.steps.last().end;
        // The longest step that should not read itself.
        const time lag = std::max<time>(past_.shortest_lag(Method::state()), 0);
        const time clear = is_finite(lag) ? time(clock.to_tau(now + lag) - from) : lag;
        const bool is_clear = step <= clear + overhang(clear) / 4;
        const bool is_held = !is_clear && step < worth_repeating * clear &&
                             ++short_steps_ % (held_steps + free_steps) < held_steps;
        const bool repeats = std::exchange(has_read_itself_, false) || (!is_clear && !is_held);
        // A step that ends on a stop is halved, so as to leave no sliver.
        const time length = !is_held ? step : step < proposal() ? time(step / 2) : clear;
        if (!guarded(f, length, [&] {
                return repeats ? iterate(f, length, clock.to_time(from + length) - now)
                               : attempt_once(f, length);
            }))
            return false;
        past_.steps.drop_before(now - longest_ - 4 * past_.width_at(now));
        past_.steps.append(Method::last_segment(), Method::tau(),
                           strides<time>::is_held(Method::tau() - from, Method::proposal()));
        past_.accept_attempt();
        stride_ = infinity<time>();
        cap_ *= static_cast<time>(cap_growth);
        has_stepped_ = true;
        refusals_ = 0;
        return true;
    }

private:
    /// A step that reads itself is taken about twice, so a shorter one is held to the lag. Now and
    /// then a few are let go, since a method may need them to find that its steps can grow.
    static constexpr double worth_repeating = 1.9;
    static constexpr std::size_t held_steps = 16;
    static constexpr std::size_t free_steps = 4;
    static constexpr int most_rounds = 8;
    /// In tolerances: a step so near to what it read is right.
    static constexpr double agreement = 0.5;
    static constexpr double cap_growth = 1.125;
    /// With more, each has so little weight in f that a step may pass several returns of a kink.
    static constexpr std::size_t many_lags = 64;
    /// Each cuts the step to a quarter.
    static constexpr int most_refusals = 24;

    /// Takes each lag that f has now for a constant one. If it is not, that costs a few stops.
    template <class Equation>
    void look_for_lags(const Equation& f, const state_type& y) {
        box<typename types::deriv_type> slope;
        resize_all(name, y, slope);
        std::vector<time> lags =
            past_.lags_seen_by([&] { f.first(*box<state_type>(y), *slope, time(0)); });
        std::sort(lags.begin(), lags.end());
        lags.erase(std::unique(lags.begin(), lags.end()), lags.end());
        past_.returns.set_lags(lags.size() <= many_lags ? std::move(lags) : std::vector<time>());
    }

    /// Throws bad_read if the accepted state itself asks for a time that has no state.
    template <class Equation>
    BOOST_NOINLINE void grant_leeway(const Equation& f) {
        box<typename types::deriv_type> slope;
        resize_all(name, Method::state(), slope);
        const auto evaluate_at = [&](const state_type& y) {
            return [&] { f(*box<state_type>(y), *slope, Method::tau()); };
        };
        box<state_type> shifted(Method::state());
        std::array<std::vector<time>, 3> lags;
        for (std::vector<time>& each : lags) {
            each = past_.lags_seen_by(evaluate_at(*shifted));
            shift_within_error(this->space(), this->allowed(), *shifted);
        }
        past_.allowance.set_slack(
            across_processes(*shifted, slack_of(lags, past_.steps.last().end), larger()));
        past_.require_sound(evaluate_at(Method::state()));
        past_.allowance.trust(Method::tau());
    }

    /// Gives whether another attempt may succeed: with leeway, or else with a shorter step.
    template <class Equation>
    BOOST_NOINLINE bool recover(const Equation& f, const time& step, const bad_read<time>& error) {
        Method::forget_attempts();
        if (!past_.allowance.has_trust()) {
            grant_leeway(f);
            if (past_.allowance.covers(error.tau, error.excess))
                return true;
        }
        cap_ = step / 4;
        return ++refusals_ <= most_refusals && cap_ >= 4 * shortest_step(Method::tau());
    }

    /// A read that fails rejects the step, until no step is short enough.
    template <class Equation, class Job>
    CONFORMABLE_DETAIL_INLINE bool guarded(const Equation& f, const time& step, Job job) {
        bool is_accepted = false;
        try {
            is_accepted = job();
        } catch (const unforeseen_read&) {
            Method::forget_attempts();
            has_read_itself_ = true;
            cap_ = step;
        } catch (const skipped_leg&) {
            Method::forget_attempts();
            cap_ = step / 2;
        } catch (const long_stride<time>& stride) {
            Method::forget_attempts();
            stride_ = f.form.clock().to_tau(stride.end) - Method::tau();
        } catch (const bad_read<time>& error) {
            past_.end_attempt();
            if (!recover(f, step, error))
                throw;
        } catch (...) {
            past_.end_attempt();
            throw;
        }
        past_.end_attempt();
        return is_accepted;
    }

    template <class Equation>
    BOOST_NOINLINE bool attempt_plain(const Equation& f, const time& step) {
        return Method::attempt(f, step, true);
    }

    template <class Equation>
    bool attempt_once(const Equation& f, const time& step) {
        past_.begin_attempt(nullptr, 0);
        return attempt_plain(f, step);
    }

    /// `length` is that of the step in t.
    template <class Equation>
    BOOST_NOINLINE bool iterate(const Equation& f, const time& step, const time& length) {
        Method& plain = *this;
        const time from = plain.tau();
        guess_.extrapolate(plain.space(), plain.allowed(), past_.steps.last().polynomial,
                           plain.state(), from, step);
        if (before_)
            **before_ = plain;
        else
            before_.emplace(plain);
        value last_distance = infinity<value>();
        for (int round = 1;; ++round) {
            past_.begin_attempt(&guess_.polynomial(), length);
            const bool is_accepted = attempt_plain(f, step);
            const bool has_read_guess = past_.has_read_guess(plain.state());
            has_read_itself_ = has_read_guess && !is_accepted;
            if (!is_accepted || !has_read_guess)
                return is_accepted;
            const value distance =
                guess_.distance(plain.space(), plain.allowed(), plain.last_segment(), plain.state(),
                                from, plain.tau() - from);
            if (distance <= static_cast<value>(agreement)) {
                cap_ = 2 * round > most_rounds
                           ? step
                           : time(std::max<time>(cap_, round <= 2 ? 2 * step : step));
                return true;
            }
            guess_.take(plain.last_segment());
            plain = **before_;
            if (round == most_rounds || !(2 * distance < last_distance)) {
                cap_ = step / 3;
                return false;
            }
            last_distance = distance;
        }
    }

    std::vector<time> lags_;
    time longest_;
    reader<types> past_;
    guess<types> guess_;
    std::optional<box<Method, false>> before_; ///< the method, as it was before this step
    time cap_ = infinity<time>();              ///< on the step, for the iteration to converge
    time stride_ = infinity<time>();           ///< on this step, for a busy part of the past
    std::size_t short_steps_ = 0;
    int refusals_ = 0;
    bool has_read_itself_ = false; ///< the last attempt has, and failed
    bool has_stepped_ = false;
};

} // namespace conformable::detail::delay

#endif
