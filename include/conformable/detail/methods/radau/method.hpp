// One step of radau or adaptive_caputo.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_METHOD_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_METHOD_HPP

#include <conformable/detail/equation/method.hpp>
#include <conformable/detail/methods/radau/collocation.hpp>
#include <conformable/detail/methods/radau/control.hpp>
#include <conformable/detail/methods/radau/inner_check.hpp>
#include <conformable/detail/methods/radau/lent_tools.hpp>
#include <conformable/detail/methods/radau/resumption.hpp>
#include <conformable/detail/methods/radau/tableau_builder.hpp>

#include <boost/assert.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail::radau {

/// Stops a build with one message where a state is out of reach.
template <class State>
constexpr bool require_reachable() {
    static_assert(has_components_v<State> && !is_distributed_v<State>,
                  "conformable: an implicit method needs a state whose components can be iterated, "
                  "all in one process; for an MPI state, or one that hides its numbers, use "
                  "adaptive_adams");
    return true;
}

template <class Types, class Derivative>
class method : public method_with_tolerances<Types> {
    using state_type = typename Types::state_type;
    using value = typename Types::value_type;
    using time = typename Types::time_type;
    static_assert(require_reachable<state_type>());
    using rows = layout<Types>;

public:
    using real = typename rows::real;
    static constexpr const char* name = Derivative::name;
    static constexpr bool has_memory = Derivative::has_memory;
    static constexpr bool suits_stiffness = true;
    static constexpr bool may_jump = true;

    method(Derivative&& derivative, tolerances_of<Types> tolerance,
           std::shared_ptr<const structure<real>> given,
           const typename Types::algebra_type& algebra,
           std::shared_ptr<const mass<real>> left = nullptr)
        : method_with_tolerances<Types>(name, std::move(tolerance), algebra),
          derivative_(std::move(derivative)), step_(left.get()),
          jacobian_(std::move(given), std::move(left)) {}

    using method_with_tolerances<Types>::allowed;
    const time& tau() const { return tau_; }
    const time& proposal() const { return plan_.step; }
    const state_type& state() const { return *y_; }
    std::size_t last_order() const { return 2 * last_stages_ - 1; }
    /// A bound on the eigenvalues of the Jacobian.
    const real& fastest_rate() {
        if (!fastest_rate_)
            fastest_rate_ = jacobian_.radius(step_.units(), step_.work().y(slot::sums));
        return *fastest_rate_;
    }

    std::vector<double> small_jacobian() const {
        return has_mass() ? std::vector<double>() : small_jacobian_of_f(step_.size());
    }

    void renew_jacobian() {
        if (step_.size() <= small_system * rows::width)
            plan_.choices.ask_for_jacobian();
    }

    /// For measurements of the method with fewer choices.
    void hold_stages(std::size_t stages) { held_stages_ = stages; }

    template <class State>
    void fit(const State& x) {
        method_with_tolerances<Types>::fit(x);
        jacobian_.require_fit(name, detail::components(x).size);
    }

    void describe(stepper_recipe& recipe) const {
        method_with_tolerances<Types>::describe(recipe);
        recipe.jacobian = rows::has_structure ? jacobian_.given() : nullptr;
        recipe.mass_matrix = jacobian_.left();
    }

    bool has_mass() const { return jacobian_.left() != nullptr; }
    bool has_constraints() const { return has_mass() && jacobian_.left()->has_constraints; }

    std::vector<char> algebraic_unknowns() const {
        return has_mass() ? jacobian_.left()->is_algebraic : std::vector<char>();
    }

    /// A kink that a constraint reads from the past comes back no smoother.
    double smoothing() const { return has_constraints() ? no_smoothing : 1; }

    template <class Equation>
    bool make_consistent(const Equation& f, state_type& y, const time& tau) {
        return has_constraints() && ramp_by({}, f, y, tau);
    }

