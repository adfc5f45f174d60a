// What is looked at before each attempt, in a run and in a vector lane alike.
#ifndef CONFORMABLE_DETAIL_RUN_ATTEMPT_WATCH_HPP
#define CONFORMABLE_DETAIL_RUN_ATTEMPT_WATCH_HPP

#include <conformable/detail/run/jump_crossing.hpp>
#include <conformable/detail/run/progress_guard.hpp>

#include <cstddef>

namespace conformable::detail {

template <class Types>
struct attempt_watch {
    using time = typename Types::time_type;

    progress_guard<time> guard;
    jump_crossing<Types> jump;

    /// Before an attempt from τ. meet(stall) returns only if the run may go on, and may change what
    /// proposal() gives. look() is to call jump.look.
    template <class Proposal, class Meet, class Look>
    CONFORMABLE_DETAIL_INLINE void check(const time& tau, std::size_t stiff_steps,
                                         Proposal proposal, Meet meet, Look look) {
        if (const stall kind = guard.check_attempt(stiff_steps);
            !CONFORMABLE_DETAIL_USUALLY(kind == stall::none))
            meet(kind);
        if (!CONFORMABLE_DETAIL_USUALLY(!jump.wants_look(tau, proposal())))
            look();
        if (!CONFORMABLE_DETAIL_USUALLY(guard.allows_step(tau, proposal())))
            meet(stall::no_step);
    }
};

} // namespace conformable::detail

#endif
