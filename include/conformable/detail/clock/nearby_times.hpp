// t(τ) along a run of short steps, with few powers.
#ifndef CONFORMABLE_DETAIL_CLOCK_NEARBY_TIMES_HPP
#define CONFORMABLE_DETAIL_CLOCK_NEARBY_TIMES_HPP

#include <conformable/detail/clock/run_clock.hpp>

#include <array>
#include <cstddef>
#include <type_traits>

namespace conformable::detail {

/// Near an anchor, t - a is its distance times the binomial series of (τ / anchor)^(1/α).
template <class Time>
class nearby_times {
public:
    CONFORMABLE_DETAIL_INLINE Time operator()(const run_clock<Time>& clock, const Time& tau) {
        if constexpr (std::is_same_v<Time, double>) {
            if (clock.is_linear())
                return clock.to_time(tau);
            const Time x = (tau - anchor_) * per_anchor_;
            if (!(abs(x) < reach_))
                return move_anchor(clock, tau);
            const Time square = x * x;
            std::array<Time, 2> sums{c_[10], c_[11]};
            unroll<10>(
                [&](std::size_t k) { sums[(9 - k) % 2] = sums[(9 - k) % 2] * square + c_[9 - k]; });
            return clock.terminal() + (distance_ + distance_ * x * (sums[0] + x * sums[1]));
        } else {
            return clock.to_time(tau);
        }
    }

    /// So that a new run gets the times that a new stepper would give it.
    void forget() { anchor_ = per_anchor_ = -1; }

private:
    /// The clock's origin is the terminal.
    BOOST_NOINLINE Time move_anchor(const run_clock<Time>& clock, Time tau) {
        if (reach_ == 0) {
            const Time power = 1 / clock.scale().alpha();
            for (std::size_t k = 0; k < c_.size(); ++k)
                c_[k] = (k == 0 ? 1 : c_[k - 1]) * (power - static_cast<Time>(k)) /
                        static_cast<Time>(k + 1);
            reach_ = clock.scale().alpha() / 14;
        }
        distance_ = clock.scale().to_distance(tau);
        const bool is_usable =
            distance_ > sqrt(smallest_normal<Time>()) && distance_ < sqrt(largest_finite<Time>());
        anchor_ = is_usable ? tau : -1;
        per_anchor_ = 1 / anchor_;
        return clock.terminal() + distance_;
    }

    std::array<Time, std::is_same_v<Time, double> ? 12 : 0> c_{};
    Time anchor_ = 0;
    Time per_anchor_ = 0;
    Time distance_ = 0;
    Time reach_ = 0;
};

} // namespace conformable::detail

#endif