    template <class Equation>
    CONFORMABLE_DETAIL_RARE void find_rate(const Equation& f, const state_type& y, const time& tau,
                                           state_type& rate) {
        const std::vector<real> found = rate_at(f, y, tau, static_cast<time>(last_step_));
        rows::write(rate, [&](std::size_t i) { return found[i]; });
    }

    Derivative& derivative() { return derivative_; }
    const Derivative& derivative() const { return derivative_; }

    bool cut(const time& tau) {
        if (last_step_ == 0)
            return true;
        if (ramps_at_restart())
            note_consistent_at(tau);
        resumed_.end_leg(tau);
        const real s = static_cast<real>(time(tau - tau_)) / last_step_;
        if constexpr (has_memory)
            return derivative_.cut(1 + s);
        step_.take_slope_at(s, last_step_);
        return true;
    }

    void forget(const state_type& /*x*/) {
        forget_steps();
        jacobian_.forget();
        step_.forget();
        last_consistent_.clear();
    }

    /// With memory, any restart begins a power of t, for which nothing from before serves.
    void start(const state_type& y, const time& tau, const time& longest) {
        jacobian_.resize(name, detail::components(y).size);
        resize_all(name, y, y_);
        this->space().copy(y, *y_);
        step_.start(name, y);
        step_.allow(allowed());
        tau_ = tau;
        forget_attempts();
        const time before = plan_.restart(longest);
        if (!resumed_.begin_leg(tau, has_memory || has_mass() ? time(0) : before)) {
            plan_.choices = {first_control()};
            factored_ = {};
        }
        plan_.choices.suspect_until = tau;
        last_step_ = 0;
        has_slope_ = tries_longest_ = false;
    }

    /// Starts where another method has found this step to be fit, or else the longest allowed.
    void take_over(const state_type& y, const time& tau, const time& step, bool is_fit) {
        forget_steps();
        start(y, tau, step);
        tries_longest_ = is_fit;
    }

    /// Before it takes over at y: see jacobian::measure.
    template <class Equation>
    band_estimate measure_band(const Equation& f, const state_type& y, const time& tau,
                               double widest) {
        stages<Types>& work = step_.work();
        work.resize(name, y, slot::given + 1);
        rows::read(y, work.y(slot::given));
        jacobian_.resize(name, detail::components(y).size);
        const auto size = [&, own = work.y(slot::given)](std::size_t j) {
            return difference_steps<Types>::size_for(abs(own[j]),
                                                     allowed().abs_tol(j / rows::width));
        };
        return jacobian_.measure(f, work, work.y(slot::given), tau, size, widest);
    }

    void filter(state_type& change) {
        if (factored_.stages == 0 || !jacobian_.is_factored())
            return;
        real* const own = step_.work().y(slot::change);
        rows::read(change, own);
        step_.filter(derivative_, jacobian_, own);
        rows::write(change, [own](std::size_t i) { return own[i]; });
    }

    template <class Equation>
    bool attempt(const Equation& f, time step, bool /*is_read*/) {
        step_.allow(allowed());
        if (!has_slope_)
            step = begin(f, step);
        else if (!CONFORMABLE_DETAIL_USUALLY(step_.blurs.empty()))
            watch_constraints(f);
        if (plan_.choices.is_held_back())
            stop_method(
                "the Jacobian does not match f, and keeps the steps short. Its band may be too "
                "narrow, its pattern may lack entries, or the function that gives it may be wrong");
        plan_.keep();
        const time end = tau_ + step;
        const auto h = static_cast<real>(time(end - tau_));
        const tableau<real>& table = tableau_of<real>(plan_.choices.stages());
        derivative_.prepare(table, h);
        newton_report newton;
        if (has_factors(f, table, h)) {
            step_.guess(table, derivative_, last_step_ == 0 ? real(0) : real(h / last_step_));
            // A step that grows fast may stride over a pause in the stiffness.
            newton = step_.solve(f, table, derivative_, jacobian_, tau_, end - tau_,
                                 plan_.choices.is_inexact(), abs(h) > 3 * abs(last_step_));
        }
        if (plan_.choices.is_slow_although_fresh(newton))
            doubt_jacobian();
        if (!newton.converged)
            return retry(step, plan_.choices.diverged(step_.has_met_kink()));
        double error = step_.estimate_error(table, derivative_, h);
        if (error <= 1 && (has_constraints() || (!has_memory && is_suspect(table, h))))
            error = second_opinion(f, table, end, error);
        if (!has_memory && error > most_inner_error)
            plan_.choices.suspect_until = end;
        if (!(error <= 1))
            return retry(step, plan_.choices.reject(
                                   error, derivative_.error_order(table.stages, last_step_ == 0)));
        accept(table, h, end, error, newton);
        return true;
    }

