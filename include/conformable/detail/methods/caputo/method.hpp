// The Radau method with Caputo's derivative.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_METHOD_HPP

#include <conformable/detail/linear/eigenvalues.hpp>
#include <conformable/detail/methods/caputo/derivative.hpp>
#include <conformable/detail/methods/caputo/refusals.hpp>
#include <conformable/detail/methods/radau/mass_orders.hpp>
#include <conformable/detail/methods/radau/method.hpp>
#include <conformable/detail/run/diagnosis.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

namespace conformable::detail {

/// What an `alpha` argument says of a derivative with memory.
template <class State, class Real>
struct memory_terms {
    fractional_order<Real> alpha;
    std::vector<State> derivatives;
    memory_kernel kernel = memory_kernel::power;
    /// For a bounded kernel: gives I of so many rows as a mass, which can find the state after a
    /// jump.
    std::shared_ptr<const mass<Real>> (*identity)(std::size_t) = nullptr;
};

/// Such a derivative counts the distance from the terminal.
template <class State, class Time, class Alpha>
tau_form<Time> clock_with_memory(const Alpha& alpha) {
    return tau_form<Time>::template checked<State>(
        "adaptive_caputo", fractional_order<Time>(Time(1)).with_terminal(terminal_of<Time>(alpha)));
}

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

    caputo_method(const memory_terms<state_type, Real>& terms, const tolerances_of<Types>& allowed,
                  std::shared_ptr<const structure<Real>> given,
                  const typename Types::algebra_type& algebra,
                  std::shared_ptr<const mass<Real>> left = nullptr)
        : base(checked(terms, allowed.relative(), left.get()), allowed, std::move(given), algebra,
               left),
          alpha_(terms.alpha), derivatives_(terms.derivatives), identity_(terms.identity) {}

    template <class State>
    void fit(const State& x) {
        if (alpha_.is_per_component())
            require_count(name, "order", alpha_.orders().size(), x);
        for (const state_type& each : *derivatives_)
            require_same_size(name, each, x, "an initial derivative");
        if (const std::size_t n = detail::components(x).size * rows::width;
            this->derivative().is_bounded() && n != std::exchange(size_, n))
            this->replace_mass(identity_(n));
        base::fit(x);
    }

    void describe(stepper_recipe& recipe) const {
        base::describe(recipe);
        recipe.alpha = alpha_;
        recipe.kernel = this->derivative().kernel();
        if (this->derivative().is_bounded())
            recipe.mass_matrix = nullptr;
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
        jumps_.clear();
        has_jumped_against_f_ = false;
    }

    template <class Equation>
    bool make_consistent(const Equation& f, state_type& y, const time& tau) {
        return this->derivative().is_bounded() ? jump(f, y, tau) : base::make_consistent(f, y, tau);
    }

    template <class Equation>
    bool attempt(const Equation& f, const time& step, bool is_read) {
        for (std::size_t i = 0;
             this->derivative().has_chain() && i < rows::width * this->allowed().size(); ++i)
            this->derivative().set_abs_tol(i, this->allowed().abs_tol(i / rows::width));
        if (!jumps_.empty())
            forget_faint_jumps();
        return base::attempt(f, step, is_read);
    }

    const char* remark() const {
        if (has_jumped_against_f_)
            return "y jumps against the change in f, since (1 - alpha) df/dy is above 1 there. The "
                   "equation may have another solution, and this one is not what a model means";
        return std::all_of(jumps_.begin(), jumps_.end(), [](const Real& x) { return x == 0; })
                   ? nullptr
                   : "y jumps at the start, since with a bounded kernel no continuous solution "
                     "exists unless f is zero there. The curve begins with the state after the "
                     "jump";
    }

