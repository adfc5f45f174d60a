// The equations of one Radau step, their solution by Newton's method, and the error estimate.
//
// With F the slopes at the stages and V the modes of the increments of y, each row solves
//
//     M (shift V - known) = factor modes(F),
//
// which for an ordinary derivative is γ M V = h modes(F). A Derivative supplies the three terms.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_COLLOCATION_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_COLLOCATION_HPP

#include <conformable/detail/methods/radau/contraction_probe.hpp>
#include <conformable/detail/methods/radau/jacobian.hpp>
#include <conformable/detail/methods/radau/kink_check.hpp>
#include <conformable/detail/methods/radau/kink_iteration.hpp>
#include <conformable/detail/methods/radau/newton_monitor.hpp>
#include <conformable/detail/state/tolerances.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <vector>

namespace conformable::detail::radau {

template <class Types, class Derivative>
class collocation {
    using rows = layout<Types>;
    using real = typename rows::real;
    using time = typename Types::time_type;
    using state = typename Types::state_type;
    using column = complex_quad<real>;
    static constexpr std::size_t fixed = rows::size;

public:
    /// `left` may be null, and must outlive it.
    explicit collocation(const mass<real>* left) : mass_(left) {
        if (left != nullptr)
            work_.mix_by(left->mixing);
    }

    /// See newton_tools. It is empty until a restart has had to find a consistent state.
    std::vector<real> blurs;

    /// Takes the tolerances for the coming attempt.
    void allow(const tolerances<state, typename Types::value_type>& allowed) {
        relative_ = allowed.relative();
        for (std::size_t i = 0, n = size(); i < n; ++i)
            abs_tols_[i] = allowed.abs_tol(i / rows::width);
        is_blurred_ = false;
        for (std::size_t i = 0; i < blurs.size(); ++i) {
            const real noise = blur_in_tolerance * state_epsilon<state, real>() * blurs[i];
            is_blurred_ = is_blurred_ || noise > abs_tols_[i] + relative_ * abs(y_[i]);
            abs_tols_[i] += noise;
        }
    }

    /// Whether a blur sets the tolerance of some row.
    bool is_blurred() const { return is_blurred_; }

    /// Gives M x, in the work space unless M is I.
    const real* times_mass(const real* x) {
        if (CONFORMABLE_DETAIL_USUALLY(mass_ == nullptr))
            return x;
        mass_->matrix.multiply(x, weighed_.data());
        return weighed_.data();
    }

    const real& abs_tol(std::size_t i) const { return abs_tols_[i]; }
    stages<Types>& work() { return work_; }
    real* y() { return y_.data(); }
    /// dy/dτ at the start of the step, which the error estimate compares with.
    real* slope() { return slope_.data(); }
    const column* modes() const { return v_.data(); }
    std::size_t size() const { return y_.size(); }

    void start(const char* where, const state& y) {
        work_.resize(where, y);
        const std::size_t n = detail::components(y).size * rows::width;
        y_.resize(n);
        abs_tols_.resize(n);
        probe_.resize(n);
        kinks_.resize(n);
        slope_.resize(n);
        v_.resize(n);
        change_.resize(n);
        powers_.resize(n);
        weighed_.resize(mass_ != nullptr ? n : 0);
        unweighed_.resize(mass_ != nullptr ? n : 0);
        rows::read(y, y_.data());
        before_push_.clear();
        term_sizes_ = column{};
        accepted_ = 0;
    }

    /// The inverse of the error allowed in row i, if it has this size.
    CONFORMABLE_DETAIL_INLINE real weight(std::size_t i, const real& size) const {
        return 1 / (abs_tols_[i] + relative_ * size);
    }

    /// Puts the error allowed in each row into the work space.
    real* units() {
        real* const all = work_.y(slot::units);
        for (std::size_t i = 0, n = size(); i < n; ++i)
            all[i] = abs_tols_[i] + relative_ * abs(y_[i]);
        return all;
    }

