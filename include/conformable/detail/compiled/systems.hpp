// Shows a user's system to the compiled library as one on vectors.
#ifndef CONFORMABLE_DETAIL_COMPILED_SYSTEMS_HPP
#define CONFORMABLE_DETAIL_COMPILED_SYSTEMS_HPP

#include <conformable/detail/compiled/library.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <forward_list>
#include <type_traits>
#include <utility>

namespace conformable::detail::compiled {

template <class State>
inline constexpr bool is_common_v = std::is_same_v<State, double> || std::is_same_v<State, numbers>;
template <std::size_t N>
inline constexpr bool is_common_v<std::array<double, N>> = true;

/// For a state of fixed size, which x has too.
template <class State>
void copy(const numbers& x, State& y) {
    const auto all = detail::components(y);
    std::copy_n(x.data(), all.size, all.first);
}

template <class State>
box<State> state_of(const numbers& x) {
    box<State> y;
    compiled::copy(x, *y);
    return y;
}

/// Gives job(x as a State), and keeps what that has written.
template <class State, class Job>
CONFORMABLE_DETAIL_INLINE void as_state(numbers& x, Job job) {
    if constexpr (std::is_same_v<State, numbers>) {
        job(x);
    } else {
        box<State> y = state_of<State>(x);
        job(*y);
        const auto all = detail::components(*y);
        std::copy_n(all.first, all.size, x.data());
    }
}

template <class State, class Job>
CONFORMABLE_DETAIL_INLINE void as_states(numbers& x, numbers& slope, Job job) {
    as_state<State>(x, [&](State& y) { as_state<State>(slope, [&](State& f) { job(y, f); }); });
}

/// It serves for one call of the system.
template <class State>
class past_of {
public:
    explicit past_of(const past& source) : source_(source) {}

    decltype(auto) operator()(const double& s) const {
        if constexpr (std::is_same_v<State, numbers>) {
            return source_(s);
        } else if constexpr (is_small_v<State>) {
            return State(*state_of<State>(source_(s)));
        } else {
            return keep(source_(s));
        }
    }

    double operator()(const double& s, std::size_t i) const { return source_(s, i); }

private:
    /// A loop over past(s)[i] must not copy the state each time.
    const State& keep(const numbers& x) const {
        for (const auto& [source, y] : kept_) {
            if (source == &x)
                return y;
        }
        compiled::copy(x, kept_.emplace_front().second);
        kept_.front().first = &x;
        return kept_.front().second;
    }

    const past& source_;
    mutable std::forward_list<std::pair<const numbers*, State>> kept_;
};

template <class State, class System>
inline constexpr bool takes_past_v =
    std::is_invocable_v<System&, State&, State&, double&, const past_of<State>&> &&
    !loses_result_v<System, 1>;

/// It must outlive the references that it gives.
template <class State, class System>
class system_on_vectors {
public:
    explicit system_on_vectors(System& given) : system_(given) {}

    void operator()(numbers& x, numbers& slope, double t) const {
        auto& f = right_side_of(system_);
        require_system<std::remove_reference_t<decltype(f)>, State, State, double>();
        as_states<State>(x, slope, [&](State& y, State& dy) { f(y, dy, t); });
    }

    template <bool HasDelays>
    auto reference() {
        if constexpr (HasDelays)
            return delayed_system{this, call_with_past};
        else if constexpr (has_jacobian_v<System>)
            return system(system::first_type(this), {this, fill});
        else
            return system(system::first_type(this), {});
    }

private:
    static System& system_in(void* own) { return static_cast<system_on_vectors*>(own)->system_; }

    static void call_with_past(void* own, numbers& x, numbers& slope, double t,
                               const past& source) {
        const past_of<State> before(source);
        as_states<State>(x, slope, [&](State& y, State& dy) { system_in(own)(y, dy, t, before); });
    }

    static void fill(void* own, numbers& x, double t, numbers& spare, const pattern<0>& shape,
                     double* entries) {
        as_states<State>(x, spare, [&](State& y, State& unused) {
            fill_jacobian<false>(unwrap(system_in(own).second), y, t, unused, shape, entries);
        });
    }

    System& system_;
};

} // namespace conformable::detail::compiled

#endif
