// The steps that a run with delays has taken, for as far back as it needs them.
#ifndef CONFORMABLE_DETAIL_DELAY_PAST_STEPS_HPP
#define CONFORMABLE_DETAIL_DELAY_PAST_STEPS_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/state/segment.hpp>
#include <conformable/detail/support/recycling_queue.hpp>

#include <boost/assert.hpp>

#include <algorithm>
#include <cstddef>

namespace conformable::detail::delay {

/// Each restart begins a leg with a clock of its own. A leg's first piece is its first state alone.
template <class State, class Time>
class past_steps {
public:
    struct piece {
        segment<State, Time> polynomial;
        Time from = 0; ///< in τ
        Time to = 0;
        Time end = 0;           ///< in t
        std::size_t effort = 0; ///< the held steps up to this one; see strides.hpp
    };

    /// The restarts that are no returns of earlier ones: the start, stops and actions.
    struct breaks {
        std::size_t count = 0;
        Time last = 0;
        Time last_gap = 0;
    };

    struct leg {
        run_clock<Time> clock;
        Time end = 0; ///< in t, and infinite for the last leg
        std::size_t first_piece = 0;
        std::size_t last_piece = 0;
        breaks before; ///< up to its start

        const Time& start() const { return clock.origin().t; }
    };

    bool empty() const { return legs_.empty(); }
    const recycling_queue<leg>& legs() const { return legs_; }
    const piece& last() const { return pieces_.back(); }

    void clear() {
        legs_.clear();
        pieces_.clear();
    }

    template <class Space>
    void begin_leg(const Space& space, const run_clock<Time>& clock, const State& y,
                   bool is_break) {
        const Time t = clock.origin().t;
        breaks before = empty() ? breaks{0, t, 0} : legs_.back().before;
        if (is_break)
            before = {before.count + 1, t, t - before.last};
        const std::size_t effort = empty() ? 0 : last().effort;
        if (!empty())
            legs_.back().end = t;
        legs_.push() = {clock, infinity<Time>(), pieces_.end(), pieces_.end(), before};
        piece& first = pieces_.push();
        first.polynomial.shape(0, 1, 0, y);
        space.copy(y, first.polynomial[0]);
        first.from = first.to = 0;
        first.end = t;
        first.effort = effort;
    }

    /// Of the last leg, unless that has a step.
    template <class Space>
    void replace_start(const Space& space, const State& y) {
        if (legs_.back().first_piece == legs_.back().last_piece)
            space.copy(y, pieces_.back().polynomial[0]);
    }

    CONFORMABLE_DETAIL_INLINE void append(const segment<State, Time>& step, const Time& tau,
                                          bool is_held) {
        const Time from = last().to;
        const std::size_t effort = last().effort + (is_held ? 1 : 0);
        piece& next = pieces_.push();
        next.effort = effort;
        next.polynomial.assign(step);
        next.from = from;
        next.to = tau;
        next.end = legs_.back().clock.to_time(tau);
        ++legs_.back().last_piece;
    }

    /// The last leg counts only up to τ.
    void cut(const Time& tau) {
        BOOST_ASSERT(!empty());
        leg& open = legs_.back();
        for (;
             open.last_piece > (std::max)(open.first_piece, pieces_.first()) && last().from >= tau;
             --open.last_piece)
            pieces_.drop_back();
        pieces_.back().to = tau;
        pieces_.back().end = open.clock.to_time(tau);
    }

    /// One piece that ends before t stays, for a time that rounding puts there.
    CONFORMABLE_DETAIL_INLINE void drop_before(const Time& t) {
        while (pieces_.first() + 2 < pieces_.end() && pieces_[pieces_.first() + 1].end < t) {
            pieces_.drop_front();
            leg& oldest = legs_[legs_.first()];
            if (++oldest.first_piece > oldest.last_piece)
                legs_.drop_front();
        }
    }

    /// The piece of a leg that holds τ, or the nearest one. The search starts at `number`.
    CONFORMABLE_DETAIL_INLINE const piece& find(const leg& own, const Time& tau,
                                                std::size_t& number) const {
        number = std::clamp(number, own.first_piece, own.last_piece);
        for (int moves = 0; moves < 4; ++moves) {
            const piece& each = pieces_[number];
            if (tau > each.to && number < own.last_piece)
                ++number;
            else if (tau < each.from && number > own.first_piece)
                --number;
            else
                return each;
        }
        number = pieces_.partition_point(own.first_piece, own.last_piece,
                                         [&](const piece& each) { return tau > each.to; });
        return pieces_[number];
    }

    /// That of the piece which holds t, or of the nearest one.
    std::size_t effort_at(const Time& t) const {
        return pieces_[pieces_.partition_point(pieces_.first(), pieces_.end() - 1,
                                               [&](const piece& each) { return each.end < t; })]
            .effort;
    }

    /// The latest end of a piece with no more than this effort, as far as the steps reach back.
    const Time& end_of_effort(std::size_t effort) const {
        const std::size_t after =
            pieces_.partition_point(pieces_.first() + 1, pieces_.end(),
                                    [&](const piece& each) { return each.effort <= effort; });
        return pieces_[after - 1].end;
    }

private:
    recycling_queue<leg> legs_;
    recycling_queue<piece> pieces_;
};

} // namespace conformable::detail::delay

#endif
