// The collocation equations of a two-point problem, in τ (Ascher, Christiansen and Russell, ACM
// Transactions on Mathematical Software 7, 1981).
#ifndef CONFORMABLE_DETAIL_BOUNDARY_COLLOCATION_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_COLLOCATION_HPP

#include <conformable/detail/boundary/domain.hpp>
#include <conformable/detail/boundary/spline.hpp>
#include <conformable/detail/equation/boundary_problem.hpp>
#include <conformable/detail/equation/counts.hpp>
#include <conformable/detail/support/table.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

namespace conformable::detail::boundary {

/// In the layout of a spline, a residual has the gap to the next node in place of each node, the
/// conditions in place of the last, and h f - y' in place of each rise.
template <class Real, std::size_t Size>
class collocation {
public:
    using curve = spline<Real, Size>;

    collocation(const boundary_problem<Real>& given, const domain<Real>& its_domain)
        : problem(given), where(its_domain) {
        y_.resize(problem.size);
        slope_.resize(problem.size);
    }

    const boundary_problem<Real>& problem;
    const domain<Real>& where;
    counts work;

    /// Must come before any use of a spline on this mesh.
    void set_mesh(const std::vector<Real>& mesh) {
        const gauss_rule<Real>& rule = gauss_rule<Real>::get();
        moments_.resize((mesh.size() - 1) * points);
        slopes_.resize(moments_.size() * size());
        for (std::size_t i = 0, piece = 0; i + 1 < mesh.size(); ++i) {
            piece = where.piece_of(mesh[i], piece);
            for (std::size_t k = 0; k < points; ++k) {
                const Real tau = mesh[i] + rule.nodes[k] * (mesh[i + 1] - mesh[i]);
                moments_[i * points + k] = {where.time_at(tau, piece), tau};
            }
        }
    }

    std::size_t size() const { return Size > 0 ? Size : problem.size; }
    const instant<Real>& moment(std::size_t i, std::size_t k) const {
        return moments_[i * points + k];
    }
    /// At point k of interval i, from the last `residual`.
    const Real* slope(std::size_t i, std::size_t k) const {
        return &slopes_[(i * points + k) * size()];
    }

    /// The derivative by τ.
    void evaluate(const Real* y, const instant<Real>& at, Real* slope) {
        ++work.evaluations;
        problem.system(y, slope, at.t);
        for (std::size_t j = 0; problem.alpha.is_per_component() && j < size(); ++j)
            slope[j] *= where.clock().speed(problem.alpha.orders()[j], at.tau);
    }

    /// Gives false if it is not finite.
    bool residual(const curve& u, std::vector<Real>& out) {
        const gauss_rule<Real>& rule = gauss_rule<Real>::get();
        const std::size_t n = size();
        out.resize(u.values.size());
        Real* block = out.data();
        for (std::size_t i = 0; i < u.intervals(); ++i, block += u.block()) {
            for (std::size_t k = 0; k < points; ++k) {
                for (std::size_t j = 0; j < n; ++j)
                    y_[j] = u.node(i)[j] + u.rises(i, j)[k];
                evaluate(y_.data(), moment(i, k), &slopes_[(i * points + k) * n]);
            }
            const Real h = u.width(i);
            for (std::size_t j = 0; j < n; ++j) {
                block[j] =
                    (u.node(i)[j] - u.node(i + 1)[j]) + weigh(rule.ends[1].rise, u.rises(i, j));
                for (std::size_t k = 0; k < points; ++k)
                    block[n + j * points + k] =
                        h * slope(i, k)[j] - weigh(rule.slopes[k], u.rises(i, j));
            }
        }
        problem.ends(u.node(0), u.node(u.intervals()), block);
        bool all_finite = true;
        for (const Real& each : out)
            all_finite &= is_finite(each);
        return all_finite;
    }

    /// After a `residual` that was not finite: the first time at which f was not, if there is one.
    std::optional<Real> time_of_nan() const {
        for (std::size_t k = 0; k < slopes_.size(); ++k) {
            if (!is_finite(slopes_[k]))
                return moments_[k / size()].t;
        }
        return std::nullopt;
    }

