// odeint's Dense Output Stepper in t, as a shim over a run.
#ifndef CONFORMABLE_DETAIL_ODEINT_DENSE_STEPPER_HPP
#define CONFORMABLE_DETAIL_ODEINT_DENSE_STEPPER_HPP

#include <conformable/detail/odeint/dense_planner.hpp>
#include <conformable/detail/odeint/missing_alpha.hpp>
#include <conformable/detail/state/same_state.hpp>
// <conformable/solve.hpp> then leaves this to the header of each stepper.
#ifdef CONFORMABLE_SEPARATE_COMPILATION
#include <conformable/detail/odeint/stepper_solve.hpp>
#endif

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>

#include <cstddef>
#include <memory>
#include <utility>

namespace conformable::detail {

/// One do_step is usually one step of the method. It takes more to land where a driver asks, and
/// where steps are too short for t or for the drivers to see. Their segments are then kept, so that
/// calc_state only reads.
template <class Method>
class dense_stepper : public dense_planner<Method> {
    using base = dense_planner<Method>;
    using state = typename Method::types::state_type;
    using time = typename Method::types::time_type;
    static constexpr const char* name = Method::name;

public:
    using stepper_category = odeint::dense_output_stepper_tag;

    dense_stepper(Method method, tau_form<time> form, const time& max_dt = time(0))
        : base(std::in_place, std::move(method), std::move(form), max_dt) {}

    /// Builds the method in its place. To move one takes much code.
    template <class... Arguments>
    dense_stepper(tau_form<time> form, const time& max_dt, Arguments&&... arguments)
        : base(std::in_place, std::move(form), max_dt, std::forward<Arguments>(arguments)...) {}

    template <class Never = void>
    dense_stepper() : dense_stepper(missing_alpha<dense_stepper, Never>()) {}

    using base::calc_state, base::current_time;

    /// Starts a run at (t, x) with a first step of at most dt. Given its own current_state() and
    /// current_time(), the stepper goes on: it looks whether f has changed, and the next do_step
    /// ends at t + dt.
    template <class StateIn>
    void initialize(const StateIn& x, time t, time dt) {
        require_finite_time(name, "the step dt", dt);
        if (initialized_ && static_cast<const void*>(std::addressof(x)) == std::addressof(*y_) &&
            t == current_time()) {
            if (driver_.reverses(dt))
                start_afresh(t, dt);
            driver_.land_after(dt);
            f_may_have_changed_ = true;
            return plan();
        }
        run_.clock().check(name, t);
        adjust_size(x);
        run_.method().require_direction(dt);
        if constexpr (keeps_past_v<Method>) {
            if (run_.method().goes_on_at(t, run_.clock().terminal()))
                return resume(x, t, dt);
        }
        resize_like(name, *y_, x);
        space().copy(x, *y_);
        resize_all(name, *y_, previous_y_, first_y_);
        start_afresh(t, dt);
        plan();
    }

    /// Takes one step, and gives the times of its two ends.
    template <class System>
    std::pair<time, time> do_step(System system) {
#ifdef CONFORMABLE_SEPARATE_COMPILATION
        using unwrapped = std::remove_reference_t<decltype(unwrap(system))>;
        if constexpr (std::is_same_v<state, compiled::numbers> &&
                      compiled::serves<Method, unwrapped>()) {
            compiled::system_on_vectors<state, unwrapped> f(unwrap(system));
            return compiled::do_step(*this, f.template reference<Method::has_delays>());
        } else
#endif
            return step(unwrap(system));
    }

    template <class System>
    friend std::pair<time, time> step_of(dense_stepper& stepper, System& system) {
        return stepper.step(system);
    }

    /// Drops the history, as after a jump in f. The run goes on from the current state.
    void reset() {
        running_ = false;
        if (initialized_)
            plan_restart();
    }

    /// Only checks x, since initialize sizes the work space.
    template <class StateIn>
    void adjust_size(const StateIn& x) {
        run_.fit(x);
    }

    auto& algebra() {
        return space().algebra();
    }
    const auto& algebra() const {
        return space().algebra();
    }

    friend time terminal_of_run(const dense_stepper& stepper) {
        return stepper.run_.clock().terminal();
    }
    friend const run<Method>& run_of(const dense_stepper& stepper) {
        return stepper.run_;
    }

