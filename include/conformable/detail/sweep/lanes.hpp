// Steps of many runs at once, one in each vector lane.
//
// Every number is stored lane by lane, and each loop is over the lanes, so that compilers vectorise
// it together with the user's ordinary f. All lanes run the same instructions, so a member's result
// does not depend on its lane or its company.
#ifndef CONFORMABLE_DETAIL_SWEEP_LANES_HPP
#define CONFORMABLE_DETAIL_SWEEP_LANES_HPP

#include <conformable/detail/clock/run_clock.hpp>
#include <conformable/detail/equation/system.hpp>
#include <conformable/detail/methods/runge_kutta/control.hpp>
#include <conformable/detail/methods/runge_kutta/formulas.hpp>
#include <conformable/detail/state/norm.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

namespace conformable::detail::runge_kutta {

inline constexpr std::size_t lane_count = 16;

template <class State, class Real>
struct lanes {
    static constexpr std::size_t size = fixed_size_v<State>;

    template <class T>
    struct alignas(64) each : std::array<T, lane_count> {};
    using verdict = basic_verdict<true>;
    using numbers = each<Real>;
    using states = std::array<numbers, size>;

    // The run of each lane.
    states y{};
    numbers tau{};
    numbers proposal{};
    numbers last_proposal{}; ///< for the step before, which a stop may have cut short
    each<float> trend{};
    numbers wary_until{};
    states abs_tol{};
    numbers rel_tol{};
    numbers limit{};      ///< the τ that no step passes
    numbers first_read{}; ///< no earlier τ is interpolated
    numbers alert{};      ///< from this τ on, the run must see each step
    numbers least{};      ///< a proposal so short must be seen too
    /// t = offset + (alpha (origin + τ))^exponent, within [earliest, latest].
    numbers alpha{}, origin{}, exponent{}, offset{}, earliest{}, latest{};
    Real direction = 1;

    // Its counts.
    each<std::int32_t> attempts{};
    each<std::int32_t> steps{};
    each<std::int32_t> reads{};

    // Its last attempt.
    each<std::int32_t> accepted{};
    each<std::int32_t> wants_attention{};
    numbers start{};
    states before{};
    states last_stage{};
    std::array<states, stages> k{};
    std::array<states, 7> p{};

    /// The lane whose system is being called, for the handler of an exception.
    std::size_t calling = 0;

    static State get(const states& all, std::size_t lane) {
        State x{};
        unroll<size>([&](std::size_t i) { detail::components(x).first[i] = all[i][lane]; });
        return x;
    }

    static void put(const State& x, states& all, std::size_t lane) {
        unroll<size>([&](std::size_t i) { all[i][lane] = detail::components(x).first[i]; });
    }

    void set_clock(std::size_t lane, const run_clock<Real>& clock) {
        alpha[lane] = clock.scale().alpha();
        exponent[lane] = 1 / alpha[lane];
        origin[lane] = clock.origin().tau;
        offset[lane] = clock.terminal();
        earliest[lane] = clock.earliest();
        latest[lane] = clock.latest();
    }

    /// One attempt in each lane, with system(lane). Gives whether any lane wants attention. If a
    /// system throws, no run has moved.
    template <class Systems>
    bool attempt(Systems system) {
        numbers h;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const Real rest = limit[l] - tau[l];
            const Real wanted = proposal[l];
            h[l] =
                (tau[l] + (abs(rest) <= abs(wanted) + overhang(wanted) ? rest : wanted)) - tau[l];
        });
        states end;
        unroll<last - 1>(
            [&](auto j) CONFORMABLE_DETAIL_INLINE_LAMBDA { take<j + 1>(system, h, last_stage); });
        take<last>(system, h, end);

        each<float> fifth;
        each<float> third;
        each<float> inner{};
        numbers dense_h;
        std::int32_t any = 0;
        judge(h, end, fifth, third);
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const bool is_needed = verdict(fifth[l], third[l]).is_accepted & is_read(l, h[l]);
            dense_h[l] = is_needed ? h[l] : 0;
            any |= is_needed;
        });
        if (any != 0)
            prepare_reads(system, dense_h, end, inner);
        return advance(h, end, fifth, third, inner);
    }

