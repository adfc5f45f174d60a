// One step of adaptive_runge_kutta.
#ifndef CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_RUNGE_KUTTA_METHOD_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/methods/runge_kutta/control.hpp>
#include <conformable/detail/methods/runge_kutta/short_sums.hpp>
#include <conformable/detail/methods/runge_kutta/stiffness_watch.hpp>
#include <conformable/detail/methods/runge_kutta/sums.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace conformable::detail::runge_kutta {

template <class Value>
inline constexpr bool has_enough_digits_v =
    std::is_floating_point_v<Value>&& std::numeric_limits<Value>::digits <= coefficient_digits;

template <class Types>
class method : public method_with_tolerances<Types> {
    using state_type = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;
    using sum = sums<Types>;
    static constexpr bool may_be_short = sum::is_fused && !is_small_v<state_type> &&
                                         !is_distributed_v<state_type> &&
                                         std::is_same_v<value, double>;
    static_assert(has_enough_digits_v<value>,
                  "conformable: this Value has more digits than the coefficients of "
                  "adaptive_runge_kutta; use adaptive_adams");

public:
    static constexpr const char* name = "adaptive_runge_kutta";

    method(tolerances_of<Types> tolerance, const typename Types::algebra_type& algebra)
        : method_with_tolerances<Types>(name, std::move(tolerance), algebra) {}

    using method_with_tolerances<Types>::allowed;
    using method_base<Types>::space;
    const time& tau() const { return tau_; }
    const time& proposal() const { return plan_.step; }
    const state_type& state() const { return *y_; }
    std::size_t last_order() const { return 8; }
    std::size_t stiff_steps() const { return stiffness_.signs().stiff.count(); }
    const stiffness_signs& signs() const { return stiffness_.signs(); }

    /// Frees the work space until the next start.
    void release() {
        for (box<state_type>* each : {&y_, &before_, &stage_, &end_, &fifth_, &third_})
            *each = {};
        for (auto& slope : k_)
            slope = {};
        for (auto& terms : p_) {
            for (box<state_type>& term : terms)
                term = {};
        }
        segment_ = {};
        short_ = {};
    }

    void refuse_unstable_step(std::size_t hint) { stiffness_.refuse_unstable_step(hint); }

    template <class State>
    void forget(const State& /*x*/) {
        resumed_ = 0;
        plan_.forget_steps();
        stiffness_.forget();
    }

    void start(const state_type& y, const time& tau, const time& longest) {
        resize_all(name, y, y_, before_, stage_, end_, fifth_, third_);
        if constexpr (may_be_short)
            short_.resize(detail::components(y).size);
        for (std::size_t j = 0; j <= last; ++j) {
            if (!is_short() || j == short_slot(j) || j == 1)
                resize_all(name, y, k_[j]);
        }
        has_room_to_read_ = {is_short(), is_short()};
        for (std::size_t set = 0;
             set < 2 && !is_short() && detail::components(y).size < large_state; ++set)
            make_room_to_read(y, set);
        space().copy(y, *y_);
        tau_ = tau;
        if (const time before = plan_.restart(longest); before != 0)
            resumed_ = before;
        plan_.choices = {no_trend, tau};
        stiffness_.restart();
        has_slope_ = false;
    }

    void forget_attempts() { plan_.revert(); }

    template <class Equation>
    bool review(const Equation& f) {
        if (has_slope_) {
            evaluate_first_slope(f, *y_, *k_[1], tau_);
            std::swap(k_[0], k_[1]);
        }
        return true;
    }

