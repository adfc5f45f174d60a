// Computes a tableau in the working precision.
//
// The nodes c are the zeros of M = P_s(2x - 1) - P_(s-1)(2x - 1), with P the Legendre polynomials.
// The inverse of the method's matrix differentiates a polynomial that vanishes at 0. Its
// eigenvalues γ are the poles of the method's stability function, and the eigenvector of each is
// Σ_m M^(m)(c)/γ^m.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_TABLEAU_BUILDER_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_TABLEAU_BUILDER_HPP

#include <conformable/detail/linear/lu.hpp>
#include <conformable/detail/methods/radau/tableau.hpp>

#include <array>
#include <cstddef>
#include <type_traits>

namespace conformable::detail::radau {

/// It works with the digits of Wide.
template <class Wide>
class tableau_builder {
    /// By rising powers, or else the values at the stages. The rest is zero.
    using numbers = std::array<Wide, most_stages + 1>;
    using complex = std::array<Wide, 2>;
    using complex_list = std::array<complex, most_stages>;

public:
    CONFORMABLE_DETAIL_RARE explicit tableau_builder(std::size_t stages) : s_(stages) {
        const numbers lower = legendre(s_ - 1);
        numbers m = legendre(s_);
        for (std::size_t k = 0; k < s_; ++k)
            m[k] -= lower[k];
        const complex_list zeros = roots(m, s_, {Wide(0), Wide(0)});
        for (std::size_t k = 0; k < s_; ++k)
            nodes_[k] = k + 1 < s_ ? zeros[k][0] : Wide(1);
        // Σ M^(m)(0) γ^(s-m) = 0 makes the eigenvector's polynomial vanish at 0.
        numbers poles{};
        for (std::size_t k = 0; k <= s_; ++k, m = derivative(m)) {
            derivatives_[k] = m;
            poles[s_ - k] = m[0];
        }
        gamma_ = roots(poles, (s_ + 1) / 2, {Wide(2 * s_), Wide(0)});
    }

    template <class Real>
    CONFORMABLE_DETAIL_RARE tableau<Real> build() const {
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
            set(result.gamma, result.part(k), gamma[imaginary]);
            result.nodes[k] = static_cast<Real>(nodes_[k]);
            for (std::size_t i = 0; i < s_; ++i) {
                const complex entry =
                    quotient(eigenvector(gamma, nodes_[i]), eigenvector(gamma, 1));
                modes(i, k) = imaginary ? Wide(-entry[1]) : entry[0];
                set(result.from_mode[k], i, modes(i, k));
                powers(i, k) = power(nodes_[i] - 1, k + 1) - power(-1, k + 1);
            }
        }
        modes.factor();
        powers.factor();
        numbers ones;
        ones.fill(1);
        ones = solved(modes, ones);
        Wide slope_of_jump = 0;
        for (std::size_t k = 0; k < s_; ++k) {
            numbers unit{};
            numbers of_power{};
            unit[k] = 1;
            for (std::size_t i = 0; i < s_; ++i)
                of_power[i] = power(nodes_[i], k + 1);
            const numbers from_stage = solved(modes, unit);
            const numbers from_power = solved(modes, of_power);
            const numbers c = solved(powers, unit);
            Wide slope = 0;
            for (std::size_t m = 0; m < s_; ++m) {
                set(result.from_stage[k], result.part(m), from_stage[m]);
                set(result.from_power[k], result.part(m), from_power[m]);
                set(result.power_of_stage[k], m, c[m]);
                slope += Wide(m + 1) * power(-1, m) * c[m];
            }
            set(result.power_of_stage[k], 7, slope);
            set(result.ones, result.part(k), ones[k]);
            slope_of_jump += slope;
        }
        result.slope_of_jump = static_cast<Real>(slope_of_jump);
        set(result.chord, 0, 1);
        set(result.chord, 7, 1);
        return result;
    }

private:
    template <class Real>
    CONFORMABLE_DETAIL_RARE static void set(complex_quad<Real>& column, std::size_t lane,
                                            const Wide& x) {
        column.set(lane, static_cast<Real>(x));
    }

    /// P_n(2x - 1).
    static numbers legendre(std::size_t n) {
        numbers p{power(-1, n)};
        for (std::size_t k = 1; k <= n; ++k)
            p[k] = -p[k - 1] * Wide((n + k) * (n + 1 - k)) / Wide(k * k);
        return p;
    }

    static numbers derivative(const numbers& p) {
        numbers d{};
        for (std::size_t k = 1; k < p.size(); ++k)
            d[k - 1] = Wide(k) * p[k];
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

    static complex value_of(const numbers& p, const complex& z) {
        complex sum{Wide(0), Wide(0)};
        for (std::size_t k = p.size(); k-- > 0; sum[0] += p[k])
            sum = product(sum, z);
        return sum;
    }

    /// The first `count` roots on and above the real axis, by Newton's method with those found
    /// divided out. From 0 it finds real roots upwards. From another start it finds the one real
    /// root, and then climbs.
    static complex_list roots(const numbers& p, std::size_t count, complex z) {
        const numbers slope = derivative(p);
        const bool climbs = z[0] != 0;
        complex_list found{};
        for (std::size_t next = 0; next < count; ++next) {
            for (int polished = 0; polished < 2;) {
                const complex value = value_of(p, z);
                complex divisor = value_of(slope, z);
                for (std::size_t k = 0; k < next; ++k) {
                    const complex& root = found[k];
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
            found[next] = z;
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

    CONFORMABLE_DETAIL_RARE static numbers solved(const dense_lu<Wide>& lu, numbers x) {
        lu.solve(x.data());
        return x;
    }

    std::size_t s_;
    numbers nodes_{};
    std::array<numbers, most_stages + 1> derivatives_{};
    complex_list gamma_{};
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
