// One step of adaptive_taylor.
//
// The polynomial is in s, the share of the step that was offered, so its coefficients neither
// overflow nor depend on units. Where there is no series, as for t itself on
// the terminal, a short step of Heun's method gets the run away.
#ifndef CONFORMABLE_DETAIL_METHODS_TAYLOR_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_TAYLOR_METHOD_HPP

#include <conformable/detail/equation/horizon.hpp>
#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/methods/runge_kutta/control.hpp>
#include <conformable/detail/methods/taylor/control.hpp>
#include <conformable/detail/methods/taylor/expansion.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace conformable::detail::taylor {

template <class Types>
class method : public method_with_tolerances<Types> {
    using state_type = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;
    static_assert(state_shape<state_type>::is_known &&
                      std::is_same_v<state_type, typename Types::deriv_type>,
                  "conformable: adaptive_taylor needs a state that is a real number, or a "
                  "std::array, boost::array or std::vector of them");
    using component = component_t<state_type>;
    using real = wider_t<value, component>;
    using expansion_type = expansion<state_type, real>;
    using polynomial_type = typename expansion_type::polynomial_type;

public:
    static constexpr const char* name = "adaptive_taylor";
    static constexpr bool runs_series = true;

    method(tolerances_of<Types> tolerance, const typename Types::algebra_type& algebra)
        : method_with_tolerances<Types>(name, std::move(tolerance), algebra),
          degree_(
              degree_for(allowed().relative() > 0 ? allowed().relative() : allowed().absolute())) {
        if (expansion_type::is_unrolled)
            degree_ = (std::min)(degree_, expansion_type::unrolled_degree);
        per_degree_ = per_degree(degree_);
    }

    using method_with_tolerances<Types>::allowed;
    using method_base<Types>::space;
    const time& tau() const { return tau_; }
    const time& proposal() const { return plan_.step; }
    const state_type& state() const { return *y_; }
    std::size_t degree() const { return degree_; }
    std::size_t stiff_steps() const { return stiff_steps_.count(); }

    void forget(const state_type& x) {
        const std::size_t size = detail::components(x).size;
        expansion_.prepare(size, degree_);
        for (polynomial_type& each : polynomials_)
            each.resize(size, degree_);
        plan_.accept(0, 0);
        longest_taken_ = 0;
        horizon_ = {};
    }

    void expect_length(const time& length) { horizon_.expect(static_cast<double>(length)); }

    void start(const state_type& y, const time& tau, const time& longest) {
        resize_all(name, y, y_, point_, slope_, rate_);
        space().copy(y, *y_);
        tau_ = tau;
        plan_.revert();
        if (plan_.step == 0)
            first_step_ = abs(longest) / first_steps;
        plan_.restart(first_proposal(plan_.step, tau, longest));
        stiff_steps_ = {};
        is_checked_ = false;
    }

    /// For vector lanes, which leave their unusual steps to this class.
    void resume(const state_type& y, const time& tau, const time& proposal, const time& first_step,
                const time& longest_taken) {
        space().copy(y, *y_);
        tau_ = tau;
        plan_.restart(proposal);
        first_step_ = first_step;
        longest_taken_ = longest_taken;
        is_checked_ = true;
    }
    const polynomial_type& last_polynomial() const { return polynomials_[current_]; }
    const time& per_unit() const { return per_unit_; }
    const expansion_type& last_expansion() const { return expansion_; }

    void forget_attempts() { plan_.revert(); }

    template <class Equation>
    bool review(const Equation& /*f*/) {
        is_checked_ = false;
        return true;
    }

    template <class Equation>
    bool attempt(const Equation& f, const time& step, bool /*is_read*/) {
        if (!CONFORMABLE_DETAIL_USUALLY(is_checked_))
            check_start(f);
        // f sees such a component as zero, which its series would not be.
        if (!CONFORMABLE_DETAIL_USUALLY(!f.form.signs().is_broken_by(*y_)))
            return attempt_without_series(f, step);
        polynomial_type& c = trial();
        c.degree = degree_;
        for_components([&](std::size_t i)
                           CONFORMABLE_DETAIL_INLINE_LAMBDA { c[0][i] = numbers_of(*y_)[i]; });
        expansion_.expand(f, tau_, step, c);

        const auto free = static_cast<real>(
            share_of_step(size_of_term(c, degree_ - 1), size_of_term(c, degree_), per_degree_));
        const real share = expansion_.guarded(free, degree_);
        const time end = tau_ + static_cast<time>(share) * step;
        if (!CONFORMABLE_DETAIL_USUALLY(share == free && end != tau_) &&
            wants_crossing(c, share, step))
            return attempt_without_series(
                f, share > 0 && end != tau_
                       ? std::min<time>(static_cast<time>(crossing_stride * share), 1) * step
                       : step);
        const real s = static_cast<real>(time(end - tau_)) * (1 / static_cast<real>(step));
        // Terms that vanish may only seem to allow the whole step.
        const bool is_partial = expansion_.found().has_frozen_root;
        const real inner_error = free == 1 || is_partial || expansion_.found().has_high_power
                                     ? inner_defect(f, c, s, step)
                                     : real(0);
        auto&& point = scratch(point_);
        const real error = std::max<real>(inner_error, defect(f, c, s, step, end, point));
        if (!CONFORMABLE_DETAIL_USUALLY(error <=
                                        (is_partial ? real(1) : largest_defect<real>(degree_))))
            return has_series(c) ? reject(time(end - tau_), is_partial ? error : real(0))
                                 : attempt_without_series(f, step);
        if (++steps_ % steps_between_readings == 0)
            watch_for_stiffness(c, share);
        accept(point, end, step);
        return true;
    }

