// The one contract of every adaptive method. A method knows τ, and nothing of t, of events or of
// odeint's drivers.
//
//     class method : public method_base<Types> {
//         static constexpr const char* name;
//
//         // Forgets any history. The first step is at most `longest`, which gives the direction.
//         void start(const State& y, Time tau, Time longest);
//         // Tries to advance by `step` or less, and sets the next proposal. If `is_read`, the step
//         // must be fit for the last two functions. It may throw method_stopped; after that or any
//         // other exception, the last accepted step is as it was.
//         bool attempt(const equation<...>&, Time step, bool is_read);
//         // Undoes what attempts have learnt since the last accepted step.
//         void forget_attempts();
//         // f may have changed. Takes that in, or gives false if the method must start afresh.
//         bool review(const equation<...>&);
//
//         Time tau() const;
//         Time proposal() const;
//         const State& state() const;
//         void interpolate(Time tau, State& out) const;   // within the last step
//         const segment<State, Time>& last_segment();
//     };
#ifndef CONFORMABLE_DETAIL_EQUATION_METHOD_HPP
#define CONFORMABLE_DETAIL_EQUATION_METHOD_HPP

#include <conformable/detail/equation/tau_form.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/state/segment.hpp>
#include <conformable/detail/state/types.hpp>

#include <cstddef>

namespace conformable::detail {

/// The defaults of the contract's optional parts.
template <class Types>
class method_base {
public:
    using types = Types;
    /// Whether the state at one time does not decide the solution after it.
    static constexpr bool has_memory = false;
    /// A method that tries `longest` at once is offered only this part of a leg.
    static constexpr int first_steps_in_leg = 1;

    explicit method_base(const typename Types::algebra_type& algebra = {}) : space_(algebra) {}

    const space_of<Types>& space() const { return space_; }

    /// Throws if the method cannot serve states like x.
    template <class State>
    void fit(const State& /*x*/) {}

    /// The last step will be read several times.
    void expect_reads() {}

    /// How many of the recent steps stability has limited, and not accuracy.
    std::size_t stiff_steps() const { return 0; }

private:
    space_of<Types> space_;
};

/// Ends a run whose very first slope is no number.
[[noreturn]] inline void refuse_first_slope(bool on_terminal) {
    throw method_stopped{
        on_terminal
            ? "the state or the system's value on the terminal is NaN or infinite. If f is "
              "infinite "
              "there but integrable, like (t - a)^(-p) g, solve for g with the conformable order "
              "alpha - p, which is the same equation"
            : "the state or the system's value there is NaN or infinite"};
}

template <class Time, class Space, class System, class State, class Deriv>
void evaluate_first_slope(const equation<Time, Space, System>& f, const State& y, Deriv& slope,
                          const Time& tau) {
    f(y, slope, tau);
    if (!all_finite(f.space, y) || !all_finite(f.space, slope))
        refuse_first_slope(f.form.clock().to_time(tau) == f.form.clock().terminal());
}

/// With a stop on the terminal, f is first asked a rounding later, where it is finite in any case.
template <class Deriv, class Time, class Space, class System, class State>
void require_bounded_at_terminal(const equation<Time, Space, System>& f, const State& y) {
    const Time terminal = f.form.clock().terminal();
    const Time gap = f.form.clock().stage_time(0) - terminal;
    if (f.form.clock().origin().t != terminal || gap == 0)
        return;
    box<Deriv> slope;
    resize_all("solve", y, slope);
    const auto size_at = [&](const Time& t) {
        f.at(*box<State>(y), *slope, 0, f.form.clock().confined(t));
        return max_norm(f.space, *slope);
    };
    if (size_at(terminal + gap) > size_at(terminal + 256 * gap) * 17 / 16)
        refuse_first_slope(true);
}

} // namespace conformable::detail

#endif
