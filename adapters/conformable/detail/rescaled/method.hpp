// One of odeint's Dense Output Steppers as a method.
#ifndef CONFORMABLE_DETAIL_RESCALED_METHOD_HPP
#define CONFORMABLE_DETAIL_RESCALED_METHOD_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/rescaled/wrapped_stepper.hpp>

#include <boost/math/constants/constants.hpp>

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace conformable::detail {

template <class Stepper>
using inner_order_shape = decltype(Stepper::stepper_type::order_value);

/// A degree that holds the stepper's interpolant. That of bulirsch_stoer_dense_out varies.
template <class Stepper>
constexpr std::size_t interpolant_degree() {
    if constexpr (is_valid_v<rosenbrock_coefficients_t, Stepper>)
        return 3;
    else if constexpr (is_valid_v<inner_order_shape, Stepper>)
        return Stepper::stepper_type::order_value;
    else
        return 20;
}

/// odeint's steppers overwrite their last step as they try the next. So each attempt starts with a
/// copy, which a failed one goes back to.
template <class Stepper>
class wrapped_method : public method_base<types_of<Stepper>> {
    using state_type = typename Stepper::state_type;
    using value = typename Stepper::value_type;
    using time = typename Stepper::time_type;

public:
    static constexpr const char* name = "rescaled";
    static constexpr int first_steps_in_leg = 256;

    explicit wrapped_method(const Stepper& stepper)
        : original_(stepper), stepper_(stepper), backup_(stepper) {}

    time tau() const { return stepper_->current_time(); }
    const time& proposal() const { return proposal_; }
    const state_type& state() const { return stepper_->current_state(); }

    void start(const state_type& y, const time& tau, const time& step) {
        // odeint's steppers size themselves once, and not all can forget a run.
        stepper_ = original_;
        stepper_->initialize(y, tau, step);
        proposal_ = planned_ = step;
        is_first_ = true;
    }

    /// odeint's steppers keep their tolerances to themselves. Half the step that they ask for has a
    /// 32nd of the error at order 5.
    void scale_tolerances(const value& factor) {
        share_of_step_ = factor < 1 ? time(1) / 2 : time(1);
    }

    void forget_attempts() { proposal_ = planned_; }

    template <class Equation>
    bool review(const Equation& /*f*/) {
        return has_stale_slope_ = true;
    }

    template <class Equation>
    bool attempt(const Equation& f, const time& longest, bool /*is_read*/) {
        const time step = smooth_step(f.form, tau(), longest);
        save();
        bool accepted = false;
        try {
            // A step may come back a rounding longer, and initialize would cost an evaluation.
            const time planned = stepper_->current_time_step();
            if (has_stale_slope_ || abs(step - planned) > rounding_of(time(tau() + step)) / 2)
                stepper_->initialize(backup_->current_state(), tau(), step);
            with_guarded_system<Stepper>(f, is_first_,
                                         [&](auto system) { stepper_->do_step(system); });
            accepted = all_finite(f.space, state());
        } catch (const not_finite&) {
        } catch (...) {
            std::swap(stepper_, backup_);
            throw;
        }
        if (!accepted)
            return retreat_from(f, step);
        proposal_ = planned_ = share_of_step_ * stepper_->current_time_step();
        is_first_ = has_stale_slope_ = has_segment_ = false;
        return true;
    }

    void interpolate(const time& tau, state_type& out) const { stepper_->calc_state(tau, out); }

    /// The polynomial through the interpolant's values at Chebyshev points.
    const segment<state_type, time>& last_segment() {
        if (std::exchange(has_segment_, true))
            return c_;
        const auto& space = this->space();
        const time half = (tau() - stepper_->previous_time()) / 2;
        const time centre = tau() - half;
        constexpr std::size_t most = interpolant_degree<Stepper>();
        const std::size_t degree = abs(half) > most * most * shortest_step(centre) ? most : 1;
        c_.shape(centre, half, degree, state());
        std::array<value, most + 1> s{};
        for (std::size_t k = 0; k <= degree; ++k) {
            const double angle = boost::math::double_constants::pi * static_cast<double>(k) /
                                 static_cast<double>(degree);
            const time node = centre + half * static_cast<time>(cos(angle));
            s[k] = static_cast<value>(time((node - centre) / half));
            interpolate(node, c_[k]);
        }
        // Divided differences, and then Newton's form multiplied out.
        for (std::size_t j = 1; j <= degree; ++j) {
            for (std::size_t k = degree; k >= j; --k) {
                space.combine(c_[k], once(c_[k]), times(value(-1), c_[k - 1]));
                if (s[k] != s[k - j])
                    space.combine(c_[k], times(value(1 / (s[k] - s[k - j])), c_[k]));
            }
        }
        for (std::size_t j = degree; j-- > 0;) {
            for (std::size_t k = j; k < degree; ++k)
                space.combine(c_[k], once(c_[k]), times(value(-s[j]), c_[k + 1]));
        }
        return c_;
    }

private:
    /// An assignment reuses the memory, but boost::multi_array's needs equal shapes.
    void save() {
        if constexpr (std::is_copy_assignable_v<Stepper> && !is_nested_v<state_type> &&
                      !is_valid_v<multi_array_shape, state_type>)
            *backup_ = *stepper_;
        else
            backup_ = stepper_;
    }

    template <class Equation>
    BOOST_NOINLINE bool retreat_from(const Equation& f, const time& step) {
        std::swap(stepper_, backup_);
        if (std::exchange(is_first_, false)) {
            box<typename Stepper::deriv_type> slope;
            resize_all(name, state(), slope);
            evaluate_first_slope(f, state(), *slope, tau());
        }
        proposal_ = step / retreat;
        return false;
    }

    box<Stepper> original_;
    /// rosenbrock4's calc_state only reads, but is not const.
    mutable box<Stepper> stepper_;
    box<Stepper> backup_;
    segment<state_type, time> c_;
    time proposal_ = 0;
    time planned_ = 0;
    time share_of_step_ = 1;
    bool is_first_ = true;
    bool has_stale_slope_ = false;
    bool has_segment_ = false;
};

} // namespace conformable::detail

#endif
