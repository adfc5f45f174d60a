// Finds the time of a change of sign between two samples.
#ifndef CONFORMABLE_DETAIL_RUN_SIGN_CHANGE_HPP
#define CONFORMABLE_DETAIL_RUN_SIGN_CHANGE_HPP

#include <conformable/detail/clock/rounding.hpp>

#include <boost/cstdint.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <functional>
#include <limits>

namespace conformable::detail {

/// g is `before` at `from`, and `after` at `to`.
template <class Time>
struct sign_change {
    Time from;
    Time to;
    Time before;
    Time after;

    /// The first time on the far side of the change.
    Time root(const std::function<Time(Time)>& g) const {
        const auto adjacent = [](const Time& a, const Time& b) {
            return abs(b - a) <= epsilon<Time>() * std::min<Time>(abs(a), abs(b)) / 2 ||
                   nextafter(a, b) == b;
        };
        boost::uintmax_t iterations = 20 * std::numeric_limits<Time>::digits;
        using boost::math::tools::toms748_solve;
        if (from == to)
            return to;
        const auto [low, high] =
            from < to ? toms748_solve(g, from, to, before, after, adjacent, iterations)
                      : toms748_solve(g, to, from, after, before, adjacent, iterations);
        if (low != high)
            return from < to ? high : low;
        // g is exactly zero here, and may have been so for a while.
        Time zero = low;
        Time outside = from;
        const Time back = from < to ? -1 : 1;
        for (Time gap = std::max<Time>(epsilon<Time>() * abs(zero), smallest_normal<Time>());
             !adjacent(outside, zero); gap *= 16) {
            const Time t = zero + back * std::min<Time>(gap, abs(zero - outside) / 2);
            if (t == zero || t == outside)
                break;
            const Time value = g(t);
            ((before > 0 ? value > 0 : value < 0) ? outside : zero) = t;
        }
        return zero;
    }
};

} // namespace conformable::detail

#endif
