// Notices a system that never writes its result, as one that takes it by value.
#ifndef CONFORMABLE_DETAIL_EQUATION_WRITTEN_SLOPE_HPP
#define CONFORMABLE_DETAIL_EQUATION_WRITTEN_SLOPE_HPP

#include <conformable/detail/equation/system.hpp>
#include <conformable/detail/state/components.hpp>

#include <cstddef>

namespace conformable::detail {

inline constexpr const char* unwritten_reason =
    "the system wrote no component of its second argument. It must take that by reference, as "
    "auto& dy, and write the derivative to it";

/// Evaluates the system, and gives false if that wrote no component of the slope. A component that
/// it leaves alone is zero, as in odeint.
template <class System, class State, class Deriv, class Time>
BOOST_NOINLINE bool evaluate_is_written(System& system, const State& y, Deriv& slope,
                                        const Time& t) {
    if constexpr (has_components_v<Deriv>) {
        using component = component_t<Deriv>;
        using real = typename real_part<component>::type;
        // No system gives this number by chance, and it is harmless to one that adds to it.
        const component mark(real(smallest_normal<real>() * static_cast<real>(1.618034F)));
        for (auto x = detail::components(slope); x.size > 0; --x.size, ++x.first)
            *x.first = mark;
        evaluate(system, y, slope, t);
        std::size_t written = 0;
        for (auto x = detail::components(slope); x.size > 0; --x.size, ++x.first) {
            // Under -ffast-math a NaN may compare as equal.
            if (is_finite(component(*x.first)) && component(*x.first) == mark)
                *x.first = component(0);
            else
                ++written;
        }
        return !on_every_process(slope, written == 0) ||
               on_every_process(slope, detail::components(slope).size == 0);
    } else {
        evaluate(system, y, slope, t);
        return true;
    }
}

/// For the first evaluation of a run in t.
template <class System, class State, class Deriv, class Time>
void evaluate_first(const char* where, System& system, const State& y, Deriv& slope,
                    const Time& t) {
    if (!evaluate_is_written(system, y, slope, t))
        throw_stopped(where, t, unwritten_reason);
}

} // namespace conformable::detail

#endif
