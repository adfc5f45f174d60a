// Counts what the test program takes from the heap, in all its threads: by operator new, by malloc
// and by their aligned forms.
#ifndef CONFORMABLE_TESTS_ALLOCATIONS_HPP
#define CONFORMABLE_TESTS_ALLOCATIONS_HPP

#include <cstddef>

/// The bytes allocated so far, whether freed or not.
std::size_t allocated_bytes();

template <class Job>
std::size_t bytes_allocated_by(Job job) {
    const std::size_t before = allocated_bytes();
    job();
    return allocated_bytes() - before;
}

/// Watches the live heap from its construction on. Watches may nest.
class heap_watch {
public:
    heap_watch();
    heap_watch(const heap_watch&) = delete;
    heap_watch& operator=(const heap_watch&) = delete;
    ~heap_watch();

    std::size_t peak_growth() const;

private:
    std::ptrdiff_t start_;
    std::ptrdiff_t outer_peak_;
};

/// The greatest growth of the live heap while the job runs. A block counts with the allocator's
/// rounding, which is a few bytes, or up to a page for a large one.
template <class Job>
std::size_t peak_bytes_during(Job job) {
    const heap_watch watch;
    job();
    return watch.peak_growth();
}

#endif
