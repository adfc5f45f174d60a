#ifndef CONFORMABLE_DELAYED_HPP
#define CONFORMABLE_DELAYED_HPP

#include <conformable/detail/delay/method.hpp>
#include <conformable/detail/odeint/counting_stepper.hpp>

#include <type_traits>
#include <utility>
#include <vector>

namespace conformable {

namespace detail {

template <class Method>
class delayed_stepper : public counting_stepper<delay::method<Method>> {
    using state = typename Method::types::state_type;
    using time = typename Method::types::time_type;

public:
    delayed_stepper(const run<Method>& plain, delay::history<state, time> history,
                    const std::vector<time>& lags)
        : delayed_stepper::counting_stepper({plain.method(), std::move(history), checked(lags)},
                                            plain.form(), plain.max_dt()) {}

private:
    static const std::vector<time>& checked(const std::vector<time>& lags) {
        for (const time& lag : lags) {
            if (!is_finite(lag) || lag < 0)
                throw_error<std::invalid_argument>(
                    "delayed", "each lag must be finite and not negative, got ", lag);
        }
        return lags;
    }
};

template <class State, class Time>
struct constant_history {
    box<State> value;
    const State& operator()(const Time& /*t*/) const { return *value; }
};

template <class Stepper>
using delayable_shape =
    std::enable_if_t<lends_tolerances_v<method_of<Stepper>> && !method_of<Stepper>::runs_series &&
                     !method_of<Stepper>::has_delays>;

template <class Stepper>
constexpr bool require_delayable() {
    static_assert(is_valid_v<delayable_shape, Stepper>,
                  "conformable: delayed needs adaptive_runge_kutta, adaptive_adams, radau, "
                  "auto_switching, runge_kutta_chebyshev or adaptive_caputo");
    return is_valid_v<delayable_shape, Stepper>;
}

} // namespace detail

/// Makes a Dense Output Stepper for an equation with delays from one of this library's. The system
/// gets a fourth argument: past(s) is the state at any time s <= t, and past(s, i) its component i.
///
///     auto f = [](const double& y, double& dy, double t, const auto& past) { dy = -past(t - 1); };
///     auto stepper = delayed(auto_switching<double>(0.5, 1e-8, 1e-8), 1.0, {1.0});
///     auto y = solve(stepper, f, 1.0, 0.0, 3.0);
///
/// `history` is a function of t that gives the state before the start of the run. y0 may differ
/// from it. `lags` names the delays, if all are constant; only the longest lag's worth of the past
/// is then kept. See docs/delays.md.
template <
    class Stepper, class History,
    class = std::enable_if_t<std::is_invocable_v<History&, const typename Stepper::time_type&> &&
                             !std::is_convertible_v<const History&, typename Stepper::state_type>>>
auto delayed([[maybe_unused]] const Stepper& stepper, [[maybe_unused]] History history,
             [[maybe_unused]] const std::vector<typename Stepper::time_type>& lags = {}) {
    using state = typename Stepper::state_type;
    using time = typename Stepper::time_type;
    constexpr bool gives_state = std::is_invocable_r_v<state, History&, const time&>;
    static_assert(gives_state, "conformable: the history must return a state");
    if constexpr (detail::require_delayable<Stepper>() && gives_state)
        return detail::delayed_stepper<detail::method_of<Stepper>>(
            run_of(stepper),
            {[history = std::move(history)](const time& t, detail::box<state>& out) mutable {
                 out = detail::box<state>(history(t));
             },
             std::is_same_v<History, detail::constant_history<state, time>>},
            lags);
}

/// The same with a constant history.
template <class Stepper>
auto delayed(const Stepper& stepper, const typename Stepper::state_type& history,
             const std::vector<typename Stepper::time_type>& lags = {}) {
    using state = typename Stepper::state_type;
    using constant = detail::constant_history<state, typename Stepper::time_type>;
    return conformable::delayed(stepper, constant{detail::box<state>(history)}, lags);
}

} // namespace conformable

#endif
