// The steps of adaptive_taylor in vector lanes.
//
// The lanes take only the usual step, whose last terms set its length and whose end agrees with f.
// Any other they leave to the scalar method, and take its result back.
#ifndef CONFORMABLE_DETAIL_SWEEP_TAYLOR_LANES_HPP
#define CONFORMABLE_DETAIL_SWEEP_TAYLOR_LANES_HPP

#include <conformable/detail/methods/taylor/method.hpp>
#include <conformable/detail/sweep/lane_runs.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <utility>

namespace conformable::detail {

namespace taylor {

template <class Types>
class lanes : public lane_runs<Types, 8> {
    using base = lane_runs<Types, 8>;
    using base::allowed, base::for_lanes;
    using typename base::numbers, typename base::states;
    template <class T>
    using each = typename base::template each<T>;

public:
    using base::accepted, base::attempts, base::get, base::proposal, base::size, base::start,
        base::steps, base::tau, base::y;
    using base::width;
    using typename base::real, typename base::state;

    lanes() {
        for_lanes([&](std::size_t l) { forget_time(l); });
    }

    void admit(std::size_t l, const method<Types>& given, real length) {
        member& m = members_[l];
        m.alone.reset();
        m.length = length;
        m.first_step = 0;
        m.lone_attempts = 0;
        longest_taken_[l] = 0;
        is_busy_[l] = 1;
        if (m.clock.is_read())
            forget_time(l);
        set_degree(l, given.degree());
    }

    template <class Equation>
    void start_leg(std::size_t l, const Equation& f, const tolerances_of<Types>& /*allowed*/,
                   const state& /*y*/, const state& /*slope*/) {
        member& m = members_[l];
        m.form = &f.form;
        if (m.first_step == 0)
            m.first_step = abs(this->limit[l]) / first_steps;
        proposal[l] = first_proposal(proposal[l], real(0), this->limit[l]);
    }

    void stand_still(std::size_t l) {
        is_busy_[l] = 0;
        if (members_[l].clock.is_read())
            forget_time(l);
    }

    template <class Systems>
    bool attempt(Systems system) {
        shown_ = width;
        unit_ = proposal;
        if (time_readers_ > 0)
            set_times();
        c_[0] = y;
        unroll<most_degree / orders_at_once>([&](auto group) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            if (group * orders_at_once < degree_)
                take_orders<group * orders_at_once>(system);
        });
        const numbers share = find_shares();
        numbers h;
        numbers s;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            h[l] = this->step_for(l, share[l] * unit_[l]);
            per_unit_[l] = 1 / unit_[l];
            s[l] = h[l] * per_unit_[l];
        });
        states end;
        states rate;
        states slope;
        sum_up(s, end, rate);
        this->call(system, end, real(1), h, slope);
        return advance(share, h, end, rate, slope);
    }

    template <class Equation>
    CONFORMABLE_DETAIL_INLINE bool attempt_alone(std::size_t l, const Equation& f,
                                                 const tolerances_of<Types>& tolerances) {
        return is_left_[l] != 0 && take_scalar_step(l, f, tolerances);
    }

    /// The scalar method has counted its own.
    std::size_t take_evaluations(std::size_t l, std::size_t count) {
        return (count - std::exchange(members_[l].lone_attempts, 0)) * (members_[l].degree + 1);
    }

    stiffness_reading read_stiffness(std::size_t l, const tolerances_of<Types>& /*allowed*/) const {
        const auto size_of = [&](std::size_t k) {
            return static_cast<double>(size_of_term(c_[k], l));
        };
        return read_last_terms(size_of, members_[l].degree,
                               static_cast<double>((tau[l] - start[l]) * per_unit_[l]));
    }

    CONFORMABLE_DETAIL_INLINE void interpolate(std::size_t l, real at, state& out) {
        polynomial_of(l).evaluate((at - start[l]) * per_unit_[l],
                                  [&](std::size_t i, real x) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                                      detail::components(out).first[i] = x;
                                  });
    }

    void write(std::size_t l, segment<state, real>& out) {
        const real length = tau[l] - start[l];
        polynomial_of(l).write(out, start[l], length, length * per_unit_[l], state{});
    }

