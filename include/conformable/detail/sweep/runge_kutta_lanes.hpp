// The steps of DOP853 in vector lanes.
#ifndef CONFORMABLE_DETAIL_SWEEP_RUNGE_KUTTA_LANES_HPP
#define CONFORMABLE_DETAIL_SWEEP_RUNGE_KUTTA_LANES_HPP

#include <conformable/detail/methods/runge_kutta/method.hpp>
#include <conformable/detail/sweep/lane_runs.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace conformable::detail {

namespace runge_kutta {

template <class Types>
class lanes : public lane_runs<Types, 16> {
    using base = lane_runs<Types, 16>;
    using base::allowed, base::call, base::for_lanes;
    using typename base::numbers, typename base::states;
    template <class T>
    using each = typename base::template each<T>;
    using verdict = basic_verdict<true>;

public:
    using base::accepted, base::attempts, base::direction, base::first_read, base::get,
        base::proposal, base::size, base::start, base::steps, base::tau, base::y;
    using typename base::real, typename base::state;

    void admit(std::size_t l, const method<Types>& /*given*/, real /*length*/) {
        last_proposal_[l] = 0;
        reads_[l] = 0;
    }

    template <class Equation>
    void start_leg(std::size_t l, const Equation& f, const tolerances_of<Types>& tolerances,
                   const state& first, const state& slope) {
        base::put(slope, k_[0], l);
        state spare{};
        proposal[l] =
            first_step(f.space, tolerances, first, slope, spare, real(0), this->limit[l],
                       largest_magnitude(proposal[l], std::exchange(last_proposal_[l], 0)));
        suspect_until_[l] = 0;
        trend_[l] = no_trend;
    }

    void stand_still(std::size_t l) {
        for (auto& each_stage : k_)
            base::put(state{}, each_stage, l);
    }

    template <class Systems>
    bool attempt(Systems system) {
        numbers h;
        for_lanes([&](std::size_t l)
                      CONFORMABLE_DETAIL_INLINE_LAMBDA { h[l] = this->step_for(l, proposal[l]); });
        states end;
        unroll<last - 1>(
            [&](auto j) CONFORMABLE_DETAIL_INLINE_LAMBDA { take<j + 1>(system, h, last_stage_); });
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

    template <class Equation>
    static bool attempt_alone(std::size_t /*l*/, const Equation& /*f*/,
                              const tolerances_of<Types>& /*allowed*/) {
        return false;
    }

    std::size_t take_evaluations(std::size_t l, std::size_t count) {
        return last * count +
               (stages - last) * static_cast<std::size_t>(std::exchange(reads_[l], 0));
    }

    stiffness_reading read_stiffness(std::size_t l, const tolerances_of<Types>& tolerances) const {
        state stage = get(last_stage_, l);
        state slope = get(k_[last - 1], l);
        return read_last_stages(space_of<Types>(), tolerances, stage, slope, get(y, l),
                                get(k_[last], l), tau[l] - start[l]);
    }

    CONFORMABLE_DETAIL_INLINE void interpolate(std::size_t l, real at, state& out) const {
        const real s = (at - start[l]) / (tau[l] - start[l]);
        unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            detail::components(out).first[i] = interpolant(before_[i][l], s, terms(i, l));
        });
    }

