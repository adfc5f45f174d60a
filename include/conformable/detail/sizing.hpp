// Keeps work space, results and lists of orders the same size as the caller's state.
#ifndef CONFORMABLE_DETAIL_SIZING_HPP
#define CONFORMABLE_DETAIL_SIZING_HPP

#include <conformable/detail/components.hpp>
#include <conformable/detail/errors.hpp>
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

/// Whether the two have the same size, on every process.
template <class Buffer, class State>
bool same_size(const Buffer& buffer, const State& x) {
    bool same = true;
    if constexpr (is_resizeable_v<Buffer> && std::is_same_v<Buffer, State>)
        same = odeint::same_size(local_part(buffer), local_part(x));
    else if constexpr (has_components_v<Buffer> && has_components_v<State>)
        same = detail::components(buffer).size == detail::components(x).size;
    else if constexpr (is_resizeable_v<Buffer>)
        same = odeint::same_size(buffer, x);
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
    if constexpr (is_resizeable_v<Buffer>) {
        if (!detail::same_size(local_part(buffer), local_part(x)))
            odeint::resize(local_part(buffer), local_part(x));
    } else {
        require_same_size(where, buffer, x, "the space for the result");
    }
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

/// Throws unless x has `count` components, over all processes.
template <class State>
void require_order_count(const char* where, std::size_t count, const State& x) {
    const std::size_t total =
        across_processes(x, detail::components(x).size, std::plus<std::size_t>());
    if (!on_every_process(x, total == count))
        throw_error<std::invalid_argument>(where, "needs one order per component, got ", count,
                                           " orders for ", total, " components");
}

/// The per-component orders of the components of x that this process holds.
template <class Real, class State>
std::vector<Real> local_orders(const char* where, const fractional_order<Real>& order,
                               [[maybe_unused]] const State& x) {
    require_components<State>(where, order);
    if constexpr (has_components_v<State>) {
        require_order_count(where, order.orders().size(), x);
        const Real* first = order.orders().data() + first_local_index(x);
        return {first, first + detail::components(x).size};
    } else {
        return {};
    }
}

} // namespace conformable::detail

#endif
