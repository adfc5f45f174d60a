// Newton's matrix for the collocation equations, from differences of f. The rises of each interval
// are eliminated, which leaves a system for the nodes.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_NEWTON_MATRIX_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_NEWTON_MATRIX_HPP

#include <conformable/detail/boundary/collocation.hpp>
#include <conformable/detail/boundary/node_system.hpp>
#include <conformable/detail/boundary/rise_system.hpp>
#include <conformable/detail/support/irregular.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail::boundary {

/// Each has other errors. What changes much with those is singular.
enum class differences {
    usual,
    other, ///< to the other side
    shaken ///< with a little noise added, even to zeros
};

/// Inside, each component is divided by its scale, so that no pivot is chosen by units.
template <class Real, std::size_t Size>
class newton_matrix {
    using equations = collocation<Real, Size>;
    using curve = spline<Real, Size>;

public:
    /// At u, for which `f` has just given the residual. Gives false if it is singular to the last
    /// digit, or not finite.
    bool factor(equations& f, const curve& u, const std::vector<Real>& scales, differences kind) {
        n_ = u.size();
        intervals_ = u.intervals();
        scales_.resize(n());
        per_scale_.resize(n());
        for (std::size_t j = 0; j < n(); ++j)
            per_scale_[j] = 1 / (scales_[j] = scales[j]);
        shake_ = kind == differences::shaken ? Real(sqrt(epsilon<Real>()) / 256) : Real(0);
        root_ = sqrt(epsilon<Real>()) * static_cast<Real>(kind == differences::other ? -1.7 : 1);
        y_.resize(2 * n());
        moved_.resize(n());
        jacobian_.resize(n() * n());
        work_.resize(points * n() * n());
        if (blocks_.size() < intervals_) // Growing would copy them.
            blocks_ = decltype(blocks_)(intervals_);
        follow_.resize(intervals_ * points * n() * n());
        outer_.resize(intervals_ * 2 * n() * n());
        ++f.work.jacobians;
        ++f.work.factorisations;
        differentiate_ends(f, u);
        nodes_.begin(n(), intervals_, ends_.data());
        for (std::size_t i = 0; i < intervals_; ++i) {
            if (!eliminate(f, u, i))
                return false;
        }
        return nodes_.factor();
    }

    /// Turns a residual into its correction. With `nodes_only` the rises have none, and get none.
    void solve(std::vector<Real>& x, bool nodes_only = false) {
        const auto& to_end = gauss_rule<Real>::get().ends[1].rise;
        const std::size_t stride = n() * (points + 1);
        Real* block = x.data();
        for (std::size_t i = 0; i < intervals_; ++i, block += stride) {
            rescale(block, per_scale_);
            if (nodes_only)
                continue;
            blocks_[i].template solve<1>(block + n(), 1, work_.data());
            for (std::size_t j = 0; j < n(); ++j)
                block[j] += weigh(to_end, block + n() + j * points);
        }
        for (std::size_t row = 0; row < n(); ++row)
            block[row] /= -row_sizes_[row];
        nodes_.solve(x.data(), stride);
        for (std::size_t j = 0; j < n(); ++j)
            block[j] *= scales_[j];
        block = x.data();
        for (std::size_t i = 0; i < intervals_; ++i, block += stride) {
            const Real* follow = &follow_[i * points * n() * n()];
            for (std::size_t row = 0; !nodes_only && row < points * n(); ++row, follow += n()) {
                for (std::size_t j = 0; j < n(); ++j)
                    block[n() + row] += follow[j] * block[j];
            }
            rescale(block, scales_);
        }
    }

    /// What a condition gets from components as large as their scales.
    const Real& row_size(std::size_t row) const { return row_sizes_[row]; }

