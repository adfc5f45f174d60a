#ifndef CONFORMABLE_MATRIX_FREE_HPP
#define CONFORMABLE_MATRIX_FREE_HPP

namespace conformable {

/// Asks `cvode` with BDF to solve its linear systems by GMRES, on differences of f, and to store no
/// Jacobian.
struct matrix_free {};

} // namespace conformable

#endif
