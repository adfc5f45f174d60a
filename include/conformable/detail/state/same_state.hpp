// Tells whether a caller has changed a state.
#ifndef CONFORMABLE_DETAIL_STATE_SAME_STATE_HPP
#define CONFORMABLE_DETAIL_STATE_SAME_STATE_HPP

#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/state/state_space.hpp>

#include <cstring>
#include <functional>
#include <type_traits>

namespace conformable::detail {

template <class Part>
inline constexpr bool is_comparable_part_v =
    is_valid_v<equality_shape, Part> || std::is_trivially_copyable_v<Part> ||
    is_valid_v<norm_shape, odeint::vector_space_algebra, Part>;

/// A part that has turned NaN counts as unchanged.
template <class Part>
CONFORMABLE_DETAIL_INLINE bool same_part(const Part& kept, const Part& x) {
    if constexpr (is_number_v<Part>) {
        return CONFORMABLE_DETAIL_USUALLY(kept == x) || (is_nan(kept) && is_nan(x));
    } else if constexpr (is_valid_v<equality_shape, Part>) {
        return std::equal_to<>()(kept, x) || (differs_from_itself(kept) && differs_from_itself(x));
    } else if constexpr (is_valid_v<norm_shape, odeint::vector_space_algebra, Part>) {
        return !(odeint::vector_space_algebra::norm_inf(Part(kept + -1.0 * x)) > 0);
    } else {
        // Where padding cannot be cleared it counts, so state_space::copy copies it too.
        Part pair[2] = {kept, x};
        std::memcpy(static_cast<void*>(&pair[0]), &kept, sizeof x);
        std::memcpy(static_cast<void*>(&pair[1]), &x, sizeof x);
#ifdef __has_builtin
#if __has_builtin(__builtin_clear_padding)
        __builtin_clear_padding(&pair);
#endif
#endif
        // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the type offers nothing else.
        return std::memcmp(&pair[0], &pair[1], sizeof x) == 0;
    }
}

template <class State>
inline constexpr bool has_comparable_parts_v = has_components_v<State> ||
                                               (has_parts_v<State> &&
                                                is_comparable_part_v<component_t<State>>);

/// Whether same_state can be called.
template <class Space, class State>
inline constexpr bool is_comparable_v = has_comparable_parts_v<State> || has_norm_v<Space, State> ||
                                        (!has_parts_v<State> &&
                                         is_comparable_part_v<local_t<State>>);

/// Whether x holds what `kept`, of the same size, holds, on every process.
template <class Space, class State, class In>
CONFORMABLE_DETAIL_INLINE bool same_state(const Space& space, const State& kept, const In& x) {
    using value = typename Space::value_type;
    using part = component_t<State>;
    if constexpr (has_comparable_parts_v<State>) {
        if constexpr (Space::template is_direct<State, In> && Space::slice_count == 1 &&
                      !is_small_v<State> && !is_distributed_v<State> &&
                      std::is_same_v<part, component_t<In>> && std::is_floating_point_v<part>) {
            const auto all = detail::components(kept);
            if (all.size == 0 ||
                std::memcmp(all.first, detail::components(x).first, all.size * sizeof(part)) == 0)
                return true;
        }
        if constexpr (Space::slice_count > 1) {
            const auto differs = [](std::size_t, const part& a, const part& b) {
                return value(!same_part(a, b));
            };
            return largest(space, differs, kept, x) == 0;
        } else {
            bool same = true;
            space.visit(
                [&](std::size_t, const part& a, const auto& b) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    // A view of narrower numbers holds the rounded values.
                    using own = bare_t<decltype(b)>;
                    using seen = std::conditional_t<std::is_same_v<own, part>, const own&, own>;
                    if (!same_part<own>(static_cast<seen>(a), b))
                        same = false;
                },
                kept, x);
            return on_every_process(x, same);
        }
    } else if constexpr (std::is_same_v<State, In> && !has_parts_v<State> &&
                         (is_valid_v<equality_shape, local_t<State>> ||
                          !has_norm_v<Space, State>)) {
        return on_every_process(x, same_part(local_part(kept), local_part(x)));
    } else {
        box<State> difference(kept);
        space.combine(*difference, once(kept), times(value(-1), x));
        return !(space.algebra().norm_inf(*difference) > 0);
    }
}

/// Whether a stepper may use what it saved with `kept`. It may not if it cannot tell.
template <class Space, class State, class In>
CONFORMABLE_DETAIL_INLINE bool is_known_unchanged([[maybe_unused]] const Space& space,
                                                  [[maybe_unused]] const State& kept,
                                                  [[maybe_unused]] const In& x) {
    if constexpr (is_comparable_v<Space, State>)
        return detail::same_state(space, kept, x);
    else
        return false;
}

} // namespace conformable::detail

#endif
