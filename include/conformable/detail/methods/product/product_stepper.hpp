// What the product-integration schemes share: checks, sizing and the supply of weights.
#ifndef CONFORMABLE_DETAIL_METHODS_PRODUCT_PRODUCT_STEPPER_HPP
#define CONFORMABLE_DETAIL_METHODS_PRODUCT_PRODUCT_STEPPER_HPP

#include <conformable/detail/clock/nearby_steps.hpp>
#include <conformable/detail/clock/time_line.hpp>
#include <conformable/detail/clock/weight_table.hpp>
#include <conformable/detail/clock/weights.hpp>
#include <conformable/detail/methods/product/order_tables.hpp>
#include <conformable/detail/odeint/missing_alpha.hpp>
#include <conformable/detail/odeint/stepper_interface.hpp>
#include <conformable/detail/state/per_component.hpp>
#include <conformable/detail/state/sizing.hpp>
#include <conformable/detail/state/state_space.hpp>
#include <conformable/fractional_order.hpp>

#include <boost/config.hpp>

#include <cstddef>

namespace conformable::detail {

/// The base of a scheme, which supplies only its formula:
///
///     class scheme {
///         static constexpr const char* name;
///         void resize(const State& x);   // its own work space
///         void restart();                // optional: the step does not continue the last one
///         // f = f(t, in), `end` = t + dt. Writes `out` only after the last call of the system.
///         void advance(System&, const In& in, const Slope& f, Time t, Time end,
///                      const step_weights<Weight>&, Out& out, Error& error);
///     };
template <class Scheme, class Types, unsigned short Order, bool HasError = false>
class product_stepper : public stepper_interface<Scheme, Types, HasError> {
    using value = typename Types::value_type;
    using time = typename Types::time_type;
    using algebra_t = typename Types::algebra_type;
    using orders_t = component_orders<value, typename Types::state_type>;

public:
    using stepper_category =
        std::conditional_t<HasError, odeint::explicit_error_stepper_tag, odeint::stepper_tag>;
    static constexpr unsigned short order_value = Order;

    /// `alpha` is a number in (0, 1] or a fractional_order.
    template <class Alpha = fractional_order<value>>
    explicit product_stepper(const Alpha& alpha, const algebra_t& algebra = algebra_t())
        : product_stepper(algebra, conformable_order<value>(Scheme::name, alpha),
                          terminal_of<time>(alpha)) {}

    template <class Never = void>
    product_stepper() : product_stepper(missing_alpha<product_stepper, Never>()) {}

    /// The order of convergence when f along the solution is smooth in t.
    unsigned short order() const { return Order; }

    algebra_t& algebra() { return space_.algebra(); }
    const algebra_t& algebra() const { return space_.algebra(); }

    /// Sizes the work space for states like x, and forgets any history.
    template <class StateIn>
    void adjust_size(const StateIn& x) {
        if (alpha_.is_per_component()) {
            alpha_.fit(Scheme::name, x);
            tables_.fit(alpha_.local());
            for (auto* weights : {&each_.whole, &each_.left, &each_.right})
                weights->resize(alpha_.local().size());
        }
        resize_all(Scheme::name, x, slope_);
        scheme().resize(x);
        sized_ = true;
        reset();
    }

    /// Makes the next step start a new run, even if it begins where the last one ended.
    void reset() {
        line_.reset();
        table_.clear();
        tables_.clear();
    }

protected:
    using per_component = typename orders_t::values;

    const space_of<Types>& space() const { return space_; }
    const orders_t& alpha() const { return alpha_; }
    const time& terminal() const { return line_.terminal(); }

    void restart() {}

    /// The part of the system that gives f.
    template <class System>
    static System& right_side(System& system) {
        return system;
    }

