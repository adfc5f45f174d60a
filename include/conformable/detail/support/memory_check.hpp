// Asks for a large block of memory before a solver depends on it.
#ifndef CONFORMABLE_DETAIL_SUPPORT_MEMORY_CHECK_HPP
#define CONFORMABLE_DETAIL_SUPPORT_MEMORY_CHECK_HPP

#include <conformable/detail/support/errors.hpp>

#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <stdexcept>

namespace conformable::detail {

[[noreturn]] inline void refuse_memory(const char* where, const char* what, std::size_t components,
                                       double bytes, const char* advice) {
    throw_error<std::runtime_error>(where, what, " for ", components, " components needs ",
                                    std::ceil(bytes / 1e6), " MB, which cannot be had", advice);
}

/// Throws at once unless `bytes` can be had. The block is never touched, so this costs no time.
inline void require_memory(const char* where, const char* what, std::size_t components,
                           double bytes, const char* advice) {
    if (bytes < 1e6)
        return;
    if (bytes < static_cast<double>(largest_finite<std::ptrdiff_t>())) {
        // It is volatile because compilers drop an allocation that nothing uses.
        void* volatile block = std::malloc(static_cast<std::size_t>(bytes));
        const bool had = block != nullptr;
        std::free(block);
        if (had)
            return;
    }
    refuse_memory(where, what, components, bytes, advice);
}

} // namespace conformable::detail

#endif
