// States that offer no more than odeint's runge_kutta4 needs.
#ifndef CONFORMABLE_TESTS_SUPPORT_USER_STATES_HPP
#define CONFORMABLE_TESTS_SUPPORT_USER_STATES_HPP

#include <boost/numeric/odeint/algebra/algebra_dispatcher.hpp>

#include <valarray>

/// It has padding, which no comparison may read.
struct plain_point {
    double x = 0;
    float unused = 0;

    friend plain_point operator+(const plain_point& a, const plain_point& b) { return {a.x + b.x}; }
    friend plain_point operator*(double factor, const plain_point& a) { return {factor * a.x}; }
};

/// Its size is set at run time, and it has no components, norm or operator==.
struct field {
    std::valarray<double> values;

    friend field operator+(const field& a, const field& b) { return {a.values + b.values}; }
    friend field operator*(double factor, const field& a) { return {factor * a.values}; }
};

namespace boost::numeric::odeint {
template <>
struct algebra_dispatcher<field> {
    using algebra_type = vector_space_algebra;
};
} // namespace boost::numeric::odeint

#endif
