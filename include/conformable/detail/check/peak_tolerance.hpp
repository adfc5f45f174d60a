// The absolute tolerances of the one-line solve, which is told no units.
#ifndef CONFORMABLE_DETAIL_CHECK_PEAK_TOLERANCE_HPP
#define CONFORMABLE_DETAIL_CHECK_PEAK_TOLERANCE_HPP

#include <conformable/detail/check/noise_floor.hpp>
#include <conformable/detail/check/trough_watch.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace conformable::detail {

/// What earlier runs have found. Each vector is empty, or has an entry for each component.
template <class Real>
struct known_sizes {
    /// Bounds on the size below which a component counts as zero. The lower one wins.
    std::vector<Real> most_zero;
    std::vector<Real> least_zero;
    /// Whether it is held to a share of its present size, however small.
    std::vector<char> follows_trough;
    /// Otherwise a trough is followed only as far as a product of two such values does not
    /// underflow, which would be noise in f.
    bool goes_deepest = false;
};

/// The smallest number that can still be held to all its digits.
template <class State, class Real>
Real smallest_resolved() {
    Real least = smallest_normal<Real>();
    if constexpr (has_components_v<State>)
        least = (std::max)(least,
                           static_cast<Real>(smallest_normal<real_part_t<component_t<State>>>()));
    const Real precision = state_epsilon<State, Real>();
    return std::max<Real>(least / precision, static_cast<Real>(1e-280));
}

/// A supervisor for solve_run. It gives each component the relative tolerance times its own peak so
/// far, and at most the relative tolerance itself; but no less than its noise_floor.
template <class Method>
class peak_tolerance {
    using state = typename Method::types::state_type;
    using real = typename Method::types::value_type;

public:
    /// `known` must outlive it.
    peak_tolerance(const known_sizes<real>& known, typename size_watch<real>::task task)
        : known_(known), watch_(task) {}

    template <class System>
    CONFORMABLE_DETAIL_INLINE void before_attempt(run<Method>& runner, System& system) {
        with_system_hidden<typename Method::types>(runner.equation_of(system),
                                                   [&](const auto& f) { adjust(runner, f); });
    }

    /// Goes over to the plain tolerance, unless it has already.
    bool loosen(Method& method) {
        if (std::exchange(watch_.notes.has_loosened, true))
            return false;
        impose(method);
        return true;
    }

    run_notes<real> take_notes() {
        noise_.add_rounding(watch_.notes.sizes);
        for (std::size_t i = 0; Method::has_memory && i < zero_until_.size(); ++i) {
            const component_size<real>& own = watch_.notes.sizes[i];
            if (own.peak > noise_margin * own.rounding && 8 * own.peak < zero_level(i))
                watch_.notes.has_loosened = true;
        }
        watch_.notes.has_lost_trough = troughs_.has_seen_growth();
        return std::move(watch_.notes);
    }

private:
    static constexpr double tails = 2e-7;

    /// Whether the peaks fall from the largest to that share of it, and leave out no power of 16.
    CONFORMABLE_DETAIL_RARE bool find_tails(const state& y) const {
        constexpr unsigned powers = 6;
        unsigned seen = 0;
        for (const component_size<real>& own : watch_.notes.sizes) {
            unsigned power = 0;
            for (real level = largest_ / 16; power < powers && own.peak <= level; level /= 16)
                ++power;
            seen |= 1U << power;
        }
        return (across_processes(y, seen, std::bit_or<unsigned>()) + 1) % (1U << powers) == 0;
    }

    /// In a first run, a component this much smaller than the largest counts as zero. A large
    /// system is likely a grid, where following the far tails of a front would take most steps. If
    /// it has such tails, the rounding of its largest values spreads to them, so their tolerance
    /// stays a little above that.
    real zero_level() const {
        return largest_ * static_cast<real>(has_tails_ ? tails : is_large_ ? 1e-12 : 1e-24);
    }
    real zero_level(std::size_t i) const {
        real level = zero_level();
        // With memory y leaves zero like a power of t, whose relative error no step makes small.
        if (Method::has_memory && watch_.notes.sizes[i].first == 0)
            level = first_guess_;
        // What grows from a tiny start owes its timing to the digits of that.
        if (const real& first = watch_.notes.sizes[i].first;
            follows_trough(i) && first > 0 && !is_large_)
            level = std::min<real>(level, first / 2);
        return known_.most_zero.empty()
                   ? level
                   : (std::max)((std::min)(level, known_.most_zero[i]), known_.least_zero[i]);
    }