    /// Starts from the last step's polynomial, without the terms that grow over a step `ratio`
    /// times as long: those hold more error than information.
    void guess(const tableau<real>& method, const Derivative& derivative, const real& ratio) {
        std::array<column, most_stages> terms;
        real power = 1;
        real least = infinity<real>();
        std::size_t count = 0;
        for (std::size_t k = 0; k < method.stages; ++k) {
            terms[k] = (power *= ratio) * method.from_power[k];
            const real size = power * term_sizes_[k];
            if (size > 0 && (k == 0 || size < least))
                least = size, count = k + 1;
        }
        std::fill(terms.begin() + static_cast<std::ptrdiff_t>(count), terms.end(), column{});
        const auto values = pointers(false);
        for (std::size_t i = 0, n = size(); i < n; ++i) {
            const column w = count == 0 ? column{}
                                        : method.weigh(terms, [&](std::size_t k)
                                                                  CONFORMABLE_DETAIL_INLINE_LAMBDA {
                                                                      return powers_[i][k];
                                                                  });
            v_[i] = derivative.without_drift(i, w);
            const column z = method.to_stages(w);
            for_stages(method.stages, [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                values[k][i] = y_[i] + z[k];
            });
        }
    }

    /// Stiffness fades most by the end of a step, so that stage is probed, and the middle one too
    /// if the step `strides`.
    template <class Equation>
    newton_report solve(const Equation& f, const tableau<real>& method,
                        const Derivative& derivative, jacobian<Types>& matrix, const time& tau,
                        const time& step, bool inexact, bool strides) {
        std::array<time, most_stages + 1> nodes{};
        for (std::size_t k = 0; k < most_stages; ++k)
            nodes[k] = static_cast<time>(method.nodes[k]);
        const auto times = f.form.clock().stage_times(tau, step, nodes);
        const int most = inexact ? 20
                                 : 5 + static_cast<int>(method.stages) +
                                       std::numeric_limits<real>::digits / 64 * 4;
        const auto evaluate = [&](std::size_t k, auto& y, auto& slope)
                                  CONFORMABLE_DETAIL_INLINE_LAMBDA {
                                      f.at(y, slope, tau + nodes[k] * step, times[k]);
                                  };
        // In proportion to the tolerances, and as large as the step of a difference.
        const real root = sqrt(state_epsilon<state, real>());
        const real tolerances =
            relative_ >= root ? real(root / relative_) : std::max<real>(1, root * norm(y_.data()));
        const auto unit = [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            return real(tolerances * (abs_tols_[i] + relative_ * abs(y_[i])));
        };
        newton_monitor monitor(most, matrix.least_share_of_probe(), inexact, matrix.damps(),
                               accepted_ > 0);
        const std::size_t last = method.stages - 1;
        const std::size_t stride = strides ? last / 2 : last;
        const auto solve_with_probe = [&]() CONFORMABLE_DETAIL_INLINE_LAMBDA {
            if (monitor.wants_probe())
                probe_.add_residual(derivative.scales(), times_mass(probe_.shift()),
                                    change_.data());
            matrix.solve(change_.data());
            if (monitor.wants_probe())
                monitor.note_probe(probe_.take_contraction(change_.data(), unit));
        };
        if (monitor.wants_probe())
            probe_.begin(y_.data(), accepted_, unit);
        bool is_at_kink = false;
        // Once the stages have converged, a round only finishes the probe.
        for (bool iterates = true, has_moved = true; iterates || monitor.wants_probe_alone();) {
            if (has_moved)
                work_.use_each(iterates ? 0 : stride, last, iterates ? 1 : stride, evaluate);
            if (monitor.is_probe_slow())
                probe_.leave_out_idle_rows(work_, method.stages);
            if (monitor.wants_probe() && !probe_.push(work_, last, stride, evaluate))
                monitor.distrust_changes();
            if (iterates)
                set_residual(method, derivative);
            const double residual =
                iterates && monitor.needs_residual() ? stage_norm(method, derivative, matrix) : 0;
            solve_with_probe();
            has_moved = iterates;
            if (iterates) {
                const double change = apply_change(method, derivative);
                if (!CONFORMABLE_DETAIL_USUALLY(!is_at_kink)) {
                    iterates = goes_on_at_kink(method, derivative, change, residual);
                    continue;
                }
                iterates = monitor.goes_on(change, residual, rounding_);
                if (matrix.damps() && monitor.relies_on_jacobian(has_constraints()) &&
                    is_beside_kink(method, derivative, matrix, unit, evaluate)) {
                    monitor.distrust_changes();
                    at_kink_.begin(size(), monitor.report(), has_constraints());
                    iterates = is_at_kink = true;
                }
            }
        }
        return is_at_kink ? at_kink_.report() : monitor.report();
    }