    void forget_attempts() {
        if (!plan_.revert())
            return;
        jacobian_.restore();
        fastest_rate_.reset();
        factored_ = {};
    }

    /// The estimate compares with the slope at the start of the step, so a jump in f would show
    /// as an error that no step is short enough for.
    template <class Equation>
    bool review(const Equation& f) {
        if (has_mass())
            return false;
        const real* const now = slope_here(f);
        running_max<real> jump;
        for (std::size_t i = 0; i < step_.size(); ++i)
            jump.add(derivative_.surprise(i, now[i], step_.slope()[i],
                                          step_.weight(i, abs(step_.y()[i])), abs(last_step_)));
        return jump.result() <= 4;
    }

    void interpolate(const time& tau, state_type& out) const {
        const real s = static_cast<real>(time(tau - tau_)) / last_step_;
        rows::write(out, [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            real sum = 0;
            unroll<most_stages + 1>([&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                sum = sum * s + step_.coefficient(i, most_stages - k);
            });
            return sum;
        });
    }

    const segment<state_type, time>& last_segment() {
        if (!std::exchange(has_segment_, true)) {
            segment_.shape(tau_, static_cast<time>(last_step_), last_stages_, *y_);
            for (std::size_t k = 0; k <= last_stages_; ++k)
                rows::write(segment_[k], [&](std::size_t i) { return step_.coefficient(i, k); });
        }
        return segment_;
    }

protected:
    /// It is not 0, so that the returns of a kink are followed only for a few hundred lags.
    static constexpr double no_smoothing = 1.0 / 64;

    /// By rows, or empty if so many rows are not few.
    std::vector<double> small_jacobian_of_f(std::size_t n) const {
        return n <= small_system * rows::width ? jacobian_.by_rows() : std::vector<double>();
    }

    /// Between two runs.
    void replace_mass(std::shared_ptr<const mass<real>> left) {
        step_ = collocation<Types, Derivative>(left.get());
        jacobian_ = jacobian<Types>(jacobian_.given(), std::move(left));
    }

    /// Empty at the start of a run.
    const std::vector<real>& last_consistent() const { return last_consistent_; }

    /// Goes from the last consistent state to the next. Gives whether y had to change.
    template <class Equation>
    CONFORMABLE_DETAIL_RARE bool ramp_by(restart_terms<real> terms, const Equation& f,
                                         state_type& y, const time& tau) {
        terms.last = last_consistent_;
        std::vector<real> x(detail::components(y).size * rows::width);
        rows::read(y, x.data());
        const bool has_moved =
            jacobian_.left()->make_consistent(tools_at(f, y, tau), terms, x.data());
        if (has_moved)
            rows::write(y, [&](std::size_t i) { return x[i]; });
        note_consistent(y);
        return has_moved;
    }

private:
    /// While a blur sets a tolerance, it is measured again after so many attempts.
    static constexpr std::size_t attempts_for_blur = 4;
    /// In tolerances. The second opinion is rough, and is there for gross errors.
    static constexpr double most_inner_error = 4;

