// Finds out why the steps of a run have stalled, from a few calls of f around its last state.
#ifndef CONFORMABLE_DETAIL_RUN_DIAGNOSIS_HPP
#define CONFORMABLE_DETAIL_RUN_DIAGNOSIS_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/run/progress_guard.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>

namespace conformable::detail {

inline constexpr const char* random_reason =
    "f gives different values for the same arguments, as random noise does. Draw the noise before "
    "the run, and make it a function of t";

/// f at y and τ, as a state. `y` is a copy, since f may write to it.
template <class Types, class Equation, class State, class Time>
box<State> slope_as_state(const Equation& f, box<State> y, const Time& tau) {
    box<typename Types::deriv_type> slope;
    resize_all("solve", *y, slope);
    f.space.set_zero(*slope, *y);
    f(*y, *slope, tau);
    f.space.copy(*slope, *y);
    return y;
}

template <class Types, class Equation>
class diagnosis {
    using state = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;

public:
    /// The run is at y and τ, and wants this step. Its sign is the direction.
    diagnosis(const Equation& f, const state& y, const time& tau, const time& step)
        : f_(f), y_(y), tau_(tau),
          step_((step < 0 ? -1 : 1) * std::max<time>({is_finite(step) ? time(abs(step)) : time(0),
                                                      shortest_step(tau), near_underflow<time>()})),
          slope_(slope_at(y_, 0)) {}

    /// A cause that no number of steps overcomes, or nothing.
    CONFORMABLE_DETAIL_RARE std::optional<std::string> lasting_cause() const {
        if (distance(slope_at(y_, 0), slope_) > sqrt(precision()) * size(slope_) &&
            is_finite(size(slope_)))
            return random_reason;
        const std::optional<std::size_t> index = chattering_component();
        if (!index)
            return std::nullopt;
        return joined({"a switch in f chatters: the derivative of component ", *index,
                       " jumps at a threshold, and both sides push the state back to it. Smooth "
                       "the switch, as with tanh(x / 0.001) for the sign of x, or give it a gap "
                       "with two events"});
    }

    CONFORMABLE_DETAIL_RARE bool is_stiff() const {
        // The power method, from the slope, in which the fastest mode is magnified.
        box<state> v = slope_;
        const value nudge = sqrt(precision()) * size(y_);
        value rate = 0;
        for (int round = 0; round < 8 && size(v) > 0 && nudge > 0; ++round) {
            v = slope_at(sum(y_, value(nudge / size(v)), v), 0);
            v = sum(v, value(-1), slope_);
            rate = size(v) / nudge;
        }
        // Stability limits a step to a few times 1 / rate, and accuracy to a part of the time in
        // which y changes.
        return is_finite(rate) && 16 * rate * static_cast<value>(time(abs(step_))) > 1 &&
               rate * size(y_) > 32 * size(slope_);
    }

    /// Whether y or its slope grows without bound.
    CONFORMABLE_DETAIL_RARE bool blows_up() const {
        const auto elapsed =
            static_cast<value>(time(abs(f_.form.clock().origin().tau) + abs(tau_)));
        if (size(y_) > sqrt(largest_finite<value>()))
            return true;
        // No further than y takes to double, or exp(y) would overflow.
        const value steps = size(y_) / size(slope_) / static_cast<value>(time(abs(step_)));
        const time length = step_ * static_cast<time>(steps > 0 && steps < 64 ? steps : value(64));
        const value change = distance(slope_at(along(y_, length, slope_), length), slope_);
        return is_finite(change) && size(slope_) * elapsed > steep * size(y_) &&
               64 * change > size(slope_);
    }

    bool has_slope() const { return is_finite(size(slope_)); }

    /// `y0` may be null.
    CONFORMABLE_DETAIL_RARE std::string blow_up_reason(const state* y0) const {
        std::string reason =
            joined({"the solution blows up here: component ", largest_component(slope_),
                    " or its derivative grows without bound"});
        if (const auto lost = y0 != nullptr ? lost_component(*y0) : std::nullopt)
            reason += joined({". Before that, component ", *lost,
                              " fell below its tolerance and turned negative, which f does not "
                              "allow. Give it a far smaller abs_tol"});
        return reason;
    }

