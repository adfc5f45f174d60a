// AddressSanitizer owns the allocator and reports to hooks. Without it, this file wraps the GNU C
// library's allocator, which every form of operator new calls.
#include "allocations.hpp"

#include <atomic>
#include <cerrno>
#include <cstdlib>

#if defined(__SANITIZE_ADDRESS__)
#define CONFORMABLE_TESTS_ASAN
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define CONFORMABLE_TESTS_ASAN
#endif
#endif

namespace {

std::atomic<std::size_t> total{0};
// Signed, because blocks from before the first hook may be freed.
std::atomic<std::ptrdiff_t> live{0};
std::atomic<std::ptrdiff_t> peak{0};

void raise_peak(std::ptrdiff_t bytes) {
    std::ptrdiff_t known = peak;
    while (known < bytes && !peak.compare_exchange_weak(known, bytes)) {
    }
}

void count_allocation(std::size_t requested, std::size_t held) {
    total += requested;
    raise_peak(live += static_cast<std::ptrdiff_t>(held));
}

void count_release(std::size_t held) {
    live -= static_cast<std::ptrdiff_t>(held);
}

} // namespace

std::size_t allocated_bytes() {
    return total;
}

heap_watch::heap_watch() : start_(live), outer_peak_(peak.exchange(start_)) {}

heap_watch::~heap_watch() {
    raise_peak(outer_peak_);
}

std::size_t heap_watch::peak_growth() const {
    return static_cast<std::size_t>(peak - start_);
}

#if defined(CONFORMABLE_TESTS_ASAN)

// GCC does not ship <sanitizer/allocator_interface.h>.
extern "C" {
int __sanitizer_get_ownership(const volatile void* block);
std::size_t __sanitizer_get_allocated_size(const volatile void* block);
int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*, std::size_t),
                                              void (*)(const volatile void*));
}

namespace {

void on_allocation(const volatile void* block, std::size_t size) {
    count_allocation(size, __sanitizer_get_allocated_size(block));
}

void on_release(const volatile void* block) {
    // A bad free is left for the sanitizer to report.
    if (__sanitizer_get_ownership(block) != 0)
        count_release(__sanitizer_get_allocated_size(block));
}

[[maybe_unused]] const int hooks =
    __sanitizer_install_malloc_and_free_hooks(on_allocation, on_release);

} // namespace

#elif defined(__GLIBC__)

#include <malloc.h>

namespace {

void* counted(void* block, std::size_t size) {
    if (block != nullptr)
        count_allocation(size, malloc_usable_size(block));
    return block;
}

} // namespace

extern "C" {

void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* block);

void* malloc(std::size_t size) noexcept {
    return counted(__libc_malloc(size), size);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
    return counted(__libc_calloc(count, size), count * size);
}

void* realloc(void* block, std::size_t size) noexcept {
    const std::size_t held = malloc_usable_size(block);
    void* moved = __libc_realloc(block, size);
    if (moved != nullptr || size == 0)
        count_release(held);
    return counted(moved, size);
}

void* memalign(std::size_t alignment, std::size_t size) noexcept {
    return counted(__libc_memalign(alignment, size), size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    return memalign(alignment, size);
}

int posix_memalign(void** result, std::size_t alignment, std::size_t size) noexcept {
    if (alignment < sizeof(void*) || (alignment & (alignment - 1)) != 0)
        return EINVAL;
    void* block = memalign(alignment, size);
    if (block == nullptr)
        return ENOMEM;
    *result = block;
    return 0;
}

void free(void* block) noexcept {
    count_release(malloc_usable_size(block));
    __libc_free(block);
}

} // extern "C"

#else
#error "Counting allocations needs the GNU C library or AddressSanitizer"
#endif
