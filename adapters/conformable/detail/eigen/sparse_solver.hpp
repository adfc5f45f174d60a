// Eigen's sparse LU as a linear solver.
#ifndef CONFORMABLE_DETAIL_EIGEN_SPARSE_SOLVER_HPP
#define CONFORMABLE_DETAIL_EIGEN_SPARSE_SOLVER_HPP

#include <conformable/detail/linear/solver.hpp>

#include <Eigen/OrderingMethods>
#include <Eigen/SparseLU>

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace conformable::detail {

/// One of the four systems. Its pattern is analysed once.
template <class Number>
class sparse_system {
    using matrix = Eigen::SparseMatrix<Number>;

public:
    /// entry(i, j, place) gives the matrix.
    template <class Entry>
    bool factor(const pattern<0>& shape, Entry entry) {
        const auto n = static_cast<Eigen::Index>(shape.size());
        matrix a(n, n);
        a.reserve(static_cast<Eigen::Index>(shape.entries()));
        for (std::size_t j = 0; j < shape.size(); ++j) {
            a.startVec(static_cast<Eigen::Index>(j));
            shape.for_column(j, [&](std::size_t i, std::size_t place) {
                a.insertBack(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j)) =
                    entry(i, j, place);
            });
        }
        a.finalize();
        if (right_side_.size() == 0) {
            lu_.setPivotThreshold(static_cast<typename matrix::RealScalar>(0.1));
            lu_.analyzePattern(a);
            right_side_.resize(n);
        }
        lu_.factorize(a);
        return lu_.info() == Eigen::Success;
    }

    Eigen::Index size() const { return right_side_.size(); }

    template <class Read, class Write>
    void solve(Read read, Write write) {
        for (Eigen::Index i = 0; i < right_side_.size(); ++i)
            right_side_[i] = read(i);
        result_ = lu_.solve(right_side_);
        for (Eigen::Index i = 0; i < result_.size(); ++i)
            write(i, result_[i]);
    }

private:
    Eigen::SparseLU<matrix> lu_;
    Eigen::Matrix<Number, Eigen::Dynamic, 1> right_side_;
    Eigen::Matrix<Number, Eigen::Dynamic, 1> result_;
};

/// It works in double for any Real, since Newton's method makes up for the digits.
template <class Real>
class sparse_solver final : public linear_solver<Real> {
    using complex = std::complex<double>;

public:
    bool factor(const pattern<0>& shape, const Real* jacobian, const row_scales<Real>& rows,
                std::size_t count) override {
        count_ = count;
        const auto entry = [&](std::size_t mode, std::size_t i, std::size_t j, std::size_t place) {
            return (i == j ? lane(rows.shift(i), mode) : complex()) -
                   static_cast<double>(Real(rows.factor(i) * jacobian[place]));
        };
        bool regular =
            real_.factor(shape, [&](auto... where) { return entry(0, where...).real(); });
        for (std::size_t mode = 1; mode < count && regular; ++mode)
            regular = complex_[mode - 1].factor(
                shape, [&](auto... where) { return entry(mode, where...); });
        return regular;
    }

    void solve(complex_quad<Real>* x) override {
        real_.solve(
            [x](Eigen::Index i) { return lane(x[i], 0).real(); },
            [x](Eigen::Index i, double value) { x[i].re.set(0, static_cast<Real>(value)); });
        if (std::any_of(x, x + real_.size(), [](const auto& each) { return each.im[0] != 0; }))
            real_.solve(
                [x](Eigen::Index i) { return lane(x[i], 0).imag(); },
                [x](Eigen::Index i, double value) { x[i].im.set(0, static_cast<Real>(value)); });
        for (std::size_t mode = 1; mode < count_; ++mode)
            complex_[mode - 1].solve([=](Eigen::Index i) { return lane(x[i], mode); },
                                     [=](Eigen::Index i, const complex& value) {
                                         x[i].re.set(mode, static_cast<Real>(value.real()));
                                         x[i].im.set(mode, static_cast<Real>(value.imag()));
                                     });
    }

private:
    static complex lane(const complex_quad<Real>& x, std::size_t mode) {
        return {static_cast<double>(x.re[mode]), static_cast<double>(x.im[mode])};
    }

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
        return pattern<0>(blocks);
    }

    std::unique_ptr<linear_solver<Real>> make_solver(const pattern<0>& /*shape*/) const override {
        return std::make_unique<sparse_solver<Real>>();
    }

    bool is_costly(const pattern<0>& /*shape*/) const override { return true; }

private:
    packed_lists columns_;
};

} // namespace conformable::detail

#endif