    bool has_met_kink() const { return at_kink_.was_needed(); }

    /// Between two runs.
    void forget() {
        blurs.clear();
        at_kink_.forget();
    }

    /// Newton's last change at the end of the step, in tolerances.
    real last_change(std::size_t i) const { return change_[i].re.sum() * weight(i, abs(y_[i])); }

    /// Replaces a change in f by what is left of it where stiffness damps it over the step for
    /// which the matrix is factored.
    void filter(const Derivative& derivative, jacobian<Types>& matrix, real* change) {
        const row_scales<real> scales = derivative.scales();
        for (std::size_t i = 0, n = size(); i < n; ++i) {
            change_[i] = {};
            change_[i].re.set(0, scales.shift(i)[0] * change[i]);
        }
        matrix.solve(change_.data());
        for (std::size_t i = 0, n = size(); i < n; ++i)
            change[i] = change_[i][0];
    }

    /// Replaces a defect in f by the change in y that it causes over that step.
    void answer_to(const Derivative& derivative, jacobian<Types>& matrix, real* defect) {
        const row_scales<real> scales = derivative.scales();
        for (std::size_t i = 0, n = size(); i < n; ++i)
            defect[i] *= scales.factor(i) / scales.shift(i)[0];
        filter(derivative, matrix, defect);
    }

    /// The largest |x_i| in tolerances.
    real norm(const real* x) const {
        running_max<real> largest;
        for (std::size_t i = 0, n = size(); i < n; ++i)
            largest.add(abs(x[i]) * weight(i, abs(y_[i])));
        return largest.result();
    }

    /// Takes the slope from the last step's polynomial at s, from -1 to 0.
    void take_slope_at(const real& s, const real& step) {
        for (std::size_t i = 0, n = size(); i < n; ++i)
            slope_[i] = sum_at(powers_[i], s).slope / step;
    }

    /// The error between the nodes, in units of the tolerance. It is proportional to the jump in
    /// dy/dτ at the start of the step. Unlike the usual estimate it is not damped in stiff rows,
    /// whose interpolation is no better for being stiff.
    double estimate_error(const tableau<real>& method, const Derivative& derivative,
                          const real& step) {
        running_max<real> error;
        for (std::size_t i = 0, n = size(); i < n; ++i) {
            const column& w = derivative.with_drift(i, v_[i]);
            change_[i] = method.to_powers(w);
            const real extent = largest_magnitude(y_[i], real(y_[i] + w.re.sum()));
            error.add(derivative.weight(i, weight(i, extent)) *
                      abs(derivative.slope_jump(i, v_[i], change_[i], step * slope_[i])));
        }
        return static_cast<double>(real(error.result() / method.gamma[0] / 2));
    }

    /// Moves to the end of the step whose error was last estimated.
    void accept(const Derivative& derivative, const real& step) {
        const real per_step = 1 / step;
        column sizes{};
        for (std::size_t i = 0, n = size(); i < n; ++i) {
            const column c = powers_[i] = change_[i];
            y_[i] += derivative.with_drift(i, v_[i]).re.sum();
            slope_[i] = derivative.end_slope(i, v_[i], c) * per_step;
            const real w = weight(i, abs(y_[i]));
            sizes = {larger_of(sizes.re, w * magnitudes(c.re)),
                     larger_of(sizes.im, w * magnitudes(c.im))};
        }
        ++accepted_;
        term_sizes_ = sizes;
        term_sizes_.set(7, 0);
    }

    /// Row i's coefficient of s^k in the last step, with s from -1 to 0.
    CONFORMABLE_DETAIL_INLINE real coefficient(std::size_t i, std::size_t k) const {
        return k == 0 ? y_[i] : powers_[i][k - 1];
    }
    /// The largest of those over all rows, in tolerances, for k > 0.
    real term_size(std::size_t k) const { return term_sizes_[k - 1]; }

    /// A row at s, less its value at the end of the step, and its derivative by s.
    struct point {
        real change = 0;
        real slope = 0;
    };

