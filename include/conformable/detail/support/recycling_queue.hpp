// A queue whose items keep their numbers, and whose memory is used again.
#ifndef CONFORMABLE_DETAIL_SUPPORT_RECYCLING_QUEUE_HPP
#define CONFORMABLE_DETAIL_SUPPORT_RECYCLING_QUEUE_HPP

#include <conformable/detail/support/unroll.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail {

/// It holds the items numbered from first() up to end().
template <class T>
class recycling_queue {
public:
    std::size_t first() const { return first_; }
    std::size_t end() const { return end_; }
    bool empty() const { return first_ == end_; }

    CONFORMABLE_DETAIL_INLINE T& operator[](std::size_t number) { return items_[number & mask_]; }
    CONFORMABLE_DETAIL_INLINE const T& operator[](std::size_t number) const {
        return items_[number & mask_];
    }
    T& back() { return (*this)[end_ - 1]; }
    const T& back() const { return (*this)[end_ - 1]; }

    /// The new item has the value of some dropped one.
    T& push() {
        if (end_ - first_ == items_.size())
            grow();
        return (*this)[end_++];
    }

    void drop_front() { ++first_; }
    void drop_back() { --end_; }
    void clear() { first_ = end_ = 0; }

    /// The first number in [from, to) whose item fails the test, which all before it pass.
    template <class Test>
    std::size_t partition_point(std::size_t from, std::size_t to, Test test) const {
        while (from < to) {
            const std::size_t middle = from + (to - from) / 2;
            if (test((*this)[middle]))
                from = middle + 1;
            else
                to = middle;
        }
        return from;
    }

private:
    BOOST_NOINLINE void grow() {
        std::vector<T> larger(std::max<std::size_t>(2 * items_.size(), 8));
        for (std::size_t number = first_; number < end_; ++number)
            larger[number & (larger.size() - 1)] = std::move((*this)[number]);
        items_ = std::move(larger);
        mask_ = items_.size() - 1;
    }

    std::vector<T> items_; ///< a power of two
    std::size_t mask_ = 0;
    std::size_t first_ = 0;
    std::size_t end_ = 0;
};

} // namespace conformable::detail

#endif
