// Tells whether a caller has changed a state.
#ifndef CONFORMABLE_DETAIL_SAME_STATE_HPP
#define CONFORMABLE_DETAIL_SAME_STATE_HPP

#include <conformable/detail/norm.hpp>
#include <conformable/detail/state_space.hpp>

#include <cstring>
#include <functional>
#include <type_traits>

namespace conformable::detail {

/// Whether x holds what `kept`, of the same size, holds, on every process. A state that has turned
/// NaN counts as unchanged. May overwrite `spare`.
template <class Space, class State, class In>
bool same_state(const Space& space, const State& kept, const In& x, [[maybe_unused]] State& spare) {
    const auto same = [](const auto& before, const auto& now) {
        const std::equal_to<> equal;
        return equal(before, now) || !(equal(before, before) || equal(now, now));
    };
    if constexpr (has_components_v<State>) {
        using value = typename Space::value_type;
        const auto differs = [same](const auto& before, const auto& now) {
            return value(same(before, now) ? 0 : 1);
        };
        return largest(space, differs, kept, x) == 0;
    } else if constexpr (is_valid_v<equality_shape, State>) {
        return same(kept, x);
    } else if constexpr (std::is_trivially_copyable_v<State> && std::is_same_v<State, In>) {
        // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): `kept` is a copy of the bytes.
        return std::memcmp(&kept, &x, sizeof x) == 0;
    } else {
        space.combine(spare, once(kept), times(typename Space::value_type(-1), x));
        return !(space.algebra().norm_inf(spare) > 0);
    }
}

} // namespace conformable::detail

#endif
