// The linear equations for the nodes alone: x_(i+1) = G_i x_i + gap_i, with A x_0 + B x_N = c.
//
// A condition on both ends gets one more unknown, which carries its part of A x_0 unchanged along
// the mesh. The matrix is then a band, and is solved with pivoting in linear time.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_NODE_SYSTEM_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_NODE_SYSTEM_HPP

#include <conformable/detail/linear/lu.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail::boundary {

template <class Real>
class node_system {
public:
    /// `ends` has the n rows of A and B side by side.
    void begin(std::size_t n, std::size_t intervals, const Real* ends) {
        n_ = n;
        intervals_ = intervals;
        const auto has = [&](std::size_t row, std::size_t end) {
            const Real* const first = ends + (2 * row + end) * n;
            return std::any_of(first, first + n, [](const Real& x) { return x != 0; });
        };
        width_ = n;
        first_ = 0;
        for (std::size_t row = 0; row < n; ++row) {
            first_ += has(row, 0) ? 1U : 0U;
            width_ += has(row, 0) && has(row, 1) ? 1U : 0U;
        }
        band_.reshape(first_ + width_ - 1, width_ - (first_ > 0 ? 1 : 0));
        band_.clear(width_ * (intervals + 1));
        places_.resize(n);
        const std::size_t last = width_ * intervals;
        std::size_t top = 0;
        std::size_t bottom = first_ + last;
        for (std::size_t row = 0, carrier = n; row < n; ++row) {
            const bool is_left = has(row, 0);
            const bool is_right = has(row, 1) || !is_left;
            for (std::size_t j = 0; j < n; ++j) {
                if (is_left)
                    band_(top, j) = ends[2 * row * n + j];
                if (is_right)
                    band_(bottom, last + j) = ends[(2 * row + 1) * n + j];
            }
            if (is_left && is_right) {
                band_(top, carrier) = -1;
                band_(bottom, last + carrier++) = 1;
            }
            places_[row] = is_right ? bottom++ : top;
            top += is_left ? 1U : 0U;
        }
        for (std::size_t k = 0; k < last; ++k) {
            band_(first_ + k, width_ + k) = -1;
            band_(first_ + k, k) = 1;
        }
    }

    /// Row a of G_i, which comes as that of I.
    Real* row(std::size_t i, std::size_t a) { return &band_(first_ + i * width_ + a, i * width_); }

    bool factor() { return band_.factor(); }

    /// x has gap_i at i times the stride, and c in the place of the last node. It gets the nodes.
    void solve(Real* x, std::size_t stride) {
        right_.assign(width_ * (intervals_ + 1), Real(0));
        for (std::size_t a = 0; a < n_; ++a) {
            right_[places_[a]] = x[intervals_ * stride + a];
            for (std::size_t i = 0; i < intervals_; ++i)
                right_[first_ + i * width_ + a] = -x[i * stride + a];
        }
        band_.solve(right_.data());
        for (std::size_t a = 0; a < n_; ++a) {
            for (std::size_t i = 0; i <= intervals_; ++i)
                x[i * stride + a] = right_[i * width_ + a];
        }
    }

private:
    band_lu<Real> band_{0, 0};
    std::vector<std::size_t> places_; ///< the row of each condition
    std::vector<Real> right_;
    std::size_t n_ = 0;
    std::size_t intervals_ = 0;
    std::size_t width_ = 0; ///< the unknowns at a node
    std::size_t first_ = 0; ///< the rows before those of the intervals
};

} // namespace conformable::detail::boundary

#endif
