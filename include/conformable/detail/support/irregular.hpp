// Numbers with no pattern, for probes that must not cancel by symmetry.
#ifndef CONFORMABLE_DETAIL_SUPPORT_IRREGULAR_HPP
#define CONFORMABLE_DETAIL_SUPPORT_IRREGULAR_HPP

#include <cstddef>
#include <cstdint>

namespace conformable::detail {

/// In [0, 1), and the same for an index on every machine.
inline double irregular(std::size_t index) {
    std::uint64_t bits = (static_cast<std::uint64_t>(index) + 1) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 32U)) * 0x9E3779B97F4A7C15U;
    return static_cast<double>(static_cast<std::int32_t>(bits >> 33U)) * 0x1p-31;
}

} // namespace conformable::detail

#endif
