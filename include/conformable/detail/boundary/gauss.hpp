// The constants of collocation at the Gauss points of an interval, which runs from s = 0 to 1.
//
// A polynomial is its value y at the start and its rises Z_k = y(c_k) - y to the points c_k.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_GAUSS_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_GAUSS_HPP

#include <conformable/detail/support/real.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace conformable::detail::boundary {

/// The order is 12 at the nodes of the mesh, and 7 between them.
inline constexpr std::size_t points = 6;

template <class Real>
struct gauss_rule {
    /// Weights of the rises.
    using row = std::array<Real, points>;

    /// They give y(s) - y, and the derivative by s.
    struct place {
        row rise;
        row slope;
    };

    row nodes;
    row weights;                       ///< of the quadrature
    std::array<row, points> slopes;    ///< at each point
    std::array<row, points> integrals; ///< the inverse of that: the rises, from the slopes
    std::array<row, points> powers;    ///< [m] gives the coefficient of s^(m + 1)
    std::array<place, 2> ends;
    /// For each end: places ever nearer to it, with their distances.
    std::array<std::array<std::pair<Real, place>, 3>, 2> beside_ends;
    /// The rises to the points of the two halves, and to the middle.
    std::array<row, 2 * points + 1> halves;

    /// By Lagrange's products, on 0 and the points.
    place at(const Real& s) const {
        place found{};
        for (std::size_t k = 0; k < points; ++k) {
            Real value = s / nodes[k];
            Real slope = 1 / nodes[k];
            for (std::size_t j = 0; j < points; ++j) {
                if (j == k)
                    continue;
                slope = (slope * (s - nodes[j]) + value) / (nodes[k] - nodes[j]);
                value *= (s - nodes[j]) / (nodes[k] - nodes[j]);
            }
            found.rise[k] = value;
            found.slope[k] = slope;
        }
        return found;
    }

    static const gauss_rule& get() {
        static const gauss_rule rule;
        return rule;
    }

private:
    gauss_rule() {
        for (std::size_t k = 0; k < points; ++k)
            find_point(k);
        for (std::size_t k = 0; k < points; ++k) {
            slopes[k] = at(nodes[k]).slope;
            halves[k] = at(nodes[k] / 2).rise;
            halves[points + k] = at((1 + nodes[k]) / 2).rise;
            expand(k);
            integrate(k);
        }
        halves.back() = at(Real(1) / 2).rise;
        ends = {at(Real(0)), at(Real(1))};
        Real inset = 1;
        for (std::size_t k = 0; k < beside_ends[0].size(); ++k) {
            inset /= 1024;
            beside_ends[0][k] = {inset, at(inset)};
            beside_ends[1][k] = {inset, at(1 - inset)};
        }
    }

    /// Newton's method on Legendre's polynomial.
    void find_point(std::size_t k) {
        auto x = static_cast<Real>(
            -std::cos(3.141592653589793 * (static_cast<double>(k) + 0.75) / (points + 0.5)));
        Real slope = 0;
        for (int round = 0; round < 12; ++round) {
            Real value = 1;
            Real before = 0;
            for (int m = 1; m <= static_cast<int>(points); ++m) {
                const Real next = ((2 * m - 1) * x * value - (m - 1) * before) / m;
                before = value;
                value = next;
            }
            slope = static_cast<int>(points) * (x * value - before) / (x * x - 1);
            x -= value / slope;
        }
        nodes[k] = (1 + x) / 2;
        weights[k] = 1 / ((1 - x * x) * slope * slope);
    }

    /// The rule is exact for each Lagrange polynomial on the points, up to point k.
    void integrate(std::size_t k) {
        for (std::size_t j = 0; j < points; ++j) {
            integrals[k][j] = 0;
            for (std::size_t m = 0; m < points; ++m) {
                const Real s = nodes[k] * nodes[m];
                integrals[k][j] += nodes[k] * weights[m] * at(s).rise[j] * nodes[j] / s;
            }
        }
    }

    void expand(std::size_t k) {
        row terms{};
        terms[0] = 1 / nodes[k];
        for (std::size_t j = 0; j < points; ++j) {
            for (std::size_t m = points; j != k && m-- > 0;)
                terms[m] = ((m > 0 ? terms[m - 1] : Real(0)) - nodes[j] * terms[m]) /
                           (nodes[k] - nodes[j]);
        }
        for (std::size_t m = 0; m < points; ++m)
            powers[m][k] = terms[m];
    }
};

template <class Real>
Real weigh(const std::array<Real, points>& weights, const Real* rises) {
    // Two sums, since one would wait for itself.
    return (weights[0] * rises[0] + weights[2] * rises[2] + weights[4] * rises[4]) +
           (weights[1] * rises[1] + weights[3] * rises[3] + weights[5] * rises[5]);
}

} // namespace conformable::detail::boundary

#endif
