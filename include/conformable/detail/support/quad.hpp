// Numbers that are computed on side by side.
#ifndef CONFORMABLE_DETAIL_SUPPORT_QUAD_HPP
#define CONFORMABLE_DETAIL_SUPPORT_QUAD_HPP

#include <conformable/detail/support/pack.hpp>
#include <conformable/detail/support/real.hpp>

#include <array>
#include <cstddef>

namespace conformable::detail {

/// Four numbers with the arithmetic of one, in vector registers where the type allows.
template <class Real>
class alignas(pack_traits<Real, 4>::lanes == 4 ? 4 * sizeof(Real) : alignof(Real)) quad {
    using packs = pack_traits<Real, 4>;
    static constexpr std::size_t count = 4 / packs::lanes;

public:
    quad() = default;
    CONFORMABLE_DETAIL_INLINE explicit quad(const Real& x) : quad(x, x, x, x) {}
    CONFORMABLE_DETAIL_INLINE quad(const Real& a, const Real& b, const Real& c, const Real& d) {
        if constexpr (count == 1)
            parts_[0] = typename packs::type{a, b, c, d};
        else
            parts_[0] = a, parts_[1] = b, parts_[2] = c, parts_[3] = d;
    }

    CONFORMABLE_DETAIL_INLINE Real operator[](std::size_t i) const {
        return packs::lane(parts_[i / packs::lanes], i);
    }

    CONFORMABLE_DETAIL_INLINE void set(std::size_t i, const Real& x) {
        if constexpr (count == 1)
            parts_[0][i] = x;
        else
            parts_[i] = x;
    }

    CONFORMABLE_DETAIL_INLINE friend quad operator+(const quad& a, const quad& b) {
        return zip(a, b, [](auto& r, const auto& x, const auto& y) { r = x + y; });
    }
    CONFORMABLE_DETAIL_INLINE friend quad operator-(const quad& a, const quad& b) {
        return zip(a, b, [](auto& r, const auto& x, const auto& y) { r = x - y; });
    }
    CONFORMABLE_DETAIL_INLINE friend quad operator*(const quad& a, const quad& b) {
        return zip(a, b, [](auto& r, const auto& x, const auto& y) { r = x * y; });
    }
    CONFORMABLE_DETAIL_INLINE friend quad operator/(const quad& a, const quad& b) {
        return zip(a, b, [](auto& r, const auto& x, const auto& y) { r = x / y; });
    }
    CONFORMABLE_DETAIL_INLINE friend quad operator*(const Real& x, const quad& b) {
        return quad(x) * b;
    }
    CONFORMABLE_DETAIL_INLINE friend quad larger_of(const quad& a, const quad& b) {
        return zip(a, b, [](auto& r, const auto& x, const auto& y) { r = x > y ? x : y; });
    }
    CONFORMABLE_DETAIL_INLINE friend quad magnitudes(const quad& a) {
        return larger_of(a, Real(-1) * a);
    }

    CONFORMABLE_DETAIL_INLINE Real sum() const {
        return ((*this)[0] + (*this)[2]) + ((*this)[1] + (*this)[3]);
    }
    CONFORMABLE_DETAIL_INLINE Real largest() const {
        return std::max<Real>(std::max<Real>((*this)[0], (*this)[2]),
                              std::max<Real>((*this)[1], (*this)[3]));
    }
    CONFORMABLE_DETAIL_INLINE Real least() const {
        return std::min<Real>(std::min<Real>((*this)[0], (*this)[2]),
                              std::min<Real>((*this)[1], (*this)[3]));
    }

private:
    template <class Operation>
    CONFORMABLE_DETAIL_INLINE static quad zip(const quad& a, const quad& b, Operation operation) {
        quad result;
        for (std::size_t i = 0; i < count; ++i)
            operation(result.parts_[i], a.parts_[i], b.parts_[i]);
        return result;
    }

    typename packs::type parts_[count]{}; // std::array would drop the vector attribute
};

/// Four complex numbers, or eight real ones. Products are written out, because those of
/// std::complex check for NaN in a library call.
template <class Real>
struct complex_quad {
    quad<Real> re;
    quad<Real> im;

    /// As eight real numbers, with the real parts first.
    CONFORMABLE_DETAIL_INLINE Real operator[](std::size_t k) const {
        return k < 4 ? re[k] : im[k - 4];
    }
    CONFORMABLE_DETAIL_INLINE void set(std::size_t k, const Real& x) {
        (k < 4 ? re : im).set(k % 4, x);
    }

    CONFORMABLE_DETAIL_INLINE friend complex_quad operator+(const complex_quad& a,
                                                            const complex_quad& b) {
        return {a.re + b.re, a.im + b.im};
    }
    CONFORMABLE_DETAIL_INLINE friend complex_quad operator-(const complex_quad& a,
                                                            const complex_quad& b) {
        return {a.re - b.re, a.im - b.im};
    }
    CONFORMABLE_DETAIL_INLINE friend complex_quad operator*(const Real& x, const complex_quad& b) {
        return {x * b.re, x * b.im};
    }
    CONFORMABLE_DETAIL_INLINE friend complex_quad operator*(const complex_quad& a,
                                                            const complex_quad& b) {
        return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
    }

    /// c - a b.
    CONFORMABLE_DETAIL_INLINE friend complex_quad
    less_product(const complex_quad& c, const complex_quad& a, const complex_quad& b) {
        return {c.re - a.re * b.re + a.im * b.im, c.im - a.re * b.im - a.im * b.re};
    }
    CONFORMABLE_DETAIL_INLINE friend complex_quad reciprocal(const complex_quad& a) {
        const quad<Real> scale = quad<Real>(1) / (a.re * a.re + a.im * a.im);
        return {a.re * scale, Real(-1) * a.im * scale};
    }
    /// The four systems share their pivots, so the worst of them counts.
    CONFORMABLE_DETAIL_INLINE friend Real pivot_size(const complex_quad& a) {
        return (a.re * a.re + a.im * a.im).least();
    }
    /// The largest of the eight magnitudes, spread over four lanes.
    CONFORMABLE_DETAIL_INLINE friend quad<Real> magnitudes(const complex_quad& a) {
        return larger_of(magnitudes(a.re), magnitudes(a.im));
    }
};

/// The same three operations on one number.
template <class Number>
Number less_product(const Number& c, const Number& a, const Number& b) {
    return c - a * b;
}
template <class Number>
Number reciprocal(const Number& a) {
    return Number(1) / a;
}
template <class Number>
auto pivot_size(const Number& a) {
    if constexpr (is_real_v<Number>)
        return Number(abs(a));
    else
        return abs(a);
}

} // namespace conformable::detail

#endif
