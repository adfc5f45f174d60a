// Calls a user's system.
#ifndef CONFORMABLE_DETAIL_EQUATION_SYSTEM_HPP
#define CONFORMABLE_DETAIL_EQUATION_SYSTEM_HPP

#include <conformable/detail/equation/signature.hpp>
#include <conformable/detail/state/sizing.hpp>
#include <conformable/detail/support/errors.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <stdexcept>
#include <type_traits>

namespace conformable::detail {

template <class T>
inline constexpr bool is_odeint_container_v<T, std::enable_if_t<is_resizeable_v<T>>> =
    has_components_v<T>&& is_deeply_const_v<T>;

/// The slope gets its size back, since it is a stepper's work space.
template <class State>
[[noreturn]] CONFORMABLE_DETAIL_RARE void refuse_resized_slope(const State& x, State& f) {
    const auto size = f.size();
    resize_like("system", f, x);
    throw_error<std::invalid_argument>("system", "it wrote ", size, " derivatives for a state of ",
                                       x.size(), " components");
}

template <class System, class State, class Deriv, class Time>
CONFORMABLE_DETAIL_INLINE void evaluate(System& system, const State& x, Deriv& f, Time t) {
    require_system<System, State, Deriv, Time>();
    in_unison(x, t, [&]() CONFORMABLE_DETAIL_INLINE_LAMBDA { system(as_in_odeint(x), f, t); });
    // dy = {a, b} resizes a vector, and the sums would then read what is not there.
    if constexpr (std::is_same_v<State, Deriv> && is_valid_v<indexable_shape, const State> &&
                  !std::is_trivially_copyable_v<State>) {
        if (!CONFORMABLE_DETAIL_USUALLY(f.size() == x.size()))
            refuse_resized_slope(x, f);
    }
}

} // namespace conformable::detail

#endif
