// Random problems with exact solutions.
//
// The state is y = D Q (g + z). D scales the components, and Q turns them. Each mode has a smooth
// part g, and a deviation z that decays at a rate which is constant, fades, sets in, or pauses.
#ifndef CONFORMABLE_TESTS_STRESS_PROBLEM_HPP
#define CONFORMABLE_TESTS_STRESS_PROBLEM_HPP

#include "../support/dice.hpp"
#include "ring.hpp"

#include <conformable/fractional_order.hpp>
#include <conformable/mittag_leffler.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <type_traits>
#include <vector>

namespace stress {

// The right side is generic, for adaptive_taylor.
using std::cos;
using std::exp;
using std::pow;
using std::sin;

constexpr std::size_t most_modes = 6;
using modes = std::array<double, most_modes>;

/// A rate as a function of the progress x of the run, from 0 to 1.
struct rate {
    double constant = 0;
    double fading = 0;
    double rising = 0;
    double fades_at = 0;
    double rises_at = 0;
    double steepness = 1;

    bool varies() const { return fading + rising > 0; }

    template <class Number>
    Number operator()(const Number& x) const {
        if (!varies())
            return constant;
        return constant + (fading / (1 + exp(steepness * (x - fades_at))) +
                           rising / (1 + exp(steepness * (rises_at - x))));
    }

    long double integral(long double from, long double to) const {
        const auto ramp = [&](long double x) {
            return std::log1p(std::exp(steepness * x)) / steepness;
        };
        return constant * (to - from) +
               (!varies() ? 0
                          : fading * (ramp(fades_at - from) - ramp(fades_at - to)) +
                                rising * (ramp(to - rises_at) - ramp(from - rises_at)));
    }
};

struct mode {
    rate decay;
    double mean = 0;
    double swing = 0;
    double frequency = 0;
    double phase = 0;
    double start = 0;   ///< of z
    double cubic = 0;   ///< z' = -rate (z + cubic z³)
    bool kicks = false; ///< whether the exact solution can follow a jump in z
};

/// At this time, z of the last mode jumps by `size`.
struct kick {
    double t;
    double size;
};

class problem {
public:
    /// `size` is 0 for any. With `one_scale`, all components are in the same units.
    problem(dice& random, bool is_caputo, double fastest, std::size_t size, bool one_scale)
        : has_memory(is_caputo), n(size > 0 ? size : 1 + random.below(most_modes)), grid(n) {
        choose_times(random);
        for (std::size_t j = 0; j < n; ++j) {
            scale[j] = one_scale && j > 0 ? scale[0] : random.log_between(1e-12, 1e12);
            choose_mode(random, parts_[j], fastest);
            turn_[j][j] = 1;
        }
        // Events watch the first mode, which must then follow g alone.
        if (random.chance(0.6))
            parts_[0].start = 0;
        for (std::size_t i = 0, count = random.chance(0.7) ? n : 0; i < count; ++i) {
            for (std::size_t j = 0; j < i; ++j)
                rotate(i, j, random.between(0, 6.3));
        }
    }

    /// The one-line solve follows a large system down to 1e-12 of its largest component.
    void make_ring(dice& random, bool is_one_line, double fastest) {
        for (std::size_t i = 0; i < n && is_one_line; ++i)
            scale[i] = std::sqrt(scale[i]);
        grid = ring(random, n, fastest);
    }

    /// How far component i of a cell is from that of the first.
    double offset(std::size_t cell, std::size_t i, double t) const {
        return cell == 0 ? 0 : scale[i] * grid.ripple(cell) * smooth_part(0, t);
    }

    /// Sets each cell of y to x.
    template <class State>
    void fill(const modes& x, State& y) const {
        for (std::size_t k = 0; k < grid.size(); ++k)
            y[grid.index(k / n, k % n)] = x[k % n];
    }

    bool has_memory;
    std::size_t n;
    ring grid;
    double alpha = 1;
    std::vector<double> orders; ///< empty if all are alpha
    double terminal = 0;
    double t0 = 0;
    double t1 = 1;
    modes scale{};