    /// These two are for the step whose error was last estimated.
    point trial_at(std::size_t i, const real& s) const { return sum_at(change_[i], s); }
    /// Of the powers k - 1 and k.
    std::array<real, 2> trial_term_sizes(std::size_t k) const {
        running_max<real> lower;
        running_max<real> upper;
        for (std::size_t i = 0, n = size(); i < n; ++i) {
            const real w = weight(i, abs(y_[i]));
            lower.add(abs(change_[i][k - 2]) * w);
            upper.add(abs(change_[i][k - 1]) * w);
        }
        return {lower.result(), upper.result()};
    }

private:
    bool has_constraints() const { return mass_ != nullptr && mass_->has_constraints; }

    static point sum_at(const column& powers, const real& s) {
        point at;
        for (std::size_t k = most_stages; k > 0; --k) {
            at.change = (at.change + powers[k - 1]) * s;
            at.slope = at.slope * s + static_cast<real>(k) * powers[k - 1];
        }
        return at;
    }

    /// To the slopes of the stages, or else to their states.
    CONFORMABLE_DETAIL_INLINE std::array<real*, most_stages> pointers(bool to_slopes) {
        std::array<real*, most_stages> all{};
        for_stages(most_stages, [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            all[k] = to_slopes ? work_.f(k) : work_.y(k);
        });
        return all;
    }

    CONFORMABLE_DETAIL_INLINE void set_residual(const tableau<real>& method,
                                                const Derivative& derivative) {
        const auto slopes = pointers(true);
        const row_scales<real> scales = derivative.scales();
        const auto left = [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            return less_product(derivative.known(i), scales.shift(i), v_[i]);
        };
        const bool is_plain = mass_ == nullptr;
        if (!CONFORMABLE_DETAIL_USUALLY(is_plain)) {
            for (std::size_t i = 0; i < unweighed_.size(); ++i)
                unweighed_[i] = left(i);
            mass_->matrix.multiply(unweighed_.data(), change_.data());
        }
        for (std::size_t i = 0, n = size(); i < n; ++i) {
            const column f = method.to_modes(
                [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA { return slopes[k][i]; });
            change_[i] = (CONFORMABLE_DETAIL_USUALLY(is_plain) ? left(i) : change_[i]) +
                         scales.factor(i) * f;
        }
    }

    /// Right after a change. A stage inside the step may be the only one beyond the kink. Its
    /// change lengthens the reach from the last stage. It gets a look of its own once there is
    /// known to be a kink, or if it still moves while the last stage has settled.
    template <class Units, class Evaluate>
    CONFORMABLE_DETAIL_INLINE bool
    is_beside_kink(const tableau<real>& method, const Derivative& derivative,
                   jacobian<Types>& matrix, Units unit, Evaluate evaluate) {
        const auto values = pointers(false);
        constexpr int unsettled = 64; // times the last stage's change, or the rounding
        bool looks_inside = at_kink_.has_failed();
        for (std::size_t k = method.stages; k-- > 0;) {
            real anywhere = 0;
            auto here = static_cast<real>(rounding_);
            for (std::size_t i = 0, n = size(); i < n; ++i) {
                const column change = method.to_stages(change_[i]);
                bool has_crossed = false;
                for_stages(method.stages, [&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    has_crossed |= (values[m][i] < 0) != (y_[i] < 0);
                });
                const real most = magnitudes(change).largest();
                kinks_.aim(i, values[k][i], change[k], most, unit(i), has_crossed);
                const real w = weight(i, abs(y_[i]));
                anywhere = std::max<real>(anywhere, w * most);
                here = std::max<real>(here, w * abs(change[k]));
            }
            if (kinks_.finds_bend(work_, matrix, work_.f(k),
                                  [&](auto& y, auto& slope) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                                      evaluate(k, y, slope);
                                  }) &&
                does_bend_matter(derivative, matrix, unit))
                return true;
            looks_inside = looks_inside || anywhere > unsettled * here;
            if (!looks_inside)
                break;
        }
        return false;
    }

    /// Rounding bends a row too, but that moves no unknown.
    template <class Units>
    BOOST_NOINLINE bool does_bend_matter(const Derivative& derivative, jacobian<Types>& matrix,
                                         Units unit) {
        const auto changes = change_;
        real* const bend = kinks_.bend();
        answer_to(derivative, matrix, bend);
        change_ = changes;
        running_max<real> share;
        for (std::size_t i = 0, n = size(); i < n; ++i)
            share.add(abs(bend[i]) / (abs(kinks_.reach()[i]) + unit(i)));
        // The reach is as irregular as the probe, and has as large a share in a direction.
        return !(share.result() <= static_cast<real>(matrix.least_share_of_probe()));
    }

