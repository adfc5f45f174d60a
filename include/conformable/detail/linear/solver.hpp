// Solvers for the matrices of Newton's method in an implicit Runge-Kutta step.
#ifndef CONFORMABLE_DETAIL_LINEAR_SOLVER_HPP
#define CONFORMABLE_DETAIL_LINEAR_SOLVER_HPP

#include <conformable/banded.hpp>
#include <conformable/detail/linear/lu.hpp>
#include <conformable/detail/linear/pattern.hpp>
#include <conformable/detail/support/memory_check.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

namespace conformable::detail {

/// Row i of the four matrices is shift(i) times that of M, less factor(i) times that of J.
template <class Real>
struct row_scales {
    const complex_quad<Real>* shifts;
    const Real* factors;
    const std::size_t* kinds;   ///< the index of each row in both lists; null if that is always 0
    Real* units = nullptr;      ///< the size of each row, for the choice of pivots; overwritten
    const Real* mass = nullptr; ///< the entries of M, in the places of J's; null for I

    std::size_t kind(std::size_t i) const { return kinds != nullptr ? kinds[i] : 0; }
    const complex_quad<Real>& shift(std::size_t i) const { return shifts[kind(i)]; }
    const Real& factor(std::size_t i) const { return factors[kind(i)]; }
};

template <class Lu, std::size_t Size, class Real>
bool load_and_factor(Lu& lu, const pattern<Size>& shape, const Real* jacobian,
                     const row_scales<Real>& rows) {
    lu.clear(shape.size());
    for (std::size_t j = 0; j < shape.size(); ++j) {
        shape.for_column(j, [&](std::size_t i, std::size_t place) {
            lu(i, j).re = quad<Real>(Real(-rows.factor(i) * jacobian[place]));
        });
        if (CONFORMABLE_DETAIL_USUALLY(rows.mass == nullptr))
            lu(j, j) = lu(j, j) + rows.shift(j);
        else
            shape.for_column(j, [&](std::size_t i, std::size_t place) {
                lu(i, j) = lu(i, j) + rows.mass[place] * rows.shift(i);
            });
    }
    return lu.factor(Size == 0 ? rows.units : nullptr);
}

/// What factoring costs beside solving.
enum class factor_cost {
    low,
    high,
    /// It is most of a run, and each of the four systems adds to it.
    dominant
};

/// With more diagonals below the main one, the cost of factoring is high.
inline constexpr std::size_t costly_band = 16;

/// When to factor again is the method's decision.
template <class Real>
class linear_solver {
public:
    virtual ~linear_solver() = default;

    /// Only the first `count` systems matter, and the very first has a real matrix. False if one is
    /// singular.
    virtual bool factor(const pattern<0>& shape, const Real* jacobian, const row_scales<Real>& rows,
                        std::size_t count) = 0;
    virtual void solve(complex_quad<Real>* x) = 0;
    /// After `factor`.
    virtual factor_cost cost() const = 0;
};

template <class Real, class Lu>
class lu_solver final : public linear_solver<Real> {
public:
    /// For a matrix with so many diagonals below the main one.
    lu_solver(Lu lu, std::size_t lower) : lu_(std::move(lu)), lower_(lower) {}

    bool factor(const pattern<0>& shape, const Real* jacobian, const row_scales<Real>& rows,
                std::size_t /*count*/) override {
        return load_and_factor(lu_, shape, jacobian, rows);
    }
    void solve(complex_quad<Real>* x) override { lu_.solve(x); }
    factor_cost cost() const override {
        return lower_ > costly_band ? factor_cost::high : factor_cost::low;
    }

private:
    Lu lu_;
    std::size_t lower_;
};

/// What a stepper was told of its Jacobian. A component is `width` real numbers: 2 if it is
/// complex.
template <class Real>
class structure {
public:
    virtual ~structure() = default;

    /// Throws std::invalid_argument unless it suits so many components.
    virtual void require_fit(const char* where, std::size_t components) const = 0;
    /// Throws std::runtime_error if the memory for it cannot be had.
    virtual pattern<0> make_pattern(const char* where, std::size_t components,
                                    std::size_t width) const = 0;
    virtual std::unique_ptr<linear_solver<Real>> make_solver(const pattern<0>& shape) const = 0;