    CONFORMABLE_DETAIL_INLINE void interpolate(const time& tau, state_type& out) const {
        polynomials_[current_].evaluate(
            static_cast<real>(time((tau - start_) * per_unit_)),
            [to = numbers_of(out)](std::size_t i, const real& y)
                CONFORMABLE_DETAIL_INLINE_LAMBDA { to[i] = static_cast<component>(y); });
    }

    const segment<state_type, time>& last_segment() {
        if (!std::exchange(has_segment_, true))
            last_polynomial().write(segment_, start_, time(tau_ - start_),
                                    static_cast<real>(time((tau_ - start_) * per_unit_)), *y_);
        return segment_;
    }

private:
    /// A step that crosses a point with no series is so many times as long as the series allows.
    static constexpr int crossing_stride = 16;
    /// Without a series a step sees f only at its ends, so a run takes at least so many.
    static constexpr int fewest_blind_steps = 128;
    /// Inside a step, if f has a high power. A Runge-Kutta step looks about as often.
    static constexpr int looks_for_pulses = 12;
    static constexpr std::size_t steps_between_readings = 64;

    polynomial_type& trial() { return polynomials_[1 - current_]; }

    template <class Body>
    CONFORMABLE_DETAIL_INLINE void for_components(Body body) const {
        for_range<expansion_type::fixed_size>(0, polynomials_[0].size(), body);
    }

    template <class Equation>
    BOOST_NOINLINE void check_start(const Equation& f) {
        evaluate_first_slope(f, *y_, *slope_, tau_);
        is_checked_ = true;
    }

    /// The largest coefficient of s^k, in tolerances.
    CONFORMABLE_DETAIL_INLINE double size_of_term(const polynomial_type& c, std::size_t k) const {
        real largest = 0;
        for_components(
            [&, each = allowed().by_component()](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                largest = std::max<real>(
                    largest, abs(c[k][i]) * (1 / static_cast<real>(each(i, c[0][i], c[0][i]))));
            });
        return static_cast<double>(largest);
    }

    bool has_series(const polynomial_type& c) const {
        real total = 0;
        for (std::size_t k = 0; k <= c.degree; ++k)
            for_components([&](std::size_t i) { total += c[k][i]; });
        return is_finite(total);
    }

    BOOST_NOINLINE bool wants_crossing(const polynomial_type& c, const real& share,
                                       const time& step) const {
        const time length = static_cast<time>(share) * abs(step);
        const auto stride = static_cast<double>(real(crossing_stride * share));
        return length <= shortest_step(tau_) || !has_series(c) ||
               (length < static_cast<time>(crossing_share) * longest_taken_ &&
                size_of_term(c, 2) * stride * stride <= 1);
    }

    template <class Equation>
    BOOST_NOINLINE real inner_defect(const Equation& f, const polynomial_type& c, const real& end,
                                     const time& unit) {
        const int looks = expansion_.found().has_high_power ? looks_for_pulses : 1;
        real largest = 0;
        for (int k = 0; k < looks; ++k) {
            // No symmetry of f singles these points out.
            const real s =
                (static_cast<real>(k) + static_cast<real>(0.41)) / static_cast<real>(looks) * end;
            largest = std::max<real>(
                largest, defect(f, c, s, unit, time(tau_ + static_cast<time>(s) * unit), *point_));
        }
        return largest;
    }

