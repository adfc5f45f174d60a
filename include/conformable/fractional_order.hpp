#ifndef CONFORMABLE_FRACTIONAL_ORDER_HPP
#define CONFORMABLE_FRACTIONAL_ORDER_HPP

#include <conformable/detail/support/errors.hpp>
#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <type_traits>
#include <utility>
#include <vector>

namespace conformable {
namespace detail {

template <class Real>
void require_positive_order(const char* where, const Real& alpha) {
    if (!(alpha > 0 && is_finite(alpha)))
        throw_error<std::invalid_argument>(
            where, "the order alpha must be positive and finite, got ", alpha);
}

} // namespace detail

/// The order of a derivative, or one order per component, with the lower terminal a of
/// T_α y = (t - a)^(1-α) y'. Wherever the library takes `alpha`, a plain number stands for that
/// order with a = 0.
///
///     fractional_order(0.7).with_terminal(5.0)
///     fractional_order{0.9, 0.8, 1.0}
///
/// Any positive order can be held, since Caputo's may exceed 1; each user checks its own range.
template <class Real = double>
class fractional_order {
    static_assert(detail::is_real_v<Real>, "conformable: an order must be a real number");

public:
    /// One order for every component.
    explicit fractional_order(const Real& alpha) : fractional_order({alpha}) {}

    /// One order per component. A list of one is the order of every component, so that
    /// `fractional_order{0.7}` and `fractional_order(0.7)` agree.
    fractional_order(std::initializer_list<Real> orders)
        : fractional_order(std::vector<Real>(orders)) {
        per_component_ = orders.size() > 1;
    }

    /// One order per component.
    explicit fractional_order(std::vector<Real> orders) : orders_(std::move(orders)) {
        if (orders_.empty())
            detail::throw_error<std::invalid_argument>("fractional_order",
                                                       "needs at least one order, got none");
        for (const Real& alpha : orders_)
            detail::require_positive_order("fractional_order", alpha);
    }

    /// The same orders and terminal in another real type.
    template <class Other>
    explicit fractional_order(const fractional_order<Other>& other)
        : fractional_order(std::vector<Real>(other.orders().begin(), other.orders().end())) {
        per_component_ = other.is_per_component();
        terminal_ = static_cast<Real>(other.terminal());
    }

    /// A copy whose lower terminal is `terminal`, which may be negative. It takes the terminal's
    /// type if that is wider: at a small α, the rounding of the terminal would hold much of τ.
    template <class Time = Real>
    [[nodiscard]] fractional_order<detail::wider_t<Real, Time>>
    with_terminal(const Time& terminal) const {
        using wider = detail::wider_t<Real, Time>;
        static_assert(std::is_constructible_v<wider, Time>,
                      "conformable: the terminal must be a real number");
        fractional_order<wider> result(*this);
        result.terminal_ = static_cast<wider>(terminal);
        detail::require_finite_time("fractional_order::with_terminal", "the terminal",
                                    result.terminal_);
        return result;
    }

    /// The orders: a single entry unless is_per_component().
    const std::vector<Real>& orders() const { return orders_; }
    bool is_per_component() const { return per_component_; }
    const Real& terminal() const { return terminal_; }

private:
    template <class Other>
    friend class fractional_order;

    std::vector<Real> orders_;
    Real terminal_ = 0;
    bool per_component_ = true;
};

fractional_order(int)->fractional_order<double>;
fractional_order(std::initializer_list<int>)->fractional_order<double>;
fractional_order(std::initializer_list<double>)->fractional_order<double>;

namespace detail {

/// The base of caputo_order and its kin.
class memory_order;

template <class Order>
inline constexpr bool is_memory_order_v = std::is_convertible_v<const Order*, const memory_order*>;

/// The real type in which an `alpha` argument is written.
template <class Order>
struct order_traits {
    using real = promoted_t<Order>;
    static constexpr bool is_number = true;
};
template <class Real>
struct order_traits<fractional_order<Real>> {
    using real = Real;
    static constexpr bool is_number = false;
};
template <class Real>
struct order_traits<std::vector<Real>> : order_traits<fractional_order<Real>> {};

template <class Order>
using order_real_t = typename order_traits<Order>::real;

/// Reads an `alpha` argument of the function `where`.
template <class Real, class Order>
fractional_order<Real> positive_order(const char* where, const Order& alpha) {
    if constexpr (order_traits<Order>::is_number) {
        static_assert(
            !is_memory_order_v<Order>,
            "conformable: this derivative has memory, so it needs solve(f, alpha, y0, t0, "
            "t1) or adaptive_caputo");
        static_assert(std::is_constructible_v<Real, Order>,
                      "conformable: alpha must be a number or a fractional_order");
        require_positive_order(where, static_cast<Real>(alpha));
        return fractional_order<Real>(static_cast<Real>(alpha));
    } else {
        return fractional_order<Real>(fractional_order<order_real_t<Order>>(alpha));
    }
}

template <class Order>
using terminal_shape = decltype(std::declval<const Order&>().terminal());

/// The lower terminal of a valid `alpha` argument, rounded once.
template <class Time, class Order>
Time terminal_of([[maybe_unused]] const Order& alpha) {
    if constexpr (is_valid_v<terminal_shape, Order>)
        return static_cast<Time>(alpha.terminal());
    else
        return 0;
}

template <class Real>
void require_conformable_order(const char* where, const Real& value) {
    if (!(is_finite(value) && value > 0 && value <= 1))
        throw_error<std::invalid_argument>(
            where, "the order alpha must be in (0, 1], got ", value,
            is_finite(value) && value > 1
                ? "; above 1 the conformable equation is of second order, which is another "
                  "model, so in a fit or a sweep keep alpha at most 1"
                : "");
}

/// As positive_order, for the conformable derivative's range (0, 1].
template <class Real, class Order>
fractional_order<Real> conformable_order(const char* where, const Order& alpha) {

    if constexpr (order_traits<Order>::is_number && std::is_constructible_v<Real, Order>)
        require_conformable_order(where, static_cast<Real>(alpha));
    fractional_order<Real> order = positive_order<Real>(where, alpha);
    for (const Real& each : order.orders())
        require_conformable_order(where, each);
    return order;
}

/// As conformable_order, for functions that have no components.
template <class Real, class Order>
fractional_order<Real> single_order(const char* where, const Order& alpha) {
    fractional_order<Real> order = conformable_order<Real>(where, alpha);
    if (order.orders().size() > 1)
        throw_error<std::invalid_argument>(where, "takes one order, got ", order.orders().size());
    return order;
}

template <class Real>
Real smallest_order(const fractional_order<Real>& order) {
    return *std::min_element(order.orders().begin(), order.orders().end());
}

} // namespace detail
} // namespace conformable

#endif
