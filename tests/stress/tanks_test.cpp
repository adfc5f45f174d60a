// Random tanks that drain into one basin, for solve_options::nonnegative. Most run dry in a finite
// time. They are crossed with units, stops, doses and events, and have exact solutions.
#include "trial.hpp"

#include "../support/checks.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

using namespace conformable;

namespace tanks_suite {

/// In its own unit, and by τ, a level x follows x' = -rate x^power. That is NaN below zero.
struct tank {
    double unit, rate, power, start;

    double drained(double x, double tau) const {
        return std::pow(std::max(std::pow(x, 1 - power) - (1 - power) * rate * tau, 0.0),
                        1 / (1 - power));
    }
};

/// The last component is the basin, in the unit 1. The run goes to t = 1.
class tanks {
public:
    explicit tanks(dice& random) : alpha(random.chance(0.4) ? 1 : random.between(0.3, 1)) {
        for (std::size_t count = 1 + random.below(4); count > 0; --count)
            all_.push_back({random.chance(0.3) ? 1 : random.log_between(1e-12, 1e12),
                            random.log_between(0.5, 50),
                            random.chance(0.7) ? random.between(0.4, 0.9) : random.between(1.1, 2),
                            random.chance(0.2) ? 0 : random.between(0.6, 2)});
        for (std::size_t count = random.below(3); count > 0; --count)
            options.stops.push_back(random.log_between(1e-4, 1));
        for (std::size_t count = random.below(4); count > 0; --count)
            doses_.push_back(random.between(0, 1));
        std::sort(doses_.begin(), doses_.end());
        options.schedules.push_back({doses_, [all = all_](vector& y, double) {
                                         for (std::size_t i = 0; i < all.size(); ++i)
                                             y[i] += all[i].unit;
                                     }});
        for (std::size_t i = 0; i < all_.size() && random.chance(0.7); ++i)
            options.events.push_back(
                {[i, unit = all_[i].unit](const vector& y, double) { return y[i] / unit - mark; },
                 crossing::falling});
        options.nonnegative = true;
    }

    double alpha;
    solve_options<vector> options;

    any_system flow() const {
        return [all = all_](const vector& y, vector& dy, double) {
            dy.back() = 0;
            for (std::size_t i = 0; i < all.size(); ++i) {
                const double out = all[i].rate * std::pow(y[i] / all[i].unit, all[i].power);
                dy[i] = -out * all[i].unit;
                dy.back() += out;
            }
        };
    }

    vector units(double share) const {
        vector each;
        for (const tank& own : all_)
            each.push_back(share * own.unit);
        each.push_back(share);
        return each;
    }

    vector start() const {
        vector y;
        for (const tank& own : all_)
            y.push_back(own.start * own.unit);
        y.push_back(0);
        return y;
    }

    vector exact(double t) const {
        vector y(all_.size() + 1);
        for (std::size_t i = 0; i < all_.size(); ++i) {
            const history own = follow(i, t);
            y[i] = own.level * all_[i].unit;
            y.back() += own.poured - own.level;
        }
        return y;
    }

    /// In tolerances, over the curve and the events.
    double error_of(const solution<vector>& y, double tolerance) const {
        const vector unit = units(1);
        double worst = 0;
        for (int k = 0; k <= 300; ++k) {
            const double t = std::pow(k / 300.0, 1 / alpha);
            const vector found = y(t);
            const vector right = exact(t);
            for (std::size_t i = 0; i < unit.size(); ++i)
                worst = worse(worst, found[i] < 0
                                         ? infinite
                                         : std::abs(found[i] - right[i]) / (unit[i] + right[i]));
        }
        for (const auto& event : y.events())
            worst = worse(worst, std::abs(follow(event.index, event.time).level - mark));
        return worst / tolerance;
    }

    void check_count_of_events(const solution<vector>& y, double doubt) const {
        for (std::size_t i = 0; i < options.events.size(); ++i) {
            const history own = follow(i, 1);
            const auto seen = std::count_if(y.events().begin(), y.events().end(),
                                            [&](const auto& event) { return event.index == i; });
            BOOST_TEST((seen == own.crossings || own.nearest_miss < doubt), "tank " << i);
        }
    }

private:
    static constexpr double mark = 0.5;

    struct history {
        double level, poured;
        long crossings = 0;
        double nearest_miss = infinite; ///< of the mark, at a dose or at the end
    };

    history follow(std::size_t i, double end) const {
        history own{all_[i].start, all_[i].start};
        double from = 0;
        const auto drain_to = [&](double t) {
            const double before = own.level;
            own.level = all_[i].drained(
                before, (std::pow(t, alpha) - std::pow(std::exchange(from, t), alpha)) / alpha);
            own.crossings += before > mark && own.level < mark ? 1 : 0;
            own.nearest_miss = std::min(own.nearest_miss, std::abs(own.level - mark));
        };
        for (std::size_t k = 0; k < doses_.size() && doses_[k] <= end; ++k) {
            drain_to(doses_[k]);
            own.level += 1;
            own.poured += 1;
        }
        drain_to(end);
        return own;
    }

    std::vector<tank> all_;
    vector doses_;
};

/// run(tanks, tolerance) gives their solution.
template <class Run>
void check_tanks(unsigned offset, Run run, double only_tolerance = 0) {
    const unsigned first = offset + stress::setting("CONFORMABLE_STRESS_SEED", 0);
    const unsigned cases = stress::setting("CONFORMABLE_STRESS_CASES", stress::usual_cases) / 4;
    double worst = 0;
    for (unsigned seed = first; seed <= first + cases; ++seed) {
        BOOST_TEST_INFO_SCOPE("seed " << seed - offset);
        dice random(seed);
        const tanks own(random);
        const double tolerance =
            only_tolerance > 0 ? only_tolerance : random.log_between(1e-10, 1e-4);
        try {
            const solution<vector> y = run(own, tolerance);
            const double error = own.error_of(y, tolerance);
            BOOST_TEST(error <= 100);
            BOOST_TEST(y.warning() == "");
            own.check_count_of_events(y, 100 * tolerance);
            worst = worse(worst, error);
        } catch (const solve_error<vector>& error) {
            BOOST_ERROR(error.what());
        }
    }
    BOOST_TEST_MESSAGE(cases + 1 << " sets of tanks, at worst " << worst << " tolerances");
}

template <class Stepper>
void check_stepper(unsigned offset) {
    check_tanks(offset, [](const tanks& own, double tolerance) {
        return solve(Stepper(own.alpha, absolute_tolerance(own.units(tolerance)), tolerance),
                     own.flow(), own.start(), 0, 1, own.options);
    });
}

} // namespace tanks_suite

BOOST_AUTO_TEST_SUITE(tanks_suite)

BOOST_AUTO_TEST_CASE(tanks_run_dry_with_a_named_stepper) {
    check_stepper<adaptive_runge_kutta<vector>>(1'000'000);
    check_stepper<adaptive_adams<vector>>(2'000'000);
    check_stepper<radau<vector>>(3'000'000);
    check_stepper<auto_switching<vector>>(4'000'000);
}

BOOST_AUTO_TEST_CASE(tanks_run_dry_in_the_checked_solve) {
    const auto run = [](const tanks& own, double) {
        auto options = own.options;
        options.check = true;
        return solve(own.flow(), own.alpha, own.start(), 0, 1, options);
    };
    check_tanks(0, run, 1e-8);
}

BOOST_AUTO_TEST_SUITE_END()
