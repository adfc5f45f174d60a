// The Jacobian of the equation in τ: its structure, its last two sets of entries, and its factors.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_JACOBIAN_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_JACOBIAN_HPP

#include <conformable/detail/linear/mass.hpp>
#include <conformable/detail/methods/radau/difference_steps.hpp>
#include <conformable/detail/methods/radau/jacobian_entries.hpp>
#include <conformable/detail/methods/radau/mass_rows.hpp>
#include <conformable/detail/state/norm.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

namespace conformable::detail::radau {

enum class jacobian_quality { good, inexact, not_finite };

template <class Types>
class jacobian {
    using rows = layout<Types>;
    using real = typename rows::real;
    using time = typename Types::time_type;
    static constexpr std::size_t fixed = rows::size;

public:
    /// With no structure, it is found from f.
    /// A mass matrix that moves the rows of f makes what the user knows of them useless.
    jacobian(std::shared_ptr<const structure<real>> given, std::shared_ptr<const mass<real>> left)
        : shape_(left && left->moves_rows ? nullptr : std::move(given), left.get()),
          mass_(std::move(left)) {}

    /// Null for I.
    const std::shared_ptr<const mass<real>>& left() const { return mass_; }

    const std::shared_ptr<const structure<real>>& given() const { return shape_.given(); }

    void require_fit(const char* where, std::size_t components) const {
        shape_.require_fit(where, components);
        if (mass_ && mass_->matrix.size() != components * rows::width)
            throw_error<std::invalid_argument>(
                where, "a mass matrix of size ", mass_->matrix.size() / rows::width,
                " does not fit a state of ", components, " components");
    }

    void resize(const char* where, std::size_t components) {
        steps_.resize(components * rows::width);
        is_blank_ = shape_.resize(where, components) || is_blank_;
    }

    /// Another run may have another f.
    void forget() {
        steps_.forget();
        is_blank_ = shape_.forget() || is_blank_;
    }

    /// Whether it lacks entries for its present structure.
    bool is_blank() const { return is_blank_; }

    /// Newton's method is slow although the Jacobian is fresh.
    void doubt() { is_in_doubt_ = true; }

    /// For the next update; see difference_steps.
    template <class Change>
    void vary_differences(const real* y, Change change, bool last_resort) {
        steps_.vary(y, change, last_resort);
    }

    /// The next update keeps the entries, for `restore`.
    void commit() { has_spare_ = is_reshaped_ = false; }
    void restore() {
        if (std::exchange(has_spare_, false))
            current_ = 1 - current_;
        is_blank_ = is_blank_ || std::exchange(is_reshaped_, false);
    }

    /// What the differences are taken by.
    struct sizing {
        /// Row j is moved by sizes[j] times the root of the precision.
        const real* sizes;
        /// Of the step that it is for, if there is one.
        const row_scales<real>* scales;
    };

