// The part of a Jacobian that comes from a few sums over many unknowns, such as a mean.
//
// It is Q Vᵀ, with a few columns in each. The columns of the Jacobian arrive one by one, and each
// mixes it with a few entries of its own. The other rows decide, by least squares, how much of Q
// the column holds. What they leave becomes a new column of Q.
#ifndef CONFORMABLE_DETAIL_LINEAR_LOW_RANK_HPP
#define CONFORMABLE_DETAIL_LINEAR_LOW_RANK_HPP

#include <conformable/detail/linear/solver.hpp>
#include <conformable/detail/state/norm.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Gives each j below n once, and never two neighbours in a row.
class scattered_order {
public:
    explicit scattered_order(std::size_t n) : n_(n), stride_(n * 382 / 1000) {
        while (std::gcd(stride_, n) != 1)
            ++stride_;
    }
    std::size_t next() { return last_ = (last_ + stride_) % n_; }

private:
    std::size_t n_;
    std::size_t stride_;
    std::size_t last_ = 0;
};

template <class Real>
class low_rank {
    using numbers = std::vector<Real>;

public:
    low_rank() = default;
    /// Row i of a column is of the order of sizes[i].
    low_rank(const Real* sizes, std::size_t n) : weights_(n), largest_in_row_(n) {
        for (std::size_t i = 0; i < n; ++i)
            weights_[i] = 1 / abs(sizes[i]);
    }

    std::size_t rank() const { return q_.size(); }
    const numbers& q(std::size_t k) const { return q_[k]; }
    const numbers& v(std::size_t k) const { return v_[k]; }

    /// Takes in the change in f from a step in unknown j, but for the rows in `own`. False if the
    /// rank is not low.
    BOOST_NOINLINE bool learn(std::size_t j, const Real& step, numbers change,
                              const std::vector<std::size_t>& own) {
        const auto size_outside = [&] {
            for (const std::size_t i : own)
                change[i] = 0;
            running_max<Real> most;
            for (std::size_t i = 0; i < change.size(); ++i)
                most.add(abs(change[i] * weights_[i]));
            return most.result();
        };
        largest_ = (std::max)(largest_, size_outside());
        for (std::size_t i = 0; i < change.size(); ++i)
            largest_in_row_[i] = std::max<Real>(largest_in_row_[i], abs(change[i]));
        const numbers shares = shares_in(change, own);
        for (std::size_t k = 0; k < rank(); ++k) {
            v_[k][j] = shares[k] / step;
            subtract_column(k, shares[k], change.data());
        }
        const Real left = size_outside();
        if (!is_finite(left))
            return false;
        if (rank() == most_rank)
            return std::equal(change.begin(), change.end(), largest_in_row_.begin(),
                              [](const Real& rest, const Real& largest) {
                                  return abs(rest) <= static_cast<Real>(most_left) * largest;
                              });
        if (left > static_cast<Real>(least_new) * largest_)
            add_column(j, step, std::move(change), left);
        return true;
    }

    /// Takes Q Vᵀ (to - from) from `out`.
    void subtract(const Real* from, const Real* to, Real* out) const {
        for (std::size_t k = 0; k < rank(); ++k) {
            Real sum = 0;
            for (std::size_t j = 0; j < weights_.size(); ++j)
                sum += v_[k][j] * (to[j] - from[j]);
            subtract_column(k, sum, out);
        }
    }

    Real entry(std::size_t i, std::size_t j) const {
        Real sum = 0;
        for (std::size_t k = 0; k < rank(); ++k)
            sum += q_[k][i] * v_[k][j];
        return sum;
    }

    /// Adds to out_i a bound on the sum of |(Q Vᵀ)_ij| x_j.
    void add_up(const Real* x, Real* out) const {
        for (std::size_t k = 0; k < rank(); ++k) {
            Real sum = 0;
            for (std::size_t j = 0; j < weights_.size(); ++j)
                sum += abs(v_[k][j] * x[j]);
            for (std::size_t i = 0; i < weights_.size(); ++i)
                out[i] += abs(q_[k][i]) * sum;
        }
    }

private:
    /// A sum takes two or three columns, since the first lacks the rows that were not its own.
    static constexpr std::size_t most_rank = 16;
    /// Shares of the largest change, in all rows and in one. The rounding of f can reach them.
    static constexpr double least_new = 1e-5;
    static constexpr double most_left = 1e-3;

