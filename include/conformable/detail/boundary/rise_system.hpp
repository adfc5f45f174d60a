// Newton's equations for the rises of one interval: their slopes, less h J times them.
//
// A component whose f reads neither itself nor another such is a plain integral of the rest, as y
// is of y' in an equation of second order. Those are eliminated first, which needs no factors.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_RISE_SYSTEM_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_RISE_SYSTEM_HPP

#include <conformable/detail/boundary/gauss.hpp>
#include <conformable/detail/linear/lu.hpp>
#include <conformable/detail/support/table.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace conformable::detail::boundary {

/// Component a at point k has the row a * points + k.
template <class Real, std::size_t Size>
class rise_system {
    using row = typename gauss_rule<Real>::row;

public:
    void resize(std::size_t n) {
        order_.resize(n);
        jacobian_.resize(n * n);
    }

    /// h times the derivative of f's component a by y's component j, at each point.
    row& jacobian(std::size_t a, std::size_t j) { return jacobian_[a * n() + j]; }
    const row& jacobian(std::size_t a, std::size_t j) const { return jacobian_[a * n() + j]; }

    /// Gives false if it is singular, or not finite.
    bool factor() {
        find_integrals();
        return n() - integrals_ == 1 ? factor_rest(single_) : factor_rest(several_);
    }

    /// For right sides that stand side by side in rows of this `width`. Width is that, or 0. `work`
    /// is as long as x.
    template <std::size_t Width>
    void solve(Real* x, std::size_t width, Real* work) const {
        const std::size_t m = Width > 0 ? Width : width;
        const std::size_t part = points * m;
        const auto of = [&](std::size_t rank) { return x + order_[rank] * part; };
        for (std::size_t e = 0; e < integrals_; ++e) {
            std::copy_n(of(e), part, work);
            std::fill_n(of(e), part, Real(0));
            add_integral<Width>(of(e), work, m);
        }
        for (std::size_t c = integrals_; c < n(); ++c) {
            Real* const sum = work + (c - integrals_) * part;
            std::copy_n(of(c), part, sum);
            for (std::size_t e = 0; e < integrals_; ++e)
                add_product<Width>(sum, ranked(c, e), of(e), m);
        }
        if (n() - integrals_ == 1)
            solve_rest<Width>(single_, work, m);
        else
            solve_rest<Width>(several_, work, m);
        for (std::size_t c = integrals_; c < n(); ++c)
            std::copy_n(work + (c - integrals_) * part, part, of(c));
        for (std::size_t e = 0; e < integrals_; ++e) {
            std::fill_n(work, part, Real(0));
            for (std::size_t c = integrals_; c < n(); ++c)
                add_product<Width>(work, ranked(e, c), of(c), m);
            add_integral<Width>(of(e), work, m);
        }
    }

private:
    std::size_t n() const { return order_.size(); }

    const row& ranked(std::size_t a, std::size_t j) const { return jacobian(order_[a], order_[j]); }

    static bool is_zero(const row& entries) {
        return std::all_of(entries.begin(), entries.end(), [](const Real& x) { return x == 0; });
    }

    /// Ranks them first, and leaves at least one component.
    void find_integrals() {
        integrals_ = 0;
        for (std::size_t a = 0; a < n(); ++a) {
            order_[a] = a;
            bool is_integral = integrals_ + 1 < n() && is_zero(ranked(a, a));
            for (std::size_t e = 0; is_integral && e < integrals_; ++e)
                is_integral = is_zero(ranked(a, e)) && is_zero(ranked(e, a));
            if (is_integral)
                std::swap(order_[integrals_++], order_[a]);
        }
    }

    template <class Matrix>
    bool factor_rest(Matrix& matrix) const {
        const gauss_rule<Real>& rule = gauss_rule<Real>::get();
        matrix.clear((n() - integrals_) * points);
        for (std::size_t a = integrals_; a < n(); ++a) {
            const std::size_t top = (a - integrals_) * points;
            for (std::size_t k = 0; k < points; ++k) {
                std::copy_n(rule.slopes[k].data(), points, &matrix(top + k, top));
                for (std::size_t j = integrals_; j < n(); ++j)
                    matrix(top + k, (j - integrals_) * points + k) -= ranked(a, j)[k];
            }
            for (std::size_t e = 0; e < integrals_; ++e) {
                if (is_zero(ranked(a, e)))
                    continue;
                for (std::size_t j = integrals_; j < n(); ++j) {
                    const row& inner = ranked(e, j);
                    for (std::size_t k = 0; k < points; ++k) {
                        Real* const entries = &matrix(top + k, (j - integrals_) * points);
                        const Real outer = ranked(a, e)[k];
                        CONFORMABLE_DETAIL_INDEPENDENT
                        for (std::size_t l = 0; l < points; ++l)
                            entries[l] -= outer * rule.integrals[k][l] * inner[l];
                    }
                }
            }
        }
        return matrix.factor();
    }

    template <std::size_t Width, class Matrix>
    static void solve_rest(const Matrix& matrix, Real* x, [[maybe_unused]] std::size_t m) {
        if constexpr (Width == 1)
            matrix.solve(x);
        else
            matrix.template solve_columns<Width>(x, m);
    }

    template <std::size_t Width>
    CONFORMABLE_DETAIL_INLINE static void add_product(Real* sum, const row& factors, const Real* x,
                                                      std::size_t width) {
        const std::size_t m = Width > 0 ? Width : width;
        if (Width == 0 && is_zero(factors))
            return;
        for (std::size_t k = 0; k < points; ++k) {
            CONFORMABLE_DETAIL_INDEPENDENT
            for (std::size_t c = 0; c < m; ++c)
                sum[k * m + c] += factors[k] * x[k * m + c];
        }
    }

    template <std::size_t Width>
    CONFORMABLE_DETAIL_INLINE static void add_integral(Real* sum, const Real* slopes,
                                                       std::size_t width) {
        const std::size_t m = Width > 0 ? Width : width;
        const gauss_rule<Real>& rule = gauss_rule<Real>::get();
        for (std::size_t k = 0; k < points; ++k) {
            CONFORMABLE_DETAIL_INDEPENDENT
            for (std::size_t c = 0; c < m; ++c) {
                Real total = sum[k * m + c];
                for_range<points>(0, points, [&](std::size_t l) CONFORMABLE_DETAIL_INLINE_LAMBDA {
                    total += rule.integrals[k][l] * slopes[l * m + c];
                });
                sum[k * m + c] = total;
            }
        }
    }

    table<row, Size * Size> jacobian_;
    table<std::size_t, Size> order_; ///< the component of each rank
    std::size_t integrals_ = 0;
    /// For the rest. Larger blocks gain nothing from being unrolled.
    dense_lu<Real, points> single_;
    dense_lu<Real, (Size == 2 ? 2 * points : 0)> several_;
};

} // namespace conformable::detail::boundary

#endif
