// Reaches the numbers inside a state, for the types that allow it.
#ifndef CONFORMABLE_DETAIL_COMPONENTS_HPP
#define CONFORMABLE_DETAIL_COMPONENTS_HPP

#include <conformable/detail/processes.hpp>
#include <conformable/detail/real.hpp>

#include <boost/array.hpp>

#include <array>
#include <cstddef>
#include <functional>
#include <iterator>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Walks a state that offers only operator[].
template <class State>
struct index_cursor {
    State* state;
    decltype(std::declval<State&>().size()) index;

    decltype(auto) operator*() const { return (*state)[index]; }
    void operator++() { ++index; }
};

/// The first component of a state, as something with * and ++, and the number of components.
template <class Cursor>
struct component_range {
    Cursor first;
    std::size_t size;
};

template <class Cursor, class Size>
component_range<Cursor> make_components(Cursor first, Size size) {
    return {first, static_cast<std::size_t>(size)};
}

template <class State>
using iterable_shape = decltype(*std::declval<State&>().begin());
template <class State>
using iterator_pair_shape = decltype(*std::declval<State&>().first, *std::declval<State&>().second);
template <class State>
using buffer_shape = decltype(*std::declval<State&>().data(), std::declval<State&>().size());
template <class State>
using storage_shape = decltype(*std::declval<State&>().data().begin());
template <class State>
using indexable_shape = decltype(std::declval<State&>()[0], std::declval<State&>().size());

/// Whether the components of a (local) state are known to lie side by side in memory.
template <class State>
inline constexpr bool is_contiguous_v = is_number_v<State>;
template <class T, class Allocator>
inline constexpr bool is_contiguous_v<std::vector<T, Allocator>> = is_number_v<T>;
template <class T, std::size_t N>
inline constexpr bool is_contiguous_v<std::array<T, N>> = is_number_v<T>;
template <class T, std::size_t N>
inline constexpr bool is_contiguous_v<boost::array<T, N>> = is_number_v<T>;

/// Whether a state is a few numbers that can live in registers. A step on such a state is bound by
/// latency, and each trip through memory adds to it.
template <class State>
inline constexpr bool is_small_v =
    sizeof(State) <= 64 && is_contiguous_v<State>&& std::is_trivially_copyable_v<State>;

/// Work space whose contents need not last: `buffer`, or a temporary in its place if it is small.
template <class State>
decltype(auto) scratch([[maybe_unused]] State& buffer) {
    if constexpr (is_small_v<State>)
        return State{};
    else
        return buffer;
}

/// The components that this process holds; void for a state that does not show them.
/// A matrix is read in its storage order.
template <class State>
auto components([[maybe_unused]] State& x) {
    if constexpr (is_number_v<bare_t<State>>)
        return make_components(std::addressof(x), 1);
    else if constexpr (is_distributed_v<State>)
        return detail::components(x());
    else if constexpr (!is_contiguous_v<bare_t<State>> && is_valid_v<iterable_shape, State>)
        return make_components(x.begin(), std::distance(x.begin(), x.end()));
    else if constexpr (is_valid_v<buffer_shape, State>)
        return make_components(x.data(), x.size());
    else if constexpr (is_valid_v<iterator_pair_shape, State>)
        return make_components(x.first, std::distance(x.first, x.second));
    else if constexpr (is_valid_v<storage_shape, State>)
        return detail::components(x.data());
    else if constexpr (is_valid_v<indexable_shape, State>)
        return make_components(index_cursor<State>{&x, 0}, x.size());
}

template <class State>
using component_t = bare_t<decltype(*detail::components(std::declval<State&>()).first)>;

template <class State>
using numeric_components = std::enable_if_t<is_number_v<component_t<State>>>;

/// The number of components of a small state.
template <class State>
inline constexpr std::size_t fixed_size_v = sizeof(State) / sizeof(component_t<State>);

/// Whether a state is a sequence of numbers that can be visited.
template <class State>
inline constexpr bool has_components_v = is_valid_v<numeric_components, State>;

/// The index, among those of all processes, of the first component that this process holds.
template <class State>
std::size_t first_local_index([[maybe_unused]] const State& x) {
    if constexpr (is_distributed_v<State>) {
        const std::size_t size = detail::components(x).size;
        return scan(x.world, size, std::plus<std::size_t>()) - size;
    } else {
        return 0;
    }
}

/// The epsilon of the coarser of Real and the numbers in a State. With odeint's defaults a state
/// of floats has double as its value type.
template <class State, class Real>
Real state_epsilon() {
    if constexpr (has_components_v<State>) {
        using component = component_t<State>;
        if constexpr (std::is_same_v<component, float> ||
                      std::is_same_v<component, std::complex<float>>)
            return static_cast<Real>(epsilon<float>());
        else if constexpr (std::is_same_v<component, double> ||
                           std::is_same_v<component, std::complex<double>>)
            return std::max(epsilon<Real>(), static_cast<Real>(epsilon<double>()));
    }
    return epsilon<Real>();
}

} // namespace conformable::detail

#endif
