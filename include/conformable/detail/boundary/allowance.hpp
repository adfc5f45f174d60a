// The error that is allowed in each component, on each interval.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_ALLOWANCE_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_ALLOWANCE_HPP

#include <conformable/detail/boundary/spline.hpp>
#include <conformable/detail/equation/boundary_problem.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail::boundary {

/// Sets out[i n + j] to what the tolerances ask of component j, at the worst place of interval i.
template <class Real, std::size_t Size>
void find_allowed(const boundary_problem<Real>& problem, const spline<Real, Size>& u,
                  std::vector<Real>& out) {
    out.resize(u.intervals() * u.size());
    for (std::size_t j = 0; j < u.size(); ++j) {
        const Real of_peak = problem.abs_tols.empty() ? Real(problem.rel_tol * u.peak(j)) : Real(0);
        for (std::size_t i = 0; i < u.intervals(); ++i) {
            Real& allowed = out[i * u.size() + j] = of_peak;
            if (!problem.abs_tols.empty()) {
                // A relative tolerance alone could not be met at a change of sign.
                const auto [low, high] = u.range(i, j);
                allowed =
                    problem.abs_tols[j] +
                    problem.rel_tol * (std::max)({low, Real(-high), Real((high - low) / 65536)});
            }
            allowed = (std::max)(allowed, smallest_normal<Real>());
        }
    }
}

/// Of component j, in a vector that has the layout of a spline with n components.
template <class Real>
Real largest_in_block(const Real* block, std::size_t n, std::size_t j) {
    Real largest = largest_magnitude(block[j], block[n * (points + 1) + j]);
    for (std::size_t k = 0; k < points; ++k)
        largest = largest_magnitude(largest, Real(block[j] + block[n + j * points + k]));
    return largest;
}

} // namespace conformable::detail::boundary

#endif
