#ifndef CONFORMABLE_ATANGANA_BALEANU_ORDER_HPP
#define CONFORMABLE_ATANGANA_BALEANU_ORDER_HPP

#include <conformable/detail/odeint/memory_order.hpp>

namespace conformable {

/// Asks `solve` or adaptive_caputo for the derivative of Atangana and Baleanu, whose kernel is
/// E_α(-α s^α / (1 - α)), with normalisation 1. `alpha` is a number in (0, 1] or a
/// fractional_order.
///
/// Unless f is zero at the start, y jumps there, and the solution has a warning. See
/// docs/caputo.md.
class atangana_baleanu_order : public detail::memory_order {
public:
    template <class Alpha>
    explicit atangana_baleanu_order(const Alpha& alpha)
        : memory_order("atangana_baleanu_order", detail::memory_kernel::mittag_leffler, alpha) {}
};

} // namespace conformable

#endif