    /// What the factors were made for.
    struct factoring {
        real step = 0;
        std::size_t stages = 0;
    };

    struct choices : control {
        /// The end of the last step that failed by far, and so may hold a kink.
        time suspect_until = 0;
    };

    /// With memory, any mass matrix may stand for a bounded kernel, whose y jumps with f.
    bool ramps_at_restart() const { return has_memory ? has_mass() : has_constraints(); }

    void note_consistent(const state_type& y) {
        last_consistent_.resize(detail::components(y).size * rows::width);
        rows::read(y, last_consistent_.data());
    }

    CONFORMABLE_DETAIL_RARE void note_consistent_at(const time& tau) {
        box<state_type> y = y_;
        interpolate(tau, *y);
        note_consistent(*y);
    }

    void forget_steps() {
        last_step_ = 0;
        plan_.forget_steps();
        resumed_ = {};
    }

    bool is_suspect(const tableau<real>& table, const real& h) const {
        return (h > 0 ? tau_ < plan_.choices.suspect_until : tau_ > plan_.choices.suspect_until) ||
               has_sudden_term(step_, table.stages,
                               last_step_ == 0 ? real(0) : real(h / last_step_));
    }

    /// Gives the error of the step to `end`, which is `estimate` unless it has a gross one inside.
    template <class Equation>
    BOOST_NOINLINE double second_opinion(const Equation& f, const tableau<real>& table,
                                         const time& end, double estimate) {
        const auto h = static_cast<real>(time(end - tau_));
        const auto error_at = [&](const inner_points<real>& points) {
            const double inner = inner_error(step_, derivative_, jacobian_, table, f, tau_,
                                             time(end - tau_), points);
            return inner <= most_inner_error ? step_.estimate_error(table, derivative_, h) : inner;
        };
        const bool is_sudden = !has_memory && is_suspect(table, h);
        if (has_constraints()) {
            if (const auto zeros = algebraic_zeros(step_, table, *jacobian_.left());
                zeros.count > 0)
                estimate = error_at(zeros);
        }
        return is_sudden && estimate <= 1 ? error_at(between_nodes(table)) : estimate;
    }

    control first_control() const {
        const real tolerance =
            allowed().relative() > 0 ? allowed().relative() : allowed().absolute();
        return held_stages_ != 0 ? control(held_stages_, held_stages_)
                                 : control::for_tolerance(static_cast<double>(tolerance),
                                                          state_epsilon<state_type, real>() >
                                                              static_cast<real>(1e-10));
    }

    template <class Equation>
    const real* slope_here(const Equation& f) {
        std::copy_n(step_.y(), step_.size(), step_.work().y(slot::base));
        step_.work().use(slot::base, [&](auto& y, auto& slope) {
            if constexpr (has_memory)
                evaluate_integrable_slope(f, y, slope, tau_);
            else
                evaluate_first_slope(f, y, slope, tau_);
        });
        return step_.work().f(slot::base);
    }

    template <class Equation>
    newton_tools<real> tools_at(const Equation& f, const state_type& y, const time& tau) {
        factored_ = {};
        plan_.choices.ask_for_jacobian();
        return lend_tools(step_, jacobian_, allowed(), f, y, tau);
    }

    /// Of y by τ, with a mass matrix. `step` is about as long as the next one, in its direction.
    template <class Equation>
    CONFORMABLE_DETAIL_RARE std::vector<real> rate_at(const Equation& f, const state_type& y,
                                                      const time& tau, const time& step) {
        const time root = sqrt(epsilon<time>());
        const time from_terminal = abs(f.form.clock().origin().tau) + abs(tau);
        const time ahead =
            has_memory
                ? time(0)
                : std::min<time>(root * (std::max)(from_terminal, time(abs(step))), abs(step)) *
                      (step < 0 ? -1 : 1);
        std::vector<real> x(detail::components(y).size * rows::width);
        std::vector<real> rate(x.size());
        rows::read(y, x.data());
        jacobian_.left()->find_rate(tools_at(f, y, tau), x.data(), static_cast<real>(ahead),
                                    rate.data());
        return rate;
    }

