#include "../support/solved_problems.hpp"

#include <conformable/radau.hpp>
#include <conformable/sundials.hpp>

using namespace conformable;

namespace radau_suite {

using system_type = std::function<void(const vector&, vector&, double)>;

std::vector<solved_problem> stiff_problems(double a) {
    using std::cos, std::exp, std::pow, std::sin;
    const auto tau = [](double order, double s) { return pow(s, order) / order; };
    const double b = (1 + a) / 2;
    const auto pulled = [](double order, double y, double s) {
        return -1e6 * (y - cos(s)) - pow(s, 1 - order) * sin(s);
    };
    return {
        {"on the slow solution", [=](auto& y, auto& f, double s) { f[0] = pulled(a, y[0], s); },
         [=](double s) { return vector{cos(s)}; }},
        {"transient", [=](auto& y, auto& f, double s) { f[0] = pulled(a, y[0], s); },
         [=](double s) { return vector{cos(s) + exp(-1e6 * tau(a, s))}; }},
        {"Kaps",
         [=](auto& y, auto& f, double) {
             f = {-1e7 * (y[0] - y[1] * y[1]) - 2 * y[0], y[0] - y[1] * (1 + y[1])};
         },
         [=](double s) {
             return vector{exp(-2 * tau(a, s)), exp(-tau(a, s))};
         },
         5},
        {"damped rotation",
         [=](auto& y, auto& f, double) {
             f = {-1e3 * y[0] + 5e3 * y[1], -5e3 * y[0] - 1e3 * y[1]};
         },
         [=](double s) {
             const double x = 1e3 * tau(a, s);
             return vector{exp(-x) * sin(5 * x), exp(-x) * cos(5 * x)};
         }},
        {"stiff mixed orders",
         [=](auto& y, auto& f, double s) {
             f = {-y[0], pulled(b, y[1], s) + y[0] - exp(-tau(a, s)), pulled(1, y[2], s)};
         },
         [=](double s) {
             return vector{exp(-tau(a, s)), cos(s) + exp(-1e6 * tau(b, s)), cos(s) - exp(-1e6 * s)};
         },
         0,
         {a, b, 1}}};
}

template <class System>
void check_against_cvode(System f, double alpha, const vector& y0, double end, double floor) {
    solve_options<vector> options;
    for (int i = 1; i <= 20; ++i)
        options.outputs.push_back(end * i / 20);
    const auto ours =
        solve(radau<vector>(alpha, 1e-9 * floor, 1e-9), system_type(f), y0, 0, end, options);
    const auto peer = solve(rescaled(cvode<vector>(1e-13 * floor, 1e-13, cvode_method::bdf), alpha),
                            system_type(f), y0, 0, end, options);
    double distance = 0;
    for (const double t : options.outputs) {
        for (std::size_t i = 0; i < y0.size(); ++i)
            distance =
                worse(distance, std::abs(ours(t)[i] - peer(t)[i]) / (floor + std::abs(peer(t)[i])));
    }
    BOOST_TEST(distance < 1e-7);
}

} // namespace radau_suite

BOOST_AUTO_TEST_SUITE(radau_suite)

BOOST_AUTO_TEST_CASE(the_error_is_within_100_tolerances) {
    double worst = 0;
    for (const double alpha : {0.05, 0.2, 0.5, 0.8, 1.0}) {
        for (const auto& problems : {stiff_problems(alpha), solved_problems(alpha)}) {
            for (const solved_problem& problem : problems) {
                for (int digits = 4; digits <= 11; ++digits) {
                    const double tolerance = std::pow(10.0, -digits);
                    const double ratio =
                        error_of_solve(problem, alpha,
                                       [&](const auto& order) {
                                           return radau<vector>(order, tolerance, tolerance);
                                       }) /
                        tolerance;
                    BOOST_TEST(ratio < 100,
                               problem.name << ", " << alpha << ", " << tolerance << ": " << ratio);
                    worst = worse(worst, ratio);
                }
            }
        }
    }
    BOOST_TEST_MESSAGE("largest error over tolerance: " << worst);
}

BOOST_AUTO_TEST_CASE(three_classic_problems_agree_with_cvode) {
    check_against_cvode(robertson(), 0.8, {1, 0, 0}, 1e5, 1e-6);
    check_against_cvode(van_der_pol(), 0.9, {2, 0}, 4000, 1);
    check_against_cvode(hires(), 0.7, {hires::start.begin(), hires::start.end()}, 2300, 1e-4);
}

