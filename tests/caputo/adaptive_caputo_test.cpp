#include "../support/allocations.hpp"
#include "../support/diffusion.hpp"
#include "../support/solved_problems.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/eigen.hpp>
#include <conformable/integrate_until.hpp>
#include <conformable/mittag_leffler.hpp>

using namespace conformable;

namespace adaptive_caputo_suite {

using system_type = std::function<void(const vector&, vector&, double)>;

struct caputo_problem {
    const char* name;
    vector orders;
    system_type f;
    std::function<vector(double s)> exact; ///< in the distance from the terminal
    double end = 2;
    double slope = 0; ///< y' of each component at the terminal
    double terminal = 0;
    solve_options<vector> options = {};
};

/// The solution of D^α y = -rate y from y = 1 with no initial slope.
double relaxed(double alpha, double rate, double t) {
    return t < 0 ? 0 : mittag_leffler(alpha, -rate * std::pow(t, alpha));
}

/// The solution of y'' + D^1.5 y / 2 + y / 2 = 1 from rest, or its derivative of order halves / 2,
/// as a series in √t.
double bagley_torvik(double t, std::size_t halves) {
    std::vector<long double> a{0, 0, 0, 0, 1};
    long double sum = 0;
    for (std::size_t n = 4; n < 150 && t > 0; ++n) {
        const long double power = static_cast<long double>(n - halves) / 2;
        sum += a[n] * std::pow(t, power) / std::tgamma(1 + power);
        a.push_back(-(a[n] + a[n - 3]) / 2);
    }
    return static_cast<double>(sum);
}

std::vector<caputo_problem> caputo_problems(double a) {
    using std::pow, std::tgamma;
    const auto relax = [](double rate) {
        return [=](const vector& y, vector& f, double) { f[0] = -rate * y[0]; };
    };
    const double b = a < 1 ? 1 + a : a / 3;
    std::vector<caputo_problem> all{
        {"relaxation", {a}, relax(1), [=](double s) { return vector{relaxed(a, 1, s)}; }, 10},
        {"terminal 5", {a}, relax(1), [=](double s) { return vector{relaxed(a, 1, s)}; }, 2, 0, 5},
        {"growth with a slope",
         {a},
         relax(-1),
         [=](double s) {
             return vector{relaxed(a, -1, s) +
                           (a > 1 ? 3 * s * mittag_leffler(a, 2, pow(s, a)) : 0)};
         },
         2,
         3},
        {"Diethelm",
         {a},
         [=](const vector& y, vector& f, double t) {
             f[0] = 40320 / tgamma(9 - a) * pow(t, 8 - a) -
                    3 * tgamma(5 + a / 2) / tgamma(5 - a / 2) * pow(t, 4 - a / 2) +
                    2.25 * tgamma(a + 1) + pow(1.5 * pow(t, a / 2) - pow(t, 4), 3) -
                    pow(std::abs(y[0]), 1.5);
         },
         [=](double s) { return vector{pow(1.5 * pow(s, a / 2) - pow(s, 4), 2)}; },
         1},
        {"mixed orders",
         {a, b},
         [=](const vector& y, vector& f, double) {
             f = {tgamma(1 + a), y[0]};
         },
         [=](double s) {
             return vector{pow(s, a), tgamma(1 + a) / tgamma(1 + a + b) * pow(s, a + b)};
         }},
        {"a pulse",
         {a},
         [](const vector& y, vector& f, double t) { f[0] = (t > 0.5 && t <= 1 ? 1 : 0) - y[0]; },
         [=](double s) {
             const auto step = [=](double t) { return t < 0 ? 0 : 1 - relaxed(a, 1, t); };
             return vector{step(s - 0.5) - step(s - 1)};
         },
         2,
         0,
         0,
         {{}, {0.5, 1}}},
        {"doses", {a}, relax(1), [=](double s) {
             return vector{relaxed(a, 1, s) + relaxed(a, 1, s - 0.75) + relaxed(a, 1, s - 1.375)};
         }}};
    for (const double dose : {0.75, 1.375})
        all.back().options.events.push_back({[=](const vector&, double t) { return t - dose; },
                                             crossing::rising,
                                             [](vector& y, double) { y[0] += 1; }});
    // Nearer to 2 this one rings for ever.
    if (a <= 1.5)
        all.push_back({"stiff relaxation", {a}, relax(1e6), [=](double s) {
                           return vector{relaxed(a, 1e6, s)};
                       }});
    if (a == 1.5) {
        all.push_back({"Bagley-Torvik",
                       {1.5, 0.5},
                       [](const vector& y, vector& f, double t) {
                           f = {y[1], (t <= 1 ? 8 : 0) - (y[0] + y[1]) / 2};
                       },
                       [](double s) {
                           return vector{8 * (bagley_torvik(s, 0) - bagley_torvik(s - 1, 0)),
                                         8 * (bagley_torvik(s, 3) - bagley_torvik(s - 1, 3))};
                       },
                       6});
        all.push_back(all.back());
        all.back().options.stops = {1};
    }
    return all;
}

adaptive_caputo<vector> stepper_for(const caputo_problem& p, double tolerance) {
    const double largest = *std::max_element(p.orders.begin(), p.orders.end());
    std::vector<vector> derivatives(static_cast<std::size_t>(std::ceil(largest)) - 1,
                                    vector(p.orders.size()));
    if (!derivatives.empty())
        derivatives[0].assign(p.orders.size(), p.slope);
    return {fractional_order(p.orders).with_terminal(p.terminal), derivatives, tolerance,
            tolerance};
}

adaptive_caputo<vector> usual() {
    return {0.5, 1e-9, 1e-9};
}

const system_type relax = relaxation();

} // namespace adaptive_caputo_suite

