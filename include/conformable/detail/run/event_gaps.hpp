// The times between the occurrences of one event.
#ifndef CONFORMABLE_DETAIL_RUN_EVENT_GAPS_HPP
#define CONFORMABLE_DETAIL_RUN_EVENT_GAPS_HPP

#include <conformable/detail/run/sign_watch.hpp>

#include <algorithm>
#include <utility>

namespace conformable::detail {

/// Times are in τ, from the terminal.
template <class Time>
class event_gaps {
public:
    /// The first gap counts from here, as does one after an occurrence that has no gap of its own.
    void count_from(const Time& tau) { last_time_ = tau; }

    /// Gives whether this occurrence is further than `least` from the last.
    bool add(const Time& tau, const Time& least) {
        const bool is_first = longest_ == 0;
        const Time before = std::exchange(last_, since(tau));
        shrinking_ = last_ < before ? (std::min)(shrinking_ + 1, least_run) : 0;
        longest_ = std::max<Time>({longest_, last_, smallest_normal<Time>()});
        last_time_ = tau;
        return is_first || last_ > least;
    }

    Time since(const Time& tau) const { return abs(tau - last_time_); }
    const Time& longest() const { return longest_; }

    /// Whether the gaps keep shrinking, and have all but vanished, as a geometric series does.
    bool converge() const { return shrinking_ == least_run && negligible * last_ < longest_; }

private:
    /// Two in a row are common among the gaps of a graze.
    static constexpr int least_run = 3;

    Time last_time_ = 0;
    Time last_ = 0;
    Time longest_ = 0;
    int shrinking_ = 0; ///< gaps in a row, each shorter than the one before
};

} // namespace conformable::detail

#endif
