// Sparse Jacobians and mass matrices, through Eigen. Link conformable::eigen.
#ifndef CONFORMABLE_EIGEN_HPP
#define CONFORMABLE_EIGEN_HPP

#include <conformable/detail/eigen/sparse_solver.hpp>
#include <conformable/mass_matrix.hpp>
#include <conformable/radau.hpp>

#include <Eigen/SparseCore>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <stdexcept>

namespace conformable {

/// Says that ∂f_i/∂y_j is zero unless `pattern` stores the entry (i, j), whatever its value. The
/// diagonal always counts. The stepper then solves with Eigen's sparse LU.
///
///     radau<State>(0.8, 1e-6, 1e-6, sparse(pattern))
class sparse {
public:
    explicit sparse(const Eigen::SparseMatrix<double>& pattern) {
        if (pattern.rows() != pattern.cols())
            detail::throw_error<std::invalid_argument>("sparse", "the pattern must be square, got ",
                                                       pattern.rows(), " by ", pattern.cols());
        for (Eigen::Index j = 0; j < pattern.cols(); ++j) {
            auto& rows = columns_.items;
            const auto first = static_cast<std::ptrdiff_t>(rows.size());
            rows.push_back(static_cast<std::size_t>(j));
            for (Eigen::SparseMatrix<double>::InnerIterator entry(pattern, j); entry; ++entry) {
                if (entry.row() != j)
                    rows.push_back(static_cast<std::size_t>(entry.row()));
            }
            std::sort(rows.begin() + first, rows.end());
            columns_.close_list();
        }
    }

    template <class Real>
    struct structure_for : detail::sparse_structure<Real> {
        explicit structure_for(const sparse& given)
            : detail::sparse_structure<Real>(given.columns_) {}
    };

private:
    detail::packed_lists columns_;
};

namespace detail {

template <int Order, class Index>
struct mass_reader<Eigen::SparseMatrix<double, Order, Index>> {
    static sparse_rows<double> read(const Eigen::SparseMatrix<double, Order, Index>& given) {
        using by_rows = Eigen::SparseMatrix<double, Eigen::RowMajor, Index>;
        const by_rows matrix = given;
        sparse_rows<double> rows;
        for (Eigen::Index i = 0; i < matrix.rows(); ++i, rows.close_row()) {
            for (typename by_rows::InnerIterator entry(matrix, i); entry; ++entry)
                rows.add(static_cast<std::size_t>(entry.col()), entry.value());
        }
        return rows;
    }
};

} // namespace detail
} // namespace conformable

#endif
