// The exact solution of Caputo relaxation, D^α y = -y.
#ifndef CONFORMABLE_TESTS_SUPPORT_MITTAG_LEFFLER_HPP
#define CONFORMABLE_TESTS_SUPPORT_MITTAG_LEFFLER_HPP

#include <cmath>

/// E_α(-t^α) by its series, which is good for t up to about 5.
inline double caputo_relaxed(double alpha, double t) {
    long double sum = 0;
    for (int k = 0; alpha * k < 60; ++k)
        sum += std::pow(-std::pow(t + 0.0L, alpha), k) / std::tgamma(1.0L + alpha * k);
    return static_cast<double>(sum);
}

#endif
