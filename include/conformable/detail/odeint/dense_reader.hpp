// The part of a Dense Output Stepper that only reads: its last do_step, and the states in it.
#ifndef CONFORMABLE_DETAIL_ODEINT_DENSE_READER_HPP
#define CONFORMABLE_DETAIL_ODEINT_DENSE_READER_HPP

#include <conformable/detail/odeint/driver_guard.hpp>
#include <conformable/detail/odeint/recent_steps.hpp>

#include <cstddef>
#include <memory>
#include <utility>

namespace conformable::detail {

template <class Method>
class dense_reader : public Method::types {
    using state = typename Method::types::state_type;
    using time = typename Method::types::time_type;
    static constexpr const char* name = Method::name;

public:
    /// The state at a time within the last step.
    template <class StateOut>
    void calc_state(time t, StateOut&& x) const {
        require_finite_time(name, "the time", t);
        if (!initialized_)
            throw_error<std::logic_error>(name, "call initialize before calc_state");
        resize_like(name, x, *y_);
        if constexpr (std::is_same_v<StateOut, state&>) {
            read(t, x);
        } else {
            box<state> spare = y_;
            read(t, *spare);
            space().copy(*spare, x);
        }
    }

    /// The same. It also notes how often steps are read.
    template <class StateOut>
    void calc_state(time t, StateOut&& x) {
        ++reads_;
        std::as_const(*this).calc_state(t, x);
    }

    const state& current_state() const { return *y_; }
    const state& previous_state() const { return *previous_y_; }
    time current_time() const { return driver_.now(); }
    time previous_time() const { return previous_t_; }

protected:
    template <class... Arguments>
    explicit dense_reader(std::in_place_t /*tag*/, Arguments&&... arguments)
        : run_(std::forward<Arguments>(arguments)...),
          driver_(run_.clock().terminal(), run_.max_dt()) {}

    const auto& space() const { return run_.method().space(); }
    time method_tau() const { return run_.method().tau(); }
    time last_step() const { return abs(method_tau() - run_.step_start()); }

    bool covers(const time& tau) const {
        return steps_.has_step() && driver_.lead(tau, method_tau()) <=
                                        std::max<time>(overhang(last_step()), rounding_of(tau));
    }

    run<Method> run_;
    driver_guard<time> driver_;
    recent_steps<Method> steps_;
    box<state> y_;
    box<state> previous_y_;
    box<state> first_y_;
    time tau_ = 0; ///< of the current state; the method may be further
    time first_t_ = 0;
    time previous_t_ = 0;
    std::size_t reads_ = 0;
    bool initialized_ = false;

private:
    /// The state that is held for exactly this time, if any.
    const state* node_at(const time& t) const {
        if (t == current_time())
            return std::addressof(*y_);
        if (driver_.is_on_terminal(t) && driver_.is_on_terminal(current_time())) {
            driver_.require_within_reach(name, t);
            return std::addressof(*y_);
        }
        if (t == previous_t_)
            return std::addressof(*previous_y_);
        // integrate_n_steps asks for the start only once t is an epsilon past it, many steps later.
        const bool is_start = t == first_t_ && abs(previous_t_ - t) <= driver_resolution(t);
        return is_start ? std::addressof(*first_y_) : nullptr;
    }

    /// Within the last do_step, or so near that drivers cannot tell and the segments still serve.
    bool can_read(const time& t, const time& tau) const {
        const time outside =
            std::max<time>(driver_.lead(previous_t_, t), driver_.lead(t, current_time()));

        if (outside <= driver_slack(t))
            return steps_.excess(run_, tau) <= std::max<time>(last_step() / 16, driver_step(tau));
        return driver_.lead(t, current_time()) > 0 && covers(tau);
    }

    [[noreturn]] void refuse_read(const time& t) const {
        if (previous_t_ != current_time())
            throw_error<std::domain_error>(name, "calc_state needs a time in the last step, from ",
                                           previous_t_, " to ", current_time(), ", got ", t);
        throw_error<std::logic_error>(
            name, "calc_state needs a step first, to reach t = ", t,
            "; integrate_const takes none unless the interval is at least 2 dt long, so use a "
            "smaller dt, integrate_times or integrate_adaptive");
    }

    CONFORMABLE_DETAIL_INLINE void read(const time& t, state& out) const {
        if (!keeps_past_v<Method> && steps_.is_plain() && previous_t_ < t && t < current_time()) {
            const time tau = run_.clock().to_tau(t);
            if (CONFORMABLE_DETAIL_USUALLY(run_.step_start() < tau && tau < method_tau()))
                return run_.method().interpolate(tau, out);
        }
        read_with_care(t, out);
    }

    BOOST_NOINLINE void read_with_care(const time& t, state& out) const {
        if (const state* node = node_at(t))
            return space().copy(*node, out);
        if (steps_.has_older_clock() && previous_t_ < t && t < current_time())
            return steps_.read_older(run_, t, out);
        time tau = run_.clock().to_tau(t);
        // y stands still while t skips a jump.
        if (Method::has_memory && t < current_time())
            tau = (std::min)(tau, tau_);
        if (steps_.is_empty() && abs(tau - tau_) <= 2 * driver_slack(tau))
            return space().copy(*y_, out);
        if (steps_.is_empty() || !can_read(t, tau))
            refuse_read(t);
        steps_.read(run_, tau, out);
    }
};

} // namespace conformable::detail

#endif
