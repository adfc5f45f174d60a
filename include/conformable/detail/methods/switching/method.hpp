// Takes each step with the method that costs least: explicit, Chebyshev or Radau.
//
// The team holds the methods, and a policy chooses among them for a whole run:
//
//     // These follow the run, as for a method.
//     void expect_length(Time length);
//     void cut(Time at, Time dropped);
//     void start(Time end);
//     // It may hand over to another method first.
//     bool attempt(team&, const equation<...>&, Time step, bool is_read);
//     // That method has found no step at all.
//     void note_failure(step_kind);
//     bool allows_implicit() const;
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_METHOD_HPP

#include <conformable/detail/methods/switching/cost_policy.hpp>
#include <conformable/detail/methods/switching/trial_policy.hpp>

#include <array>
#include <cstddef>
#include <functional>
#include <type_traits>

namespace conformable::detail {

template <class Types>
class switching_method : public method_team<Types> {
    using team = method_team<Types>;
    using state_type = typename Types::state_type;
    using time = typename Types::time_type;

public:
    using team::allowed, team::proposal, team::state, team::tau, team::team;
    using typename team::real;
    static constexpr const char* name = "auto_switching";
    static constexpr bool suits_stiffness = true;

    template <class State>
    void fit(const State& x) {
        allowed().fit(name, x);
        size_ = across_processes(x, detail::components(x).size, std::plus<std::size_t>());
        if (given_)
            given_->require_fit(name, size_);
    }

    void describe(stepper_recipe& recipe) const {
        explicit_.describe(recipe);
        recipe.stepper = name;
        recipe.jacobian = radau::layout<Types>::has_structure ? given_ : nullptr;
    }

    /// A large system begins with a look at its spectrum, which takes fewer evaluations and less
    /// memory than one explicit step.
    void forget(const state_type& x) {
        const bool is_large =
            has_chebyshev && has_components_v<state_type> && size_ > switching_rule::largest_size;
        weighs_costs_ = has_chebyshev && (is_large || !has_implicit);
        explicit_.forget(x);
        explicit_.refuse_unstable_step(is_large || has_implicit ? switching_rule::steps_of_trial
                                                                : 0);
        if constexpr (has_implicit)
            by_trial_ = trial_policy<Types>(given_ ? 0 : size_);
        if constexpr (has_chebyshev)
            by_costs_ = cost_policy<Types>(size_, is_large);
        has_failed_ = {};
        now_ = last_ = is_large ? step_kind::chebyshev : step_kind::explicit_steps;
        if constexpr (has_chebyshev) {
            if (is_large)
                this->chebyshev_method().forget(x);
        }
        if constexpr (has_implicit) {
            if (implicit_)
                (*implicit_)->forget(x);
        }
    }

    void expect_length(const time& length) {
        with_policy([&](auto& policy) { policy.expect_length(length); });
    }

    bool cut(const time& at) {
        return this->with_last([&](auto& m) {
            with_policy([&](auto& policy) { policy.cut(at, time(m.tau() - at)); });
            return m.cut(at);
        });
    }

    void start(const state_type& y, const time& from, const time& longest) {
        now_ = last_;
        this->with_last([&](auto& m) { m.start(y, from, longest); });
        with_policy([&](auto& policy) { policy.start(time(from + longest)); });
    }

    template <class Equation>
    CONFORMABLE_DETAIL_INLINE bool attempt(const Equation& f, const time& step, bool is_read) {
        return with_policy([&](auto& policy) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            return policy.attempt(*this, f, step, is_read);
        });
    }

    /// Chebyshev steps are never the way out: they are the least robust.
    bool change_method(const time& longest) {
        if (!(abs(tau() - failed_at_) <= overhang(failed_at_)))
            has_failed_ = {};
        failed_at_ = tau();
        has_failed_[static_cast<std::size_t>(now_)] = true;
        const bool allows_implicit = with_policy([&](auto& policy) {
            policy.note_failure(now_);
            return policy.allows_implicit();
        });
        for (const step_kind next : {step_kind::explicit_steps, step_kind::implicit}) {
            if (!has_failed_[static_cast<std::size_t>(next)] &&
                (next != step_kind::implicit || allows_implicit)) {
                this->hand_over_to(next, longest, false);
                return true;
            }
        }
        return false;
    }

    using team::has_chebyshev, team::has_implicit;

private:
    using team::explicit_, team::given_, team::implicit_, team::last_, team::now_;

    template <class Job>
    CONFORMABLE_DETAIL_INLINE auto with_policy(Job job) {
        if constexpr (has_chebyshev && has_implicit)
            return weighs_costs_ ? job(by_costs_) : job(by_trial_);
        else if constexpr (has_chebyshev)
            return job(by_costs_);
        else
            return job(by_trial_);
    }

    std::conditional_t<has_implicit, trial_policy<Types>, char> by_trial_{};
    std::conditional_t<has_chebyshev, cost_policy<Types>, char> by_costs_{};
    std::size_t size_ = 0;
    std::array<bool, 3> has_failed_{}; ///< by kind, for want of a step at about `failed_at_`
    time failed_at_ = 0;
    bool weighs_costs_ = false;
};

} // namespace conformable::detail

#endif
