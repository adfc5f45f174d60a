// Radau IIA with 3, 5 or 7 stages, computed in the working precision. See Hairer and Wanner,
// Solving Ordinary Differential Equations II, sections IV.5 and IV.8.
//
// The nodes c are the zeros of M = P_s(2x - 1) - P_(s-1)(2x - 1), with P the Legendre polynomials.
// The inverse of the method's matrix differentiates a polynomial that vanishes at 0. Its
// eigenvalues γ are the poles of the method's stability function, and the eigenvector of each is
// Σ_m M^(m)(c)/γ^m. One γ is real; with one of each conjugate pair, that makes at most four
// "modes".
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_TABLEAU_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_TABLEAU_HPP

#include <conformable/detail/linear/lu.hpp>
#include <conformable/detail/support/quad.hpp>

#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace conformable::detail::radau {

inline constexpr std::size_t most_stages = 7;

/// Calls body(k) for k below `stages`, unrolled.
template <class Body>
CONFORMABLE_DETAIL_INLINE void for_stages(std::size_t stages, Body body) {
    body(0), body(1), body(2);
    if (stages > 3)
        body(3), body(4);
    if (stages > 5)
        body(5), body(6);
}

/// The polynomials in the modes of a step, by which all its sums are made.
template <class Real>
struct tableau {
    using column = complex_quad<Real>;

    std::size_t stages = 0;
    std::array<Real, most_stages> nodes{};
    /// Lanes beyond the last mode repeat the first.
    column gamma;
    /// The modes of the constant 1.
    column ones;
    /// Column k has the modes of a value at stage k.
    std::array<column, most_stages> from_stage;
    /// Column k has the modes of x^(k+1).
    std::array<column, most_stages> from_power;

    std::size_t modes() const { return (stages + 1) / 2; }

    /// The modes of the values value(k) at the stages.
    template <class Values>
    CONFORMABLE_DETAIL_INLINE column to_modes(Values value) const {
        return weigh(from_stage, value);
    }

    /// The values at the stages, as eight real numbers. The last is the sum of the real parts.
    CONFORMABLE_DETAIL_INLINE column to_stages(const column& w) const {
        return weigh(from_mode,
                     [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA { return w[part(k)]; });
    }

    /// For the polynomial that is 0 at x = 0 and has these modes: lane k gets its coefficient of
    /// (x - 1)^(k+1), and lane 7 its slope at 0. Taking out the chord first keeps rounding small.
    CONFORMABLE_DETAIL_INLINE column to_powers(const column& w) const {
        const column z = to_stages(w);
        const Real rise = w.re.sum();
        const auto bend = [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            return Real(z[k] - nodes[k] * rise);
        };
        return weigh(power_of_stage, bend) + rise * chord;
    }

    /// Σ_k columns[k] value(k), in two chains that the processor runs side by side.
    template <class Values>
    CONFORMABLE_DETAIL_INLINE column weigh(const std::array<column, most_stages>& columns,
                                           Values value) const {
        std::array<column, 2> sums{};
        for_stages(stages, [&](std::size_t k) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            sums[k % 2] = k < 2 ? value(k) * columns[k] : sums[k % 2] + value(k) * columns[k];
        });
        return sums[0] + sums[1];
    }

    /// The lane of the k-th of the real numbers that the modes consist of.
    static constexpr std::size_t part(std::size_t k) {
        return (k + 1) / 2 + (k > 0 && k % 2 == 0 ? 4 : 0);
    }

    std::array<column, most_stages> from_mode;
    std::array<column, most_stages> power_of_stage;
    column chord;
};

/// Builds a tableau with the digits of Wide.
template <class Wide>
class tableau_builder {
    using polynomial = std::vector<Wide>;
    using complex = std::array<Wide, 2>;

public:
    explicit tableau_builder(std::size_t stages) : s_(stages) {
        const polynomial lower = legendre(s_ - 1);
        polynomial m = legendre(s_);
        for (std::size_t k = 0; k < s_; ++k)
            m[k] -= lower[k];
        for (const complex& root : roots(m, {Wide(0), Wide(0)}))
            nodes_.push_back(root[0]);
        nodes_.back() = 1;
        for (; !m.empty(); m = derivative(m))
            derivatives_.push_back(m);
        // Σ M^(m)(0) γ^(s-m) = 0 makes the eigenvector's polynomial vanish at 0.
        polynomial poles;
        for (std::size_t k = 0; k <= s_; ++k)
            poles.push_back(derivatives_[s_ - k][0]);
        gamma_ = roots(poles, {Wide(2 * s_), Wide(0)});
    }

