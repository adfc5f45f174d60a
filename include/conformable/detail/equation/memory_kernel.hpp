// What weighs the past in a derivative with memory.
#ifndef CONFORMABLE_DETAIL_EQUATION_MEMORY_KERNEL_HPP
#define CONFORMABLE_DETAIL_EQUATION_MEMORY_KERNEL_HPP

namespace conformable::detail {

/// The last two are bounded, and give y a share 1 - α of f at once.
enum class memory_kernel {
    power,         ///< Caputo's
    exponential,   ///< Caputo and Fabrizio's
    mittag_leffler ///< Atangana and Baleanu's
};

} // namespace conformable::detail

#endif
