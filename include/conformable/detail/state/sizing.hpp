// Keeps work space, results and lists of orders the same size as the caller's state.
#ifndef CONFORMABLE_DETAIL_STATE_SIZING_HPP
#define CONFORMABLE_DETAIL_STATE_SIZING_HPP

#include <conformable/detail/state/components.hpp>
#include <conformable/detail/support/errors.hpp>
#include <conformable/fractional_order.hpp>

#include <boost/numeric/odeint/util/is_resizeable.hpp>
#include <boost/numeric/odeint/util/resize.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <boost/numeric/odeint/util/same_size.hpp>
#include <boost/numeric/odeint/util/ublas_wrapper.hpp>

#include <cstddef>
#include <vector>

namespace conformable::detail {

namespace odeint = boost::numeric::odeint;

template <class State>
inline constexpr bool is_resizeable_v =
    !std::is_const_v<State> && odeint::is_resizeable<local_t<State>>::type::value;

/// A container that odeint does not resize, such as std::valarray, takes its size from an
/// assignment. boost::multi_array, which has the member `element`, does not.
template <class State>
using multi_array_shape = typename State::element;

template <class Buffer, class State>
inline constexpr bool is_sized_by_assignment_v =
    std::is_same_v<Buffer, State>&& is_sequence_v<Buffer>&& is_deeply_const_v<Buffer>&&
        std::is_default_constructible_v<Buffer>&& std::is_copy_assignable_v<Buffer> &&
    !is_valid_v<multi_array_shape, Buffer>;

/// Whether the elements of the two have sizes of their own.
template <class Buffer, class State>
inline constexpr bool have_sized_elements_v =
    is_nested_v<Buffer>&& is_nested_v<const State> && !is_valid_v<multi_array_shape, Buffer>;

/// Calls visit(element of `buffer`, element of x) for two sequences of one length.
template <class Buffer, class State, class Visit>
void for_each_element(Buffer& buffer, const State& x, Visit visit) {
    auto other = detail::elements(x).first;
    for (auto own = detail::elements(buffer); own.size > 0; --own.size, ++own.first, ++other)
        visit(*own.first, *other);
}

template <class Buffer, class State>
bool same_outer_size([[maybe_unused]] const Buffer& buffer, [[maybe_unused]] const State& x) {
    constexpr bool sequences = is_sequence_v<const Buffer> && is_sequence_v<const State>;
    if constexpr (is_resizeable_v<Buffer> && (std::is_same_v<Buffer, State> || !sequences))
        return odeint::same_size(buffer, x);
    else if constexpr (sequences)
        return detail::elements(buffer).size == detail::elements(x).size;
    else if constexpr (has_components_v<Buffer> && has_components_v<State>)
        return detail::components(buffer).size == detail::components(x).size;
    else
        return true;
}

/// Whether the two have the same size, at every level and on every process.
template <class Buffer, class State>
bool same_size(const Buffer& buffer, const State& x) {
    bool same = detail::same_outer_size(local_part(buffer), local_part(x));
    if constexpr (have_sized_elements_v<local_t<Buffer>, local_t<State>>) {
        if (same)
            for_each_element(local_part(buffer), local_part(x),
                             [&](const auto& own, const auto& other) {
                                 same = same && detail::same_size(own, other);
                             });
    }
    return on_every_process(x, same);
}

template <class Buffer, class State>
[[noreturn]] void throw_size_mismatch(const char* where, [[maybe_unused]] const Buffer& buffer,
                                      [[maybe_unused]] const State& x, const char* what) {
    if constexpr (has_components_v<Buffer> && has_components_v<State>) {
        if (detail::components(x).size != detail::components(buffer).size)
            throw_error<std::invalid_argument>(where, "the state has ", detail::components(x).size,
                                               " components but ", what, " has ",
                                               detail::components(buffer).size);
    }
    throw_error<std::invalid_argument>(
        where, "the state and ", what,
        is_distributed_v<State> ? " differ in size on another process" : " differ in shape");
}

template <class Buffer, class State>
void require_same_size(const char* where, const Buffer& buffer, const State& x, const char* what) {
    if (!detail::same_size(buffer, x))
        throw_size_mismatch(where, buffer, x, what);
}

/// Gives `buffer` the size of x, or throws if it has a fixed size that differs.
template <class Buffer, class State>
void resize_like(const char* where, Buffer& buffer, const State& x) {
    if constexpr (is_distributed_v<Buffer>)
        buffer.world = x.world;
    auto& own = local_part(buffer);
    const auto& like = local_part(x);
    using local = std::remove_reference_t<decltype(own)>;
    if constexpr (is_resizeable_v<Buffer>) {
        if (!detail::same_outer_size(own, like))
            odeint::resize(own, like);
    } else if constexpr (is_sized_by_assignment_v<local, local_t<State>>) {
        if (!detail::same_outer_size(own, like))
            own = like;
    } else if (!on_every_process(x, detail::same_outer_size(own, like))) {
        throw_size_mismatch(where, buffer, x, "the space for the result");
    }
    if constexpr (have_sized_elements_v<local, local_t<State>>)
        for_each_element(own, like, [where](auto&& element, const auto& other) {
            detail::resize_like(where, element, other);
        });
}

template <class State, class... Buffers>
void resize_all(const char* where, const State& x, box<Buffers>&... buffers) {
    (detail::resize_like(where, *buffers, x), ...);
}

/// A state of a new size is always noticed. never_resizer asks for it to be refused.
template <class Resizer, class Buffer, class State>
void require_resizer_allows(const char* where, const Buffer& buffer, const State& x) {
    if constexpr (std::is_same_v<Resizer, odeint::never_resizer>)
        require_same_size(where, buffer, x, "the stepper (call adjust_size with never_resizer)");
}

/// Throws unless a State can take these orders.
template <class State, class Real>
void require_components(const char* where, const fractional_order<Real>& order) {
    if (order.is_per_component() && !has_components_v<State>)
        throw_error<std::invalid_argument>(
            where, "got ", order.orders().size(),
            " per-component orders, which need a state whose components can be indexed or "
            "iterated");
}

/// Throws unless x has a component, over all processes, for each of `count` things of a `kind`.
template <class State>
void require_count(const char* where, const char* kind, std::size_t count, const State& x) {
    const std::size_t total =
        across_processes(x, detail::components(x).size, std::plus<std::size_t>());
    if (!on_every_process(x, total == count))
        throw_error<std::invalid_argument>(where, "needs one ", kind, " per component, got ", count,
                                           " ", kind, "s for ", total, " components");
}

/// The per-component orders of the components of x that this process holds.
template <class Real, class State>
std::vector<Real> local_orders(const char* where, const fractional_order<Real>& order,
                               [[maybe_unused]] const State& x) {
    require_components<State>(where, order);
    if constexpr (has_components_v<State>) {
        require_count(where, "order", order.orders().size(), x);
        const Real* first = order.orders().data() + first_local_index(x);
        return {first, first + detail::components(x).size};
    } else {
        return {};
    }
}

} // namespace conformable::detail

#endif
