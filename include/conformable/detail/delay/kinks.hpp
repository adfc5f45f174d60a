// The times at which constant lags bring back a jump or a kink of the solution.
//
// If y is like (t - b)^k at b, then f is so at b + lag, and y is smoother there by the order of the
// derivative. Each such time is a stop, until y is smooth enough for the methods.
#ifndef CONFORMABLE_DETAIL_DELAY_KINKS_HPP
#define CONFORMABLE_DETAIL_DELAY_KINKS_HPP

#include <conformable/detail/clock/rounding.hpp>

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::delay {

/// Sums of lags that differ by no more are one time. `size` is that of the largest time in them.
template <class Time>
Time merging_width(const Time& size) {
    return 8 * rounding_of(size);
}

template <class Time>
class kinks {
public:
    /// y has `gain` more orders of smoothness than f.
    void forget(double gain) {
        pending_.clear();
        gain_ = gain;
    }

    void set_lags(std::vector<Time> lags) {
        std::sort(lags.begin(), lags.end());
        lags.erase(std::unique(lags.begin(), lags.end()), lags.end());
        lags.erase(lags.begin(), std::upper_bound(lags.begin(), lags.end(), Time(0)));
        lags_ = std::move(lags);
        // So many lags have so many sums of up to k of them.
        const auto count = static_cast<double>(lags_.size());
        double sums = count + 1;
        for (generations_ = 1; generations_ * gain_ < smooth_enough; ++generations_) {
            sums *= (count + generations_ + 1) / (generations_ + 1);
            if (sums > most_sums)
                break;
        }
    }

    bool is_lag(const Time& length, const Time& width) const {
        const auto found = std::lower_bound(lags_.begin(), lags_.end(), Time(length - width));
        return found != lags_.end() && *found <= length + width;
    }

    /// Whether a kink is due at t.
    bool is_due(const Time& t, const Time& width) const {
        return !pending_.empty() && pending_.begin()->first <= t + width;
    }

    /// The run starts again at t. If that `is_fresh`, it is for a reason of its own, and y may
    /// jump.
    void restart(const Time& t, const Time& width, bool is_fresh) {
        int generation = is_fresh ? 0 : generations_;
        for (; is_due(t, width); pending_.erase(pending_.begin()))
            generation = (std::min)(generation, pending_.begin()->second);
        for (std::size_t k = 0; k < lags_.size() && generation < generations_; ++k) {
            if (lags_[k] <= width)
                continue;
            int& known = pending_.try_emplace(t + lags_[k], generation + 1).first->second;
            known = (std::min)(known, generation + 1);
        }
    }

    void skip_to(const Time& t) { pending_.erase(pending_.begin(), pending_.lower_bound(t)); }

    std::optional<Time> next() const {
        return pending_.empty() ? std::nullopt : std::optional<Time>(pending_.begin()->first);
    }

    /// No later than what next() will give after a restart at t with the present lags.
    std::optional<Time> next_after(const Time& t, const Time& width) const {
        const auto later = pending_.upper_bound(t + width);
        const auto lag = std::upper_bound(lags_.begin(), lags_.end(), width);
        if (later != pending_.end() && (lag == lags_.end() || later->first < t + *lag))
            return later->first;
        return lag == lags_.end() ? std::nullopt : std::optional<Time>(t + *lag);
    }

private:
    /// The control of the error finds a jump in a higher derivative at little cost.
    static constexpr double smooth_enough = 6;
    /// From one start, stop or action, unless there are more lags than this.
    static constexpr double most_sums = 256;

    std::vector<Time> lags_;
    /// With the number of lags in each sum.
    std::map<Time, int> pending_;
    double gain_ = 1;
    int generations_ = 0;
};

} // namespace conformable::detail::delay

#endif
