// A constant matrix, by the entries of its rows that are not zero.
#ifndef CONFORMABLE_DETAIL_LINEAR_SPARSE_ROWS_HPP
#define CONFORMABLE_DETAIL_LINEAR_SPARSE_ROWS_HPP

#include <conformable/detail/linear/pattern.hpp>

#include <cstddef>
#include <vector>

namespace conformable::detail {

template <class Real>
struct sparse_rows {
    packed_lists columns;
    std::vector<Real> values;

    std::size_t size() const { return columns.size(); }

    /// To the last row, which `close_row` ends.
    void add(std::size_t j, const Real& value) {
        if (value != 0) {
            columns.items.push_back(j);
            values.push_back(value);
        }
    }
    void close_row() { columns.close_list(); }

    /// Calls body(j, value) for each entry of row i.
    template <class Body>
    CONFORMABLE_DETAIL_INLINE void for_row(std::size_t i, Body body) const {
        for (std::size_t k = columns.starts[i]; k < columns.starts[i + 1]; ++k)
            body(columns.items[k], values[k]);
    }

    /// Sets `out`, which is not x, to this times x.
    template <class Number>
    BOOST_NOINLINE void multiply(const Number* x, Number* out) const {
        for (std::size_t i = 0; i < size(); ++i) {
            Number sum{};
            for_row(i, [&](std::size_t j, const Real& value)
                           CONFORMABLE_DETAIL_INLINE_LAMBDA { sum = sum + value * x[j]; });
            out[i] = sum;
        }
    }

    /// Whether no entry is off the diagonal.
    bool is_diagonal() const {
        bool is = true;
        for (std::size_t i = 0; i < size(); ++i)
            for_row(i, [&](std::size_t j, const Real& /*value*/) { is = is && i == j; });
        return is;
    }
};

} // namespace conformable::detail

#endif
