#include "../support/checks.hpp"

#include <conformable/adaptive_taylor.hpp>
#include <conformable/solve_many.hpp>

#include <boost/math/quadrature/gauss_kronrod.hpp>

using namespace conformable;

namespace taylor_suite {

using std::abs, std::acos, std::acosh, std::asin, std::asinh, std::atan, std::atanh, std::cbrt,
    std::cos, std::cosh, std::erf, std::erfc, std::exp, std::exp2, std::expm1, std::hypot, std::log,
    std::log10, std::log1p, std::log2, std::pow, std::sin, std::sinh, std::sqrt, std::tan,
    std::tanh;

/// Every operation, on a u between 0.2 and 0.7.
template <class T>
auto operations(const T& u, bool is_on = true) {
    T compound = u;
    compound += 1, compound -= u * u, compound *= u, compound /= 2 + u;
    compound *= 2U, compound /= 3L, compound -= 0.5F, compound += u;
    const T fixed = 0.3;
    return std::array<T, 42>{pow(-u, T(3)),
                             pow(0.0, u),
                             pow(fixed, u),
                             hypot(1e-170 * u, 1e-170) * 1e170,
                             is_on ? u : 0.0,
                             compound,
                             +u - (1 - u) * (u - 2),
                             3 / u + u / 3,
                             u / (1 + u),
                             sqrt(u),
                             cbrt(-u),
                             pow(u, 2),
                             pow(-u, 7),
                             pow(-u, -3.0),
                             pow(u, 0),
                             pow(u, 0.3),
                             pow(3, u),
                             pow(u, u),
                             exp(u),
                             expm1(u),
                             exp2(u),
                             log(u),
                             log1p(u),
                             log2(u),
                             log10(u),
                             sin(u),
                             cos(u),
                             tan(u),
                             sinh(u),
                             cosh(u),
                             tanh(u),
                             asin(u),
                             acos(u),
                             atan(u),
                             asinh(u),
                             acosh(1 + u),
                             atanh(u),
                             erf(u),
                             erfc(u),
                             hypot(u, 1 + u),
                             u * (sin(fixed) + exp(fixed) * sqrt(fixed) / fixed + pow(fixed, 3)),
                             fixed / u * fixed};
}

template <class T>
T wobble(const T& t) {
    return 0.45 + 0.25 * sin(t);
}

/// Many right sides behind one type, so that the stepper is compiled once.
struct family {
    enum {
        operation,
        power,
        flat_ends,
        wave,
        kink,
        tank,
        pulse,
        front,
        pole,
        stiff,
        root_at_end,
        hump,
        comb,
        switched
    } kind;
    double p = 0;
    const double* input = nullptr;

    template <class State, class T>
    void operator()(const State& y, State& f, const T& t) const {
        f[0] = of(y[0], t);
    }

    template <class T>
    T of(const T& y, const T& t) const {
        switch (kind) {
        case operation:
            return operations(wobble(t))[static_cast<std::size_t>(p)];
        case power:
            return pow(t, p);
        case flat_ends:
            return pow(4 * t * (1 - t), 30);
        case wave:
            return cos(t + p);
        case kink:
            return sqrt(pow(t * t - 1, 2));
        case tank:
            return -sqrt(sqrt(y * y));
        case pulse:
            return p == 0 ? exp(-pow((t - 5) * 100, 2)) : 1e-3 / (1 + pow((t - 5) * 1e3, 2));
        case front:
            return tanh(100 * (t - 4)) - tanh(100 * (t - 4.5));
        case pole:
            return 1 / (1 - t);
        case stiff:
            return 1e9 * (cos(t) - y);
        case root_at_end:
            return sqrt(1 - t);
        case hump:
            return t * t * exp(-t);
        case comb:
            return pow(sin(t), p);
        default:
            return *input > 0 ? exp(y) * *input : 0.0;
        }
    }
};

solution<vector> run(const family& f, double t0, double t1, double y0 = 0, double alpha = 1,
                     double tolerance = 1e-10, const solve_options<vector>& options = {}) {
    return solve(adaptive_taylor<vector>(fractional_order(alpha).with_terminal(std::min(t0, 0.0)),
                                         tolerance, tolerance),
                 f, {y0}, t0, t1, options);
}

/// y'' = -y, beside as many products as `padding` says, which change nothing.
struct spring {
    int padding = 0;

    template <class State, class T>
    void operator()(const State& y, State& f, const T& /*t*/) const {
        T one = 1;
        for (int k = 0; k < padding; ++k)
            one *= y[0] * y[0] + y[1] * y[1];
        f = {y[1], -y[0] * one / one};
    }
};

} // namespace taylor_suite

BOOST_AUTO_TEST_SUITE(taylor_suite)