    conformable::fractional_order<> order() const {
        using conformable::fractional_order;
        modes own{};
        std::copy(orders.begin(), orders.end(), own.begin());
        std::vector<double> each(grid.size());
        fill(own, each);
        return (orders.empty() ? fractional_order(alpha) : fractional_order(each))
            .with_terminal(terminal);
    }

    bool can_watch() const { return parts_[0].start == 0; }
    bool can_kick() const { return n > 1 && parts_[n - 1].kicks; }

    /// Whether mode j follows g alone.
    bool is_smooth_mode(std::size_t j, bool is_kicked) const {
        return parts_[j].start == 0 && !(is_kicked && j + 1 == n);
    }

    /// Whether component i holds only such modes.
    bool is_smooth(std::size_t i, bool is_kicked) const {
        for (std::size_t j = 0; j < n; ++j) {
            if (turn_[i][j] != 0 && !is_smooth_mode(j, is_kicked))
                return false;
        }
        return true;
    }

    /// The largest rate, times the length of the run.
    double stiffness() const {
        double most = grid.stiffness();
        for (const mode& each : parts_)
            most = std::max(most, each.decay.constant + each.decay.fading + each.decay.rising);
        return most;
    }

    /// Above order 1, the rounding of a large y' stays in the slow modes; see docs/caputo.md. With
    /// several orders f holds powers of t - terminal, which in a fast start has few digits.
    double finest_tolerance() const {
        if (!orders.empty() && t0 == terminal)
            return 1e-18 * stiffness() * std::abs(terminal / (t1 - t0));
        return alpha > 1 ? 3e-14 * std::pow(stiffness(), 1 / alpha) : 0;
    }

    /// The time at which the run has gone this share of its way in τ.
    double time_at(double x) const {
        const double tau = tau0_ + x * span_;
        const double t = terminal + (has_memory ? tau : std::pow(alpha * tau, 1 / alpha));
        return x == 0 ? t0 : x == 1 ? t1 : within(t);
    }

    double within(double t) const { return std::clamp(t, std::min(t0, t1), std::max(t0, t1)); }

    template <class State, class Number>
    void operator()(const State& y, State& f, const Number& t) const {
        using numbers = std::array<Number, most_modes>;
        const Number x = progress<Number>(t);
        const Number argument = argument_of_g(t, x);
        const double unit = has_memory ? std::pow(span_, -alpha) : 1 / span_;
        const Number pace = follows_t_ ? pow(t - terminal, 1 - alpha) / (t1 - t0) : Number(unit);
        numbers aim{}, drift{}, rates{}, speeds{};
        for (std::size_t j = 0; j < n; ++j) {
            aim[j] = g(parts_[j], argument);
            drift[j] = pace * g_slope(parts_[j], argument);
            rates[j] = unit * parts_[j].decay(x);
            speeds[j] = orders.empty() ? Number(1) : pow(t - terminal, alpha - orders[j]);
        }
        const auto value = [&](std::size_t cell, std::size_t i) {
            return y[grid.index(cell, i)] - scale[i] * grid.ripple(cell) * aim[0];
        };
        for (std::size_t cell = 0; cell < grid.cells(); ++cell) {
            numbers own{}, slope{};
            for (std::size_t i = 0; i < n; ++i)
                own[i] = value(cell, i);
            for (std::size_t j = 0; j < n; ++j) {
                const Number z = project(own, j) - aim[j];
                slope[j] = drift[j] - rates[j] * z * (1 + parts_[j].cubic * z * z);
            }
            numbers change{};
            assemble(slope, change);
            for (std::size_t i = 0; i < n; ++i) {
                if constexpr (std::is_same_v<Number, double>) // Rings branch on x.
                    change[i] +=
                        unit * grid.flow(cell, x, [&](std::size_t c) { return value(c, i); });
                f[grid.index(cell, i)] =
                    (change[i] + scale[i] * grid.ripple(cell) * drift[0]) * speeds[i];
            }
        }
        if constexpr (std::is_same_v<Number, double>) {
            for (std::size_t i = 0; i < n; ++i)
                grid.add_flow_of_sum(
                    x, [&](std::size_t cell) { return value(cell, i); },
                    [&](std::size_t cell, double flow) {
                        f[grid.index(cell, i)] += unit * flow * speeds[i];
                    });
        }
    }

