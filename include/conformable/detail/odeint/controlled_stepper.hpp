// odeint's Controlled Stepper in t, around a method that chooses its steps in τ.
#ifndef CONFORMABLE_DETAIL_ODEINT_CONTROLLED_STEPPER_HPP
#define CONFORMABLE_DETAIL_ODEINT_CONTROLLED_STEPPER_HPP

#include <conformable/detail/clock/clock.hpp>
#include <conformable/detail/clock/time_line.hpp>
#include <conformable/detail/odeint/missing_alpha.hpp>
#include <conformable/detail/odeint/stepper_interface.hpp>
#include <conformable/detail/run/progress_guard.hpp>
#include <conformable/detail/state/same_state.hpp>

#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>

#include <algorithm>
#include <utility>

namespace conformable::detail {

/// Near the terminal the steps that a tolerance needs can be too short for t, or for the drivers,
/// to resolve. So dt is never cut below a floor, and a dt at the floor is covered by as many steps
/// in τ as it takes.
///
///     class controller {
///         using types = stepper_types<...>;
///         static constexpr const char* name;
///         const rescaled_clock<Time>& clock() const;
///         const space_of<types>& space() const;
///         void restart(const State& x);
///         void pin(instant<Time> end);   // the exact time at the end of the coming step
///         // Tries one step and proposes the next. `dxdt` is f(t, in) or absent.
///         bool attempt(System&, const State& in, const Slope& dxdt, Time tau, Time& step, State&
///         out);
///     };
template <class Controller>
class controlled_stepper : public Controller::types {
    using types = typename Controller::types;
    using state = typename types::state_type;
    using time = typename types::time_type;
    using result = odeint::controlled_step_result;

public:
    using stepper_category = odeint::controlled_stepper_tag;

    /// A `max_dt` of 0 sets no limit.
    explicit controlled_stepper(Controller controller, const time& max_dt = time(0))
        : controller_(std::move(controller)), max_dt_(largest_step(Controller::name, max_dt)),
          line_(Controller::name, controller_.clock().terminal(), time_precision<types>()) {}

    template <class Never = void>
    controlled_stepper() : controlled_stepper(missing_alpha<controlled_stepper, Never>()) {}

    /// On success x and t move on. Either way dt becomes the step to try next.
    template <class System, class StateInOut>
    result try_step(System system, StateInOut&& x, time& t, time& dt) {
        return run(unwrap(system), x, absent(), t, x, dt);
    }

    template <class System, class StateInOut, class DerivIn,
              when<!std::is_same_v<DerivIn, time>> = 0>
    result try_step(System system, StateInOut&& x, const DerivIn& dxdt, time& t, time& dt) {
        require_fitting_slope<types>(Controller::name, dxdt, x);
        return run(unwrap(system), x, dxdt, t, x, dt);
    }

    template <class System, class StateIn, class StateOut>
    result try_step(System system, const StateIn& in, time& t, StateOut& out, time& dt) {
        sized_for_step<types>(Controller::name, out, in);
        return run(unwrap(system), in, absent(), t, out, dt);
    }

    template <class System, class StateIn, class DerivIn, class StateOut>
    result try_step(System system, const StateIn& in, const DerivIn& dxdt, time& t, StateOut& out,
                    time& dt) {
        require_fitting_slope<types>(Controller::name, dxdt, in);
        sized_for_step<types>(Controller::name, out, in);
        return run(unwrap(system), in, dxdt, t, out, dt);
    }

    template <class StateIn>
    void adjust_size(const StateIn& x) {
        reset();
        resize_all(Controller::name, x, current_, next_);
    }

