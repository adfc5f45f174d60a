#ifndef CONFORMABLE_CAPUTO_FABRIZIO_ORDER_HPP
#define CONFORMABLE_CAPUTO_FABRIZIO_ORDER_HPP

#include <conformable/detail/odeint/memory_order.hpp>

namespace conformable {

/// Asks `solve` or adaptive_caputo for the derivative of Caputo and Fabrizio, whose kernel is
/// exp(-α s / (1 - α)), with normalisation 1. `alpha` is a number in (0, 1] or a fractional_order.
///
/// Unless f is zero at the start, y jumps there, and the solution has a warning. See
/// docs/caputo.md.
class caputo_fabrizio_order : public detail::memory_order {
public:
    template <class Alpha>
    explicit caputo_fabrizio_order(const Alpha& alpha)
        : memory_order("caputo_fabrizio_order", detail::memory_kernel::exponential, alpha) {}
};

} // namespace conformable

#endif
