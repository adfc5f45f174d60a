// Drives a method towards a stop that it is told.
#ifndef CONFORMABLE_DETAIL_RUN_RUN_HPP
#define CONFORMABLE_DETAIL_RUN_RUN_HPP

#include <conformable/detail/equation/hidden_system.hpp>
#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/run/attempt_watch.hpp>
#include <conformable/detail/run/diagnosis.hpp>

#include <boost/assert.hpp>

#include <cstddef>
#include <functional>
#include <utility>

namespace conformable::detail {

/// What the caller of a whole run can add when it stalls.
template <class State>
struct run_owner {
    const State& y0;
    /// Gives up a tolerance that the library chose, or gives false. It may be empty.
    std::function<bool()> loosen;
};

/// A method, its clock and its limits. All times are in τ.
template <class Method>
class run {
    using state = typename Method::types::state_type;
    using time = typename Method::types::time_type;
    static constexpr bool crosses_jumps = lends_tolerances_v<Method> && !Method::has_memory;

public:
    run(Method method, tau_form<time> form, const time& max_dt)
        : method_(std::move(method)), form_(std::move(form)),
          max_dt_(largest_step(Method::name, max_dt)) {}

    /// Builds the method in its place.
    template <class... Arguments>
    run(tau_form<time> form, const time& max_dt, Arguments&&... arguments)
        : method_(std::forward<Arguments>(arguments)...), form_(std::move(form)),
          max_dt_(largest_step(Method::name, max_dt)) {}

    Method& method() { return method_; }
    const Method& method() const { return method_; }
    tau_form<time>& form() { return form_; }
    const tau_form<time>& form() const { return form_; }
    run_clock<time>& clock() { return form_.clock(); }
    const run_clock<time>& clock() const { return form_.clock(); }
    bool has_orders_per_component() const { return form_.is_per_component(); }
    progress_guard<time>& guard() { return watch_.guard; }
    /// In t, and infinite if there is no limit.
    const time& max_dt() const { return max_dt_; }
    bool is_crossing_jump() const { return watch_.jump.is_on(); }
    const counts& work() const { return work_; }
    /// A twin has made a run in its place.
    void take_from_twin(const counts& more, std::size_t order) {
        work_.combine(more, std::plus<>());
        order_of_twin_ = order;
    }
    unsigned short last_order() const {
        return static_cast<unsigned short>(order_of_twin_ != 0 ? order_of_twin_
                                                               : method_.last_order());
    }
    /// Where the last accepted step began.
    const time& step_start() const { return step_start_; }

    /// Throws unless states like x can be served.
    template <class StateIn>
    void fit(const StateIn& x) {
        watch_.jump = {};
        form_.fit(Method::name, x);
        method_.fit(x);
    }

    template <class System>
    auto equation_of(System& system) {
        auto&& bound = method_.bind(system);
        return equation{form_, method_.space(), bound, work_};
    }

    /// For a new run whose `length` is known. `most_steps` replaces the built-in limits, unless it
    /// is 0.
    void begin_whole(const state& y0, const time& length, std::size_t most_steps) {
        method_.forget(y0);
        method_.expect_length(length);
        watch_.guard.begin_whole(length, most_steps, Method::has_memory);
    }

    void start(const state& y, const time& tau, const time& stop) {
        BOOST_ASSERT(is_finite(tau) && !is_nan(stop));
        direction_ = stop < tau ? -1 : 1;
        step_start_ = tau;
        order_of_twin_ = 0;
        if constexpr (crosses_jumps)
            watch_.jump.finish(method_.allowed());
        method_.start(y, tau, stop - tau);
    }

    /// With memory, a jump in f moves y like h^α, and in a constraint at once. No step that τ
    /// resolves may bring that within the tolerance. The run must then skip the jump and start
    /// afresh, unless it just did.
    bool is_stalled() const {
        const time tau = method_.tau();
        return (Method::has_memory || method_.has_mass()) &&
               abs(method_.proposal()) < shortest_step(tau) &&
               abs(tau) > 1024 * jump_width(clock().origin().t, tau);
    }

    /// Whether the next attempt goes all the way to `stop`. It stretches rather than leave a
    /// sliver.
    bool aims_at(const time& stop) const {
        const time wanted = method_.proposal();
        return direction_ * (stop - method_.tau()) <= abs(wanted) + overhang(wanted);
    }

    /// One attempt that does not pass `stop`. No time before `first_read` will be interpolated.
    template <class System>
    CONFORMABLE_DETAIL_INLINE bool attempt(System& system, const time& stop, const time& first_read,
                                           const run_owner<state>* owner = nullptr) {
        const time from = method_.tau();
        watch_.check(
            from, method_.stiff_steps(), [&] { return method_.proposal(); },
            [&](stall kind) { meet_stall(kind, system, stop, owner); },
            [&] { look_for_jump(system, stop); });
        const time step = aims_at(stop) ? time(stop - from) : time(method_.proposal());
        const time end = from + step;
        if (!method_.attempt(equation_of(system), step,
                             direction_ * (first_read - end) <= 2 * rounding_of(end))) {
            ++work_.rejections;
            return false;
        }
        ++work_.steps;
        if (const std::size_t which = method_.last_method(); which > 0)
            ++work_.steps_of_others[which - 1];
        step_start_ = from;
        watch_.guard.count_steps(method_.tau() - from);
        return true;
    }

private:
    template <class System>
    void look_for_jump([[maybe_unused]] System& system, [[maybe_unused]] const time& stop) {
        if constexpr (crosses_jumps) {
            if (!method_.has_mass())
                with_system_hidden<typename Method::types>(equation_of(system), [&](const auto& f) {
                    watch_.jump.look(f, method_.allowed(), method_.state(), method_.tau(), stop);
                });
        }
    }

    /// Giving up comes last: after the plain tolerance, and after each other method.
    template <class System>
    CONFORMABLE_DETAIL_RARE void meet_stall(stall kind, System& system, const time& stop,
                                            const run_owner<state>* owner) {
        const box<state> y(method_.state());
        const time tau = method_.tau();
        const time step = direction_ * std::min<time>(abs(method_.proposal()), abs(stop - tau));
        stalled_run<typename Method::types> trouble{kind, *y, tau, step, watch_.guard};
        if constexpr (shows_tolerances_v<Method>)
            trouble.allowed = &method_.allowed();
        trouble.suits_stiffness = Method::suits_stiffness;
        trouble.has_mass = method_.has_mass();
        trouble.y0 = owner != nullptr ? &owner->y0 : nullptr;
        trouble.rescue = [&] {
            if (owner == nullptr || !owner->loosen || !owner->loosen())
                return kind == stall::no_step && method_.change_method(stop - tau);
            start(*y, tau, stop);
            return true;
        };
        with_system_hidden<typename Method::types>(
            equation_of(system), [&](const auto& f) { rescue_or_give_up(f, trouble); });
    }

    Method method_;
    tau_form<time> form_;
    time max_dt_;
    attempt_watch<typename Method::types> watch_;
    counts work_;
    std::size_t order_of_twin_ = 0;
    time direction_ = 1;
    time step_start_ = 0;
};

template <class Method>
Method method_in(const run<Method>&);

/// Of one of the library's dense steppers.
template <class Stepper>
using method_of = decltype(method_in(run_of(std::declval<const Stepper&>())));

} // namespace conformable::detail

#endif
