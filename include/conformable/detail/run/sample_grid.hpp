// Chooses the times at which conditions are sampled.
#ifndef CONFORMABLE_DETAIL_RUN_SAMPLE_GRID_HPP
#define CONFORMABLE_DETAIL_RUN_SAMPLE_GRID_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/support/irregular.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <utility>

namespace conformable::detail {

/// How well the line through the last two samples foretold the next.
enum class sample_fit { good, fair, bad };

/// How long a stride may be.
template <class Time>
struct stride_limits {
    Time by_gaps = infinity<Time>();     ///< between the last crossings
    Time by_approach = infinity<Time>(); ///< half the way to the root ahead

    void tighten(const stride_limits& other) {
        by_gaps = (std::min)(by_gaps, other.by_gaps);
        by_approach = (std::min)(by_approach, other.by_approach);
    }
};

/// What the samples of one condition say about the stride that it needs.
template <class Time>
class sample_trend {
public:
    /// A condition on its root has no trend, until `follow` is called.
    void forget() {
        slope_.reset();
        roughness_ = 0;
        is_followed_ = false;
    }
    void follow() { is_followed_ = true; }

    sample_fit fit(const Time& length, const Time& from, const Time& to, const Time& noise) const {
        if (!is_followed_ || !slope_)
            return sample_fit::good;
        const Time miss = miss_of(length, from, to);
        const Time size = largest_magnitude(from, to) + 4 * noise;
        // A miss near the size could hide two roots. A longer stride multiplies the miss by six.
        return 2 * miss > size    ? sample_fit::bad
               : 16 * miss > size ? sample_fit::fair
                                  : sample_fit::good;
    }

    void advance(const Time& length, const Time& from, const Time& to) {
        if (length > 0 && is_followed_ && slope_)
            roughness_ =
                std::max<Time>(miss_of(length, from, to), roughness_ - roughness_ / memory);
        if (length > 0)
            slope_ = (to - from) / length;
        since_crossing_ += length;
    }

    void note_crossing() { gaps_ = {gaps_[1], std::exchange(since_crossing_, Time(0))}; }

    /// After a sample with this value.
    stride_limits<Time> limits(const Time& value, const Time& noise) const {
        stride_limits<Time> most;
        if (!is_followed_)
            return most;
        // A flat condition gives no warning, so three samples fall into a gap like the last ones.
        // That fades while no crossing comes.
        const Time gap = gaps_[0] == 0 ? gaps_[1] : (std::min)(gaps_[0], gaps_[1]);
        most.by_gaps =
            gap == 0 ? Time(since_crossing_ / 2) : std::max<Time>(gap / 3, since_crossing_ / 64);
        if (slope_ && *slope_ * value < 0)
            most.by_approach = abs(value / *slope_) / 2;
        // One sample may fit by chance, so the misses before it tell how deep a ripple can be.
        if (4 * roughness_ > abs(value) + 4 * noise)
            most.by_approach = 0;
        return most;
    }

private:
    /// In samples: a few periods of a ripple that they resolve.
    static constexpr int memory = 16;

    Time miss_of(const Time& length, const Time& from, const Time& to) const {
        return abs(to - from - *slope_ * length);
    }

    std::optional<Time> slope_;
    Time roughness_ = 0; ///< the largest recent miss
    Time since_crossing_ = 0;
    std::array<Time, 2> gaps_{}; ///< between the last crossings
    bool is_followed_ = false;
};

/// A step may be long beside the swings of a condition. So the samples have a stride of their own,
/// which starts short and grows only while they fit their trend.
template <class Time>
class sample_grid {
public:
    /// A condition that starts on its root may be back within a few roundings, so it needs the
    /// shortest stride. None is shorter than `blind`.
    void restart(const Time& blind, bool is_on_root) {
        stride_ = 0;
        shortest_ = blind;
        is_on_root_ = is_on_root;
    }

    /// The next sample after `from`, in a step of this length up to `end`. sample(t) gives the
    /// worst fit at t, and was last called with the result.
    template <class Sample>
    Time next(const Time& from, const Time& end, const Time& step, const stride_limits<Time>& most,
              Sample sample) {
        if (stride_ == 0)
            stride_ = shortest_ = std::max<Time>(
                shortest_, is_on_root_ ? Time(epsilon<Time>() * abs(step)) : overhang(step));
        const Time limit =
            std::min<Time>(abs(step) / least_samples, (std::max)(most.by_gaps, shortest_));
        const Time finest = std::max<Time>(rounding_of(from), smallest_normal<Time>());
        // Where halves of the way have become too short, every other sample lies just beyond the
        // root that the trend foretells. It so finds a narrow dip with straight sides.
        if (const Time aimed = static_cast<Time>(2.02) * most.by_approach;
            !std::exchange(has_aimed_, false) && aimed > finest && aimed < abs(end - from) &&
            most_slowing * aimed < 2 * (std::min)(stride_, limit)) {
            const Time t = end > from ? Time(from + aimed) : Time(from - aimed);
            has_aimed_ = true;
            sample(t);
            return t;
        }
        for (;;) {
            const Time usual = (std::min)(stride_, limit);
            const Time stride =
                std::max<Time>({(std::min)(usual, most.by_approach), usual / most_slowing, finest});
            // So many strides fill the step. One may be a little longer, to save a sample.
            const Time left = ceil(Time(abs(end - from) / stride - static_cast<Time>(0.01)));
            // Equal ones could keep in time with a ripple, and never see it.
            const auto share = static_cast<Time>(1 - unevenness * irregular(samples_++));
            const Time t = left <= 1 ? end : Time(from + share * (end - from) / left);
            const sample_fit fit = sample(t);
            if (fit == sample_fit::good)
                stride_ = std::max<Time>(stride_, growth * abs(t - from));
            // At a jump no stride fits.
            if (fit != sample_fit::bad || stride <= std::max<Time>(16 * overhang(step), finest))
                return t;
            stride_ = abs(t - from) / 2;
        }
    }

private:
    /// In a step, as the manual promises.
    static constexpr int least_samples = 4;
    static constexpr int growth = 3;
    /// Towards a root, which halves would never reach.
    static constexpr int most_slowing = 8;
    static constexpr double unevenness = 0.3;

    std::size_t samples_ = 0;
    Time stride_ = 0;
    Time shortest_ = 0;
    bool is_on_root_ = false;
    bool has_aimed_ = false;
};

} // namespace conformable::detail

#endif
