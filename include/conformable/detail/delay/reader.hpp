// Answers past(s) while f is being evaluated.
//
// A time within the step being taken is read from a guess P of that step, as P(s) + w (y - P(t)),
// where w = 1 - lag / step. The last term vanishes once the guess is right. It lets the method see
// that f with a short lag depends on y, so the iteration converges even if that link is stiff.
#ifndef CONFORMABLE_DETAIL_DELAY_READER_HPP
#define CONFORMABLE_DETAIL_DELAY_READER_HPP

#include <conformable/detail/delay/history.hpp>
#include <conformable/detail/delay/kinks.hpp>
#include <conformable/detail/delay/leeway.hpp>
#include <conformable/detail/delay/memo.hpp>
#include <conformable/detail/delay/past_steps.hpp>
#include <conformable/detail/delay/strides.hpp>
#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/state/signs.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <iterator>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::delay {

/// f has asked for a time that has no state. On a trial stage a shorter step may cure that.
template <class Time>
struct bad_read : method_stopped {
    Time tau = 0;
    Time excess = 0; ///< how far the time is outside the past
};
/// f has asked for a time within the step, for which no guess was made.
struct unforeseen_read {};
/// From one stage to the next, a read has passed two stops or actions, and may have missed a pulse.
struct skipped_leg {};
/// A read has passed a busy part of the past. The step should end at this t.
template <class Time>
struct long_stride {
    Time end;
};

template <class Types>
class reader {
    using state = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;
    using leg = typename past_steps<state, time>::leg;

public:
    using whole = std::conditional_t<is_small_v<state>, state, const state&>;

    /// No read may go further back than `longest`.
    reader(const space_of<Types>& space, history<state, time> before, const time& longest,
           bool has_memory)
        : space_(space), history_(std::move(before)), longest_(longest), has_memory_(has_memory) {}

    past_steps<state, time> steps;
    kinks<time> returns;
    leeway<time> allowance;
    sign_rule signs; ///< applies to every answer

    void begin_run(const time& t0) {
        t0_ = t0;
        shortest_lag_ = infinity<time>();
        history_.forget();
        cursors_ = {};
        strides_.forget();
    }
    const history<state, time>& before_start() const { return history_; }
    const time& t0() const { return t0_; }
    /// Whether the history leads up to the first state, to within its tolerance.
    bool joins_history(const state& y0, const tolerances<state, value>& allowed) {
        history_.begin_evaluation();
        const state* const before = history_.at(space_, t0_ - width_at(t0_), y0);
        if (before == nullptr)
            return false;
        box<state> jump(y0);
        space_.combine(*jump, once(y0), times(value(-1), *before));
        return allowed.norm(space_, *jump, y0, y0) <= 1;
    }
    /// Times near t that differ by no more are the same.
    time width_at(const time& t) const { return merging_width(largest_magnitude(t, t0_)); }

    /// For an attempt that is `length` long in t. Without a guess, it must not read itself.
    void begin_attempt(const segment<state, time>* guessed, const time& length) {
        memo_.clear();
        guess_ = guessed;
        span_ = guessed != nullptr ? length : time(0);
        shortest_lag_ = infinity<time>();
        is_attempting_ = true;
        has_read_guess_ = false;
        strides_.begin_attempt(steps.last().end, 2 * width_at(steps.last().end));
    }
    void accept_attempt() {
        strides_.accept();
        allowance.pass_step();
    }
    void end_attempt() {
        guess_ = nullptr;
        span_ = 0;
        is_attempting_ = false;
        memo_.clear();
    }
    /// These are since the last attempt began, and over all processes that share y.
    bool has_read_guess(const state& y) const { return !on_every_process(y, !has_read_guess_); }
    time shortest_lag(const state& y) const {
        return -across_processes(y, time(-shortest_lag_), larger());
    }

    /// Gives the finite lags that job(), which evaluates f, asks for.
    template <class Job>
    std::vector<time> lags_seen_by(Job job) {
        seen_.emplace();
        try {
            job();
        } catch (...) {
            seen_.reset();
            throw;
        }
        return *std::exchange(seen_, std::nullopt);
    }

    /// Throws bad_read if job(), which evaluates f outside an attempt, makes one.
    template <class Job>
    void require_sound(Job job) {
        job();
        if (bad_read_)
            throw bad_read<time>(*bad_read_);
    }

