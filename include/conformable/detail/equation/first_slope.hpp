// The checks of f where a run starts.
#ifndef CONFORMABLE_DETAIL_EQUATION_FIRST_SLOPE_HPP
#define CONFORMABLE_DETAIL_EQUATION_FIRST_SLOPE_HPP

#include <conformable/detail/equation/tau_form.hpp>
#include <conformable/detail/state/norm.hpp>

#include <array>
#include <cstddef>

namespace conformable::detail {

/// Ends a run whose very first slope is no number.
[[noreturn]] inline void refuse_first_slope(bool on_terminal) {
    stop_method(
        on_terminal
            ? "the state or the system's value on the terminal is NaN or infinite. If f is "
              "infinite "
              "there but integrable, like (t - a)^(-p) g, solve for g with the conformable order "
              "alpha - p, which is the same equation"
            : "the state or the system's value there is NaN or infinite");
}

template <class Time, class Space, class System, class State, class Deriv>
void evaluate_first_slope(const equation<Time, Space, System>& f, const State& y, Deriv& slope,
                          const Time& tau) {
    f.first(y, slope, tau);
    if (!all_finite(f.space, y) || !all_finite(f.space, slope))
        refuse_first_slope(f.form.clock().to_time(tau) == f.form.clock().terminal());
}

/// For a derivative with memory, which needs f only to be integrable. Its stages never lie on the
/// terminal, so a value there that is not finite counts as zero.
template <class Time, class Space, class System, class State, class Deriv>
void evaluate_integrable_slope(const equation<Time, Space, System>& f, const State& y, Deriv& slope,
                               const Time& tau) {
    f.first(y, slope, tau);
    if (f.form.clock().to_time(tau) == f.form.clock().terminal())
        f.space.visit([](std::size_t, auto&& x) { x = is_finite(x) ? x : component_t<Deriv>(0); },
                      slope);
    if (!all_finite(f.space, y) || !all_finite(f.space, slope))
        refuse_first_slope(false);
}

/// Whether f changes far more from t to the next value of t than over the next few.
template <class Types, class Equation, class State, class Time>
CONFORMABLE_DETAIL_RARE bool jumps_at_once(const Equation& f, const State& y, const Time& t,
                                           const Time& next) {
    std::array<box<typename Types::deriv_type>, 3> slopes;
    const std::array<Time, 3> moments{t, next, Time(t + 64 * (next - t))};
    for (std::size_t k = 0; k < slopes.size(); ++k) {
        resize_all("solve", y, slopes[k]);
        f.space.set_zero(*slopes[k], y);
        f.count(0);
        f.evaluate_unscaled(*box<State>(y), *slopes[k], f.form.clock().confined(moments[k]));
    }
    const auto change = [&](std::size_t k) {
        f.space.combine(*slopes[k], once(*slopes[k]),
                        times(typename Types::value_type(-1), *slopes[k + 1]));
        return max_norm(f.space, *slopes[k]);
    };
    const auto first = change(0);
    return is_finite(first) && 1024 * change(1) < first;
}

/// With a stop on the terminal, f is first asked a rounding later, where it is finite in any case.
template <class Deriv, class Time, class Space, class System, class State>
void require_bounded_at_terminal(const equation<Time, Space, System>& f, const State& y) {
    const Time terminal = f.form.clock().terminal();
    const Time gap = f.form.clock().stage_time(0) - terminal;
    if (f.form.clock().origin().t != terminal || gap == 0)
        return;
    std::array<box<Deriv>, 4> slopes;
    Time distance = gap;
    for (box<Deriv>& slope : slopes) {
        resize_all("solve", y, slope);
        f.at(*box<State>(y), *slope, 0, f.form.clock().confined(terminal + distance));
        distance *= 64;
    }
    if (!(max_norm(f.space, *slopes[0]) > max_norm(f.space, *slopes[1]) * 33 / 32))
        return;
    const auto change = [&](std::size_t k) {
        f.space.combine(*slopes[k], once(*slopes[k]),
                        times(typename Space::value_type(-1), *slopes[k + 1]));
        return max_norm(f.space, *slopes[k]);
    };
    // A bounded f may fall steeply too, but less so the nearer it is to the terminal.
    const std::array changes{change(0), change(1), change(2)};
    if (changes[0] > changes[1] && changes[1] > changes[2])
        refuse_first_slope(true);
}

} // namespace conformable::detail

#endif