    /// For a caller that drives the run itself. The stepper then needs initialize again.
    friend run<Method>& take_run(dense_stepper& stepper) {
        stepper.initialized_ = false;
        return stepper.run_;
    }

private:
    using base::covers, base::last_step, base::method_tau, base::must_land, base::plan, base::space;
    using base::dt_, base::goal_, base::nearby_, base::running_, base::stop_;
    using base::first_t_, base::first_y_, base::previous_t_, base::previous_y_, base::tau_,
        base::y_;
    using base::initialized_, base::reads_, base::driver_, base::run_, base::steps_;

    template <class System>
    CONFORMABLE_DETAIL_INLINE std::pair<time, time> step(System& system) {
        if (!initialized_)
            throw_error<std::logic_error>(name, "call initialize before do_step");
        instant<time> next = goal_;
        if (driver_.is_on_terminal(current_time())) {
            driver_.require_within_reach(name, next.t);
            space().copy(*y_, *previous_y_);
        } else {
            next = guarded_advance(system);
            hand_over(y_, previous_y_);
            steps_.read(run_, next.tau, *y_);
            steps_.drop_before(tau_);
            if (std::exchange(reads_, 0) > 1)
                run_.method().expect_reads();
        }
        previous_t_ = current_time();
        tau_ = next.tau;
        driver_.move_to(next.t);
        if (Method::has_delays && next.t >= driver_.stop()) {
            // The step to a kink may have been a sliver.
            dt_ = std::max<time>(dt_, (next.t - run_.clock().origin().t) / 4);
            reset();
        }
        plan();
        return {previous_t_, current_time()};
    }

    /// Drivers rely on the plan, so it allows for the kinks that the restart may bring.
    void plan_restart() {
        if constexpr (Method::has_delays)
            driver_.stop_at(run_.method().earliest_end(current_time()));
        plan();
    }

    /// Starts on a fresh clock.
    void start_afresh(const time& t, const time& dt) {
        run_.method().require_direction(dt);
        run_.method().forget(*y_);
        run_.clock().rewind();
        nearby_.forget();
        begin(t, dt);
        steps_.clear(driver_.direction());
    }

    /// With dt = 0 the run goes forwards, from a step that the method will soon correct.
    void begin(const time& t, const time& dt) {
        space().copy(*y_, *previous_y_);
        space().copy(*y_, *first_y_);
        previous_t_ = first_t_ = t;
        dt_ = dt == 0 ? time(driver_resolution(t, time(sqrt(epsilon<time>())))) : dt;
        tau_ = run_.clock().to_tau(t);
        driver_.begin(t, dt);
        initialized_ = true;
        running_ = false;
    }

    /// With a past, a run goes on only from a time in the method's last step.
    template <class StateIn>
    void resume(const StateIn& x, const time& t, const time& dt) {
        Method& method = run_.method();
        if (!initialized_ || previous_t_ == current_time())
            method.require_start(t, run_.clock().terminal());
        if (!initialized_)
            throw_error<std::logic_error>(name, "a step at t = ", t,
                                          " does not continue the past, since solve has kept that. "
                                          "To start afresh there, make a new stepper");
        const time tau = run_.clock().to_tau(t);
        // A driver may end a rounding short of the time that it was given.
        const bool is_at_end = t >= current_time() && t - current_time() <= rounding_of(t);
        const bool is_in_step = steps_.has_step() && tau >= run_.step_start() && t < current_time();
        method.require_no_gap(is_at_end || is_in_step, t, current_time());
        box<state> own = y_;
        if (!is_at_end)
            calc_state(t, *own);
        method.require_own_state(detail::same_size(*own, x) && same_state(space(), *own, x), t);
        require_same_size(name, *own, x, "the state");
        method.require_no_gap(is_at_end || method.cut(tau), t, current_time());
        space().copy(x, *own);
        if (!is_at_end)
            steps_.clear(1);
        std::swap(y_, own);
        begin(t, dt);
        plan_restart();
    }

