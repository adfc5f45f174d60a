// How a state splits into equations, each with a history of its own.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_EQUATIONS_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_EQUATIONS_HPP

#include <conformable/detail/state/state_space.hpp>

#include <cstddef>
#include <type_traits>

namespace conformable::detail {

/// A state that hides its components is a single equation.
template <class State, class Space, bool Split = has_components_v<State>>
struct equations {
    using element = State;

    static const Space& arithmetic(const Space& space) { return space; }
    static std::size_t count(const State& /*x*/) { return 1; }

    template <class Slope>
    static const Slope& operand(const Slope& f) {
        return f;
    }

    static element zero(const Space& space, const State& like) {
        element result = like;
        space.set_zero(result, like);
        return result;
    }

    template <class Body, class... States>
    static void for_each(const Space& /*space*/, Body body, States&... states) {
        body(std::size_t(0), states...);
    }
};

template <class State, class Space>
struct equations<State, Space, true> {
    using real = typename Space::value_type;
    using element = sum_t<component_t<State>, real>;
    using numbers = state_space<real, odeint::vector_space_algebra, odeint::default_operations>;

    static const numbers& arithmetic(const Space& /*space*/) {
        static const numbers instance;
        return instance;
    }
    static std::size_t count(const State& x) { return detail::components(x).size; }
    static element zero(const Space& /*space*/, const State& /*like*/) { return element(0); }
    static element operand(const element& f) { return f; }

    template <class Body, class... States>
    static void for_each(const Space& space, Body body, States&... states) {
        space.visit(body, states...);
    }
};

} // namespace conformable::detail

#endif