BOOST_AUTO_TEST_SUITE(adaptive_caputo_suite)

BOOST_AUTO_TEST_CASE(the_error_is_within_100_tolerances, *boost::unit_test::label("long")) {
    double worst = 0;
    for (const double alpha : {0.1, 0.3, 0.6, 0.99, 1.0, 1.01, 1.5, 2.0, 2.1, 2.5}) {
        for (const caputo_problem& p : caputo_problems(alpha)) {
            const vector times = probing_times(p.terminal, p.terminal + p.end);
            std::vector<vector> exact;
            for (const double t : times)
                exact.push_back(p.exact(t - p.terminal));
            for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-10}) {
                BOOST_TEST_INFO_SCOPE(p.name << ", alpha " << alpha << ", tolerance " << tolerance);
                const auto y =
                    solve(stepper_for(p, tolerance), p.f, exact[0], times[0], times[1], p.options);
                double error = 0;
                for (std::size_t k = 0; k < times.size(); ++k) {
                    for (std::size_t i = 0; i < p.orders.size(); ++i)
                        error = worse(error, std::abs(y(times[k])[i] - exact[k][i]) /
                                                 (1 + std::abs(exact[k][i])));
                }
                BOOST_TEST(error < 100 * tolerance);
                worst = worse(worst, error / tolerance);
            }
        }
    }
    BOOST_TEST_MESSAGE("largest error over tolerance: " << worst);
}

BOOST_AUTO_TEST_CASE(at_order_one_it_agrees_with_radau) {
    const system_type f = robertson();
    const auto y = solve(adaptive_caputo<vector>(1, 1e-15, 1e-9), f, {1, 0, 0}, 0, 1e5);
    const auto classical = solve(radau<vector>(1, 1e-15, 1e-9), f, {1, 0, 0}, 0, 1e5);
    for (const double t : {1e-3, 1.0, 1e5})
        BOOST_TEST(relative_error(y(t)[1], classical(t)[1]) < 1e-8);
}

