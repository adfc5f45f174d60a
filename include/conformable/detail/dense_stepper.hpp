// odeint's Dense Output Stepper in t, around a method that keeps its own clock.
#ifndef CONFORMABLE_DETAIL_DENSE_STEPPER_HPP
#define CONFORMABLE_DETAIL_DENSE_STEPPER_HPP

#include <conformable/detail/itinerary.hpp>
#include <conformable/detail/progress_guard.hpp>
#include <conformable/detail/stepper_interface.hpp>
#include <conformable/detail/tau_form.hpp>

#include <functional>
#include <optional>
#include <utility>

namespace conformable::detail {

/// Form is tau_form or classical_form. The method is a
///
///     class core {
///         using types = stepper_types<...>;
///         static constexpr const char* name;
///         const space_of<types>& space() const;
///         void start(const State& y, Time tau, Time step);
///         // Advances by at most `step`, which is at most proposal(). May throw core_stopped.
///         bool attempt(const formed_system<...>&, Time step);
///         void forget_attempts();   // those since the last accepted step
///         Time tau() const;
///         Time proposal() const;
///         const State& state() const;
///         void interpolate(Time tau, State& out) const;   // within the last step
///     };
template <class Core, class Form>
class dense_stepper : public Core::types {
    using state = typename Core::types::state_type;
    using time = typename Core::types::time_type;

public:
    using stepper_category = odeint::dense_output_stepper_tag;

    dense_stepper(Core&& core, Form form, const time& max_dt = time(0))
        : core_(std::move(core)), route_(std::move(form), largest_step(Core::name, max_dt)) {}

    /// Starts a run at (t, x) with a first step of at most dt. Given its own current_state() and
    /// current_time(), the stepper keeps its history and makes a step end at t + dt.
    template <class StateIn>
    void initialize(const StateIn& x, time t, time dt) {
        require_finite_time(Core::name, "the step dt", dt);
        if (initialized_ && static_cast<const void*>(std::addressof(x)) == std::addressof(*y_) &&
            t == current_time()) {
            if (route_.reverses(dt)) {
                running_ = false;
                route_.begin(t, dt);
            }
            route_.land_after(dt);
            return plan();
        }
        route_.form().check(Core::name, t);
        route_.form().fit(Core::name, x);
        resize_like(Core::name, *y_, x);
        core_.space().copy(x, *y_);
        resize_all(Core::name, *y_, previous_y_, first_y_, spare_);
        core_.space().copy(*y_, *previous_y_);
        core_.space().copy(*y_, *first_y_);
        previous_t_ = first_t_ = t;
        route_.begin(t, dt);
        initialized_ = true;
        reset();
    }

    /// Takes one step, and gives the times of its two ends.
    template <class System>
    std::pair<time, time> do_step(System system) {
        if (!initialized_)
            throw_error<std::logic_error>(Core::name, "call initialize before do_step");
        const bool first = !running_;
        advance(unwrap(system));
        // The first call makes room, so that no later one allocates.
        can_finish_ = first || route_.is_landing() ||
                      driver_resolution(current_time()) > reach(current_time() - previous_t_);
        if (can_finish_)
            keep(system);
        return {previous_t_, current_time()};
    }

    /// The state at a time within the last step.
    ///
    /// odeint's drivers also ask for a time that the step was meant to reach and did not. The
    /// stepper then takes the missing steps with a copy of the last system.
    template <class StateOut>
    void calc_state(time t, StateOut&& x) {
        if (falls_short_of(t)) {
            route_.land_after(t - current_time());
            plan();
            while (!has_reached(t))
                finish_(*this);
        }
        read_state(t, x, *spare_);
    }

    template <class StateOut>
    void calc_state(time t, StateOut&& x) const {
        if (falls_short_of(t))
            return dense_stepper(*this).calc_state(t, x);
        if constexpr (std::is_same_v<bare_t<StateOut>, state>) {
            read_state(t, x, x);
        } else {
            box<state> spare = y_;
            read_state(t, x, *spare);
        }
    }

    const state& current_state() const { return *y_; }
    const state& previous_state() const { return *previous_y_; }
    time current_time() const { return route_.now(); }
    time previous_time() const { return previous_t_; }
    /// The next step will be no longer than this.
    time current_time_step() const { return route_.dt(); }

    /// Drops the history, as after a jump in f. The run goes on from the current state.
    void reset() {
        running_ = false;
        if (initialized_)
            plan();
    }

    /// Only checks x against the orders, since initialize sizes the work space.
    template <class StateIn>
    void adjust_size(const StateIn& x) {
        route_.form().fit(Core::name, x);
    }

    auto& algebra() { return core_.space().algebra(); }
    const auto& algebra() const { return core_.space().algebra(); }

    friend time terminal_of_run(const dense_stepper& stepper) {
        return stepper.route_.form().terminal();
    }
    friend const Core& core_of(const dense_stepper& stepper) { return stepper.core_; }

private:
    /// Interpolation is good this far beyond the end of a step.
    static time reach(const time& step) { return abs(step) * static_cast<time>(0x1p-20); }

    void plan() {
        if (running_)
            route_.plan(core_.tau() + core_.proposal());
        else
            route_.plan_first();
    }

    bool covers(const time& tau) const { return route_.lead(tau, core_.tau()) <= beyond_; }

