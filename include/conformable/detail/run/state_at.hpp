// Reads a record at a time that a user names.
#ifndef CONFORMABLE_DETAIL_RUN_STATE_AT_HPP
#define CONFORMABLE_DETAIL_RUN_STATE_AT_HPP

#include <conformable/detail/clock/rounding.hpp>
#include <conformable/detail/run/record.hpp>

#include <algorithm>
#include <cstddef>
#include <stdexcept>

namespace conformable::detail {

template <class Time>
void require_component(const char* where, const run_report<Time>& kept, std::size_t i) {
    if (i >= kept.components.value_or(0))
        throw_error<std::invalid_argument>(where, "there is no component ", i, "; the state has ",
                                           kept.components.value_or(0), ", and they count from 0");
}

template <class State, class Time>
void require_curve(const char* where, const record<State, Time>& kept) {
    if (!kept.between)
        throw_error<std::domain_error>(
            where, "needs the whole curve, and only the outputs were kept; solve without outputs");
}

template <class State, class Time>
State state_at(const record<State, Time>& kept, const Time& t) {
    constexpr const char* name = "solution";
    require_finite_time(name, "the time", t);
    const auto& all = kept.times;
    if (all.empty())
        throw_error<std::domain_error>(name, "holds no state, got t = ", t);
    const auto is_before = [&](const Time& node) { return kept.direction * (t - node) > 0; };
    const auto next = static_cast<std::size_t>(
        std::partition_point(all.begin(), all.end(), is_before) - all.begin());
    const bool inside = next > 0 && next < all.size();
    // A time that only rounding puts before an action counts as the action's own.
    if (inside && kept.between && t != all[next] &&
        !(is_same_time(all[next], t, kept.terminal) && kept.may_jump_at(all[next]))) {
        State y = kept.states[next];
        kept.between->read(t, y);
        return y;
    }
    const std::size_t nearest =
        next == all.size() || (inside && abs(t - all[next - 1]) < abs(t - all[next])) ? next - 1
                                                                                      : next;
    if (is_same_time(all[nearest], t, kept.terminal))
        return kept.states[nearest];
    if (kept.between)
        throw_error<std::domain_error>(name, "the time must lie between ", all.front(), " and ",
                                       all.back(), ", got ", t);
    throw_error<std::domain_error>(name, "only the outputs were kept, got t = ", t,
                                   "; the nearest is ", all[nearest]);
}

#ifdef CONFORMABLE_SEPARATE_COMPILATION
extern template double state_at(const record<double, double>&, const double&);
extern template std::vector<double> state_at(const record<std::vector<double>, double>&,
                                             const double&);
#endif

} // namespace conformable::detail

#endif