    /// Steps may fail again and again because the index has become higher, which this refuses. Or y
    /// is off its constraints by a part of the tolerance, which looks like a jump to any step.
    template <class Equation>
    BOOST_NOINLINE void watch_constraints(const Equation& f) {
        if (!has_constraints() ||
            !(plan_.choices.has_failed_twice() ||
              (step_.is_blurred() && ++blurred_attempts_ % attempts_for_blur == 0)))
            return;
        std::vector<real> x(step_.y(), step_.y() + step_.size());
        jacobian_.left()->make_consistent(tools_at(f, *y_, tau_), {}, x.data());
        step_.allow(allowed());
        real* const change = step_.work().y(slot::change);
        std::transform(x.begin(), x.end(), step_.y(), change, std::minus<real>());
        // A larger change is a jump in f, which the run must see. The least may cross a kink.
        if (step_.norm(change) <= static_cast<real>(most_inner_error)) {
            rows::write(*y_, [&](std::size_t i) { return x[i]; });
            rows::read(*y_, step_.y());
        }
    }

    /// Gives the first step, which is far below the caller's dt.
    template <class Equation>
    BOOST_NOINLINE time begin(const Equation& f, const time& longest) {
        const time sign = longest < 0 ? -1 : 1;
        if constexpr (!has_memory) {
            const time step = sign * std::min<time>(resumed_.take(), abs(longest));
            if (step != 0 && can_resume(f, static_cast<real>(step))) {
                has_slope_ = true;
                return plan_.step = step;
            }
        }
        const real* slope = slope_here(f);
        const std::vector<real> rate =
            has_mass() ? rate_at(f, *y_, tau_, longest) : std::vector<real>();
        if (has_mass()) {
            slope = rate.data();
            step_.allow(allowed());
        }
        derivative_.take_slope(slope, step_.slope(), step_.size());
        has_slope_ = true;
        has_borrowed_slope_ = false;
        if (tries_longest_)
            return plan_.step = longest;
        const auto weight = [&](std::size_t i) { return step_.weight(i, abs(step_.y()[i])); };
        real size = 0;
        for (std::size_t i = 0; i < step_.size(); ++i)
            size = std::max<real>(size, weight(i) * abs(step_.y()[i]));
        time cautious = abs(longest) / 16;
        for (std::size_t i = 0; i < step_.size(); ++i)
            cautious = std::min<time>(
                cautious, static_cast<time>(derivative_.first_step(i, slope[i], weight(i), size)));
        const time least = shortest_first_step(tau_, has_memory ? time(0) : longest);
        return plan_.step = sign * std::min<time>((std::max)(cautious, least), abs(longest));
    }

    /// Whether a step h serves after a stop or an action, and if so sets the slope for it.
    template <class Equation>
    bool can_resume(const Equation& f, const real& h) {
        const tableau<real>& table = tableau_of<real>(plan_.choices.stages());
        derivative_.prepare(table, h);
        if (!has_factors(f, table, h))
            return false;
        const resumed_slope slope =
            resume_slope(step_, derivative_, jacobian_, table, h, slope_here(f));
        has_borrowed_slope_ = slope == resumed_slope::borrowed;
        return slope != resumed_slope::unfit;
    }

    template <class Equation>
    bool has_factors(const Equation& f, const tableau<real>& table, const real& h) {
        if (plan_.choices.wants_jacobian() || jacobian_.is_blank()) {
            factored_ = {};
            update_jacobian(f, h);
        }
        // A step that is kept changes only by its rounding, which does not matter to the factors.
        if (factored_.stages == table.stages && jacobian_.is_factored() &&
            abs(h - factored_.step) <= overhang(h))
            return true;
        BOOST_ASSERT(!jacobian_.is_blank());
        factored_ = {};
        row_scales<real> scales = derivative_.scales();
        if (rows::size == 0 || has_mass())
            scales.units = step_.units();
        ++f.work.factorisations;
        if (!jacobian_.factor(scales, table.modes()))
            return false;
        factored_ = {h, table.stages};
        return true;
    }

