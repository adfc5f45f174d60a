// How far the uncertainty of a state and of its time moves a condition.
#ifndef CONFORMABLE_DETAIL_RUN_CONDITION_SPREAD_HPP
#define CONFORMABLE_DETAIL_RUN_CONDITION_SPREAD_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/run/event_state.hpp>
#include <conformable/detail/run/guessed_tolerance.hpp>
#include <conformable/detail/state/perturbation.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>

namespace conformable::detail {

/// How far y is moved. t is moved by its rounding in each case.
enum class uncertainty {
    rounding,
    coarse,    ///< the last three quarters of the digits
    band,      ///< the error of the run
    stiff_band ///< that of a stiff part, which is about to shed it
};

/// What a condition does at the neighbours of a point.
template <class Time>
struct condition_spread {
    explicit condition_spread(const Time& here) : value(here), reaches_root(here == 0) {}

    void add(const Time& beside) {
        if (!is_finite(beside))
            return;
        size = std::max<Time>(size, abs(beside - value));
        reaches_root = reaches_root || sign_of(beside) != sign_of(value);
    }

    Time value;
    Time size = 0; ///< of the largest change
    bool reaches_root;
};

/// The points that a run from t0 to t1 cannot tell from one of its own.
template <class State, class Time>
class neighbourhood {
public:
    neighbourhood(const State& like, const Time& t0, const Time& t1)
        : spare_(like), earliest_((std::min)(t0, t1)), latest_((std::max)(t0, t1)) {}

    /// The error allowed in component i, if it has this size. Empty if the method does not tell.
    std::function<Time(std::size_t, const Time&)> allowed;
    guessed_tolerance<Time> guessed; ///< in its place

    Time within_run(const Time& t) const { return std::clamp(t, earliest_, latest_); }

    /// Calls visit(y, t) at neighbours of this point, for as long as that gives true.
    void visit(const State& y, const Time& t, [[maybe_unused]] uncertainty extent,
               const std::function<bool(State&, const Time&)>& visitor) {
        const Time tick = std::max<Time>(rounding_of(t), smallest_normal<Time>());
        for (std::size_t pattern = 0; pattern < (has_components_v<State> ? patterns : 1);
             ++pattern) {
            for (const int way : {1, -1}) {
                if constexpr (has_components_v<State>)
                    shift(y, extent, pattern, way);
                else
                    spare_ = box<State>(y);
                if (!visitor(*spare_, within_run(way > 0 ? Time(t + tick) : Time(t - tick))))
                    return;
            }
        }
    }

    /// Of condition(y, t), which has this value. A band is searched only until it reaches the root.
    template <class Condition>
    BOOST_NOINLINE condition_spread<Time> spread(const State& y, const Time& t, const Time& value,
                                                 uncertainty extent, Condition condition) {
        condition_spread<Time> result(value);
        const bool needs_size = extent == uncertainty::rounding || extent == uncertainty::coarse;
        visit(y, t, extent, [&](State& x, const Time& s) {
            result.add(condition(x, s));
            return needs_size || !result.reaches_root;
        });
        return result;
    }

private:
    /// With so many, the shifts of two components all but never cancel in each of them.
    static constexpr std::size_t patterns = 6;
    /// The error of a curve can swing by a few tolerances to either side.
    static constexpr int tolerances_in_band = 8;
    /// Inside a step, that of a stiff part can be several times as large.
    static constexpr int tolerances_in_stiff_band = 32;

    void shift(const State& y, uncertainty extent, std::size_t pattern, int way) {
        const auto by = [&](auto unit) {
            perturb<Time>(y, *spare_, shift_signs::mixed, pattern, unit);
        };
        if (extent == uncertainty::band || extent == uncertainty::stiff_band) {
            const auto count =
                static_cast<Time>(way * (extent == uncertainty::band ? tolerances_in_band
                                                                     : tolerances_in_stiff_band));
            return by([&](std::size_t i, const Time& size) {
                return Time(count * (allowed ? allowed(i, size) : guessed(i)));
            });
        }
        const Time precision = state_epsilon<State, Time>();
        const Time count =
            static_cast<Time>(way) * (extent == uncertainty::coarse
                                          ? Time(sqrt(Time(sqrt(precision))) / precision)
                                          : Time(1));
        by([&](std::size_t, const Time& size) {
            return Time(count *
                        (size == 0 ? smallest_normal<Time>() : rounding_of(size, precision)));
        });
    }

    box<State> spare_;
    Time earliest_;
    Time latest_;
};

} // namespace conformable::detail

#endif
