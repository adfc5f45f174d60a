// Every kind of state and of real number.
#ifndef CONFORMABLE_TESTS_CONFORMANCE_STATES_HPP
#define CONFORMABLE_TESTS_CONFORMANCE_STATES_HPP

#include "method.hpp"

#include <conformable/solve.hpp>

#include <boost/numeric/odeint/external/eigen/eigen.hpp>
#include <boost/operators.hpp>

#include <Eigen/Core>

/// A user's own state, which shows no components.
struct point
    : boost::additive1<point,
                       boost::additive2<point, double, boost::multiplicative2<point, double>>> {
    point() = default;
    point(double first, double second) : x(first), y(second) {}

    point& operator+=(const point& other) { return *this = {x + other.x, y + other.y}; }
    point& operator+=(double shift) { return *this = {x + shift, y + shift}; }
    point& operator*=(double factor) { return *this = {x * factor, y * factor}; }
    friend point operator/(const point& a, const point& b) { return {a.x / b.x, a.y / b.y}; }
    friend point abs(const point& a) { return {std::abs(a.x), std::abs(a.y)}; }

    double x = 0;
    double y = 0;
};

namespace boost::numeric::odeint {
template <>
struct vector_space_norm_inf<point> {
    using result_type = double;
    double operator()(const point& p) const { return std::max(std::abs(p.x), std::abs(p.y)); }
};
template <>
struct algebra_dispatcher<point> {
    using algebra_type = vector_space_algebra;
};
} // namespace boost::numeric::odeint

/// Relaxes y, one of whose components `part` reads and is 1 at the start. Fixed steps must give
/// what they give for a plain number.
template <class Method, class State, class Value = double, class Actual, class System, class Part>
void check_state(const char* name, Actual&& y, System f, Part part, double rounding = 1e-13) {
    BOOST_TEST_CONTEXT(name) {
        const auto stepper = Method::template make<State, Value>(Value(Value(7) / 10));
        if constexpr (is_dense<Method> && std::is_same_v<std::decay_t<Actual>, State>) {
            const auto middle =
                static_cast<double>(part(conformable::solve(stepper, f, y, 0, 1)(Value(1) / 2)));
            BOOST_TEST(std::abs(middle - Method::relaxed(0.7, 0.5)) <
                       std::max(Method::accuracy, rounding));
        }
        odeint::integrate_const(stepper, f, y, Value(0), Value(1), Value(usual_dt));
        const auto result = static_cast<double>(part(y));
        BOOST_TEST(std::abs(result - Method::relaxed(0.7, 1)) <
                   std::max(Method::accuracy, rounding));
        if constexpr (is_fixed<Method>) {
            double plain = 1;
            odeint::integrate_const(Method::template make<double>(0.7), relaxation(), plain, 0.0,
                                    1.0, usual_dt);
            BOOST_TEST(std::abs(result - plain) < rounding);
        }
    }
}

template <class Method>
void check_states() {
    using complex = std::complex<double>;
    const auto negate = [](const auto& y, auto& f, double) { f = -1.0 * y; };
    const auto second = [](const auto& y) { return y[1]; };
    const relaxation each;

    check_state<Method, double>("scalar", 1.0, each, [](double y) { return y; });
    check_state<Method, complex>("complex", complex(2, 1), negate,
                                 [](complex y) { return y.imag(); });
    check_state<Method, std::array<double, 3>>("std::array", std::array{2.0, 1.0, 3.0}, each,
                                               second);
    check_state<Method, boost::array<double, 9>>("boost::array", boost::array<double, 9>{{2, 1}},
                                                 each, second);
    check_state<Method, std::vector<complex>>("complex vector", std::vector<complex>(2, {2, 1}),
                                              each, [](const auto& y) { return y[1].imag(); });
#if HAS_UBLAS
    namespace ublas = boost::numeric::ublas;
    check_state<Method, ublas::vector<double>>("uBLAS vector", ublas::vector<double>(2, 1.0),
                                               negate, second);
    check_state<Method, ublas::matrix<double>>("uBLAS matrix", ublas::matrix<double>(2, 3, 1.0),
                                               negate, [](const auto& y) { return y(1, 2); });
#endif
    check_state<Method, Eigen::Vector2d>("Eigen fixed", Eigen::Vector2d(2, 1), negate, second);
    check_state<Method, Eigen::VectorXd>("Eigen dynamic", Eigen::VectorXd(Eigen::Vector3d(2, 1, 3)),
                                         negate, second);
    if constexpr (Method::takes_hidden_states)
        check_state<Method, point>("own type", point(2, 1), negate,
                                   [](const point& p) { return p.y; });

    vector whole{7, 2, 1, 7};
    check_state<Method, vector>(
        "range view", boost::make_iterator_range(whole.begin() + 1, whole.end() - 1), each, second);
    BOOST_TEST((whole.front() == 7 && whole.back() == 7));
}

template <class Method>
void check_values() {
    const auto check = [](const char* name, auto one, double rounding) {
        using state = std::array<decltype(one), 1>;
        check_state<Method, state, decltype(one)>(
            name, state{one}, relaxation(), [](const state& y) { return y[0]; }, rounding);
    };
    check("float", 1.0F, 2e-5);
    check("long double", 1.0L, 1e-13);
    if constexpr (Method::takes_multiprecision)
        check("cpp_bin_float_50", big(1), 1e-13);
}

#endif
