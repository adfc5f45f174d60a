// One linear system, solved by Eigen's sparse LU.
#ifndef CONFORMABLE_DETAIL_EIGEN_SPARSE_SYSTEM_HPP
#define CONFORMABLE_DETAIL_EIGEN_SPARSE_SYSTEM_HPP

#include <conformable/detail/eigen/sparse_ordering.hpp>
#include <conformable/detail/support/memory_check.hpp>

#include <Eigen/SparseLU>

#include <cmath>
#include <cstddef>
#include <new>

namespace conformable::detail {

inline constexpr const char* sparse_name = "sparse";
inline constexpr const char* sparse_factors = "a sparse factorisation";

/// Eigen's SparseLU can crash when an allocation fails, so it gets all its room at once, and only
/// after that is known to be there.
///
/// The pivots stay on the diagonal, which fixes the size of the factors in advance. A poor pivot
/// only slows Newton's method, and the shorter step that follows strengthens the diagonal.
template <class Number>
class sparse_system
    : private Eigen::SparseLU<Eigen::SparseMatrix<Number>, Eigen::NaturalOrdering<int>> {
    using matrix = Eigen::SparseMatrix<Number>;
    using column = Eigen::Matrix<Number, Eigen::Dynamic, 1>;

public:
    /// What the factors keep.
    static double bytes(const pattern<0>& shape, const sparse_ordering& order) {
        return static_cast<double>(fill_factor(shape, order)) *
               static_cast<double>(shape.entries() + 1) * (2 * sizeof(Number) + 2 * sizeof(int));
    }

    /// entry(i, j, place) gives the matrix.
    template <class Entry>
    bool factor(const pattern<0>& shape, const sparse_ordering& order, Entry entry) {
        const matrix a = assemble(shape, order, entry);
        const bool is_new = right_side_.size() == 0;
        if (is_new) {
            this->setPivotThreshold(0);
            this->m_perfv.fillfactor = fill_factor(shape, order);
            this->analyzePattern(a);
            result_.resize(a.rows());
            right_side_.resize(a.rows());
        }
        if (this->m_glu.lusup.size() == 0)
            require_memory(sparse_name, sparse_factors, shape.size(),
                           bytes(shape, order) + work_bytes * static_cast<double>(shape.size()),
                           "");
        // Eigen leaves this unset if it gives up at once.
        this->m_info = Eigen::InvalidInput;
        this->factorize(a);
        if (this->info() == Eigen::InvalidInput)
            throw std::bad_alloc();
        return this->info() == Eigen::Success;
    }

    /// read(i) gives the right side, and write(i, x) takes the solution.
    template <class Read, class Write>
    void solve_for(const sparse_ordering& order, Read read, Write write) {
        for (std::size_t i = 0; i < order.size(); ++i)
            right_side_.data()[order.rank(i)] = read(i);
        result_ = this->solve(right_side_);
        for (std::size_t i = 0; i < order.size(); ++i)
            write(i, result_.data()[order.rank(i)]);
    }

private:
    /// For each unknown, while it is factored.
    static constexpr double work_bytes = 256 + 48 * sizeof(Number);

    /// Eigen pads its dense blocks with zeros, so each factor gets twice its entries.
    static Eigen::Index fill_factor(const pattern<0>& shape, const sparse_ordering& order) {
        const double room = 2 * order.fill() + 16 * static_cast<double>(shape.size());
        return static_cast<Eigen::Index>(std::ceil(room / static_cast<double>(shape.entries())));
    }

    template <class Entry>
    static matrix assemble(const pattern<0>& shape, const sparse_ordering& order, Entry entry) {
        const auto n = static_cast<Eigen::Index>(shape.size());
        matrix a(n, n);
        a.reserve(static_cast<Eigen::Index>(shape.entries()));
        for (std::size_t k = 0; k < shape.size(); ++k) {
            const std::size_t j = order.unknown(k);
            a.startVec(static_cast<Eigen::Index>(k));
            shape.for_column(j, [&](std::size_t i, std::size_t place) {
                a.insertBackByOuterInnerUnordered(static_cast<Eigen::Index>(k),
                                                  static_cast<Eigen::Index>(order.rank(i))) =
                    entry(i, j, place);
            });
        }
        a.finalize();
        return a;
    }

    column right_side_;
    column result_;
};

} // namespace conformable::detail

#endif
