// Norms of states that, unlike odeint's, never drop a NaN.
#ifndef CONFORMABLE_DETAIL_NORM_HPP
#define CONFORMABLE_DETAIL_NORM_HPP

#include <conformable/detail/components.hpp>
#include <conformable/detail/errors.hpp>
#include <conformable/detail/state_space.hpp>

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
        if (!(x <= largest_))
            largest_ = isnan(x) ? infinity<Real>() : x;
    }
    const Real& result() const { return largest_; }

private:
    Real largest_ = 0;
};

/// Such doubles are ordered as their bits are, with NaN on top. Compilers vectorise a maximum of
/// integers, but not one of doubles.
template <>
class running_max<double> {
public:
    void add(double x) {
        std::uint64_t bits = 0;
        std::memcpy(&bits, &x, sizeof x);
        largest_ = largest_ < bits ? bits : largest_;
    }
    double result() const {
        double x = 0;
        std::memcpy(&x, &largest_, sizeof x);
        return isnan(x) ? infinity<double>() : x;
    }

private:
    static_assert(std::numeric_limits<double>::is_iec559);
    std::uint64_t largest_ = 0;
};

struct larger {
    template <class T>
    T operator()(const T& first, const T& second) const {
        return std::max(first, second);
    }
};

template <class Value, class Component>
Value magnitude(const Component& x) {
    return static_cast<Value>(abs(x));
}

/// The largest measure(component of each state), over all components and processes.
template <class Space, class Measure, class First, class... Others>
typename Space::value_type largest(const Space& space, Measure measure, const First& first,
                                   const Others&... others) {
    using value = typename Space::value_type;
    running_max<value> total;
    if constexpr (Space::template is_direct<First, Others...>) {
        std::array<value, Space::slice_count> parts{};
        const auto over = [&](auto*... data) {
            space.for_each_slice(detail::components(first).size,
                                 [&](std::size_t slice, std::size_t begin, std::size_t end) {
                                     running_max<value> part;
                                     for (std::size_t i = begin; i < end; ++i)
                                         part.add(measure(data[i]...));
                                     parts[slice] = part.result();
                                 });
        };
        over(detail::components(first).first, detail::components(others).first...);
        for (const value& part : parts)
            total.add(part);
    } else {
        space.visit([&](std::size_t, const auto&... x) { total.add(measure(x...)); }, first,
                    others...);
    }
    return across_processes(first, value(total.result()), larger());
}

template <class State>
using equality_shape = decltype(bool(std::declval<const State&>() == std::declval<const State&>()));

/// The largest magnitude in x; infinity if x holds NaN. A state that hides its components is left
/// to its algebra's norm_inf, and to its operator== if it has one.
template <class Space, class State>
typename Space::value_type max_norm(const Space& space, const State& x) {
    using value = typename Space::value_type;
    if constexpr (has_components_v<State>) {
        return largest(
            space, [](const auto& component) { return magnitude<value>(component); }, x);
    } else {
        if constexpr (is_valid_v<equality_shape, State>) {
            if (!std::equal_to<>()(x, x))
                return infinity<value>();
        }
        running_max<value> norm;
        norm.add(static_cast<value>(space.algebra().norm_inf(x)));
        return norm.result();
    }
}

template <class Space, class State>
bool all_finite(const Space& space, const State& x) {
    return isfinite(max_norm(space, x));
}

template <class Value>
void require_tolerances(const char* where, const Value& absolute, const Value& relative) {
    if (!(absolute >= 0 && relative >= 0 && absolute + relative > 0 &&
          isfinite(Value(absolute + relative))))
        throw_error<std::invalid_argument>(
            where, "the tolerances must be finite, not negative and not both zero, got abs_tol = ",
            absolute, " and rel_tol = ", relative);
}

/// An absolute and a relative tolerance.
template <class Value>
class tolerance {
public:
    tolerance(const char* where, const Value& absolute, const Value& relative)
        : absolute_(absolute), relative_(relative) {
        require_tolerances(where, absolute, relative);
    }

    const Value& absolute() const { return absolute_; }
    const Value& relative() const { return relative_; }
    /// The error allowed in a component that is zero.
    Value least() const { return std::max(absolute_, std::numeric_limits<Value>::min()); }

    /// The error allowed in a component that goes from `before` to `after`. It is never zero.
    template <class Component>
    Value allowed(const Component& before, const Component& after) const {
        return least() + relative_ * std::max(magnitude<Value>(after), magnitude<Value>(before));
    }

    /// The largest |error| / allowed; infinity if `error` or `after` is not finite. May overwrite
    /// `error`.
    template <class Space, class Error, class State>
    Value norm(const Space& space, Error& error, const State& before, const State& after) const {
        if constexpr (has_components_v<Error> && has_components_v<State>) {
            const auto ratio = [self = *this](const auto& e, const auto& x,
                                              const auto& y) -> Value {
                return (magnitude<Value>(e) + 0 * magnitude<Value>(y)) / self.allowed(x, y);
            };
            return largest(space, ratio, error, before, after);
        } else {
            using scale = typename Space::operations_type::template rel_error<Value>;
            const Value half = Value(1) / 2;
            space.algebra().for_each3(error, before, after, scale(least(), relative_, half, half));
            return all_finite(space, after) ? max_norm(space, error) : infinity<Value>();
        }
    }

private:
    Value absolute_;
    Value relative_;
};

} // namespace conformable::detail

#endif
