// One step of adaptive_adams: predict, evaluate, correct, evaluate.
#ifndef CONFORMABLE_DETAIL_ADAMS_CORE_HPP
#define CONFORMABLE_DETAIL_ADAMS_CORE_HPP

#include <conformable/detail/adams/control.hpp>
#include <conformable/detail/adams/interpolation.hpp>
#include <conformable/detail/adams/packed_differences.hpp>
#include <conformable/detail/progress_guard.hpp>
#include <conformable/detail/stepper_interface.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <tuple>
#include <utility>

namespace conformable::detail::adams {

struct counts {
    std::size_t steps = 0;
    std::size_t rejections = 0;
    std::size_t evaluations = 0;
};

/// A Core of dense_stepper.
template <class Types>
class core {
    using state_type = typename Types::state_type;
    using deriv = typename Types::deriv_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;

public:
    using types = Types;
    static constexpr const char* name = "adaptive_adams";

    core(const value& abs_tol, const value& rel_tol, const typename Types::algebra_type& algebra)
        : space_(algebra), tolerance_(name, abs_tol, rel_tol) {}

    const space_of<Types>& space() const { return space_; }
    const time& tau() const { return tau_; }
    const time& proposal() const { return proposal_; }
    const state_type& state() const { return *y_; }
    const counts& work() const { return work_; }
    std::size_t last_order() const { return last_order_; }

    void start(const state_type& y, const time& tau, const time& step) {
        resize_all(name, y, y_, predicted_, corrected_, predicted_slope_, slope_);
        space_.copy(y, *y_);
        tau_ = tau;
        proposal_ = step;
        has_slope_ = false;
        before_rejections_.reset();
    }

    void forget_attempts() {
        if (before_rejections_)
            std::tie(control_, proposal_) = *before_rejections_;
    }

    template <class System>
    CONFORMABLE_DETAIL_INLINE bool attempt(const System& system, time step) {
        if (!CONFORMABLE_DETAIL_USUALLY(has_slope_))
            step = begin(system, step);
        const time end = tau_ + step;
        const std::size_t k = control_.order();
        // The step that τ really takes. Once rounded so, it stays the same from step to step.
        coefficients_.prepare(static_cast<value>(time(end - tau_)));

        differences_.predict(space_, coefficients_, k, *y_, *predicted_);
        evaluate_at(system, *predicted_, *predicted_slope_, end);
        by_order<double> error = control_.errors(
            coefficients_, differences_.correct(space_, coefficients_, k, tolerance_, *y_,
                                                *predicted_, *predicted_slope_, *corrected_));
        if (error.same <= 1) {
            evaluate_at(system, *corrected_, *slope_, end);
            if (CONFORMABLE_DETAIL_USUALLY(all_finite(space_, *slope_))) {
                accept(end, error);
                return true;
            }
            error = {infinity<double>(), infinity<double>(), infinity<double>()};
        }
        ++work_.rejections;
        if (!before_rejections_)
            before_rejections_.emplace(control_, proposal_);
        proposal_ = step * static_cast<time>(control_.reject(error));
        return false;
    }

    CONFORMABLE_DETAIL_INLINE void interpolate(const time& tau, state_type& out) const {
        const auto offset = static_cast<value>(time(tau - tau_));
        differences_.extend(space_, offset, interpolation_weights(coefficients_, offset),
                            last_order_, *y_, out);
    }

private:
    template <class System>
    CONFORMABLE_DETAIL_INLINE void evaluate_at(const System& system, const state_type& y, deriv& f,
                                               const time& tau) {
        ++work_.evaluations;
        system(y, f, tau);
    }

    /// Starts at order 1, and gives the first step.
    template <class System>
    BOOST_NOINLINE time begin(const System& system, const time& longest) {
        evaluate_at(system, *y_, *slope_, tau_);
        if (!all_finite(space_, *y_) || !all_finite(space_, *slope_))
            throw core_stopped{"the state or the system's value there is NaN or infinite"};
        differences_.start(name, space_, *slope_);

        // Euler's error is about h² |f'|/2. Knowing no f', take |f|. A step far below the caller's
        // dt cannot be fooled by an f that comes back to its first value.
        const value rate = tolerance_.norm(space_, *slope_, *y_, *y_);
        const time cautious =
            std::min<time>(abs(longest) / 64, static_cast<time>(value(1 / sqrt(rate) / 2)));
        const time least = 16 * epsilon<time>() * largest_magnitude(tau_, longest);
        const time step =
            std::min<time>((std::max)(cautious, least), abs(longest)) * (longest < 0 ? -1 : 1);
        coefficients_.restart(static_cast<value>(step));
        control_ = control();
        stiff_steps_ = 0;
        has_slope_ = true;
        return proposal_ = step;
    }

    CONFORMABLE_DETAIL_INLINE void accept(const time& end, const by_order<double>& error) {
        last_order_ = control_.order();
        differences_.advance(space_, coefficients_, last_order_, *slope_);
        coefficients_.accept();
        if (++work_.steps % stiffness_interval == 0)
            watch_for_stiffness();
        std::swap(y_, corrected_);
        proposal_ = (end - tau_) * static_cast<time>(control_.accept(error));
        tau_ = end;
        before_rejections_.reset();
    }

    /// The two evaluations of a step give a Lipschitz constant L for free. A problem is stiff when
    /// h L is at the edge of stability, although y hardly moves. Mild cases are simply solved.
    BOOST_NOINLINE void watch_for_stiffness() {
        space_.combine(*predicted_slope_, once(*predicted_slope_), times(value(-1), *slope_));
        space_.combine(*predicted_, once(*predicted_), times(value(-1), *corrected_));
        const value h = abs(coefficients_.step());
        const bool at_edge =
            4 * h * max_norm(space_, *predicted_slope_) > max_norm(space_, *predicted_);
        const bool slow = 100 * h * max_norm(space_, *slope_) <
                          max_norm(space_, *y_) + 1000 * tolerance_.absolute();
        stiff_steps_ = at_edge && slow
                           ? stiff_steps_ + stiffness_interval
                           : stiff_steps_ - (std::min)(stiff_steps_, stiffness_interval);
        if (stiff_steps_ > most_stiff_steps)
            throw core_stopped{"the problem is stiff; use rescaled rosenbrock4, or rescaled cvode "
                               "with cvode_method::bdf"};
    }

    static constexpr std::size_t stiffness_interval = 128;
    static constexpr std::size_t most_stiff_steps = 500'000;

    space_of<Types> space_;
    tolerance<value> tolerance_;
    coefficients<value> coefficients_;
    control control_;
    differences_for<state_type, deriv, space_of<Types>> differences_;
    box<state_type> y_;
    box<state_type> predicted_;
    box<state_type> corrected_;
    box<deriv> predicted_slope_;
    box<deriv> slope_;
    time tau_ = 0;
    time proposal_ = 0;
    std::size_t last_order_ = 1;
    std::size_t stiff_steps_ = 0;
    std::optional<std::pair<control, time>> before_rejections_;
    counts work_;
    bool has_slope_ = false;
};

} // namespace conformable::detail::adams

#endif
