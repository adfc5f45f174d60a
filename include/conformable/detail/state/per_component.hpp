// Orders and weights that differ from component to component.
//
// For a small state they stay off the heap. The stepper then has no destructor to call, and without
// calls around a driver's loop the compiler keeps the state in registers.
#ifndef CONFORMABLE_DETAIL_STATE_PER_COMPONENT_HPP
#define CONFORMABLE_DETAIL_STATE_PER_COMPONENT_HPP

#include <conformable/detail/state/components.hpp>
#include <conformable/detail/state/sizing.hpp>
#include <conformable/fractional_order.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <valarray>
#include <vector>

namespace conformable::detail {

/// What the schemes use of std::valarray, at a fixed size.
template <class Value, std::size_t Size>
struct fixed_values : std::array<Value, Size> {
    void resize(std::size_t /*size*/) { this->fill(0); }

    friend fixed_values operator-(fixed_values x) {
        for (Value& value : x)
            value = -value;
        return x;
    }
};

/// The orders of a stepper, and once it has seen a state, those of this process's components.
template <class Value, class State, bool Small = is_small_v<State>>
class component_orders {
public:
    using values = std::valarray<Value>;

    explicit component_orders(const fractional_order<Value>& alpha) : alpha_(alpha) {}

    bool is_per_component() const { return alpha_.is_per_component(); }
    const Value& first() const { return alpha_.orders()[0]; }
    Value smallest() const { return smallest_order(alpha_); }
    const std::vector<Value>& local() const { return local_; }

    template <class StateIn>
    void fit(const char* where, const StateIn& x) {
        local_ = local_orders(where, alpha_, x);
    }

private:
    fractional_order<Value> alpha_;
    std::vector<Value> local_;
};

template <class Value, class State>
class component_orders<Value, State, true> {
public:
    using values = fixed_values<Value, fixed_size_v<State>>;

    explicit component_orders(const fractional_order<Value>& alpha)
        : count_(alpha.is_per_component() ? alpha.orders().size() : 0),
          smallest_(smallest_order(alpha)) {
        std::copy_n(alpha.orders().begin(), (std::min)(alpha.orders().size(), orders_.size()),
                    orders_.begin());
    }

    bool is_per_component() const { return count_ > 0; }
    const Value& first() const { return orders_[0]; }
    Value smallest() const { return smallest_; }
    const values& local() const { return orders_; }

    template <class StateIn>
    void fit(const char* where, const StateIn& x) {
        require_count(where, "order", count_, x);
    }

private:
    std::size_t count_;
    Value smallest_;
    values orders_{};
};

} // namespace conformable::detail

#endif
