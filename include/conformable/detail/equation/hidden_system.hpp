// Hides the type of a system from code that gains nothing by inlining it. A program then compiles
// that code once, however many systems it has.
#ifndef CONFORMABLE_DETAIL_EQUATION_HIDDEN_SYSTEM_HPP
#define CONFORMABLE_DETAIL_EQUATION_HIDDEN_SYSTEM_HPP

#include <conformable/detail/equation/system_reference.hpp>
#include <conformable/detail/equation/tau_form.hpp>

#include <memory>
#include <type_traits>

namespace conformable::detail {

/// Gives job(the same equation). A system that is more than its right side stays as it is, and so
/// does one that `evaluate` must refuse.
template <class Types, class Time, class Space, class System, class Job>
CONFORMABLE_DETAIL_INLINE auto with_system_hidden(const equation<Time, Space, System>& f, Job job) {
    using state = typename Types::state_type;
    using deriv = typename Types::deriv_type;
    if constexpr (is_bound_v<System> || has_jacobian_v<System> || std::is_function_v<System> ||
                  !std::is_invocable_v<System&, state&, deriv&, Time&>) {
        return job(f);
    } else {
        system_reference<state, deriv, Time> hidden(std::addressof(f.system));
        return job(equation{f.form, f.space, hidden, f.work});
    }
}

} // namespace conformable::detail

#endif
