// The solution over a step that is yet to be taken, for a step that reads its own past.
#ifndef CONFORMABLE_DETAIL_DELAY_GUESS_HPP
#define CONFORMABLE_DETAIL_DELAY_GUESS_HPP

#include <conformable/detail/equation/method.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail::delay {

template <class Types>
class guess {
    using state = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;

public:
    const segment<state, time>& polynomial() const { return polynomial_; }
    void take(const segment<state, time>& step) { polynomial_.assign(step); }

    /// Carries the last step on from y at τ, without the terms that grow over the next: those hold
    /// more error than information.
    void extrapolate(const space_of<Types>& space, const tolerances_of<Types>& allowed,
                     const segment<state, time>& last, const state& y, const time& tau,
                     const time& step) {
        take(last);
        polynomial_.recentre(space, tau, step);
        space.copy(y, polynomial_[0]);
        std::size_t degree = 0;
        value least = infinity<value>();
        for (std::size_t k = 1; k <= last.degree(); ++k) {
            const value size = allowed.norm_at(space, polynomial_[k], y);
            if (size > 0 && size < least)
                least = size, degree = k;
        }
        polynomial_.shape(tau, step, degree, y);
    }

    /// How far a step from τ is from the guess, in tolerances.
    value distance(const space_of<Types>& space, const tolerances_of<Types>& allowed,
                   const segment<state, time>& taken, const state& end, const time& tau,
                   const time& step) {
        resize_all("delayed", end, first_, second_);
        value largest = 0;
        for (const double share : {0.3, 0.7, 1.0}) {
            const time at = tau + static_cast<time>(share) * step;
            taken.evaluate(space, at, *first_);
            polynomial_.evaluate(space, at, *second_);
            space.combine(*second_, once(*second_), times(value(-1), *first_));
            largest = std::max<value>(largest, allowed.norm(space, *second_, *first_, end));
        }
        return largest;
    }

private:
    segment<state, time> polynomial_;
    box<state> first_;
    box<state> second_;
};

} // namespace conformable::detail::delay

#endif
