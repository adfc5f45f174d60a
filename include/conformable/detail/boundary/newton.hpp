// Solves the collocation equations on one mesh. A step is damped until the next correction is the
// smaller (Deuflhard, Newton Methods for Nonlinear Problems, 3.3).
#ifndef CONFORMABLE_DETAIL_BOUNDARY_NEWTON_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_NEWTON_HPP

#include <conformable/detail/boundary/allowance.hpp>
#include <conformable/detail/boundary/newton_matrix.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail::boundary {

enum class outcome {
    converged,
    singular, ///< it has converged, but with a matrix that had to be shaken
    failed,
    not_finite ///< at the start
};

template <class Real, std::size_t Size>
class newton {
    using curve = spline<Real, Size>;
    using numbers = std::vector<Real>;

public:
    explicit newton(collocation<Real, Size>& f) : f_(f) {}

    newton_matrix<Real, Size> matrix;
    /// Of each component. Within a solve, one that is larger counts as it is.
    numbers scales;

    /// on_iterate(residual) sees the start, and each iterate that is not plainly converging.
    template <class Observer>
    outcome solve(curve& u, differences kind, Observer on_iterate) {
        f_.set_mesh(u.mesh);
        if (!f_.residual(u, residual_))
            return outcome::not_finite;
        trial_ = u;
        Real damping = 1;
        for (int round = 0; round < most_rounds; ++round) {
            const bool is_regular = factor(u, kind);
            if (!is_regular && !factor(u, differences::shaken))
                break;
            on_iterate(residual_);
            const progress made = advance(u, damping, kind == differences::other || !is_regular);
            if (made == progress::done)
                return is_regular ? outcome::converged : outcome::singular;
            if (made == progress::none)
                break;
        }
        return outcome::failed;
    }

    /// Factors the matrix anew, at a solution.
    bool refactor(const curve& u, differences kind) {
        return f_.residual(u, residual_) && factor(u, kind);
    }

private:
    static constexpr int most_rounds = 40;
    static constexpr double least_damping = 1e-6;
    /// The matrix is kept while each correction is below this part of the last.
    static constexpr double fast = 0.1;
    /// In tolerances: the error that may be left.
    static constexpr double goal = 0.01;

    enum class progress { none, some, done };

    bool factor(const curve& u, differences kind) {
        sizes_ = scales;
        for (std::size_t j = 0; j < u.size(); ++j)
            sizes_[j] = (std::max)(sizes_[j], u.peak(j));
        return matrix.factor(f_, u, sizes_, kind);
    }

    /// All that is done with one matrix. Unless that is all, it leaves the residual of u.
    progress advance(curve& u, Real& damping, bool is_final) {
        change_ = residual_;
        matrix.solve(change_);
        units_ = sizes_;
        for (std::size_t j = 0; j < u.size(); ++j) {
            for (std::size_t i = 0; i <= u.intervals(); ++i)
                units_[j] = largest_magnitude(units_[j], change_[i * u.block() + j]);
        }
        Real size = norm(change_);
        if (!is_finite(size))
            return progress::none;
        // A mesh that will be halved needs no proof that the step has done as the last ones did.
        if (const Real rate =
                is_final ? Real(16) : std::max<Real>(bend_ * size, 16 * sqrt(epsilon<Real>()));
            damping == 1 && (std::min)(rate, size) < static_cast<Real>(fast) &&
            std::min<Real>(rate / 16, 1) * in_tolerances(u, change_) <= static_cast<Real>(goal))
            return finish(u);
        Real left = try_part(u, damping);
        bend_ = damping == 1 && size > 0 ? Real(left / (size * size)) : largest_finite<Real>();
        while (!(left < (1 - damping / 4) * size)) {
            // Corrections that do not shrink are then the rounding of f.
            if (size < sqrt(epsilon<Real>()) / 16)
                return progress::done;
            damping =
                std::clamp<Real>(best_damping(damping, size, left), damping / 10, damping / 2);
            if (damping < static_cast<Real>(least_damping))
                return progress::none;
            left = try_part(u, damping);
        }
        const Real used =
            std::exchange(damping, std::clamp<Real>(best_damping(damping, size, left), damping,
                                                    std::min<Real>(10 * damping, 1)));
        for (;;) {
            std::swap(u.values, trial_.values);
            std::swap(change_, next_);
            const Real rate = left / std::exchange(size, left);
            if (used < 1 || rate > static_cast<Real>(fast))
                return progress::some;
            // One component may contract more slowly than the norm shows.
            if (in_tolerances(u, change_) * std::max<Real>(rate, static_cast<Real>(1e-3)) <=
                static_cast<Real>(goal))
                return finish(u);
            if (left = try_part(u, 1); !(left < size / 2)) {
                if (size < 1024 * epsilon<Real>())
                    return progress::done;
                return f_.residual(u, residual_) ? progress::some : progress::none;
            }
        }
    }

    progress finish(curve& u) const {
        for (std::size_t k = 0; k < change_.size(); ++k)
            u.values[k] += change_[k];
        return progress::done;
    }

    /// Gives the size of the correction that is left after this part of the change.
    Real try_part(const curve& u, const Real& part) {
        for (std::size_t k = 0; k < change_.size(); ++k)
            trial_.values[k] = u.values[k] + part * change_[k];
        if (!f_.residual(trial_, residual_))
            return infinity<Real>();
        next_ = residual_;
        matrix.solve(next_);
        const Real size = norm(next_);
        return is_finite(size) ? size : infinity<Real>();
    }

    /// From how far the last trial was off a straight line.
    Real best_damping(const Real& part, const Real& size, const Real& left) {
        if (!is_finite(left))
            return 0;
        if (part == 1)
            return size < 2 * left ? Real(size / (2 * left)) : part;
        numbers off = next_;
        for (std::size_t k = 0; k < off.size(); ++k)
            off[k] -= (1 - part) * change_[k];
        return part * part * size / std::max<Real>(2 * norm(off), epsilon<Real>() * size);
    }

    /// The root of the mean square, in units.
    Real norm(const numbers& x) const {
        const std::size_t n = trial_.size();
        Real sum = 0;
        for (std::size_t j = 0; j < n; ++j) {
            const Real weight = 1 / units_[j];
            for (std::size_t i = 0; i < trial_.intervals(); ++i) {
                const Real* const block = &x[i * trial_.block()];
                Real own = 0;
                for (std::size_t k = 0; k < points; ++k) {
                    const Real each = (block[j] + block[n + j * points + k]) * weight;
                    own += each * each;
                }
                const Real node = block[trial_.block() + j] * weight;
                sum += own + node * node;
            }
        }
        return sqrt(sum / static_cast<Real>(x.size()));
    }

    Real in_tolerances(const curve& u, const numbers& x) {
        find_allowed(f_.problem, u, allowed_);
        Real largest = 0;
        for (std::size_t i = 0; i < u.intervals(); ++i) {
            for (std::size_t j = 0; j < u.size(); ++j)
                largest = std::max<Real>(largest, largest_in_block(&x[i * u.block()], u.size(), j) /
                                                      allowed_[i * u.size() + j]);
        }
        return largest;
    }

    collocation<Real, Size>& f_;
    curve trial_;
    numbers residual_;
    numbers change_;
    numbers next_;  ///< the correction after a trial
    numbers sizes_; ///< by which the matrix is scaled
    numbers units_; ///< of the norm
    numbers allowed_;
    /// The last correction over the square of the one before it.
    Real bend_ = largest_finite<Real>();
};

} // namespace conformable::detail::boundary

#endif
