#ifndef CONFORMABLE_MASS_MATRIX_HPP
#define CONFORMABLE_MASS_MATRIX_HPP

#include <conformable/detail/methods/radau/given_mass.hpp>

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <stdexcept>
#include <vector>

namespace conformable {
namespace detail {

/// <conformable/eigen.hpp> adds one for a sparse matrix, with the function `read`.
template <class Matrix>
struct mass_reader;

} // namespace detail

/// The constant M of M T_α y = f(t, y), for `radau` and `adaptive_caputo`. A row of zeros makes its
/// equation the constraint 0 = f_i. M may be singular in any other way too, if the index is 1.
///
///     radau<State>(0.8, 1e-8, 1e-8, mass_matrix{1, 1, 0})
///
/// See docs/constraints.md. It throws std::invalid_argument unless M is square and finite.
class mass_matrix {
public:
    /// Its diagonal.
    mass_matrix(std::initializer_list<double> diagonal)
        : mass_matrix(std::vector<double>(diagonal)) {}
    explicit mass_matrix(const std::vector<double>& diagonal) {
        for (std::size_t i = 0; i < diagonal.size(); ++i, rows_.close_row())
            rows_.add(i, diagonal[i]);
        require_finite();
    }

    /// Its rows.
    mass_matrix(std::initializer_list<std::initializer_list<double>> rows)
        : mass_matrix(std::vector<std::vector<double>>(rows.begin(), rows.end())) {}
    explicit mass_matrix(const std::vector<std::vector<double>>& rows) {
        for (const std::vector<double>& row : rows) {
            require_square(rows.size(), row.size());
            for (std::size_t j = 0; j < row.size(); ++j)
                rows_.add(j, row[j]);
            rows_.close_row();
        }
        require_finite();
    }

    /// An Eigen::SparseMatrix, with <conformable/eigen.hpp>.
    template <class Matrix, class = decltype(&detail::mass_reader<Matrix>::read)>
    explicit mass_matrix(const Matrix& matrix) {
        require_square(static_cast<std::size_t>(matrix.rows()),
                       static_cast<std::size_t>(matrix.cols()));
        rows_ = detail::mass_reader<Matrix>::read(matrix);
        require_finite();
    }

    /// For the steppers.
    template <class Real>
    struct mass_for : detail::radau::given_mass<Real> {
        mass_for(const mass_matrix& given, std::size_t width)
            : detail::radau::given_mass<Real>(given.rows_, width) {}
    };

private:
    static void require_square(std::size_t rows, std::size_t columns) {
        if (rows != columns)
            detail::throw_error<std::invalid_argument>("mass_matrix", "it must be square, got ",
                                                       rows, " rows and one of ", columns,
                                                       " entries");
    }

    void require_finite() const {
        for (const double each : rows_.values) {
            if (!detail::is_finite(each))
                detail::throw_error<std::invalid_argument>("mass_matrix",
                                                           "each entry must be finite, got ", each);
        }
    }

    detail::sparse_rows<double> rows_;
};

} // namespace conformable

#endif
