// The equations that a state must keep at a restart, and their linearisation at a point.
//
// Newton's matrix for them is K = M - weight J. With a mass matrix its rows are those of M, and
// those of the Jacobian of the constraints. The index is 1 if and only if it is regular (Hairer and
// Wanner, Solving Ordinary Differential Equations II, VI.1).
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_RESTART_EQUATIONS_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_RESTART_EQUATIONS_HPP

#include <conformable/detail/linear/mass.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/state/perturbation.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace conformable::detail::radau {

/// Gives y + share change.
template <class Real>
std::vector<Real> moved_by(std::vector<Real> y, const std::vector<Real>& change,
                           const Real& share) {
    for (std::size_t j = 0; j < y.size(); ++j)
        y[j] += share * change[j];
    return y;
}

template <class Real>
Real largest_in(const std::vector<Real>& x) {
    running_max<Real> most;
    for (const Real& each : x)
        most.add(abs(each));
    return most.result();
}

template <class Real>
class restart_equations {
    using numbers = std::vector<Real>;

public:
    /// M y is to stay what it is for `given`.
    restart_equations(const mass<Real>& left, const newton_tools<Real>& tools,
                      restart_terms<Real> terms, const Real* given)
        : mass_(left), tools_(tools), terms_(std::move(terms)), n_(left.matrix.size()),
          given_(given, given + n_), y_(given_), sizes_(n_) {
        tools_.blurs.resize(n_);
        terms_.offsets.resize(n_);
        for (std::size_t i = terms_.weights.size(); i < n_; ++i)
            terms_.weights.push_back(left.is_constraint(i) ? 1 : 0);
    }

    const mass<Real>& left() const { return mass_; }
    const numbers& given() const { return given_; }
    const numbers& last() const { return terms_.last; }

    /// A diode's exponential is left at one thermal voltage in each round of Newton's method.
    std::size_t most_rounds() const { return n_ < 1000 ? 400 : 40; }

    /// The error allowed in unknown i, if it has this value.
    Real unit(std::size_t i, const Real& value) const {
        return tools_.abs_tols[i] + tools_.relative * abs(value) +
               blur_in_tolerance * tools_.precision * tools_.blurs[i];
    }

    /// In the tolerances of y.
    Real norm(const numbers& x, const numbers& y) const {
        running_max<Real> most;
        for (std::size_t i = 0; i < n_; ++i)
            most.add(abs(x[i]) / unit(i, y[i]));
        return most.result();
    }

    numbers slope_at(const numbers& y, const Real& ahead) const {
        const Real* const slope = tools_.evaluate(y.data(), ahead);
        return numbers(slope, slope + n_);
    }

    numbers residual_at(const numbers& y) const { return residual_at(y, given_); }

    /// If M y were to stay what it is for `kept`.
    numbers residual_at(const numbers& y, const numbers& kept) const {
        const numbers moved = moved_by(y, kept, Real(-1));
        numbers residual(n_);
        mass_.matrix.multiply(moved.data(), residual.data());
        const numbers slope = slope_at(y, 0);
        for (std::size_t i = 0; i < n_; ++i)
            residual[i] = terms_.weights[i] * (slope[i] - terms_.offsets[i]) - residual[i];
        return residual;
    }

    numbers solved(const numbers& right) const {
        std::vector<complex_quad<Real>> all(n_);
        for (std::size_t i = 0; i < n_; ++i)
            all[i].re.set(0, right[i]);
        tools_.solve(all.data());
        numbers x(n_);
        for (std::size_t i = 0; i < n_; ++i)
            x[i] = all[i][0];
        return x;
    }

