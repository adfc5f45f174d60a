// The heavy headers that the suites share, precompiled.
#ifndef CONFORMABLE_TESTS_THIRD_PARTY_HPP
#define CONFORMABLE_TESTS_THIRD_PARTY_HPP

#include "ublas_in_cxx20.hpp"

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/numeric/odeint.hpp>
#include <boost/test/unit_test.hpp>

#include <array>
#include <complex>
#include <random>
#include <tuple>
#include <vector>

#endif
