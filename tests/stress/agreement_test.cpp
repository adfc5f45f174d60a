// Two ways to the same answer must agree, on nonlinear problems with no exact solution.
#include "../support/diffusion.hpp"
#include "trial.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/adaptive_caputo.hpp>
#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/auto_switching.hpp>
#include <conformable/radau.hpp>
#include <conformable/solve.hpp>

#include <map>
#include <numeric>

using namespace conformable;

namespace agreement_suite {

constexpr std::size_t species = 5;

/// Random reactions, each of which turns one species into another, with a third as its catalyst or
/// without. The total is conserved.
class network {
public:
    network(dice& random, double fastest) {
        for (std::size_t k = 0; k < 2 * species; ++k)
            reactions_.push_back({k % species, (k + 1 + random.below(species - 1)) % species,
                                  random.below(2 * species), random.log_between(0.1, fastest)});
    }

    void operator()(const vector& y, vector& f, double /*t*/) const {
        std::fill(f.begin(), f.end(), 0);
        for (const reaction& each : reactions_) {
            const double flow =
                each.rate * y[each.from] * (each.catalyst < species ? 1 + y[each.catalyst] : 1);
            f[each.from] -= flow;
            f[each.to] += flow;
        }
    }

private:
    struct reaction {
        std::size_t from, to, catalyst;
        double rate;
    };
    std::vector<reaction> reactions_;
};

template <template <class...> class Stepper>
class comparison {
public:
    comparison(unsigned seed, double fastest)
        : random_(seed), f_(network(random_, fastest)), alpha_(random_.between(0.3, 1)),
          tolerance_(random_.log_between(1e-10, 1e-4)), seed_(seed) {
        for (int i = 0; i <= 40; ++i)
            times_.push_back(std::pow(i / 40.0, 4));
        plain_ = solve(stepper(), f_, y0_, 0, 1);
    }

    void check_all(bool is_implicit, bool has_memory) {
        // A Jacobian from differences conserves the total only to its own accuracy.
        const double drift = 1e-11 + (is_implicit ? 1e-3 * tolerance_ : 0);
        for (const vector& y : plain_.states())
            BOOST_TEST(std::abs(std::accumulate(y.begin(), y.end(), -1.0)) < drift,
                       "total, seed " << seed_);
        check_other_units_in_reverse_order();
        check_empty_options();
        check_interrupted();
        check_nonnegative_and_measured();
        check_drivers();
        if (!has_memory) {
            const auto y =
                solve(Stepper<vector>(1, tolerance_, tolerance_), f_, y0_, 0, 1 / alpha_);
            check("alpha = 1", [&](double t) { return y(std::pow(t, alpha_) / alpha_); });
        }
    }

private:
    Stepper<vector> stepper() const { return {alpha_, tolerance_, tolerance_}; }

    void check(const char* what, const std::function<vector(double)>& other) const {
        double worst = 0;
        for (const double t : times_)
            worst = worse(worst, largest_difference(plain_(t), other(t)) / tolerance_);
        BOOST_TEST(worst < 50, what << ", seed " << seed_ << ": " << worst << " tolerances");
    }

    void check_other_units_in_reverse_order() {
        vector units(species), tolerances(species);
        for (std::size_t i = 0; i < species; ++i)
            tolerances[i] = tolerance_ * (units[i] = random_.log_between(1e-12, 1e12));
        const auto there = [&](const vector& y) {
            vector z(species);
            std::transform(y.rbegin(), y.rend(), units.begin(), z.begin(), std::multiplies<>());
            return z;
        };
        const auto back = [&](const vector& z) {
            vector y(species);
            std::transform(z.begin(), z.end(), units.begin(), y.rbegin(), std::divides<>());
            return y;
        };
        const any_system g = [&](const vector& z, vector& dz, double t) {
            f_(back(z), dz, t);
            dz = there(dz);
        };
        const auto z = solve(Stepper<vector>(alpha_, absolute_tolerance(tolerances), tolerance_), g,
                             there(y0_), 0, 1);
        check("units", [&](double t) { return back(z(t)); });
    }

    void check_empty_options() const {
        const auto y = solve(stepper(), f_, y0_, 0, 1, {});
        BOOST_TEST((y.times() == plain_.times() && y(times_) == plain_(times_)),
                   "empty options, seed " << seed_);
    }

    void check_interrupted() {
        solve_options<vector> options;
        const auto idle = [](vector&, double) {};
        options.stops = {random_.log_between(1e-6, 1)};
        options.schedules.push_back({{random_.between(0, 1)}, idle});
        options.events.push_back(
            {[](const vector& y, double) { return y[0] - 0.9; }, crossing::any, idle});
        check("interruptions", solve(stepper(), f_, y0_, 0, 1, options));
    }

    void check_nonnegative_and_measured() const {
        solve_options<vector> options;
        options.nonnegative = true;
        options.check = true;
        double lowest = 0;
        const any_system g = [&](const vector& y, vector& dy, double t) {
            lowest = std::min(lowest, *std::min_element(y.begin(), y.end()));
            f_(y, dy, t);
        };
        const auto y = solve(stepper(), g, y0_, 0, 1, options);
        check("nonnegative", y);
        // A species that stays below the tolerance may be off by much of its own peak.
        BOOST_TEST((lowest == 0 && (y.warning().empty() || y.error() > 0.1)),
                   y.warning() << ", seed " << seed_);
    }

    void check_drivers() const {
        std::map<double, vector> seen;
        vector y = y0_;
        odeint::integrate_times(stepper(), f_, y, times_.begin(), times_.end(), 0.01,
                                [&](const vector& x, double t) { seen[t] = x; });
        check("drivers", [&](double t) { return seen[t]; });
    }

    dice random_;
    any_system f_;
    double alpha_;
    double tolerance_;
    unsigned seed_;
    vector y0_{1, 0, 0, 0, 0};
    vector times_;
    solution<vector> plain_;
};

template <template <class...> class Stepper>
void check_stepper(bool is_implicit, bool has_memory = false) {
    for (unsigned seed = 0; seed < stress::usual_cases / 10; ++seed)
        comparison<Stepper>(seed, is_implicit ? 1e4 : 1e3).check_all(is_implicit, has_memory);
}

} // namespace agreement_suite

BOOST_AUTO_TEST_SUITE(agreement_suite)

BOOST_AUTO_TEST_CASE(explicit_methods_agree_with_themselves) {
    check_stepper<adaptive_runge_kutta>(false);
    check_stepper<adaptive_adams>(false);
}

BOOST_AUTO_TEST_CASE(stiff_methods_agree_with_themselves) {
    check_stepper<radau>(true);
    check_stepper<auto_switching>(true);
    check_stepper<adaptive_caputo>(true, true);
}

BOOST_AUTO_TEST_SUITE_END()
