// Keeps a run that has met pulses in f from striding over the next one.
#ifndef CONFORMABLE_DETAIL_RUN_PULSE_MEMORY_HPP
#define CONFORMABLE_DETAIL_RUN_PULSE_MEMORY_HPP

#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail {

/// A place where f changed so suddenly that steps had to be this short.
template <class Time>
struct pulse {
    Time place;
    Time step;
};

/// A step that fails, and that far shorter ones then fail inside, held a pulse or a jump. The next
/// may come after a like gap, so for a few gaps the steps stay a small part of one.
///
/// Places are distances in t from the start of the run.
template <class Time>
class pulse_memory {
public:
    /// A step from `place` has failed, and the next try is `shorter`. Gives whether that changed
    /// `longest`.
    bool note_rejection(const Time& place, const Time& step, const Time& shorter) {
        ++rejections_;
        if (place >= suspect_.place + suspect_.step) {
            suspect_ = {place, step};
            is_counted_ = false;
        }
        if (sudden * shorter >= suspect_.step)
            return false;
        if (std::exchange(is_counted_, true)) {
            if (met_.size() < most_kept && shorter < met_.back().step)
                met_.back() = {place, shorter};
            return false;
        }
        if (met_.size() < most_kept)
            met_.push_back({place, shorter});
        gaps_ = {gaps_[1], place - std::exchange(last_, place)};
        const std::size_t cost = std::exchange(rejections_, 0);
        longest_ =
            gap() / static_cast<Time>(gaps_[0] == 0 ? first_looks
                                                    : std::clamp(cost, fewest_looks, most_looks));
        busy_at_ = place;
        return true;
    }

    /// Moves on to `place`. `was_busy` if the method has wanted steps well below `longest` since
    /// the last call. Gives whether that changed `longest`.
    bool pass(const Time& place, bool was_busy) {
        busy_at_ = was_busy ? place : busy_at_;
        if (longest_ == 0 || place - busy_at_ < gaps_of_memory * gap())
            return false;
        longest_ = 0;
        return true;
    }

    /// The longest step, or 0 if there is no limit.
    const Time& longest() const { return longest_; }
    /// The first ones.
    std::vector<pulse<Time>>& met() { return met_; }

private:
    /// A smooth change makes steps shrink by a few times at most.
    static constexpr int sudden = 16;
    static constexpr int gaps_of_memory = 3;
    /// Steps in a gap. One pulse may be the only one. After that the search may take as many steps
    /// as the last pulse had rejections, so that a narrow one gets a closer look.
    static constexpr std::size_t first_looks = 4;
    static constexpr std::size_t fewest_looks = 12;
    static constexpr std::size_t most_looks = 64;
    /// A run that has met so many finds the rest by their gaps.
    static constexpr std::size_t most_kept = 64;

    /// The two edges of one pulse are near each other.
    const Time& gap() const { return (std::max)(gaps_[0], gaps_[1]); }

    pulse<Time> suspect_{0, 0}; ///< the step that failed first
    bool is_counted_ = false;
    std::size_t rejections_ = 0; ///< since the last pulse
    std::array<Time, 2> gaps_{};
    Time last_ = 0;
    Time busy_at_ = 0;
    Time longest_ = 0;
    std::vector<pulse<Time>> met_;
};

} // namespace conformable::detail

#endif