    /// Where f has no finite derivative, as sqrt(y) at 0, short steps do without one.
    template <class Equation>
    void update_jacobian(const Equation& f, const real& h) {
        const real* const y = step_.y();
        const real* const slope = step_.slope();
        real* const sizes = step_.work().y(slot::sizes);
        for (std::size_t j = 0; j < step_.size(); ++j) {
            const real moved = has_memory ? real(0) : real(abs(h * slope[j]) / 16);
            const real blur = step_.blurs.empty() ? real(0) : real(step_.blurs[j] / blurs_in_size);
            sizes[j] = difference_steps<Types>::size_for(largest_magnitude(y[j], moved, blur),
                                                         allowed().abs_tol(j / rows::width));
        }
        const row_scales<real> scales = derivative_.scales();
        fastest_rate_.reset();
        const jacobian_quality quality =
            jacobian_.update(f, step_.work(), y, tau_, {sizes, &scales});
        if (quality == jacobian_quality::not_finite)
            jacobian_.set_zero();
        plan_.choices.got_jacobian(quality != jacobian_quality::good);
    }

    /// It may lack links, or be from across a kink. In a constraint, no short step gets over that.
    BOOST_NOINLINE void doubt_jacobian() {
        jacobian_.doubt();
        const bool is_stuck = has_constraints() && plan_.choices.keeps_failing();
        if (step_.has_met_kink() || is_stuck)
            jacobian_.vary_differences(
                step_.y(), [&](std::size_t j) { return step_.last_change(j); }, is_stuck);
    }

    bool retry(const time& step, double factor) {
        plan_.step = step * static_cast<time>(factor);
        // That slope was fit for the one step only.
        if (factor < 1 && std::exchange(has_borrowed_slope_, false))
            has_slope_ = false, tries_longest_ = true;
        if (has_memory && plan_.step < near_underflow<time>())
            stop_method("the first step underflows. Either the system returns NaN or "
                        "infinity, or alpha is too small for this tolerance: (tolerance / "
                        "|f|)^(1/alpha) must be above about 1e-290 in double");
        return false;
    }

    void accept(const tableau<real>& table, const real& h, const time& end, double error,
                const newton_report& newton) {
        step_.accept(derivative_, h);
        derivative_.accept(step_.modes());
        rows::write(*y_, [&](std::size_t i) { return step_.y()[i]; });
        const double growth = last_step_ == 0 ? 0 : static_cast<double>(real(h / last_step_));
        has_borrowed_slope_ = false;
        const double factor = plan_.choices.accept(error, newton, growth, jacobian_.cost(),
                                                   jacobian_.cost_of_factors());
        plan_.accept(plan_.step, (end - tau_) * static_cast<time>(factor));
        tau_ = end;
        last_step_ = h;
        last_stages_ = table.stages;
        has_segment_ = false;
        jacobian_.commit();
    }

    Derivative derivative_;
    collocation<Types, Derivative> step_;
    jacobian<Types> jacobian_;
    box<state_type> y_;
    segment<state_type, time> segment_;
    step_plan<time, choices> plan_;
    factoring factored_;
    time tau_ = 0;
    real last_step_ = 0;
    resumed_step<time> resumed_;
    std::vector<real> last_consistent_;
    std::optional<real> fastest_rate_;
    std::size_t last_stages_ = 3;
    std::size_t held_stages_ = 0;
    std::size_t blurred_attempts_ = 0;
    bool has_slope_ = false;
    bool has_borrowed_slope_ = false;
    bool tries_longest_ = false;
    bool has_segment_ = false;
};

} // namespace conformable::detail::radau

#endif