    template <class Equation>
    void adjust(run<Method>& runner, const Equation& f) {
        if (runner.is_crossing_jump())
            return;
        Method& method = runner.method();
        const bool has_moved = watch_.watch(runner, f);
        if (!has_begun_)
            begin(runner);
        if (has_moved)
            follow_zeros(method, real(runner.clock().origin().tau + method.tau()));
        else if (first_step_ == 0)
            first_step_ = abs(method.proposal());
        if constexpr (has_components_v<state>) {
            const noise_setting<real> now{watch_.notes.sizes, follows_trough_, largest_,
                                          runner.guard().length(), is_large_};
            if (!has_moved)
                noise_.note_rejection(method, f, now);
            else if (const real h = method.tau() - runner.step_start(); h != 0) {
                for (std::size_t i = 0; i < follows_trough_.size(); ++i) {
                    if (const auto& own = now.sizes[i]; follows_trough(i) && own.now < own.before)
                        noise_.note_fall(i, own.now, real(own.now / own.before));
                }
                noise_.note_step(method, f, now, abs(h));
                troughs_.note_step(f, method.state(), method.tau(), h, now.length, now.sizes,
                                   [&](std::size_t i) { return lost_tolerance(method, i); });
            }
        }
        impose(method);
    }

    bool follows_trough(std::size_t i) const {
        return !follows_trough_.empty() && follows_trough_[i] != 0;
    }

    /// That of a component which has sunk to its last two digits; or else 0.
    real lost_tolerance(const Method& method, std::size_t i) const {
        const component_size<real>& own = watch_.notes.sizes[i];
        const real& abs_tol = method.allowed().abs_tol(i);
        return own.has_sunk && own.now < 100 * abs_tol ? abs_tol : real(0);
    }

    /// A component that must not be negative would stay at zero once an error had put it there.
    CONFORMABLE_DETAIL_RARE void begin(const run<Method>& runner) {
        const std::size_t size = watch_.notes.sizes.size();
        has_begun_ = true;
        first_guess_ = runner.method().allowed().absolute() / runner.method().allowed().relative();
        is_large_ = across_processes(runner.method().state(), size, std::plus<std::size_t>()) >
                    small_system;
        zero_until_.assign(size, largest_finite<real>());
        noise_.resize(size);
        follows_trough_ = known_.follows_trough;
        const sign_rule& rule = runner.form().signs();
        follows_trough_.resize(rule.is_on() ? size : follows_trough_.size());
        for (std::size_t i = 0; i < follows_trough_.size(); ++i)
            follows_trough_[i] = follows_trough_[i] != 0 || rule.holds_for(i) ? 1 : 0;
    }

    void follow_zeros(const Method& method, const real& now) {
        largest_ = std::max<real>(largest_, max_norm(method.space(), method.state()));
        // At steps 0, 1, 2, 4, 8 and so on.
        if (const std::size_t step = steps_++; is_large_ && (step & (step - 1)) == 0)
            has_tails_ = has_tails_ || find_tails(method.state());
        for (std::size_t i = 0; i < zero_until_.size(); ++i)
            zero_until_[i] = watch_.notes.sizes[i].peak <= zero_level(i) ? now : zero_until_[i];
        now_ = now;
    }

    /// No step is short enough for the relative error of a component that leaves zero with a kink,
    /// or like a high power of t, or that reaches it in finite time. So in a step as short as a few
    /// hundred roundings of τ, it has a looser tolerance. What it can change in such a step is no
    /// more than that rounding causes.
    void impose(Method& method) const {
        auto& allowed = method.allowed();
        const real relative = allowed.relative();
        const real span = std::max<real>(abs(method.tau()), first_step_);
        const bool is_sliver = abs(method.proposal()) <= 8 * shortest_step(span);
        const real recently = sqrt(epsilon<real>()) * span + rounding_of(now_);
        const real resolved = smallest_resolved<state, real>();
        const real deepest = known_.goes_deepest ? resolved : real(sqrt(resolved));
        for (std::size_t i = 0; i < zero_until_.size(); ++i) {
            const component_size<real>& own = watch_.notes.sizes[i];
            real scale = std::max<real>(own.peak, zero_level(i));
            if (watch_.notes.has_loosened || (is_sliver && abs(now_ - zero_until_[i]) <= recently))
                scale = 1;
            else if (follows_trough(i) && !is_sliver && own.peak > zero_level(i))
                scale = std::min<real>(scale, std::max<real>(own.now, deepest));
            allowed.set_abs_tol(i, std::max<real>(relative * std::min<real>(scale, 1), noise_[i]));
        }
    }

    const known_sizes<real>& known_;
    size_watch<real> watch_;
    noise_floor<Method> noise_;
    trough_watch<typename Method::types> troughs_;
    std::vector<real> zero_until_; ///< in τ, from the terminal
    std::vector<char> follows_trough_;
    real largest_ = 0;    ///< of all peaks
    real first_step_ = 0; ///< after the first rejection
    real now_ = 0;
    real first_guess_ = 0; ///< at the size of a component, from the tolerances that were given
    std::size_t steps_ = 0;
    bool is_large_ = false;
    bool has_tails_ = false;
    bool has_begun_ = false;
};

} // namespace conformable::detail

#endif