    template <class Real>
    tableau<Real> build() const {
        tableau<Real> result;
        result.stages = s_;
        result.gamma.re = quad<Real>(static_cast<Real>(gamma_[0][0]));
        dense_lu<Wide> modes;
        dense_lu<Wide> powers;
        modes.clear(s_);
        powers.clear(s_);
        for (std::size_t k = 0; k < s_; ++k) {
            const complex& gamma = gamma_[(k + 1) / 2];
            const bool imaginary = result.part(k) >= 4;
            result.gamma.set(result.part(k), static_cast<Real>(gamma[imaginary]));
            result.nodes[k] = static_cast<Real>(nodes_[k]);
            for (std::size_t i = 0; i < s_; ++i) {
                const complex entry =
                    quotient(eigenvector(gamma, nodes_[i]), eigenvector(gamma, 1));
                modes(i, k) = imaginary ? Wide(-entry[1]) : entry[0];
                result.from_mode[k].set(i, static_cast<Real>(modes(i, k)));
                powers(i, k) = power(nodes_[i] - 1, k + 1) - power(-1, k + 1);
            }
        }
        modes.factor();
        powers.factor();
        const auto modes_of = [&](auto value) {
            const polynomial w = solved(modes, value);
            complex_quad<Real> column;
            for (std::size_t k = 0; k < s_; ++k)
                column.set(result.part(k), static_cast<Real>(w[k]));
            return column;
        };
        result.ones = modes_of([](std::size_t) { return 1; });
        for (std::size_t k = 0; k < s_; ++k) {
            const auto unit = [k](std::size_t i) { return i == k ? 1 : 0; };
            result.from_stage[k] = modes_of(unit);
            result.from_power[k] = modes_of([&](std::size_t i) { return power(nodes_[i], k + 1); });
            const polynomial c = solved(powers, unit);
            Wide slope = 0;
            for (std::size_t m = 0; m < s_; ++m) {
                result.power_of_stage[k].set(m, static_cast<Real>(c[m]));
                slope += Wide(m + 1) * power(-1, m) * c[m];
            }
            result.power_of_stage[k].set(7, static_cast<Real>(slope));
        }
        result.chord.set(0, 1);
        result.chord.set(7, 1);
        return result;
    }

private:
    /// P_n(2x - 1).
    static polynomial legendre(std::size_t n) {
        polynomial p{power(-1, n)};
        for (std::size_t k = 1; k <= n; ++k)
            p.push_back(-p.back() * Wide((n + k) * (n + 1 - k)) / Wide(k * k));
        return p;
    }

    static polynomial derivative(const polynomial& p) {
        polynomial d;
        for (std::size_t k = 1; k < p.size(); ++k)
            d.push_back(Wide(k) * p[k]);
        return d;
    }

    static Wide power(const Wide& x, std::size_t n) {
        return n == 0 ? Wide(1) : Wide(x * power(x, n - 1));
    }

    static complex product(const complex& a, const complex& b) {
        return {a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]};
    }

    static complex quotient(const complex& a, const complex& b) {
        const Wide size = b[0] * b[0] + b[1] * b[1];
        return product(a, {b[0] / size, -b[1] / size});
    }

    static complex value_of(const polynomial& p, const complex& z) {
        complex sum{Wide(0), Wide(0)};
        for (std::size_t k = p.size(); k-- > 0; sum[0] += p[k])
            sum = product(sum, z);
        return sum;
    }

    /// The roots on and above the real axis, by Newton's method with those found divided out. From
    /// 0 it finds real roots upwards. From another start it finds the one real root, and then
    /// climbs.
    static std::vector<complex> roots(const polynomial& p, complex z) {
        const polynomial slope = derivative(p);
        const bool climbs = z[0] != 0;
        std::vector<complex> found;
        while (found.size() < (climbs ? p.size() / 2 : p.size() - 1)) {
            for (int polished = 0; polished < 2;) {
                const complex value = value_of(p, z);
                complex divisor = value_of(slope, z);
                for (const complex& root : found) {
                    for (int side = root[1] == 0 ? 1 : -1; side <= 1; side += 2) {
                        const complex pull =
                            quotient(value, {z[0] - root[0], z[1] - side * root[1]});
                        divisor = {divisor[0] - pull[0], divisor[1] - pull[1]};
                    }
                }
                const complex step = quotient(value, divisor);
                z = {z[0] - step[0], z[1] - step[1]};
                polished += abs(step[0]) + abs(step[1]) < sqrt(epsilon<Wide>());
            }
            found.push_back(z);
            z = climbs ? complex{z[0] - 1, z[1] + 3} : complex{Wide(0), Wide(0)};
        }
        return found;
    }

    complex eigenvector(const complex& gamma, const Wide& x) const {
        complex sum{Wide(0), Wide(0)};
        for (std::size_t m = s_ + 1; m-- > 0;) {
            sum = quotient(sum, gamma);
            sum[0] += value_of(derivatives_[m], {x, Wide(0)})[0];
        }
        return sum;
    }

    template <class Values>
    polynomial solved(const dense_lu<Wide>& lu, Values value) const {
        polynomial x;
        for (std::size_t i = 0; i < s_; ++i)
            x.push_back(value(i));
        lu.solve(x.data());
        return x;
    }

    std::size_t s_;
    polynomial nodes_;
    std::vector<polynomial> derivatives_;
    std::vector<complex> gamma_;
};

template <class Real>
const tableau<Real>& tableau_of(std::size_t stages) {
    using builder =
        tableau_builder<std::conditional_t<std::is_floating_point_v<Real>, long double, Real>>;
    static const std::array<tableau<Real>, 3> all{builder(3).template build<Real>(),
                                                  builder(5).template build<Real>(),
                                                  builder(7).template build<Real>()};
    return all[stages / 2 - 1];
}

} // namespace conformable::detail::radau

#endif
