// What the signature of a user's function shows, and the refusal of one that could not give its
// result.
#ifndef CONFORMABLE_DETAIL_EQUATION_SIGNATURE_HPP
#define CONFORMABLE_DETAIL_EQUATION_SIGNATURE_HPP

#include <conformable/detail/state/components.hpp>

#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <functional>
#include <tuple>
#include <type_traits>

namespace conformable::detail {

namespace odeint = boost::numeric::odeint;

/// The object behind a std::ref or boost::ref; anything else as it is.
template <class T>
typename odeint::unwrap_reference<T>::type& unwrap(T& wrapped) {
    return wrapped;
}

template <class Stepper>
using time_of = typename odeint::unwrap_reference<Stepper>::type::time_type;

template <class System>
using pair_shape = std::void_t<typename System::first_type, typename System::second_type>;

/// Whether a system is odeint's pair of right side and Jacobian.
template <class System>
inline constexpr bool has_jacobian_v = is_valid_v<pair_shape, System>;

template <class System>
auto& right_side_of(System& system) {
    if constexpr (has_jacobian_v<System>)
        return unwrap(system.first);
    else
        return system;
}

template <class T>
using allocator_shape = typename T::allocator_type;
template <class T>
using valarray_shape = decltype(std::declval<T&>().cshift(0));
template <class T>
using eigen_matrix_shape = std::enable_if_t<std::is_same_v<typename T::PlainObject, T>>;

/// system.hpp, which has odeint's traits, sets this.
template <class T, class = void>
inline constexpr bool is_odeint_container_v = false;

/// Whether a copy of a T is known to hold numbers of its own, as that of a view does not.
template <class T>
inline constexpr bool is_owner_v =
    is_number_v<T> || is_valid_v<allocator_shape, T> || is_valid_v<eigen_matrix_shape, T> ||
    is_valid_v<valarray_shape, T> || is_odeint_container_v<T>;
template <class T, std::size_t N>
inline constexpr bool is_owner_v<std::array<T, N>> = true;
template <class T, std::size_t N>
inline constexpr bool is_owner_v<boost::array<T, N>> = true;

template <class Signature, std::size_t Index>
struct parameter_of;
template <class Result, class... Parameters, std::size_t Index>
struct parameter_of<std::function<Result(Parameters...)>, Index>
    : std::tuple_element<Index, std::tuple<Parameters..., void*, void*, void*, void*>> {};

/// Ill formed for a generic or overloaded function object, whose signature cannot be read.
template <class Function, class Index,
          class Parameter = typename parameter_of<
              decltype(std::function(std::declval<Function&>())), Index::value>::type>
using lost_result_shape = std::enable_if_t<is_owner_v<bare_t<Parameter>> &&
                                           (!std::is_reference_v<Parameter> ||
                                            std::is_const_v<std::remove_reference_t<Parameter>>)>;

/// Whether a function's signature shows that it cannot write through its parameter at Index.
template <class Function, std::size_t Index>
inline constexpr bool loses_result_v =
    is_valid_v<lost_result_shape, Function, std::integral_constant<std::size_t, Index>>;

template <class Function,
          class Parameter =
              typename parameter_of<decltype(std::function(std::declval<Function&>())), 0>::type>
using copied_state_shape =
    std::enable_if_t<is_owner_v<Parameter> && !std::is_reference_v<Parameter>>;

/// odeint gives a system a state that is not const, and some systems set boundary values in it.
/// The library passes only work space, or a state that the caller gave it to change.
template <class State>
State& as_in_odeint(const State& x) {
    return const_cast<State&>(x);
}

template <class System, class State, class Deriv, class Time>
constexpr void require_system() {
    static_assert(std::is_invocable_v<System&, State&, Deriv&, Time&>,
                  "conformable: the system must be callable as system(const State& y, Deriv& f, "
                  "Time t). One with a fourth argument, past, needs the stepper "
                  "conformable::delayed(stepper, history)");
    static_assert(
        !loses_result_v<System, 1>,
        "conformable: the system must take its second argument by reference, as Deriv& f, "
        "and write the derivative to it");
}

/// `rest` is the ∂f/∂t that rosenbrock4 asks for, if anything.
template <class Jacobian, class State, class Matrix, class Time, class... Rest>
void evaluate_jacobian(Jacobian& jacobian, const State& x, Matrix& matrix, Time t, Rest&... rest) {
    static_assert(!loses_result_v<Jacobian, 1> && !loses_result_v<Jacobian, 3>,
                  "conformable: the Jacobian must take its results by reference");
    jacobian(as_in_odeint(x), matrix, t, rest...);
}

} // namespace conformable::detail

#endif