    /// How far the slope of the polynomial at s is from f, times the way there, in tolerances. That
    /// is about the degree times the error. Leaves the polynomial's value in `point`.
    template <class Equation>
    CONFORMABLE_DETAIL_INLINE real defect(const Equation& f, const polynomial_type& c,
                                          const real& s, const time& unit, const time& at,
                                          state_type& point) {
        auto&& rate = scratch(rate_);
        auto&& slope = scratch(slope_);
        c.evaluate_with_slope(s, [&](std::size_t i, const real& y,
                                     const real& change) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            numbers_of(point)[i] = static_cast<component>(y);
            numbers_of(rate)[i] = static_cast<component>(real(s * change));
        });
        f(point, slope, at);
        return distance(rate, s * static_cast<real>(unit), slope, point);
    }

    /// The largest |change - length slope| in tolerances; infinity if any number is not finite.
    CONFORMABLE_DETAIL_INLINE real distance(const state_type& change, const real& length,
                                            const state_type& slope, const state_type& end) const {
        real largest = 0;
        real total = 0;
        for_components(
            [&, each = allowed().by_component()](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                const real apart = numbers_of(change)[i] - length * numbers_of(slope)[i];
                largest = std::max<real>(
                    largest, abs(apart) / each(i, numbers_of(*y_)[i], numbers_of(end)[i]));
                total += apart + numbers_of(end)[i];
            });
        return is_finite(total) ? largest : infinity<real>();
    }

    template <class Equation>
    BOOST_NOINLINE bool attempt_without_series(const Equation& f, time step) {
        const double run = horizon_.is_known() ? horizon_.whole() : horizon_.left();
        const time longest = std::max<time>(
            {static_cast<time>(run / fewest_blind_steps), first_step_ / 8, shortest_step(tau_)});
        const time end = tau_ + std::clamp<time>(step, -longest, longest);
        step = end - tau_;
        const auto h = static_cast<value>(step);
        f(*y_, *slope_, tau_);
        space().combine(*rate_, times(h, *slope_));
        space().combine(*point_, once(*y_), once(*rate_));
        f(*point_, *slope_, end);
        const real error = distance(*rate_, h, *slope_, *point_);
        if (!(error <= 1))
            return reject(step, error);
        polynomial_type& c = trial();
        c.degree = 2;
        for_components([&](std::size_t i) {
            c[0][i] = numbers_of(*y_)[i];
            c[1][i] = numbers_of(*rate_)[i];
            c[2][i] = (h * numbers_of(*slope_)[i] - c[1][i]) / 2;
            numbers_of(*point_)[i] = static_cast<component>(real(c[0][i] + (c[1][i] + c[2][i])));
        });
        accept(*point_, end, step);
        return true;
    }

    /// At least halves the step, for an error that goes with its square.
    bool reject(const time& step, const real& error) {
        const real divisor =
            is_finite(error) ? std::clamp<real>(sqrt(real(2 * error)), 2, 1024) : real(4);
        plan_.keep();
        plan_.step = step / static_cast<time>(divisor);
        return false;
    }

    CONFORMABLE_DETAIL_INLINE void accept(const state_type& point, const time& end,
                                          const time& unit) {
        space().copy(point, *y_);
        const time step = end - tau_;
        // A step that a stop has cut short says nothing against the proposal.
        const bool was_cut = 2 * abs(step) > abs(unit) && abs(plan_.step) > growth * abs(step);
        plan_.accept(plan_.step, was_cut ? plan_.step : time(growth * step));
        longest_taken_ = std::max<time>(longest_taken_, abs(step));
        horizon_.pass(static_cast<double>(step));
        start_ = std::exchange(tau_, end);
        per_unit_ = 1 / unit;
        current_ = 1 - current_;
        has_segment_ = false;
    }

    BOOST_NOINLINE void watch_for_stiffness(const polynomial_type& c, const real& share) {
        const auto size = [&](std::size_t k) { return size_of_term(c, k); };
        stiff_steps_.add(
            runge_kutta::is_stiff(read_last_terms(size, degree_, static_cast<double>(share))),
            steps_between_readings);
    }

    expansion_type expansion_;
    std::array<polynomial_type, 2> polynomials_; ///< of the last step, and of an attempt
    std::size_t current_ = 0;
    box<state_type> y_;
    box<state_type> point_;
    box<state_type> slope_;
    box<state_type> rate_;
    segment<state_type, time> segment_;
    horizon horizon_;
    time tau_ = 0;
    time start_ = 0;
    time per_unit_ = 0; ///< of the last polynomial
    step_plan<time> plan_;
    time first_step_ = 0;
    time longest_taken_ = 0;
    std::size_t degree_;
    double per_degree_ = 0;
    std::size_t steps_ = 0;
    step_tally stiff_steps_;
    bool is_checked_ = false; ///< f, at the start of a leg
    bool has_segment_ = false;
};

} // namespace conformable::detail::taylor

#endif
