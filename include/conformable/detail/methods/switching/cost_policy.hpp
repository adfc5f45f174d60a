// For a large system, or one with no implicit method. It forecasts what the other methods would
// cost, after each stiff step and once explicit ones hint at stiffness. It changes when their
// savings have paid for the change.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_COST_POLICY_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_COST_POLICY_HPP

#include <conformable/detail/methods/switching/rule.hpp>
#include <conformable/detail/methods/switching/team.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>

namespace conformable::detail {

/// switching/method.hpp has the interface of a policy.
template <class Types>
class cost_policy {
    using team_type = method_team<Types>;
    using time = typename Types::time_type;

public:
    cost_policy() : cost_policy(0, false) {}
    /// If it `starts_with_spectrum`, the first attempt chooses the method.
    cost_policy(std::size_t size, bool starts_with_spectrum)
        : costs_(size, team_type::has_implicit), size_(size), is_starting_(starts_with_spectrum) {}

    void expect_length(const time& length) { horizon_.expect(static_cast<double>(length)); }
    void cut(const time& /*at*/, const time& dropped) { horizon_.take_back(length_of(dropped)); }
    void start(const time& /*end*/) { last_step_ = 0; }

    bool allows_implicit() const { return costs_.allows_implicit(); }
    void note_failure(step_kind kind) {
        costs_.note_failure(kind);
        patience_ *= kind == step_kind::implicit ? switching_rule::growth_of_patience : 1;
        is_starting_ = false;
        last_step_ = 0;
    }

    template <class Equation>
    BOOST_NOINLINE bool attempt(team_type& team, const Equation& f, const time& step,
                                bool is_read) {
        if (team.now() == team.last() && (is_starting_ || last_step_ > 0))
            team_type::for_stiff_method(f,
                                        [&](const auto& g) { reconsider(team, g, step, is_read); });
        const time from = team.tau();
        const step_kind before = team.last();
        if (!work_before_)
            work_before_ = f.work;
        const auto stiffly = [&](const auto& g) { return attempt_stiff(team, g, step, is_read); };
        if (!(team.now() == step_kind::explicit_steps ? team.attempt_explicit(f, step, is_read)
                                                      : team_type::for_stiff_method(f, stiffly))) {
            last_step_ = 0;
            return false;
        }
        team.note_step();
        if (counts work = f.work; team.now() == step_kind::implicit) {
            work.combine(*work_before_, std::minus<>());
            // The first step has paid for the change.
            if (before == step_kind::implicit)
                costs_.note_implicit_work(work);
        }
        work_before_.reset();
        last_step_ = length_of(team.tau() - from);
        horizon_.pass(last_step_);
        is_starting_ = false;
        // The structure of the Jacobian is too dear to find again.
        if (before != team.now() && before != step_kind::implicit && size_ >= large_state)
            team.release(before);
        return true;
    }

private:
    template <class Equation>
    bool attempt_stiff(team_type& team, const Equation& f, const time& step,
                       [[maybe_unused]] bool is_read) {
        if constexpr (team_type::has_implicit) {
            if (team.now() == step_kind::implicit)
                return team.implicit_method().attempt(f, step, is_read);
        }
        return team.chebyshev_method().attempt_within(team.allowed(), horizon_, f, step);
    }

    static double length_of(const time& step) { return std::abs(static_cast<double>(step)); }