    /// One step given by its distance from the terminal, which resolves steps that t cannot.
    template <class System, class In, class Slope, class Out, class Error>
    void step_by_distance(System& system, const In& in, const Slope& dxdt, const time& t,
                          const step_span<time>& span, Out& out, Error& error) {
        const auto s = static_cast<value>(span.distance);
        const auto h = static_cast<value>(span.length);
        const auto& f = span.continues ? slope_at(Scheme::right_side(system), in, dxdt, *slope_, t)
                                       : checked_slope_at(Scheme::name, Scheme::right_side(system),
                                                          in, dxdt, *slope_, t);
        if constexpr (has_components_v<In>) {
            if (alpha_.is_per_component()) {
                weigh_components(s, h);
                return scheme().advance(system, in, f, t, span.end, each_, out, error);
            }
        }
        scheme().advance(system, in, f, t, span.end, weights_of_step(alpha_.first(), s, h), out,
                         error);
    }

private:
    friend stepper_interface<Scheme, Types, HasError>;

    product_stepper(const algebra_t& algebra, const fractional_order<value>& alpha,
                    const time& terminal)
        : space_(algebra), alpha_(alpha), line_(Scheme::name, terminal, time_precision<Types>()),
          nearby_(alpha_.first()) {
        require_components<typename Types::state_type>(Scheme::name, alpha);
    }

    Scheme& scheme() { return static_cast<Scheme&>(*this); }

    template <class System, class In, class Slope, class Out, class Error>
    CONFORMABLE_DETAIL_INLINE void step(System& system, const In& in, const Slope& dxdt, time t,
                                        Out& out, time dt, Error& error) {
        const bool tabulated =
            !table_.empty() && line_.repeats(t, dt) && detail::same_size(*slope_, in);
        if constexpr (is_small_v<In> && std::is_same_v<In, Out>) {
            // The caller's state is read first, written last and never passed to a real call.
            // Compilers can then keep it in registers from one step to the next.
            In x;
            space_.copy(in, x);
            if (CONFORMABLE_DETAIL_USUALLY(tabulated)) {
                tabulated_step(system, x, dxdt, t, x, dt, error);
            } else if (!tables_.empty() && line_.repeats(t, dt) && detail::same_size(*slope_, in)) {
                step_with_orders(system, x, dxdt, t, x, dt, error);
            } else {
                In in_memory;
                space_.copy(x, in_memory);
                other_step(system, in_memory, dxdt, t, in_memory, dt, error);
                space_.copy(in_memory, x);
            }
            space_.copy(x, out);
        } else if (tabulated) {
            tabulated_step(system, in, dxdt, t, out, dt, error);
        } else {
            other_step(system, in, dxdt, t, out, dt, error);
        }
    }

    template <class System, class In, class Slope, class Out, class Error>
    CONFORMABLE_DETAIL_INLINE void tabulated_step(System& system, const In& in, const Slope& dxdt,
                                                  const time& t, Out& out, const time& dt,
                                                  Error& error) {
        apply(system, in, dxdt, t, time(t + dt), table_.front(), out, error);
        table_.pop();
        line_.finish_step(t, dt);
    }

    template <class System, class In, class Slope, class Out, class Error>
    CONFORMABLE_DETAIL_INLINE void uneven_step(System& system, const In& in, const Slope& dxdt,
                                               const time& t, Out& out, const time& dt,
                                               Error& error) {
        table_.clear();
        line_.begin_step(t, dt);
        const auto weights =
            nearby_(static_cast<value>(time(t - terminal())), static_cast<value>(dt));
        apply(system, in, dxdt, t, time(t + dt), weights, out, error);
        line_.finish_step(t, dt);
    }

    /// Fills the table, if this step carries on a run of equal steps clear of the terminal.
    bool refill(const time& t, const time& dt) {
        const time distance = t - line_.terminal();
        if (!line_.repeats(t, dt) || !(distance > 2 * abs(dt)) ||
            !is_finite(time(t + weight_table<value>::capacity * dt)))
            return false;
        line_.begin_step(t, dt, weight_table<value>::capacity);
        if (alpha_.is_per_component())
            return tables_.fill(alpha_.local(), static_cast<value>(distance),
                                static_cast<value>(dt), table_);
        table_.fill_run(alpha_.first(), static_cast<value>(distance), static_cast<value>(dt));
        return true;
    }

