// The one contract of every adaptive method. A method knows τ, and nothing of t, of events or of
// odeint's drivers.
//
//     class method : public method_base<Types> {
//         static constexpr const char* name;
//
//         // Starts from y, at the start of a run or after a stop or an action. It keeps what still
//         // serves, such as the length of its steps. The first is at most `longest`, whose sign
//         // is the direction.
//         void start(const State& y, Time tau, Time longest);
//         // Tries to advance by `step` or less, and sets the next proposal. If `is_read`, the step
//         // must be fit for the last two functions. It may throw method_stopped; after that or any
//         // other exception, the last accepted step is as it was.
//         bool attempt(const equation<...>&, Time step, bool is_read);
//         // Undoes what attempts have learnt since the last accepted step.
//         void forget_attempts();
//         // f may have changed. Takes that in, or gives false if the method must start afresh.
//         bool review(const equation<...>&);
//         // From the next run on, its errors are about this factor times those that it was made
//         for. void scale_tolerances(Value factor);
//
//         Time tau() const;
//         Time proposal() const;
//         const State& state() const;
//         void interpolate(Time tau, State& out) const;   // within the last step
//         const segment<State, Time>& last_segment();
//     };
//
// method_base has the rest, with defaults. Beyond those, a run calls only:
//
//     // If the method has them, as from method_with_tolerances.
//     tolerances<State, Value>& allowed();
//     void describe(stepper_recipe&) const;
//
//     // If it `has_delays`; see delay/method.hpp.
//     Time begin_leg(const equation<...>&, const State& y, bool is_stop, Time promised, Time end);
//     Time earliest_end(Time t) const;
//     void note_twin(Time t0, bool has_stepped);
//
// A step_plan gives it the step to resume in `start`, and all that `forget_attempts` needs.
#ifndef CONFORMABLE_DETAIL_EQUATION_METHOD_HPP
#define CONFORMABLE_DETAIL_EQUATION_METHOD_HPP

#include <conformable/detail/equation/first_slope.hpp>
#include <conformable/detail/equation/recipe.hpp>
#include <conformable/detail/equation/step_plan.hpp>
#include <conformable/detail/equation/tau_form.hpp>
#include <conformable/detail/state/segment.hpp>
#include <conformable/detail/state/tolerances.hpp>
#include <conformable/detail/state/types.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail {

/// A system of more components is taken for a grid.
inline constexpr std::size_t small_system = 32;
/// From so many components on, work space is taken only when it is needed, and given back.
inline constexpr std::size_t large_state = 16384;

/// The defaults of the contract's optional parts.
template <class Types>
class method_base {
    using time = typename Types::time_type;

public:
    using types = Types;
    /// Whether the state at one time does not decide the solution after it.
    static constexpr bool has_memory = false;
    /// Whether y may move faster than any step resolves, where f jumps.
    static constexpr bool may_jump = false;
    /// Whether f reads the past; see delay/method.hpp.
    static constexpr bool has_delays = false;
    /// Whether f is run on other numbers than the state's.
    static constexpr bool runs_series = false;
    /// Whether stiffness is no reason for it to fail.
    static constexpr bool suits_stiffness = false;
    /// In solve, unless it has a max_dt. With its stages it then looks at f about fifty times.
    static constexpr int fewest_steps = 10;
    /// A method that tries `longest` at once is offered only this part of a leg.
    static constexpr int first_steps_in_leg = 1;

    explicit method_base(const typename Types::algebra_type& algebra = {}) : space_(algebra) {}

    const space_of<Types>& space() const { return space_; }

    /// Throws if the method cannot serve states like x.
    template <class State>
    void fit(const State& /*x*/) {}

    /// These throw if the method cannot run in the direction of dt, or begin a run at t.
    void require_direction(const time& /*dt*/) const {}
    void require_start(const time& /*t*/, const time& /*terminal*/) const {}

    /// For a method that keeps a past: whether a driver's start at t continues the last run.
    bool goes_on_at(const time& t, const time& terminal) const { return t != terminal; }
    /// These throw unless a caller's state at t goes on from the past that ends at `end`.
    void require_no_gap(bool /*is_joined*/, const time& /*t*/, const time& /*end*/) const {}
    void require_own_state(bool /*is_own*/, const time& /*t*/) const {}

    /// The system as the method calls it.
    template <class System>
    System& bind(System& system) {
        return system;
    }

    /// How many more orders of smoothness y has than f, at the least.
    double smoothing() const { return 1; }

