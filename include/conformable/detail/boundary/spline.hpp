// A polynomial on each interval of a mesh in τ.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_SPLINE_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_SPLINE_HPP

#include <conformable/detail/boundary/gauss.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail::boundary {

/// Each interval has a *block* of numbers: the state at its start, and then the rises of one
/// component after another. The state at the end comes last. Residuals and corrections have the
/// same layout. `Size` is the number of components, or 0 if only the run knows it.
template <class Real, std::size_t Size>
class spline {
public:
    spline() = default;
    spline(std::size_t components, std::vector<Real> nodes)
        : mesh(std::move(nodes)), values(components * (intervals() * (points + 1) + 1)),
          size_(components) {}

    /// Through the values that state(τ, interval, out) gives.
    template <class Function>
    static spline through(std::size_t components, std::vector<Real> nodes, Function state) {
        spline u(components, std::move(nodes));
        const gauss_rule<Real>& rule = gauss_rule<Real>::get();
        std::vector<Real> y(components);
        for (std::size_t i = 0; i < u.intervals(); ++i) {
            state(u.mesh[i], i, u.node(i));
            for (std::size_t k = 0; k < points; ++k) {
                state(Real(u.mesh[i] + rule.nodes[k] * u.width(i)), i, y.data());
                for (std::size_t j = 0; j < u.size(); ++j)
                    u.rises(i, j)[k] = y[j] - u.node(i)[j];
            }
        }
        state(u.mesh.back(), u.intervals() - 1, u.node(u.intervals()));
        return u;
    }

    std::vector<Real> mesh;
    std::vector<Real> values;

    std::size_t size() const { return Size > 0 ? Size : size_; }
    std::size_t block() const { return size() * (points + 1); }
    std::size_t intervals() const { return mesh.size() - 1; }
    Real width(std::size_t i) const { return mesh[i + 1] - mesh[i]; }

    Real* node(std::size_t i) { return values.data() + i * block(); }
    const Real* node(std::size_t i) const { return values.data() + i * block(); }
    Real* rises(std::size_t i, std::size_t j) { return node(i) + size() + j * points; }
    const Real* rises(std::size_t i, std::size_t j) const { return node(i) + size() + j * points; }

    /// The least and the largest value of component j at the ends and the points of interval i.
    std::pair<Real, Real> range(std::size_t i, std::size_t j) const {
        const Real& start = node(i)[j];
        Real low = std::min<Real>(0, node(i + 1)[j] - start);
        Real high = std::max<Real>(0, node(i + 1)[j] - start);
        for (std::size_t k = 0; k < points; ++k) {
            low = (std::min)(low, rises(i, j)[k]);
            high = (std::max)(high, rises(i, j)[k]);
        }
        return {start + low, start + high};
    }

    Real extent(std::size_t i, std::size_t j) const {
        const auto [low, high] = range(i, j);
        return std::max<Real>(-low, high);
    }

    Real peak(std::size_t j) const {
        Real largest = 0;
        for (std::size_t i = 0; i < intervals(); ++i)
            largest = (std::max)(largest, extent(i, j));
        return largest;
    }

    void clear(std::size_t j) {
        node(intervals())[j] = 0;
        for (std::size_t i = 0; i < intervals(); ++i) {
            node(i)[j] = 0;
            std::fill_n(rises(i, j), points, Real(0));
        }
    }

    /// The same curve, with every interval cut in two.
    spline halved() const {
        std::vector<Real> nodes(2 * intervals() + 1, mesh.back());
        for (std::size_t i = 0; i < intervals(); ++i) {
            nodes[2 * i] = mesh[i];
            nodes[2 * i + 1] = mesh[i] + width(i) / 2;
        }
        spline u(size(), std::move(nodes));
        const auto& halves = gauss_rule<Real>::get().halves;
        for (std::size_t i = 0; i < intervals(); ++i) {
            for (std::size_t j = 0; j < size(); ++j) {
                const Real middle = weigh(halves.back(), rises(i, j));
                u.node(2 * i)[j] = node(i)[j];
                u.node(2 * i + 1)[j] = node(i)[j] + middle;
                for (std::size_t k = 0; k < points; ++k) {
                    u.rises(2 * i, j)[k] = weigh(halves[k], rises(i, j));
                    u.rises(2 * i + 1, j)[k] = weigh(halves[points + k], rises(i, j)) - middle;
                }
            }
        }
        std::copy_n(node(intervals()), size(), u.node(u.intervals()));
        return u;
    }

    /// Its interpolant on another mesh with the same ends.
    spline moved_to(std::vector<Real> nodes) const {
        std::vector<Real> powers(size() * points);
        std::size_t i = 0;
        std::size_t expanded = intervals();
        return through(size(), std::move(nodes), [&](const Real& tau, std::size_t, Real* out) {
            while (i + 1 < intervals() && tau >= mesh[i + 1])
                ++i;
            for (std::size_t k = 0; expanded != i && k < size() * points; ++k)
                powers[k] = power(i, k / points, k % points + 1);
            expanded = i;
            const Real s = (tau - mesh[i]) / width(i);
            for (std::size_t j = 0; j < size(); ++j) {
                Real sum = 0;
                for (std::size_t m = points; m-- > 0;)
                    sum = (sum + powers[j * points + m]) * s;
                out[j] = node(i)[j] + sum;
            }
        });
    }

    /// The coefficient of s^m, for m above 0.
    Real power(std::size_t i, std::size_t j, std::size_t m) const {
        return weigh(gauss_rule<Real>::get().powers[m - 1], rises(i, j));
    }

private:
    std::size_t size_ = Size;
};

} // namespace conformable::detail::boundary

#endif
