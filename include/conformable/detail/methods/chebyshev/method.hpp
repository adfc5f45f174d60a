// runge_kutta_chebyshev by itself, which must refuse what it cannot serve.
#ifndef CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_CHEBYSHEV_METHOD_HPP

#include <conformable/detail/equation/horizon.hpp>
#include <conformable/detail/methods/chebyshev/steps.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace conformable::detail::chebyshev {

/// Whether the steps have the most stages, and would take over 1e8 evaluations for this length.
template <class Types>
bool is_too_stiff(const steps<Types>& method, double length) {
    const double most = method.choices().most_stages();
    const double radius = method.eigenvalues().radius();
    return 64 * radius * std::abs(static_cast<double>(method.proposal())) > stability_bound(most) &&
           length * radius / stability_bound(most) * most > 1e8;
}

template <class Types>
class method : public method_with_tolerances<Types, steps<Types>> {
    using base = method_with_tolerances<Types, steps<Types>>;
    using time = typename Types::time_type;

public:
    static constexpr bool suits_stiffness = true;

    method(tolerances_of<Types> allowed, const typename Types::algebra_type& algebra)
        : base(base::name, std::move(allowed), algebra) {}

    template <class State>
    void forget(const State& x) {
        base::forget(x);
        horizon_ = {};
    }

    void expect_length(const time& length) { horizon_.expect(static_cast<double>(length)); }

    bool cut(const time& tau) {
        horizon_.take_back(static_cast<double>(time(this->tau() - tau)));
        return true;
    }

    template <class Equation>
    bool attempt(const Equation& f, const time& step, bool /*is_read*/) {
        if (this->has_begun())
            refuse_if_unfit();
        const time from = this->tau();
        if (!this->attempt_within(this->allowed(), horizon_, f, step))
            return false;
        horizon_.pass(static_cast<double>(time(this->tau() - from)));
        return true;
    }

private:
    /// In tolerances. At the node of a wave, the true error is up to eight times as much.
    static constexpr double most_drift = 10;

    void refuse_if_unfit() const {
        if (!this->choices().reaches_tolerance())
            stop_method("the tolerance is too near the precision for a method of order 2; "
                        "use auto_switching, or a looser tolerance");
        if (this->choices().drift() > most_drift && this->eigenvalues().oscillates())
            stop_method("the eigenvalues of the Jacobian are far from the negative real "
                        "axis, as in a wave equation, so the errors of this method add "
                        "up; use auto_switching or adaptive_runge_kutta");
        if (is_too_stiff(*this, horizon_.left()))
            stop_method("the problem is too stiff for this method, which would take over "
                        "1e8 evaluations; use auto_switching or radau");
    }

    horizon horizon_;
};

} // namespace conformable::detail::chebyshev

#endif
