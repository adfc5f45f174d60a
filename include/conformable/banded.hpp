#ifndef CONFORMABLE_BANDED_HPP
#define CONFORMABLE_BANDED_HPP

#include <conformable/detail/support/errors.hpp>

#include <cstddef>
#include <stdexcept>
#include <type_traits>

namespace conformable {

/// Says that ∂f_i/∂y_j is zero unless i - lower <= j <= i + upper. A three-point stencil in one
/// dimension is `banded{1, 1}`.
struct banded {
    template <class Lower, class Upper>
    banded(Lower below, Upper above)
        : lower(static_cast<std::size_t>(below)), upper(static_cast<std::size_t>(above)) {
        static_assert(std::is_integral_v<Lower> && std::is_integral_v<Upper>,
                      "conformable: banded needs two whole numbers");
        if (static_cast<std::ptrdiff_t>(lower) < 0 || static_cast<std::ptrdiff_t>(upper) < 0)
            detail::throw_error<std::invalid_argument>(
                "banded", "the numbers of diagonals must not be negative, got ",
                static_cast<std::ptrdiff_t>(lower), " and ", static_cast<std::ptrdiff_t>(upper));
    }

    std::size_t lower;
    std::size_t upper;
};

namespace detail {

inline void require_fit(const char* where, const banded& band, std::size_t components) {
    if (band.lower >= components || band.upper >= components)
        throw_error<std::invalid_argument>(where, "banded{", band.lower, ", ", band.upper,
                                           "} does not fit a state of ", components, " components");
}

} // namespace detail
} // namespace conformable

#endif
