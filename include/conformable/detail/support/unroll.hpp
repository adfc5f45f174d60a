// Loop shapes that give the same code at -O2 as at -O3, with no compiler flags.
#ifndef CONFORMABLE_DETAIL_SUPPORT_UNROLL_HPP
#define CONFORMABLE_DETAIL_SUPPORT_UNROLL_HPP

#include <boost/config.hpp>

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

// GCC needs two hints. INDEPENDENT: no iteration reads what another writes, so skip the run-time
// overlap tests. KEEP_LOOP: vectorise this short loop, rather than unroll it into scalar code.
#if defined(__GNUC__) && !defined(__clang__)
#define CONFORMABLE_DETAIL_INDEPENDENT _Pragma("GCC ivdep")
#define CONFORMABLE_DETAIL_KEEP_LOOP _Pragma("GCC ivdep") _Pragma("GCC unroll 1")
#else
#define CONFORMABLE_DETAIL_INDEPENDENT
#define CONFORMABLE_DETAIL_KEEP_LOOP
#endif

// For a loop of at most 16 turns, a number that the compiler knows.
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define CONFORMABLE_DETAIL_UNROLL _Pragma("GCC unroll 16")
#define CONFORMABLE_DETAIL_INLINE_LAMBDA __attribute__((always_inline))
#else
#define CONFORMABLE_DETAIL_UNROLL
#define CONFORMABLE_DETAIL_INLINE_LAMBDA
#endif

// For the path of an ordinary step, where a call would push the state out of registers.
// Unoptimised builds would only grow.
#if defined(__OPTIMIZE__) || defined(_MSC_VER)
#define CONFORMABLE_DETAIL_INLINE BOOST_FORCEINLINE
#else
#define CONFORMABLE_DETAIL_INLINE inline
#endif

// Clang needs to be told to inline a large function that is called once. For it this attribute goes
// one level deep; for GCC it would take in all that a user's system calls.
#if defined(__clang__) && defined(__OPTIMIZE__)
#define CONFORMABLE_DETAIL_INLINE_CALLS __attribute__((flatten))
#else
#define CONFORMABLE_DETAIL_INLINE_CALLS
#endif

// For what most runs never call, or call once on a condition. It is compiled for size, which is
// quicker. Compilers take all that must follow such a call for rare too; see call_rare.
#if defined(__GNUC__)
#define CONFORMABLE_DETAIL_RARE __attribute__((cold, noinline))
#else
#define CONFORMABLE_DETAIL_RARE BOOST_NOINLINE
#endif

// BOOST_LIKELY means nine times in ten, too few for compilers to keep the state in registers.
#if defined(__has_builtin)
#if __has_builtin(__builtin_expect_with_probability)
#define CONFORMABLE_DETAIL_USUALLY(x) __builtin_expect_with_probability(x, 1, 0.999)
#endif
#endif
#ifndef CONFORMABLE_DETAIL_USUALLY
#define CONFORMABLE_DETAIL_USUALLY(x) BOOST_LIKELY(x)
#endif

namespace conformable::detail {

/// Calls a job that always leads to a rare function, where the compiler cannot see that. It would
/// compile the rest of the user's own function for size.
template <class Job>
auto call_rare(Job job) {
    decltype(job()) (*volatile const call)(Job&) = [](Job& own) { return own(); };
    return call(job);
}

template <class Body, std::size_t... Index>
CONFORMABLE_DETAIL_INLINE void unroll_over([[maybe_unused]] Body& body,
                                           std::index_sequence<Index...> /*indices*/) {
    (body(std::integral_constant<std::size_t, Index>()), ...);
}

/// Calls body(0), ..., body(Count - 1), each index a compile-time constant.
template <std::size_t Count, class Body>
CONFORMABLE_DETAIL_INLINE void unroll(Body body) {
    unroll_over(body, std::make_index_sequence<Count>());
}

/// On so few numbers, a loop is over before wide registers have paid for their set-up.
inline constexpr std::size_t few_numbers = 16;

/// Calls kernel(i, first[i], others[i]...) for i in [begin, end), where no call reads what another
/// writes.
///
/// Large blocks from the allocator all start a little past a cache line, so that every full-width
/// vector would straddle two lines. A long loop therefore does the elements up to the first whole
/// line of `first` by themselves.
template <class Kernel, class First, class... Others>
CONFORMABLE_DETAIL_INLINE void vector_loop(std::size_t begin, std::size_t end, Kernel kernel,
                                           First* first, Others*... others) {
    constexpr std::size_t line = 64;
    constexpr std::size_t large = 128 * std::size_t(1024);
    std::size_t stop = end;
    if (end - begin > large / sizeof(First))
        stop =
            begin + (line - reinterpret_cast<std::uintptr_t>(first + begin) % line) / sizeof(First);
    // One loop serves both parts, so that the kernel is compiled once.
    for (;; stop = end) {
        CONFORMABLE_DETAIL_INDEPENDENT
        for (std::size_t i = begin; i < stop; ++i)
            kernel(i, first[i], others[i]...);
        if (stop == end)
            return;
        begin = stop;
    }
}

} // namespace conformable::detail

#endif