/// The value is that of Guglielmi and Hairer.
BOOST_AUTO_TEST_CASE(the_brusselator_has_its_published_value) {
    const system_type f = [](const vector& y, vector& dy, double) {
        dy = {1 - 4 * y[0] + y[0] * y[0] * y[1], 3 * y[0] - y[0] * y[0] * y[1]};
    };
    const auto y = solve(adaptive_caputo<vector>({1.3, 0.8}, {{1, 0}}, 1e-9, 1e-9), f, {1.2, 2.8},
                         0, 220, {{220}});
    BOOST_TEST(largest_difference(y(220), {1.0097684171, 2.1581264031}) < 1e-8);
    BOOST_TEST(y.evaluations() < 80'000U);
}

BOOST_AUTO_TEST_CASE(subdiffusion_takes_under_4_kilobytes_a_point,
                     *boost::unit_test::label("long")) {
    const auto peak = [](std::size_t n, double end) {
        return peak_bytes_during([&] {
            const auto y = solve(adaptive_caputo<vector>(0.5, 1e-7, 1e-7, banded{1, 1}),
                                 system_type(diffusion()), diffusion::mode(n), 0, end, {{end}});
            BOOST_TEST(largest_difference(
                           y(end), diffusion::mode(n, relaxed(0.5, diffusion::rate(n), end))) <
                       1e-6);
        });
    };
    BOOST_TEST(peak(1000, 1) < 4000U * 1000);
    BOOST_TEST(peak(1000, 10) < peak(1000, 1) * 11 / 10);
}

BOOST_AUTO_TEST_CASE(a_sparse_pattern_and_a_jacobian_serve_too) {
    Eigen::SparseMatrix<double> diagonal(2, 2);
    const auto jacobian = [](const vector&, auto& j, double) { j(0, 0) = j(1, 1) = -1; };
    const auto y = solve(adaptive_caputo<vector>({0.4, 0.8}, 1e-8, 1e-8, sparse(diagonal)),
                         std::pair(relax, jacobian), {1, 1}, 0, 3);
    BOOST_TEST(largest_difference(y(3), {relaxed(0.4, 1, 3), relaxed(0.8, 1, 3)}) < 1e-7);
}

BOOST_AUTO_TEST_CASE(odeints_drivers_go_on_through_std_ref) {
    auto stepper = usual();
    vector y{1};
    odeint::integrate_const(std::ref(stepper), relax, y, 0.0, 1.0, 0.125);
    odeint::integrate_adaptive(std::ref(stepper), relax, y, 1.0, 1.001, 0.125);
    const double t =
        integrate_until(std::ref(stepper), relax, y, 1.001, 9.0, 0.1, [](const vector& x, double) {
            return x[0] - 0.3;
        }).value();
    BOOST_TEST(std::abs(relaxed(0.5, 1, t) - 0.3) < 1e-8);
    odeint::integrate_adaptive(std::ref(stepper), relax, y, t, 9.0, 0.1);
    BOOST_TEST(std::abs(y[0] - relaxed(0.5, 1, 9)) < 1e-8);

    CHECK_THROWS(std::logic_error, "std::ref",
                 odeint::integrate_adaptive(usual(), relax, y, 9.0, 10.0, 0.1));
    CHECK_THROWS(std::logic_error, "ends at t = 9",
                 odeint::integrate_adaptive(stepper, relax, y, 9.5, 10.0, 0.1));
    y[0] += 1;
    CHECK_THROWS(std::logic_error, "not the one",
                 odeint::integrate_adaptive(stepper, relax, y, 9.0, 10.0, 0.1));
    CHECK_THROWS(std::logic_error, "with_terminal", solve(usual(), relax, y, 1, 2));
}

BOOST_AUTO_TEST_CASE(a_jump_in_f_needs_no_notice) {
    dice random(8);
    for (int trial = 0; trial < 12; ++trial) {
        const double alpha = random.between(0.2, 1);
        const double jump = trial < 4 ? 1 : random.between(0.2, 1.8);
        const system_type f = [&](const vector& y, vector& dy, double t) {
            dy[0] = (t <= jump ? 0 : 1) - y[0];
        };
        const auto exact = [&](double t) {
            return relaxed(alpha, 1, t) + (t > jump ? 1 - relaxed(alpha, 1, t - jump) : 0);
        };
        const adaptive_caputo<vector> stepper(alpha, 1e-8, 1e-8);
        const auto curve = solve(stepper, f, {1}, 0, 2);
        vector y{1};
        odeint::integrate_const(stepper, f, y, 0.0, 2.0, 0.25, [&](const vector& x, double t) {
            BOOST_TEST(std::abs(x[0] - exact(t)) + std::abs(curve(t)[0] - exact(t)) < 1e-6,
                       "alpha " << alpha << ", t " << t);
        });
    }
}

BOOST_AUTO_TEST_CASE(initial_derivatives_are_checked) {
    CHECK_THROWS(std::invalid_argument, "needs 1 initial derivative",
                 adaptive_caputo<double>(1.5, 1e-6, 1e-6));
    CHECK_THROWS(std::invalid_argument, "got 1", adaptive_caputo<double>(0.5, {1.0}, 1e-6, 1e-6));
    CHECK_THROWS(std::invalid_argument, "finite",
                 adaptive_caputo<double>(1.5, {not_a_number}, 1e-6, 1e-6));
    CHECK_THROWS(std::invalid_argument, "initial derivative",
                 solve(adaptive_caputo<vector>(1.5, {{1, 2}}, 1e-6, 1e-6), relax, {1}, 0, 1));
}

BOOST_AUTO_TEST_SUITE_END()
