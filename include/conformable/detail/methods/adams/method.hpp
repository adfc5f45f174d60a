// One step of adaptive_adams: predict, evaluate, correct, evaluate.
#ifndef CONFORMABLE_DETAIL_METHODS_ADAMS_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_ADAMS_METHOD_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/equation/stiffness.hpp>
#include <conformable/detail/methods/adams/control.hpp>
#include <conformable/detail/methods/adams/interpolation.hpp>
#include <conformable/detail/methods/adams/packed_differences.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>

namespace conformable::detail::adams {

template <class Types>
class method : public method_with_tolerances<Types> {
    using state_type = typename Types::state_type;
    using deriv = typename Types::deriv_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;

public:
    static constexpr const char* name = "adaptive_adams";
    /// It looks at f only at the end of a step.
    static constexpr int fewest_steps = 50;

    method(tolerances_of<Types> tolerance, const typename Types::algebra_type& algebra)
        : method_with_tolerances<Types>(name, std::move(tolerance), algebra) {}

    using method_with_tolerances<Types>::allowed;
    using method_base<Types>::space;
    const time& tau() const { return tau_; }
    const time& proposal() const { return plan_.step; }
    const state_type& state() const { return *y_; }
    std::size_t stiff_steps() const { return signs_.stiff.count(); }
    const stiffness_signs& signs() const { return signs_; }
    void refuse_unstable_step(std::size_t /*hint*/) {}
    void release() {}
    std::size_t last_order() const { return last_order_; }

    void start(const state_type& y, const time& tau, const time& step) {
        resize_all(name, y, y_, predicted_, corrected_, predicted_slope_, slope_);
        space().copy(y, *y_);
        tau_ = tau;
        plan_.restart(step);
        has_slope_ = false;
        steps_ = 0;
        signs_.stiff = signs_.hinting = {};
    }

    void forget_attempts() { plan_.revert(); }

    template <class System>
    CONFORMABLE_DETAIL_INLINE bool attempt(const System& system, time step, bool /*is_read*/) {
        if (!CONFORMABLE_DETAIL_USUALLY(has_slope_))
            step = begin(system, step);
        const time end = tau_ + step;
        const std::size_t k = plan_.choices.order();
        // The step that τ really takes. Once rounded so, it stays the same from step to step.
        coefficients_.prepare(static_cast<value>(time(end - tau_)));

        differences_.predict(space(), coefficients_, k, *y_, *predicted_);
        system(*predicted_, *predicted_slope_, end);
        by_order<double> error = plan_.choices.errors(
            coefficients_, differences_.correct(space(), coefficients_, k, allowed(), *y_,
                                                *predicted_, *predicted_slope_, *corrected_));
        if (error.same <= most_error(step)) {
            system(*corrected_, *slope_, end);
            if (!CONFORMABLE_DETAIL_USUALLY(all_finite(space(), *slope_)))
                error = {infinity<double>(), infinity<double>(), infinity<double>()};
            else
                add_residual_error(error);
            if (CONFORMABLE_DETAIL_USUALLY(error.same <= 1)) {
                accept(end, error);
                return true;
            }
        }

        plan_.keep();
        plan_.step = step * static_cast<time>(plan_.choices.reject(error));
        return false;
    }

    CONFORMABLE_DETAIL_INLINE void interpolate(const time& tau, state_type& out) const {
        if (is_small_v<state_type> && has_segment_)
            return segment_.evaluate(space(), tau, out);
        const auto offset = static_cast<value>(time(tau - tau_));
        differences_.extend(space(), offset, interpolation_weights(coefficients_, offset),
                            last_order_, *y_, out);
    }

    /// Horner's rule then pays for the polynomial.
    void expect_reads() {
        if constexpr (is_small_v<state_type>)
            last_segment();
    }

    const segment<state_type, time>& last_segment() {
        if (!std::exchange(has_segment_, true)) {
            segment_.shape(tau_, static_cast<time>(last_step_), last_order_ + 1, *y_);
            expand(space(), coefficients_, differences_, last_step_, *y_, segment_);
        }
        return segment_;
    }

