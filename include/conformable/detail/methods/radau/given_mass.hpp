// The mass of a method, made from the matrix that a user has given.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_GIVEN_MASS_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_GIVEN_MASS_HPP

#include <conformable/detail/linear/mass_reduction.hpp>
#include <conformable/detail/methods/radau/consistency.hpp>

#include <cstddef>
#include <tuple>
#include <utility>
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
    /// A constraint stands in the place of an unknown that has no row of its own. It may move that
    /// one, and any that the rows of M join to it.
    void find_algebraic() {
        const std::size_t n = this->matrix.size();
        const packed_lists readers = this->matrix.columns.transposed(n);
        this->is_algebraic.resize(n);
        std::vector<std::size_t> front;
        const auto reach = [&](std::size_t j) {
            if (std::exchange(this->is_algebraic[j], 1) == 0)
                front.push_back(j);
        };
        for (std::size_t i = 0; i < n; ++i) {
            if (this->is_constraint(i))
                reach(i);
        }
        while (!front.empty()) {
            const std::size_t j = front.back();
            front.pop_back();
            readers.for_list(j, reach);
        }
    }
};

} // namespace conformable::detail::radau

#endif
