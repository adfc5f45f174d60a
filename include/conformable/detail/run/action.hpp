// Calls the action of an event or a schedule.
#ifndef CONFORMABLE_DETAIL_RUN_ACTION_HPP
#define CONFORMABLE_DETAIL_RUN_ACTION_HPP

#include <conformable/detail/state/norm.hpp>
#include <conformable/solve_options.hpp>

#include <cstddef>
#include <string>

namespace conformable::detail {

/// Lets an action change y, and gives whether the run goes on. If it throws, y is unchanged.
template <class Space, class State, class Time>
bool perform(const Space& space, event_action<State, Time>& action, const char* owner,
             std::size_t index, State& y, const Time& t) {
    bool goes_on = true;
    box<State> changed(y);
    in_unison(y, t, [&] { goes_on = action(*changed, t); });
    if (!detail::same_size(y, *changed) || !all_finite(space, *changed))
        stop_method("the action of ", owner, " ", index,
                    " changed the size of the state, or made it NaN or infinite");
    space.copy(*changed, y);
    return on_every_process(y, goes_on);
}

} // namespace conformable::detail

#endif
