// One type for all systems with delays, so that each stepper is compiled once.
#ifndef CONFORMABLE_TESTS_SUPPORT_DELAYS_HPP
#define CONFORMABLE_TESTS_SUPPORT_DELAYS_HPP

#include "checks.hpp"

#include <conformable/delayed.hpp>
#include <conformable/radau.hpp>

using any_past = conformable::detail::delay::past<conformable::radau<vector>::stepper_types>;
using delay_system = std::function<void(const vector&, vector&, double, const any_past&)>;

#endif
