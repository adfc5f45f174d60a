// Takes each step with the method that costs least: explicit, Chebyshev or Radau.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_METHOD_HPP

#include <conformable/detail/equation/hidden_system.hpp>
#include <conformable/detail/methods/switching/rule.hpp>
#include <conformable/detail/methods/switching/team.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>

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
        recipe.jacobian = given_;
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
        rule_ = switching_rule(given_ ? 0 : size_);
        costs_ = cost_rule(size_, has_implicit);
        horizon_ = {};
        has_failed_ = {};
        length_ = 0;
        now_ = last_ = is_large ? step_kind::chebyshev : step_kind::explicit_steps;
        is_starting_ = is_large;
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
        length_ = abs(length);
        horizon_.expect(static_cast<double>(length));
    }

    bool cut(const time& at) {
        length_ -= abs(at);
        return this->with_last([&](auto& m) {
            horizon_.take_back(length_of(m.tau() - at));
            return m.cut(at);
        });
    }

    void start(const state_type& y, const time& from, const time& longest) {
        now_ = last_;
        this->with_last([&](auto& m) { m.start(y, from, longest); });
        length_ = std::max<time>(length_, abs(from + longest));
        last_step_ = 0;
    }

    template <class Equation>
    CONFORMABLE_DETAIL_INLINE bool attempt(const Equation& f, const time& step, bool is_read) {
        if constexpr (has_chebyshev) {
            if (weighs_costs_)
                return attempt_cheapest(f, step, is_read);
        }
        if constexpr (has_implicit) {
            if (!CONFORMABLE_DETAIL_USUALLY(now_ == step_kind::explicit_steps &&
                                            explicit_.hinting_steps() < rule_.patience()))
                return attempt_or_switch(f, step, is_read);
        }
        return attempt_explicit(f, step, is_read);
    }

    /// Chebyshev steps are never the way out: they are the least robust.
    bool change_method(const time& longest) {
        if (!(abs(tau() - failed_at_) <= overhang(failed_at_)))
            has_failed_ = {};
        failed_at_ = tau();
        has_failed_[static_cast<std::size_t>(now_)] = true;
        costs_.note_failure(now_);
        for (const step_kind next : {step_kind::explicit_steps, step_kind::implicit}) {
            if (has_failed_[static_cast<std::size_t>(next)] ||
                (next == step_kind::implicit &&
                 !(has_implicit && (!weighs_costs_ || costs_.allows_implicit()))))
                continue;
            if (now_ == step_kind::implicit)
                rule_.note_return();
            this->hand_over_to(next, longest, false);
            is_starting_ = false;
            last_step_ = 0;
            return true;
        }
        return false;
    }