/// A wrong recurrence would fail the check against f, and show in the number of steps.
BOOST_AUTO_TEST_CASE(every_operation_has_its_series) {
    for (std::size_t k = 0; k < operations(0.5).size(); ++k) {
        const auto y = run({family::operation, static_cast<double>(k)}, 0, 6, 0, 1.0, 1e-13);
        const double area = boost::math::quadrature::gauss_kronrod<double, 31>::integrate(
            [k](double t) { return operations(wobble(t))[k]; }, 0, 6, 10, 1e-14);
        BOOST_TEST(std::abs(y(6)[0] - area) < 1e-12 * (1 + std::abs(area)), "operation " << k);
        BOOST_TEST(y.steps() < 40U, "operation " << k << " takes " << y.steps());
    }
}

BOOST_AUTO_TEST_CASE(powers_of_t_are_right_from_the_terminal) {
    for (const double alpha : {0.05, 0.3, 0.5, 0.9, 1.0}) {
        for (const double p : {0.1, 0.5, 1.0, 9.0, 30.0}) {
            const auto exact = [&](double t) { return std::pow(t, p + alpha) / (p + alpha); };
            const auto forth = run({family::power, p}, 0, 1.5, 0, alpha);
            const auto back = run({family::power, p}, 1, 0, exact(1), alpha);
            BOOST_TEST_CONTEXT("alpha " << alpha << ", power " << p) {
                for (const double t : {0.0, 1e-30, 1e-9, 1e-3, 0.3, 0.8, 1.0}) {
                    BOOST_TEST(std::abs(forth(1.5 * t)[0] - exact(1.5 * t)) <
                               2e-9 * (1 + exact(1.5 * t)));
                    BOOST_TEST(std::abs(back(t)[0] - exact(t)) < 2e-9);
                }
                BOOST_TEST(forth.steps() + back.steps() < 1000U);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(vanishing_terms_do_not_allow_an_endless_step) {
    const double area = std::pow(4, 30) * std::pow(std::tgamma(31), 2) / std::tgamma(62);
    for (const double tolerance : {1e-4, 1e-10}) {
        BOOST_TEST(std::abs(run({family::flat_ends}, 0, 1, 0, 1.0, tolerance)(1)[0] - area) <
                   10 * tolerance);
        for (const double phase : {0.0, std::acos(0.0)})
            BOOST_TEST(std::abs(run({family::wave, phase}, 0, 1000, 0, 1.0, tolerance)(1000)[0] -
                                std::sin(1000 + phase) + std::sin(phase)) < 100 * tolerance);
    }
}

BOOST_AUTO_TEST_CASE(a_root_does_not_follow_its_series_through_zero) {
    BOOST_TEST(std::abs(run({family::kink}, 0, 3)(3)[0] - 22.0 / 3) < 1e-8);
    BOOST_TEST(std::abs(run({family::kink}, -20, 20)(20)[0] - 5296) < 1e-5);
    BOOST_TEST(std::abs(run({family::tank}, 0, 1.9, 1)(1.9)[0] - 0.0025) < 1e-9);
    BOOST_TEST(std::abs(run({family::root_at_end}, 0, 1)(1)[0] - 2.0 / 3) < 1e-9);
    BOOST_TEST(run({family::tank}, 0, 5)(5)[0] == 0);
}

BOOST_AUTO_TEST_CASE(a_smooth_pulse_is_not_missed) {
    BOOST_TEST(std::abs(run({family::pulse, 0}, 0, 1000)(1000)[0] -
                        std::sqrt(std::acos(-1.0)) / 100) < 1e-9);
    BOOST_TEST(std::abs(run({family::pulse, 1}, 0, 1000, 0, 1.0, 1e-8)(1000)[0] -
                        1e-6 * (std::atan(995e3) + std::atan(5e3))) < 1e-7);
    BOOST_TEST(std::abs(run({family::front}, 0, 1000)(1000)[0] - 1) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_small_order_does_not_step_over_what_happens_late) {
    for (const double alpha : {0.01, 0.0101, 0.02, 0.05, 0.1, 0.25}) {
        for (const double tolerance : {1e-4, 1e-10})
            BOOST_TEST(std::abs(run({family::hump}, 0, 100, 0, alpha, tolerance)(100)[0] -
                                std::tgamma(2 + alpha)) < 20 * tolerance,
                       "alpha " << alpha);
    }
}

BOOST_AUTO_TEST_CASE(pulses_that_are_high_powers_are_not_missed) {
    const double pi = std::acos(-1.0);
    for (const double p : {30, 60, 100}) {
        const double area = std::sqrt(pi) * std::tgamma((p + 1) / 2) / std::tgamma(p / 2 + 1);
        for (int count = 1; count <= 30; ++count)
            BOOST_TEST(std::abs(run({family::comb, p}, 0, count * pi, 0, 1, 1e-6)(count * pi)[0] -
                                count * area) < 1e-4,
                       count << " of power " << p);
    }
}

BOOST_AUTO_TEST_CASE(a_hopeless_run_ends_with_its_cause) {
    CHECK_THROWS(solve_error<vector>, "blows up", run({family::pole}, 0, 2));
    CHECK_THROWS(solve_error<vector>, "from t = 1", run({family::root_at_end}, 1, 2));
    CHECK_THROWS(solve_error<vector>, "integrable", run({family::power, -0.2}, 0, 1, 0, 0.5));
}

BOOST_AUTO_TEST_CASE(a_stiff_run_is_refused, *boost::unit_test::label("long")) {
    CHECK_THROWS(solve_error<vector>, "the problem is stiff",
                 run({family::stiff}, 0, 1, 1, 1.0, 1e-6, {{1}}));
}

BOOST_AUTO_TEST_CASE(a_schedule_may_switch_a_branch) {
    double input = 0;
    solve_options<vector> options;
    options.schedules.push_back(
        {{1.3, 1.3 + 2e-6}, [&](vector&, double) { input = 2.5e5 - input; }});
    const auto y = run({family::switched, 0, &input}, 0, 2, 0, 1.0, 1e-10, options);
    BOOST_TEST(std::abs(y(2)[0] + std::log(1 - 2.5e5 * (1.3 + 2e-6 - 1.3))) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_small_state_takes_any_number_of_operations_and_mixed_orders) {
    using state = std::array<double, 2>;
    for (const int padding : {0, 5, 40}) {
        for (const double tolerance : {1e-3, 1e-7, 1e-13}) {
            adaptive_taylor<state> stepper(0.7, tolerance, tolerance);
            const auto y = solve(std::ref(stepper), spring{padding}, {1, 0}, 0, 20);
            for (double t = 0; t < 20; t += 0.37)
                BOOST_TEST(std::abs(y(t)[0] - std::cos(std::pow(t, 0.7) / 0.7)) < 10 * tolerance);
            BOOST_TEST(stepper.evaluations() < 60U * stepper.order());
        }
    }
    // With orders 1 and 1/2, y0 = Σ c_k t^(3 k / 2).
    const auto y = solve(adaptive_taylor<state>(fractional_order{1.0, 0.5}, 1e-12, 1e-12), spring{},
                         {1, 0}, 0, 1);
    double sum = 0;
    double term = 1;
    for (int k = 0; k < 20; ++k) {
        sum += term;
        term /= -(1.5 * k + 0.5) * (1.5 * k + 1.5);
    }
    BOOST_TEST(std::abs(y(1)[0] - sum) < 1e-11);
}

BOOST_AUTO_TEST_CASE(a_sweep_gives_each_member_its_own_run) {
    using state = std::array<double, 2>;
    const auto order = [](std::size_t i) { return 0.5 + static_cast<double>(i) / 100; };
    const auto all = solve_many(
        40,
        [&](std::size_t i) {
            return std::tuple{adaptive_taylor<state>(order(i), 1e-10, 1e-10), spring{},
                              state{1, 0}};
        },
        0, 9);
    for (std::size_t i = 0; i < all.size(); ++i)
        BOOST_TEST(std::abs(all[i](9)[0] - std::cos(std::pow(9, order(i)) / order(i))) < 1e-9);
}

/// T_α y = 1 - y² from 0 is solved by tanh τ.
template <class State, class Real>
void check_precision(const Real& tolerance, const Real& bound) {
    const auto f = [](const auto& y, auto& dy, const auto&) { dy = 1 - y * y; };
    const Real alpha = Real(7) / 10;
    const auto y =
        solve(adaptive_taylor<State, Real>(alpha, tolerance, tolerance), f, State(0), 0, 3);
    for (const Real& t : {Real(1), Real(3)})
        BOOST_TEST(abs(y(t) - tanh(Real(pow(t, alpha) / alpha))) < bound);
}

BOOST_AUTO_TEST_CASE(a_float_and_a_long_double_keep_their_precision) {
    check_precision<float>(1e-6F, 1e-5F);
    check_precision<long double>(1e-18L, 1e-17L);
}

BOOST_AUTO_TEST_CASE(fifty_digits_are_kept) {
    check_precision<big>(big("1e-47"), big("1e-45"));
    const auto f = [](const auto& y, auto& dy, const auto& t) { dy = t * y; };
    const big end = solve(adaptive_taylor<big, big>(big(1) / 2, big("1e-47"), big("1e-47")), f,
                          big(1), 0, 1)(1);
    BOOST_TEST(abs(end - exp(big(2) / 3)) < big("1e-45"));
}

BOOST_AUTO_TEST_SUITE_END()
