// Gives a system with delays its fourth argument, so that a method can call it as any other.
#ifndef CONFORMABLE_DETAIL_DELAY_SYSTEM_HPP
#define CONFORMABLE_DETAIL_DELAY_SYSTEM_HPP

#include <conformable/detail/delay/reader.hpp>
#include <conformable/detail/equation/system.hpp>

#include <cstddef>
#include <type_traits>

namespace conformable::detail::delay {

/// What the system gets as `past`. It serves for that one call.
template <class Types>
class past {
    using state = typename Types::state_type;
    using time = typename Types::time_type;

public:
    explicit past(reader<Types>& source) : source_(source) {}

    /// The state at a time s <= t.
    CONFORMABLE_DETAIL_INLINE typename reader<Types>::whole operator()(const time& s) const {
        return source_.read(s);
    }

    /// Its component i.
    CONFORMABLE_DETAIL_INLINE component_t<state> operator()(const time& s, std::size_t i) const {
        static_assert(has_components_v<state>,
                      "conformable: past(s, i) needs a state whose components can be iterated");
        return source_.read(s, i);
    }

private:
    reader<Types>& source_;
};

template <class Types, class System>
struct bound_system {
    using state = typename Types::state_type;
    using deriv = typename Types::deriv_type;
    using time = typename Types::time_type;
    static constexpr bool takes_past =
        std::is_invocable_v<System&, state&, deriv&, time&, const past<Types>&>;
    static_assert(!has_jacobian_v<System>,
                  "conformable: a delayed stepper takes f alone, and finds the Jacobian from it");
    static_assert(takes_past || has_jacobian_v<System>,
                  "conformable: a delayed stepper needs a system with a fourth argument, as in "
                  "[](const State& y, State& f, double t, const auto& past)");
    static_assert(!loses_result_v<System, 1>,
                  "conformable: the system must take its second argument by reference");

    System& system;
    reader<Types>& source;

    void note_stage(const time& tau) const { source.note_stage(tau); }

    CONFORMABLE_DETAIL_INLINE void operator()(state& y, deriv& f, time t) const {
        source.begin_evaluation(y, t);
        const past<Types> before(source);
        if constexpr (takes_past)
            in_unison(y, t, [&]() CONFORMABLE_DETAIL_INLINE_LAMBDA { system(y, f, t, before); });
        source.end_evaluation();
    }
};

} // namespace conformable::detail::delay

#endif
