// Linear combinations of states: through odeint's algebra, or fused where that is known to be safe.
#ifndef CONFORMABLE_DETAIL_STATE_STATE_SPACE_HPP
#define CONFORMABLE_DETAIL_STATE_STATE_SPACE_HPP

#include <conformable/detail/state/components.hpp>
#include <conformable/detail/state/sizing.hpp>
#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <boost/numeric/odeint/algebra/algebra_dispatcher.hpp>
#include <boost/numeric/odeint/algebra/default_operations.hpp>
#include <boost/numeric/odeint/algebra/operations_dispatcher.hpp>
#include <boost/range/irange.hpp>

#include <array>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <utility>

namespace boost::numeric::odeint {
struct openmp_range_algebra;
template <class InnerAlgebra>
struct mpi_nested_algebra;
} // namespace boost::numeric::odeint

namespace conformable::detail {

template <class State>
using default_algebra = typename odeint::algebra_dispatcher<State>::algebra_type;
template <class State>
using default_operations = typename odeint::operations_dispatcher<State>::operations_type;

/// is_plain: the algebra does nothing but visit each component once, so a loop may stand in for it.
template <class Algebra>
struct algebra_traits {
    using local = Algebra;
    static constexpr bool is_threaded = std::is_same_v<Algebra, odeint::openmp_range_algebra>;
    static constexpr bool is_plain = is_threaded ||
                                     std::is_same_v<Algebra, odeint::range_algebra> ||
                                     std::is_same_v<Algebra, odeint::array_algebra> ||
                                     std::is_same_v<Algebra, odeint::vector_space_algebra>;
};
template <class Inner>
struct algebra_traits<odeint::mpi_nested_algebra<Inner>> : algebra_traits<Inner> {};

/// The type in which a Component is summed with weights of type Value.
template <class Component, class Value>
using sum_t =
    std::conditional_t<std::is_floating_point_v<Component>, wider_t<Value, Component>, Component>;

/// The weight 1, which costs no multiplication.
struct unit_weight {};

/// weight × state. The weight is unit_weight, a number, or an array with one per component.
template <class Weight, class State>
struct term {
    static constexpr bool is_uniform = is_real_v<Weight> || std::is_same_v<Weight, unit_weight>;

    std::conditional_t<is_uniform, Weight, const Weight&> weight;
    const State& state;

    /// The term's value at component i, where the state holds x.
    template <class Sum, class Component>
    Sum at([[maybe_unused]] std::size_t i, const Component& x) const {
        if constexpr (std::is_same_v<Weight, unit_weight>)
            return x;
        else if constexpr (is_uniform)
            return weight * x;
        else
            return weight[i] * x;
    }

    template <class Value>
    Value uniform_weight() const {
        if constexpr (std::is_same_v<Weight, unit_weight>)
            return 1;
        else
            return weight;
    }
};

template <class Weight>
using expression_result = typename Weight::result_type;

template <class Weight, class State>
auto times(const Weight& weight, const State& x) {
    // A multiprecision expression becomes a number here, while its operands still exist.
    if constexpr (is_valid_v<expression_result, Weight>)
        return term<expression_result<Weight>, State>{weight, x};
    else
        return term<Weight, State>{weight, x};
}

template <class State>
term<unit_weight, State> once(const State& x) {
    return {{}, x};
}

/// odeint's steppers need no sum of one term, so Thrust's operations and users' own may lack it.
template <class Space, class State>
using scaling_shape = decltype(std::declval<Space&>().algebra().for_each2(
    std::declval<State&>(), std::declval<State&>(),
    std::declval<
        typename Space::operations_type::template scale_sum1<typename Space::value_type>>()));

/// The arithmetic of a stepper.
template <class Value, class Algebra, class Operations>
class state_space {
    using traits = algebra_traits<Algebra>;

public:
    using value_type = Value;
    using algebra_type = Algebra;
    using operations_type = Operations;

    static constexpr bool is_plain =
        traits::is_plain && std::is_same_v<Operations, odeint::default_operations>;

    /// Whether loops over these states' memory may replace the algebra.
    template <class... States>
    static constexpr bool is_direct = is_plain && (is_contiguous_v<local_t<States>> && ...);

    explicit state_space(const Algebra& algebra = Algebra()) : algebra_(algebra) {}

    Algebra& algebra() const { return algebra_; }

    /// out = the sum of the terms. `out` may be one of their states.
    template <class Out, class... Weights, class... States>
    CONFORMABLE_DETAIL_INLINE void combine(Out& out, term<Weights, States>... terms) const {
        if constexpr (is_direct<Out, States...> || is_beyond_algebra<Out> ||
                      !(term<Weights, States>::is_uniform && ...)) {
            visit([terms...](std::size_t i, auto& result,
                             const auto&... x) { result = sum_at<Out>(i, pair_up(terms, x)...); },
                  out, terms.state...);
        } else {
            through_algebra(out, terms...);
        }
    }

