// The heavy headers that the suites share.
#ifndef CONFORMABLE_TESTS_THIRD_PARTY_HPP
#define CONFORMABLE_TESTS_THIRD_PARTY_HPP

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/numeric/odeint.hpp>
#include <boost/test/unit_test.hpp>

#include <array>
#include <complex>
#include <random>
#include <tuple>
#include <vector>

/// The uBLAS of older Boost, and so rosenbrock4, does not compile as C++20.
#if __cplusplus > 201703L && BOOST_VERSION < 108100
#define HAS_UBLAS 0
#else
#define HAS_UBLAS 1
#endif

#endif
