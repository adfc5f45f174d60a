// Many runs at once, one in each vector lane.
//
// Every number is stored lane by lane, and each loop is over the lanes, so that compilers vectorise
// it together with the user's ordinary f. All lanes run the same instructions, so a member's result
// does not depend on its lane or its company.
//
// A method's lanes derive from lane_runs, and add these:
//
//     void admit(l, const method& given, real length);
//     void start_leg(l, f, allowed, y, slope);      // sets the proposal
//     void stand_still(l);
//     // One attempt in each lane, with system(l). Gives whether any lane wants attention. If a
//     // system throws, no run has moved.
//     bool attempt(system);
//     // Makes the attempt that a lane has left to scalar code, if any. True if more should follow.
//     bool attempt_alone(l, f, allowed);
//     std::size_t take_evaluations(l, attempts);
//     stiffness_reading read_stiffness(l, allowed);  // these three are of the last step
//     void interpolate(l, tau, state& out);
//     void write(l, segment&);
#ifndef CONFORMABLE_DETAIL_SWEEP_LANE_RUNS_HPP
#define CONFORMABLE_DETAIL_SWEEP_LANE_RUNS_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/equation/system.hpp>
#include <conformable/detail/support/branchless.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace conformable::detail {

/// `type` is void for a method that has no lanes.
template <class Method, class = void>
struct lanes_of {
    using type = void;
};

template <class Types>
inline constexpr bool
    fits_lanes_v = std::is_trivially_copyable_v<typename Types::state_type> &&
                   sizeof(typename Types::state_type) <= 16 * sizeof(double) &&
                   sizeof(typename Types::value_type) <= sizeof(double) &&
                   std::is_same_v<typename Types::value_type, typename Types::time_type>;

template <class Types, std::size_t Width>
struct lane_runs {
    using types = Types;
    using state = typename Types::state_type;
    using real = typename Types::time_type;
    static constexpr std::size_t width = Width;
    static constexpr std::size_t size = fixed_size_v<state>;

    template <class T>
    struct alignas(Width * sizeof(T) < 64 ? Width * sizeof(T) : 64) each : std::array<T, Width> {};
    using numbers = each<real>;
    using states = std::array<numbers, size>;

    // The run of each lane.
    states y{};
    numbers tau{};
    numbers proposal{};
    states abs_tol{};
    numbers rel_tol{};
    numbers limit{};      ///< the τ that no step passes
    numbers longest{};    ///< of any proposal
    numbers first_read{}; ///< no earlier τ is interpolated
    numbers alert{};      ///< from this τ on, the run must see each step
    numbers least_step{}; ///< a proposal so short must be seen too
    /// t = offset + (alpha (origin + τ))^exponent, within [earliest, latest].
    numbers alpha{}, origin{}, exponent{}, offset{}, earliest{}, latest{};
    real direction = 1;

    // Its counts.
    each<std::int32_t> attempts{};
    each<std::int32_t> steps{};

    // Its last attempt.
    each<std::int32_t> accepted{};
    each<std::int32_t> wants_attention{};
    numbers start{};

    /// The lane whose system is being called, for the handler of an exception.
    std::size_t calling = 0;

    static state get(const states& all, std::size_t lane) {
        state x{};
        unroll<size>([&](std::size_t i) { detail::components(x).first[i] = all[i][lane]; });
        return x;
    }

    static void put(const state& x, states& all, std::size_t lane) {
        unroll<size>([&](std::size_t i) { all[i][lane] = detail::components(x).first[i]; });
    }

    void set_clock(std::size_t lane, const run_clock<real>& clock) {
        alpha[lane] = clock.scale().alpha();
        exponent[lane] = 1 / alpha[lane];
        origin[lane] = clock.origin().tau;
        offset[lane] = clock.terminal();
        earliest[lane] = clock.earliest();
        latest[lane] = clock.latest();
    }

protected:
    template <class Body>
    CONFORMABLE_DETAIL_INLINE static void for_lanes(Body body) {
        CONFORMABLE_DETAIL_KEEP_LOOP
        for (std::size_t l = 0; l < Width; ++l)
            body(l);
    }

    /// For a body that calls a system.
    template <class Body>
    CONFORMABLE_DETAIL_INLINE void for_systems(Body body) {
        std::size_t lane = 0;
        try {
            CONFORMABLE_DETAIL_KEEP_LOOP
            for (lane = 0; lane < Width; ++lane)
                body(lane);
        } catch (...) {
            calling = lane;
            throw;
        }
    }

    /// The step that τ resolves, and that ends on the limit rather than leave a sliver.
    CONFORMABLE_DETAIL_INLINE real step_for(std::size_t l, real wanted) const {
        const real rest = limit[l] - tau[l];
        return (tau[l] +
                branchless::blend(abs(rest) <= abs(wanted) + overhang(wanted), rest, wanted)) -
               tau[l];
    }

    /// f at τ + node h.
    template <class Systems>
    CONFORMABLE_DETAIL_INLINE void call(Systems& system, const states& stage, real node,
                                        const numbers& h, states& slope) {
        const std::array<real, Width> t = stage_times(node, h);
        for_systems([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            state x = get(stage, l);
            state f{};
            evaluate(system(l), x, f, t[l]);
            put(f, slope, l);
        });
    }

    CONFORMABLE_DETAIL_INLINE real allowed(std::size_t i, std::size_t l, const states& end) const {
        return allowed_error(abs_tol[i][l], rel_tol[l], y[i][l], end[i][l]);
    }

    /// Ends an attempt of length h, and gives whether the run must see it.
    CONFORMABLE_DETAIL_INLINE bool move(std::size_t l, bool moves, real h, real next) {
        // The guard against a run that crawls needs to hear of them.
        constexpr std::int32_t most_unseen_attempts = 4096;
        start[l] = tau[l];
        const real now = tau[l] += branchless::blend(moves, h, real(0));
        proposal[l] = branchless::blend(abs(next) > longest[l], direction * longest[l], next);
        return (moves & (direction * (alert[l] - now) <= 2 * rounding_of(now))) |
               (abs(next) <= least_step[l] + shortest_step(now)) |
               (attempts[l] > most_unseen_attempts);
    }

    /// It reads only 32 bits, which all vector units can compare.
    CONFORMABLE_DETAIL_INLINE static bool is_number(real x) {
        const auto high = static_cast<std::int32_t>(magnitude_bits(static_cast<double>(x)) >> 32);
        return high < static_cast<std::int32_t>(infinity_bits >> 32);
    }

private:
    /// Compilers drop it if f ignores t.
    CONFORMABLE_DETAIL_PURE_BLOCK std::array<real, Width>
    stage_times(real node, const numbers& h) const noexcept {
        using branchless::larger, branchless::smaller;
        std::array<real, Width> t;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            t[l] = alpha[l] * (origin[l] + (tau[l] + node * h[l]));
        });
        t = powers<real, Width>(t, exponent);
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            t[l] = smaller(larger(offset[l] + t[l], earliest[l]), latest[l]);
        });
        return t;
    }
};

} // namespace conformable::detail

#endif
