#ifndef CONFORMABLE_VERSION_HPP
#define CONFORMABLE_VERSION_HPP

/// 100000 major + 100 minor + patch, as in BOOST_VERSION. The CMake package reads it from here.
#define CONFORMABLE_VERSION 100

#endif