    template <class System>
    void advance(System& system) {
        instant<time> next = route_.goal();
        if (route_.is_on_terminal(current_time())) {
            route_.require_within_reach(Core::name, next.t);
            core_.space().copy(*y_, *previous_y_);
        } else {
            try {
                next = run_core(system);
            } catch (const core_stopped& stopped) {
                reset();
                throw_stopped(Core::name, route_.form().to_time(core_.tau()),
                              stopped.reason.c_str());
            } catch (...) {
                // The method can go on, but may have left the last step behind.
                can_interpolate_ = can_finish_ = false;
                if (core_.tau() == start_)
                    reset();
                else
                    core_.forget_attempts();
                throw;
            }
            if (next.tau == core_.tau())
                core_.space().copy(core_.state(), *previous_y_);
            else
                core_.interpolate(next.tau, *previous_y_);
            std::swap(y_, previous_y_);
            can_interpolate_ = true;
        }
        previous_t_ = current_time();
        route_.move_to(next.t);
        plan();
    }

    /// Steps until t has moved. Beside a terminal other than 0 that can take many steps in τ.
    template <class System>
    instant<time> run_core(System& system) {
        if (!running_) {
            const time tau = route_.form().to_tau(current_time());
            core_.start(*y_, tau, route_.stop() - tau);
            guard_.restart(tau, route_.stop() - tau);
            start_ = tau;
            beyond_ = 0;
            running_ = true;
        }
        const formed_system in_tau{route_.form(), core_.space(), system};
        while (!covers(route_.stop())) {
            const time from = core_.tau();
            const time wanted = core_.proposal();
            guard_.count(from);
            guard_.check_step(from, wanted);
            if (!core_.attempt(in_tau, route_.lead(from + wanted, route_.stop()) > 0
                                           ? time(route_.stop() - from)
                                           : wanted))
                continue;
            beyond_ = reach(core_.tau() - from);
            if (covers(route_.stop()))
                break;
            const instant<time> reached = route_.at(core_.tau());
            if (route_.lead(reached.t, route_.goal().t) < 0 &&
                route_.lead(reached.t, current_time()) > 0 && !route_.is_on_terminal(reached.t))
                return reached;
        }
        return route_.goal();
    }

    bool has_reached(const time& t) const {
        return route_.lead(t, current_time()) <= 0 || covers(route_.form().to_tau(t));
    }

    /// Whether a time before the last step is within rounding of it, on both clocks.
    bool is_just_behind(const time& t, const time& tau) const {
        return abs(previous_t_ - t) <= driver_resolution(t) &&
               abs(route_.form().to_tau(previous_t_) - tau) <=
                   std::max<time>(beyond_, 64 * driver_resolution(tau));
    }

    bool falls_short_of(const time& t) const {
        return can_finish_ && running_ && route_.may_ask_for(t) && !has_reached(t);
    }

    template <class Out>
    void read_state(const time& t, Out& out, state& spare) const {
        require_finite_time(Core::name, "the time", t);
        if (!initialized_)
            throw_error<std::logic_error>(Core::name, "call initialize before calc_state");
        resize_like(Core::name, out, *y_);
        if (t == current_time() ||
            (route_.is_on_terminal(t) && route_.is_on_terminal(current_time()))) {
            route_.require_within_reach(Core::name, t);
            return core_.space().copy(*y_, out);
        }
        if (t == previous_t_)
            return core_.space().copy(*previous_y_, out);
        // integrate_n_steps asks for the start only once t is an epsilon past it, many steps later.
        if (t == first_t_ && abs(previous_t_ - t) <= driver_resolution(t))
            return core_.space().copy(*first_y_, out);
        const time tau = route_.form().to_tau(t);
        if (!running_ || !can_interpolate_) {
            if (abs(tau - route_.form().to_tau(current_time())) <= 4 * driver_resolution(tau))
                return core_.space().copy(*y_, out);
            throw_error<std::logic_error>(
                Core::name, "calc_state needs a step first, to reach t = ", t,
                "; integrate_const takes none unless the interval is at least 2 dt long, so use a "
                "smaller dt, integrate_times or integrate_adaptive");
        }
        if ((route_.lead(previous_t_, t) > 0 && !is_just_behind(t, tau)) ||
            (route_.lead(t, current_time()) > 0 && !covers(tau)))
            throw_error<std::domain_error>(Core::name,
                                           "calc_state needs a time in the last step, from ",
                                           previous_t_, " to ", current_time(), ", got ", t);
        if constexpr (std::is_same_v<Out, state>) {
            core_.interpolate(tau, out);
        } else {
            core_.interpolate(tau, spare);
            core_.space().copy(spare, out);
        }
    }

    template <class System>
    struct finisher {
        std::optional<System> system;
        void operator()(dense_stepper& stepper) { stepper.advance(unwrap(*system)); }
    };

    template <class System>
    void keep(const System& system) {
        if (auto* held = finish_.template target<finisher<System>>())
            held->system.emplace(system);
        else
            finish_ = finisher<System>{system};
    }

    Core core_;
    itinerary<Form, time> route_;
    progress_guard<time> guard_;
    box<state> y_;
    box<state> previous_y_;
    box<state> first_y_;
    box<state> spare_;
    time first_t_ = 0;
    time previous_t_ = 0;
    time beyond_ = 0;
    time start_ = 0;
    bool initialized_ = false;
    bool running_ = false;
    bool can_interpolate_ = false;
    bool can_finish_ = false;
    std::function<void(dense_stepper&)> finish_;
};

} // namespace conformable::detail

#endif
