// Random two-point problems with exact solutions: layers, mixed orders, terminals, units, coupled
// ends and stops.
#include "../stress/trial.hpp"
#include "../support/checks.hpp"

#include <conformable/solve_bvp.hpp>

using namespace conformable;

namespace boundary_stress_suite {

/// A wave, a layer at one end and a front, in the component's own τ, which runs from 0 to 1.
struct shape {
    double unit, wave, phase, layer, end, front, place;
    double rate; ///< at which a disturbance grows

    std::pair<double, double> at(double tau) const {
        const double side = end == 0 ? -layer : layer;
        const double edge = std::exp(side * (tau - end));
        const double step = std::tanh(front * (tau - place));
        return {std::sin(wave * tau + phase) + edge + step / 2,
                wave * std::cos(wave * tau + phase) + side * edge + front * (1 - step * step) / 2};
    }
};

/// A component has its condition at the end from which its disturbances decay. The links between
/// components are too weak to change that, so the solution is unique.
class manufactured {
public:
    explicit manufactured(dice& random)
        : terminal(random.chance(0.7) ? 0 : random.between(-2, 2)),
          length(random.log_between(0.01, 100)), coupling_(random.chance(0.3) ? 0.2 : 0) {
        const bool is_mixed = random.chance(0.5);
        for (std::size_t count = 1 + random.below(4); count > 0; --count) {
            // Beside a terminal other than 0, t has few digits for a small order.
            const double least = terminal == 0 ? 0.2 : 0.95;
            orders.push_back(!orders.empty() && !is_mixed ? orders[0]
                             : random.chance(0.3)         ? 1
                                                          : random.between(least, 1));
            const double rate = random.log_between(4, 1e4);
            shapes_.push_back({random.chance(0.3) ? 1 : random.log_between(1e-12, 1e12),
                               random.log_between(1, 40), random.between(0, 6),
                               random.log_between(1, terminal == 0 ? 1e3 : 10),
                               random.chance(0.5) ? 0.0 : 1.0, random.log_between(1, 100),
                               random.between(0, 1), random.chance(0.5) ? rate : -rate});
        }
    }

    double terminal;
    double length;
    vector orders;

    std::size_t size() const { return shapes_.size(); }
    double unit(std::size_t j) const { return shapes_[j].unit; }
    double exact(std::size_t j, double t) const {
        return unit(j) * shapes_[j].at(own_tau(j, t)).first;
    }

    void operator()(const vector& y, vector& dy, double t) const {
        for (std::size_t j = 0; j < size(); ++j) {
            const std::size_t k = (j + 1) % size();
            const auto [value, slope] = shapes_[j].at(own_tau(j, t));
            const double off = y[j] / unit(j) - value;
            // The link is by the slower of the two clocks.
            const double link =
                orders[j] >= orders[k] ? std::sin((y[k] - exact(k, t)) / unit(k)) : 0;
            dy[j] = unit(j) * orders[j] / std::pow(length, orders[j]) *
                    (slope + shapes_[j].rate * (off + off * off * off / 8) + link);
        }
    }

    void ends(const vector& left, const vector& right, vector& residual) const {
        for (std::size_t j = 0; j < size(); ++j) {
            const std::size_t k = (j + 1) % size();
            const auto off = [&](std::size_t i, bool is_left) {
                return ((is_left ? left : right)[i] - exact(i, terminal + (is_left ? 0 : length))) /
                       unit(i);
            };
            const bool is_left = shapes_[j].rate < 0;
            residual[j] = unit(k) * (off(j, is_left) + coupling_ * off(k, !is_left));
        }
    }

private:
    double own_tau(std::size_t j, double t) const {
        return std::pow((t - terminal) / length, orders[j]);
    }

    double coupling_;
    std::vector<shape> shapes_;
};

/// Gives the error in tolerances.
double check_case(unsigned seed) {
    dice random(seed);
    const manufactured problem(random);
    const std::size_t n = problem.size();
    const double t0 = problem.terminal;
    const double t1 = t0 + problem.length;
    solve_options<vector> options;
    options.check = true;
    for (std::size_t count = random.below(3); count > 0; --count)
        options.stops.push_back(random.between(t0, t1));
    const double tolerance = random.chance(0.25) ? 0 : random.log_between(1e-10, 1e-4);
    vector guess(n);
    vector floors(n);
    for (std::size_t j = 0; j < n; ++j) {
        guess[j] = random.chance(0.5) ? 0 : problem.unit(j);
        floors[j] = problem.unit(j) * tolerance;
    }
    const auto alpha = fractional_order(problem.orders).with_terminal(t0);
    const auto ends = [&](const vector& left, const vector& right, vector& residual) {
        problem.ends(left, right, residual);
    };
    const auto y = tolerance == 0
                       ? solve_bvp(std::cref(problem), alpha, ends, guess, t0, t1, options)
                       : solve_bvp(std::cref(problem), alpha, ends, guess, t0, t1,
                                   absolute_tolerance(floors), tolerance, options);
    vector errors(n);
    vector peaks(n);
    double off = 0;
    for (std::size_t k = 1; k < 3 * y.times().size() - 2; ++k) {
        const double& start = y.times()[(k - 1) / 3];
        const double t = start + random.between(0, 1) * (y.times()[(k + 2) / 3] - start);
        const vector found = y(t);
        for (std::size_t j = 0; j < n; ++j) {
            const double right = problem.exact(j, t);
            errors[j] = worse(errors[j], std::abs(found[j] - right));
            peaks[j] = std::max(peaks[j], std::abs(right));
            if (tolerance > 0)
                off = worse(off,
                            std::abs(found[j] - right) / (floors[j] + tolerance * std::abs(right)));
        }
    }
    for (std::size_t j = 0; j < n; ++j) {
        BOOST_TEST(y.error() > errors[j] / peaks[j] / 3);
        off = worse(off, tolerance == 0 ? errors[j] / peaks[j] / 1e-8 : 0);
    }
    BOOST_TEST(y.warning().empty());
    return off;
}

} // namespace boundary_stress_suite

BOOST_AUTO_TEST_SUITE(boundary_stress_suite)

BOOST_AUTO_TEST_CASE(random_problems_are_right_and_know_their_error) {
    const unsigned first = stress::setting("CONFORMABLE_STRESS_SEED", 0);
    const unsigned cases = stress::setting("CONFORMABLE_STRESS_CASES", stress::usual_cases);
    double worst = 0;
    for (unsigned seed = first; seed < first + cases; ++seed) {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        try {
            const double off = check_case(seed);
            BOOST_TEST(off < 10);
            worst = worse(worst, off);
        } catch (const solve_error<vector>& error) {
            BOOST_ERROR(error.what());
        }
    }
    BOOST_TEST_MESSAGE(cases << " cases, of which the worst is off by " << worst << " tolerances");
}

BOOST_AUTO_TEST_SUITE_END()
