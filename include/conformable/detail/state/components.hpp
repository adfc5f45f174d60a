// Reaches the numbers inside a state, for the types that allow it.
#ifndef CONFORMABLE_DETAIL_STATE_COMPONENTS_HPP
#define CONFORMABLE_DETAIL_STATE_COMPONENTS_HPP

#include <conformable/detail/state/processes.hpp>
#include <conformable/detail/support/box.hpp>
#include <conformable/detail/support/real.hpp>

#include <array>
#include <cstddef>
#include <functional>
#include <iterator>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace boost {
template <class T, std::size_t N>
class array;
} // namespace boost

namespace boost::numeric::odeint {
template <class T>
struct openmp_state;

/// The sum that odeint's default_operations form. In this namespace it finds the same operators.
template <class Value, class Element>
using conformable_sum_shape =
    decltype(std::declval<Element&>() =
                 std::declval<const Value&>() * std::declval<const Element&>() +
                 std::declval<const Value&>() * std::declval<const Element&>());
} // namespace boost::numeric::odeint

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
decltype(auto) scratch([[maybe_unused]] box<State>& buffer) {
    if constexpr (is_small_v<State>)
        return State{};
    else
        return *buffer;
}

/// odeint's openmp_state is left to its algebra, which works on its parts in parallel.
template <class State>
inline constexpr bool is_left_whole_v = is_number_v<State>;
template <class T>
inline constexpr bool is_left_whole_v<boost::numeric::odeint::openmp_state<T>> = true;

/// The elements of a sequence, or of a matrix in its storage order; void for any other type.
template <class State>
auto elements([[maybe_unused]] State& x) {
    if constexpr (is_left_whole_v<bare_t<State>>)
        return;
    else if constexpr (!is_contiguous_v<bare_t<State>> && is_valid_v<iterable_shape, State>)
        return make_components(x.begin(), std::distance(x.begin(), x.end()));
    else if constexpr (is_valid_v<buffer_shape, State>)
        return make_components(x.data(), x.size());
    else if constexpr (is_valid_v<iterator_pair_shape, State>)
        return make_components(x.first, std::distance(x.first, x.second));
    else if constexpr (is_valid_v<storage_shape, State>)
        return detail::elements(x.data());
    else if constexpr (is_valid_v<indexable_shape, State>)
        return make_components(index_cursor<State>{&x, 0}, x.size());
}

template <class State>
using element_reference = decltype(*detail::elements(std::declval<State&>()).first);

template <class State>
inline constexpr bool is_sequence_v = is_valid_v<element_reference, State>;

template <class State>
using inner_element = element_reference<std::remove_reference_t<element_reference<State>>>;

/// Whether a state is a sequence of sequences.
template <class State>
inline constexpr bool is_nested_v = is_valid_v<inner_element, State>;

/// Whether a state is nested, and its elements cannot be summed whole, as std::array's cannot.
template <class Value, class State>
inline constexpr bool lacks_element_sums_v = [] {
    if constexpr (is_nested_v<State>)
        return !is_valid_v<boost::numeric::odeint::conformable_sum_shape, Value,
                           bare_t<element_reference<State>>>;
    else
        return false;
}();

/// Walks the components of one element after another.
template <class Outer, class Inner, class Open>
class nested_cursor {
public:
    nested_cursor(component_range<Outer> outer, Open open) : outer_(outer), open_(open) { enter(); }

    decltype(auto) operator*() const { return *inner_->first; }

    void operator++() {
        ++inner_->first;
        if (--inner_->size == 0)
            enter();
    }

private:
    void enter() {
        for (; outer_.size > 0 && (!inner_ || inner_->size == 0); ++outer_.first, --outer_.size)
            inner_.emplace(open_(*outer_.first));
    }

    component_range<Outer> outer_;
    std::optional<Inner> inner_;
    Open open_;
};

/// The components that this process holds: the innermost elements, or else the state itself.
template <class State>
auto components(State& x) {
    if constexpr (is_distributed_v<State>) {
        return detail::components(x());
    } else if constexpr (is_nested_v<State>) {
        const auto open = [](auto&& element) { return detail::components(element); };
        const auto outer = detail::elements(x);
        std::size_t size = 0;
        for (auto rest = outer; rest.size > 0; ++rest.first, --rest.size)
            size += open(*rest.first).size;
        using inner = decltype(open(*outer.first));
        return make_components(
            nested_cursor<decltype(outer.first), inner, decltype(open)>(outer, open), size);
    } else if constexpr (is_sequence_v<State>) {
        return detail::elements(x);
    } else {
        return make_components(std::addressof(x), 1);
    }
}

template <class State>
using component_reference = decltype(*detail::components(std::declval<State&>()).first);

template <class State>
using component_t = bare_t<component_reference<State>>;

template <class State>
CONFORMABLE_DETAIL_INLINE component_t<State> component_at(const State& x, std::size_t i) {
    return *std::next(detail::components(x).first, static_cast<std::ptrdiff_t>(i));
}

/// Whether a const state has const components, as a container has and most views have not.
template <class State>
inline constexpr bool is_deeply_const_v =
    std::is_const_v<std::remove_reference_t<component_reference<const State>>> ||
    std::is_same_v<component_reference<const State>, component_t<State>>;

/// Whether a state is a sequence of objects in this memory. Thrust's elements are proxies.
template <class State>
inline constexpr bool has_parts_v =
    is_sequence_v<local_t<State>>&& std::is_reference_v<component_reference<bare_t<State>>>;

/// The number of components of a small state.
template <class State>
inline constexpr std::size_t fixed_size_v = sizeof(State) / sizeof(component_t<State>);

/// Whether a state consists of numbers that can be visited.
template <class State>
inline constexpr bool has_components_v = is_number_v<component_t<State>>;

/// Whether a state consists of plain objects that are no numbers. They may have padding, and offer
/// nothing but their bytes to be compared by.
template <class State>
inline constexpr bool has_raw_parts_v =
    !has_components_v<State> && std::is_trivially_copyable_v<component_t<State>> &&
    std::is_reference_v<component_reference<bare_t<State>>>;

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
            return (std::max)(epsilon<Real>(), static_cast<Real>(epsilon<double>()));
    }
    return epsilon<Real>();
}

} // namespace conformable::detail

#endif
