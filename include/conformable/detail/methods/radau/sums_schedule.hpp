// When to learn the links that a structure leaves out, as a part of low rank.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_SUMS_SCHEDULE_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_SUMS_SCHEDULE_HPP

#include <cstddef>
#include <optional>
#include <utility>

namespace conformable::detail::radau {

/// Learning takes an evaluation for each unknown, so it waits until the steps with an alarm have
/// cost as much. Stiff sums that have changed once will go on to, and are learnt with each
/// Jacobian.
class sums_schedule {
public:
    void note_alarm() { ++alarms_; }

    bool is_due(std::size_t unknowns) const {
        return are_moving_ || alarms_ > unknowns * (rank_.value_or(high_rank) + 1) / work_of_step;
    }

    /// Nothing stands for a rank that is not low.
    void note_learnt(std::optional<std::size_t> rank, bool are_stiff) {
        rank_ = rank;
        are_moving_ = std::exchange(has_learnt_, true) && rank_ && are_stiff;
        alarms_ = 0;
    }

    bool may_have_low_rank() const { return rank_.has_value(); }
    bool are_moving() const { return are_moving_; }

private:
    /// Twice the most that low_rank takes, so that a try that has failed is not repeated soon.
    static constexpr std::size_t high_rank = 32;
    /// Of a slow one, in passes over the state. Each unknown takes one, and one more for each rank.
    static constexpr std::size_t work_of_step = 128;

    /// Until it is learnt, one sum is likely.
    std::optional<std::size_t> rank_ = 1;
    std::size_t alarms_ = 0;
    bool has_learnt_ = false;
    bool are_moving_ = false;
};

} // namespace conformable::detail::radau

#endif
