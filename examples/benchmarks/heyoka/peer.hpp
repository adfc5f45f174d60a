// heyoka needs a newer compiler than the benchmarks, so it is called through plain functions.
#ifndef CONFORMABLE_BENCHMARKS_HEYOKA_PEER_HPP
#define CONFORMABLE_BENCHMARKS_HEYOKA_PEER_HPP

#include <cstddef>

/// Writes the state at each of the times, the first of which is 0. An integrator is compiled on the
/// first call for its system and order, and then kept. It is instantiated for smooth_problems.hpp.
template <class System, std::size_t Size>
void by_heyoka(double alpha, double tolerance, const double* y0, const double* times,
               std::size_t count, double* out);

/// Takes `count` Lorenz systems from (1, 1, 1) to their own τ, `batch` at a time, and writes the
/// first component of each.
void sweep_by_heyoka(unsigned batch, double tolerance, const double* rhos, const double* taus,
                     std::size_t count, double* out);

#endif
