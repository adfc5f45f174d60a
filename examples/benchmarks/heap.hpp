// The heap of the GNU C library.
#ifndef CONFORMABLE_BENCHMARKS_HEAP_HPP
#define CONFORMABLE_BENCHMARKS_HEAP_HPP

#include <limits>

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

/// Makes every large block come fresh from the system. Otherwise only the largest runs would pay
/// for touching new pages.
inline void never_reuse_large_blocks() {
#if defined(__GLIBC__)
    mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
}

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
