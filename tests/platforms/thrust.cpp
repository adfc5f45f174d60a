// Every stepper on a Thrust vector, with Thrust's OpenMP back end.
#define BOOST_TEST_MODULE thrust
#include "every_stepper.hpp"

#include <boost/numeric/odeint/external/thrust/thrust_algebra.hpp>
#include <boost/numeric/odeint/external/thrust/thrust_operations.hpp>
#include <boost/test/unit_test.hpp>
#include <thrust/device_vector.h>
#include <thrust/functional.h>
#include <thrust/transform.h>

namespace odeint = boost::numeric::odeint;
using state = thrust::device_vector<double>;

// odeint's thrust.hpp, which would say this, does not compile with Thrust 1.17.
template <>
struct boost::numeric::odeint::is_resizeable<state> : boost::true_type {};

BOOST_AUTO_TEST_CASE(every_stepper_relaxes_a_device_vector) {
    const auto f = [](const state& y, state& dy, double) {
        thrust::transform(y.begin(), y.end(), dy.begin(), thrust::negate<double>());
    };
    for_each_stepper<state, odeint::thrust_algebra, odeint::thrust_operations>(
        [&](const char* name, auto stepper, double exact) {
            state y(3, 1.0);
            odeint::integrate_adaptive(std::ref(stepper), f, y, 0.0, 1.0, 1.0 / 512);
            BOOST_TEST(std::abs(y[2] - exact) < 2e-3, name);
        });
}
