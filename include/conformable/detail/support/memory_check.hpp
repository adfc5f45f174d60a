// Asks for a large block of memory before a solver depends on it.
#ifndef CONFORMABLE_DETAIL_SUPPORT_MEMORY_CHECK_HPP
#define CONFORMABLE_DETAIL_SUPPORT_MEMORY_CHECK_HPP

#include <conformable/detail/support/errors.hpp>

#include <boost/config.hpp>

#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <stdexcept>

#ifdef BOOST_HAS_UNISTD_H
#include <unistd.h>
#endif

namespace conformable::detail {

/// The bytes that the machine has, or infinity if it does not tell.
inline double physical_memory() {
#ifdef _SC_PHYS_PAGES
    if (const auto pages = sysconf(_SC_PHYS_PAGES); pages > 0)
        return static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE));
#endif
    return infinity<double>();
}

inline constexpr double megabyte = 1e6;

[[noreturn]] inline void refuse_memory(const char* where, const char* what, std::size_t components,
                                       double bytes, const char* advice) {
    throw_error<std::runtime_error>(where, what, " for ", components, " components needs ",
                                    std::ceil(bytes / megabyte), " MB, which cannot be had",
                                    advice);
}

/// The block is never touched, so this costs no time.
inline bool can_be_had(double bytes) {
    if (bytes < megabyte)
        return true;
    if (bytes >= static_cast<double>(largest_finite<std::ptrdiff_t>()))
        return false;
    // It is volatile because compilers drop an allocation that nothing uses.
    void* volatile block = std::malloc(static_cast<std::size_t>(bytes));
    const bool had = block != nullptr;
    std::free(block);
    return had;
}

inline void require_memory(const char* where, const char* what, std::size_t components,
                           double bytes, const char* advice) {
    if (!can_be_had(bytes))
        refuse_memory(where, what, components, bytes, advice);
}

/// Gives `count`, if so many elements fit into the memory. `what` names them in the plural.
template <class Element>
std::size_t count_that_fits(const char* where, std::size_t count, const char* what) {
    const double bytes = static_cast<double>(count) * sizeof(Element);
    if (!can_be_had(bytes))
        throw_error<std::runtime_error>(where, count, ' ', what, " need ",
                                        std::ceil(bytes / megabyte), " MB, which cannot be had");
    return count;
}

} // namespace conformable::detail

#endif
