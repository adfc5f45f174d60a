// Decides which steps are read for stiffness, and counts the signs of it.
#ifndef CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_STIFFNESS_WATCH_HPP
#define CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_STIFFNESS_WATCH_HPP

#include <conformable/detail/methods/runge_kutta/control.hpp>

#include <cstddef>
#include <optional>
#include <utility>

namespace conformable::detail::runge_kutta {

template <class Time>
class stiffness_watch {
public:
    const stiffness_signs& signs() const { return signs_; }

    /// For a caller that has an implicit method: the next step beyond the edge of stability is
    /// refused, and counts as `hint` hinting steps. An error below the tolerance can else grow into
    /// a blow-up, as when a small concentration turns negative.
    void refuse_unstable_step(std::size_t hint) { hint_of_unstable_ = hint; }

    void forget() {
        signs_.hinting = {};
        signs_.last = {};
        exploded_at_.reset();
    }

    void restart() {
        signs_.stiff = {};
        read_next_step();
    }

    void read_next_step() { until_reading_ = 0; }

    /// Once for each step that has met the tolerance.
    bool is_due() { return until_reading_-- == 0; }

    /// A step from τ has failed with an error of this share of the solution. Little but instability
    /// makes that large twice from one state.
    void note_error(double share, const Time& tau) {
        if (share > exploded && std::exchange(exploded_at_, tau) == tau)
            note_unstable_step();
    }

    CONFORMABLE_DETAIL_INLINE bool lets_step_stand(const stiffness_reading& seen) {
        // Steps are read seldom while they show nothing, and once the signs have long been ignored.
        const std::size_t interval =
            shows(seen, suspect_ratio) && signs_.hinting.count() < 8 * usual_interval
                ? 1
                : usual_interval;
        const bool hints = shows(seen, hinting_ratio);
        until_reading_ = interval - 1;
        signs_.last = seen;
        signs_.stiff.add(is_stiff(seen), interval);
        signs_.hinting.add(hints, interval);
        if (hint_of_unstable_ == 0 || !hints || seen.h_lambda < unstable_h_lambda)
            return true;
        note_unstable_step();
        return false;
    }

private:
    /// A reading costs about as much as a stage.
    static constexpr std::size_t usual_interval = 8;
    /// At a tight tolerance a stiff part keeps the steps far below the edge of stability, since the
    /// method loses its order. So a hint needs no more than this.
    static constexpr double least_h_lambda = 0.1;
    /// The edge is at 6, and a reading can be a third too low.
    static constexpr double unstable_h_lambda = 4;
    /// Stiffness ratios: from the second on, an implicit method may do better.
    static constexpr double suspect_ratio = 3;
    static constexpr double hinting_ratio = 8;
    static constexpr double exploded = 0.25;

    static bool shows(const stiffness_reading& seen, double ratio) {
        return seen.h_lambda > least_h_lambda && seen.stiffness_ratio > ratio;
    }

    void note_unstable_step() { signs_.hinting.add(true, std::exchange(hint_of_unstable_, 0)); }

    stiffness_signs signs_;
    std::optional<Time> exploded_at_;
    std::size_t hint_of_unstable_ = 0;
    std::size_t until_reading_ = 0;
};

} // namespace conformable::detail::runge_kutta

#endif
