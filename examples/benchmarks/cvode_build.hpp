// Whether CVODE's times can be trusted.
#ifndef CONFORMABLE_EXAMPLES_BENCHMARKS_CVODE_BUILD_HPP
#define CONFORMABLE_EXAMPLES_BENCHMARKS_CVODE_BUILD_HPP

#include "contest.hpp"

#include <sundials/sundials_version.h>

#include <array>
#include <cstdio>

// CMake says which library it linked, and whether that lies under SUNDIALS_ROOT.
#ifndef CVODE_LIBRARY
#define CVODE_LIBRARY "an unknown library"
#define CVODE_FROM_SUNDIALS_ROOT 0
#endif

inline constexpr role cvode_role = CVODE_FROM_SUNDIALS_ROOT ? role::peer : role::not_comparable;

inline void print_sundials() {
    std::array<char, 32> version{};
    SUNDIALSGetVersion(version.data(), static_cast<int>(version.size()));
    std::printf("CVODE is from SUNDIALS %s, in %s\n", version.data(), CVODE_LIBRARY);
    if (cvode_role == role::not_comparable)
        std::puts(
            "It was not chosen through SUNDIALS_ROOT, and a distribution's build can be "
            "unoptimised.\nIts times are not comparable, and do not count for the best peer.");
}

#endif