    /// Evaluates it at the rows y. The stages are work space.
    template <class Equation>
    jacobian_quality update(const Equation& f, stages<Types>& work, const real* y, const time& tau,
                            sizing by) {
        const auto size = [&](std::size_t j) { return by.sizes[j]; };
        // The entry beside which an error in row i is small. A constraint has none of its own.
        const auto stiffness = [&](std::size_t i) {
            return by.scales == nullptr || (mass_ && mass_->is_constraint(i))
                       ? infinity<real>()
                       : real(by.scales->shift(i)[0] / abs(by.scales->factor(i)));
        };
        ++f.work.jacobians;
        if (!std::exchange(has_spare_, true))
            current_ = 1 - current_;
        const bool is_given = gives_jacobian(f.system) && !(mass_ && mass_->moves_rows);
        const time t = f.form.clock().stage_time(tau);
        const auto evaluate = [&](std::size_t k) {
            work.use(k, [&](auto& state, auto& slope) { f.at(state, slope, tau, t); });
        };
        const auto fill = [&] {
            entries_[current_].resize(places().entries());
            steps_.set(work, y, size);
            std::copy_n(y, places().size(), work.y(slot::base));
            evaluate(slot::base);
            if constexpr (fixed == 0) {
                if (shape_.wants_sums()) {
                    shape_.learn_sums(work, std::ref(evaluate), std::cref(stiffness));
                    is_reshaped_ = true;
                }
            }
            jacobian_entries<Types> own(shape_, work, y, entries_[current_].data());
            if constexpr (has_jacobian_v<bare_t<decltype(f.system)>>) {
                if (is_given)
                    own.from_user(f, t, tau);
            }
            if (!is_given)
                own.from_differences(evaluate);
            if (steps_.revise(places(), entries_[current_].data(), work, y, stiffness)) {
                steps_.set(work, y, size);
                if (!is_given)
                    own.from_differences(evaluate);
            }
            is_blank_ = false;
            if (!is_finite(
                    std::accumulate(entries_[current_].begin(), entries_[current_].end(), real(0))))
                return jacobian_quality::not_finite;
            return (!is_given && places().is_dense()) || own.explains_f(evaluate, stiffness)
                       ? jacobian_quality::good
                       : jacobian_quality::inexact;
        };
        if constexpr (fixed > 0) {
            return fill();
        } else {
            const auto search = [&] {
                steps_.set(work, y, size);
                shape_.search(work, y, std::ref(evaluate));
            };
            if (!shape_.known())
                search();
            renew_pattern();
            jacobian_quality quality = fill();
            const bool is_mismatch = quality == jacobian_quality::inexact;
            if (const bool is_slow = std::exchange(is_in_doubt_, false);
                (is_slow || is_mismatch) && shape_.wants_search(is_mismatch, is_slow)) {
                search();
                if (renew_pattern())
                    quality = fill();
            }
            // Differences on a pattern that was found mismatch only where f has a kink.
            return quality == jacobian_quality::inexact && !is_given && shape_.is_from_f()
                       ? jacobian_quality::good
                       : quality;
        }
    }

    /// Half the width of the band, or a lower bound on it that is above `widest`.
    template <class Equation, class Sizes>
    band_estimate measure(const Equation& f, stages<Types>& work, const real* y, const time& tau,
                          Sizes size, double widest) {
        if constexpr (fixed == 0) {
            const typename structure_finder<Types>::evaluator evaluate = [&](std::size_t k) {
                work.use(k, [&](auto& state, auto& slope) { f(state, slope, tau); });
            };
            if (!shape_.known()) {
                steps_.set(work, y, size);
                if (const auto bound = shape_.rule_out(work, y, evaluate, widest))
                    return *bound;
                steps_.set(work, y, size);
                shape_.search(work, y, evaluate, widest);
            }
        }
        return shape_.band();
    }

    void set_zero() { std::fill(entries_[current_].begin(), entries_[current_].end(), real(0)); }

    /// A bound on the eigenvalues: the largest sum of a row, when component j is measured in
    /// size[j]. A few steps of the power method choose better sizes. Both arrays are overwritten.
    real radius(real* size, real* sums) const {
        const std::size_t n = places().size();
        real bound = infinity<real>();
        for (int round = 0; round < 4 && bound > 0; ++round) {
            add_up(size, sums);
            running_max<real> largest;
            for (std::size_t i = 0; i < n; ++i)
                largest.add(sums[i] / size[i]);
            bound = (std::min)(bound, largest.result());
            for (std::size_t i = 0; i < n && bound > 0; ++i)
                size[i] = sqrt(size[i]) * sqrt(real(sums[i] / bound + size[i] / 1024));
        }
        return bound;
    }

    /// Sets out_i to the sum of |J_ij| x_j.
    void add_up(const real* x, real* out) const {
        std::fill_n(out, places().size(), real(0));
        for (std::size_t j = 0; j < places().size(); ++j)
            places().for_column(j, [&](std::size_t i, std::size_t place) {
                out[i] += abs(entries_[current_][place]) * x[j];
            });
        if (shape_.has_sums())
            shape_.sums().add_up(x, out);
    }

