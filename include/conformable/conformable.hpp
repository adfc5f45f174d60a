// Everything that needs Boost headers alone.
#ifndef CONFORMABLE_CONFORMABLE_HPP
#define CONFORMABLE_CONFORMABLE_HPP

#include <conformable/absolute_tolerance.hpp>
#include <conformable/adams_bashforth.hpp>
#include <conformable/adams_moulton.hpp>
#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/adaptive_taylor.hpp>
#include <conformable/atangana_baleanu_order.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/caputo.hpp>
#include <conformable/caputo_fabrizio_order.hpp>
#include <conformable/caputo_order.hpp>
#include <conformable/delayed.hpp>
#include <conformable/derivative.hpp>
#include <conformable/fractional_order.hpp>
#include <conformable/graded_times.hpp>
#include <conformable/heun.hpp>
#include <conformable/integral.hpp>
#include <conformable/integrate_until.hpp>
#include <conformable/lyapunov_exponents.hpp>
#include <conformable/mass_matrix.hpp>
#include <conformable/matrix_free.hpp>
#include <conformable/mittag_leffler.hpp>
#include <conformable/predictor_corrector.hpp>
#include <conformable/radau.hpp>
#include <conformable/runge_kutta_chebyshev.hpp>
#include <conformable/solve.hpp>
#include <conformable/solve_bvp.hpp>
#include <conformable/solve_many.hpp>
#include <conformable/sturm_liouville.hpp>
#include <conformable/version.hpp>

#endif
