// Gaussian elimination with partial pivoting.
//
// A Number is real, complex or a complex_quad, which is four systems at once. The diagonal of U is
// kept inverted. `factor` gives false for a matrix that is singular or holds NaN.
#ifndef CONFORMABLE_DETAIL_LINEAR_LU_HPP
#define CONFORMABLE_DETAIL_LINEAR_LU_HPP

#include <conformable/detail/support/quad.hpp>
#include <conformable/detail/support/table.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Whether row `other` should replace row `best` as the pivot. A swap is not worth a small gain,
/// nor one that comes from units alone. `units` is null, or has a size for each row of a
/// complex_quad matrix, whose pivot_size is a square.
template <class Size, class Real>
CONFORMABLE_DETAIL_INLINE bool is_better_pivot(const Size& size, const Size& largest,
                                               const Real* units, std::size_t other,
                                               std::size_t best) {
    if (!(size > 4 * largest) || units == nullptr)
        return size > 4 * largest;
    const auto ratio = static_cast<Size>(Real(units[best] / units[other]));
    return size * ratio * ratio >= 4 * largest;
}

/// Unrolled if its Size is not 0.
template <class Number, std::size_t Size = 0>
class dense_lu {
public:
    /// Makes the matrix n × n and zero.
    void clear(std::size_t n) {
        pivots_.resize(n);
        entries_.resize(n * n);
        std::fill(entries_.begin(), entries_.end(), Number{});
    }

    Number& operator()(std::size_t i, std::size_t j) { return entries_[i * size() + j]; }

    /// Overwrites `units`.
    template <class Real = float>
    bool factor(Real* units = nullptr) {
        const std::size_t n = size();
        bool regular = true;
        for_range<Size>(0, n, [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            Number* const top = &entries_[k * n];
            std::size_t best = k;
            auto largest = pivot_size(top[k]);
            for_range<Size>(k + 1, n, [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                if (const auto other = pivot_size(entries_[i * n + k]);
                    is_better_pivot(other, largest, units, i, best))
                    best = i, largest = other;
            });
            regular = regular && is_finite(largest) && largest > 0;
            pivots_[k] = best;
            if (units != nullptr)
                units[best] = units[k];
            if (best != k)
                std::swap_ranges(top, top + n, &entries_[best * n]);
            const Number inverse = top[k] = reciprocal(top[k]);
            for_range<0>(k + 1, n, [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                Number* const row = &entries_[i * n];
                const Number multiplier = row[k] = row[k] * inverse;
                if (is_idle(multiplier))
                    return;
                for_range<Size>(k + 1, n, [&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    row[j] = less_product(row[j], multiplier, top[j]);
                });
            });
        });
        return regular;
    }

    CONFORMABLE_DETAIL_INLINE void solve(Number* x) const {
        const std::size_t n = size();
        for_range<Size>(0, n, [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            if (pivots_[k] != k)
                std::swap(x[k], x[pivots_[k]]);
        });
        // In each sum, the unknown that is ready last comes last.
        for_range<Size>(1, n, [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            Number sum = x[i];
            for_range<Size>(0, i, [&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                sum = less_product(sum, entries_[i * n + j], x[j]);
            });
            x[i] = sum;
        });
        for_range<Size>(0, n, [&](std::size_t done) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const std::size_t i = n - 1 - done;
            Number sum = x[i];
            for_range<Size>(0, done, [&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                sum = less_product(sum, entries_[i * n + n - 1 - m], x[n - 1 - m]);
            });
            x[i] = sum * entries_[i * n + i];
        });
    }

    /// For right sides that stand side by side in rows of this `width`. Width is that, or 0.
    template <std::size_t Width>
    void solve_columns(Number* x, std::size_t width) const {
        const std::size_t n = size();
        const std::size_t m = Width > 0 ? Width : width;
        const auto subtract = [&](std::size_t i, std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const Number multiplier = entries_[i * n + j];
            if (is_idle(multiplier))
                return;
            CONFORMABLE_DETAIL_INDEPENDENT
            for (std::size_t c = 0; c < m; ++c)
                x[i * m + c] = less_product(x[i * m + c], multiplier, x[j * m + c]);
        };
        for (std::size_t k = 0; k < n; ++k) {
            if (pivots_[k] != k)
                std::swap_ranges(x + k * m, x + (k + 1) * m, x + pivots_[k] * m);
        }
        for_range<Size>(0, n, [&](std::size_t j) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            for_range<Size>(
                j + 1, n, [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA { subtract(i, j); });
        });
        for_range<Size>(0, n, [&](std::size_t done) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            const std::size_t j = n - 1 - done;
            for (std::size_t c = 0; c < m; ++c)
                x[j * m + c] = x[j * m + c] * entries_[j * n + j];
            for_range<Size>(
                0, j, [&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA { subtract(i, j); });
        });
    }