    /// Factors K at y, and gives whether it is regular. An unknown that is zero beside larger
    /// terms, as in 0 = x + z - 1, needs a step that outweighs their rounding. Its size is known
    /// only once some step has.
    bool linearise(const numbers& y) {
        if (is_regular_ && y == y_)
            return true;
        y_ = y;
        Real growth = 1;
        for (int attempt = 0; attempt < most_attempts; ++attempt) {
            for (std::size_t j = 0; j < n_; ++j)
                sizes_[j] = size_for(j, y_[j], growth);
            is_regular_ = tools_.differentiate(y_.data(), sizes_.data()) && factor();
            growth = is_regular_ ? Real(1) : Real(10'000 * growth);
            if (is_regular_ && measure_blurs())
                break;
        }
        return is_regular_;
    }

    /// Factors the K of the run's last Jacobian, which was taken near y.
    bool recall(const numbers& y) {
        y_ = y;
        is_regular_ = false;
        return factor();
    }

    /// Whether K is truly regular, and not only by the errors of its differences. It must take back
    /// a longer step in the direction that it knows least well, to the `side` 1 or -1.
    bool is_confirmed(int side = 1) const {
        if (!is_regular_)
            return false;
        const numbers shift = moved_by(numbers(n_), response_to(sizes_, 2), Real(side));
        const Real length = length_of(shift, sizes_);
        return length == 0 ||
               (is_finite(length) &&
                !(2 * length_of(not_taken_back(y_, residual_at(y_, y_), shift, sizes_), sizes_) >=
                  length));
    }

    /// Two points in that direction, on either side and clear of a kink that is too near for the
    /// differences or the tolerance to tell.
    std::array<numbers, 2> sides() const {
        constexpr int in_differences = 256;
        const numbers shift = response_to(sizes_, 2);
        const Real share =
            std::max<Real>(in_differences * sqrt(tools_.precision) / length_of(shift, sizes_),
                           1 / norm(shift, y_));
        return {moved_by(y_, shift, share), moved_by(y_, shift, Real(-share))};
    }

    /// The largest eigenvalue of I - K⁻¹ K(y), from the power method. It is 0 where the factors are
    /// exact, and above 1 where K has changed its sign.
    Real drift_at(const numbers& y) const {
        // A link from one unknown to the next is no drift, and each round removes one.
        constexpr int rounds = 4;
        constexpr double faint = 1e-3;
        const numbers here = residual_at(y, y);
        numbers sizes(n_);
        numbers shift(n_);
        for (std::size_t j = 0; j < n_; ++j) {
            sizes[j] = size_for(j, y[j], 1);
            shift[j] = sizes[j] * signed_shift_share<Real>(j);
        }
        Real product = 0;
        Real drift = 0;
        for (int round = 0; round < rounds; ++round) {
            const numbers next = not_taken_back(y, here, shift, sizes);
            drift = length_of(next, sizes) / length_of(shift, sizes);
            if (!(drift > static_cast<Real>(faint)))
                return drift;
            product = 0;
            for (std::size_t j = 0; j < n_; ++j)
                product += next[j] / sizes[j] * (shift[j] / sizes[j]);
            shift = next;
        }
        return product < 0 ? Real(-drift) : drift;
    }

private:
    /// Each makes the steps of the differences 1e4 times as long.
    static constexpr int most_attempts = 7;

    static Real length_of(numbers x, const numbers& sizes) {
        std::transform(x.begin(), x.end(), sizes.begin(), x.begin(), std::divides<Real>());
        return largest_in(x);
    }

    /// Gives (I - K⁻¹ K(y)) shift, from a short step. `here` is residual_at(y, y).
    numbers not_taken_back(const numbers& y, const numbers& here, const numbers& shift,
                           const numbers& sizes) const {
        // Longer than the steps that gave K, and no multiple of them.
        Real scale = static_cast<Real>(7.3) * sqrt(tools_.precision) / length_of(shift, sizes);
        numbers left;
        // The other side is for a step that leaves the domain of f.
        for (int side = 0; side < 2; ++side, scale = -scale) {
            const numbers beside = moved_by(y, shift, scale);
            left = solved(moved_by(residual_at(beside, y), here, Real(-1)));
            for (std::size_t j = 0; j < n_; ++j)
                left[j] = (left[j] + (beside[j] - y[j])) / scale;
            if (is_finite(largest_in(left)))
                break;
        }
        return left;
    }

    /// What y does if each row is off by an irregular share of its terms, for rows of these sizes.
    numbers response_to(const numbers& sizes, std::size_t pattern) const {
        numbers terms(n_);
        tools_.add_up(sizes.data(), terms.data());
        for (std::size_t i = 0; i < n_; ++i)
            terms[i] *= terms_.weights[i] * signed_shift_share<Real>(i, pattern);
        return solved(terms);
    }

    bool factor() const {
        numbers units(n_);
        std::vector<std::size_t> kinds(n_);
        std::iota(kinds.begin(), kinds.end(), std::size_t(0));
        for (std::size_t i = 0; i < n_; ++i)
            units[i] = unit(i, y_[i]);
        const std::vector<complex_quad<Real>> ones(n_, {quad<Real>(Real(1)), {}});
        return tools_.factor({ones.data(), terms_.weights.data(), kinds.data(), units.data()});
    }

    Real size_for(std::size_t j, const Real& value, const Real& growth) const {
        const Real& abs_tol = tools_.abs_tols[j];
        const Real least = abs_tol > sqrt(smallest_normal<Real>()) ? abs_tol : tools_.precision;
        return largest_magnitude(value, Real(1024 * growth * least),
                                 Real(tools_.blurs[j] / blurs_in_size));
    }

    /// Gives whether the steps of the differences were about right for them.
    bool measure_blurs() {
        numbers magnitudes(n_);
        for (std::size_t j = 0; j < n_; ++j)
            magnitudes[j] = abs(y_[j]);
        const numbers first = response_to(magnitudes, 0);
        const numbers second = response_to(magnitudes, 1);
        bool were_right = true;
        for (std::size_t j = 0; j < n_; ++j) {
            const Real blur = largest_magnitude(first[j], second[j]);
            tools_.blurs[j] = is_finite(blur) ? blur : Real(0);
            const Real ratio = size_for(j, y_[j], 1) / sizes_[j];
            were_right = were_right && ratio <= 64 && 64 * ratio >= 1;
        }
        return were_right;
    }

    const mass<Real>& mass_;
    const newton_tools<Real>& tools_;
    restart_terms<Real> terms_;
    std::size_t n_;
    numbers given_;
    numbers y_;     ///< the point of the factors
    numbers sizes_; ///< by which the last differences were taken
    bool is_regular_ = false;
};

} // namespace conformable::detail::radau

#endif