    /// Makes the next step start a new run.
    void reset() { line_.reset(); }

private:
    template <class System, class In, class Slope, class Out>
    result run(System& system, const In& in, const Slope& dxdt, time& t, Out& out, time& dt) {
        if constexpr (can_be_leading_part_v<types, In>) {
            if (is_leading_part<types>(in)) {
                result outcome = odeint::fail;
                step_leading_part<types>(Controller::name, system, in, dxdt, out, absent(),
                                         [&](auto& f, state& y, const auto& slope, absent) {
                                             outcome = this->run(f, y, slope, t, y, dt);
                                         });
                return outcome;
            }
        }
        const auto& clock = controller_.clock();
        const time floor = shortest_dt(t);
        require_finite_time(Controller::name, "the step dt", dt);
        if (abs(dt) > max_dt_) {
            dt = dt > 0 ? max_dt_ : time(-max_dt_);
            return odeint::fail;
        }
        step_span<time> span = line_.measure(t, dt, floor);
        // Beside a terminal other than 0, the rounding of t + dt is much of τ.
        span.length = span.end - clock.terminal() - span.distance;
        if (dt < 0 && span.end - clock.terminal() <= driver_slack(clock.terminal()))
            span.length = -span.distance;
        if (!detail::same_size(*current_, in)) {
            require_resizer_allows<typename types::resizer_type>(Controller::name, *current_, in);
            adjust_size(in);
        }
        // A method may have saved the slope at the state that it gave.
        if (line_.is_running() && !is_known_unchanged(controller_.space(), *current_, in))
            reset();
        controller_.space().copy(in, *current_);
        if (span.length == 0) {
            controller_.space().copy(*current_, out);
            t += dt;
            return odeint::success;
        }

        const bool continues = line_.continues(t);
        const bool as_planned = continues && t == plan_.t && dt == plan_.dt;
        const time tau = as_planned ? plan_.tau : clock.to_tau(span.distance);
        const time whole =
            as_planned ? plan_.step : clock.tau_step(span.distance, tau, span.length);
        if (!continues) {
            controller_.restart(*current_);
            guard_.begin(whole, "start with a smaller dt");
            is_first_step_ = true;
        }
        line_.begin_step(t, dt);
        controller_.pin({span.end, tau + whole});
        time step = whole;
        if (!attempt(system, dxdt, tau, step)) {
            if (abs(dt) > 3 * floor) {
                propose(t, tau, step, std::max<time>(floor, 9 * abs(dt) / 10), dt);
                return odeint::fail;
            }
            cover(system, tau, tau + whole, step);
        }
        controller_.space().copy(*current_, out);
        line_.finish_step(t, dt);
        t += dt;
        propose(t, tau + whole, step, max_dt_, dt);
        return odeint::success;
    }

    template <class System, class Slope>
    bool attempt(System& system, const Slope& dxdt, const time& tau, time& step) {
        try {
            if (guard_.check_attempt() == stall::crawl)
                guard_.refuse_crawl();
            const time tried = step;
            const bool accepted = controller_.attempt(system, *current_, dxdt, tau, step, *next_);
            is_first_step_ = false;
            if (!accepted) {
                if (!guard_.allows_step(tau, step))
                    stop_method("no step is short enough, as at a blow-up or where f gives NaN");
                return false;
            }
            guard_.count_steps(tried);
        } catch (const method_stopped& stopped) {
            throw_stopped(Controller::name, controller_.clock().to_time(tau),
                          stopped.reason.c_str());
        } catch (...) {
            // The slope that a method saves at the start of a run belongs to the failed step.
            if (is_first_step_)
                reset();
            throw;
        }
        std::swap(current_, next_);
        return true;
    }

    /// If this throws, the method is ahead of the caller, whose state then starts a new run.
    template <class System>
    void cover(System& system, time tau, const time& end, time& step) {
        while (tau != end) {
            const bool last = abs(step) >= abs(end - tau);
            if (last)
                step = end - tau;
            const time reached = last ? end : time(tau + step);
            if (attempt(system, absent(), tau, step))
                tau = reached;
        }
    }

    /// Sets dt, whose sign stays, to the step in t for `step`.
    void propose(const time& t, const time& tau, const time& step, const time& longest, time& dt) {
        const auto& clock = controller_.clock();
        const time floor = shortest_dt(t);
        const time distance = t - clock.terminal();
        const time wanted = abs(clock.to_distance(tau + step) - distance);
        // A τ that grows fivefold may overflow t.
        time length = (std::min)({wanted, longest, time(largest_finite<time>() / 4)});
        // Backwards, stop on the terminal or clear of it: drivers would skip a sliver.
        if (dt < 0 && length < distance && distance - length < floor)
            length = distance > 3 * floor ? time(distance - floor) : distance;
        length = (std::max)(length, (std::min)(floor, longest));
        dt = dt > 0 ? length : time(-length);

        // If the caller takes this dt, the controller gets the very step that it proposed, which
        // bulirsch_stoer needs to keep its order. That is sound where t resolves the distance.
        const bool exact = length == wanted && tau + step > 0 && abs(t) < 16 * distance;
        plan_ = {t, exact ? dt : time(0), tau, step};
    }

    time shortest_dt(const time& t) const { return driver_step(t, time_precision<types>()); }

    struct plan {
        time t = 0;
        time dt = 0;
        time tau = 0;
        time step = 0;
    };

    Controller controller_;
    time max_dt_;
    time_line<time> line_;
    progress_guard<time> guard_;
    plan plan_;
    bool is_first_step_ = true;
    box<state> current_;
    box<state> next_;
};

} // namespace conformable::detail

namespace boost::numeric::odeint {

template <class Stepper, class Controller>
struct controller_factory<Stepper, conformable::detail::controlled_stepper<Controller>> {
    using value = typename Stepper::value_type;
    using time = typename Stepper::time_type;
    using result = conformable::detail::controlled_stepper<Controller>;

    result operator()(value abs_tol, value rel_tol, const Stepper& stepper) const {
        return result(Controller(stepper, abs_tol, rel_tol));
    }

    result operator()(value abs_tol, value rel_tol, time max_dt, const Stepper& stepper) const {
        return result(Controller(stepper, abs_tol, rel_tol), max_dt);
    }
};

} // namespace boost::numeric::odeint

#endif
