// Arrays whose length may be known to the compiler.
#ifndef CONFORMABLE_DETAIL_SUPPORT_TABLE_HPP
#define CONFORMABLE_DETAIL_SUPPORT_TABLE_HPP

#include <conformable/detail/support/unroll.hpp>

#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace conformable::detail {

template <class T, std::size_t Size>
struct fixed_table : std::array<T, Size> {
    fixed_table() : std::array<T, Size>{} {}
    void resize(std::size_t /*size*/) {}
};

/// A Size of 0 is set at run time.
template <class T, std::size_t Size>
using table = std::conditional_t<Size == 0, std::vector<T>, fixed_table<T, Size>>;

/// Calls body(i) for i in [begin, end), unrolled if both are constants below a Size that is not 0.
template <std::size_t Size, class Body>
CONFORMABLE_DETAIL_INLINE void for_range(std::size_t begin, std::size_t end, Body body) {
    if constexpr (Size == 0) {
        for (std::size_t i = begin; i < end; ++i)
            body(i);
    } else {
        CONFORMABLE_DETAIL_UNROLL
        for (std::size_t i = 0; i < Size; ++i) {
            if (i >= begin && i < end)
                body(i);
        }
    }
}

} // namespace conformable::detail

#endif