private:
    template <class Body>
    CONFORMABLE_DETAIL_INLINE static void for_lanes(Body body) {
        CONFORMABLE_DETAIL_KEEP_LOOP
        for (std::size_t l = 0; l < lane_count; ++l)
            body(l);
    }

    CONFORMABLE_DETAIL_INLINE auto slopes(std::size_t i, std::size_t l) const {
        return [this, i, l](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA { return k[j][i][l]; };
    }

    /// A call of its own, which compilers drop if f ignores t.
    CONFORMABLE_DETAIL_PURE std::array<Real, lane_count>
    stage_times(Real node, const numbers& h) const noexcept {
        std::array<Real, lane_count> t;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            t[l] = alpha[l] * (origin[l] + (tau[l] + node * h[l]));
        });
        t = powers<Real, lane_count>(t, exponent);
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            t[l] = smaller(larger(offset[l] + t[l], earliest[l]), latest[l]);
        });
        return t;
    }

    /// The sums have a loop of their own, which vectorises even if f does not.
    template <std::size_t Stage, class Systems>
    CONFORMABLE_DETAIL_INLINE void take(Systems& system, const numbers& h, states& stage) {
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                stage[i][l] = stage_value<Stage>(y[i][l], h[l], slopes(i, l));
            });
        });
        call(system, stage, nodes_in<Real>[Stage], h, k[Stage]);
    }

    template <class Systems>
    CONFORMABLE_DETAIL_INLINE void call(Systems& system, const states& stage, Real node,
                                        const numbers& h, states& slope) {
        const std::array<Real, lane_count> t = stage_times(node, h);
        std::size_t lane = 0;
        try {
            CONFORMABLE_DETAIL_KEEP_LOOP
            for (lane = 0; lane < lane_count; ++lane) {
                State x = get(stage, lane);
                State f{};
                evaluate(system(lane), x, f, t[lane]);
                put(f, slope, lane);
            }
        } catch (...) {
            calling = lane;
            throw;
        }
    }

    CONFORMABLE_DETAIL_INLINE bool is_read(std::size_t l, Real h) const {
        const Real reached = tau[l] + h;
        return direction * (first_read[l] - reached) <= 2 * rounding_of(reached);
    }

    CONFORMABLE_DETAIL_INLINE Real allowed(std::size_t i, std::size_t l, const states& end) const {
        return allowed_error(abs_tol[i][l], rel_tol[l], y[i][l], end[i][l]);
    }

    CONFORMABLE_DETAIL_INLINE auto terms(std::size_t i, std::size_t l) const {
        return [this, i, l](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA { return p[m][i][l]; };
    }

    CONFORMABLE_DETAIL_INLINE void judge(const numbers& h, const states& end, each<float>& fifth,
                                         each<float>& third) const {
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            Real first = 0;
            Real second = 0;
            Real total = 0;
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                const auto both = scaled_estimates(allowed(i, l, end), slopes(i, l));
                first = larger(both[0], first);
                second = larger(both[1], second);
                total += end[i][l] + k[last][i][l];
            });
            const float coarse = third[l] = to_float(abs(h[l]) * second);
            fifth[l] = larger(
                verdict::wary(to_float(abs(h[l]) * first), coarse,
                              (direction * (wary_until[l] - tau[l]) > 0) & !is_read(l, h[l])),
                penalty(total));
        });
    }

    /// A lane that is not read stays on its start, where f is known to be good.
    template <class Systems>
    CONFORMABLE_DETAIL_INLINE void prepare_reads(Systems& system, const numbers& h,
                                                 const states& end, each<float>& inner) {
        states stage;
        unroll<stages - last - 1>(
            [&](auto j) CONFORMABLE_DETAIL_INLINE_LAMBDA { take<j + last + 1>(system, h, stage); });
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                interpolant_terms(end[i][l] - y[i][l], h[l], slopes(i, l),
                                  [&](std::size_t m, Real term)
                                      CONFORMABLE_DETAIL_INLINE_LAMBDA { p[m][i][l] = term; });
                stage[i][l] =
                    blend(h[l] != 0, interpolant(y[i][l], defect_node<Real>, terms(i, l)), y[i][l]);
            });
        });
        call(system, stage, defect_node<Real>, h, k[1]);
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            Real error = 0;
            Real total = 0;
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                error = larger(scaled_defect(allowed(i, l, end), h[l] * k[1][i][l], epsilon<Real>(),
                                             terms(i, l)),
                               error);
                total += p[6][i][l] + k[1][i][l];
            });
            const std::int32_t is_needed = h[l] != 0;
            inner[l] = static_cast<float>(is_needed) * larger(to_float(error), penalty(total));
            reads[l] += is_needed;
        });
    }

    CONFORMABLE_DETAIL_INLINE bool advance(const numbers& h, const states& end,
                                           const each<float>& fifth, const each<float>& third,
                                           const each<float>& inner) {
        each<float> factor;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            verdict judged(fifth[l], third[l]);
            judged.heed(blend(inner[l] > least_heeded, inner[l], 0.0F));
            const float log_factor = judged.log_factor(trend[l], judged.is_accepted);
            factor[l] = verdict::rough_exp2(log_factor);
            trend[l] = log_factor + blend(judged.is_accepted, judged.next_trend(0), trend[l]);
            wary_until[l] = blend(judged.is_alarming(), tau[l] + h[l], wary_until[l]);
            accepted[l] = judged.is_accepted;
            steps[l] += judged.is_accepted;
            ++attempts[l];
        });
        std::int32_t any = 0;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const bool moves = accepted[l] != 0;
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                before[i][l] = y[i][l];
                y[i][l] = blend(moves, end[i][l], y[i][l]);
                k[0][i][l] = blend(moves, k[last][i][l], k[0][i][l]);
            });
            start[l] = tau[l];
            const Real now = tau[l] += blend(moves, h[l], Real(0));
            last_proposal[l] = proposal[l];
            const Real next = proposal[l] = h[l] * static_cast<Real>(factor[l]);
            any |= wants_attention[l] =
                (moves & (direction * (alert[l] - now) <= 2 * rounding_of(now))) |
                (abs(next) <= least[l] + shortest_step(now)) | (attempts[l] > 4096);
        });
        return any != 0;
    }

    /// `hopeless` unless x is finite. It reads only 32 bits, which all vector units can compare.
    CONFORMABLE_DETAIL_INLINE static float penalty(Real x) {
        const auto high = static_cast<std::int32_t>(magnitude_bits(static_cast<double>(x)) >> 32);
        return high >= static_cast<std::int32_t>(infinity_bits >> 32) ? hopeless : 0;
    }
};

} // namespace conformable::detail::runge_kutta

#endif