    template <class Equation>
    BOOST_NOINLINE void reconsider(team_type& team, const Equation& f, const time& step,
                                   bool is_read) {
        if (team.now() == step_kind::explicit_steps &&
            (team.signs().hinting.count() < patience_ || !(team.signs().last.stiffness_ratio > 0)))
            return;
        const outlook ahead = look_ahead(team, f, step, is_read);
        // A step that still doubles has not found its length, unless something cuts it short.
        const bool is_settled = is_starting_ || length_of(team.proposal()) < 2 * last_step_ ||
                                ahead.step < length_of(team.proposal());
        costs_.tally(team.now(), ahead, is_settled);
        step_kind next = costs_.choose(team.now(), ahead, is_settled, is_starting_);
        if constexpr (team_type::has_implicit) {
            if (next == step_kind::implicit && !costs_.knows_band()) {
                const auto band = team.implicit_method().measure_band(
                    f, team.state(), team.tau(), costs_.widest_useful(team.now(), ahead));
                costs_.note_band(band.half_band, band.is_exact, team.has_given_structure());
                // The band is too wide to be worth a search, so the method is not taken after all.
                if (!band.is_exact)
                    team.release(step_kind::implicit);
                next = costs_.choose(team.now(), ahead, is_settled, is_starting_);
                next = next == step_kind::implicit && !band.is_exact ? team.now() : next;
            }
        }
        if (next == team.now())
            return refuse_if_hopeless(team, ahead);
        team.hand_over_to(next, step, !is_starting_);
        costs_.note_change(next);
    }

    template <class Equation>
    outlook look_ahead(team_type& team, const Equation& f, const time& step, bool is_read) {
        outlook ahead;
        chebyshev::control choices = chebyshev::steps<Types>::fresh_control();
        bool oscillates = false;
        if (team.now() == step_kind::chebyshev) {
            auto& method = team.chebyshev_method();
            method.prepare(f, team.allowed(), step);
            choices = method.choices();
            oscillates = method.eigenvalues().oscillates();
            ahead.radius = method.eigenvalues().radius();
            ahead.solution_rate = is_starting_
                                      ? method.first_solution_rate()
                                      : choices.change_per_step() / length_of(team.proposal());
        } else if (team.now() == step_kind::explicit_steps) {
            const stiffness_reading& seen = team.signs().last;
            choices.set_size(seen.size);
            ahead.radius = seen.radius;
            ahead.solution_rate = seen.radius / seen.stiffness_ratio;
        } else if constexpr (team_type::has_implicit) {
            choices.set_size(static_cast<double>(
                team.allowed().norm_at(team.space(), team.state(), team.state())));
            ahead.radius = static_cast<double>(team.last_implicit_method().fastest_rate());
            ahead.solution_rate = cost_rule::rate_for_implicit(length_of(team.proposal()));
        }
        ahead.step = (std::min)(length_of(step), length_of(team.proposal()));
        ahead.size = choices.size();
        ahead.change_per_step =
            oscillates || !choices.reaches_tolerance() ? 0 : choices.change_per_step();
        ahead.left = (std::max)(horizon_.left(), length_of(step));
        // If a stop or max_dt has cut this step to under half, it would cut any method's. If the
        // end is not known, the run may well go on for many times as long as it has.
        ahead.longest = 2 * ahead.step < length_of(team.proposal()) ? ahead.step
                        : horizon_.is_known()                       ? ahead.left
                                                                    : 16 * ahead.left;
        ahead.is_read = is_read;
        return ahead;
    }

    void refuse_if_hopeless(team_type& team, const outlook& ahead) {
        const bool is_hopeless =
            team.now() == step_kind::chebyshev
                ? chebyshev::is_too_stiff(team.chebyshev_method(), ahead.left)
                : team.now() == step_kind::explicit_steps && team.signs().stiff.count() >= 64 &&
                      ahead.left > 1e6 * ahead.step &&
                      (ahead.change_per_step == 0 || costs_.has_given_up(step_kind::chebyshev));
        if (!is_hopeless || costs_.allows_implicit())
            return;
        if constexpr (team_type::has_implicit)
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

    cost_rule costs_;
    horizon horizon_;
    std::size_t size_;
    std::optional<counts> work_before_; ///< the first attempt at this step
    /// So many explicit steps must hint at stiffness before any forecast.
    std::size_t patience_ = switching_rule::first_patience;
    double last_step_ = 0; ///< 0 unless the last attempt was accepted
    bool is_starting_;
};

} // namespace conformable::detail

#endif