    template <class System>
    instant<time> guarded_advance(System& system) {
        try {
            return advance(system);
        } catch (const method_stopped& stopped) {
            reset();
            throw_stopped(name, run_.clock().to_time(method_tau()), stopped.reason.c_str());
        } catch (...) {
            if (steps_.has_step())
                run_.method().forget_attempts();
            else
                reset();
            throw;
        }
    }

    template <class System>
    instant<time> advance(System& system) {
        const bool lands = must_land();
        if (!running_ || f_may_have_changed_)
            prepare(system);
        const instant<time> next = goal_;
        // The usual case: one step of the method is all, and nothing else is kept.
        if (!keeps_past_v<Method> && steps_.is_plain() && !lands && tau_ == method_tau() &&
            run_.attempt(system, stop_, tau_)) {
            steps_.add(run_, true);
            if (CONFORMABLE_DETAIL_USUALLY(method_tau() == next.tau && !driver_.is_short(next.t)))
                return next;
            return finish_advance(system, false, true);
        }
        return finish_advance(system, lands, false);
    }

    template <class System>
    BOOST_NOINLINE instant<time> finish_advance(System& system, bool lands, bool has_moved) {
        // Beside a terminal other than 0, it can take many steps in τ to move t.
        instant<time> next = goal_;
        while (!covers(stop_)) {
            if (Method::has_memory && run_.is_stalled())
                return skip_jump();
            if (!(std::exchange(has_moved, false) || attempt(system, stop_, lands)) || lands ||
                covers(stop_))
                continue;
            const instant<time> reached =
                run_.clock().last_named(method_tau(), driver_.direction());
            if (driver_.lead(reached.t, goal_.t) < 0 &&
                driver_.lead(reached.t, current_time()) > 0 && !driver_.is_on_terminal(reached.t)) {
                next = reached;
                break;
            }
        }
        if (driver_.is_short(next.t))
            run_ahead(system, next.t);
        return next;
    }

    template <class System>
    BOOST_NOINLINE void prepare(System& system) {
        const bool goes_on = running_ && run_.method().review(run_.equation_of(system));
        f_may_have_changed_ = false;
        if (goes_on)
            return;
        if (steps_.has_step())
            run_.method().cut(tau_);
        steps_.close_at(run_, tau_);
        if constexpr (keeps_past_v<Method>) {
            // The first steps may be far shorter than the old τ resolves.
            run_.clock().set_origin(current_time());
            tau_ = 0;
        }
        if constexpr (Method::has_delays)
            driver_.stop_at(run_.method().begin_leg(run_.equation_of(system), *y_, false,
                                                    must_land() ? goal_.t : current_time(),
                                                    infinity<time>()));
        running_ = false;
        plan();
        run_.method().make_consistent(run_.equation_of(system), *y_, tau_);
        run_.start(*y_, tau_, stop_);
        run_.guard().begin(stop_ - tau_, "start with a smaller dt", Method::has_memory);
        running_ = true;
    }

    instant<time> skip_jump() {
        const time t = run_.clock().to_time(method_tau());
        running_ = false;
        return {std::min<time>(t + jump_width(t, method_tau()), driver_.landing()), method_tau()};
    }

    /// Steps on until every time that a driver may take for reached can be read.
    template <class System>
    BOOST_NOINLINE void run_ahead(System& system, const time& t) {
        const time needed = run_.clock().to_tau(driver_.beyond(t, driver_slack(t)));
        const time stop = run_.clock().to_tau(driver_.beyond(t, driver_step(t)));
        while (driver_.lead(needed, method_tau()) > last_step() / 16 && !covers(stop))
            attempt(system, stop, true);
    }

    /// The last step is kept if this do_step needs it, or may yet fail after the method has moved.
    template <class System>
    bool attempt(System& system, const time& stop, bool must_arrive) {
        if (steps_.has_step() && (driver_.lead(method_tau(), tau_) > overhang(last_step()) ||
                                  (must_arrive && !run_.aims_at(stop))))
            steps_.keep_last(run_);
        const bool leaves_gap = steps_.leaves_gap(run_);
        if (!run_.attempt(system, stop, tau_))
            return false;
        steps_.add(run_, leaves_gap);
        return true;
    }

    bool f_may_have_changed_ = false;
};

} // namespace conformable::detail

#endif
