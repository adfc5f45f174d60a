// Random systems with constraints and exact solutions. Their equations and unknowns are mixed and
// scaled, and they are crossed with α, Caputo's derivative, stops, doses and events.
#include "trial.hpp"

#include "../support/checks.hpp"

#include <conformable/adaptive_caputo.hpp>
#include <conformable/mass_matrix.hpp>
#include <conformable/radau.hpp>

using namespace conformable;

namespace constraints_stress_suite {

using matrix = std::vector<vector>;

vector product(const matrix& a, const vector& x) {
    vector y;
    for (const vector& row : a)
        y.push_back(std::inner_product(row.begin(), row.end(), x.begin(), 0.0));
    return y;
}

/// A rotation, a shuffle or I.
matrix random_turn(dice& random, std::size_t n) {
    matrix turn(n, vector(n));
    const bool mixes = random.chance(0.6);
    const bool shuffles = random.chance(0.5);
    for (std::size_t i = 0; i < n; ++i) {
        turn[i][i] = 1;
        const std::size_t other = random.below(i + 1);
        const double angle = random.between(0, 6.3);
        for (std::size_t k = 0; k < n && mixes && other != i; ++k) {
            const double first = turn[i][k];
            turn[i][k] = std::cos(angle) * first - std::sin(angle) * turn[other][k];
            turn[other][k] = std::sin(angle) * first + std::cos(angle) * turn[other][k];
        }
        if (shuffles)
            std::swap(turn[i], turn[random.below(i + 1)]);
    }
    return turn;
}

/// Its own unknowns u are x_j, which decay at their own rates, and z_j = x_(j mod m)² + sin(w_j t).
/// A constraint may have other roots too, which a dose can bring nearer than the right one.
/// The equation of each x also holds the miss of a z. The solver sees y with u = Q y / unit, and
/// the equations times a rotation and random weights.
class mixed_system {
public:
    mixed_system(dice& random, bool is_caputo, bool has_other_roots)
        : alpha(random.chance(0.3) ? 1 : random.between(0.3, 1)), is_caputo_(is_caputo),
          has_other_roots_(has_other_roots), m_(1 + random.below(random.chance(0.1) ? 20 : 4)),
          n_(m_ + random.below(4)), to_own_(random_turn(random, n_)),
          to_rows_(random_turn(random, n_)) {
        const bool has_units = random.chance(0.7);
        const double fastest = random.log_between(1, 1e5);
        for (std::size_t j = 0; j < n_; ++j) {
            units.push_back(has_units ? random.log_between(1e-12, 1e12) : 1);
            weights_.push_back(has_units ? random.log_between(1e-12, 1e12) : 1);
            rates_.push_back(j == 0 ? 1 : random.log_between(0.5, j < m_ ? fastest : 20));
            starts_.push_back(j == 0 ? 1 : random.between(-1, 1));
        }
        for (std::size_t count = random.below(3); count > 0; --count)
            options.stops.push_back(random.between(0, 1));
        // No dose reaches the first x, which an event watches through the first z if there is one.
        for (std::size_t count = m_ > 1 ? random.below(3) : 0; count > 0; --count)
            doses_.push_back(random.between(0, 1));
        vector dose(n_);
        dose[m_ - 1] = 1;
        options.schedules.push_back({doses_, [step = from_own(dose)](vector& y, double) {
                                         for (std::size_t i = 0; i < y.size(); ++i)
                                             y[i] += step[i];
                                     }});
        const auto watched = [own = *this](const vector& y, double t) {
            const vector u = own.to_own(y);
            return (own.n_ > own.m_ ? u[own.m_] - std::sin(own.rates_[own.m_] * t) : u[0] * u[0]) -
                   0.5;
        };
        options.events.push_back({watched, crossing::any, [](vector&, double) {}});
    }

    double alpha;
    vector units;
    solve_options<vector> options;

    mass_matrix mass() const {
        matrix rows(n_, vector(n_));
        for (std::size_t i = 0; i < n_; ++i) {
            for (std::size_t j = 0; j < n_; ++j) {
                for (std::size_t k = 0; k < m_; ++k)
                    rows[i][j] += to_rows_[i][k] * to_own_[k][j];
                rows[i][j] *= weights_[i] / units[j];
            }
        }
        return mass_matrix(rows);
    }

