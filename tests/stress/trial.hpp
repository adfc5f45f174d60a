// One random problem, crossed with a random choice of features, and the judgement of its result.
#ifndef CONFORMABLE_TESTS_STRESS_TRIAL_HPP
#define CONFORMABLE_TESTS_STRESS_TRIAL_HPP

#include "problem.hpp"

#include <conformable/absolute_tolerance.hpp>
#include <conformable/solve.hpp>

#include <boost/numeric/odeint/integrate/integrate_times.hpp>

#include <cstdlib>
#include <functional>
#include <limits>
#include <sstream>
#include <string>

namespace stress {

#ifdef __OPTIMIZE__
inline constexpr unsigned usual_cases = 80;
#else
inline constexpr unsigned usual_cases = 10;
#endif

inline unsigned setting(const char* name, unsigned otherwise) {
    const char* text = std::getenv(name);
    return text != nullptr ? static_cast<unsigned>(std::stoul(text)) : otherwise;
}

/// What a method is asked to solve.
struct demands {
    bool has_memory = false;
    bool is_explicit = false;
    /// The one-line solve has a tolerance of 1e-8, and finds the scales itself.
    bool is_one_line = false;
    std::size_t size = 0;
    bool is_large = false;
    double finest_tolerance = 1e-11;
    /// Slow kinds run fewer cases.
    unsigned cost = 1;
    bool has_sum = false;
};

struct outcome {
    double error = 0; ///< in tolerances
    double worst_at = 0;
    long surplus_events = 0;
    std::size_t evaluations = 0;
    std::string failure;
};

template <class State>
class trial {
    using options_type = conformable::solve_options<State>;

public:
    trial(unsigned seed, const demands& asked)
        : random_(seed), has_one_scale_(random_.chance(0.3)),
          // An explicit method takes long to refuse, so few of its cases are very stiff.
          equation(random_, asked.has_memory, asked.is_explicit && seed % 500 != 499 ? 1e4 : 1e9,
                   asked.size, has_one_scale_),
          tolerance(asked.is_one_line ? 1e-8
                                      : std::max(random_.log_between(asked.finest_tolerance, 1e-3),
                                                 equation.finest_tolerance())) {
        if (asked.is_large)
            equation.make_ring(random_, asked.is_one_line, asked.is_explicit ? 1e4 : 1e7);
        if (asked.has_sum)
            equation.grid.add_sum(random_, 1e7);
        for (int i = 0; i <= 200; ++i)
            times_.push_back(equation.time_at(i == 0 ? 0 : i == 200 ? 1 : random_.between(0, 1)));
        for (int i = 0; i < 20; ++i)
            times_.push_back(equation.time_at(random_.log_between(1e-12, 1e-2)));
        if (random_.chance(0.6))
            add_interruptions();
        keeps_curve_ = random_.chance(0.6) && !(asked.is_explicit && equation.stiffness() > 1e5);
        if (!keeps_curve_) {
            // With few outputs, most steps are never read.
            if (random_.chance(0.5))
                times_ = {times_[1], times_[2], equation.t1};
            options.outputs = times_;
        }
        // Most of these find no level that suits them.
        for (std::size_t count = is_interrupted_ ? random_.below(12) : 0; count > 0; --count)
            add_event_on_component();
    }

private:
    dice random_;
    bool has_one_scale_;

public:
    problem equation;
    double tolerance;
    options_type options;

    std::function<void(const State&, State&, double)> system() const { return std::cref(equation); }

    State start() const {
        State y{};
        if constexpr (std::is_same_v<State, std::vector<double>>)
            y.resize(equation.grid.size());
        equation.fill(equation.exact(equation.t0), y);
        for (std::size_t k = equation.n; k < equation.grid.size(); ++k)
            y[equation.grid.index(k / equation.n, k % equation.n)] +=
                equation.offset(k / equation.n, k % equation.n, equation.t0);
        return y;
    }

    /// Gives make(abs_tol), for this share of the tolerance.
    template <class Make>
    auto with_absolute_tolerance(double share, Make make) const {
        std::vector<double> each(equation.grid.size());
        equation.fill(equation.scale, each);
        for (double& scale : each)
            scale *= share * tolerance;
        return has_one_scale_ ? make(each[0]) : make(conformable::absolute_tolerance(each));
    }

    template <class Stepper, class... Options>
    Stepper stepper(const Options&... more) const {
        return with_absolute_tolerance(1, [&](const auto& abs_tol) {
            if constexpr (std::is_constructible_v<Stepper, double, std::vector<State>, double,
                                                  double>) {
                const std::vector<State> at_rest(equation.alpha > 1 ? 1 : 0,
                                                 State(equation.grid.size()));
                return Stepper(equation.order(), at_rest, abs_tol, tolerance, more...);
            } else {
                return Stepper(equation.order(), abs_tol, tolerance, more...);
            }
        });
    }

