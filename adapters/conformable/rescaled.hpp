#ifndef CONFORMABLE_RESCALED_HPP
#define CONFORMABLE_RESCALED_HPP

#include <conformable/detail/odeint/dense_stepper.hpp>
#include <conformable/detail/rescaled/controller.hpp>
#include <conformable/detail/rescaled/fixed.hpp>
#include <conformable/detail/rescaled/method.hpp>

#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>

#include <type_traits>

namespace conformable {
namespace detail {

template <class Stepper>
using category_member = typename Stepper::stepper_category;
template <class Stepper>
using multistep_shape = decltype(Stepper::steps);
template <class Stepper>
using symplectic_shape = typename Stepper::momentum_type;
template <class Stepper>
using second_order_shape = typename Stepper::velocity_type;

template <class Tag, class Stepper>
inline constexpr bool has_category_v = std::is_base_of_v<Tag, category_member<Stepper>>;

/// Whether odeint would sum the elements of a nested state with operators that they do not have.
template <class Types, class Algebra = typename Types::algebra_type>
inline constexpr bool is_too_deep_v = (std::is_same_v<Algebra, odeint::range_algebra> ||
                                       std::is_same_v<Algebra, odeint::array_algebra>)&&std::
    is_same_v<typename Types::operations_type, odeint::default_operations>&& lacks_element_sums_v<
        typename Types::value_type, typename Types::state_type>;

template <class... Parameters>
std::true_type is_ours(const stepper_types<Parameters...>*);
std::false_type is_ours(const void*);

/// One of this library's classical steppers, whose method needs no second shell around it.
template <class Stepper>
using classical_method_t = typename Stepper::classical_method;

} // namespace detail

/// A conformable stepper made from a classical one of odeint's, or from cvode. It has the same
/// concept: Stepper, Error Stepper, Controlled Stepper or Dense Output Stepper. It works in
/// τ = (t - a)^α / α, while systems, observers and dt all stay in t.
///
///     auto stepper = rescaled(make_dense_output(1e-10, 1e-10, runge_kutta_dopri5<State>()), 0.5);
///     integrate_const(stepper, f, y, 0.0, 2.0, 0.01, observer);
///
/// rosenbrock4 takes its usual pair, with ∂f/∂y and ∂f/∂t. cvode's max_dt stays in t. One inside
/// a stepper of odeint's limits the steps in τ; to limit them in t, call make_controlled or
/// make_dense_output on the result instead.
template <class Stepper, class Alpha>
auto rescaled(const Stepper& stepper, const Alpha& alpha) {
    using namespace detail;
    static_assert(is_valid_v<category_member, Stepper>,
                  "conformable: rescaled needs an odeint stepper, by value");
    using time = typename types_of<Stepper>::time_type;
    static_assert(
        !is_too_deep_v<types_of<Stepper>> || decltype(is_ours(&stepper))::value,
        "conformable: odeint's range_algebra and array_algebra go only one level deep; give "
        "the stepper an algebra that reaches the numbers of a nested state, or use "
        "elements with + and *, such as std::valarray");
    const auto form =
        tau_form<time>::template checked<typename Stepper::state_type>("rescaled", alpha);

    if constexpr (is_valid_v<classical_method_t, Stepper>) {
        return dense_stepper<classical_method_t<Stepper>>(run_of(stepper).method(), form,
                                                          run_of(stepper).max_dt());
    } else if constexpr (decltype(is_ours(&stepper))::value) {
        static_assert(sizeof(Stepper) == 0, "conformable: this stepper is fractional already, and "
                                            "must not be rescaled");
    } else if constexpr (has_category_v<odeint::dense_output_stepper_tag, Stepper>) {
        return dense_stepper<wrapped_method<Stepper>>(wrapped_method<Stepper>(stepper), form);
    } else if constexpr (has_category_v<odeint::controlled_stepper_tag, Stepper>) {
        return controlled_stepper<rescaled_control<Stepper>>({stepper, form});
    } else {
        static_assert(!is_valid_v<multistep_shape, Stepper>,
                      "conformable: odeint's fixed-step multistep methods assume equal steps, and "
                      "equal steps in t are not equal in tau; use conformable::adaptive_adams");
        static_assert(!is_valid_v<symplectic_shape, Stepper> &&
                          !is_valid_v<second_order_shape, Stepper>,
                      "conformable: rescaled needs a stepper for a first-order system f(y, dy, t)");
        return rescaled_fixed<Stepper>(stepper, form);
    }
}

} // namespace conformable

// make_controlled and make_dense_output on a rescaled Error Stepper act on the stepper inside.
namespace boost::numeric::odeint {

template <class Stepper>
struct get_controller<conformable::detail::rescaled_fixed<Stepper>> {
    using type = conformable::detail::controlled_stepper<
        conformable::detail::rescaled_control<typename get_controller<Stepper>::type>>;
};

template <class Stepper>
struct get_dense_output<conformable::detail::rescaled_fixed<Stepper>> {
    using type = conformable::detail::dense_stepper<
        conformable::detail::wrapped_method<typename get_dense_output<Stepper>::type>>;
};

template <class Stepper, class Method>
struct dense_output_factory<conformable::detail::rescaled_fixed<Stepper>,
                            conformable::detail::dense_stepper<Method>> {
    using value = typename Stepper::value_type;
    using time = typename Stepper::time_type;
    using rescaled = conformable::detail::rescaled_fixed<Stepper>;
    using dense = conformable::detail::dense_stepper<Method>;

    dense operator()(value abs_tol, value rel_tol, const rescaled& stepper) const {
        return (*this)(abs_tol, rel_tol, time(0), stepper);
    }

    dense operator()(value abs_tol, value rel_tol, time max_dt, const rescaled& stepper) const {
        conformable::detail::require_tolerances(Method::name, abs_tol, rel_tol);
        const auto [inner, form] = parts_of(stepper);
        return dense(Method(make_dense_output(abs_tol, rel_tol, inner)), form, max_dt);
    }
};

} // namespace boost::numeric::odeint

#endif
