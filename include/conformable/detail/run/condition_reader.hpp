// Evaluates the condition of an event: at a point, beside it, and along a tangent.
#ifndef CONFORMABLE_DETAIL_RUN_CONDITION_READER_HPP
#define CONFORMABLE_DETAIL_RUN_CONDITION_READER_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/run/condition_spread.hpp>
#include <conformable/detail/run/event_approach.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/solve_options.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>

namespace conformable::detail {

/// What the events of a run share.
template <class State, class Time, class Space>
struct event_context : neighbourhood<State, Time> {
    event_context(const Space& own_space, const run_clock<Time>& own_clock, const Time& t0,
                  const Time& t1, const Time& way, const box<State>& like)
        : neighbourhood<State, Time>(*like, t0, t1), space(own_space), clock(own_clock), start(t0),
          direction(way), on_tangent(like) {}

    Space space;
    const run_clock<Time>& clock;
    Time start;
    Time direction;
    box<State> on_tangent; ///< work space
    /// With memory, f is not the rate of y, but a change in f still turns y at once.
    bool has_memory = false;
    /// Whether a restart solves for some unknowns, which moves them by the error of the run.
    bool has_mass = false;

    /// Events so near in τ happen at once.
    Time blind_at(const Time& tau) const {
        return 4 * rounding_of(Time(abs(clock.origin().tau) + abs(tau)));
    }
};

template <class State, class Time, class Space>
class condition_reader {
public:
    condition_reader(event_context<State, Time, Space>& shared,
                     event_condition<State, Time> condition, std::size_t index)
        : shared_(shared), condition_(std::move(condition)), index_(index) {
        if (!condition_)
            throw_error<std::invalid_argument>("solve", "event ", index, " has no condition");
    }

    std::size_t index() const { return index_; }

    Time value(const State& y, const Time& t) {
        const Time result = value_beside(y, t);
        if (!is_finite(result))
            stop_method("the condition of event ", index_, " is NaN or infinite at t = ", t);
        return result;
    }

    /// Off the curve a condition need not be defined. It is then infinite.
    BOOST_NOINLINE Time value_beside(const State& y, const Time& t) {
        Time result = 0;
        in_unison(y, t, [&] { result = condition_(y, t); });
        if (!on_every_process(y, is_finite(result)))
            return infinity<Time>();
        if (!on_every_process(y, result == across_processes(y, result, larger())))
            stop_method("a condition must give the same value on every process");
        return result;
    }

    condition_spread<Time> spread(const State& y, const Time& t, const Time& here,
                                  uncertainty extent) {
        return shared_.spread(y, t, here, extent,
                              [this](const State& x, const Time& s) { return value_beside(x, s); });
    }

    /// The rate of the condition along the tangent at y, on the origin of the clock, by τ in the
    /// direction of the run. It is 0 where the tangent only touches the root, as far as rounding
    /// lets one tell. Lengths from `longest` down are tried, until the bend no longer hides it.
    BOOST_NOINLINE heading_along<Time> heading(const State& y, const State& slope,
                                               const Time& longest) {
        const run_clock<Time>& clock = shared_.clock;
        const auto time_at = [&](const Time& ahead) {
            return shared_.within_run(clock.to_time(shared_.direction * ahead));
        };
        const auto at = [&](const Time& ahead) {
            const Time tau = shared_.direction * ahead;
            shared_.space.combine(*shared_.on_tangent, once(y),
                                  times(static_cast<typename Space::value_type>(tau), slope));
            return value_beside(*shared_.on_tangent, time_at(ahead));
        };
        const auto noise_at = [&](const Time& ahead) {
            const Time there = at(ahead);
            return spread(*shared_.on_tangent, time_at(ahead), there, uncertainty::rounding).size;
        };
        const Time here = at(0);
        const Time so_far = abs(clock.to_tau(shared_.start));
        Time ahead = so_far > 0 ? (std::min)(longest, so_far) : longest;
        heading_along<Time> found;
        for (int i = 0; i < lengths; ++i, ahead /= shortening) {
            const Time later = at(ahead);
            const Time earlier = at(-ahead);
            const Time rise = later - earlier;
            if (rise == 0)
                break;
            const bool is_straight = sign_of(later) * sign_of(earlier) < 0 ||
                                     abs(rise) > 4 * abs(later + earlier - 2 * here);
            if (!is_finite(rise) || !is_straight)
                continue;
            if (abs(rise) <= 2 * (noise_at(ahead) + noise_at(-ahead)))
                break;
            // Half the length leaves half of a line's rise, and an eighth of that of an inflection.
            if (8 * (at(ahead / 2) - at(-ahead / 2)) / rise > 3)
                return {rise / (2 * ahead), true};
            if (found.rate == 0)
                found.rate = rise / (2 * ahead);
        }
        return found;
    }

private:
    /// Together they span nine digits, and end near the rounding of a step.
    static constexpr int lengths = 7;
    static constexpr int shortening = 32;

    event_context<State, Time, Space>& shared_;
    event_condition<State, Time> condition_;
    std::size_t index_;
};

} // namespace conformable::detail

#endif
