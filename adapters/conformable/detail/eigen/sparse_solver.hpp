// Eigen's sparse LU as a linear solver.
#ifndef CONFORMABLE_DETAIL_EIGEN_SPARSE_SOLVER_HPP
#define CONFORMABLE_DETAIL_EIGEN_SPARSE_SOLVER_HPP

#include <conformable/detail/eigen/sparse_system.hpp>
#include <conformable/detail/linear/solver.hpp>

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <memory>
#include <new>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail {

/// It works in double for any Real, since Newton's method makes up for the digits.
template <class Real>
class sparse_solver final : public linear_solver<Real> {
    using complex = std::complex<double>;

public:
    bool factor(const pattern<0>& shape, const Real* jacobian, const row_scales<Real>& rows,
                std::size_t count) override {
        if (shape.size() == 0)
            return true;
        count_ = count;
        try {
            if (!order_)
                order_.emplace(shape);
            return factor_each(shape, jacobian, rows);
        } catch (const std::bad_alloc&) {
            refuse_memory(sparse_name, sparse_factors, shape.size(), least_bytes(shape), "");
        }
    }

    void solve(complex_quad<Real>* x) override {
        if (!order_)
            return;
        real_.solve_for(
            *order_, [x](std::size_t i) { return lane(x[i], 0).real(); },
            [x](std::size_t i, double value) { x[i].re.set(0, static_cast<Real>(value)); });
        if (std::any_of(x, x + order_->size(), [](const auto& each) { return each.im[0] != 0; }))
            real_.solve_for(
                *order_, [x](std::size_t i) { return lane(x[i], 0).imag(); },
                [x](std::size_t i, double value) { x[i].im.set(0, static_cast<Real>(value)); });
        for (std::size_t mode = 1; mode < count_; ++mode)
            complex_[mode - 1].solve_for(
                *order_, [=](std::size_t i) { return lane(x[i], mode); },
                [=](std::size_t i, const complex& value) {
                    x[i].re.set(mode, static_cast<Real>(value.real()));
                    x[i].im.set(mode, static_cast<Real>(value.imag()));
                });
    }

    factor_cost cost() const override {
        return order_ && order_->fill() > static_cast<double>(costly_band * order_->size())
                   ? factor_cost::dominant
                   : factor_cost::high;
    }

private:
    static complex lane(const complex_quad<Real>& x, std::size_t mode) {
        return {static_cast<double>(x.re[mode]), static_cast<double>(x.im[mode])};
    }

    bool factor_each(const pattern<0>& shape, const Real* jacobian, const row_scales<Real>& rows) {
        const auto entry = [&](std::size_t mode, std::size_t i, std::size_t j, std::size_t place) {
            const double mass = rows.mass != nullptr ? static_cast<double>(rows.mass[place])
                                : i == j             ? 1
                                                     : 0;
            return mass * lane(rows.shift(i), mode) -
                   static_cast<double>(Real(rows.factor(i) * jacobian[place]));
        };
        bool regular =
            real_.factor(shape, *order_, [&](auto... where) { return entry(0, where...).real(); });
        for (std::size_t mode = 1; mode < count_ && regular; ++mode)
            regular = complex_[mode - 1].factor(
                shape, *order_, [&](auto... where) { return entry(mode, where...); });
        return regular;
    }

    double least_bytes(const pattern<0>& shape) const {
        const auto systems = static_cast<double>(count_) - 0.5;
        return systems * (order_ ? sparse_system<complex>::bytes(shape, *order_)
                                 : static_cast<double>(shape.entries() * sizeof(complex)));
    }

    std::optional<sparse_ordering> order_;
    sparse_system<double> real_;
    std::array<sparse_system<complex>, 3> complex_;
    std::size_t count_ = 0;
};

template <class Real>
class sparse_structure : public structure<Real> {
public:
    explicit sparse_structure(packed_lists columns) : columns_(std::move(columns)) {}

    void require_fit(const char* where, std::size_t components) const override {
        if (columns_.size() != components)
            throw_error<std::invalid_argument>(where, "a sparse pattern of size ", columns_.size(),
                                               " does not fit a state of ", components,
                                               " components");
    }

    pattern<0> make_pattern(const char* /*where*/, std::size_t components,
                            std::size_t width) const override {
        packed_lists blocks;
        for (std::size_t j = 0; j < components * width; ++j) {
            for (std::size_t k = columns_.starts[j / width] * width;
                 k < columns_.starts[j / width + 1] * width; ++k)
                blocks.items.push_back(columns_.items[k / width] * width + k % width);
            blocks.close_list();
        }
        return pattern<0>(std::move(blocks));
    }

    std::unique_ptr<linear_solver<Real>> make_solver(const pattern<0>& /*shape*/) const override {
        return std::make_unique<sparse_solver<Real>>();
    }

    /// The long columns of the factors take most of the work, so it is twice their mean length.
    double half_band(std::size_t components, std::size_t width) const override {
        return 2 * sparse_ordering(make_pattern(sparse_name, components, width)).fill() /
               static_cast<double>(components * width);
    }

private:
    packed_lists columns_;
};

} // namespace conformable::detail

#endif
