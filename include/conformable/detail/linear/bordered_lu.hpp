// A band in another order of the unknowns, with a few full rows and columns.
//
// With B the band, and C, R and D the columns, the rows and the corner of the border, the unknowns
// of the border follow from the small matrix D - R B⁻¹ C (Golub and Van Loan, Matrix Computations,
// 3.2.11). In B they stand alone, with a 1 on the diagonal.
#ifndef CONFORMABLE_DETAIL_LINEAR_BORDERED_LU_HPP
#define CONFORMABLE_DETAIL_LINEAR_BORDERED_LU_HPP

#include <conformable/detail/linear/band_order.hpp>
#include <conformable/detail/linear/lu.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail {

template <class Real>
class bordered_lu {
    using number = complex_quad<Real>;

public:
    bordered_lu(const band_order& order, std::size_t n, std::vector<std::size_t> border)
        : rank_(n), unknowns_(n), slots_(n, no_entry), border_(std::move(border)),
          band_(order.lower, order.upper), outer_(border_.size()) {
        for (std::size_t i = 0; i < n; ++i)
            unknowns_[rank_[i] = order.place(i)] = i;
        for (std::size_t a = 0; a < border_.size(); ++a)
            slots_[border_[a]] = a;
    }

    void clear(std::size_t n) {
        band_.clear(n);
        edges_.assign(2 * border_.size() * n, number{});
    }

    number& operator()(std::size_t i, std::size_t j) {
        return slots_[i] != no_entry   ? row(slots_[i])[j]
               : slots_[j] != no_entry ? column(slots_[j])[i]
                                       : band_(rank_[i], rank_[j]);
    }

    bool factor(const Real* units) {
        std::vector<Real> in_place(units != nullptr ? rank_.size() : 0);
        for (std::size_t i = 0; i < in_place.size(); ++i)
            in_place[rank_[i]] = units[i];
        for (const std::size_t i : border_)
            band_(rank_[i], rank_[i]).re = quad<Real>(Real(1));
        if (!band_.factor(in_place.empty() ? nullptr : in_place.data()))
            return false;
        corner_.clear(border_.size());
        for (std::size_t b = 0; b < border_.size(); ++b) {
            solve_band(column(b));
            for (std::size_t a = 0; a < border_.size(); ++a)
                corner_(a, b) = less_row(row(a)[border_[b]], a, column(b));
            if (units != nullptr)
                in_place[b] = units[border_[b]];
        }
        return corner_.factor(in_place.empty() ? nullptr : in_place.data());
    }

    void solve(number* x) {
        for (std::size_t a = 0; a < border_.size(); ++a)
            outer_[a] = std::exchange(x[border_[a]], number{});
        solve_band(x);
        for (std::size_t a = 0; a < border_.size(); ++a)
            outer_[a] = less_row(outer_[a], a, x);
        corner_.solve(outer_.data());
        for (std::size_t b = 0; b < border_.size(); ++b) {
            const number* const own = column(b);
            for (std::size_t i = 0; i < rank_.size(); ++i)
                x[i] = less_product(x[i], own[i], outer_[b]);
            x[border_[b]] = outer_[b];
        }
    }

private:
    struct in_order {
        number* x;
        const std::size_t* unknowns;
        number& operator[](std::size_t k) const { return x[unknowns[k]]; }
    };

    number* row(std::size_t a) { return &edges_[2 * a * rank_.size()]; }
    /// After `factor` it is that of B⁻¹ C. It is zero in the rows of the border.
    number* column(std::size_t b) { return row(b) + rank_.size(); }

    void solve_band(number* x) const { band_.solve(in_order{x, unknowns_.data()}); }

    /// `first`, less row a of the border times x.
    number less_row(const number& first, std::size_t a, const number* x) {
        const number* const own = row(a);
        number sum = first;
        for (std::size_t j = 0; j < rank_.size(); ++j)
            sum = less_product(sum, own[j], x[j]);
        return sum;
    }

    std::vector<std::size_t> rank_;
    std::vector<std::size_t> unknowns_;
    std::vector<std::size_t> slots_; ///< of each unknown in the border, or no_entry
    std::vector<std::size_t> border_;
    band_lu<number> band_;
    std::vector<number> edges_;
    dense_lu<number> corner_;
    std::vector<number> outer_;
};

} // namespace conformable::detail

#endif
