// The Radau method with Caputo's derivative.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_METHOD_HPP

#include <conformable/detail/methods/caputo/derivative.hpp>
#include <conformable/detail/methods/caputo/refusals.hpp>
#include <conformable/detail/methods/radau/method.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace conformable::detail {

/// `start` keeps the memory, and `forget` clears it.
template <class Types, class Real = typename radau::layout<Types>::real>
class caputo_method : public radau::method<Types, caputo_derivative<Real>> {
    using base = radau::method<Types, caputo_derivative<Real>>;
    using state_type = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;
    using rows = radau::layout<Types>;

public:
    using base::name;

    caputo_method(const fractional_order<Real>& alpha, const std::vector<state_type>& derivatives,
                  const tolerances_of<Types>& allowed, std::shared_ptr<const structure<Real>> given,
                  const typename Types::algebra_type& algebra)
        : base(checked(alpha, derivatives, allowed.relative()), allowed, std::move(given), algebra),
          alpha_(alpha), derivatives_(derivatives) {}

    template <class State>
    void fit(const State& x) {
        if (alpha_.is_per_component())
            require_count(name, "order", alpha_.orders().size(), x);
        for (const state_type& each : *derivatives_)
            require_same_size(name, each, x, "an initial derivative");
        base::fit(x);
    }

    void describe(stepper_recipe& recipe) const {
        base::describe(recipe);
        recipe.alpha = alpha_;
        for (const state_type& each : *derivatives_)
            recipe.derivatives.push_back(vector_of(each));
    }

    void require_direction(const time& dt) const {
        if (dt < 0)
            refuse_backward_step(name, dt);
    }

    void require_start(const time& t, const time& terminal) const {
        if (t != terminal)
            refuse_late_start(name, t, terminal);
    }

    void require_no_gap(bool is_joined, const time& t, const time& end) const {
        if (!is_joined)
            refuse_gap(name, t, end);
    }

    void require_own_state(bool is_own, const time& t) const {
        if (!is_own)
            refuse_changed_state(name, t);
    }

    void forget(const state_type& x) {
        base::forget(x);
        std::vector<Real> abs_tol(detail::components(x).size * rows::width);
        for (std::size_t i = 0; i < abs_tol.size(); ++i)
            abs_tol[i] = this->allowed().abs_tol(i / rows::width);
        this->derivative().clear(std::move(abs_tol), this->allowed().relative());
    }

    double smoothing() const {
        return (std::min)(static_cast<double>(this->derivative().smallest_order()), 1.0);
    }

    void drop_inert(state_type& slope) const {
        this->space().visit(
            [&](std::size_t i, auto&& x) {
                if (this->derivative().order(i * rows::width) > 1)
                    x = 0;
            },
            slope);
    }

private:
    static caputo_derivative<Real> checked(const fractional_order<Real>& alpha,
                                           const std::vector<state_type>& derivatives,
                                           const value& rel_tol) {
        require_initial_derivatives(name, alpha, derivatives.size());
        std::vector<Real> orders;
        for (const Real& order : alpha.orders())
            orders.insert(orders.end(), rows::width, order);
        std::vector<std::vector<Real>> initial;
        for (const state_type& each : derivatives) {
            rows::read(each,
                       initial.emplace_back(detail::components(each).size * rows::width).data());
            for (const Real& number : initial.back())
                if (!is_finite(number))
                    throw_error<std::invalid_argument>(
                        name, "an initial derivative must be finite, got ", number);
        }
        return {orders, std::move(initial), rel_tol};
    }

    fractional_order<Real> alpha_;
    box<std::vector<state_type>> derivatives_;
};

} // namespace conformable::detail

#endif