    /// The sum of the sizes of a condition's terms.
    Real terms_of_condition(std::size_t row, const Real* left, const Real* right) const {
        const Real* const entries = &ends_[2 * row * n()];
        Real sum = 0;
        for (std::size_t j = 0; j < n(); ++j)
            sum += (abs(entries[j] * left[j]) + abs(entries[n() + j] * right[j])) * per_scale_[j];
        return sum * row_sizes_[row];
    }

    /// The same for row a of h f, at the point next to an end of interval i.
    Real terms_of_slope(std::size_t i, std::size_t end, std::size_t a, const Real* y) const {
        const Real* const entries = &outer_[((2 * i + end) * n() + a) * n()];
        Real sum = 0;
        for (std::size_t j = 0; j < n(); ++j)
            sum += abs(entries[j] * y[j]) * per_scale_[j];
        return sum * scales_[a];
    }

    /// Turns a defect at an end of interval i into the error that it stands for. That is an
    /// implicit Euler step to the end from the nearest point, in which stiffness damps the defect.
    void to_error(std::size_t i, std::size_t end, Real* defect) {
        const Real& first = gauss_rule<Real>::get().nodes[0];
        const Real step = end == 0 ? Real(-first) : first;
        const Real* const entries = &outer_[(2 * i + end) * n() * n()];
        for (std::size_t j = 0; j < n(); ++j)
            defect[j] *= step;
        if (std::all_of(entries, entries + n() * n(),
                        [&](const Real& x) { return 4 * abs(step * x) < 1; }))
            return;
        euler_.clear(n());
        for (std::size_t a = 0; a < n(); ++a) {
            moved_[a] = defect[a] * per_scale_[a];
            for (std::size_t j = 0; j < n(); ++j)
                euler_(a, j) = (a == j ? 1 : 0) - step * entries[a * n() + j];
        }
        if (!euler_.factor())
            return;
        euler_.solve(moved_.data());
        for (std::size_t j = 0; j < n(); ++j) {
            if (const Real damped = moved_[j] * scales_[j]; abs(damped) < abs(defect[j]))
                defect[j] = damped;
        }
    }

private:
    std::size_t n() const { return Size > 0 ? Size : n_; }

    void rescale(Real* block, const table<Real, Size>& factors) const {
        for (std::size_t j = 0; j < n(); ++j) {
            block[j] *= factors[j];
            for (std::size_t k = 0; k < points; ++k)
                block[n() + j * points + k] *= factors[j];
        }
    }

    Real shaken(std::size_t index) const { return shake_ * static_cast<Real>(irregular(index)); }

    /// Moves y_[place], which is component j, and calls evaluate(), which sets moved_. That then
    /// becomes the derivative times the scale of j. The other side is for the edge of f's domain.
    template <class Evaluate>
    void difference(std::size_t place, std::size_t j, const Real* base, Evaluate evaluate) {
        const Real own = y_[place];
        const Real step = (own < 0 ? -root_ : root_) * (abs(own) + scales_[j] / 16);
        for (const int side : {1, -1}) {
            y_[place] = own + side * step;
            const Real factor = scales_[j] / (y_[place] - own);
            evaluate();
            Real total = 0;
            for (std::size_t a = 0; a < n(); ++a)
                total += moved_[a] = (moved_[a] - base[a]) * factor;
            if (is_finite(total))
                break;
        }
        y_[place] = own;
    }

