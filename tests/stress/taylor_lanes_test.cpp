// adaptive_taylor on a state of fixed size, in vector lanes and alone. Its f must be short to fit
// the lanes, so it has problems of its own.
#include "../support/checks.hpp"
#include "trial.hpp"

#include <conformable/adaptive_taylor.hpp>
#include <conformable/solve_many.hpp>

#include <omp.h>

using namespace conformable;

namespace taylor_lanes_suite {

using pair = std::array<double, 2>;

enum class kind {
    logistic,
    forced,
    guarded,
    root,
    high_power,
    long_formula,
    stiff,
    blow_up,
    count
};

/// y[0] is u times a scale, with u = 1/2 at the terminal. y[1] is τ, which events reset.
struct member {
    explicit member(std::size_t seed) {
        dice random(static_cast<unsigned>(seed));
        form = static_cast<kind>(random.below(static_cast<std::size_t>(kind::count)));
        alpha = random.chance(0.2) ? 0.5 : random.between(0.05, 1);
        rate = random.log_between(0.1, 10);
        scale = random.log_between(1e-12, 1e12);
        tolerance = random.log_between(1e-11, 1e-3);
    }

    template <class State, class Number>
    void operator()(const State& y, State& f, const Number& t) const {
        using std::exp, std::pow, std::sqrt;
        const Number u = y[0] / scale;
        Number slope = u * u;
        if (form == kind::logistic)
            slope = u - slope;
        else if (form == kind::forced)
            slope = -t * u;
        else if (form == kind::guarded)
            slope = exp(-u);
        else if (form == kind::root)
            slope = sqrt(u);
        else if (form == kind::high_power)
            slope = pow(u, -9);
        else if (form == kind::stiff)
            slope = 100 * (1 - u);
        for (int k = 0; form == kind::long_formula && k < 30; ++k)
            slope = (k == 0 ? Number(0) : slope) - u * u / 30;
        f = {scale * rate * slope, Number(1)};
    }

    double tau(double t) const { return std::pow(t, alpha) / alpha; }

    double exact(double t) const {
        const double x = rate * tau(t);
        const std::array<double, static_cast<std::size_t>(kind::count)> u{
            1 / (1 + std::exp(-x)),
            std::exp(-rate * std::pow(t, alpha + 1) / (alpha + 1)) / 2,
            std::log(x + std::exp(0.5)),
            std::pow(x / 2 + std::sqrt(0.5), 2),
            std::pow(10 * x + 1.0 / 1024, 0.1),
            1 / (2 + x),
            1 - std::exp(-100 * x) / 2,
            1 / (2 - x)};
        return scale * u.at(static_cast<std::size_t>(form));
    }

    auto parts() const {
        return std::tuple{adaptive_taylor<pair>(
                              alpha, absolute_tolerance{scale * tolerance, tolerance}, tolerance),
                          *this, pair{scale / 2, 0}};
    }

    kind form;
    double alpha, rate, scale, tolerance;
};

constexpr double end = 2;
constexpr double period = 0.7;

void check(std::size_t seed, const solution<pair>& y, const vector& times, bool has_events) {
    const member own(seed);
    BOOST_TEST_INFO_SCOPE("seed " << seed << ": " << y.failure());
    if (own.form == kind::blow_up && own.rate * own.tau(end) > 1.5) {
        BOOST_TEST((own.rate * own.tau(end) < 2.1 || !y.failure().empty()));
        return;
    }
    BOOST_TEST_REQUIRE(y.failure().empty());
    double worst = 0;
    for (const double t : times)
        worst = worse(worst, std::abs(y(t)[0] - own.exact(t)) / (own.scale + own.exact(t)));
    BOOST_TEST(worst < 100 * own.tolerance);
    BOOST_TEST(y.events().size() == (has_events ? std::floor(own.tau(end) / period) : 0));
}

} // namespace taylor_lanes_suite

BOOST_AUTO_TEST_SUITE(taylor_lanes_suite)

BOOST_AUTO_TEST_CASE(members_of_every_kind_share_the_lanes) {
    dice random(7);
    const std::size_t count = stress::setting("CONFORMABLE_STRESS_CASES", stress::usual_cases + 30);
    const std::size_t first = stress::setting("CONFORMABLE_STRESS_SEED", 0);
    bool is_reversed = false;
    const auto make = [&](std::size_t i) {
        return member(first + (is_reversed ? count - 1 - i : i)).parts();
    };
    vector times{0, end};
    for (int i = 0; i < 50; ++i)
        times.push_back(i % 2 == 0 ? random.between(0, end) : random.log_between(1e-20, 1));
    for (unsigned features = 0; features < 4; ++features) {
        solve_options<pair> options;
        options.outputs = features % 2 == 0 ? times : vector();
        if (features >= 2) {
            options.stops = {1e-9, 0.3, 1};
            options.events = {{[](const pair& y, double) { return y[1] - period; },
                               crossing::rising, [](pair& y, double) { y[1] = 0; }}};
        }
        omp_set_num_threads(1);
        const auto all = solve_many(count, make, 0, end, options);
        for (std::size_t i = 0; i < count; ++i) {
            check(first + i, all[i], times, features >= 2);
            if (i % 8 != 0)
                continue;
            const auto [stepper, f, y0] = make(i);
            if (all[i].failure().empty())
                check(first + i, solve(stepper, f, y0, 0, end, options), times, features >= 2);
        }
        // A member's result does not depend on its company.
        omp_set_num_threads(2);
        is_reversed = true;
        const auto reversed = solve_many(count, make, 0, end, options);
        is_reversed = false;
        for (std::size_t i = 0; i < count; ++i)
            BOOST_TEST((reversed[count - 1 - i].states() == all[i].states() &&
                        reversed[count - 1 - i].evaluations() == all[i].evaluations()),
                       "seed " << first + i);
    }
}

BOOST_AUTO_TEST_CASE(a_very_stiff_member_fails_and_says_so, *boost::unit_test::label("long")) {
    const auto make = [](std::size_t) {
        member own(0);
        own.form = kind::stiff;
        own.rate = 1e9;
        return own.parts();
    };
    const std::string failure = solve_many(1, make, 0, end, {{end}})[0].failure();
    BOOST_TEST(failure.find("is stiff") != std::string::npos, failure);
}

BOOST_AUTO_TEST_SUITE_END()
