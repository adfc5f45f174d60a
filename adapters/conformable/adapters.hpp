// Bridges to classical integrators, SUNDIALS apart.
#ifndef CONFORMABLE_ADAPTERS_HPP
#define CONFORMABLE_ADAPTERS_HPP

#include <conformable/comparison.hpp>
#include <conformable/rescaled.hpp>
#include <conformable/time_scale.hpp>
#include <conformable/transform.hpp>

#endif
