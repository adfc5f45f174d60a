// Balls on random floors, which are curved, tilted or moving. None may fall through.
#include "trial.hpp"

#include "../support/checks.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace bounces_suite {

/// The state is x, y and their velocities by τ.
struct ball {
    explicit ball(dice& random) {
        const auto sometimes = [&](double value) { return random.chance(0.4) ? value : 0; };
        level = sometimes(random.log_between(0.1, 1e3));
        bowl = sometimes(random.log_between(0.1, 3));
        tilt = sometimes(random.between(-0.5, 0.5));
        wave_number = random.log_between(1, 10);
        wave = sometimes(random.between(0.05, 0.5) / wave_number);
        frequency = random.log_between(2, 40);
        shake = sometimes(random.between(0.5, 15) / (frequency * frequency));
        drag = sometimes(random.log_between(0.01, 1));
        kept = random.chance(0.3) ? std::array{0.0, 0.0, 1e-6, 1e-3, 1.0}[random.below(5)]
                                  : random.between(0, 1);
        alpha = random.chance(0.5) ? 1 : random.between(0.3, 1);
        looks_first = random.chance(0.3);
        direction = random.chance(0.7) ? crossing::falling : crossing::any;
        start = {random.between(-1, 1), 0, sometimes(random.between(-2, 2)), 0};
        start[1] = random.log_between(1e-2, 2) - gap(start, 0);
    }

    double gap(const vector& y, double t) const {
        return y[1] - level - (bowl * y[0] + tilt) * y[0] - wave * std::sin(wave_number * y[0]) -
               shake * std::sin(frequency * t);
    }

    double floor_slope(double x) const {
        return 2 * bowl * x + tilt + wave * wave_number * std::cos(wave_number * x);
    }

    /// The rate of the gap.
    double speed(const vector& y, double t) const {
        return y[3] - floor_slope(y[0]) * y[2] -
               std::pow(t, 1 - alpha) * shake * frequency * std::cos(frequency * t);
    }

    any_system flight() const {
        return [c = drag](const vector& y, vector& dy, double) {
            dy = {y[2], y[3], -c * y[2], -9.8 - c * y[3]};
        };
    }

    /// An elastic ball may bounce very often, so the run ends after `most` times.
    solve_options<vector> options(int most = 1000) const {
        const auto bounce = [*this, most](vector& y, double t) mutable {
            const double slope = floor_slope(y[0]);
            const double blow = -(1 + kept) * speed(y, t) / (1 + slope * slope);
            if (blow > 0 || !looks_first) {
                y[2] -= blow * slope;
                y[3] += blow;
            }
            return --most > 0;
        };
        solve_options<vector> all;
        all.events.push_back(
            {[*this](const vector& y, double t) { return gap(y, t); }, direction, bounce});
        return all;
    }

    double level, bowl, tilt, wave_number, wave, frequency, shake, drag, kept, alpha;
    bool looks_first; ///< whether it bounces only if it approaches the floor
    crossing direction;
    vector start;
};

/// run(ball, tolerance) gives its solution to t = 10.
template <class Run>
void check_balls(unsigned offset, Run run, double only_tolerance = 0) {
    const unsigned first = offset + stress::setting("CONFORMABLE_STRESS_SEED", 0);
    const unsigned cases = stress::setting("CONFORMABLE_STRESS_CASES", stress::usual_cases);
    unsigned piled_up = 0;
    for (unsigned seed = first; seed < first + cases; ++seed) {
        BOOST_TEST_INFO_SCOPE("seed " << seed - offset);
        dice random(seed);
        const ball one(random);
        const double tolerance =
            only_tolerance > 0 ? only_tolerance : random.log_between(1e-11, 1e-4);
        solution<vector> y;
        try {
            y = run(one, tolerance);
        } catch (const solve_error<vector>& error) {
            y = error.partial();
        }
        const double end = y.times().back();
        double depth = 0;
        for (int i = 0; i <= 500; ++i) {
            const double t = std::min(end * i / 500, end);
            depth = worse(depth, -one.gap(y(t), t));
        }
        // The curve itself may be wrong by 100 tolerances.
        const double allowed = 100 * tolerance * (1 + one.level);
        BOOST_TEST(depth <= allowed);
        if (y.failure().empty())
            continue;
        ++piled_up;
        BOOST_TEST(y.failure().find("pile up") != std::string::npos, y.failure());
        BOOST_TEST_REQUIRE(!y.events().empty());
        // The run gives up only on a flight that is lower than that.
        const double rebound = one.speed(y(y.events().back().time), y.events().back().time);
        BOOST_TEST(rebound * rebound / (2 * 9.8) <= allowed);
    }
    BOOST_TEST_MESSAGE(cases << " balls, of which " << piled_up << " piled up");
}

template <class Stepper>
void check_stepper(unsigned offset) {
    check_balls(offset, [](const ball& one, double tolerance) {
        return solve(Stepper(one.alpha, tolerance, tolerance), one.flight(), one.start, 0, 10,
                     one.options());
    });
}

} // namespace bounces_suite

BOOST_AUTO_TEST_SUITE(bounces_suite)

BOOST_AUTO_TEST_CASE(no_ball_falls_through_with_a_named_stepper) {
    check_stepper<adaptive_runge_kutta<vector>>(1'000'000);
    check_stepper<adaptive_adams<vector>>(2'000'000);
    check_stepper<radau<vector>>(3'000'000);
}

BOOST_AUTO_TEST_CASE(no_ball_falls_through_in_the_one_line_solve) {
    const auto run = [](const ball& one, double) {
        return solve(one.flight(), one.alpha, one.start, 0, 10, one.options());
    };
    check_balls(0, run, 1e-8);
}

BOOST_AUTO_TEST_SUITE_END()