    /// Why no step is short enough, if for none of the causes above.
    CONFORMABLE_DETAIL_RARE std::string no_step_reason() const {
        for (time ahead = step_; abs(ahead) <= 1024 * abs(step_); ahead *= 4) {
            const box<state> slope =
                has_slope() ? slope_at(along(y_, ahead, slope_), ahead) : slope_;
            if (!is_finite(size(slope)))
                return joined({"f returns NaN or infinity here, in component ",
                               largest_component(slope), advice_on_signs()});
        }
        return "no step is short enough, since f changes too abruptly here";
    }

    /// The same if f is not the slope of y. `y0` may be null.
    CONFORMABLE_DETAIL_RARE std::string reason_with_mass(const state* y0) const {
        if (const box<state> slope = slope_at(y_, 1024 * step_); !is_finite(size(slope)))
            return joined(
                {"f returns NaN or infinity here, in component ", largest_component(slope)});
        if (y0 != nullptr && size(y_) > steep * steep * std::max<value>(max_norm(f_.space, *y0), 1))
            return joined({"the solution blows up here: component ", largest_component(y_),
                           " grows without bound"});
        return "the constraints no longer fix the state: the index becomes higher here, or their "
               "solution ends, jumps or has too sharp a kink. If an algebraic unknown is below its "
               "abs_tol here, lower that";
    }

private:
    /// A slope that would add so many times the state over the run so far.
    static constexpr int steep = 10'000;

    static value precision() { return state_epsilon<state, value>(); }
    value size(const box<state>& x) const { return max_norm(f_.space, *x); }

    CONFORMABLE_DETAIL_RARE box<state> sum(box<state> x, const value& weight,
                                           const box<state>& other) const {
        f_.space.combine(*x, once(*x), times(weight, *other));
        return x;
    }
    box<state> along(const box<state>& x, const time& length, const box<state>& slope) const {
        return sum(x, static_cast<value>(length), slope);
    }
    value distance(const box<state>& first, const box<state>& second) const {
        return size(sum(first, value(-1), second));
    }
    CONFORMABLE_DETAIL_RARE box<state> slope_at(const box<state>& x, const time& ahead) const {
        return slope_as_state<Types>(f_, x, time(tau_ + ahead));
    }

    /// NaN counts as the largest.
    CONFORMABLE_DETAIL_RARE std::size_t
    largest_component([[maybe_unused]] const box<state>& x) const {
        if constexpr (has_components_v<state>) {
            const auto index = [most = size(x), first = first_local_index(*x)](std::size_t i,
                                                                               const auto& each) {
                return static_cast<value>(
                    !is_finite(each) || magnitude<value>(each) == most ? first + i : 0);
            };
            return static_cast<std::size_t>(static_cast<long>(largest(f_.space, index, *x)));
        } else {
            return 0;
        }
    }

    /// Looks along the tangent for a jump in f, beyond which f leads back.
    CONFORMABLE_DETAIL_RARE std::optional<std::size_t> chattering_component() const {
        const time length = 64 * step_;
        std::array<time, 2> ends{0, length};
        std::array slopes{slope_, slope_at(along(y_, length, slope_), length)};
        const value whole = distance(slopes[0], slopes[1]);
        // A smooth f changes by a 65536th over what is left.
        for (int halvings = 0; halvings < 16; ++halvings) {
            const time middle = (ends[0] + ends[1]) / 2;
            box<state> slope = slope_at(along(y_, middle, slope_), middle);
            const std::size_t side = distance(slopes[0], slope) > distance(slope, slopes[1]);
            ends[side] = middle;
            slopes[side] = std::move(slope);
        }
        const value jump = distance(slopes[0], slopes[1]);
        if (!(is_finite(jump) && 4 * jump > whole && jump > sqrt(precision()) * size(slope_)))
            return std::nullopt;
        const box<state> back =
            slope_at(along(along(y_, ends[1], slope_), length, slopes[1]), ends[1] + length);
        if (!(2 * distance(back, slopes[0]) < distance(back, slopes[1])))
            return std::nullopt;
        return largest_component(sum(slopes[0], value(-1), slopes[1]));
    }