private:
    using scalar = expansion<state, real>;
    static constexpr std::size_t most_degree = scalar::unrolled_degree;
    static constexpr std::size_t row_size = row_length(most_degree);
    static constexpr std::size_t orders_at_once = 2;

    struct member {
        const tau_form<real>* form = nullptr;
        std::optional<method<Types>> alone;
        clock_series<real, most_degree> clock;
        real clock_limit = 0;
        real length = 0;
        real first_step = 0;
        std::size_t degree = 0;
        std::size_t lone_attempts = 0;
    };

    static bool is_usual(const findings& found) {
        return (found.rows <= least_rows) & !found.has_frozen_root & !found.has_high_power;
    }

    void set_degree(std::size_t l, std::size_t degree) {
        if (std::exchange(members_[l].degree, degree) == degree)
            return;
        per_degree_[l] = per_degree(degree);
        largest_defect_[l] = largest_defect<real>(degree);
        degree_ = 0;
        for (const member& m : members_)
            degree_ = (std::max)(degree_, m.degree);
        has_one_degree_ = std::all_of(members_.begin(), members_.end(), [&](const member& m) {
            return m.degree == degree_ || m.degree == 0;
        });
    }

    void forget_time(std::size_t l) {
        member& m = members_[l];
        time_readers_ -= m.clock.is_read() ? 1 : 0;
        m.clock.forget(most_degree);
        for (std::size_t k = 0; k < most_degree; ++k)
            t_[k][l] = m.clock.t(k);
    }

    BOOST_NOINLINE void set_times() {
        for (std::size_t l = 0; l < width; ++l) {
            member& m = members_[l];
            if (!m.clock.is_read())
                continue;
            m.clock_limit = m.clock.set(*m.form, tau[l], unit_[l], m.degree);
            for (std::size_t k = 0; k < m.degree; ++k)
                t_[k][l] = m.clock.t(k);
        }
    }

    template <std::size_t First, class Systems>
    BOOST_NOINLINE void take_orders(Systems system) {
        unroll<orders_at_once>([&](auto j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            this->for_systems([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                take_order<First + decltype(j)::value>(system(l), l);
            });
        });
    }

    template <std::size_t Order, class System>
    CONFORMABLE_DETAIL_INLINE_CALLS CONFORMABLE_DETAIL_INLINE void take_order(System& system,
                                                                              std::size_t l) {
        using number = series<pass<real, Order, width>>;
        using lifted = typename state_shape<state>::template of<number>;
        pass<real, Order, width> own(tape_.data() + l, row_size, least_rows, Order);
        lifted x{};
        lifted slope{};
        unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            numbers_of(x)[i] = {c_[Order][i][l], &own};
        });
        number t(t_[Order][l], &own);
        if constexpr (std::is_invocable_v<System&, lifted&, lifted&, number&>)
            system(x, slope, t);
        const real factor = unit_[l] * (real(1) / (Order + 1));
        unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            c_[Order + 1][i][l] = factor * numbers_of(slope)[i].top;
        });
        if constexpr (Order == 0) {
            const findings& found = own.found();
            guarded_rows_[l] = !is_usual(found)   ? -1
                               : found.has_guards ? static_cast<std::int32_t>(found.rows)
                                                  : 0;
        }
    }

    CONFORMABLE_DETAIL_INLINE real size_of_term(const states& term, std::size_t l) const {
        real largest = 0;
        unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            largest = branchless::larger(abs(term[i][l]) * (1 / allowed(i, l, y)), largest);
        });
        return largest;
    }

    /// Each is 0 if the step is not a usual one.
    CONFORMABLE_DETAIL_INLINE numbers find_shares() {
        if (!has_one_degree_)
            cut_to_own_degrees();
        const states* const last = has_one_degree_ ? &c_[degree_ - 1] : last_terms_.data();
        numbers share;
        std::int32_t any = 0;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const auto free = static_cast<real>(
                share_of_step<true>(static_cast<double>(size_of_term(last[0], l)),
                                    static_cast<double>(size_of_term(last[1], l)), per_degree_[l]));
            share[l] = branchless::blend(free < 1, free, real(0));
            any |= guarded_rows_[l];
        });
        if (any != 0 || time_readers_ > 0)
            guard(share);
        return share;
    }

    BOOST_NOINLINE void cut_to_own_degrees() {
        for (std::size_t l = 0; l < width; ++l) {
            const std::size_t own = members_[l].degree > 0 ? members_[l].degree : degree_;
            for (std::size_t k = 0; k < 2; ++k)
                base::put(get(c_[own - 1 + k], l), last_terms_[k], l);
            for (std::size_t k = own + 1; k <= degree_; ++k)
                base::put(state{}, c_[k], l);
        }
    }

    BOOST_NOINLINE void guard(numbers& share) const {
        for (std::size_t l = 0; l < width; ++l) {
            const member& m = members_[l];
            real s = guarded_rows_[l] < 0 ? 0
                     : m.clock.is_read()  ? (std::min)(share[l], m.clock_limit)
                                          : share[l];
            if (s > 0)
                s = guarded_share<width>(s, tape_.data() + l,
                                         static_cast<std::size_t>(guarded_rows_[l]), row_size,
                                         m.degree);
            const real shortest =
                shortest_step(tau[l]) + static_cast<real>(crossing_share) * longest_taken_[l];
            share[l] = s == share[l] || s * abs(unit_[l]) > shortest ? s : 0;
        }
    }

    /// Horner's rule. `rate` is s times the derivative by s.
    CONFORMABLE_DETAIL_INLINE void sum_up(const numbers& s, states& end, states& rate) const {
        using packing = pack_traits<real, 4>;
        using pack = typename packing::type;
        for (std::size_t l = 0; l < width; l += packing::lanes) {
            struct sums {
                pack value{}, slope{};
            };
            std::array<sums, size> all;
            pack x;
            std::memcpy(&x, &s[l], sizeof x);
            for (std::size_t k = degree_ + 1; k-- > 0;)
                unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    pack term;
                    std::memcpy(&term, &c_[k][i][l], sizeof term);
                    all[i].slope = all[i].slope * x + all[i].value;
                    all[i].value = all[i].value * x + term;
                });
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                all[i].slope *= x;
                packing::store(all[i].value, &end[i][l], packing::lanes);
                packing::store(all[i].slope, &rate[i][l], packing::lanes);
            });
        }
    }

    CONFORMABLE_DETAIL_INLINE bool advance(const numbers& share, const numbers& h,
                                           const states& end, const states& rate,
                                           const states& slope) {
        using branchless::blend, branchless::larger;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            real excess = -1;
            real total = 0;
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                const real apart = rate[i][l] - h[l] * slope[i][l];
                excess = larger(abs(apart) - largest_defect_[l] * allowed(i, l, end), excess);
                total += apart + end[i][l];
            });
            const std::int32_t moves = accepted[l] =
                (excess <= 0) & (h[l] != 0) & base::is_number(total);
            steps[l] += moves;
            attempts[l] += moves;
            is_left_[l] = is_busy_[l] & ~moves;
        });
        std::int32_t any = 0;
        for_lanes([&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const bool moves = accepted[l] != 0;
            unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                y[i][l] = blend(moves, end[i][l], y[i][l]);
            });
            longest_taken_[l] = larger(blend(moves, abs(h[l]), real(0)), longest_taken_[l]);
            const real next = blend(moves, growth * share[l] * unit_[l], unit_[l]);
            any |= this->wants_attention[l] =
                static_cast<std::int32_t>(this->move(l, moves, h[l], next)) | is_left_[l];
        });
        return any != 0;
    }

    template <class Equation>
    BOOST_NOINLINE bool take_scalar_step(std::size_t l, const Equation& f,
                                         const tolerances_of<Types>& tolerances) {
        member& m = members_[l];
        if (!m.alone) {
            m.alone.emplace(tolerances, typename Types::algebra_type());
            m.alone->forget(state{});
            m.alone->expect_length(m.length);
            set_degree(l, m.alone->degree());
        }
        method<Types>& alone = *m.alone;
        alone.allowed() = tolerances;
        alone.resume(get(y, l), tau[l], proposal[l], m.first_step, longest_taken_[l]);
        const bool moves = alone.attempt(f, this->step_for(l, proposal[l]), true);
        ++attempts[l];
        ++m.lone_attempts;
        accepted[l] = moves ? 1 : 0;
        proposal[l] = alone.proposal();
        if (alone.last_expansion().reads_time() && !m.clock.is_read()) {
            m.clock.note_read();
            ++time_readers_;
        }
        if (!moves)
            return true;
        ++steps[l];
        start[l] = std::exchange(tau[l], alone.tau());
        base::put(alone.state(), y, l);
        longest_taken_[l] = (std::max)(longest_taken_[l], abs(tau[l] - start[l]));
        per_unit_[l] = alone.per_unit();
        shown_ = l;
        const auto& c = shown_polynomial_ = alone.last_polynomial();
        for (std::size_t k = 0; k <= m.degree; ++k)
            unroll<size>([&](std::size_t i) { c_[k][i][l] = k <= c.degree ? c[k][i] : 0; });
        return c.degree < m.degree || !is_usual(alone.last_expansion().found());
    }

    CONFORMABLE_DETAIL_INLINE const typename scalar::polynomial_type& polynomial_of(std::size_t l) {
        if (std::exchange(shown_, l) != l) {
            shown_polynomial_.degree = members_[l].degree;
            for (std::size_t k = 0; k <= members_[l].degree; ++k)
                unroll<size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    shown_polynomial_[k][i] = c_[k][i][l];
                });
        }
        return shown_polynomial_;
    }

    std::array<states, most_degree + 1> c_{};
    std::array<states, 2> last_terms_{}; ///< if the degrees differ
    std::array<numbers, most_degree> t_{};
    numbers unit_{};
    numbers per_unit_{};
    numbers longest_taken_{};
    numbers largest_defect_{};
    each<double> per_degree_{};
    each<std::int32_t> guarded_rows_{}; ///< negative if f is not fit for a usual step
    each<std::int32_t> is_busy_{};
    each<std::int32_t> is_left_{}; ///< to the scalar method
    alignas(64) std::array<real, (least_rows + 1) * row_size * width> tape_{};
    std::array<member, width> members_;
    typename scalar::polynomial_type shown_polynomial_;
    std::size_t shown_ = width; ///< the lane of that polynomial
    std::size_t degree_ = 0;    ///< the highest
    std::size_t time_readers_ = 0;
    bool has_one_degree_ = true;
};

} // namespace taylor

template <class Types>
struct lanes_of<
    taylor::method<Types>,
    std::enable_if_t<
        fits_lanes_v<Types> &&
        std::is_same_v<component_t<typename Types::state_type>, typename Types::value_type> &&
        taylor::expansion<typename Types::state_type, typename Types::value_type>::is_unrolled>> {
    using type = taylor::lanes<Types>;
};

} // namespace conformable::detail

#endif
