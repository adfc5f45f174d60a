// Two-point problems as their solvers see them. They know no type of state.
#ifndef CONFORMABLE_DETAIL_EQUATION_BOUNDARY_PROBLEM_HPP
#define CONFORMABLE_DETAIL_EQUATION_BOUNDARY_PROBLEM_HPP

#include <conformable/fractional_order.hpp>

#include <cstddef>
#include <functional>
#include <vector>

namespace conformable::detail {

/// T_α y = f(t, y) between t0 and t1, with as many conditions on the two ends as y has components.
template <class Real>
struct boundary_problem {
    std::size_t size;
    fractional_order<Real> alpha;
    Real t0;
    Real t1;
    std::function<void(const Real* y, Real* f, const Real& t)> system{};
    std::function<void(const Real* left, const Real* right, Real* residual)> ends{};
    std::function<void(const Real& t, Real* y)> guess{};
    std::vector<Real> nodes{}; ///< of a guess that has a mesh
    std::vector<Real> stops{};
    /// One for each component. Without them `rel_tol` is a share of each component's peak.
    std::vector<Real> abs_tols{};
    Real rel_tol = 0;
    std::size_t most_intervals = 0; ///< 0 for the built-in limit
};

/// -T(p T y) + q y = λ w y, with a y + b p T y = 0 at each end.
template <class Real>
struct spectral_problem {
    struct condition {
        Real a = 1;
        Real b = 0;
    };

    fractional_order<Real> alpha;
    std::function<Real(Real)> p;
    std::function<Real(Real)> q;
    std::function<Real(Real)> w;
    Real t0;
    Real t1;
    condition left{};
    condition right{};
};

} // namespace conformable::detail

#endif
