// The orders of Caputo's derivative.
#ifndef CONFORMABLE_DETAIL_STATE_DISTINCT_ORDERS_HPP
#define CONFORMABLE_DETAIL_STATE_DISTINCT_ORDERS_HPP

#include <conformable/fractional_order.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

namespace conformable::detail {

template <class Real>
void require_initial_derivatives(const char* where, const fractional_order<Real>& alpha,
                                 std::size_t count) {
    const Real largest = *std::max_element(alpha.orders().begin(), alpha.orders().end());
    const Real needed = ceil(largest) - 1;
    if (needed != static_cast<Real>(count))
        throw_error<std::invalid_argument>(
            where, "the order alpha = ", largest, " needs ", needed, " initial derivative",
            needed == 1 ? "" : "s", ", got ", count, "; list y', y'', ... at the terminal, as in ",
            where, "<State>(1.5, {dy0}",
            where == std::string("caputo") ? ")" : ", abs_tol, rel_tol)");
}

/// Each order once, and which of them each equation has; that list is empty if all agree.
template <class Real>
struct distinct_orders {
    explicit distinct_orders(const std::vector<Real>& orders) : values(orders) {
        std::sort(values.begin(), values.end());
        values.erase(std::unique(values.begin(), values.end()), values.end());
        for (std::size_t i = 0; i < orders.size() && values.size() > 1; ++i)
            kinds.push_back(static_cast<std::size_t>(
                std::lower_bound(values.begin(), values.end(), orders[i]) - values.begin()));
    }

    std::vector<Real> values;
    std::vector<std::size_t> kinds;
};

} // namespace conformable::detail

#endif
