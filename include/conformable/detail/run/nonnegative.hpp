// solve_options::nonnegative.
//
// The run solves y' = f(max(y, 0)), which has the same solution if that is never negative. Its own
// state is not touched, so it conserves what f conserves. That state may lie below zero by the
// error of the run, and is raised only where the user sees it.
#ifndef CONFORMABLE_DETAIL_RUN_NONNEGATIVE_HPP
#define CONFORMABLE_DETAIL_RUN_NONNEGATIVE_HPP

#include <conformable/detail/run/component_choice.hpp>
#include <conformable/detail/run/record.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/state/segment.hpp>
#include <conformable/detail/state/signs.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Throws unless the choice suits y0.
template <class State>
sign_rule rule_for(const component_choice& choice, const State& y0) {
    if (!is_real_v<component_t<State>>)
        throw_error<std::invalid_argument>(
            "solve", "nonnegative needs a state of real numbers that can be iterated");
    std::vector<char> flags(detail::components(y0).size, choice.has_all() ? 1 : 0);
    const std::size_t first = first_local_index(y0);
    const std::size_t count = across_processes(y0, flags.size(), std::plus<std::size_t>());
    for (const long long given : choice.indices()) {
        const auto index = static_cast<std::size_t>(given);
        if (given < 0 || index >= count)
            throw_error<std::invalid_argument>("solve", "nonnegative names component ", given,
                                               "; the state has ", count,
                                               ", and they count from 0");
        if (index >= first && index - first < flags.size())
            flags[index - first] = 1;
    }
    sign_rule rule(std::move(flags));
    if (!on_every_process(y0, !rule.is_broken_by(y0)))
        throw_error<std::invalid_argument>(
            "solve", "y0 has a negative value in a component that must be nonnegative");
    return rule;
}

template <class State, class Time>
class nonnegative_curve final : public curve<State, Time> {
public:
    nonnegative_curve(std::shared_ptr<const curve<State, Time>> raw, sign_rule rule)
        : raw_(std::move(raw)), rule_(std::move(rule)) {}

    void read(const Time& t, State& out) const override {
        raw_->read(t, out);
        rule_.apply(out);
    }

    const run_clock<Time>& read_slope(const Time& t, State& out) const override {
        return raw_->read_slope(t, out);
    }

    void visit(std::size_t component, const piece_visitor<Time>& job) const override {
        raw_->visit(component, [&](curve_piece<Time>& piece) {
            piece.is_nonnegative = rule_.holds_for(component);
            job(piece);
        });
    }

private:
    std::shared_ptr<const curve<State, Time>> raw_;
    sign_rule rule_;
};

/// Ends a run whose state is further below zero than its error explains.
template <class State, class Time, class Space>
class nonnegative_watch {
    using value = typename Space::value_type;

public:
    /// Gives f(y, τ) as a state.
    using slope_function = std::function<box<State>(const State&, const Time&)>;
    /// The error allowed in component i, if it has this size. Empty if the method does not tell.
    std::function<Time(std::size_t, const Time&)> allowed;

    nonnegative_watch(const Space& space, sign_rule rule, const State& y0)
        : space_(space), rule_(std::move(rule)), y_(y0), peaks_(detail::components(y0).size),
          tightened_(peaks_.size(), Time(1)) {}

    const sign_rule& rule() const { return rule_; }

    /// A component whose whole curve lies within its tolerance would overshoot again and again.
    static constexpr int tightening = 32;

    /// Where a step must end, because it goes too far below zero.
    struct cut {
        Time tau;
        std::string failure; ///< empty if the run can start afresh there
        /// Of this process: their absolute tolerances are then to shrink by `tightening`.
        std::vector<std::size_t> components{};
    };