private:
    std::size_t size() const { return pivots_.size(); }

    /// A large real matrix may be mostly zeros.
    static bool is_idle([[maybe_unused]] const Number& multiplier) {
        if constexpr (Size == 0 && is_real_v<Number>)
            return multiplier == 0;
        else
            return false;
    }

    table<Number, Size * Size> entries_;
    table<std::size_t, Size> pivots_;
};

/// Row i holds the columns from i - lower to i + upper + lower, the last of which swaps may fill.
template <class Number>
class band_lu {
public:
    band_lu(std::size_t lower, std::size_t upper) { reshape(lower, upper); }

    /// `clear` must follow.
    void reshape(std::size_t lower, std::size_t upper) {
        lower_ = lower;
        upper_ = upper;
        width_ = 2 * lower + upper + 1;
    }

    void clear(std::size_t n) {
        swaps_.resize(n);
        entries_.assign(n * width_, Number{});
    }

    Number& operator()(std::size_t i, std::size_t j) { return entries_[place(i, j)]; }

    /// Overwrites `units`.
    template <class Real = float>
    bool factor(Real* units = nullptr) {
        const std::size_t n = swaps_.size();
        reach_ = upper_;
        for (std::size_t k = 0; k < n; ++k) {
            const std::size_t below = (std::min)(lower_, n - 1 - k);
            Number* const top = &entries_[place(k, k)];
            std::size_t best = 0;
            auto largest = pivot_size(*top);
            for (std::size_t m = 1; m <= below; ++m) {
                if (const auto other = pivot_size(top[m * (width_ - 1)]);
                    is_better_pivot(other, largest, units, k + m, k + best))
                    best = m, largest = other;
            }
            if (!(is_finite(largest) && largest > 0))
                return false;
            swaps_[k] = static_cast<std::uint32_t>(best);
            if (units != nullptr)
                units[k + best] = units[k];
            reach_ = (std::max)(reach_, upper_ + best);
            if (best != 0)
                std::swap_ranges(top, top + reach_ + 1, top + best * (width_ - 1));
            const Number inverse = *top = reciprocal(*top);
            for (std::size_t m = 1; m <= below; ++m) {
                Number* const row = top + m * (width_ - 1);
                const Number multiplier = *row = *row * inverse;
                for (std::size_t j = 1; j <= reach_; ++j)
                    row[j] = less_product(row[j], multiplier, top[j]);
            }
        }
        return true;
    }

    /// x[i] is unknown i.
    template <class Unknowns>
    void solve(Unknowns x) const {
        const std::size_t n = swaps_.size();
        if (lower_ == 1 && reach_ == 1 && upper_ == 1)
            return solve_tridiagonal(x);
        for (std::size_t k = 0; k < n; ++k) {
            if (swaps_[k] != 0)
                std::swap(x[k], x[k + swaps_[k]]);
            const Number known = x[k];
            for (std::size_t m = 1; m <= (std::min)(lower_, n - 1 - k); ++m)
                x[k + m] = less_product(x[k + m], entries_[place(k + m, k)], known);
        }
        for (std::size_t i = n; i-- > 0;) {
            const Number* const row = &entries_[place(i, i)];
            Number sum = x[i];
            for (std::size_t j = (std::min)(reach_, n - 1 - i); j > 0; --j)
                sum = less_product(sum, row[j], x[i + j]);
            x[i] = sum * *row;
        }
    }

private:
    std::size_t place(std::size_t i, std::size_t j) const { return i * width_ + lower_ + j - i; }

    /// With no swaps. Each unknown stays in a register for the next.
    template <class Unknowns>
    void solve_tridiagonal(Unknowns x) const {
        const std::size_t n = swaps_.size();
        const Number* const rows = entries_.data();
        Number last = x[0];
        for (std::size_t i = 1; i < n; ++i)
            x[i] = last = less_product(x[i], rows[4 * i], last);
        last = Number{};
        for (std::size_t i = n; i-- > 0;)
            x[i] = last = less_product(x[i], rows[4 * i + 2], last) * rows[4 * i + 1];
    }

    std::size_t lower_ = 0;
    std::size_t upper_ = 0;
    std::size_t width_ = 0;
    std::size_t reach_ = 0; ///< the diagonals of U that are in use
    std::vector<Number> entries_;
    std::vector<std::uint32_t> swaps_; ///< how far below row k its pivot was
};

} // namespace conformable::detail

#endif