    /// A new run begins, with states like x. `start` comes next.
    template <class State>
    void forget(const State& /*x*/) {}

    /// After `forget`, if it is known how far the run goes in τ.
    void expect_length(const time& /*length*/) {}

    /// The last step counts only up to τ, where the run will start again. False if it is too late.
    bool cut(const time& /*tau*/) { return true; }

    /// Whether f is not the derivative of y. The method then has
    ///
    ///     void find_rate(const equation<...>&, const State& y, Time tau, State& rate);
    bool has_mass() const { return false; }
    /// Whether some unknowns follow at once from the others.
    bool has_constraints() const { return false; }
    /// A flag for each component that may be such an unknown, or none without constraints.
    std::vector<char> algebraic_unknowns() const { return {}; }

    /// Before `start`: moves y to the state that the equation asks for at τ, and gives whether that
    /// changed it. It throws method_stopped if there is none.
    template <class Equation, class State>
    bool make_consistent(const Equation& /*f*/, State& /*y*/, const time& /*tau*/) {
        return false;
    }

    /// What the user must know of the last run, or null.
    const char* remark() const { return nullptr; }

    /// Sets to zero the components of a slope that do not move y at once, as with an order above 1.
    template <class State>
    void drop_inert(State& /*slope*/) const {}

    /// Multiplies a change in f by (I - h J / γ)⁻¹, as Hairer filters an error estimate. That
    /// leaves what stiffness does not damp over a step.
    template <class State>
    void filter(State& /*change*/) {}

    /// The Jacobian of the last step by rows, if that step damps fast modes and the system is
    /// small.
    std::vector<double> small_jacobian() const { return {}; }
    /// The next step is to take a new one.
    void renew_jacobian() {}

    /// The last step will be read several times.
    void expect_reads() {}

    /// From the next start on, the absolute tolerance of component i is so many times smaller.
    void tighten(std::size_t /*i*/, int /*times*/) {}

    /// No step is short enough. A team starts afresh with another member, or gives false if all
    /// have failed here.
    bool change_method(const time& /*longest*/) { return false; }

    /// For a team of methods: their names, and which of them took the last step.
    static constexpr method_names members{};
    std::size_t last_method() const { return 0; }

    /// How many of the recent steps stability has limited, and not accuracy.
    std::size_t stiff_steps() const { return 0; }

private:
    space_of<Types> space_;
};

template <class Method>
constexpr method_names names_of() {
    return Method::members[0] != nullptr ? Method::members : method_names{Method::name};
}

/// Such a method cannot start again from a state alone, and each of its legs has its own clock.
template <class Method>
inline constexpr bool keeps_past_v = Method::has_memory || Method::has_delays;

template <class Types>
using tolerances_of = tolerances<typename Types::state_type, typename Types::value_type>;

/// The base of a method whose tolerances the run may read, and may change between attempts.
template <class Types, class Base = method_base<Types>>
class method_with_tolerances : public Base {
public:
    method_with_tolerances(const char* where, tolerances_of<Types> allowed,
                           const typename Types::algebra_type& algebra)
        : Base(algebra), name_(where), allowed_(std::move(allowed)) {}

    tolerances_of<Types>& allowed() { return allowed_; }
    const tolerances_of<Types>& allowed() const { return allowed_; }

    template <class State>
    void fit(const State& x) {
        allowed_.fit(name_, x);
    }

    void tighten(std::size_t i, int times) { allowed_.tighten(i, times); }
    void scale_tolerances(const typename Types::value_type& factor) { allowed_.scale(factor); }

    /// A method that was given more adds that.
    void describe(stepper_recipe& recipe) const {
        recipe.stepper = name_;
        recipe.abs_tol = allowed_.given();
        recipe.rel_tol = allowed_.given_relative();
    }

private:
    const char* name_;
    tolerances_of<Types> allowed_;
};

template <class Method>
using allowed_shape = decltype(std::declval<Method&>().allowed());

/// odeint's own steppers keep theirs to themselves.
template <class Method>
inline constexpr bool shows_tolerances_v = is_valid_v<allowed_shape, Method>;

template <class Method>
using lent_shape = decltype(std::declval<Method&>().allowed().set_abs_tol(0, 0));

/// Whether the run may change them too.
template <class Method>
inline constexpr bool lends_tolerances_v = is_valid_v<lent_shape, Method>;

} // namespace conformable::detail

#endif
