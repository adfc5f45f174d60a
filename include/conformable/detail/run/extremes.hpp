// Finds the maxima or the minima of one component of a curve.
#ifndef CONFORMABLE_DETAIL_RUN_EXTREMES_HPP
#define CONFORMABLE_DETAIL_RUN_EXTREMES_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/run/state_at.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <vector>

namespace conformable::detail {

template <class State, class Time>
struct extreme {
    Time time;
    State state;
};

/// Finds where a polynomial turns. It is monotone between the turns of its derivative, and so on
/// down to a line.
template <class Time>
class turn_finder {
public:
    /// Rising values of s between `low` and `high`.
    const std::vector<Time>& turns(const std::vector<Time>& terms, const Time& low,
                                   const Time& high) {
        roots_.clear();
        std::size_t order = 1;
        while (order + 1 < terms.size() && !keeps_sign(terms, order, low, high))
            ++order;
        while (--order > 0) {
            walls_ = roots_;
            walls_.push_back(high);
            roots_.clear();
            Time start = low;
            for (const Time& end : walls_) {
                if (const bool falls = derivative(terms, order, start) < 0;
                    falls != (derivative(terms, order, end) < 0))
                    roots_.push_back(bisect(terms, order, start, end, falls));
                start = end;
            }
        }
        return roots_;
    }

    /// Over the factorial of its order.
    static Time derivative(const std::vector<Time>& terms, std::size_t order, const Time& s) {
        Time sum = 0;
        for (std::size_t k = terms.size(); k-- > order;)
            sum = terms[k] + sum * s *
                                 (order == 0 ? Time(1)
                                             : Time(static_cast<Time>(k + 1) /
                                                    static_cast<Time>(k + 1 - order)));
        return sum;
    }

private:
    /// By a bound on the next derivative.
    bool keeps_sign(const std::vector<Time>& terms, std::size_t order, const Time& low,
                    const Time& high) {
        sizes_.resize(terms.size());
        std::transform(terms.begin(), terms.end(), sizes_.begin(),
                       [](const Time& x) { return Time(abs(x)); });
        const Time steepest = static_cast<Time>(order + 1) *
                              derivative(sizes_, order + 1, largest_magnitude(low, high));
        return abs(derivative(terms, order, Time((low + high) / 2))) >= steepest * (high - low) / 2;
    }

    /// Only the turns themselves need every digit.
    static Time bisect(const std::vector<Time>& terms, std::size_t order, Time low, Time high,
                       bool falls) {
        const Time width =
            (high - low) * (order == 1 ? epsilon<Time>() : Time(sqrt(epsilon<Time>())));
        for (Time middle = (low + high) / 2; high - low > width && middle > low && middle < high;
             middle = (low + high) / 2)
            ((derivative(terms, order, middle) < 0) == falls ? low : high) = middle;
        return (low + high) / 2;
    }

    std::vector<Time> roots_;
    std::vector<Time> walls_;
    std::vector<Time> sizes_;
};

/// A maximum counts if the curve has risen to it, and falls from it, by more than its noise.
template <class State, class Time>
class extreme_finder {
public:
    /// `sign` is 1 for maxima, and -1 for minima.
    extreme_finder(const char* where, const record<State, Time>& kept, std::size_t component,
                   int sign)
        : where_(where), kept_(kept), component_(component), sign_(sign) {
        require_component(where, kept, component);
        require_curve(where, kept);
        for (const State& y : kept.states)
            peak_ = largest_magnitude(peak_, static_cast<Time>(component_at(y, component)));
    }

    std::vector<extreme<State, Time>> find() {
        kept_.between->visit(component_, [this](const curve_piece<Time>& piece) { pass(piece); });
        return std::move(found_);
    }

private:
    /// A flat curve swings by up to so many tolerances.
    static constexpr int swing = 8;
    /// Or by so many times the last term of its Chebyshev series, if no tolerance is known.
    static constexpr int swing_in_last_terms = 256;

