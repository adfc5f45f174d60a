// Norms of states that, unlike odeint's, never drop a NaN.
#ifndef CONFORMABLE_DETAIL_STATE_NORM_HPP
#define CONFORMABLE_DETAIL_STATE_NORM_HPP

#include <conformable/detail/state/components.hpp>
#include <conformable/detail/state/state_space.hpp>
#include <conformable/detail/support/errors.hpp>
#include <conformable/detail/support/table.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

namespace conformable::detail {

/// The largest of some numbers that are not negative. NaN counts as infinity.
template <class Real>
class running_max {
public:
    void add(const Real& x) {
        if (is_nan(x))
            largest_ = infinity<Real>();
        else if (x > largest_)
            largest_ = x;
    }
    const Real& result() const { return largest_; }

private:
    Real largest_ = 0;
};

/// Compilers vectorise a maximum of integers, but not one of doubles.
template <>
class running_max<double> {
public:
    void add(double x) {
        const std::uint64_t bits = magnitude_bits(x);
        largest_ = largest_ < bits ? bits : largest_;
    }
    double result() const {
        double x = 0;
        std::memcpy(&x, &largest_, sizeof x);
        return is_nan(x) ? infinity<double>() : x;
    }

private:
    std::uint64_t largest_ = 0;
};

struct larger {
    template <class T>
    T operator()(const T& first, const T& second) const {
        return (std::max)(first, second);
    }
};

template <class State>
using equality_shape = decltype(bool(std::declval<const State&>() == std::declval<const State&>()));

/// Whether x, which is no sequence of numbers, shows a NaN by differing from itself.
template <class State>
bool differs_from_itself([[maybe_unused]] const State& x) {
    if constexpr (!has_parts_v<State> && is_valid_v<equality_shape, State>)
        return !std::equal_to<>()(x, x);
    else
        return false;
}

template <class Algebra, class State>
using norm_shape = decltype(std::declval<Algebra&>().norm_inf(std::declval<const State&>()));

/// Whether the components of a state are numbers, or objects with odeint's vector_space_norm_inf.
template <class State>
inline constexpr bool has_measurable_parts_v =
    has_components_v<State> ||
    (has_parts_v<State> &&
     is_valid_v<norm_shape, odeint::vector_space_algebra, component_t<State>>);

/// The algebras for ranges declare a norm for every sequence, but compile it only for numbers.
template <class Space, class State>
inline constexpr bool has_norm_v = [] {
    using algebra = typename Space::algebra_type;
    if constexpr (has_measurable_parts_v<State> ||
                  (has_parts_v<State> && algebra_traits<algebra>::is_plain))
        return has_measurable_parts_v<State>;
    else
        return is_valid_v<norm_shape, algebra, State>;
}();

/// |x| of a component. A finite one stays finite in a narrower type.
template <class Value, class Component>
Value magnitude(const Component& x) {
    if constexpr (!is_number_v<Component>) {
        return differs_from_itself(x)
                   ? infinity<Value>()
                   : static_cast<Value>(odeint::vector_space_algebra::norm_inf(x));
    } else if constexpr (std::numeric_limits<Component>::max_exponent >
                         std::numeric_limits<Value>::max_exponent) {
        const auto most = static_cast<Component>(largest_finite<Value>());
        return static_cast<Value>(is_finite(x) && abs(x) > most ? most : Component(abs(x)));
    } else {
        return static_cast<Value>(abs(x));
    }
}

template <class Value, class Measure, class... Components>
CONFORMABLE_DETAIL_INLINE Value largest_between(std::size_t begin, std::size_t end,
                                                const Measure& measure, const Components*... data) {
    running_max<Value> part;
    for (std::size_t i = begin; i < end; ++i)
        part.add(measure(i, data[i]...));
    return part.result();
}

/// The largest measure(i, component i of each state), over all components and processes.
template <class Space, class Measure, class First, class... Others>
typename Space::value_type largest(const Space& space, Measure measure, const First& first,
                                   const Others&... others) {
    using value = typename Space::value_type;
    running_max<value> total;
    if constexpr (Space::template is_direct<First, Others...>) {
        std::array<value, Space::slice_count> parts{};
        const auto all = detail::components(first);
        space.for_each_slice(all.size, [&](std::size_t slice, std::size_t begin, std::size_t end) {
            parts[slice] = largest_between<value>(begin, end, measure, all.first,
                                                  detail::components(others).first...);
        });
        for (const value& part : parts)
            total.add(part);
    } else {
        space.visit([&](std::size_t i, const auto&... x) { total.add(measure(i, x...)); }, first,
                    others...);
    }
    return across_processes(first, value(total.result()), larger());
}

/// The largest magnitude in x; infinity if x holds NaN. A state that hides its components is left
/// to its algebra's norm_inf, and to its operator== if it has one.
template <class Space, class State>
typename Space::value_type max_norm(const Space& space, const State& x) {
    using value = typename Space::value_type;
    static_assert(has_norm_v<Space, State>,
                  "conformable: this stepper must measure errors, so the state needs components "
                  "that can be iterated, or a specialisation of odeint's vector_space_norm_inf");
    if constexpr (has_measurable_parts_v<State>) {
        return largest(
            space, [](std::size_t, const auto& component) { return magnitude<value>(component); },
            x);
    } else if constexpr (has_norm_v<Space, State>) {
        running_max<value> norm;
        norm.add(static_cast<value>(space.algebra().norm_inf(x)));
        if (!on_every_process(x, !differs_from_itself(local_part(x))))
            return infinity<value>();
        return norm.result();
    } else {
        return 0;
    }
}

template <class Space, class State>
CONFORMABLE_DETAIL_INLINE bool all_finite(const Space& space, const State& x) {
    if constexpr (Space::template is_direct<State> && !is_distributed_v<State>) {
        if (const auto all = detail::components(x); all.size <= few_numbers) {
            component_t<State> sum = 0;
            for_range<is_small_v<State> ? fixed_size_v<State> : 0>(
                0, all.size,
                [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA { sum += all.first[i]; });
            if (CONFORMABLE_DETAIL_USUALLY(is_finite(sum)))
                return true;
        }
    }
    return is_finite(max_norm(space, x));
}

template <class Value>
void require_tolerances(const char* where, const Value& absolute, const Value& relative) {
    if (!(is_finite(absolute) && is_finite(relative) && absolute >= 0 && relative >= 0 &&
          absolute + relative > 0))
        throw_error<std::invalid_argument>(
            where, "the tolerances must be finite, not negative and not both zero, got abs_tol = ",
            absolute, " and rel_tol = ", relative);
}

template <class Operations, class Value>
using rel_error_shape = typename Operations::template rel_error<Value>;
template <class Part, class Value>
using quotient_shape = decltype(abs(std::declval<const Part&>()) /
                                (Value() + Value() * abs(std::declval<const Part&>())));

/// Whether odeint's rel_error can weigh each hidden number of a state by its own size.
template <class Space, class State, class Value = typename Space::value_type>
inline constexpr bool has_rel_error_v =
    Space::is_plain ? is_valid_v<quotient_shape, component_t<State>, Value>
                    : is_valid_v<rel_error_shape, typename Space::operations_type, Value>;

/// The error allowed in a component that goes from `before` to `after`.
template <class Value, class Component>
CONFORMABLE_DETAIL_INLINE Value allowed_error(const Value& absolute, const Value& relative,
                                              const Component& before, const Component& after) {
    const auto first = magnitude<Value>(before);
    const auto second = magnitude<Value>(after);
    return absolute + relative * (first > second ? first : second);
}

/// The largest |error| / allowed(i, before, after); infinity if `error` or `after` is not finite.
template <class Space, class Allowed, class Error, class State>
typename Space::value_type weighted_norm(const Space& space, Allowed allowed, const Error& error,
                                         const State& before, const State& after) {
    using value = typename Space::value_type;
    const auto ratio = [allowed](std::size_t i, const auto& e, const auto& x,
                                 const auto& y) -> value {
        const auto size = magnitude<value>(y);
        const value share = magnitude<value>(e) / allowed(i, x, y);
        return is_finite(size) ? share : size;
    };
    return largest(space, ratio, error, before, after);
}

/// An absolute and a relative tolerance that all components share.
template <class Value>
class tolerance {
public:
    tolerance(const char* where, const Value& absolute, const Value& relative)
        : absolute_(absolute), relative_(relative) {
        require_tolerances(where, absolute, relative);
    }

    void set(const Value& absolute, const Value& relative) {
        absolute_ = absolute;
        relative_ = relative;
    }

    const Value& absolute() const { return absolute_; }
    const Value& relative() const { return relative_; }
    /// The error allowed in a component that is zero.
    Value floored_absolute() const { return (std::max)(absolute_, smallest_normal<Value>()); }

    /// The error allowed in a component that goes from `before` to `after`. It is never zero.
    template <class Component>
    Value allowed(const Component& before, const Component& after) const {
        return allowed_error(floored_absolute(), relative_, before, after);
    }

    /// The largest |error| / allowed; infinity if `error` or `after` is not finite. May overwrite
    /// `error`.
    template <class Space, class Error, class State>
    Value norm(const Space& space, Error& error, const State& before, const State& after) const {
        if constexpr (has_components_v<Error>
                          ? has_components_v<State>
                          : has_measurable_parts_v<State> && !has_rel_error_v<Space, State>) {
            const auto each = [self = *this](std::size_t, const auto& x, const auto& y) {
                return self.allowed(x, y);
            };
            return weighted_norm(space, each, error, before, after);
        } else if (!all_finite(space, after)) {
            return infinity<Value>();
        } else if constexpr (has_rel_error_v<Space, State>) {
            using scale = typename Space::operations_type::template rel_error<Value>;
            const Value half = Value(1) / 2;
            space.algebra().for_each3(error, before, after,
                                      scale(floored_absolute(), relative_, half, half));
            return max_norm(space, error);
        } else {
            return max_norm(space, error) /
                   allowed(max_norm(space, before), max_norm(space, after));
        }
    }

private:
    Value absolute_;
    Value relative_;
};

} // namespace conformable::detail

#endif