    /// One that has crossed zero from above, where f lets no solution through.
    CONFORMABLE_DETAIL_RARE std::optional<std::size_t>
    lost_component([[maybe_unused]] const state& y0) const {
        if constexpr (is_real_v<component_t<state>>) {
            box<state> on_zero = y_;
            f_.space.visit(
                [](std::size_t, auto&& x, const auto& first) {
                    if (first > 0 && x < 0)
                        x = 0;
                },
                *on_zero, y0);
            const auto number = [first = first_local_index(y0)](std::size_t i, const auto& now,
                                                                const auto& x, const auto& slope) {
                return static_cast<value>(now < 0 && x == 0 && slope == 0 ? first + i + 1 : 0);
            };
            if (const value found = largest(f_.space, number, *y_, *on_zero, *slope_at(on_zero, 0));
                found > 0)
                return static_cast<std::size_t>(static_cast<long>(found)) - 1;
        }
        return std::nullopt;
    }

    const char* advice_on_signs() const {
        if constexpr (is_real_v<component_t<state>>) {
            const auto is_negative = [](std::size_t, const auto& x) {
                return value(x < 0 ? 1 : 0);
            };
            if (largest(f_.space, is_negative,
                        *(has_slope() ? along(y_, time(1024 * step_), slope_) : y_)) > 0)
                return ". If f needs a state that is not negative, set nonnegative in the options "
                       "of solve";
        }
        return "";
    }

    const Equation& f_;
    box<state> y_;
    time tau_;
    time step_;
    box<state> slope_;
};

/// A run in trouble, and what its owner knows. Pointers and functions may be empty.
template <class Types, class State = typename Types::state_type,
          class Time = typename Types::time_type>
struct stalled_run {
    stall kind;
    const State& y;
    Time tau;
    Time step;
    progress_guard<Time>& guard;
    const tolerances_of<Types>* allowed = nullptr;
    bool suits_stiffness = false;
    bool has_mass = false; ///< so that f is not the slope of y
    const State* y0 = nullptr;
    /// Makes the run go on in another way, or gives false if there is none.
    std::function<bool()> rescue{};
};

/// Returns if the run may go on. Else it throws, and names the one cause.
template <class Types, class Equation>
CONFORMABLE_DETAIL_RARE void rescue_or_give_up(const Equation& f, const stalled_run<Types>& run) {
    const diagnosis<Types, Equation> around(f, run.y, run.tau, run.step);
    const std::optional<std::string> cause = run.has_mass ? std::nullopt : around.lasting_cause();
    // A pole that only an error has led to looks like a switch too.
    if (run.kind == stall::no_step && cause)
        throw accuracy_lost{{*cause}};
    if (run.kind == stall::slow ? run.guard.confirms(cause.has_value()) : cause.has_value())
        stop_method(*cause);
    if (run.kind == stall::slow)
        return;
    const auto precision = state_epsilon<typename Types::state_type, typename Types::value_type>();
    if (run.allowed && run.allowed->norm_at(f.space, run.y, run.y) * precision > 1)
        stop_method("the tolerance is below the precision of the state");
    if (!run.suits_stiffness && around.is_stiff())
        refuse_stiff();
    if (run.kind == stall::no_step && !run.has_mass && around.blows_up())
        throw accuracy_lost{{around.blow_up_reason(run.y0)}};
    if (run.rescue && around.has_slope() && run.rescue())
        return;
    if (run.kind == stall::crawl)
        run.guard.refuse_crawl();
    throw accuracy_lost{{run.has_mass ? around.reason_with_mass(run.y0) : around.no_step_reason()}};
}

} // namespace conformable::detail

#endif
