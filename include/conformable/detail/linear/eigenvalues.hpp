// The eigenvalues of a small matrix, to tell whether a mode grows.
#ifndef CONFORMABLE_DETAIL_LINEAR_EIGENVALUES_HPP
#define CONFORMABLE_DETAIL_LINEAR_EIGENVALUES_HPP

#include <conformable/detail/support/real.hpp>
#include <conformable/detail/support/unroll.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <vector>

namespace conformable::detail {

/// The shifted QR algorithm in complex numbers: Golub and Van Loan, Matrix Computations, 7.4
/// and 7.5.
class small_spectrum {
public:
    using number = std::complex<double>;

    /// `entries` has n rows of n. If one is not finite there are no eigenvalues. Each entry of the
    /// diagonal is first lowered by the share `doubt` of its row.
    CONFORMABLE_DETAIL_RARE small_spectrum(const std::vector<double>& entries, std::size_t n,
                                           double doubt = 0)
        : a_(entries.begin(), entries.end()), n_(n) {
        if (!std::all_of(entries.begin(), entries.end(), [](double x) { return is_finite(x); }))
            return;
        balance();
        double size = smallest_normal<double>();
        for (std::size_t i = 0; i < n; ++i) {
            double row = 0;
            for (std::size_t j = 0; j < n; ++j)
                row += std::abs(at(i, j).real());
            at(i, i) -= doubt * row;
            size = (std::max)(size, row);
        }
        for (number& each : a_)
            each /= size;
        make_hessenberg();
        for (; rows_ > 0; --rows_) {
            for (int round = 1; rows_ > 1 && round <= most_rounds && !has_split(); ++round)
                sweep(shift(round));
            values_.push_back(size * (at(rows_ - 1, rows_ - 1) - rounding));
        }
    }

    /// Each real part is lowered by what the rounding of this algorithm may have added.
    const std::vector<number>& values() const { return values_; }

private:
    /// As a share of the largest row.
    static constexpr double rounding = 1e-13;
    /// Two or three are usual.
    static constexpr int most_rounds = 40;

    /// Of two rows or columns. It takes (x, y) to (length, 0).
    struct rotation {
        rotation(const number& x, const number& y) {
            if (const double length = std::sqrt(std::norm(x) + std::norm(y)); length > 1e-100)
                c = x / length, s = y / length;
        }
        number c = 1;
        number s = 0;
    };

    number& at(std::size_t i, std::size_t j) { return a_[i * n_ + j]; }

    /// Changes the units until each row is about as large as its column. A component that drives
    /// no other, or that none drives, has its eigenvalue on the diagonal and needs no links.
    void balance() {
        for (std::size_t k = 0; k < 6 * n_; ++k) {
            const std::size_t i = k % n_;
            double row = 0;
            double column = 0;
            for (std::size_t j = 0; j < n_; ++j) {
                row += j == i ? 0 : std::abs(at(i, j).real());
                column += j == i ? 0 : std::abs(at(j, i).real());
            }
            const double mean = std::sqrt(row) * std::sqrt(column);
            for (std::size_t j = 0; j < n_; ++j) {
                if (j != i) {
                    at(i, j) = mean > 0 ? at(i, j) / row * mean : 0;
                    at(j, i) = mean > 0 ? at(j, i) / column * mean : 0;
                }
            }
        }
    }

    CONFORMABLE_DETAIL_RARE void turn_rows(const rotation& by, std::size_t p, std::size_t q) {
        for (std::size_t j = 0; j < rows_; ++j) {
            const number x = at(p, j);
            at(p, j) = std::conj(by.c) * x + std::conj(by.s) * at(q, j);
            at(q, j) = by.c * at(q, j) - by.s * x;
        }
    }

    CONFORMABLE_DETAIL_RARE void turn_columns(const rotation& by, std::size_t p, std::size_t q) {
        for (std::size_t i = 0; i < rows_; ++i) {
            const number x = at(i, p);
            at(i, p) = by.c * x + by.s * at(i, q);
            at(i, q) = std::conj(by.c) * at(i, q) - std::conj(by.s) * x;
        }
    }

    CONFORMABLE_DETAIL_RARE void make_hessenberg() {
        for (std::size_t j = 0; j < n_; ++j) {
            for (std::size_t i = j + 2; i < n_; ++i) {
                const rotation by(at(j + 1, j), at(i, j));
                turn_rows(by, j + 1, i);
                turn_columns(by, j + 1, i);
            }
        }
    }

    bool has_split() { return std::norm(at(rows_ - 1, rows_ - 2)) < 1e-28; }

    /// Wilkinson's. Every eighth is another, since a permutation would stand still.
    CONFORMABLE_DETAIL_RARE number shift(int round) {
        const std::size_t k = rows_ - 1;
        if (round % 8 == 0)
            return at(k, k) + number(0.6, 0.7) * std::abs(at(k, k - 1));
        const number half = (at(k - 1, k - 1) - at(k, k)) / 2.0;
        const number root = std::sqrt(half * half + at(k, k - 1) * at(k - 1, k));
        return at(k, k) + half + (std::norm(half + root) < std::norm(half - root) ? root : -root);
    }

    CONFORMABLE_DETAIL_RARE void sweep(const number& offset) {
        std::vector<rotation> turns;
        for (std::size_t i = 0; i < rows_; ++i)
            at(i, i) -= offset;
        for (std::size_t i = 0; i + 1 < rows_; ++i)
            turn_rows(turns.emplace_back(at(i, i), at(i + 1, i)), i, i + 1);
        for (std::size_t i = 0; i + 1 < rows_; ++i)
            turn_columns(turns[i], i, i + 1);
        for (std::size_t i = 0; i < rows_; ++i)
            at(i, i) += offset;
    }

    std::vector<number> a_;
    std::size_t n_;
    std::size_t rows_ = n_; ///< whose eigenvalues are still unknown
    std::vector<number> values_;
};

/// The eigenvalues of a Jacobian from differences whose real part is positive, once it has been
/// lowered by what the errors of the entries may have added. Those follow the size of each row, so
/// one fast component does not hide the growth of the slow ones.
CONFORMABLE_DETAIL_RARE inline std::vector<std::complex<double>>
growing_modes(const std::vector<double>& entries, std::size_t n) {
    // A difference has half of the digits.
    constexpr double doubt = 2e-7;
    std::vector<std::complex<double>> modes;
    const small_spectrum given(entries, n);
    for (const std::complex<double>& each : given.values()) {
        if (each.real() > 0)
            modes.push_back(each);
    }
    if (modes.empty())
        return modes;
    const small_spectrum doubted(entries, n, doubt);
    std::size_t kept = 0;
    for (const std::complex<double> each : modes) {
        double moved = infinity<double>();
        for (const std::complex<double>& other : doubted.values())
            moved = (std::min)(moved, std::abs(other - each));
        if (each.real() > moved)
            modes[kept++] = each - moved;
    }
    modes.resize(kept);
    return modes;
}

} // namespace conformable::detail

#endif
