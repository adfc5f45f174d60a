// What a run learns of its components, for the runs after it and for their comparison.
#ifndef CONFORMABLE_DETAIL_CHECK_SIZE_WATCH_HPP
#define CONFORMABLE_DETAIL_CHECK_SIZE_WATCH_HPP

#include <conformable/detail/check/growth_watch.hpp>
#include <conformable/detail/run/solver.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail {

template <class Real>
struct component_size {
    /// At a tolerance of 1e-8 of its peak, a value below this share has only three digits.
    static constexpr double trough = 1e-5;

    Real first = 0;
    Real peak = 0;
    Real now = 0;
    Real before = 0; ///< a step earlier
    /// What rounding alone may have added to it, as far as that was measured.
    Real rounding = 0;
    /// Whether it was in a trough at two steps in a row, which one that crosses zero is not.
    bool has_sunk = false;
    bool has_changed = false;

    bool starts_in_trough() const { return first > 0 && first < static_cast<Real>(trough) * peak; }

    void follow(const Real& size) {
        has_changed = has_changed || size != first;
        peak = (std::max)(peak, size);
        has_sunk = has_sunk || (std::max)(now, size) < static_cast<Real>(trough) * peak;
        before = std::exchange(now, size);
    }
};

/// Calls job(i, |x_i|) for the components of this process. A state that hides them has one.
template <class Space, class State, class Job>
CONFORMABLE_DETAIL_INLINE void for_sizes(const Space& space, const State& x, Job job) {
    using value = typename Space::value_type;
    if constexpr (has_components_v<State>)
        space.visit([job](std::size_t i, const auto& each) { job(i, magnitude<value>(each)); }, x);
    else
        job(0, max_norm(space, x));
}

/// The largest measure(i, |x_i|), over all processes.
template <class Space, class State, class Measure>
typename Space::value_type largest_by_size(const Space& space, const State& x, Measure measure) {
    using value = typename Space::value_type;
    if constexpr (has_components_v<State>)
        return largest(
            space,
            [measure](std::size_t i, const auto& each) {
                return measure(i, magnitude<value>(each));
            },
            x);
    else
        return measure(0, max_norm(space, x));
}

template <class State>
std::size_t count_sizes([[maybe_unused]] const State& x) {
    if constexpr (has_components_v<State>)
        return detail::components(x).size;
    else
        return 1;
}

/// What a run has seen beside its solution.
template <class Real>
struct run_notes {
    std::vector<component_size<Real>> sizes;
    bool is_random = false;       ///< f has given two values for the same arguments
    bool has_lost_trough = false; ///< components below their tolerance would have grown again
    bool has_loosened = false;    ///< a tolerance was looser than its component called for
    growth_watch growth;

    bool has_damped_growth() const { return is_finite(growth.needed_dt()); }
};

/// A supervisor for solve_run.
template <class Real>
class size_watch : public no_supervisor {
public:
    enum class task { none, sizes, sizes_and_randomness };

    explicit size_watch(task given) : task_(given) {}

    run_notes<Real> notes;

    template <class Method, class System>
    CONFORMABLE_DETAIL_INLINE void before_attempt(run<Method>& runner, System& system) {
        if (!CONFORMABLE_DETAIL_USUALLY(task_ == task::none))
            with_system_hidden<typename Method::types>(runner.equation_of(system),
                                                       [&](const auto& f) { watch(runner, f); });
    }

    /// Gives false if the last attempt has failed, so that there is nothing new.
    template <class Method, class Equation>
    BOOST_NOINLINE bool watch(run<Method>& runner, const Equation& f) {
        const bool is_first = notes.sizes.empty();
        if (std::exchange(rejections_, runner.work().rejections) != rejections_ && !is_first)
            return false;
        const auto& y = runner.method().state();
        notes.sizes.resize(count_sizes(y));
        for_sizes(f.space, y, [=, all = notes.sizes.data()](std::size_t i, const Real& size) {
            all[i].first = is_first ? size : all[i].first;
            all[i].follow(size);
        });
        if constexpr (!keeps_past_v<Method>)
            watch_growth(runner);
        if (task_ == task::sizes_and_randomness && ++steps_ % steps_between_repeats == 4)
            repeat(runner.method(), f);
        return true;
    }

private:
    static constexpr std::size_t steps_between_repeats = 16;
    /// A share of the peak, over the run so far. Threads that sum in another order stay far below.
    static constexpr double harmless = 1e-9;

    template <class Method>
    void watch_growth(run<Method>& runner) {
        const auto tau = runner.method().tau();
        const auto h = static_cast<double>(decltype(tau)(tau - runner.step_start()));
        const auto length = static_cast<double>(runner.guard().length());
        const bool is_due = h != 0 && notes.growth.pass(h, length);
        // Newton's method keeps an old Jacobian for as long as the disturbance is small.
        if (notes.growth.is_due_after(static_cast<double>(runner.method().proposal()), length))
            runner.method().renew_jacobian();
        if (!is_due)
            return;
        std::vector<double> jacobian = runner.method().small_jacobian();
        std::vector<char> is_idle;
        for (std::size_t i = 0; i < notes.sizes.size() && !jacobian.empty(); ++i)
            is_idle.push_back(notes.sizes[i].now == 0 || !notes.sizes[i].has_changed ? 1 : 0);
        const decltype(tau) dt =
            abs(runner.clock().to_time(tau) - runner.clock().to_time(runner.step_start()));
        notes.growth.sample(std::move(jacobian), is_idle, h, static_cast<double>(dt));
    }

    /// Calls f twice with the same arguments.
    template <class Method, class Equation>
    CONFORMABLE_DETAIL_RARE void repeat(Method& method, const Equation& f) {
        using types = typename Method::types;
        const box<typename types::state_type> y(method.state());
        auto change = slope_as_state<types>(f, y, method.tau());
        f.space.combine(*change, once(*change),
                        times(Real(-1), *slope_as_state<types>(f, y, method.tau())));
        if (const Real size = max_norm(f.space, *change); size == 0 || !is_finite(size))
            return;
        method.filter(*change);
        const auto elapsed = static_cast<Real>(abs(method.tau()));
        const auto matters = [&](std::size_t i, const Real& size) {
            return Real(size * elapsed > static_cast<Real>(harmless) * notes.sizes[i].peak ? 1 : 0);
        };
        notes.is_random = largest_by_size(f.space, *change, matters) > 0 || notes.is_random;
    }

    task task_;
    std::size_t rejections_ = 0;
    std::size_t steps_ = 0;
};

} // namespace conformable::detail

#endif