    void subtract_column(std::size_t k, const Real share, Real* out) const {
        const Real* const column = q_[k].data();
        for (std::size_t i = 0, n = weights_.size(); i < n; ++i)
            out[i] -= share * column[i];
    }

    Real product(const numbers& a, const numbers& b) const {
        Real sum = 0;
        for (std::size_t i = 0; i < a.size(); ++i)
            sum += (a[i] * weights_[i]) * (b[i] * weights_[i]);
        return sum;
    }

    numbers shares_in(const numbers& change, const std::vector<std::size_t>& own) const {
        numbers shares(rank());
        dense_lu<Real> normal;
        normal.clear(rank());
        for (std::size_t k = 0; k < rank(); ++k) {
            shares[k] = product(q_[k], change);
            for (std::size_t m = 0; m <= k; ++m) {
                // A column of Q that lies within the own rows gets no share.
                Real sum = products_[k][m] * (m == k ? 1 + 4096 * epsilon<Real>() : Real(1));
                for (const std::size_t i : own)
                    sum -= (q_[k][i] * weights_[i]) * (q_[m][i] * weights_[i]);
                normal(k, m) = normal(m, k) = sum;
            }
        }
        normal.factor();
        normal.solve(shares.data());
        return shares;
    }

    void add_column(std::size_t j, const Real& step, numbers rest, const Real& size) {
        for (Real& each : rest)
            each /= size;
        q_.push_back(rest);
        v_.emplace_back(rest.size())[j] = size / step;
        products_.emplace_back();
        for (const numbers& each : q_)
            products_.back().push_back(product(each, rest));
    }

    numbers weights_;
    numbers largest_in_row_;
    std::vector<numbers> q_;
    std::vector<numbers> v_;
    std::vector<numbers> products_; ///< of each column of Q with those up to it
    Real largest_ = 0;
};

/// Solves with A - F Q Vᵀ, where A has factors and F is diagonal, by Woodbury's formula: with
/// Z = A⁻¹ F Q, a solution x of A alone gains Z (I - Vᵀ Z)⁻¹ Vᵀ x.
template <class Real>
class low_rank_correction {
    using number = complex_quad<Real>;

public:
    /// False if the whole is singular.
    template <class Factors>
    bool factor(const low_rank<Real>& part, const row_scales<Real>& rows, Factors& factors) {
        z_.resize(part.rank());
        core_.clear(part.rank());
        for (std::size_t k = 0; k < z_.size(); ++k) {
            z_[k].assign(part.q(k).size(), number{});
            for (std::size_t i = 0; i < z_[k].size(); ++i)
                z_[k][i].re = quad<Real>(Real(rows.factor(i) * part.q(k)[i]));
            factors.solve(z_[k].data());
            core_(k, k).re = quad<Real>(Real(1));
            for (std::size_t m = 0; m < z_.size(); ++m)
                core_(m, k) = core_(m, k) - times(part.v(m), z_[k].data());
        }
        return core_.factor();
    }

    BOOST_NOINLINE void apply(const low_rank<Real>& part, number* x) const {
        std::vector<number> shares(z_.size());
        for (std::size_t k = 0; k < z_.size(); ++k)
            shares[k] = times(part.v(k), x);
        core_.solve(shares.data());
        for (std::size_t k = 0; k < z_.size(); ++k) {
            for (std::size_t i = 0; i < z_[k].size(); ++i)
                x[i] = x[i] + z_[k][i] * shares[k];
        }
    }

private:
    static number times(const std::vector<Real>& v, const number* x) {
        number sum{};
        for (std::size_t j = 0; j < v.size(); ++j)
            sum = sum + v[j] * x[j];
        return sum;
    }

    std::vector<std::vector<number>> z_;
    dense_lu<number> core_;
};

} // namespace conformable::detail

#endif