    /// Adds a term that reads the first mode of the past, and is zero on the exact solution.
    template <class State, class Past>
    void add_delay(State& f, double t, double lag, const Past& past) const {
        modes before{};
        for (std::size_t i = 0; i < n; ++i)
            before[i] = past(t - lag, i);
        // With memory g rises like (t - t0)^α, which the rounding of t - lag would make noise of.
        const double fade = has_memory ? std::clamp((t - lag - t0) / lag, 0.0, 1.0) : 1;
        const double miss = fade * (project(before, 0) - smooth_part(0, std::max(t - lag, t0)));
        for (std::size_t k = 0; k < grid.size(); ++k)
            f[grid.index(k / n, k % n)] -=
                scale[k % n] * turn_[k % n][0] * miss / std::pow(span_, has_memory ? alpha : 1);
    }
    bool can_delay() const { return can_watch() && t1 > t0 && orders.empty() && alpha <= 1; }

    /// The kicks are in the order of the run.
    modes exact(double t, const std::vector<kick>& kicks = {}) const {
        modes u{};
        for (std::size_t j = 0; j < n; ++j)
            u[j] = smooth_part(j, t) + deviation(j, t, j + 1 == n ? kicks : std::vector<kick>());
        modes y{};
        assemble(u, y);
        return y;
    }

    double smooth_part(std::size_t j, double t) const {
        return g(parts_[j], argument_of_g(t, progress<double>(t)));
    }

    /// What the g of the modes give to component k % n of cell k / n, in units of its scale.
    double smooth_component(std::size_t k, double t) const {
        double sum = offset(k / n, k % n, t) / scale[k % n];
        for (std::size_t j = 0; j < n; ++j)
            sum += turn_[k % n][j] * smooth_part(j, t);
        return sum;
    }

    template <class State>
    typename State::value_type project(const State& y, std::size_t j) const {
        typename State::value_type sum = 0;
        for (std::size_t i = 0; i < n; ++i)
            sum += turn_[i][j] * y[i] / scale[i];
        return sum;
    }

    template <class State>
    void apply_kick(State& y, double size) const {
        for (std::size_t k = 0; k < grid.size(); ++k)
            y[grid.index(k / n, k % n)] += scale[k % n] * turn_[k % n][n - 1] * size;
    }

private:
    void choose_times(dice& random) {
        alpha = random.chance(0.25) ? 1 : random.between(has_memory ? 0.1 : 0.05, 1);
        if (has_memory && random.chance(0.2))
            alpha = random.between(1, 1.6);
        const double length = random.log_between(1e-3, 1e3);
        terminal = random.chance(0.6) ? 0 : length * random.between(-3, 3);
        t0 = terminal + (has_memory || random.chance(0.6) ? 0 : length * random.between(0.01, 2));
        t1 = t0 + length;
        // Beside a terminal other than 0, t cannot tell f what τ is.
        has_rough_clock_ = terminal != 0 && t0 == terminal && alpha != 1;
        follows_t_ = !has_memory && ((has_rough_clock_ && alpha < 1) || random.chance(0.3));
        if (!has_memory && !has_rough_clock_ && random.chance(0.25))
            std::swap(t0, t1);
        if (!has_memory && !has_rough_clock_ && alpha > 0.3 && random.chance(0.15)) {
            for (std::size_t i = 0; i < n; ++i)
                orders.push_back(i == 0 ? alpha : alpha * random.between(0.5, 1));
        }
        tau0_ = tau_of<double>(t0);
        span_ = tau_of<double>(t1) - tau0_;
    }