private:
    using team::explicit_, team::given_, team::implicit_, team::last_, team::now_;
    using team::has_chebyshev, team::has_implicit;

    template <class Equation>
    CONFORMABLE_DETAIL_INLINE bool attempt_explicit(const Equation& f, const time& step,
                                                    bool is_read) {
        if (!explicit_.attempt(f, step, is_read))
            return false;
        last_ = step_kind::explicit_steps;
        return true;
    }

    /// Only a state that lives in registers gains from an inlined f in the stiff methods.
    template <class Equation, class Job>
    CONFORMABLE_DETAIL_INLINE static auto for_stiff_method(const Equation& f, Job job) {
        if constexpr (is_small_v<state_type>)
            return job(f);
        else
            return with_system_hidden<Types>(f, job);
    }

    /// For a small system, on which a trial of the implicit method is cheap.
    template <class Equation>
    BOOST_NOINLINE bool attempt_or_switch(const Equation& f, const time& step, bool is_read) {
        if (now_ == step_kind::explicit_steps) {
            if (!rule_.is_worth_trying(
                    static_cast<double>(time((length_ - abs(tau())) / abs(proposal()))),
                    explicit_.hinting_steps()))
                return attempt_explicit(f, step, is_read);
            entry_step_ = proposal();
            this->hand_over_to(step_kind::implicit, step, true);
        }
        if (rule_.has_calmed()) {
            this->hand_over_to(step_kind::explicit_steps, step, true);
            rule_.note_return();
            return attempt_explicit(f, step, is_read);
        }
        return for_stiff_method(f,
                                [&](const auto& g) { return attempt_on_trial(g, step, is_read); });
    }

    template <class Equation>
    bool attempt_on_trial(const Equation& f, const time& step, bool is_read) {
        auto& stiff = this->implicit_method();
        const std::size_t before = f.work.evaluations;
        const time from = stiff.tau();
        if (!stiff.attempt(f, step, is_read))
            return false;
        last_ = step_kind::implicit;
        const auto reach = [&](const time& length) {
            return static_cast<double>(real(abs(static_cast<real>(length)) * stiff.fastest_rate()));
        };
        if (entry_step_ != 0)
            rule_.note_entry(h_lambda(std::exchange(entry_step_, 0)));
        // Neither a step that still grows fast nor one cut short by a stop shows its cost.
        if (abs(stiff.proposal()) < 2 * abs(stiff.tau() - from))
            rule_.note_implicit_step(h_lambda(stiff.proposal()), f.work.evaluations - before);
        return true;
    }

    template <class Equation>
    BOOST_NOINLINE bool attempt_cheapest(const Equation& f, const time& step, bool is_read) {
        if (now_ == last_ && (is_starting_ || last_step_ > 0))
            for_stiff_method(f, [&](const auto& g) { reconsider(g, step, is_read); });
        const time from = tau();
        const auto stiffly = [&](const auto& g) { return attempt_stiff(g, step, is_read); };
        if (!(now_ == step_kind::explicit_steps ? explicit_.attempt(f, step, is_read)
                                                : for_stiff_method(f, stiffly))) {
            last_step_ = 0;
            return false;
        }
        last_step_ = length_of(tau() - from);
        horizon_.pass(last_step_);
        is_starting_ = false;
        if (const step_kind before = std::exchange(last_, now_);
            before != now_ && size_ >= large_state)
            this->release(before);
        return true;
    }

    template <class Equation>
    bool attempt_stiff(const Equation& f, const time& step, [[maybe_unused]] bool is_read) {
        if constexpr (has_implicit) {
            if (now_ == step_kind::implicit)
                return this->implicit_method().attempt(f, step, is_read);
        }
        return this->chebyshev_method().attempt_within(allowed(), horizon_, f, step);
    }

    static double length_of(const time& step) { return std::abs(static_cast<double>(step)); }

    template <class Equation>
    BOOST_NOINLINE void reconsider(const Equation& f, const time& step, bool is_read) {
        if (now_ == step_kind::explicit_steps && (explicit_.hinting_steps() < rule_.patience() ||
                                                  !(explicit_.last_reading().stiffness_ratio > 0)))
            return;
        const outlook ahead = look_ahead(f, step, is_read);
        const bool is_settled = is_starting_ || length_of(proposal()) < 2 * last_step_ ||
                                ahead.step < length_of(proposal());
        costs_.tally(now_, ahead, is_settled);
        step_kind next = costs_.choose(now_, ahead, is_settled, is_starting_);
        if constexpr (has_implicit) {
            if (next == step_kind::implicit && !costs_.knows_band()) {
                const auto band = this->implicit_method().measure_band(
                    f, state(), tau(), costs_.widest_useful(now_, ahead));
                costs_.note_band(band.half_band, band.is_exact, given_ != nullptr);
                if (!band.is_exact)
                    implicit_.reset();
                next = costs_.choose(now_, ahead, is_settled, is_starting_);
                next = next == step_kind::implicit && !band.is_exact ? now_ : next;
            }
        }
        if (next == now_)
            return refuse_if_hopeless(ahead);
        this->hand_over_to(next, step, !is_starting_);
        costs_.note_change(next);
    }

    template <class Equation>
    outlook look_ahead(const Equation& f, const time& step, bool is_read) {
        outlook ahead;
        chebyshev::control choices = chebyshev::steps<Types>::fresh_control();
        bool oscillates = false;
        if (now_ == step_kind::chebyshev) {
            auto& method = this->chebyshev_method();
            method.prepare(f, allowed(), step);
            choices = method.choices();
            oscillates = method.eigenvalues().oscillates();
            ahead.radius = method.eigenvalues().radius();
            ahead.solution_rate = is_starting_ ? method.first_solution_rate()
                                               : choices.change_per_step() / length_of(proposal());
        } else if (now_ == step_kind::explicit_steps) {
            const stiffness_reading& seen = explicit_.last_reading();
            choices.set_size(seen.size);
            ahead.radius = seen.radius;
            ahead.solution_rate = seen.radius / seen.stiffness_ratio;
        } else if constexpr (has_implicit) {
            choices.set_size(
                static_cast<double>(allowed().norm_at(this->space(), state(), state())));
            ahead.radius = static_cast<double>((*implicit_)->fastest_rate());
            ahead.solution_rate = cost_rule::rate_for_implicit(length_of(proposal()));
        }
        ahead.step = (std::min)(length_of(step), length_of(proposal()));
        ahead.size = choices.size();
        ahead.change_per_step =
            oscillates || !choices.reaches_tolerance() ? 0 : choices.change_per_step();
        ahead.left = (std::max)(horizon_.left(), length_of(step));
        ahead.longest = 2 * ahead.step < length_of(proposal()) ? ahead.step
                        : horizon_.is_known()                  ? ahead.left
                                                               : 16 * ahead.left;
        ahead.is_read = is_read;
        return ahead;
    }

    void refuse_if_hopeless(const outlook& ahead) {
        const bool is_hopeless =
            now_ == step_kind::chebyshev
                ? chebyshev::is_too_stiff(this->chebyshev_method(), ahead.left)
                : now_ == step_kind::explicit_steps && explicit_.stiff_steps() >= 64 &&
                      ahead.left > 1e6 * ahead.step &&
                      (ahead.change_per_step == 0 || costs_.has_given_up(step_kind::chebyshev));
        if (!is_hopeless || costs_.allows_implicit())
            return;
        if constexpr (has_implicit)
            stop_method("the problem is too stiff for any method without a matrix, and the "
                        "Jacobian of its ",
                        size_,
                        " components is no narrow band. Use radau<State>(alpha, abs_tol, rel_tol, "
                        "sparse(pattern))");
        else
            stop_method("the problem is too stiff for any method without a matrix, and radau "
                        "needs a state whose components can be iterated, all in one process. "
                        "Use such a state, or adaptive_runge_kutta with max_steps");
    }

    switching_rule rule_;
    cost_rule costs_{0, false};
    horizon horizon_;
    time length_ = 0;      ///< the run goes at least so far from the origin of the clock
    time entry_step_ = 0;  ///< the last explicit one, until the rule has been told of it
    double last_step_ = 0; ///< 0 unless the last attempt was accepted
    std::size_t size_ = 0;
    std::array<bool, 3> has_failed_{}; ///< by kind, for want of a step at about `failed_at_`
    time failed_at_ = 0;
    bool weighs_costs_ = false;
    bool is_starting_ = false;
};

} // namespace conformable::detail

#endif