    void write(std::size_t l, segment<state, real>& out) const {
        out.shape(start[l], tau[l] - start[l], p_.size(), state{});
        for (std::size_t m = 0; m <= p_.size(); ++m)
            out[m] = get(m == 0 ? before_ : p_[m - 1], l);
        multiply_out(space_of<Types>(), out);
    }

private:
    CONFORMABLE_DETAIL_INLINE auto slopes(std::size_t i, std::size_t l) const {
        return [this, i, l](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA { return k_[j][i][l]; };
    }

    /// The sums have a loop of their own, which vectorises even if f does not.
    template <std::size_t Stage, class Systems>
    CONFORMABLE_DETAIL_INLINE void take(Systems& system, const numbers& h, states& stage) {
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                stage[i][l] = stage_value<Stage>(y[i][l], h[l], slopes(i, l));
            });
        });
        call(system, stage, nodes_in<real>[Stage], h, k_[Stage]);
    }

    CONFORMABLE_DETAIL_INLINE bool is_read(std::size_t l, real h) const {
        const real reached = tau[l] + h;
        return direction * (first_read[l] - reached) <= 2 * rounding_of(reached);
    }

    CONFORMABLE_DETAIL_INLINE auto terms(std::size_t i, std::size_t l) const {
        return [this, i, l](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA { return p_[m][i][l]; };
    }

    CONFORMABLE_DETAIL_INLINE void judge(const numbers& h, const states& end, each<float>& fifth,
                                         each<float>& third) const {
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            real first = 0;
            real second = 0;
            real total = 0;
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                const auto both = scaled_estimates<real>(allowed(i, l, end), slopes(i, l));
                first = larger(both.first, first);
                second = larger(both.second, second);
                total += end[i][l] + k_[last][i][l];
            });
            const float coarse = third[l] = to_float(abs(h[l]) * second);
            fifth[l] =
                larger(verdict::error_beside_jump(to_float(abs(h[l]) * first), coarse,
                                                  (direction * (suspect_until_[l] - tau[l]) > 0) &
                                                      !is_read(l, h[l])),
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
                                  [&](std::size_t m, real term)
                                      CONFORMABLE_DETAIL_INLINE_LAMBDA { p_[m][i][l] = term; });
                stage[i][l] =
                    blend(h[l] != 0, interpolant(y[i][l], defect_node<real>, terms(i, l)), y[i][l]);
            });
        });
        call(system, stage, defect_node<real>, h, k_[1]);
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            real error = 0;
            real total = 0;
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                error = larger(scaled_defect(allowed(i, l, end), h[l] * k_[1][i][l],
                                             epsilon<real>(), terms(i, l)),
                               error);
                total += p_[6][i][l] + k_[1][i][l];
            });
            const std::int32_t is_needed = h[l] != 0;
            inner[l] = static_cast<float>(is_needed) * larger(to_float(error), penalty(total));
            reads_[l] += is_needed;
        });
    }

    CONFORMABLE_DETAIL_INLINE bool advance(const numbers& h, const states& end,
                                           const each<float>& fifth, const each<float>& third,
                                           const each<float>& inner) {
        each<float> factor;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            verdict judged(fifth[l], third[l]);
            judged.add_inner_error(blend(inner[l] > least_inner_error, inner[l], 0.0F));
            const float log_factor = judged.log_factor(trend_[l], judged.is_accepted);
            factor[l] = verdict::rough_exp2(log_factor);
            trend_[l] = log_factor + blend(judged.is_accepted, judged.next_trend(0), trend_[l]);
            suspect_until_[l] = blend(judged.is_alarming(), tau[l] + h[l], suspect_until_[l]);
            accepted[l] = judged.is_accepted;
            steps[l] += judged.is_accepted;
            ++attempts[l];
        });
        std::int32_t any = 0;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const bool moves = accepted[l] != 0;
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                before_[i][l] = y[i][l];
                y[i][l] = blend(moves, end[i][l], y[i][l]);
                k_[0][i][l] = blend(moves, k_[last][i][l], k_[0][i][l]);
            });
            last_proposal_[l] = proposal[l];
            any |= this->wants_attention[l] =
                this->move(l, moves, h[l], h[l] * static_cast<real>(factor[l]));
        });
        return any != 0;
    }

    CONFORMABLE_DETAIL_INLINE static float penalty(real x) {
        return base::is_number(x) ? 0 : hopeless;
    }

    numbers last_proposal_{}; ///< for the step before, which a stop may have cut short
    each<float> trend_{};
    numbers suspect_until_{};
    each<std::int32_t> reads_{};
    states before_{};
    states last_stage_{};
    std::array<states, stages> k_{};
    std::array<states, 7> p_{};
};

} // namespace runge_kutta

template <class Types>
struct lanes_of<runge_kutta::method<Types>,
                std::enable_if_t<runge_kutta::sums<Types>::is_fused && fits_lanes_v<Types>>> {
    using type = runge_kutta::lanes<Types>;
};

} // namespace conformable::detail

#endif
