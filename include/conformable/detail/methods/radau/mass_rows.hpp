// The rows of Newton's matrix, when there is a mass matrix.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_MASS_ROWS_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_MASS_ROWS_HPP

#include <conformable/detail/linear/mass.hpp>
#include <conformable/detail/support/errors.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace conformable::detail::radau {

/// A constraint is in units of its own, and in a short step its row is tiny. Pivots would be chosen
/// by those accidents, so every row is then divided by its size.
template <class Real>
class mass_rows {
public:
    /// Of each row: the inverse of what one tolerance of y does to it, for a shift of 1. It is
    /// empty unless there are constraints.
    const std::vector<Real>& weights() const { return weights_; }

    /// For a right side.
    CONFORMABLE_DETAIL_INLINE void weigh(complex_quad<Real>* x) const {
        for (std::size_t i = 0; i < weights_.size(); ++i)
            x[i] = weights_[i] * x[i];
    }

    /// What the factors are to be made from. It is valid until the next call.
    template <class Jacobian, class Pattern>
    BOOST_NOINLINE row_scales<Real> scales_with(const mass<Real>& left, const Jacobian& jacobian,
                                                const Pattern& places, row_scales<Real> given) {
        if (entries_.empty())
            place(left.matrix, places);
        given.mass = entries_.data();
        if (!left.has_constraints)
            return given;
        const std::size_t n = places.size();
        weights_.resize(n);
        shifts_.resize(n);
        factors_.resize(n);
        kinds_.resize(n);
        jacobian.add_up(given.units, weights_.data());
        for (std::size_t i = 0; i < n; ++i) {
            const Real size = left.is_constraint(i)
                                  ? Real(abs(given.factor(i)) * weights_[i] / given.shift(i)[0])
                                  : given.units[i];
            // Pivots are compared by their squares.
            weights_[i] = 1 / std::max<Real>(size, sqrt(Real(sqrt(smallest_normal<Real>()))));
            shifts_[i] = weights_[i] * given.shift(i);
            factors_[i] = weights_[i] * given.factor(i);
            kinds_[i] = i;
        }
        return {shifts_.data(), factors_.data(), kinds_.data(), nullptr, given.mass};
    }

private:
    template <class Pattern>
    CONFORMABLE_DETAIL_RARE void place(const sparse_rows<Real>& matrix, const Pattern& places) {
        std::vector<Real> entries(places.entries());
        for (std::size_t i = 0; i < matrix.size(); ++i)
            matrix.for_row(i, [&](std::size_t j, const Real& value) {
                const std::size_t at = places.find(i, j);
                if (at == no_entry)
                    stop_method("the mass matrix has an entry outside the structure that is given "
                                "for the Jacobian, which must hold both");
                entries[at] = value;
            });
        entries_.swap(entries);
    }

    std::vector<Real> entries_; ///< of M, in the places of the Jacobian's
    std::vector<Real> weights_;
    std::vector<complex_quad<Real>> shifts_;
    std::vector<Real> factors_;
    std::vector<std::size_t> kinds_;
};

} // namespace conformable::detail::radau

#endif