    /// Whether odeint's drivers, which know no stops and no events, should run it.
    bool suits_drivers() const { return !is_interrupted_ && !keeps_curve_ && times_.size() > 3; }

    template <class Stepper, class System>
    outcome drive(Stepper stepper, System f) const {
        std::vector<double> times;
        // The drivers cannot tell times apart that differ by less than about 1e-15.
        std::copy_if(times_.begin(), times_.end(), std::back_inserter(times), [&](double t) {
            return t == equation.t0 || t == equation.t1 ||
                   std::min(std::abs(t - equation.t0), std::abs(t - equation.t1)) > 1e-9;
        });
        const double length = equation.t1 - equation.t0;
        std::sort(times.begin(), times.end(),
                  [&](double a, double b) { return (b - a) * length > 0; });
        outcome result;
        State y = start();
        try {
            boost::numeric::odeint::integrate_times(
                std::ref(stepper), f, y, times.begin(), times.end(), length / 100,
                [&](const State& x, double t) { compare(x, t, {}, result); });
        } catch (const std::runtime_error& error) {
            result.failure = error.what();
        }
        result.evaluations = run_of(stepper).work().evaluations;
        return result;
    }

    outcome judge(const conformable::solution<State>& y) const {
        outcome result;
        result.failure = y.failure();
        result.evaluations = y.evaluations();
        if (!result.failure.empty())
            return result;
        std::vector<kick> kicks = doses_;
        std::vector<double> times = times_;
        std::vector<long> seen(watched_.size());
        for (const auto& event : y.events()) {
            const watched& own = watched_[event.index];
            ++seen[event.index];
            // The kicks came when the run saw the events, and those must be right to the tolerance.
            const double miss = own.exact(event.time) - own.level;
            result.error = std::max(result.error, std::abs(miss) / (4 * tolerance));
            if (own.kick != 0)
                kicks.push_back({event.time, own.kick});
            if (keeps_curve_)
                times.push_back(soon_after(event.time, 1e-3 * std::abs(std::sin(event.time))));
        }
        for (std::size_t i = 0; i < seen.size() && result.surplus_events == 0; ++i)
            result.surplus_events = seen[i] - watched_[i].crossings;
        std::stable_sort(kicks.begin(), kicks.end(), [&](const kick& a, const kick& b) {
            return (b.t - a.t) * (equation.t1 - equation.t0) > 0;
        });
        for (const double t : times)
            compare(y(t), t, kicks, result);
        return result;
    }

    std::string describe() const {
        std::ostringstream text;
        text << equation.grid.cells() << " cells of " << equation.n << ", alpha " << equation.alpha
             << (equation.orders.empty() ? "" : " and less") << ", terminal " << equation.terminal
             << ", from " << equation.t0 << " to " << equation.t1 << ", stiffness "
             << equation.stiffness() << ", tolerance " << tolerance << ", " << options.stops.size()
             << " stops, " << doses_.size() << " doses, " << watched_.size() << " conditions, "
             << options.outputs.size() << " outputs";
        return text.str();
    }

private:
    /// An event happens where `exact`, a function of t of about size 1, passes the level.
    struct watched {
        std::function<double(double)> exact;
        double level = 0;
        long crossings = 0;
        double kick = 0;
    };

    double soon_after(double t, double share) const {
        return equation.within(t + share * (equation.t1 - equation.t0));
    }

    double interruption() {
        const double t = equation.time_at(random_.between(0.02, 1));
        for (int i = 0; i < 6; ++i)
            times_.push_back(soon_after(t, random_.log_between(1e-10, 1e-2)));
        return t;
    }

    void add_interruptions() {
        is_interrupted_ = true;
        for (std::size_t count = random_.below(4); count > 0; --count)
            options.stops.push_back(interruption());
        if (equation.can_kick() && random_.chance(0.5))
            add_doses();
        if (equation.can_watch())
            add_event();
    }

    void add_doses() {
        const double size = random_.between(-1, 1);
        std::vector<double> times;
        for (std::size_t count = 1 + random_.below(4); count > 0; --count) {
            times.push_back(random_.chance(0.1)   ? equation.t0
                            : random_.chance(0.1) ? equation.t1
                                                  : interruption());
            doses_.push_back({times.back(), size});
        }
        options.schedules.push_back(
            {times, [own = equation, size](State& y, double) { own.apply_kick(y, size); }});
    }

