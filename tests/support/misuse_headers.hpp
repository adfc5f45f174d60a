// What misuse.cpp needs of the library, precompiled once for all its cases.
#ifndef CONFORMABLE_TESTS_MISUSE_HEADERS_HPP
#define CONFORMABLE_TESTS_MISUSE_HEADERS_HPP

#include <conformable/conformable.hpp>
#include <conformable/rescaled.hpp>

#include <boost/numeric/odeint/stepper/adams_bashforth.hpp>

#endif
