// An order of the unknowns in which the factors stay sparse, and their size in that order.
#ifndef CONFORMABLE_DETAIL_EIGEN_SPARSE_ORDERING_HPP
#define CONFORMABLE_DETAIL_EIGEN_SPARSE_ORDERING_HPP

#include <conformable/detail/linear/pattern.hpp>

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail {

/// Minimum degree on A + Aᵀ. On a grid it leaves half the fill of SparseLU's own order.
class sparse_ordering {
public:
    explicit sparse_ordering(const pattern<0>& shape) : rank_(shape.size()) {
        const auto n = static_cast<Eigen::Index>(shape.size());
        Eigen::SparseMatrix<float> a(n, n);
        a.reserve(static_cast<Eigen::Index>(shape.entries()));
        for (std::size_t j = 0; j < shape.size(); ++j) {
            a.startVec(static_cast<Eigen::Index>(j));
            shape.for_column(j, [&](std::size_t i, std::size_t /*place*/) {
                a.insertBack(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j)) = 1;
            });
        }
        a.finalize();
        Eigen::PermutationMatrix<Eigen::Dynamic> order;
        Eigen::AMDOrdering<int>()(a, order);
        unknowns_.assign(order.indices().data(), order.indices().data() + n);
        for (std::size_t k = 0; k < unknowns_.size(); ++k)
            rank_[unknowns_[k]] = k;
        count_fill(shape);
    }

    std::size_t size() const { return rank_.size(); }
    /// Unknown i has the place rank(i) in the order, and place k holds unknown(k).
    std::size_t rank(std::size_t i) const { return rank_[i]; }
    std::size_t unknown(std::size_t k) const { return unknowns_[k]; }
    /// The most entries in one triangular factor, if the pivots are on the diagonal.
    double fill() const { return fill_; }

private:
    /// Row k of L has an entry on each path up the elimination tree from an entry of A + Aᵀ.
    void count_fill(const pattern<0>& shape) {
        const packed_lists rows = shape.columns().transposed(size());
        std::vector<std::size_t> parent(size(), no_entry);
        std::vector<std::size_t> seen_for(size(), no_entry);
        for (std::size_t k = 0; k < size(); ++k) {
            const auto climb = [&](std::size_t unknown) {
                for (std::size_t j = rank_[unknown]; j < k && seen_for[j] != k; j = parent[j]) {
                    seen_for[j] = k;
                    parent[j] = (std::min)(parent[j], k);
                    ++fill_;
                }
            };
            const std::size_t i = unknowns_[k];
            shape.for_column(i, [&](std::size_t other, std::size_t /*place*/) { climb(other); });
            for (std::size_t m = rows.starts[i]; m < rows.starts[i + 1]; ++m)
                climb(rows.items[m]);
            ++fill_;
        }
    }

    std::vector<std::size_t> rank_;
    std::vector<std::size_t> unknowns_;
    double fill_ = 0;
};

} // namespace conformable::detail

#endif