    /// Adds an event on read(y), whose value is exact(t). The level keeps clear of the ends and the
    /// turns of that, where the count would be in doubt; if it does not, this gives false.
    template <class Read>
    bool watch(Read read, const std::function<double(double)>& exact) {
        std::vector<double> g;
        for (int i = 0; i <= 2000; ++i)
            g.push_back(exact(equation.time_at(i / 2000.0)));
        const double level = g[random_.below(g.size())];
        const auto direction = static_cast<conformable::crossing>(random_.below(3));
        long count = 0;
        for (std::size_t i = 0; i < g.size(); ++i) {
            const bool turns =
                i == 0 || i + 1 == g.size() || (g[i] - g[i - 1]) * (g[i + 1] - g[i]) < 0;
            if (turns && std::abs(g[i] - level) < 0.1)
                return false;
            if (i > 0 && (g[i] > level) != (g[i - 1] > level))
                count += direction != (g[i] > level ? conformable::crossing::falling
                                                    : conformable::crossing::rising);
        }
        watched_.push_back({exact, level, count});
        options.events.push_back(
            {[read, level](const State& y, double) { return read(y) - level; }, direction});
        return true;
    }

    void add_action() {
        if (watched_.back().kick != 0 || random_.chance(0.7))
            options.events.back().action = [own = equation, size = watched_.back().kick](
                                               State& y, double) { own.apply_kick(y, size); };
    }

    /// On the first mode, which no kick reaches.
    void add_event() {
        if (!watch([own = equation](const State& y) { return own.project(y, 0); },
                   [own = equation](double t) { return own.smooth_part(0, t); }))
            return;
        if (equation.can_kick() && random_.chance(0.4))
            watched_.back().kick = random_.between(-1, 1);
        add_action();
    }

    /// On a component of any cell, or on its difference from another. The count comes from samples,
    /// so where those have a transient, a mode that has none is watched instead.
    void add_event_on_component() {
        const std::size_t first = random_.below(equation.grid.size());
        const std::size_t second = random_.below(equation.grid.size());
        const double weight = random_.chance(0.5) ? 1 : 0;
        const bool is_kicked = !doses_.empty() || (!watched_.empty() && watched_[0].kick != 0);
        const std::size_t n = equation.n;
        if (!equation.is_smooth(first % n, is_kicked) ||
            (weight != 0 && !equation.is_smooth(second % n, is_kicked)))
            return add_event_on_mode(first % n, is_kicked);
        const auto read = [=, own = equation](const State& y) {
            const auto at = [&](std::size_t k) {
                return y[own.grid.index(k / n, k % n)] / own.scale[k % n];
            };
            return at(first) - weight * at(second);
        };
        const auto exact = [=, own = equation](double t) {
            return own.smooth_component(first, t) - weight * own.smooth_component(second, t);
        };
        if (watch(read, exact))
            add_action();
    }

    void add_event_on_mode(std::size_t j, bool is_kicked) {
        if (equation.is_smooth_mode(j, is_kicked) &&
            watch([j, own = equation](const State& y) { return own.project(y, j); },
                  [j, own = equation](double t) { return own.smooth_part(j, t); }))
            add_action();
    }

    /// A value is as right as can be if it is the exact one for a time a few roundings away.
    void compare(const State& y, double t, const std::vector<kick>& kicks, outcome& result) const {
        const modes exact = equation.exact(t, kicks);
        for (std::size_t k = 0; k < equation.grid.size(); ++k) {
            const std::size_t i = k % equation.n;
            const std::size_t cell = k / equation.n;
            const double right = exact[i] + equation.offset(cell, i, t);
            const double allowed = tolerance * (equation.scale[i] + std::abs(right));
            double error = std::abs(y[equation.grid.index(cell, i)] - right) / allowed;
            if (error > std::max(result.error, 1.0)) {
                const double rounding = 4 * std::numeric_limits<double>::epsilon() *
                                        std::abs(t == equation.t0 ? 0 : t) / equation.alpha;
                const auto right_at = [&](double s) {
                    return equation.exact(s, kicks)[i] + equation.offset(cell, i, s);
                };
                error -= std::abs(right_at(equation.within(t + rounding)) -
                                  right_at(equation.within(t - rounding))) /
                         allowed;
            }
            if (!(error <= result.error)) {
                result.error = std::isnan(error) ? std::numeric_limits<double>::infinity() : error;
                result.worst_at = t;
            }
        }
    }

    std::vector<double> times_;
    std::vector<kick> doses_;
    std::vector<watched> watched_; ///< in the order of the events
    bool keeps_curve_ = true;
    bool is_interrupted_ = false;
};

} // namespace stress

#endif
