// Names, checks and small systems that every suite uses.
#ifndef CONFORMABLE_TESTS_CHECKS_HPP
#define CONFORMABLE_TESTS_CHECKS_HPP

#include "../../examples/problems.hpp"
#include "dice.hpp"
#include "third_party.hpp"

#include <cmath>
#include <functional>
#include <limits>
#include <string>

namespace odeint = boost::numeric::odeint;
using big = boost::multiprecision::cpp_bin_float_50;
using vector = std::vector<double>;
/// One type for many systems, so that a stepper is compiled once.
using any_system = std::function<void(const vector&, vector&, double)>;

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinite = std::numeric_limits<double>::infinity();

template <class Actual, class Expected>
double relative_error(const Actual& actual, const Expected& expected) {
    using std::abs;
    using real = std::conditional_t<std::is_same_v<Actual, big> || std::is_same_v<Expected, big>,
                                    big, long double>;
    return static_cast<double>(real(abs(real(actual) / real(expected) - 1)));
}

/// The larger of two errors; NaN wins.
inline double worse(double first, double second) {
    return std::isnan(first) || first > second ? first : second;
}

/// The largest error in tolerances, where abs_tol is `floor` times rel_tol.
inline double tolerances_off(const vector& y, const vector& right, double tolerance,
                             double floor = 1) {
    double worst = 0;
    for (std::size_t i = 0; i < y.size(); ++i)
        worst = worse(worst, std::abs(y[i] - right[i]) / (floor + std::abs(right[i])) / tolerance);
    return worst;
}

/// Whether the job throws an Error whose message holds the words.
template <class Error, class Job>
boost::test_tools::assertion_result throws(const std::string& words, Job job) {
    boost::test_tools::assertion_result result(false);
    try {
        job();
        result.message() << "nothing was thrown";
    } catch (const Error& error) {
        result = std::string(error.what()).find(words) != std::string::npos;
        result.message() << error.what();
    }
    return result;
}

#define CHECK_THROWS(Error, words, ...) BOOST_TEST(throws<Error>(words, [&] { __VA_ARGS__; }))

/// T_α y = -y for a number or a sequence, solved by exp(-t^α/α).
struct relaxation {
    template <class State, class Deriv, class Time>
    void operator()(const State& y, Deriv& f, Time /*t*/) const {
        if constexpr (std::numeric_limits<State>::is_specialized) {
            f = -y;
        } else {
            for (std::size_t i = 0; i < y.size(); ++i)
                f[i] = -y[i];
        }
    }

    static double exact(double alpha, double t) { return std::exp(-std::pow(t, alpha) / alpha); }
};

/// T_α y = 1, which every method solves exactly: y grows by the change in t^α/α.
struct constant {
    void operator()(const double& /*y*/, double& f, double /*t*/) const { f = 1; }
};

/// A smooth, bounded right side with random coefficients, in any precision.
struct random_system {
    explicit random_system(dice& random)
        : a(random.between(-1, 1)), b(random.between(-1, 1)), c(random.between(-1, 1)) {}

    template <class Real>
    void operator()(const Real& y, Real& f, const Real& t) const {
        f = a * y / (1 + y * y) + b * t / (1 + t) + c / (2 + y * y + t);
    }

    double a, b, c;
};

#endif
