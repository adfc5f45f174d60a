// Finds where a function of time changes sign.
#ifndef CONFORMABLE_DETAIL_SIGN_WATCH_HPP
#define CONFORMABLE_DETAIL_SIGN_WATCH_HPP

#include <conformable/crossing.hpp>
#include <conformable/detail/components.hpp>
#include <conformable/detail/real.hpp>

#include <boost/cstdint.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <optional>
#include <utility>

namespace conformable::detail {

/// By how much a few roundings of y move condition(y). May overwrite `spare`, which is like y.
template <class Time, class State, class Condition>
Time condition_noise([[maybe_unused]] const State& y, [[maybe_unused]] State& spare,
                     [[maybe_unused]] const Time& value, [[maybe_unused]] Condition condition) {
    if constexpr (has_components_v<State>) {
        using component = component_t<State>;
        const Time step = 4 * state_epsilon<State, Time>();
        auto from = detail::components(y).first;
        auto to = detail::components(spare);
        // Unequal factors, since a condition is often the difference of two components.
        for (std::size_t i = 0; i < to.size; ++i, ++from, ++to.first)
            *to.first = *from * component(static_cast<double>(i % 3 + 1)) * component(step) + *from;
        const Time moved = condition(spare);
        return is_finite(moved) ? Time(abs(moved - value)) : Time(0);
    } else {
        return 0;
    }
}

/// Follows the sign of g(t) from sample to sample.
///
/// A run that starts on a root has, by rounding, a g of either sign there. So g has no sign until
/// `blind` has passed and it has risen above its `noise`. Samples at growing distances from the
/// start find that moment, so that even a very short flight is seen.
template <class Time>
class sign_watch {
public:
    sign_watch(const Time& t, const Time& value, const Time& noise, const Time& blind,
               crossing direction)
        : start_(t), t_(t), value_(value), noise_(noise), blind_(blind), delay_(blind),
          direction_(direction), has_sign_(blind == 0 && abs(value) > noise) {}

    /// The first root since the last sample, if one counts. It is on the far side of the change.
    template <class Function>
    std::optional<Time> move_to(const Time& t, Function g) {
        if (!has_sign_ && !find_sign(t, g))
            return std::nullopt;
        const Time from = std::exchange(t_, t);
        const Time before = std::exchange(value_, g(t));
        const bool rises = before < 0 && value_ >= 0 && direction_ != crossing::falling;
        const bool falls = before > 0 && value_ <= 0 && direction_ != crossing::rising;
        if (!rises && !falls)
            return std::nullopt;
        const auto adjacent = [](const Time& a, const Time& b) {
            return abs(b - a) <= epsilon<Time>() * std::min<Time>(abs(a), abs(b));
        };
        boost::uintmax_t iterations = 20 * std::numeric_limits<Time>::digits;
        using boost::math::tools::toms748_solve;
        return from < t ? toms748_solve(g, from, t, before, value_, adjacent, iterations).second
                        : toms748_solve(g, t, from, value_, before, adjacent, iterations).first;
    }

private:
    template <class Function>
    bool find_sign(const Time& t, Function& g) {
        const Time reach = abs(t - start_);
        if (reach < blind_ || reach == 0)
            return false;
        delay_ = std::max<Time>(delay_, epsilon<Time>() * reach);
        for (; !has_sign_ && t_ != t; delay_ *= 4) {
            delay_ = (std::min)(delay_, reach);
            t_ = delay_ == reach ? t : Time(start_ + (t > start_ ? delay_ : Time(-delay_)));
            value_ = g(t_);
            has_sign_ = abs(value_) > noise_;
        }
        return has_sign_;
    }

    Time start_;
    Time t_;
    Time value_;
    Time noise_;
    Time blind_;
    Time delay_;
    crossing direction_;
    bool has_sign_;
};

/// The time after t in which a root is taken for one at t itself. It lets a ball leave the floor at
/// a thousandth of the speed at which it arrived.
template <class Time>
Time blind_time(const Time& t) {
    return std::min<Time>(1024, 1 / sqrt(Time(sqrt(epsilon<Time>())))) * epsilon<Time>() * abs(t);
}

} // namespace conformable::detail

#endif
