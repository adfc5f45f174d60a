// Keeps a step from striding over a busy part of the past.
//
// The stages of a long step may all miss a pulse that a lag brings back, and the error estimate
// then sees nothing. But the pulse held the steps short when it was new. The effort of the past
// counts such steps, and in one step no read may pass more than a few.
#ifndef CONFORMABLE_DETAIL_DELAY_STRIDES_HPP
#define CONFORMABLE_DETAIL_DELAY_STRIDES_HPP

#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail::delay {

template <class Time>
class strides {
public:
    /// At t, f has read the time s, where the past has that effort.
    struct mark {
        Time t = 0;
        Time s = 0;
        std::size_t effort = 0;
    };

    /// Whether the error held a step to its length. One that a start, a stop or this class made
    /// short does not count, or short steps would breed more of them at each return.
    static bool is_held(const Time& length, const Time& next_proposal) {
        return next_proposal < static_cast<Time>(free_growth) * length;
    }

    void forget() { tracks_.clear(); }

    /// The step starts at `now`. Times that differ by no more than `blur` are the same.
    void begin_attempt(const Time& now, const Time& blur) {
        now_ = now;
        blur_ = blur;
        for (track& each : tracks_)
            each.latest = each.start;
    }

    void accept() {
        for (track& each : tracks_)
            each.start = each.latest;
    }

    /// Notes the n-th read of an evaluation, and gives whether it has come too far in this step.
    template <class Steps>
    CONFORMABLE_DETAIL_INLINE bool is_too_far(std::size_t n, const mark& read, const Steps& past) {
        if (!CONFORMABLE_DETAIL_USUALLY(n < tracks_.size()))
            add_tracks(n + 1, read);
        track& own = tracks_[n];
        // A track also starts afresh if f has not always made this read.
        if (!CONFORMABLE_DETAIL_USUALLY(read.t > own.start.t && own.start.t >= now_ - blur_))
            own = {read.t > now_ + blur_ ? at_step_start(read, past) : read, read};
        if (read.t > own.latest.t)
            own.latest = read;
        if (const Time passed = read.t - own.start.t;
            !CONFORMABLE_DETAIL_USUALLY(abs(read.s - own.start.s - passed) <= passed + blur_))
            doubt(own, read, past);
        return passes_much(own.start, read) && read.t - now_ > shortest * blur_;
    }

    /// For such a read: the time at which the step should end instead.
    template <class Steps>
    Time better_end(std::size_t n, const mark& read, const Steps& past) const {
        const mark& start = tracks_[n].start;
        const Time goal = past.end_of_effort(
            read.effort > start.effort ? start.effort + most_effort_ : start.effort - most_effort_);
        const Time share =
            std::min<Time>((goal - start.s) / (read.s - start.s), static_cast<Time>(most_share));
        return now_ + std::max<Time>(share * (read.t - now_), shortest * blur_ / 2);
    }

private:
    /// Where the error allows it, every method at least doubles its step.
    static constexpr double free_growth = 1.9;
    /// A pulse holds more steps than this even at a tolerance of 1e-3.
    static constexpr std::size_t usual_effort = 2;
    /// A read that moves so much faster than t has not come from where its track was.
    static constexpr int fastest = 64;
    /// In blurs: a step that still has digits.
    static constexpr int shortest = 64;
    /// Of the step that went too far, so that each retry is notably shorter.
    static constexpr double most_share = 0.8;

    struct track {
        mark start;  ///< of the step
        mark latest; ///< of the attempt
    };

    /// Many reads each meet a busy part at another time, and each has less weight in f. So the
    /// effort that one may pass grows like the logarithm of their number.
    BOOST_NOINLINE void add_tracks(std::size_t count, const mark& read) {
        tracks_.resize(count, {read, read});
        most_effort_ = usual_effort;
        while (count >> (most_effort_ + 1) != 0)
            ++most_effort_;
    }

    /// Where a read that begins inside the step would have been, with the same lag.
    template <class Steps>
    BOOST_NOINLINE mark at_step_start(const mark& read, const Steps& past) const {
        const Time s = read.s - (read.t - now_);
        return {now_, s, past.effort_at(s)};
    }

    /// The lag of a track has changed faster than t. It may be another read, which began inside the
    /// step or which f has put in another place.
    template <class Steps>
    BOOST_NOINLINE void doubt(track& own, const mark& read, const Steps& past) const {
        if (const mark other = at_step_start(read, past);
            passes_much(other, read) ||
            abs(read.s - own.start.s) > fastest * (read.t - own.start.t))
            own = {other, read};
    }

    bool passes_much(const mark& start, const mark& read) const {
        return read.effort > start.effort + most_effort_ ||
               start.effort > read.effort + most_effort_;
    }

    std::vector<track> tracks_;
    std::size_t most_effort_ = usual_effort;
    Time now_ = 0;
    Time blur_ = 0;
};

} // namespace conformable::detail::delay

#endif
