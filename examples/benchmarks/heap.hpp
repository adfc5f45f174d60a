// Memory in use, as the GNU C library counts it.
#ifndef CONFORMABLE_BENCHMARKS_HEAP_HPP
#define CONFORMABLE_BENCHMARKS_HEAP_HPP

#include <limits>

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

/// Bytes; NaN with another C library.
inline double heap_in_use() {
#if defined(__GLIBC__)
    const auto heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
#else
    return std::numeric_limits<double>::quiet_NaN();
#endif
}

#endif
