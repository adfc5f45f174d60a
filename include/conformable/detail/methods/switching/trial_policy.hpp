// For a small system, on which a trial of the implicit method is cheap. It begins once enough
// explicit steps hint at stiffness, and ends once its steps keep costing more than those would.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_TRIAL_POLICY_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_TRIAL_POLICY_HPP

#include <conformable/detail/methods/switching/bounce_rule.hpp>
#include <conformable/detail/methods/switching/crawl_rule.hpp>
#include <conformable/detail/methods/switching/rule.hpp>
#include <conformable/detail/methods/switching/team.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>

namespace conformable::detail {

/// switching/method.hpp has the interface of a policy.
template <class Types>
class trial_policy {
    using team_type = method_team<Types>;
    using time = typename Types::time_type;
    using real = typename team_type::real;

public:
    trial_policy() = default;
    /// `size` is that of a dense Jacobian, or 0 if it has a structure.
    explicit trial_policy(std::size_t size) : rule_(size) {}

    void expect_length(const time& length) { length_ = abs(length); }
    void cut(const time& at, const time& /*dropped*/) { length_ -= abs(at); }
    void start(const time& end) { length_ = std::max<time>(length_, abs(end)); }

    bool allows_implicit() const { return true; }
    void note_failure(step_kind kind) {
        if (kind == step_kind::implicit)
            note_return();
    }

    template <class Equation>
    CONFORMABLE_DETAIL_INLINE bool attempt(team_type& team, const Equation& f, const time& step,
                                           bool is_read) {
        if (CONFORMABLE_DETAIL_USUALLY(team.now() == step_kind::explicit_steps &&
                                       team.signs().hinting.count() < rule_.patience() &&
                                       !bounces_.is_due())) {
            const bool is_accepted = team.attempt_explicit(f, step, is_read);
            if (!CONFORMABLE_DETAIL_USUALLY(is_accepted &&
                                            !bounces_.is_long_stretch(f.work.evaluations)))
                bounces_.note_setback(mark_of(team, f));
            return is_accepted;
        }
        return attempt_or_switch(team, f, step, is_read);
    }

private:
    /// A restart moves the origin of the clock.
    template <class Equation>
    static run_mark mark_of(const team_type& team, const Equation& f) {
        return {static_cast<double>(time(f.form.clock().origin().tau + team.tau())),
                f.work.evaluations};
    }

    void note_return() {
        rule_.note_return(bounces_.is_due());
        bounces_.note_return();
        crawls_.note_return();
    }

    template <class Equation>
    BOOST_NOINLINE bool attempt_or_switch(team_type& team, const Equation& f, const time& step,
                                          bool is_read) {
        if (team.now() == step_kind::explicit_steps) {
            const time steps_left = (length_ - abs(team.tau())) / abs(team.proposal());
            if (crawls_.keeps_explicit(mark_of(team, f)) ||
                !rule_.is_worth_trying(static_cast<double>(steps_left),
                                       team.signs().hinting.count()))
                return team.attempt_explicit(f, step, is_read);
            entry_step_ = team.proposal();
            team.hand_over_to(step_kind::implicit, step, true);
        }
        if (bounces_.is_due())
            bounces_.note_implicit_attempt(mark_of(team, f));
        if (bounces_.has_lost() || crawls_.is_due() ||
            (rule_.has_calmed() && (!bounces_.is_due() || bounces_.has_won()))) {
            team.hand_over_to(step_kind::explicit_steps, step, true);
            note_return();
            return team.attempt_explicit(f, step, is_read);
        }
        return team_type::for_stiff_method(
            f, [&](const auto& g) { return attempt_on_trial(team, g, step, is_read); });
    }

    template <class Equation>
    bool attempt_on_trial(team_type& team, const Equation& f, const time& step, bool is_read) {
        auto& stiff = team.implicit_method();
        const std::size_t before = f.work.evaluations;
        const time from = stiff.tau();
        if (!stiff.attempt(f, step, is_read)) {
            crawls_.note_rejection(mark_of(team, f));
            return false;
        }
        team.note_step();
        const auto h_lambda = [&](const time& length) {
            return static_cast<double>(real(abs(static_cast<real>(length)) * stiff.fastest_rate()));
        };
        if (entry_step_ != 0)
            rule_.note_entry(h_lambda(std::exchange(entry_step_, 0)));
        const std::size_t evaluations = f.work.evaluations - before;
        const time taken = stiff.tau() - from;
        if (abs(stiff.proposal()) >= 2 * abs(taken))
            rule_.note_growing_step(h_lambda(taken), evaluations);
        else if (!rule_.skips_step())
            rule_.note_implicit_step(h_lambda(stiff.proposal()), evaluations);
        return true;
    }

    switching_rule rule_;
    bounce_rule bounces_;
    crawl_rule crawls_;
    time length_ = 0;     ///< the run goes at least so far from the origin of the clock
    time entry_step_ = 0; ///< the last explicit one, until the rule has been told of it
};

} // namespace conformable::detail

#endif
