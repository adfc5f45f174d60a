// Weights in blocks for a state with several orders.
#ifndef CONFORMABLE_DETAIL_METHODS_PRODUCT_ORDER_TABLES_HPP
#define CONFORMABLE_DETAIL_METHODS_PRODUCT_ORDER_TABLES_HPP

#include <conformable/detail/clock/weight_table.hpp>
#include <conformable/detail/state/distinct_orders.hpp>
#include <conformable/detail/state/per_component.hpp>

#include <cstddef>
#include <vector>

namespace conformable::detail {

template <class Weights, class Value>
CONFORMABLE_DETAIL_INLINE void set_component(Weights& out, std::size_t i,
                                             const step_weights<Value>& weights) {
    out.whole[i] = weights.whole;
    out.left[i] = weights.left;
    out.right[i] = weights.right;
}

/// A table for each distinct order, unless there are so many that the tables would fill the cache.
template <class Value, class State, bool Small = is_small_v<State>>
class order_tables {
public:
    void fit(const std::vector<Value>& orders) {
        orders_ = distinct_orders<Value>(orders);
        tables_.resize(orders_.values.size() <= 256 ? orders_.values.size() : 0);
    }

    bool empty() const { return is_cleared_ || tables_[0].empty(); }
    void clear() { is_cleared_ = true; }

    /// False if the step from s to s + h begins no block.
    bool fill(const std::vector<Value>& /*orders*/, const Value& s, const Value& h,
              weight_table<Value>& /*spare*/) {
        is_cleared_ = tables_.empty();
        for (std::size_t k = 0; k < tables_.size() && !is_cleared_; ++k)
            is_cleared_ =
                !tables_[k].fill_part(orders_.values[k], s, h, 0, weight_table<Value>::capacity);
        return !is_cleared_;
    }

    template <class Space, class Weights>
    void front(const Space& space, const weight_table<Value>& /*spare*/, Weights& out) const {
        space.for_each_slice(out.left.size(), [&](auto, std::size_t begin, std::size_t end) {
            for (std::size_t i = begin; i < end; ++i)
                set_component(out, i,
                              tables_[orders_.kinds.empty() ? 0 : orders_.kinds[i]].front());
        });
    }

    void pop() {
        for (weight_table<Value>& table : tables_)
            table.pop();
    }

private:
    distinct_orders<Value> orders_{std::vector<Value>()};
    std::vector<weight_table<Value>> tables_;
    bool is_cleared_ = true;
};

/// The components of a small state share the stepper's own table, which keeps it off the heap.
template <class Value, class State>
class order_tables<Value, State, true> {
    static constexpr std::size_t size = fixed_size_v<State>;
    static constexpr int room = weight_table<Value>::room_for(size);

public:
    template <class Orders>
    void fit(const Orders& /*orders*/) {}

    bool empty() const { return next_ == count_; }
    void clear() { next_ = count_ = 0; }

    template <class Orders>
    bool fill(const Orders& orders, const Value& s, const Value& h, weight_table<Value>& shared) {
        clear();
        for (std::size_t i = 0; i < size; ++i) {
            if (room == 0 || !shared.fill_part(orders[i], s, h, i * room, room))
                return false;
        }
        count_ = shared.size();
        shared.clear();
        return true;
    }

    template <class Space, class Weights>
    CONFORMABLE_DETAIL_INLINE void front(const Space& /*space*/, const weight_table<Value>& shared,
                                         Weights& out) const {
        unroll<size>([&](std::size_t i) { set_component(out, i, shared.front(i * room + next_)); });
    }

    void pop() { ++next_; }

private:
    std::size_t next_ = 0;
    std::size_t count_ = 0;
};

} // namespace conformable::detail

#endif
