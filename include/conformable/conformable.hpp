// Everything that needs Boost headers alone.
#ifndef CONFORMABLE_CONFORMABLE_HPP
#define CONFORMABLE_CONFORMABLE_HPP

#include <conformable/fractional_order.hpp>
#include <conformable/predictor_corrector.hpp>

#endif