    void note_stage(const time& tau) { tau_ = tau; }

    CONFORMABLE_DETAIL_INLINE void begin_evaluation(const state& y, const time& t) {
        y_ = &y;
        t_ = t;
        reads_ = 0;
        trouble_ = trouble::none;
        bad_read_.reset();
        kept_.clear();
        places_.clear();
        history_.begin_evaluation();
    }

    /// f is not left by an exception of the library's, since it may be noexcept.
    CONFORMABLE_DETAIL_INLINE void end_evaluation() {
        if constexpr (is_distributed_v<state>)
            share_trouble();
        if (!CONFORMABLE_DETAIL_USUALLY(trouble_ == trouble::none))
            raise();
    }

    CONFORMABLE_DETAIL_INLINE whole read(const time& s) {
        if constexpr (is_small_v<state>) {
            ++reads_;
            const answer& found =
                memo_.find(s, tau_, [&](answer& out) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    const place at = locate(s);
                    out.weight = at.weight;
                    fill(at, out.known, out.guessed);
                    return at.polynomial != nullptr && is_attempting_ && trouble_ == trouble::none;
                });
            state out = found.known;
            correct(out, found.weight, found.guessed);
            return CONFORMABLE_DETAIL_USUALLY(!signs.is_on()) ? out : raised(out);
        } else {
            return read_and_keep(s);
        }
    }

    CONFORMABLE_DETAIL_INLINE component_t<state> read(const time& s, std::size_t i) {
        if (!CONFORMABLE_DETAIL_USUALLY(i < detail::components(*y_).size))
            return refuse_component(i), component_t<state>();
        if constexpr (is_small_v<state>)
            return component_at(read(s), i);
        const place at = locate_once(s);
        if (at.polynomial == nullptr)
            return component_at(*at.given, i);
        component_t<state> x = at.polynomial->component(at.tau, i);
        if (at.weight != 0)
            x += static_cast<real_part_t<component_t<state>>>(at.weight) *
                 (component_at(*y_, i) - guess_->component(tau_, i));
        return signs.applied(i, x);
    }