    void choose_mode(dice& random, mode& own, double fastest) const {
        const double fast = random.log_between(1, fastest);
        const std::size_t kind = has_rough_clock_ && !has_memory ? 0 : random.below(6);
        own.decay.constant = kind < 3 && random.chance(0.7) ? fast : random.log_between(0.01, 10);
        own.decay.steepness = random.log_between(30, 400);
        own.decay.fading = kind == 3 || kind == 5 ? fast : 0;
        own.decay.rising = kind == 4 || kind == 5 ? fast : 0;
        own.decay.fades_at = random.between(0.1, kind == 5 ? 0.3 : 0.8);
        own.decay.rises_at = random.between(kind == 5 ? 0.7 : 0.2, 0.9);
        own.mean = random.between(-1, 1);
        own.swing = random.between(0.5, 1);
        own.frequency = random.log_between(1, 30);
        own.phase = random.between(0, 6.3);
        own.kicks = !has_memory || !own.decay.varies();
        own.start = own.kicks && random.chance(0.7) ? random.between(-1, 1) : 0;
        own.cubic = !has_memory && random.chance(0.3) ? 1 : 0;
    }

    void rotate(std::size_t i, std::size_t j, double angle) {
        for (modes& row : turn_) {
            const double first = row[i];
            row[i] = std::cos(angle) * first - std::sin(angle) * row[j];
            row[j] = std::sin(angle) * first + std::cos(angle) * row[j];
        }
    }

    template <class Real>
    Real tau_of(Real t) const {
        return has_memory ? t - terminal : pow(t - terminal, alpha) / alpha;
    }

    template <class Real>
    Real progress(Real t) const {
        return (tau_of<Real>(t) - tau0_) / span_;
    }

    template <class Number>
    Number argument_of_g(const Number& t, const Number& x) const {
        return follows_t_ ? (t - t0) / (t1 - t0) : x;
    }

    /// With memory, g is a sum of powers, whose derivatives are known.
    template <class Power>
    std::invoke_result_t<Power, double> sum_of_powers(const mode& own, Power power) const {
        const double root = has_rough_clock_ ? 0 : std::sin(own.phase);
        return own.swing * (root * power(alpha) + 32 * power(2) - 80 * power(3) + 49 * power(4));
    }

    template <class Number>
    Number g(const mode& own, const Number& x) const {
        return own.mean + (has_memory ? sum_of_powers(own, [&](double p) { return pow(x, p); })
                                      : own.swing * sin(own.frequency * x + own.phase));
    }

    template <class Number>
    Number g_slope(const mode& own, const Number& x) const {
        if (!has_memory)
            return own.swing * own.frequency * cos(own.frequency * x + own.phase);
        return sum_of_powers(own, [&](double p) {
            return std::tgamma(p + 1) / std::tgamma(p + 1 - alpha) * pow(x, p - alpha);
        });
    }

    double deviation(std::size_t j, double t, const std::vector<kick>& kicks) const {
        const mode& own = parts_[j];
        const auto remains = [&](double from) {
            const double z = -own.decay.constant * std::pow((t - from) / span_, alpha);
            return conformable::mittag_leffler(alpha, 1, z);
        };
        const auto decayed = [&](long double z, double from, double to) {
            const long double left = std::exp(
                -own.decay.integral(progress<long double>(from), progress<long double>(to)));
            return static_cast<double>(z * left /
                                       std::sqrt(1 + own.cubic * z * z * (1 - left * left)));
        };
        double z = has_memory && own.start != 0 ? own.start * remains(t0) : own.start;
        double since = t0;
        for (const kick& each : kicks) {
            if ((t - each.t) * (t1 - t0) < 0)
                break;
            z = has_memory ? z + each.size * remains(each.t)
                           : each.size + decayed(z, since, each.t);
            since = each.t;
        }
        return has_memory ? z : decayed(z, since, t);
    }

    template <class State>
    void assemble(const State& u, State& y) const {
        for (std::size_t i = 0; i < n; ++i)
            y[i] = scale[i] * std::inner_product(u.begin(), u.end(), turn_[i].begin(),
                                                 typename State::value_type(0));
    }

    std::array<mode, most_modes> parts_{};
    std::array<modes, most_modes> turn_{};
    double tau0_ = 0;
    double span_ = 1;
    bool has_rough_clock_ = false;
    bool follows_t_ = false; ///< g is smooth in t, and not in τ
};

} // namespace stress

#endif