    /// The change that the residual would make if nothing were stiff.
    double stage_norm(const tableau<real>& method, const Derivative& derivative,
                      const jacobian<Types>& matrix) {
        running_max<real> norm;
        const row_scales<real> scales = derivative.scales();
        const real* const last = work_.y(method.stages - 1);
        for (std::size_t i = 0, n = size(); i < n; ++i) {
            const real size =
                magnitudes(method.to_stages(reciprocal(scales.shift(i)) * change_[i])).largest();
            norm.add(size *
                     (mass_ != nullptr && mass_->is_constraint(i)
                          ? matrix.row_weights()[i]
                          : derivative.weight(i, weight(i, largest_magnitude(y_[i], last[i])))));
        }
        return static_cast<double>(norm.result());
    }

    /// Gives the size of the change in the stages, or infinity if they are spoilt.
    CONFORMABLE_DETAIL_INLINE double apply_change(const tableau<real>& method,
                                                  const Derivative& derivative) {
        const auto values = pointers(false);
        const real* const last = work_.y(method.stages - 1);
        quad<real> largest;
        quad<real> total; // shows a NaN, which the maxima would drop
        real noise = 0;
        real height = 0; // of the stages, weighed as their change is
        for (std::size_t i = 0, n = size(); i < n; ++i) {
            const column change = change_[i];
            v_[i] = v_[i] + change;
            const column z = method.to_stages(change);
            for_stages(method.stages, [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                values[k][i] += z[k];
            });
            const real extent = largest_magnitude(y_[i], last[i]);
            const real w = weight(i, extent);
            largest = larger_of(largest, derivative.weight(i, w) * magnitudes(z));
            total = total + z.re;
            noise = std::max<real>(noise, w * extent);
            height = std::max<real>(height, derivative.weight(i, w) * extent);
        }
        rounding_ = static_cast<double>(real(state_epsilon<state, real>() * noise));
        // A stage that comes back from afar has lost the digits that its modes still have.
        const real size = largest.largest();
        const bool has_digits = state_epsilon<state, real>() * (size - 64 * height) <= 1;
        return is_finite(total.sum()) && has_digits ? static_cast<double>(size)
                                                    : infinity<double>();
    }

    BOOST_NOINLINE bool goes_on_at_kink(const tableau<real>& method, const Derivative& derivative,
                                        double change, double residual) {
        running_max<real> apart;
        for (std::size_t i = 0; i < before_push_.size(); ++i)
            apart.add(magnitudes(method.to_stages(v_[i] - before_push_[i])).largest() *
                      derivative.weight(i, weight(i, abs(y_[i]))));
        const iteration_sizes now{change, residual, rounding_, static_cast<double>(apart.result())};
        const std::optional<double> push = at_kink_.next(
            now, [this](std::size_t i) { return static_cast<double>(real(abs(last_change(i)))); });
        if (push.value_or(0) > 0) {
            before_push_.assign(v_.begin(), v_.end());
            for (column& each : change_)
                each = static_cast<real>(*push) * each;
            apply_change(method, derivative);
        }
        return push.has_value();
    }

    const mass<real>* mass_;
    std::vector<real> weighed_;
    std::vector<column> unweighed_;
    bool is_blurred_ = false;
    table<real, fixed> abs_tols_;
    real relative_ = 0;
    stages<Types> work_;
    contraction_probe<Types> probe_;
    kink_check<Types> kinks_;
    kink_iteration at_kink_;
    std::vector<column> before_push_; ///< the modes
    std::size_t accepted_ = 0;        ///< steps, by which the probe varies
    table<real, fixed> y_;
    table<real, fixed> slope_;
    table<column, fixed> v_;
    /// The residual, then Newton's change, then the powers of the step being judged.
    table<column, fixed> change_;
    /// Of the last accepted step, with the size of each over all rows.
    table<column, fixed> powers_;
    column term_sizes_;
    double rounding_ = 0; ///< of the stages, in tolerances
};

} // namespace conformable::detail::radau

#endif