    void differentiate_ends(equations& f, const curve& u) {
        std::copy_n(u.node(0), n(), y_.data());
        std::copy_n(u.node(intervals_), n(), y_.data() + n());
        ends_.resize(2 * n() * n());
        row_sizes_.resize(n());
        table<Real, Size> base;
        base.resize(n());
        f.problem.ends(y_.data(), y_.data() + n(), base.data());
        for (std::size_t place = 0; place < 2 * n(); ++place) {
            difference(place, place % n(), base.data(),
                       [&] { f.problem.ends(y_.data(), y_.data() + n(), moved_.data()); });
            for (std::size_t row = 0; row < n(); ++row)
                ends_[2 * row * n() + place] = moved_[row];
        }
        for (std::size_t row = 0; row < n(); ++row) {
            Real* const entries = &ends_[2 * row * n()];
            Real size = 0;
            for (std::size_t place = 0; place < 2 * n(); ++place)
                size = largest_magnitude(size, entries[place]);
            row_sizes_[row] = size > 0 ? size : Real(1);
            const std::size_t used =
                std::all_of(entries, entries + n(), [](auto& x) { return x == 0; }) ? n() : 0;
            for (std::size_t place = 0; place < 2 * n(); ++place)
                entries[place] /= row_sizes_[row];
            for (std::size_t place = used; shake_ > 0 && place < used + n(); ++place)
                entries[place] += shaken(2 * row * n() + place);
        }
    }

    /// Sets jacobian_ to h J at point k of interval i.
    void differentiate(equations& f, const curve& u, std::size_t i, std::size_t k) {
        for (std::size_t j = 0; j < n(); ++j)
            y_[j] = u.node(i)[j] + u.rises(i, j)[k];
        const Real h = u.width(i);
        for (std::size_t j = 0; j < n(); ++j) {
            difference(j, j, f.slope(i, k),
                       [&] { f.evaluate(y_.data(), f.moment(i, k), moved_.data()); });
            for (std::size_t a = 0; a < n(); ++a)
                jacobian_[a * n() + j] = moved_[a] * (h * per_scale_[a]);
        }
        for (std::size_t place = 0; shake_ > 0 && place < n() * n(); ++place)
            jacobian_[place] += shaken(place) * (jacobian_[place] + h / f.where.length());
    }

    /// Factors the equations for the rises, and finds how they and the next node follow this one.
    bool eliminate(equations& f, const curve& u, std::size_t i) {
        const gauss_rule<Real>& rule = gauss_rule<Real>::get();
        auto& block = blocks_[i];
        Real* const follow = &follow_[i * points * n() * n()];
        block.resize(n());
        for (std::size_t k = 0; k < points; ++k) {
            differentiate(f, u, i, k);
            if (k == 0 || k + 1 == points)
                std::copy(jacobian_.begin(), jacobian_.end(),
                          &outer_[(2 * i + (k == 0 ? 0 : 1)) * n() * n()]);
            for (std::size_t a = 0; a < n(); ++a) {
                const std::size_t row = a * points + k;
                for (std::size_t j = 0; j < n(); ++j)
                    block.jacobian(a, j)[k] = follow[row * n() + j] = jacobian_[a * n() + j];
            }
        }
        if (!block.factor())
            return false;
        block.template solve<Size>(follow, n(), work_.data());
        for (std::size_t a = 0; a < n(); ++a) {
            Real* const row = nodes_.row(i, a);
            for (std::size_t k = 0; k < points; ++k) {
                for (std::size_t j = 0; j < n(); ++j)
                    row[j] += rule.ends[1].rise[k] * follow[(a * points + k) * n() + j];
            }
        }
        return true;
    }

    std::size_t n_ = 0;
    std::size_t intervals_ = 0;
    table<Real, Size> scales_;
    table<Real, Size> per_scale_;
    Real shake_ = 0;
    Real root_ = 0; ///< the relative step of a difference

    std::vector<rise_system<Real, Size>> blocks_;
    std::vector<Real> follow_; ///< of each rise, the derivatives by its node
    std::vector<Real> outer_;  ///< h J at the first and the last point of each interval
    table<Real, 2 * Size * Size> ends_;
    table<Real, Size> row_sizes_;
    node_system<Real> nodes_;

    table<Real, 2 * Size> y_;
    table<Real, Size> moved_;
    table<Real, Size * Size> jacobian_;
    table<Real, points * Size * Size> work_;
    dense_lu<Real, (Size <= 4 ? Size : 0)> euler_;
};

} // namespace conformable::detail::boundary

#endif
