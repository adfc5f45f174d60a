// The solvers of two-point problems that <conformable/src.hpp> defines.
#ifndef CONFORMABLE_DETAIL_COMPILED_BOUNDARY_HPP
#define CONFORMABLE_DETAIL_COMPILED_BOUNDARY_HPP

#include <conformable/detail/compiled/library.hpp>
#include <conformable/detail/equation/boundary_problem.hpp>

#include <cstddef>

namespace conformable::detail::compiled {

result solve_bvp(const boundary_problem<double>& problem, numbers outputs, bool is_announced);

double eigenvalue(const spectral_problem<double>& problem, std::size_t index);
result eigenfunction(const spectral_problem<double>& problem, std::size_t index);

} // namespace conformable::detail::compiled

#endif