    /// The diagonals on either side of a band whose factors would cost about as much.
    virtual double half_band(std::size_t components, std::size_t width) const = 0;
};

inline constexpr const char* structure_advice =
    "; pass its structure, as banded{lower, upper} or sparse(pattern)";

template <class Real>
void require_room(const char* where, std::size_t components, std::size_t rows, std::size_t columns,
                  bool is_dense) {
    require_memory(where, is_dense ? "a dense Jacobian" : "a banded Jacobian", components,
                   static_cast<double>(rows) * static_cast<double>(columns) *
                       (sizeof(complex_quad<Real>) + 2 * sizeof(Real)),
                   structure_advice);
}

/// Dense, if it has no band.
template <class Real>
class band_structure final : public structure<Real> {
    using number = complex_quad<Real>;

public:
    explicit band_structure(std::optional<banded> band = std::nullopt) : band_(band) {}

    void require_fit(const char* where, std::size_t components) const override {
        if (band_)
            detail::require_fit(where, *band_, components);
    }

    pattern<0> make_pattern(const char* where, std::size_t components,
                            std::size_t width) const override {
        const std::size_t n = components * width;
        pattern<0> shape(n, band_ ? (band_->lower + 1) * width - 1 : n,
                         band_ ? (band_->upper + 1) * width - 1 : n);
        require_room<Real>(where, components, n, (std::min)(n, stored_width(shape)), !band_);
        return shape;
    }

    std::unique_ptr<linear_solver<Real>> make_solver(const pattern<0>& shape) const override {
        if (stored_width(shape) >= shape.size())
            return std::make_unique<lu_solver<Real, dense_lu<number>>>(dense_lu<number>(),
                                                                       shape.lower());
        return std::make_unique<lu_solver<Real, band_lu<number>>>(
            band_lu<number>(shape.lower(), shape.upper()), shape.lower());
    }

    double half_band(std::size_t components, std::size_t width) const override {
        return static_cast<double>(width * (band_ ? band_->lower + band_->upper : components)) / 2;
    }

private:
    static std::size_t stored_width(const pattern<0>& shape) {
        return 2 * shape.lower() + shape.upper() + 1;
    }

    std::optional<banded> band_;
};

/// The factors for a small state of fixed Size, which is dense whatever its structure.
template <class Real, std::size_t Size>
class factors {
public:
    bool exist() const { return true; }
    factor_cost cost() const { return factor_cost::low; }
    void reset() {}

    bool factor(const structure<Real>* /*given*/, const pattern<Size>& shape, const Real* jacobian,
                const row_scales<Real>& rows, std::size_t /*count*/) {
        return load_and_factor(lu_, shape, jacobian, rows);
    }
    CONFORMABLE_DETAIL_INLINE void solve(complex_quad<Real>* x) const { lu_.solve(x); }

private:
    dense_lu<complex_quad<Real>, Size> lu_;
};

/// A copy has no factors, since Eigen's cannot be copied.
template <class Real>
class factors<Real, 0> {
public:
    factors() = default;
    factors(const factors& /*other*/) {}
    factors(factors&&) noexcept = default;
    factors& operator=(const factors& other) { return *this = factors(other); }
    factors& operator=(factors&&) noexcept = default;

    bool exist() const { return solver_ != nullptr; }
    factor_cost cost() const { return solver_->cost(); }
    void reset() { solver_.reset(); }

    bool factor(const structure<Real>* given, const pattern<0>& shape, const Real* jacobian,
                const row_scales<Real>& rows, std::size_t count) {
        if (!solver_)
            solver_ = given->make_solver(shape);
        return solver_->factor(shape, jacobian, rows, count);
    }
    void solve(complex_quad<Real>* x) { solver_->solve(x); }

private:
    std::unique_ptr<linear_solver<Real>> solver_;
};

} // namespace conformable::detail

#endif