    /// Calls job(i, end, h f - y') for both ends of each interval. A kink or a jump in f shows
    /// there even if it lies beyond the last point.
    template <class Job>
    void visit_defects(const curve& u, Job job) {
        const gauss_rule<Real>& rule = gauss_rule<Real>::get();
        table<Real, Size> defect;
        defect.resize(size());
        bool is_known = false; // whether slope_ is that of the node
        for (std::size_t i = 0, piece = 0; i < u.intervals(); ++i) {
            piece = where.piece_of(u.mesh[i], piece);
            for (std::size_t end = 0; end < 2; ++end) {
                if (const Real& tau = u.mesh[i + end]; end == 1)
                    is_known = tau != where.walls()[piece + 1].tau &&
                               take_slope(u.node(i + 1), tau, piece);
                if (!is_known)
                    take_defect_beside(u, i, end, piece, defect.data());
                for (std::size_t j = 0; is_known && j < size(); ++j)
                    defect[j] = u.width(i) * slope_[j] - weigh(rule.ends[end].slope, u.rises(i, j));
                job(i, end, defect.data());
            }
        }
    }

    /// Adds to out_j what the rounding of t does to h f on interval i, in units of epsilon.
    void add_stairs(const curve& u, std::size_t i, std::size_t piece, Real* out) {
        // The stairs are widest at an end, and those of a small power are four times as high as
        // this one.
        const std::size_t k = i == 0 ? 0 : i + 1 == u.intervals() ? points - 1 : points / 2;
        const instant<Real>& here = moment(i, k);
        const instant<Real> stair = where.stair_at(here.t, piece);
        if (stair.tau < 4096 * epsilon<Real>() * u.width(i))
            return;
        for (std::size_t j = 0; j < size(); ++j)
            y_[j] = u.node(i)[j] + u.rises(i, j)[k];
        table<Real, Size> there = slope_;
        evaluate(y_.data(), here, slope_.data());
        evaluate(y_.data(), {stair.t, here.tau}, there.data());
        for (std::size_t j = 0; j < size(); ++j) {
            if (const Real change = abs(there[j] - slope_[j]); is_finite(change))
                out[j] += 4 * u.width(i) * change / epsilon<Real>();
        }
    }

private:
    /// A node may fall on the 0 / 0 of sin(t) / t.
    bool take_slope(const Real* y, const Real& tau, std::size_t piece) {
        evaluate(y, {where.time_at(tau, piece), tau}, slope_.data());
        return std::all_of(slope_.begin(), slope_.end(),
                           [](const Real& x) { return is_finite(x); });
    }

    /// For an end at which f must not be called. It looks ever nearer to that, and weighs each look
    /// by the stretch that it stands for.
    void take_defect_beside(const curve& u, std::size_t i, std::size_t end, std::size_t piece,
                            Real* defect) {
        const gauss_rule<Real>& rule = gauss_rule<Real>::get();
        std::fill_n(defect, size(), Real(0));
        Real stretch = rule.nodes[0];
        for (const auto& [inset, weights] : rule.beside_ends[end]) {
            for (std::size_t j = 0; j < size(); ++j)
                y_[j] = u.node(i)[j] + weigh(weights.rise, u.rises(i, j));
            take_slope(y_.data(), u.mesh[i + end] + (end == 0 ? inset : Real(-inset)) * u.width(i),
                       piece);
            for (std::size_t j = 0; j < size(); ++j) {
                const Real own = (u.width(i) * slope_[j] - weigh(weights.slope, u.rises(i, j))) *
                                 (stretch / rule.nodes[0]);
                // The polynomial may just leave the domain of f.
                defect[j] = is_finite(own) && abs(own) > abs(defect[j]) ? own : defect[j];
            }
            stretch = inset;
        }
    }

    std::vector<instant<Real>> moments_;
    std::vector<Real> slopes_;
    table<Real, Size> y_;
    table<Real, Size> slope_;
};

} // namespace conformable::detail::boundary

#endif