private:
    enum class trouble { none, unforeseen, skipped, strode, bad };

    /// A polynomial at τ, or else a state.
    struct place {
        const segment<state, time>* polynomial = nullptr;
        time tau = 0;
        const state* given = nullptr;
        value weight = 0;
    };

    struct answer {
        state known{};
        state guessed{};
        value weight = 0;
    };

    struct cursor {
        std::size_t leg = 0;
        std::size_t piece = 0;
        std::size_t breaks = 0;
    };

    /// The n-th read of one evaluation is near that of the last. Later reads share the last cursor.
    static constexpr std::size_t cursor_count = 32;

    CONFORMABLE_DETAIL_INLINE place locate(const time& s) {
        const time lag = t_ - s;
        shortest_lag_ = (std::min)(shortest_lag_, lag);
        cursor& at = cursors_[(std::min)(reads_, cursor_count) - 1];
        const auto& legs = steps.legs();
        const time blur = 2 * width_at(t_);
        if (CONFORMABLE_DETAIL_USUALLY(lag > span_ && lag <= longest_ + blur &&
                                       at.leg - legs.first() < legs.end() - legs.first() &&
                                       !seen_)) {
            const leg& own = legs[at.leg];
            if (CONFORMABLE_DETAIL_USUALLY(s > own.start() + blur && s < own.end - blur)) {
                const time tau = tau_on(own, s, blur);
                const auto& found = steps.find(own, tau, at.piece);
                if (CONFORMABLE_DETAIL_USUALLY(tau <= found.to)) {
                    watch_stride(s, found.effort);
                    return {&found.polynomial, tau};
                }
            }
        }
        return locate_with_care(s, blur, at);
    }

    /// For a loop over the components that asks for the same few times.
    CONFORMABLE_DETAIL_INLINE place locate_once(const time& s) {
        if (const place* known = places_.find(s))
            return *known;
        ++reads_;
        place found = locate(s);
        if (found.polynomial != nullptr)
            places_.add(s, found);
        return found;
    }

    /// With memory y can change much within a rounding of t after a restart. A leg that begins one
    /// lag later then needs the digits of its own τ.
    CONFORMABLE_DETAIL_INLINE time tau_on(const leg& own, const time& s, const time& blur) const {
        const time tau = own.clock.to_tau(s);
        return has_memory_ && abs(tau - tau_) <= blur ? tau_ : tau;
    }

    BOOST_NOINLINE place locate_with_care(const time& s, const time& blur, cursor& at) {
        const time lag = t_ - s;
        if (!is_finite(s))
            return refuse_time(s, infinity<time>());
        if (seen_)
            seen_->push_back(lag);
        if (const time excess = std::max<time>(-lag, lag - longest_) - blur; excess > 0) {
            if (excess > allowance.slack())
                return refuse_time(s, excess);
            return locate_within(lag < 0 ? t_ : time(t_ - longest_), blur, at);
        }
        return locate_within(s, blur, at);
    }

    place locate_within(const time& s, const time& blur, cursor& at) {
        const time lag = t_ - s;
        if (lag <= 0) {
            watch_stride(s, steps.last().effort);
            return {nullptr, 0, y_};
        }
        place found = locate_side(s, blur, at);
        if (lag < span_ && found.polynomial != nullptr) {
            found.weight = static_cast<value>(time(1 - lag / span_));
            has_read_guess_ = true;
        }
        return found;
    }

    /// y may jump at a restart. One lag later, the leg that ends there reads the state before the
    /// jump, and the leg that begins there the state after it.
    place locate_side(const time& s, const time& blur, cursor& at) {
        const auto& legs = steps.legs();
        const time side = !returns.is_lag(t_ - s, blur)          ? s
                          : t_ - legs.back().start() <= 2 * blur ? time(s + blur)
                                                                 : time(s - blur);
        const std::size_t after = legs.partition_point(
            legs.first(), legs.end(), [&](const leg& each) { return each.start() <= side; });
        if (after == 0) {
            at = {~std::size_t(0), 0, 0};
            watch_stride(s, 0);
            return from_history(std::min<time>(s, nextafter(t0_, time(-largest_finite<time>()))));
        }
        at.leg = (std::max)(after - 1, legs.first());
        const leg& own = legs[at.leg];
        watch_for_skip(std::exchange(at.breaks, own.before.count), own, blur);
        const time tau = std::max<time>(tau_on(own, s, blur), 0);
        const auto& found = steps.find(own, tau, at.piece);
        watch_stride(s, found.effort);
        if (tau <= found.to + overhang(time(found.to - found.from)))
            return {&found.polynomial, tau};
        if (after == legs.end() && guess_ != nullptr) {
            has_read_guess_ = true;
            return {guess_, tau};
        }
        if (after == legs.end() && is_attempting_ && trouble_ == trouble::none)
            trouble_ = trouble::unforeseen;
        return {&found.polynomial, found.to};
    }

    /// A step that is short beside the gap has skipped it only because f has changed its lag.
    void watch_for_skip(std::size_t breaks_before, const leg& own, const time& blur) {
        const time gap = own.before.last_gap;
        if (own.before.count > breaks_before + 1 && reads_ < cursor_count && is_attempting_ &&
            trouble_ == trouble::none && gap > 64 * blur && 4 * (t_ - steps.last().end) > gap)
            trouble_ = trouble::skipped;
    }

    CONFORMABLE_DETAIL_INLINE void watch_stride(const time& s, std::size_t effort) {
        if (!CONFORMABLE_DETAIL_USUALLY(!is_attempting_ ||
                                        !strides_.is_too_far(reads_ - 1, {t_, s, effort}, steps)))
            note_long_stride({t_, s, effort});
    }

    BOOST_NOINLINE void note_long_stride(const typename strides<time>::mark& read) {
        const time end = strides_.better_end(reads_ - 1, read, steps);
        if (trouble_ == trouble::none || (trouble_ == trouble::strode && end < better_end_)) {
            trouble_ = trouble::strode;
            better_end_ = end;
        }
    }

    place from_history(const time& s) {
        const state* const given = history_.at(space_, s, *y_);
        if (given == nullptr)
            return refuse(history_.fault(s, *y_));
        if (signs.is_broken_by(*given))
            return refuse("the history at " + to_text(s) +
                          " is negative in a component that must be nonnegative");
        return {nullptr, 0, given};
    }

    /// `guessed` is P(t), if the place has a weight.
    CONFORMABLE_DETAIL_INLINE void fill(const place& at, state& out, state& guessed) const {
        if (!CONFORMABLE_DETAIL_USUALLY(at.polynomial != nullptr))
            return space_.copy(*at.given, out);
        at.polynomial->evaluate(space_, at.tau, out);
        if (!CONFORMABLE_DETAIL_USUALLY(at.weight == 0))
            guess_->evaluate(space_, tau_, guessed);
    }

    CONFORMABLE_DETAIL_INLINE void correct(state& out, const value& weight,
                                           const state& guessed) const {
        if (weight != 0)
            space_.combine(out, once(out), times(weight, *y_), times(value(-weight), guessed));
    }

    /// It takes a copy, so that the usual read stays in registers.
    BOOST_NOINLINE state raised(state y) const {
        signs.apply(y);
        return y;
    }

    const state& read_and_keep(const time& s) {
        if (const state* known = kept_.find(s))
            return *known;
        state& y = kept_.add(s);
        resize_like("delayed", y, *y_);
        resize_all("delayed", *y_, spare_);
        ++reads_;
        const place at = locate(s);
        fill(at, y, *spare_);
        correct(y, at.weight, *spare_);
        signs.apply(y);
        return y;
    }

    /// The answer is y. Only an attempt fails by it: outside one, f is merely probed.
    place refuse(std::string reason, const time& excess = infinity<time>()) {
        if (!bad_read_)
            bad_read_ = {{std::move(reason)}, tau_, excess};
        if (is_attempting_ && !allowance.covers(tau_, excess))
            trouble_ = trouble::bad;
        return {nullptr, 0, y_};
    }

    BOOST_NOINLINE place refuse_time(const time& s, const time& excess) {
        return refuse("at t = " + to_text(t_) + " the system asks for the past at " + to_text(s) +
                          (!is_finite(s) ? ", which is no finite time"
                           : s > t_      ? ", which is in the future: a lag must not be negative"
                                         : ", which is beyond the longest of the declared lags, " +
                                          to_text(longest_)),
                      excess);
    }

    BOOST_NOINLINE void refuse_component(std::size_t i) {
        refuse("the system asks for the past of component " + to_text(i) + ", and the state has " +
               to_text(detail::components(*y_).size));
    }

    /// Each process may have its own lags, and all must end the attempt in the same way.
    void share_trouble() {
        if (on_every_process(*y_, trouble_ == trouble::none && !bad_read_))
            return;
        const auto largest = [&](const auto& own) { return across_processes(*y_, own, larger()); };
        better_end_ =
            -largest(time(trouble_ == trouble::strode ? -better_end_ : -infinity<time>()));
        trouble_ = static_cast<trouble>(largest(static_cast<int>(trouble_)));
        if (on_every_process(*y_, !bad_read_))
            return;
        if (!bad_read_)
            bad_read_ = {{"on another process the system asks for a past that does not exist"},
                         tau_};
        bad_read_->excess = largest(bad_read_->excess);
    }

    [[noreturn]] BOOST_NOINLINE void raise() const {
        if (trouble_ == trouble::unforeseen)
            throw unforeseen_read();
        if (trouble_ == trouble::skipped)
            throw skipped_leg();
        if (trouble_ == trouble::strode)
            throw long_stride<time>{better_end_};
        throw bad_read<time>(*bad_read_);
    }

    space_of<Types> space_;
    history<state, time> history_;
    time longest_;
    bool has_memory_;
    time t0_ = 0;
    std::array<cursor, cursor_count> cursors_{};
    strides<time> strides_;
    std::optional<std::vector<time>> seen_;
    box<state> spare_;
    std::conditional_t<is_small_v<state>, memo<answer, time>, memo<char, time>> memo_;

    // The attempt.
    const segment<state, time>* guess_ = nullptr;
    time span_ = 0;
    time shortest_lag_ = infinity<time>();
    bool is_attempting_ = false;
    bool has_read_guess_ = false;

    // The evaluation.
    const state* y_ = nullptr;
    time t_ = 0;
    time tau_ = 0;
    std::size_t reads_ = 0;
    kept_states<state, time> kept_;
    known_places<place, time> places_;
    trouble trouble_ = trouble::none;
    time better_end_ = 0;
    std::optional<bad_read<time>> bad_read_; ///< the first
};

} // namespace conformable::detail::delay

#endif