    double smoothing() const {
        if (this->derivative().is_bounded())
            return base::no_smoothing;
        return (std::min)(static_cast<double>(this->derivative().smallest_order()),
                          base::smoothing());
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
    template <class Equation>
    CONFORMABLE_DETAIL_RARE bool jump(const Equation& f, state_type& y, const time& tau) {
        std::vector<Real> given(size_);
        rows::read(y, given.data());
        const std::vector<Real> last =
            this->last_consistent().empty() ? given : this->last_consistent();
        const restart_terms<Real> terms = this->derivative().terms_of_restart();
        const bool has_moved = this->ramp_by(terms, f, y, tau);
        const std::vector<Real>& after = this->last_consistent();
        // An action and a change in f push y together.
        box<state_type> x(y);
        rows::write(*x, [&](std::size_t i) { return last[i]; });
        std::vector<Real> pushes(size_);
        rows::read(*slope_as_state<Types>(f, std::move(x), tau), pushes.data());
        for (std::size_t i = 0; i < size_; ++i)
            pushes[i] = given[i] - last[i] + terms.weights[i] * (pushes[i] - terms.offsets[i]);
        const ways way = compare(difference(after, last), pushes, after);
        // Beyond a fold, only the last part of the way goes against f.
        has_jumped_against_f_ = has_jumped_against_f_ || (way.against && !way.along) ||
                                ((way.against || way.along) && outruns_jump(terms));
        std::vector<Real> jumps = difference(after, given);
        for (std::size_t i = 0; i < size_; ++i)
            this->derivative().note_jump(i, jumps[i]);
        if (jumps_.empty())
            jumps_ = std::move(jumps);
        return has_moved;
    }

    /// Whether some row has gone with its push, and some against it.
    struct ways {
        bool along = false;
        bool against = false;
    };

    ways compare(const std::vector<Real>& moves, const std::vector<Real>& pushes,
                 const std::vector<Real>& y) const {
        ways seen;
        for (std::size_t i = 0; i < size_; ++i) {
            const Real allowed =
                this->allowed().abs_tol(i / rows::width) + this->allowed().relative() * abs(y[i]);
            if (abs(moves[i]) > 16 * allowed && abs(pushes[i]) > 16 * allowed)
                ((pushes[i] < 0) == (moves[i] < 0) ? seen.along : seen.against) = true;
        }
        return seen;
    }

    static std::vector<Real> difference(std::vector<Real> a, const std::vector<Real>& b) {
        std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::minus<Real>());
        return a;
    }

    /// Whether (1 - α) ∂f/∂y has an eigenvalue above 1. Only a small system can tell.
    bool outruns_jump(const restart_terms<Real>& terms) const {
        std::vector<double> entries = this->small_jacobian_of_f(size_);
        if (entries.empty())
            return false;
        for (std::size_t k = 0; k < entries.size(); ++k)
            entries[k] *= static_cast<double>(terms.weights[k / size_]);
        const auto modes = growing_modes(entries, size_);
        return std::any_of(modes.begin(), modes.end(), [](const auto& x) { return x.real() > 1; });
    }

    /// Beside the later values of a row, its jump may be only the rounding of f.
    void forget_faint_jumps() {
        auto x = detail::components(this->state()).first;
        for (std::size_t i = 0; i < size_; i += rows::width, ++x) {
            const Real faint = 1024 * state_epsilon<state_type, Real>() * magnitude<Real>(*x);
            for (std::size_t k = i; k < i + rows::width; ++k)
                jumps_[k] = abs(jumps_[k]) <= faint ? Real(0) : jumps_[k];
        }
    }

    static caputo_derivative<Real> checked(const memory_terms<state_type, Real>& terms,
                                           const value& rel_tol, const mass<Real>* left) {
        const auto& [alpha, derivatives, kernel, identity] = terms;
        if (left != nullptr && kernel != memory_kernel::power)
            throw_error<std::invalid_argument>(name, "a bounded kernel takes no mass matrix");
        require_initial_derivatives(name, alpha, derivatives.size());
        const fractional_order<Real> used =
            left != nullptr ? radau::orders_beside<state_type>(name, *left, alpha) : alpha;
        std::vector<Real> orders;
        for (const Real& order : used.orders())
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
        return {orders, std::move(initial), rel_tol, kernel};
    }

    fractional_order<Real> alpha_;
    box<std::vector<state_type>> derivatives_;
    std::shared_ptr<const mass<Real>> (*identity_)(std::size_t);
    /// With a bounded kernel: the number of rows, and how far each has jumped at the start.
    std::size_t size_ = no_entry;
    std::vector<Real> jumps_;
    bool has_jumped_against_f_ = false;
};

} // namespace conformable::detail

#endif