    template <class System, class In, class Slope, class Out, class Error>
    BOOST_NOINLINE void other_step(System& system, const In& in, const Slope& dxdt, time t,
                                   Out& out, time dt, Error& error) {
        // Asked once, since it is collective and MPI ranks can differ in what their tables hold.
        const bool fits = sized_ && detail::same_size(*slope_, in);
        if constexpr (has_components_v<In>) {
            if (fits && alpha_.is_per_component() &&
                ((!tables_.empty() && line_.repeats(t, dt)) || refill(t, dt)))
                return step_with_orders(system, in, dxdt, t, out, dt, error);
        }
        untabulated_step(fits, system, in, dxdt, t, out, dt, error);
    }

    template <class System, class In, class Slope, class Out, class Error>
    CONFORMABLE_DETAIL_INLINE void step_with_orders(System& system, const In& in, const Slope& dxdt,
                                                    const time& t, Out& out, const time& dt,
                                                    Error& error) {
        std::conditional_t<is_small_v<typename Types::state_type>, decltype(each_),
                           decltype(each_)&>
            weights = each_;
        tables_.front(space_, table_, weights);
        apply(system, in, dxdt, t, time(t + dt), weights, out, error);
        tables_.pop();
        line_.finish_step(t, dt);
    }

    template <class System, class In, class Slope, class Out, class Error>
    CONFORMABLE_DETAIL_INLINE void untabulated_step(bool fits, System& system, const In& in,
                                                    const Slope& dxdt, time t, Out& out, time dt,
                                                    Error& error) {
        if (fits && !alpha_.is_per_component()) {
            if (line_.goes_on_unevenly(t, dt))
                return uneven_step(system, in, dxdt, t, out, dt, error);
            if (refill(t, dt))
                return tabulated_step(system, in, dxdt, t, out, dt, error);
        }
        const step_span<time> span = line_.measure(t, dt);
        if (!fits) {
            require_resizer_allows<typename Types::resizer_type>(Scheme::name, *slope_, in);
            adjust_size(in);
        }
        if (span.length == 0)
            return stand_still(space_, in, out, error);
        if (!line_.continues(t))
            scheme().restart();
        nearby_.forget();
        table_.clear();
        tables_.clear();
        line_.begin_step(t, dt);
        step_by_distance(system, in, dxdt, (std::max)(t, line_.terminal()), span, out, error);
        line_.finish_step(t, dt);
    }

    template <class System, class In, class Slope, class Weight, class Out, class Error>
    CONFORMABLE_DETAIL_INLINE void
    apply(System& system, const In& in, const Slope& dxdt, const time& t, const time& end,
          const step_weights<Weight>& weights, Out& out, Error& error) {
        auto&& buffer = scratch(slope_);
        const auto& f = slope_at(Scheme::right_side(system), in, dxdt, buffer, t);
        scheme().advance(system, in, f, t, end, weights, out, error);
    }

    void weigh_components(const value& s, const value& h) {
        const auto& orders = alpha_.local();
        space_.for_each_slice(orders.size(), [&](auto, std::size_t begin, std::size_t end) {
            step_weights<value> weights{};
            for (std::size_t i = begin; i < end; ++i) {
                if (i == begin || orders[i] != orders[i - 1])
                    weights = weights_of_step(orders[i], s, h);
                set_component(each_, i, weights);
            }
        });
    }

    space_of<Types> space_;
    orders_t alpha_;
    time_line<time> line_;
    nearby_weights<value> nearby_;
    bool sized_ = false;
    box<typename Types::deriv_type> slope_;
    step_weights<per_component> each_{};
    order_tables<value, typename Types::state_type> tables_;
    weight_table<value> table_;
};

} // namespace conformable::detail

#endif