    template <class Equation>
    bool attempt(const Equation& f, time step, bool is_read) {
        if (!CONFORMABLE_DETAIL_USUALLY(has_slope_))
            step = begin(f, step);
        step = smooth_step(f.form, tau_, step);
        const time end_tau = tau_ + step;
        const auto h = static_cast<value>(time(end_tau - tau_));
        const time tau = tau_;
        const std::array<time, stages> times =
            f.form.clock().stage_times(tau, step, nodes_in<time>);

        auto&& stage = scratch(stage_);
        auto&& end = scratch(end_);
        auto&& fifth = scratch(fifth_);
        const auto evaluate = [&](std::size_t j, state_type& y, auto& slope)
                                  CONFORMABLE_DETAIL_INLINE_LAMBDA {
                                      f.at(y, slope, tau + nodes_in<time>[j] * step, times[j]);
                                  };
        const auto errors = take_stages(h, stage, end, fifth, evaluate);
        const float coarse = to_float(errors[1]);
        verdict judged(
            verdict::error_beside_jump(to_float(errors[0]), coarse,
                                       !is_read && (plan_.choices.suspect_until - tau) * step > 0),
            coarse);
        if (!judged.is_accepted) {
            stiffness_.note_error(static_cast<double>(value(errors[0] * allowed().relative())),
                                  tau_);
            return reject(step, end_tau, judged);
        }

        f.at(end, *k_[last], end_tau, times[last]);
        if (!all_finite(space(), *k_[last]))
            return reject(step, -2);
        if (is_read) {
            if (!is_small_v<state_type> && !has_room_to_read_[1 - current_])
                make_room_to_read(*y_, 1 - current_);
            const float inner = to_float(take_dense_stages(h, end, fifth, evaluate));
            // A branch, so that the next step seldom has to wait for this.
            if (!CONFORMABLE_DETAIL_USUALLY(inner <= least_inner_error)) {
                judged.add_inner_error(inner);
                if (!judged.is_accepted)
                    return reject(step, end_tau, judged);
            }
        }
        if (stiffness_.is_due() &&
            !stiffness_.lets_step_stand(
                read_last_stages(space(), allowed(), stage, *k_[last - 1], end, *k_[last], h)))
            return false;
        current_ ^= static_cast<std::size_t>(is_read);
        advance(end, end_tau, judged);
        return true;
    }

    CONFORMABLE_DETAIL_INLINE void interpolate(const time& tau, state_type& out) const {
        const auto s = static_cast<value>(time((tau - start_) * per_step_));
        if constexpr (may_be_short) {
            if (is_short())
                return short_.interpolate(*before_, s, current_, out);
        }
        sum::interpolate(space(), *before_, s, p_[current_], out);
    }

    const segment<state_type, time>& last_segment() {
        if (!std::exchange(has_segment_, true)) {
            segment_.shape(start_, tau_ - start_, p_[current_].size(), *y_);
            if constexpr (may_be_short) {
                if (is_short())
                    return short_.multiply_out(*before_, current_, segment_), segment_;
            }
            space().copy(*before_, segment_[0]);
            for (std::size_t m = 0; m < p_[current_].size(); ++m)
                space().copy(*p_[current_][m], segment_[m + 1]);
            multiply_out(space(), segment_);
        }
        return segment_;
    }

private:
    struct choices {
        float trend = 0; ///< see verdict::log_factor
        /// The end of the last step that failed by far, and so may hold a jump in f.
        time suspect_until = 0;
    };

    CONFORMABLE_DETAIL_INLINE bool is_short() const {
        if constexpr (may_be_short)
            return short_.is_on();
        else
            return false;
    }

    /// A short state needs few slopes as vectors: f writes those of most stages to the same one.
    static constexpr std::size_t short_slot(std::size_t j) {
        return j == 0 || j == last ? j : j < last ? last - 1 : 1;
    }

    /// Takes stages from Begin up to End in y. evaluate(j, y, slope) calls f for stage j. Unrolled
    /// stages keep a small state in registers. For a long one they would only copy f.
    template <std::size_t Begin, std::size_t End, bool IsShort, class Evaluate>
    CONFORMABLE_DETAIL_INLINE void take(const value& h, state_type& y, Evaluate evaluate) {
        if constexpr (IsShort || is_small_v<state_type>) {
            unroll<End - Begin>([&](auto k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                constexpr std::size_t j = Begin + decltype(k)::value;
                if constexpr (IsShort)
                    short_.template stage<j>(*y_, h, *k_[short_slot(j - 1)], y);
                else
                    sum::template stage<j>(space(), *y_, h, k_, y);
                evaluate(j, y, *k_[IsShort ? short_slot(j) : j]);
            });
        } else {
            for (std::size_t j = Begin; j < End; ++j) {
                sum::stage(j, space(), *y_, h, k_, y);
                evaluate(j, y, *k_[j]);
            }
        }
    }

