// Lets a stepper for an array step a view of fewer numbers, as odeint's do with range_algebra.
#ifndef CONFORMABLE_DETAIL_ODEINT_LEADING_PART_HPP
#define CONFORMABLE_DETAIL_ODEINT_LEADING_PART_HPP

#include <conformable/detail/equation/written_slope.hpp>
#include <conformable/detail/state/types.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <limits>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace conformable::detail {

/// Whether an X can stand for the first components of a stepper's state. A state that can be
/// resized needs none of this: it takes the size of the view.
template <class Types, class X>
inline constexpr bool can_be_leading_part_v = [] {
    using state = typename Types::state_type;
    if constexpr (std::is_same_v<typename Types::algebra_type, odeint::range_algebra> &&
                  std::is_same_v<typename Types::deriv_type, state> && is_contiguous_v<state> &&
                  is_sequence_v<state> && !is_resizeable_v<state>)
        return has_components_v<X> && (is_valid_v<iterator_pair_shape, X> || !is_deeply_const_v<X>);
    else
        return false;
}();

template <class Types, class X>
bool is_leading_part([[maybe_unused]] const X& x) {
    if constexpr (can_be_leading_part_v<Types, X>)
        return detail::components(x).size < fixed_size_v<typename Types::state_type>;
    else
        return false;
}

/// Whether a system can be called on the stepper's own state type.
template <class Types, class System>
inline constexpr bool takes_whole_state_v =
    std::is_invocable_v<decltype(right_side_of(std::declval<System&>())),
                        typename Types::state_type&, typename Types::deriv_type&,
                        typename Types::time_type&>;

/// Copies the first `count` components.
template <class From, class To>
void copy_leading(std::size_t count, const From& from, To& to) {
    auto source = detail::components(from).first;
    auto target = detail::components(to).first;
    for (std::size_t i = 0; i < count; ++i, ++source, ++target)
        *target = static_cast<component_t<To>>(*source);
}

/// Sets all but the first `count` components.
template <class State>
void fill_rest(std::size_t count, State& x, const component_t<State>& value) {
    const auto all = detail::components(x);
    std::fill(all.first + count, all.first + all.size, value);
}

/// The system on a whole state, of which only the first `count` components move. The others are
/// zero for the stepper, so that they add to no norm. The system sees NaN there, so that one which
/// depends on them is found out.
template <class System, class State, class Time>
struct leading_system {
    const char* where;
    System& system;
    std::size_t count;

    void operator()(const State& y, State& slope, const Time& t) const {
        using real = real_part_t<component_t<State>>;
        if (!is_finite_with_rest(std::numeric_limits<real>::quiet_NaN(), y, slope, t) &&
            is_finite_with_rest(real(1), y, slope, t))
            throw_error<std::invalid_argument>(where, "the state has ", count,
                                               " components but the system reads more of the ",
                                               fixed_size_v<State>, " that the stepper has");
    }

private:
    bool is_finite_with_rest(const component_t<State>& rest, const State& y, State& slope,
                             const Time& t) const {
        box<State> seen(y);
        fill_rest(count, *seen, rest);
        evaluate_first(where, system, *seen, slope, t);
        fill_rest(count, slope, component_t<State>(0));
        return std::all_of(slope.begin(), slope.end(), [](const auto& x) { return is_finite(x); });
    }
};

/// A leading_system, paired with the Jacobian if the user gave one.
template <class Types, class System>
auto on_leading_part(const char* where, System& system, std::size_t count) {
    auto& f = right_side_of(system);
    const leading_system<std::remove_reference_t<decltype(f)>, typename Types::state_type,
                         typename Types::time_type>
        leading{where, f, count};
    if constexpr (has_jacobian_v<System>)
        return std::make_pair(leading, std::ref(unwrap(system.second)));
    else
        return leading;
}

} // namespace conformable::detail

#endif
