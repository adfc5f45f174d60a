// The orders of a system that has a mass matrix.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_MASS_ORDERS_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_MASS_ORDERS_HPP

#include <conformable/detail/equation/tau_form.hpp>
#include <conformable/detail/linear/mass.hpp>

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

namespace conformable::detail::radau {

/// A constraint has no derivative, so the order that is given for it means nothing. This gives it
/// the smallest of the others, and at most 1. It throws if the orders have no meaning beside M.
template <class State, class Real, class Order>
CONFORMABLE_DETAIL_RARE fractional_order<Order>
orders_beside(const char* where, const mass<Real>& left, const fractional_order<Order>& alpha) {
    constexpr std::size_t width = is_real_v<component_t<State>> ? 1 : 2;
    const std::vector<Order>& given = alpha.orders();
    const auto [lowest, highest] = std::minmax_element(given.begin(), given.end());
    if (!left.is_diagonal && *lowest != *highest)
        throw_error<std::invalid_argument>(where,
                                           "with several orders the mass matrix must be "
                                           "diagonal, since no row can mix their derivatives");
    if (!left.is_diagonal && left.has_constraints && *highest > 1)
        throw_error<std::invalid_argument>(where,
                                           "above order 1 a singular mass matrix must be "
                                           "diagonal, so that each initial derivative is free");
    const std::size_t count = left.matrix.size() / width;
    // A count that does not fit is refused with the state.
    if (!left.has_constraints || (*lowest == *highest && *highest <= 1) ||
        (alpha.is_per_component() && given.size() != count))
        return alpha;
    std::vector<Order> orders = given;
    orders.resize(count, given.front());
    Order least = 1;
    for (std::size_t i = 0; i < count; ++i)
        least = left.is_constraint(i * width) ? least : (std::min)(least, orders[i]);
    for (std::size_t i = 0; i < count; ++i)
        orders[i] = left.is_constraint(i * width) ? least : orders[i];
    return fractional_order<Order>(std::move(orders)).with_terminal(alpha.terminal());
}

/// `left` may be null.
template <class State, class Real, class Time>
tau_form<Time> form_beside(const mass<Real>* left, tau_form<Time> form) {
    if (left == nullptr || !form.has_several_orders())
        return form;
    return tau_form<Time>::template checked<State>(
        "radau", orders_beside<State>("radau", *left, form.order()));
}

} // namespace conformable::detail::radau

#endif