    struct point {
        Time height = 0;
        Time noise = 0;
        const run_clock<Time>* clock = nullptr;
        Time tau = 0;
        /// The clock of the next leg, if this is the end of one.
        const run_clock<Time>* next = nullptr;
    };

    void pass(const curve_piece<Time>& piece) {
        if (best_ && best_->clock == last_.clock && best_->tau == last_.tau &&
            piece.clock != last_.clock)
            best_->next = piece.clock;
        const auto s_of = [&](const Time& tau) {
            return Time((tau - piece.origin) * piece.per_unit);
        };
        const Time from = s_of(piece.from);
        const Time to = s_of(piece.to);
        const Time hidden =
            kept_.abs_tols.empty() ? last_term(piece.terms, abs(to - from)) : Time(0);
        const auto meet_at = [&](const Time& s, const Time& tau) {
            Time value = turn_finder<Time>::derivative(piece.terms, 0, s);
            value = piece.is_nonnegative && value < 0 ? Time(0) : value;
            meet(last_ = {sign_ * value, noise_at(value) + swing_in_last_terms * hidden,
                          piece.clock, tau});
        };
        if (piece.clock != last_.clock)
            meet_at(from, piece.from);
        const std::vector<Time>& turns =
            finder_.turns(piece.terms, (std::min)(from, to), (std::max)(from, to));
        for (std::size_t k = 0; k < turns.size(); ++k) {
            const Time& s = turns[from < to ? k : turns.size() - 1 - k];
            meet_at(s, piece.origin + s / piece.per_unit);
        }
        meet_at(to, piece.to);
    }

    static Time last_term(const std::vector<Time>& terms, const Time& length) {
        // A step too short to bend is a line.
        if (terms.size() < 3)
            return 0;
        return 2 * abs(terms.back()) * pow(Time(length / 4), static_cast<Time>(terms.size() - 1));
    }

    Time noise_at(const Time& value) const {
        const Time size =
            kept_.is_relative_to_peak ? (std::max)(peak_, Time(abs(value))) : Time(abs(value));
        return swing * ((kept_.abs_tols.empty() ? Time(0) : kept_.abs_tols[component_]) +
                        kept_.rel_tol * size + 8 * state_epsilon<State, Time>() * abs(value));
    }

    /// best_ is the highest point since the curve has clearly risen, and else the lowest.
    void meet(const point& here) {
        if (!best_ || (is_rising_ ? here.height > best_->height : here.height < best_->height)) {
            best_ = here;
        } else if (abs(here.height - best_->height) > (std::max)(here.noise, best_->noise)) {
            if (is_rising_)
                keep(*best_);
            is_rising_ = !is_rising_;
            best_ = here;
        }
    }

    /// Just before an action it has the time of that, and the state that the action has met.
    void keep(const point& top) {
        const auto [first, last] = std::minmax(kept_.times.front(), kept_.times.back());
        const Time t = std::clamp(top.next != nullptr ? top.next->origin().t
                                  : top.tau == 0      ? top.clock->origin().t
                                                      : top.clock->to_time(top.tau),
                                  first, last);
        found_.push_back({t, state_at(kept_, t)});
        if (top.next != nullptr && kept_.may_jump_at(t))
            kept_.between->read(nextafter(t, kept_.times.front()), found_.back().state);
        const auto there = static_cast<Time>(component_at(found_.back().state, component_));
        if (abs(sign_ * there - top.height) > top.noise + peak_ / 1024)
            throw_error<std::domain_error>(where_,
                                           "t has too few digits to name the extreme near t = ", t,
                                           "; shift time so that the terminal is 0");
    }

    const char* where_;
    const record<State, Time>& kept_;
    std::size_t component_;
    int sign_;
    Time peak_ = 0;
    turn_finder<Time> finder_;
    point last_;
    std::optional<point> best_;
    bool is_rising_ = false;
    std::vector<extreme<State, Time>> found_;
};

} // namespace conformable::detail

#endif
