// What the conformance suites share.
#ifndef CONFORMABLE_TESTS_PRECOMPILED_HPP
#define CONFORMABLE_TESTS_PRECOMPILED_HPP

#include "third_party.hpp"

#include <conformable/conformable.hpp>

#include <Eigen/Core>

#endif
