// The mass of a method, made from the matrix that a user has given.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_GIVEN_MASS_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_GIVEN_MASS_HPP

#include <conformable/detail/linear/mass_reduction.hpp>
#include <conformable/detail/methods/radau/consistency.hpp>

#include <algorithm>
#include <cstddef>
#include <tuple>
#include <vector>

namespace conformable::detail::radau {

template <class Real>
class given_mass : public mass<Real> {
public:
    /// A component is `width` rows, to each of which M applies alike.
    given_mass(const sparse_rows<double>& given, std::size_t width) {
        sparse_rows<Real> wide;
        for (std::size_t i = 0; i < width * given.size(); ++i, wide.close_row())
            given.for_row(i / width, [&](std::size_t j, double value) {
                wide.add(j * width + i % width, static_cast<Real>(value));
            });
        std::tie(this->matrix, this->mixing) = mass_reduction<Real>(wide).result();
        this->is_diagonal = wide.is_diagonal();
        this->moves_rows = !this->mixing.is_diagonal();
        bool is_plain = !this->moves_rows;
        for (std::size_t i = 0; i < wide.size(); ++i) {
            this->has_constraints = this->has_constraints || this->is_constraint(i);
            is_plain = is_plain && this->mixing.values[i] == 1;
        }
        if (is_plain)
            this->mixing = {};
        if (this->has_constraints)
            find_algebraic();
    }

    bool make_consistent(const newton_tools<Real>& tools, const restart_terms<Real>& terms,
                         Real* y) const override {
        return consistency<Real>(*this, tools, terms, y).make_consistent(y);
    }

    void find_rate(const newton_tools<Real>& tools, const Real* y, const Real& ahead,
                   Real* rate) const override {
        consistency<Real>(*this, tools, {}, y).find_rate(ahead, rate);
    }

private:
    /// Those with a column of zeros, if there is one for each constraint. Otherwise it may be any.
    void find_algebraic() {
        std::vector<char>& flags = this->is_algebraic;
        flags.assign(this->matrix.size(), 1);
        for (const std::size_t j : this->matrix.columns.items)
            flags[j] = 0;
        std::ptrdiff_t constraints = 0;
        for (std::size_t i = 0; i < flags.size(); ++i)
            constraints += this->is_constraint(i) ? 1 : 0;
        if (std::count(flags.begin(), flags.end(), 1) < constraints)
            flags.assign(flags.size(), 1);
    }
};

} // namespace conformable::detail::radau

#endif