BOOST_AUTO_TEST_CASE(robertson_runs_for_ages_at_any_tolerance) {
    for (int digits = 3; digits <= 12; ++digits) {
        const double tolerance = std::pow(10.0, -digits);
        const auto y = solve(radau<vector>(1, 1e-8 * tolerance, tolerance),
                             system_type(robertson()), {1, 0, 0}, 0, 1e11);
        // The value of Mazzia and Magherini's test set.
        BOOST_TEST(relative_error(y(1e11)[0], 0.2083340149701255e-7) < 100 * tolerance);
        BOOST_TEST(y.steps() < 1000U);
    }
}

BOOST_AUTO_TEST_CASE(fifty_digits_reach_1e_minus_25, *boost::unit_test::label("long")) {
    const big alpha = big(7) / 10;
    const auto f = [&](const big& y, big& dy, const big& t) {
        const big slow = 1 / (1 + pow(t, alpha));
        dy = -alpha * y * y - 1000000 * (y - slow);
    };
    const auto y = solve(radau<big, big>(alpha, big("1e-26"), big("1e-26")), f, 1, 0, 2);
    for (const big t : {0.01, 0.77, 2.0})
        BOOST_TEST(relative_error(y(t), big(1 / (1 + pow(t, alpha)))) < 1e-25);
}

BOOST_AUTO_TEST_CASE(the_stages_follow_the_tolerance) {
    for (const auto& [tolerance, order] : {std::pair{1e-2, 5}, {1e-7, 9}, {1e-11, 13}}) {
        radau<vector> stepper(0.5, tolerance, tolerance);
        stepper.initialize(vector{1}, 0.0, 0.1);
        stepper.do_step(system_type(relaxation()));
        BOOST_TEST(stepper.order() == order);
    }
}

BOOST_AUTO_TEST_CASE(a_jump_in_the_right_side_is_found) {
    dice random(3);
    for (int trial = 0; trial < 100; ++trial) {
        const double alpha = random.between(0.1, 1);
        const double jump = random.between(0.2, 1.8);
        const double tolerance = random.log_between(1e-11, 1e-4);
        const system_type f = [&](const vector& y, vector& dy, double t) {
            dy[0] = (t < jump ? 0 : 1) - y[0];
        };
        const double y = solve(radau<vector>(alpha, tolerance, tolerance), f, {1}, 0, 2)(2)[0];
        const double free = relaxation::exact(alpha, 2);
        BOOST_TEST(std::abs(y - (free + 1 - free / relaxation::exact(alpha, jump))) <
                   100 * tolerance);
    }
}

BOOST_AUTO_TEST_CASE(differences_keep_to_the_domain_of_f) {
    const system_type f = [](const vector& y, vector& dy, double) {
        dy = {-std::sqrt(1 - y[0]) - 1, std::sqrt(y[1]) + 1};
    };
    const auto y = solve(radau<vector>(1, 1e-9, 1e-9), f, {1, 0}, 0, 2 - 2 * std::log(2.0));
    BOOST_TEST(std::abs(y.states().back()[0]) + std::abs(y.states().back()[1] - 1) < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_complex_system_need_not_be_analytic) {
    using complex = std::complex<double>;
    const auto f = [](const complex& y, complex& dy, double) {
        dy = -1e6 * (y - std::conj(y)) - y;
    };
    const auto y = solve(radau<complex>(1, 1e-9, 1e-9), f, {1, 1}, 0, 1);
    BOOST_TEST(std::abs(y(1) - std::exp(-1.0)) < 1e-8);
    BOOST_TEST(y.steps() < 200U);
}

BOOST_AUTO_TEST_CASE(a_stiff_solution_is_right_on_a_kink_of_its_forcing) {
    for (const double rate : {1e4, 1e9}) {
        for (const double tolerance : {1e-4, 1e-10}) {
            for (int j = 0; j < (tolerance > 1e-5 ? 120 : 12); ++j) {
                const double w = j < 12 ? 1 + 0.25 * j : 1 + 0.025 * j;
                const system_type f = [=](const vector& y, vector& dy, double t) {
                    dy[0] = -rate * (y[0] - std::abs(std::sin(w * t))) +
                            (std::sin(w * t) > 0 ? w : -w) * std::cos(w * t);
                };
                const auto y =
                    solve(radau<vector>(1, tolerance, tolerance), f, {0}, 0, 9, {{}, {2, 5}});
                const double gap = std::acos(-1.0) / w;
                for (int k = 1; k * gap < 9; ++k)
                    BOOST_TEST(std::abs(y(k * gap)[0]) < 100 * tolerance);
            }
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