    /// Sets out to J x, without a correction of low rank, and terms_i to the sum of |J_ij x_j|.
    void multiply(const real* x, real* out, real* terms) const {
        std::fill_n(out, places().size(), real(0));
        std::fill_n(terms, places().size(), real(0));
        for (std::size_t j = 0; j < places().size(); ++j)
            places().for_column(j, [&](std::size_t i, std::size_t place) {
                const real term = entries_[current_][place] * x[j];
                out[i] += term;
                terms[i] += abs(term);
            });
    }

    /// All n² entries, or none if it is blank.
    std::vector<double> by_rows() const {
        const std::size_t n = is_blank_ ? 0 : places().size();
        std::vector<double> all(n * n);
        for (std::size_t j = 0; j < n; ++j)
            places().for_column(j, [&](std::size_t i, std::size_t place) {
                all[i * n + j] = static_cast<double>(entries_[current_][place]);
            });
        return all;
    }

    /// Whether the factors can make a change much smaller than the residual.
    bool damps() const { return damps_; }

    /// The share of the contraction probe in a direction that they damp is seldom below this.
    double least_share_of_probe() const { return least_share_; }

    bool is_factored() const { return factors_.exist(); }
    /// The evaluations that an update takes.
    std::size_t cost() const {
        return fixed == 0 && shape_.wants_sums() ? places().size() : places().colours();
    }
    factor_cost cost_of_factors() const { return factors_.cost(); }

    /// With a mass matrix, `scales` must have units.
    bool factor(row_scales<real> scales, std::size_t modes) {
        damps_ = (mass_ && mass_->has_constraints) || shape_.has_sums();
        for (std::size_t j = 0; j < places().size() && !damps_; ++j) {
            // Sums of columns bound the eigenvalues, whatever the units are.
            real sum = 0;
            places().for_column(j, [&](std::size_t i, std::size_t place) {
                sum += abs(scales.factor(i) * entries_[current_][place]);
            });
            damps_ = 2 * sum > scales.shift(j)[0];
        }
        least_share_ = find_least_share();
        if (!CONFORMABLE_DETAIL_USUALLY(mass_ == nullptr))
            scales = rows_.scales_with(*mass_, *this, places(), scales);
        return factors_.factor(shape_.known(), places(), entries_[current_].data(), scales,
                               modes) &&
               (!shape_.has_sums() || correction_.factor(shape_.sums(), scales, factors_));
    }

    CONFORMABLE_DETAIL_INLINE void solve(complex_quad<real>* x) {
        rows_.weigh(x);
        factors_.solve(x);
        if (shape_.has_sums())
            correction_.apply(shape_.sums(), x);
    }

    /// See mass_rows::weights.
    const std::vector<real>& row_weights() const { return rows_.weights(); }

private:
    pattern<fixed>& places() { return shape_.places(); }
    const pattern<fixed>& places() const { return shape_.places(); }

    /// With few links in each row the damped directions are local, and each has about its full
    /// share. One that spreads over all rows with both signs, as from a sum, has the less the more
    /// rows there are.
    double find_least_share() const {
        constexpr std::size_t few = 32;
        const std::size_t n = places().size();
        if (n <= few)
            return 1e-4;
        const bool is_local = !shape_.has_sums() && places().entries() / n <= few;
        return is_local ? 1e-2 : 1e-4 * std::sqrt(few / static_cast<double>(n));
    }

    /// Gives whether the structure is new.
    bool renew_pattern() {
        if (shape_.has_pattern())
            return false;
        is_blank_ = is_reshaped_ = true;
        factors_.reset();
        rows_ = {};
        shape_.make_pattern();
        return true;
    }

    jacobian_shape<Types> shape_;
    std::shared_ptr<const mass<real>> mass_;
    mass_rows<real> rows_;
    difference_steps<Types> steps_;
    std::array<table<real, fixed * fixed>, 2> entries_;
    std::size_t current_ = 0;
    bool has_spare_ = false;
    bool is_blank_ = true;
    bool is_reshaped_ = false; ///< since the spare entries were kept
    bool is_in_doubt_ = false;
    bool damps_ = false;
    double least_share_ = 0;
    factors<real, fixed> factors_;
    low_rank_correction<real> correction_;
};

} // namespace conformable::detail::radau

#endif
