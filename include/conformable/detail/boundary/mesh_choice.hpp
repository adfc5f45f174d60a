// Moves a mesh so that its intervals have equal errors (de Boor, Good approximation by splines with
// variable knots II, 1973).
#ifndef CONFORMABLE_DETAIL_BOUNDARY_MESH_CHOICE_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_MESH_CHOICE_HPP

#include <conformable/detail/boundary/domain.hpp>
#include <conformable/detail/boundary/gauss.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail::boundary {

/// Into how many parts each interval should be cut, for its error to reach the goal. An error far
/// above those of both neighbours comes from a kink or a singular end, and falls only at order 2.
inline std::vector<double> parts_for(const std::vector<double>& errors, double goal, double least,
                                     double most) {
    constexpr double lone = 100;
    std::vector<double> parts(errors.size());
    for (std::size_t i = 0; i < errors.size(); ++i) {
        const double around =
            (std::max)(i > 0 ? errors[i - 1] : 0, i + 1 < errors.size() ? errors[i + 1] : 0);
        parts[i] = std::pow(errors[i] / goal, 1.0 / (points + 1));
        if (const double excess = errors[i] / (lone * around + goal); excess > 1)
            parts[i] = (std::max)(parts[i], std::sqrt(excess));
        parts[i] = is_nan(parts[i]) ? most : std::clamp(parts[i], least, most);
    }
    return parts;
}

/// The widths of the new mesh grow at most in proportion to the distance. A long interval next to a
/// layer would not damp what is left of it.
template <class Real>
class mesh_choice {
public:
    mesh_choice(const domain<Real>& where, const std::vector<Real>& mesh,
                const std::vector<double>& parts) {
        const std::size_t count = parts.size();
        std::vector<Real> wanted(count);
        std::vector<Real> at_nodes(count + 1, largest_finite<Real>());
        for (std::size_t i = 0; i < count; ++i) {
            wanted[i] = std::max<Real>((mesh[i + 1] - mesh[i]) / static_cast<Real>(parts[i]),
                                       narrowest(mesh[i], mesh[i + 1]));
            at_nodes[i] = (std::min)(at_nodes[i], wanted[i]);
            at_nodes[i + 1] = std::min<Real>(wanted[i], at_nodes[i] + grown(mesh[i + 1] - mesh[i]));
        }
        for (std::size_t i = count; i-- > 0;)
            at_nodes[i] =
                std::min<Real>(at_nodes[i], at_nodes[i + 1] + grown(mesh[i + 1] - mesh[i]));
        cells_.reserve(2 * count);
        for (std::size_t i = 0, piece = 0; i < count; ++i) {
            add_cells({mesh[i], at_nodes[i]}, {mesh[i + 1], at_nodes[i + 1]}, wanted[i]);
            if (mesh[i + 1] == where.walls()[piece + 1].tau)
                fill_piece(where.walls()[piece++].tau);
        }
        nodes_.push_back(mesh.back());
    }

    std::vector<Real> take() { return std::move(nodes_); }

    /// An interval must be long enough to be halved, and to keep its points apart.
    static Real narrowest(const Real& start, const Real& end) {
        return shortest_step(largest_magnitude(start, end)) + sqrt(smallest_normal<Real>());
    }

private:
    struct mark {
        Real tau;
        Real width;
    };
    /// A stretch over which the new intervals are even.
    struct cell {
        Real end;
        Real share; ///< how many of them it holds
    };

    static Real grown(const Real& distance) { return 2 * distance; }

    void add_cells(const mark& start, const mark& end, const Real& wanted) {
        const Real length = end.tau - start.tau;
        const Real middle = (std::min)(
            {wanted, Real(start.width + grown(length / 2)), Real(end.width + grown(length / 2))});
        if (4 * (std::min)(start.width, end.width) >= (std::min)(middle, length))
            return cells_.push_back({end.tau, length / middle});
        const mark half{start.tau + length / 2, middle};
        add_cells(start, half, wanted);
        add_cells(half, end, wanted);
    }

    void fill_piece(Real start) {
        Real total = 0;
        for (const cell& each : cells_)
            total += each.share;
        // Rounding must not add an interval.
        const Real count = std::max<Real>(ceil(total - static_cast<Real>(0.01)), 1);
        nodes_.push_back(start);
        Real passed = 0;
        Real next = 1;
        for (const cell& each : cells_) {
            for (; next < count && next * total <= (passed + each.share) * count; ++next)
                nodes_.push_back(start + (each.end - start) *
                                             ((next * total / count - passed) / each.share));
            passed += each.share;
            start = each.end;
        }
        cells_.clear();
    }

    std::vector<cell> cells_;
    std::vector<Real> nodes_;
};

} // namespace conformable::detail::boundary

#endif
