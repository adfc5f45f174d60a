// The yardstick of the benchmarks: Heun's method for y' = f(t, y), with nothing to spare.
#ifndef CONFORMABLE_BENCHMARKS_CLASSICAL_HEUN_HPP
#define CONFORMABLE_BENCHMARKS_CLASSICAL_HEUN_HPP

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

/// Two evaluations and two passes over the state, with no checks.
template <class State>
class classical_heun {
public:
    using stepper_category = boost::numeric::odeint::stepper_tag;

    explicit classical_heun(const State& like) : f_(like), g_(like), p_(like) {}

    template <class System>
    void do_step(System system, State& y, double t, double dt) {
        const double half = dt / 2;
        system(y, f_, t);
        if constexpr (std::is_same_v<State, double>) {
            system(y + dt * f_, g_, t + dt);
            y = y + half * f_ + half * g_;
        } else {
            for_each(y, [&](std::size_t i) { p_[i] = y[i] + dt * f_[i]; });
            system(p_, g_, t + dt);
            for_each(y, [&](std::size_t i) { y[i] = y[i] + half * f_[i] + half * g_[i]; });
        }
    }

private:
    static constexpr std::size_t cache_line = 64;
    static constexpr std::size_t large_block = 128 * std::size_t(1024);

    /// With the same hints as the library's own loops.
    template <class Body>
    static void for_each(const State& y, Body body) {
        if constexpr (sizeof(State) <= cache_line && std::is_trivially_copyable_v<State>)
            unroll(body, std::make_index_sequence<std::tuple_size_v<State>>());
        else
            vector_loop(y.data(), y.size(), body);
    }

    template <class Body, std::size_t... Index>
    [[gnu::always_inline]] static void unroll(Body body, std::index_sequence<Index...> /*all*/) {
        (body(Index), ...);
    }

    /// Large blocks from the allocator start a little past a cache line. A long loop first does the
    /// elements before the next line, so that no vector straddles two.
    template <class Body>
    [[gnu::always_inline]] static void vector_loop(const double* data, std::size_t size,
                                                   Body body) {
        std::size_t begin = 0;
        if (size > large_block / sizeof(double)) {
            const std::size_t gap =
                cache_line - reinterpret_cast<std::uintptr_t>(data) % cache_line;
            for (; begin < gap / sizeof(double); ++begin)
                body(begin);
        }
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#endif
        for (std::size_t i = begin; i < size; ++i)
            body(i);
    }

    State f_, g_, p_;
};

#endif