    void operator()(const vector& y, vector& f, double t) const {
        const vector u = to_own(y);
        vector own(n_);
        for (std::size_t j = m_; j < n_; ++j) {
            const double miss = u[j] - u[j % m_] * u[j % m_] - std::sin(rates_[j] * t);
            own[j] = !has_other_roots_ ? miss * (1 + miss * miss)
                     : j % 2 == 0      ? std::sin(miss)
                                       : miss * (1 + miss / 3);
        }
        for (std::size_t j = 0; j < m_; ++j)
            own[j] = (n_ > m_ ? own[m_ + j % (n_ - m_)] : 0) - rates_[j] * u[j];
        f = product(to_rows_, own);
        for (std::size_t i = 0; i < n_; ++i)
            f[i] *= weights_[i];
    }

    /// Its algebraic unknowns are off by `miss`.
    vector exact(double t, double miss = 0) const {
        vector u(n_);
        for (std::size_t j = 0; j < m_; ++j)
            u[j] = starts_[j] * remains(j, 0, t);
        for (const double at : doses_)
            u[m_ - 1] += at <= t ? remains(m_ - 1, at, t) : 0;
        for (std::size_t j = m_; j < n_; ++j)
            u[j] = u[j % m_] * u[j % m_] + std::sin(rates_[j] * t) + miss;
        return from_own(u);
    }

    /// In tolerances.
    double error_of(const solution<vector>& y, double tolerance) const {
        vector times = doses_;
        for (int k = 0; k <= 150; ++k)
            times.push_back(std::pow(k / 150.0, 3));
        double worst = y.events().size() == 1 ? 0 : infinite;
        for (const double t : times) {
            const vector found = y(t);
            const vector right = exact(t);
            for (std::size_t i = 0; i < n_; ++i)
                worst =
                    worse(worst, std::abs(found[i] - right[i]) / (units[i] + std::abs(right[i])));
        }
        for (const auto& event : y.events())
            worst = worse(worst, std::abs(std::pow(remains(0, 0, event.time), 2) - 0.5));
        return worst / tolerance;
    }

private:
    double remains(std::size_t j, double from, double t) const {
        return is_caputo_
                   ? mittag_leffler(alpha, -rates_[j] * std::pow(t - from, alpha))
                   : std::exp(-rates_[j] * (std::pow(t, alpha) - std::pow(from, alpha)) / alpha);
    }

    vector to_own(vector y) const {
        std::transform(y.begin(), y.end(), units.begin(), y.begin(), std::divides<>());
        return product(to_own_, y);
    }

    vector from_own(const vector& u) const {
        vector y(n_);
        for (std::size_t j = 0; j < n_; ++j) {
            for (std::size_t k = 0; k < n_; ++k)
                y[j] += to_own_[k][j] * u[k] * units[j];
        }
        return y;
    }

    bool is_caputo_;
    bool has_other_roots_;
    std::size_t m_;
    std::size_t n_;
    matrix to_own_;
    matrix to_rows_;
    vector weights_, rates_, starts_, doses_;
};

template <class Stepper>
void check_systems(bool is_caputo, unsigned cost, bool has_other_roots = false) {
    const unsigned first = stress::setting("CONFORMABLE_STRESS_SEED", 0);
    const unsigned cases = stress::setting("CONFORMABLE_STRESS_CASES", stress::usual_cases) / cost;
    double worst = 0;
    for (unsigned seed = first; seed <= first + cases; ++seed) {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        dice random(seed);
        mixed_system own(random, is_caputo, has_other_roots);
        const double tolerance = random.log_between(1e-10, 1e-4);
        vector abs_tols = own.units;
        for (double& each : abs_tols)
            each *= tolerance;
        own.options.max_steps = 20'000;
        const double miss = random.chance(0.5) ? 0 : has_other_roots ? 0.3 : 2;
        try {
            const auto y =
                solve(Stepper(own.alpha, absolute_tolerance(abs_tols), tolerance, own.mass()),
                      any_system(own), own.exact(0, miss), 0, 1, own.options);
            const double error = own.error_of(y, tolerance);
            BOOST_TEST(error <= 100);
            worst = worse(worst, error);
        } catch (const solve_error<vector>& error) {
            BOOST_ERROR(error.what());
        }
    }
    BOOST_TEST_MESSAGE(cases + 1 << " systems, at worst " << worst << " tolerances");
}

} // namespace constraints_stress_suite

BOOST_AUTO_TEST_SUITE(constraints_stress_suite)

BOOST_AUTO_TEST_CASE(radau_is_right) {
    check_systems<radau<vector>>(false, 1);
}

BOOST_AUTO_TEST_CASE(caputo_is_right, *boost::unit_test::label("long")) {
    check_systems<adaptive_caputo<vector>>(true, 8);
}

BOOST_AUTO_TEST_CASE(the_root_is_kept, *boost::unit_test::label("long")) {
    check_systems<radau<vector>>(false, 2, true);
    check_systems<adaptive_caputo<vector>>(true, 16, true);
}

BOOST_AUTO_TEST_SUITE_END()
