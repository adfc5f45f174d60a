// Step control for heun.
#ifndef CONFORMABLE_DETAIL_METHODS_PRODUCT_HEUN_CONTROL_HPP
#define CONFORMABLE_DETAIL_METHODS_PRODUCT_HEUN_CONTROL_HPP

#include <conformable/detail/clock/clock.hpp>
#include <conformable/detail/state/norm.hpp>

#include <conformable/detail/clock/time_line.hpp>
#include <conformable/detail/clock/weights.hpp>
#include <conformable/detail/odeint/stepper_interface.hpp>

#include <algorithm>
#include <utility>

namespace conformable::detail {

/// A Controller of controlled_stepper.
template <class Heun>
class heun_control {
    using state = typename Heun::state_type;
    using value = typename Heun::value_type;
    using time = typename Heun::time_type;

public:
    using types = typename Heun::stepper_types;
    static constexpr const char* name = "controlled heun";

    heun_control(const Heun& stepper, const value& abs_tol, const value& rel_tol)
        : stepper_(stepper), tolerance_(name, abs_tol, rel_tol),
          clock_(static_cast<time>(stepper.alpha().smallest()), stepper.terminal()) {}

    const rescaled_clock<time>& clock() const { return clock_; }
    const space_of<types>& space() const { return stepper_.space(); }

    void pin(const instant<time>& end) { end_ = end; }

    void restart(const state& x) {
        stepper_.adjust_size(x);
        resize_all(name, x, error_);
        has_stepped_ = false;
    }

    template <class System, class Slope>
    bool attempt(System& system, const state& in, const Slope& dxdt, const time& tau, time& step,
                 state& out) {
        const time from = clock_.to_distance(tau);
        const time to = clock_.to_distance(tau + step);
        const time t = clock_.terminal() + from;
        if ((std::max)(from, to) < smallest_normal<time>())
            stop_method("alpha is so small that the steps underflow in t; use adaptive_adams");
        if (from == to) {
            space().copy(in, out);
            step *= largest_growth;
            return true;
        }
        const step_span<time> span{from, to - from,
                                   tau + step == end_.tau ? end_.t : time(clock_.terminal() + to),
                                   std::exchange(has_stepped_, true)};
        stepper_.step_by_distance(system, in, dxdt, t, span, out, *error_);

        const value error = tolerance_.norm(space(), *error_, in, out) * understatement(span);
        // The estimate is of second order in the step. Aim a little below the tolerance.
        const value factor = value(9) / 10 / sqrt(std::clamp<value>(error, epsilon<value>(), 100));
        step *=
            static_cast<time>(std::clamp<value>(factor, value(1) / largest_growth, largest_growth));
        return error <= 1;
    }

private:
    static constexpr int largest_growth = 5;

    /// The estimate is R (g - f), while the predictor's error is W (g - f)/2. They differ on a long
    /// step beside the terminal, by as much as 1/(2α).
    value understatement(const step_span<time>& span) const {
        if (2 * abs(span.length) < span.distance)
            return 1;
        const auto w = weights_of_step(clock_.alpha(), span.distance, span.length);
        return std::max<value>(1, static_cast<value>(w.whole / w.right / 2));
    }

    Heun stepper_;
    tolerance<value> tolerance_;
    rescaled_clock<time> clock_;
    instant<time> end_;
    box<state> error_;
    bool has_stepped_ = false;
};

} // namespace conformable::detail

#endif
