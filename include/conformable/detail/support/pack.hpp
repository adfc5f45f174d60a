// A few numbers that are computed on as one, through the vector types of GCC and Clang.
//
// Compilers do not vectorise a short sum across its independent lanes by themselves. The size of a
// pack does not depend on compiler flags, and packs are passed by reference, so neither layout nor
// calling convention does.
#ifndef CONFORMABLE_DETAIL_SUPPORT_PACK_HPP
#define CONFORMABLE_DETAIL_SUPPORT_PACK_HPP

#include <conformable/detail/support/unroll.hpp>

#include <cmath>
#include <cstddef>
#include <cstring>
#include <type_traits>

namespace conformable::detail {

/// Without vector types, and for other numbers, a pack is one number.
template <class T, std::size_t Wanted, class = void>
struct pack_traits {
    using type = T;
    static constexpr std::size_t lanes = 1;

    static const T& lane(const type& pack, std::size_t /*i*/) { return pack; }
    static void load(type& pack, const T* data, std::size_t /*count*/, const T& /*rest*/ = T(0)) {
        pack = *data;
    }
    static void store(const type& pack, T* data, std::size_t /*count*/) { *data = pack; }
};

#if defined(__GNUC__)
template <class T, std::size_t Wanted>
struct pack_traits<
    T, Wanted,
    std::enable_if_t<(Wanted > 1) && (std::is_same_v<T, double> || std::is_same_v<T, float>)>> {
    static constexpr std::size_t lanes = Wanted == 2 ? 2 : 4;
    using type [[gnu::vector_size(lanes * sizeof(T))]] = T;

    static T lane(const type& pack, std::size_t i) { return pack[i]; }

    /// Lanes from `count` on become `rest`.
    CONFORMABLE_DETAIL_INLINE static void load(type& pack, const T* data, std::size_t count,
                                               T rest = 0) {
        const auto at = [&](std::size_t i) { return i < count ? data[i] : rest; };
        if constexpr (lanes == 2)
            pack = type{at(0), at(1)};
        else
            pack = type{at(0), at(1), at(2), at(3)};
    }

    CONFORMABLE_DETAIL_INLINE static void store(const type& pack, T* data, std::size_t count) {
        if (count == lanes) {
            std::memcpy(data, &pack, sizeof pack);
            return;
        }
        CONFORMABLE_DETAIL_UNROLL
        for (std::size_t i = 0; i < count; ++i)
            data[i] = pack[i];
    }
};
#endif

/// Of a number, or of each lane of a pack of two.
template <class Number>
CONFORMABLE_DETAIL_INLINE Number abs_of_each(const Number& x) {
    if constexpr (std::is_floating_point_v<Number>)
        return std::abs(x);
    else
        return -x > x ? -x : x;
}

} // namespace conformable::detail

#endif
