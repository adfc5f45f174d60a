// Counts what the test program takes from the heap.
#ifndef CONFORMABLE_TESTS_ALLOCATIONS_HPP
#define CONFORMABLE_TESTS_ALLOCATIONS_HPP

#include <cstddef>

/// The bytes requested from operator new so far.
std::size_t allocated_bytes();

template <class Job>
std::size_t bytes_allocated_by(Job job) {
    const std::size_t before = allocated_bytes();
    job();
    return allocated_bytes() - before;
}

#endif
