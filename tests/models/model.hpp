// An everyday model, and its solution by a solver that is not ours.
#ifndef CONFORMABLE_TESTS_MODELS_MODEL_HPP
#define CONFORMABLE_TESTS_MODELS_MODEL_HPP

#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_cash_karp54.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

namespace everyday {

using numbers = std::vector<double>;
using wide_numbers = std::vector<long double>;

/// Lets a generic f write to plain memory.
struct plain_slope {
    double* first;

    double& operator[](std::size_t i) const { return first[i]; }
    plain_slope& operator=(std::initializer_list<double> all) {
        std::copy(all.begin(), all.end(), first);
        return *this;
    }
};

/// T_α y = f(t, y) from y0 at t = 0.
struct model {
    /// `any_f` is generic, since the reference runs it in long double.
    template <class System>
    model(std::string title, System any_f, numbers start, double end)
        : name(std::move(title)), f(any_f), wide_f(any_f),
          plain_f([any_f](const double* y, double* slope, double t) {
              plain_slope dy{slope};
              any_f(y, dy, t);
          }),
          y0(std::move(start)), t1(end) {}

    std::string name;
    std::function<void(const numbers&, numbers&, double)> f;
    std::function<void(const wide_numbers&, wide_numbers&, long double)> wide_f;
    /// For benchmarks, in which every solver calls the same code.
    std::function<void(const double*, double*, double)> plain_f;
    numbers y0;
    double t1;
    /// Where f has a jump, a kink or a pulse. Only the reference is told.
    numbers breaks;
    /// The absolute tolerance of the reference.
    long double floor = 1e-24L;
    bool reads_t = false;
    bool has_kinks = false;
    bool is_chaotic = false;

    model& forced(double spacing_of_breaks = 0) {
        reads_t = true;
        for (int k = 1; spacing_of_breaks > 0 && k * spacing_of_breaks < t1; ++k)
            breaks.push_back(k * spacing_of_breaks);
        return *this;
    }
    model& resolved_to(long double least) { return floor = least, *this; }
    model& kinked() { return has_kinks = true, *this; }
    model& chaotic() { return is_chaotic = true, *this; }

    /// An equation that ignores t goes equally far in τ for every α.
    double end_for(double alpha) const { return reads_t ? t1 : std::pow(alpha * t1, 1 / alpha); }

    /// So many times, evenly spaced in τ, and none on a round number.
    numbers times_for(double alpha, int count) const {
        numbers times;
        for (int k = 0; k < count; ++k)
            times.push_back(end_for(alpha) * std::pow((k + 0.618) / count, 1 / alpha));
        times.push_back(end_for(alpha));
        return times;
    }
};

struct reference {
    std::vector<numbers> states;
    numbers peaks;
    numbers lowest;
};

/// Runs in τ and in long double, and lands on each time and break.
template <class Stepper>
reference follow(Stepper stepper, const model& own, double order, const numbers& times) {
    using wide = long double;
    const wide alpha = order;
    numbers landings = own.breaks;
    landings.insert(landings.end(), times.begin(), times.end());
    std::sort(landings.begin(), landings.end());

    wide_numbers y(own.y0.begin(), own.y0.end());
    reference found{{}, numbers(y.size()), own.y0};
    const auto note_peaks = [&] {
        for (std::size_t i = 0; i < y.size(); ++i) {
            found.peaks[i] = std::max(found.peaks[i], static_cast<double>(std::abs(y[i])));
            found.lowest[i] = std::min(found.lowest[i], static_cast<double>(y[i]));
        }
    };
    note_peaks();
    wide from = 0;
    wide tau = 0;
    wide step = 1e-15L * std::pow(times.back(), alpha);
    for (const wide to : landings) {
        const auto in_tau = [&](const wide_numbers& x, wide_numbers& slope, wide at) {
            const wide margin = std::min(1e-15L * to, (to - from) / 2);
            const wide t = !own.reads_t ? 0 : alpha == 1 ? at : std::pow(alpha * at, 1 / alpha);
            own.wide_f(x, slope, std::clamp(t, from + margin, to - margin));
            // odeint would accept a step that holds NaN.
            for (wide& each : slope)
                each = std::abs(each) < 1e100L ? each : 1e100L * (1 + at);
        };
        for (const wide end = std::pow(to, alpha) / alpha; end - tau > 1e-18L * end; note_peaks()) {
            wide tried = std::min(step, end - tau);
            const bool is_cut = tried < step;
            const bool stands =
                stepper.try_step(in_tau, y, tau, tried) == boost::numeric::odeint::success;
            step = is_cut && stands ? step : tried;
        }
        from = to;
        if (found.states.size() < times.size() && to == times[found.states.size()])
            found.states.emplace_back(y.begin(), y.end());
    }
    return found;
}

/// Fehlberg's estimate misses a kink, and what depends on t alone.
inline reference reference_of(const model& own, double alpha, const numbers& times) {
    using namespace boost::numeric::odeint;
    if (own.reads_t || own.has_kinks)
        return follow(make_controlled(own.floor, 1e-15L,
                                      runge_kutta_cash_karp54<wide_numbers, long double>()),
                      own, alpha, times);
    return follow(
        make_controlled(own.floor, 1e-16L, runge_kutta_fehlberg78<wide_numbers, long double>()),
        own, alpha, times);
}

} // namespace everyday

#endif
