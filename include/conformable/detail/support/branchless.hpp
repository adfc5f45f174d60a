// Choices that leave a loop fit for vector instructions.
#ifndef CONFORMABLE_DETAIL_SUPPORT_BRANCHLESS_HPP
#define CONFORMABLE_DETAIL_SUPPORT_BRANCHLESS_HPP

#include <conformable/detail/support/unroll.hpp>

#include <cstdint>
#include <cstring>
#include <type_traits>

namespace conformable::detail::branchless {

// These take values, so that compilers see no branch and no load that depends on one.
template <class T>
CONFORMABLE_DETAIL_INLINE T larger(T first, T second) {
    return first > second ? first : second;
}
template <class T>
CONFORMABLE_DETAIL_INLINE T smaller(T first, T second) {
    return first < second ? first : second;
}

// g++ 15 recognises a mask of 0 - condition, and turns it back into a branch. It cannot know that a
// variable stays 0.
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 14
inline std::uint64_t zero_word = 0;
#else
constexpr std::uint64_t zero_word = 0;
#endif

/// A choice made on the bits. Compilers turn a choice that feeds arithmetic into a branch, and then
/// vectorise it only with AVX-512's masks.
template <class T>
CONFORMABLE_DETAIL_INLINE T blend(bool condition, T first, T second) {
    using word = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
    word a = 0;
    word b = 0;
    std::memcpy(&a, &first, sizeof a);
    std::memcpy(&b, &second, sizeof b);
    b ^= (a ^ b) & (static_cast<word>(zero_word) - static_cast<word>(condition));
    std::memcpy(&first, &b, sizeof b);
    return first;
}

} // namespace conformable::detail::branchless

#endif
