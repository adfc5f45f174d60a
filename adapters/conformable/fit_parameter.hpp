#ifndef CONFORMABLE_FIT_PARAMETER_HPP
#define CONFORMABLE_FIT_PARAMETER_HPP

#include <limits>
#include <string>

namespace conformable {

/// One unknown of `fit`. The model is never called outside the bounds, and equal ones fix it.
struct fit_parameter {
    std::string name;
    double start = 0;
    double lower = -std::numeric_limits<double>::infinity();
    double upper = std::numeric_limits<double>::infinity();
};

} // namespace conformable

#endif