    /// Looks at a step from τ = `from` to `to`. A method can miss the kink that f has at zero. Its
    /// step then counts only up to there, and it starts again.
    std::optional<cut> inspect(const segment<State, Time>& step, const Time& from, const Time& to,
                               const slope_function& slope) {
        const auto depth_at = [&](const Time& tau) {
            step.evaluate(space_, tau, *y_);
            return depth(*y_);
        };
        // Finds where the step passes a level, and gives a component that f lowers there, or -1.
        const auto lowered = [&](Time above, Time& below, const value& level) {
            for (int halvings = 0; halvings < 24; ++halvings) {
                const Time middle = (above + below) / 2;
                (depth_at(middle) <= level ? above : below) = middle;
            }
            depth_at(below);
            box<State> onwards = slope(*y_, below);
            space_.combine(*onwards, times(value(to < from ? -1 : 1), *onwards));
            return deepest(*y_, *onwards, level);
        };
        const value start = depth_at(from);
        bool may_restart = static_cast<bool>(allowed);
        for (int k = 1; k <= looks; ++k) {
            Time below = from + (to - from) * k / looks;
            const value found = depth_at(below);
            if (Time edge = below; found > start + value(1) / 4 &&
                                   std::exchange(may_restart, false) && start < most_overshoot &&
                                   lowered(from, edge, value(start + value(1) / 32)) < 0)
                return cut{edge, {}, blamed(value(start + value(1) / 32))};
            if (found <= slack)
                continue;
            if (const long index = lowered(from, below, slack); index >= 0)
                return cut{
                    below,
                    joined({"the solution goes negative in the next step: f lowers component ",
                            index,
                            " when that is zero. So the model does not keep it "
                            "nonnegative"})};
            if (allowed && found > most_overshoot)
                return cut{below, joined({"the steps have taken component ", deepest(*y_, *y_, 0),
                                          " far below zero, although f does not; use a smaller "
                                          "tolerance"})};
        }
        return std::nullopt;
    }

    /// Looks at the state that an action has left.
    void inspect(const State& y) {
        if (allowed && depth(y) > most_overshoot)
            stop_method("an action has made component ", deepest(y, y, most_overshoot),
                        " negative, and it must be nonnegative");
    }

    void finish(record<State, Time>& kept) const {
        for (State& y : kept.states)
            rule_.apply(y);
        for (auto& event : kept.events)
            rule_.apply(event.state);
        if (kept.between)
            kept.between = std::make_shared<nonnegative_curve<State, Time>>(kept.between, rule_);
    }

private:
    /// In each step.
    static constexpr int looks = 8;
    /// In tolerances. A curve that touches zero can pass it by the error of the run.
    static constexpr int slack = 32;
    /// Beyond this, raising the state to zero would break what f conserves.
    static constexpr int most_overshoot = 100;
    /// The tolerance as a share of the peak, for a method that does not tell its own.
    static constexpr double blind_tolerance = 1e-7;

    /// How far a component is below zero, in tolerances.
    template <class Number>
    value depth_of([[maybe_unused]] std::size_t i, [[maybe_unused]] const Number& x) const {
        if constexpr (is_real_v<Number>) {
            if (rule_.holds_for(i) && x < 0) {
                const Time unit =
                    allowed ? Time(allowed(i, peaks_[i]) + (tightened_[i] - 1) * allowed(i, 0))
                            : Time(static_cast<Time>(blind_tolerance) * peaks_[i]);
                return static_cast<value>(
                    Time(static_cast<Time>(-x) / (unit + smallest_normal<Time>())));
            }
        }
        return 0;
    }

    value depth([[maybe_unused]] const State& y) {
        if constexpr (is_real_v<component_t<State>>) {
            const auto each = [&](std::size_t i, const component_t<State>& x) {
                peaks_[i] = (std::max)(peaks_[i], static_cast<Time>(x));
                return depth_of(i, x);
            };
            return largest(space_, each, y);
        } else {
            return 0;
        }
    }

    /// A component that is deeper than this level, and in which `sign` is negative; or else -1.
    long deepest([[maybe_unused]] const State& y, [[maybe_unused]] const State& sign,
                 [[maybe_unused]] const value& level) const {
        if constexpr (is_real_v<component_t<State>>) {
            const auto number = [&, first = first_local_index(y)](std::size_t i,
                                                                  const component_t<State>& x,
                                                                  const component_t<State>& s) {
                return static_cast<value>(depth_of(i, x) > level && s < 0 ? first + i + 1 : 0);
            };
            return static_cast<long>(largest(space_, number, y, sign)) - 1;
        } else {
            return -1;
        }
    }

    /// The components of y_ below this level, unless they have been tightened three times.
    std::vector<std::size_t> blamed(const value& level) {
        std::vector<std::size_t> all;
        auto x = detail::components(*y_).first;
        for (std::size_t i = 0; i < peaks_.size(); ++i, ++x) {
            if (depth_of(i, component_t<State>(*x)) > level &&
                tightened_[i] < tightening * tightening * tightening) {
                tightened_[i] *= tightening;
                all.push_back(i);
            }
        }
        return all;
    }

    Space space_;
    sign_rule rule_;
    box<State> y_;
    std::vector<Time> peaks_;
    std::vector<Time> tightened_; ///< the depth is in the tolerances that were given
};

} // namespace conformable::detail

#endif