    /// Sets the end of the step, and gives its two estimates.
    template <class Evaluate>
    CONFORMABLE_DETAIL_INLINE std::array<value, 2> take_stages(const value& h, state_type& stage,
                                                               state_type& end, state_type& spare,
                                                               Evaluate evaluate) {
        const auto no_slope = [](auto&&...) {};
        if constexpr (may_be_short) {
            if (is_short()) {
                take<1, last, true>(h, stage, evaluate);
                take<last, last + 1, true>(h, end, no_slope);
                return short_.errors(allowed(), h);
            }
        }
        take<1, last, false>(h, stage, evaluate);
        take<last, last + 1, false>(h, end, no_slope);
        auto&& third = scratch(third_);
        return sum::errors(space(), allowed(), *y_, end, h, k_, spare, third);
    }

    /// Makes the interpolant, and gives the error inside the step.
    template <class Evaluate>
    CONFORMABLE_DETAIL_INLINE value take_dense_stages(const value& h, const state_type& end,
                                                      state_type& spare, Evaluate evaluate) {
        if constexpr (may_be_short) {
            if (is_short()) {
                take<last + 1, stages, true>(h, spare, evaluate);
                short_.set_terms(h, *k_[1], 1 - current_, spare);
                evaluate(defect_slot, spare, *k_[1]);
                return short_.inner_error(h, *k_[1], 1 - current_);
            }
        }
        take<last + 1, stages, false>(h, spare, evaluate);
        sum::set_terms(space(), *y_, end, h, k_, trial_terms());
        sum::interpolate(space(), *y_, defect_node<value>, trial_terms(), spare);
        evaluate(defect_slot, spare, *k_[1]);
        return sum::inner_error(space(), allowed(), *y_, end, h, trial_terms(), *k_[1], spare);
    }

    BOOST_NOINLINE void make_room_to_read(const state_type& like, std::size_t set) {
        for (std::size_t j = last + 1; j < stages; ++j)
            resize_all(name, like, k_[j]);
        for (auto& term : p_[set])
            resize_all(name, like, term);
        has_room_to_read_[set] = true;
    }

    typename sum::terms& trial_terms() { return p_[1 - current_]; }

    template <class Equation>
    BOOST_NOINLINE time begin(const Equation& f, const time& longest) {
        evaluate_first_slope(f, *y_, *k_[0], tau_);
        has_slope_ = true;
        return plan_.step =
                   first_step(space(), allowed(), *y_, *k_[0], *stage_, tau_, longest, resumed_);
    }

    bool reject(const time& step, const time& end, const verdict& judged) {
        plan_.keep();
        if (judged.is_alarming())
            plan_.choices.suspect_until = end;
        return reject(step, judged.log_factor(0, false));
    }

    bool reject(const time& step, float log_factor) {
        plan_.keep();
        plan_.step = step * static_cast<time>(verdict::rough_exp2(log_factor));
        plan_.choices.trend += log_factor;
        stiffness_.read_next_step();
        return false;
    }

    CONFORMABLE_DETAIL_INLINE void advance(state_type& end, const time& end_tau,
                                           const verdict& judged) {
        if constexpr (is_small_v<state_type>) {
            space().copy(*y_, *before_);
            space().copy(end, *y_);
            space().copy(*k_[last], *k_[0]);
        } else {
            std::swap(before_, y_);
            std::swap(y_, end_);
            std::swap(k_[0], k_[last]);
        }
        const time step = end_tau - tau_;
        const float log_factor = judged.log_factor(plan_.choices.trend, true);
        plan_.accept(plan_.first_step(), step * static_cast<time>(verdict::rough_exp2(log_factor)));
        plan_.choices.trend = judged.next_trend(log_factor);
        start_ = std::exchange(tau_, end_tau);
        per_step_ = 1 / step;
        has_segment_ = false;
    }

    box<state_type> y_;
    box<state_type> before_;
    box<state_type> stage_;
    box<state_type> end_;
    box<state_type> fifth_;
    box<state_type> third_;
    typename sum::slopes k_;
    /// Of the last step, and of an attempt that may yet fail.
    std::array<typename sum::terms, 2> p_;
    std::size_t current_ = 0;
    std::conditional_t<may_be_short, short_sums<state_type, value>, char> short_{};
    segment<state_type, time> segment_;
    time tau_ = 0;
    time start_ = 0;
    time per_step_ = 0;
    step_plan<time, choices> plan_;
    time resumed_ = 0; ///< the first step after a stop or an action
    stiffness_watch<time> stiffness_;
    std::array<bool, 2> has_room_to_read_{};
    bool has_slope_ = false;
    bool has_segment_ = false;
};

} // namespace conformable::detail::runge_kutta

#endif