    /// Adds (first + second) f to `sum`, then sets both `out` and `kept` to sum + `last`. It is one
    /// pass where the states allow.
    template <class State, class Weight, class Slope, class Last, class Out>
    CONFORMABLE_DETAIL_INLINE void accumulate(State& sum, const Weight& first, const Weight& second,
                                              const Slope& f, term<Weight, Last> last, Out& out,
                                              State& kept) const {
        if constexpr (is_small_v<State> && is_direct<State, Slope, Last, Out> &&
                      !is_real_v<Weight>) {
            State total = sum;
            combine(total, once(total), times(first, f), times(second, f));
            combine(kept, once(total), last);
            sum = total;
            copy(kept, out);
        } else if constexpr (is_direct<State, Slope, Last, Out> && is_real_v<Weight>) {
            visit(
                [rise = times(first + second, f), last](std::size_t i, auto& total, auto& result,
                                                        auto& copy, const auto& x, const auto& z) {
                    const auto now =
                        sum_at<State>(i, pair_up(once(total), total), pair_up(rise, x));
                    const auto end = sum_at<State>(i, pair_up(once(now), now), pair_up(last, z));
                    total = now;
                    copy = end;
                    result = static_cast<component_t<Out>>(end);
                },
                sum, out, kept, f, last.state);
        } else {
            combine(kept, once(sum), times(first, f), times(second, f), last);
            combine(sum, once(sum), times(first, f), times(second, f));
            copy(kept, out);
        }
    }

    template <class In, class Out>
    CONFORMABLE_DETAIL_INLINE void copy(const In& in, Out& out) const {
        if constexpr (is_plain && has_raw_parts_v<Out> &&
                      std::is_same_v<component_t<In>, component_t<Out>>)
            visit([](std::size_t, auto& to,
                     const auto& from) { std::memmove(static_cast<void*>(&to), &from, sizeof to); },
                  out, in);
        else
            combine(out, once(in));
    }

    /// `like` is any state of the right size.
    template <class Out, class Like>
    void set_zero(Out& out, [[maybe_unused]] const Like& like) const {
        if constexpr (is_plain && has_components_v<Out>)
            visit([](std::size_t, auto&& x) { x = 0; }, out);
        else
            combine(out, times(Value(0), like));
    }

    /// Calls kernel(i, the i-th component of each state) for every local i, in any order.
    template <class Kernel, class First, class... Others>
    CONFORMABLE_DETAIL_INLINE void visit(Kernel kernel, First& first, Others&... others) const {
        const auto all = detail::components(first);
        if constexpr (is_direct<First, Others...> && is_small_v<bare_t<First>>) {
            unroll<fixed_size_v<bare_t<First>>>(
                [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    kernel(i, all.first[i], detail::components(others).first[i]...);
                });
        } else if constexpr (is_direct<First, Others...> && !traits::is_threaded) {
            vector_loop(0, all.size, kernel, all.first, detail::components(others).first...);
        } else if constexpr (is_direct<First, Others...>) {
            for_each_slice(all.size, [&](std::size_t, std::size_t begin,
                                         std::size_t end) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                vector_loop(begin, end, kernel, all.first, detail::components(others).first...);
            });
        } else {
            const auto walk = [&](auto... cursors) {
                for (std::size_t i = 0; i < all.size; ++i, (static_cast<void>(++cursors), ...))
                    kernel(i, *cursors...);
            };
            walk(all.first, detail::components(others).first...);
        }
    }

    /// Enough slices to balance many threads, and so few that no OpenMP schedule is slow.
    static constexpr std::size_t slice_count = traits::is_threaded ? 256 : 1;

    /// Splits [0, size) and calls kernel(slice, begin, end) for each part, on the algebra's
    /// threads if it has any. The kernel must not throw.
    template <class Kernel>
    CONFORMABLE_DETAIL_INLINE static void for_each_slice(std::size_t size, Kernel kernel) {
        if constexpr (traits::is_threaded) {
            const auto slices = boost::irange(std::size_t(0), slice_count);
            traits::local::for_each1(slices, [&](std::size_t slice) {
                kernel(slice, size * slice / slice_count, size * (slice + 1) / slice_count);
            });
        } else {
            kernel(0, 0, size);
        }
    }

private:
    /// Whether the numbers lie deeper than odeint's algebras go, as in a vector of arrays.
    template <class State>
    static constexpr bool is_beyond_algebra =
        is_plain&& has_components_v<State>&& lacks_element_sums_v<Value, local_t<State>>;

    template <class Term, class Component>
    static std::pair<const Term&, const Component&> pair_up(const Term& term, const Component& x) {
        return {term, x};
    }

    /// Components are summed in the wider of their type and Value, as odeint's operations do.
    template <class Out, class... Pairs>
    static component_t<Out> sum_at(std::size_t i, const Pairs&... pairs) {
        using component = component_t<Out>;
        using sum = sum_t<component, Value>;
        return static_cast<component>((... + pairs.first.template at<sum>(i, pairs.second)));
    }

    template <class Out, class... Terms>
    void through_algebra(Out& out, const Terms&... terms) const {
        constexpr std::size_t count = sizeof...(Terms);
        static_assert(count >= 1 && count <= 4);
        if constexpr (count == 1 && !is_valid_v<scaling_shape, state_space, Out>)
            through_algebra(out, terms..., times(Value(0), terms.state)...);
        else if constexpr (count == 1)
            algebra_.for_each2(out, terms.state...,
                               typename Operations::template scale_sum1<Value>(
                                   terms.template uniform_weight<Value>()...));
        else if constexpr (count == 2)
            algebra_.for_each3(out, terms.state...,
                               typename Operations::template scale_sum2<Value, Value>(
                                   terms.template uniform_weight<Value>()...));
        else if constexpr (count == 3)
            algebra_.for_each4(out, terms.state...,
                               typename Operations::template scale_sum3<Value, Value, Value>(
                                   terms.template uniform_weight<Value>()...));
        else
            algebra_.for_each5(out, terms.state...,
                               typename Operations::template scale_sum4<Value, Value, Value, Value>(
                                   terms.template uniform_weight<Value>()...));
    }

    /// odeint does not ask an algebra's functions to be const.
    mutable Algebra algebra_;
};

} // namespace conformable::detail

#endif
