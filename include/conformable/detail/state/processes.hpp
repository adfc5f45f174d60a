// States that are split over MPI processes, and agreement between those.
#ifndef CONFORMABLE_DETAIL_STATE_PROCESSES_HPP
#define CONFORMABLE_DETAIL_STATE_PROCESSES_HPP

#include <conformable/detail/support/errors.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <functional>
#include <utility>

namespace conformable::detail {

/// odeint's mpi_state, recognised by its shape so that the library need not include Boost.MPI.
template <class State>
using distributed_shape = decltype(std::declval<State&>().world.rank(), std::declval<State&>()());

template <class State>
inline constexpr bool is_distributed_v = is_valid_v<distributed_shape, State>;

/// The part of a state that this process holds.
template <class State>
auto& local_part(State& x) {
    if constexpr (is_distributed_v<State>)
        return x();
    else
        return x;
}

template <class State>
using local_t = bare_t<decltype(local_part(std::declval<State&>()))>;

/// Combines one value from each process that shares x, and gives all of them the result.
template <class State, class T, class Operation>
T across_processes([[maybe_unused]] const State& x, const T& value,
                   [[maybe_unused]] Operation operation) {
    if constexpr (is_distributed_v<State>)
        return all_reduce(x.world, value, operation);
    else
        return value;
}

template <class State>
bool on_every_process(const State& x, bool condition) {
    return across_processes(x, condition ? 0 : 1, std::plus<int>()) == 0;
}

/// Runs a user's code. If it throws on one process it does on all, since the others would wait for
/// that one for ever.
template <class State, class Time, class Job>
CONFORMABLE_DETAIL_INLINE void in_unison([[maybe_unused]] const State& x,
                                         [[maybe_unused]] const Time& t, Job job) {
    if constexpr (is_distributed_v<State>) {
        try {
            job();
        } catch (...) {
            on_every_process(x, false);
            throw;
        }
        if (!on_every_process(x, true))
            throw_stopped("mpi_state", t, "the user's code threw on another process");
    } else {
        job();
    }
}

} // namespace conformable::detail

#endif