    /// The history serves if the slope that it ends with is still right.
    template <class System>
    bool review(const System& system) {
        system(*y_, *slope_, tau_);
        differences_.scaled_row(space(), 0, value(-1), *predicted_);
        space().combine(*predicted_, once(*predicted_), once(*slope_));
        return 16 * abs(last_step_) * allowed().norm(space(), *predicted_, *y_, *y_) <= 1;
    }

private:
    /// Starts at order 1, and gives the first step.
    template <class System>
    BOOST_NOINLINE time begin(const System& system, const time& longest) {
        evaluate_first_slope(system, *y_, *slope_, tau_);
        differences_.start(name, space(), *slope_);

        // Euler's error is about h² |f'|/2. Knowing no f', take |f|. A step far below the caller's
        // dt cannot be fooled by an f that comes back to its first value.
        const value rate = allowed().norm(space(), *slope_, *y_, *y_);
        const time cautious =
            std::min<time>(abs(longest) / 64, static_cast<time>(value(1 / sqrt(rate) / 2)));
        const time least = shortest_first_step(tau_, longest) / 4;
        const time step =
            std::min<time>((std::max)(cautious, least), abs(longest)) * (longest < 0 ? -1 : 1);
        coefficients_.restart(static_cast<value>(step));
        plan_.choices = control();
        has_slope_ = true;
        return plan_.step = step;
    }

    CONFORMABLE_DETAIL_INLINE void accept(const time& end, const by_order<double>& error) {
        last_order_ = plan_.choices.order();
        last_step_ = coefficients_.step();
        has_segment_ = false;
        differences_.advance(space(), coefficients_, last_order_, *slope_);
        coefficients_.accept();
        if (++steps_ % stiffness_interval == 0)
            watch_for_stiffness();
        hand_over(corrected_, y_);
        plan_.accept(plan_.step, (end - tau_) * static_cast<time>(plan_.choices.accept(error)));
        tau_ = end;
    }

    /// The estimate underrates a kink of f, on which a step that is cut short may end. At a high
    /// order it underrates a sudden change in f a hundredfold.
    double most_error(const time& step) const {
        return step != plan_.step ? 0.25 : plan_.choices.order() >= 8 ? 0.4 : 1;
    }

    /// The corrector takes f at the predictor. Near the edge of stability that is off by far more
    /// than the estimate, and shows in the change that correcting once more would make.
    CONFORMABLE_DETAIL_INLINE void add_residual_error(by_order<double>& error) {
        const value change =
            differences_.distance(space(), allowed(), *y_, *corrected_, *slope_, *predicted_slope_);
        const auto residual = static_cast<double>(
            value(abs(coefficients_.step()) * coefficients_.weight()[plan_.choices.order()] *
                  change / residual_allowance));
        // A branch, so that the next step seldom has to wait for this.
        if (!CONFORMABLE_DETAIL_USUALLY(residual <= least_residual || residual <= error.same)) {
            const double factor =
                residual / (error.same + static_cast<double>(smallest_normal<float>()));
            error = {error.lower * factor, residual, error.higher * factor};
        }
    }

    /// The two evaluations of a step are at one time. Mild stiffness is simply solved.
    BOOST_NOINLINE void watch_for_stiffness() {
        space().combine(*predicted_slope_, once(*predicted_slope_), times(value(-1), *slope_));
        space().combine(*predicted_, once(*predicted_), times(value(-1), *corrected_));
        const stiffness_reading seen = signs_.last =
            read_stiffness(space(), allowed(), *predicted_, *predicted_slope_, *corrected_, *slope_,
                           coefficients_.step());
        // The edge of stability is at an h_lambda of about 1, and y then hardly moves in a step.
        signs_.stiff.add(seen.h_lambda > 0.25 && seen.stiffness_ratio > 100 * seen.h_lambda,
                         stiffness_interval);
        signs_.hinting = signs_.stiff;
    }

    /// In tolerances. Steps aim at an eighth of it.
    static constexpr int residual_allowance = 4;
    static constexpr double least_residual = 1.0 / 32;
    static constexpr std::size_t stiffness_interval = 128;

    coefficients<value> coefficients_;
    step_plan<time, control> plan_;
    differences_for<state_type, deriv, space_of<Types>> differences_;
    box<state_type> y_;
    box<state_type> predicted_;
    box<state_type> corrected_;
    box<deriv> predicted_slope_;
    box<deriv> slope_;
    time tau_ = 0;
    std::size_t last_order_ = 1;
    stiffness_signs signs_;
    segment<state_type, time> segment_;
    value last_step_ = 0;
    std::size_t steps_ = 0;
    bool has_segment_ = false;
    bool has_slope_ = false;
};

} // namespace conformable::detail::adams

#endif
