// The rates λ of the exponentials that stand for a power of the distance u into the past.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_DECAY_RATES_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_DECAY_RATES_HPP

#include <conformable/detail/support/real.hpp>

#include <boost/align/aligned_allocator.hpp>
#include <boost/core/noinit_adaptor.hpp>
#include <boost/math/constants/constants.hpp>

#include <cstddef>
#include <vector>

namespace conformable::detail {

/// Exponentials come in blocks of this many, so that no loop over them has a remainder.
inline constexpr std::size_t mode_block = 8;

constexpr std::size_t in_whole_blocks(std::size_t count) {
    return (count + mode_block - 1) / mode_block * mode_block;
}

/// One entry per exponential, starting on a cache line. New numbers are not set to zero, so that
/// threads can share the first pass over a large history.
template <class T>
using mode_vector =
    std::vector<T, boost::noinit_adaptor<boost::alignment::aligned_allocator<T, 64>>>;

/// For 0 < β < 1,
///
///     u^(β-1) / Γ(β) = sin(πβ)/π ∫ λ^(1-β) e^(-λu) d(log λ).
///
/// The trapezoid rule with spacing η in log λ has a relative error near e^(-π²/η) for every u, but
/// infinitely many nodes. Fast ones have died out after one step, and are left out. Slow ones, up
/// to an edge at 1/horizon, are replaced by a few Chebyshev nodes on [0, edge], where e^(-λu) is a
/// polynomial in λ to that accuracy. The edge moves down as a run grows longer.
///
/// See Beylkin and Monzón, Applied and Computational Harmonic Analysis 28 (2010), 131-149.
///
/// Rates are numbered upwards: the slow nodes from λ = 0 to the edge, then the trapezoid rule's.
template <class Real>
class decay_rates {
public:
    explicit decay_rates(const Real& accuracy = epsilon<Real>())
        : accuracy_(accuracy), cutoff_(-log(accuracy)), ratio_(exp(Real(pi() * pi() / cutoff_))),
          spacing_(log(ratio_)) {
        // n Chebyshev nodes on [0, 1] interpolate e^(-x) to 4 / (4^n n!).
        std::size_t count = 1;
        for (Real error = 1; error > accuracy; error /= Real(4 * count))
            ++count;
        for (std::size_t j = 0; j < count; ++j) {
            const Real root = sin(Real(pi() / 2 * static_cast<Real>(j) / Real(count - 1)));
            nodes_.push_back(root * root);
        }
    }

    static Real pi() { return boost::math::constants::pi<Real>(); }
    const Real& ratio() const { return ratio_; }
    const Real& spacing() const { return spacing_; }
    std::size_t slow_count() const { return nodes_.size(); }

    /// Whether the rates that a step of this length needs are within the range of Real.
    bool resolves(const Real& h) const { return h > smallest_normal<Real>() * 1000000; }

    /// Whether the rates serve for distances up to u.
    bool reaches(const Real& u) const { return u * edge_ <= 1; }

    /// Moves the edge, with room to spare, for distances up to u. Returns by how many nodes it
    /// fell.
    long reach(const Real& u) {
        const long before = edge_index_;
        edge_index_ = static_cast<long>(floor(Real(-log(u) / spacing_))) - spare_nodes();
        edge_ = pow(ratio_, Real(edge_index_));
        return before - edge_index_;
    }

    const Real& edge() const { return edge_; }

    Real operator[](std::size_t k) const {
        if (k < slow_count())
            return nodes_[k] * edge_;
        return pow(ratio_, Real(edge_index_ + static_cast<long>(k + 1 - slow_count())));
    }

    /// How many exponentials outlast a step of length h, in whole blocks.
    std::size_t count_for(const Real& h) const {
        const Real nodes = (log(Real(cutoff_ / h)) - log(edge_)) / spacing_;
        return in_whole_blocks(slow_count() + static_cast<std::size_t>(static_cast<long>(nodes)));
    }

    /// The share of each slow node in the value at λ = fraction × edge, by the barycentric formula.
    std::vector<Real> shares_at(const Real& fraction) const {
        std::vector<Real> shares(slow_count(), Real(0));
        Real total = 0;
        for (std::size_t j = 0; j < slow_count(); ++j) {
            if (abs(fraction - nodes_[j]) <= epsilon<Real>() * epsilon<Real>()) {
                std::fill(shares.begin(), shares.end(), Real(0));
                shares[j] = 1;
                return shares;
            }
            const int size = j == 0 || j + 1 == slow_count() ? 1 : 2;
            shares[j] = Real(j % 2 == 0 ? size : -size) / (fraction - nodes_[j]);
            total += shares[j];
        }
        for (Real& share : shares)
            share /= total;
        return shares;
    }

    /// The shares of the trapezoid rule's nodes from the edge down, until λ is as good as 0.
    std::vector<std::vector<Real>> shares_below_edge() const {
        std::vector<std::vector<Real>> rows;
        for (Real fraction = 1; fraction > accuracy_ / 1024; fraction /= ratio_)
            rows.push_back(shares_at(fraction));
        return rows;
    }

private:
    /// The edge moves each time the run has grown sixteenfold. A move rewrites the whole history.
    long spare_nodes() const { return static_cast<long>(Real(log(Real(16)) / spacing_)); }

    Real accuracy_;
    Real cutoff_; ///< e^(-cutoff) is negligible
    Real ratio_;  ///< of neighbouring rates, e^η
    Real spacing_;
    std::vector<Real> nodes_;
    long edge_index_ = 0;
    Real edge_ = 1;
};

/// The w_k in factor u^(β-1)/Γ(β) = Σ w_k e^(-λ_k u), for 0 < β <= 1.
template <class Real>
class decay_weights {
public:
    /// `below_edge` is rates.shares_below_edge().
    decay_weights(const Real& beta, const Real& factor, const decay_rates<Real>& rates,
                  const std::vector<std::vector<Real>>& below_edge)
        : beta_(beta), slow_(rates.slow_count(), Real(0)) {
        const Real rest = 1 - beta_;
        const Real pi = rates.pi();
        scale_ = factor * rates.spacing() * sin(Real(pi * (std::min)(beta_, rest))) / pi;

        // The weights below the edge form a geometric series, which is slow for β near 1. What the
        // other nodes leave of its sum belongs to λ = 0.
        const Real fall = expm1(Real(-rest * rates.spacing()));
        slow_[0] = rest == 0 ? factor : Real(-scale_ / fall);
        Real weight = scale_;
        for (const std::vector<Real>& shares : below_edge) {
            for (std::size_t j = 1; j < slow_.size(); ++j)
                slow_[j] += weight * shares[j];
            weight += weight * fall;
        }
        for (std::size_t j = 1; j < slow_.size(); ++j)
            slow_[0] -= slow_[j];
    }

    /// λ^(1-β), as λ / λ^β, since the rounding of 1 - β would be magnified by log λ.
    Real power(const Real& rate) const { return rate / pow(rate, beta_); }

    /// The weight of rate k. `power_of_rate` is that of the edge if the rate is slow.
    Real operator()(std::size_t k, const Real& power_of_rate) const {
        return (k < slow_.size() ? slow_[k] : scale_) * power_of_rate;
    }

private:
    Real beta_;
    Real scale_; ///< w_k / λ_k^(1-β) above the edge
    std::vector<Real> slow_;
};

} // namespace conformable::detail

#endif
