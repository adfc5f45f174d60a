// Finds an eigenvalue by its index, and its eigenfunction. The mesh is refined until that is right
// between the nodes too, and then halved to learn the true errors.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_SPECTRUM_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_SPECTRUM_HPP

#include <conformable/detail/boundary/collocation.hpp>
#include <conformable/detail/boundary/mesh_choice.hpp>
#include <conformable/detail/boundary/record.hpp>
#include <conformable/detail/boundary/shooting.hpp>
#include <conformable/detail/support/text.hpp>

#include <boost/cstdint.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

namespace conformable::detail::boundary {

template <class Real>
class mode_finder {
    using curve = spline<Real, 2>;

public:
    /// Throws std::runtime_error if it finds none.
    mode_finder(const spectral_problem<Real>& problem, std::size_t index)
        : problem_(problem), where_(spectral_name, problem.alpha, problem.t0, problem.t1),
          shots_(problem, where_), index_(index) {
        try {
            find();
        } catch (const method_stopped& stopped) {
            throw_error<std::runtime_error>(spectral_name, "cannot find eigenvalue ", index, ": ",
                                            stopped.reason);
        }
    }

    const Real& eigenvalue() const { return lambda_; }

    template <class State>
    record<State, Real> eigenfunction(const State& like) const {
        if (!(error_ < 0.01))
            throw_error<std::runtime_error>(
                spectral_name, "eigenvalue ", index_,
                " is so near another that rounding mixes their "
                "eigenfunctions. Use a symmetry, and half the interval");
        record<State, Real> kept = record_of_spline(u_, where_, like);
        kept.error = error_;
        kept.is_relative_to_peak = true;
        kept.rel_tol = static_cast<Real>(first_goal);
        kept.abs_tols = {Real(0), Real(kept.rel_tol * unit_of_flux())};
        if (error_ > 1e-7)
            kept.warning = joined(
                {"conformable::", spectral_name, ": the error may be ",
                 rounded(error_, std::ios::scientific, 0),
                 " of the peak, since another eigenvalue is very near or an end is singular"});
        return kept;
    }

private:
    /// The local error of the eigenfunction as a share of its peak, before the halving.
    static constexpr double first_goal = 2e-9;
    /// The change of the eigenvalue by the halving, as a share of its terms.
    static constexpr double agreement = 2e-11;
    /// The radians that an interval may span. With π it could hold two zeros.
    static constexpr double most_phase = 2;
    /// After so many e-foldings, y no longer matters.
    static constexpr int deep = 40;
    static constexpr std::size_t first_intervals = 128;
    static constexpr std::size_t most_intervals = 200'000;
    static constexpr int most_rounds = 100;

    void find() {
        shots_.set_mesh(where_.even_mesh(first_intervals));
        estimate();
        double goal = first_goal;
        for (int round = 0, halvings = 0; round < most_rounds && halvings < 4; ++round) {
            solve();
            std::vector<double> parts = parts_for(local_errors(), goal, 0, 16);
            follow_decay(parts);
            if (refine(parts))
                continue;
            if (effect_of_stairs() > static_cast<Real>(16 * agreement) * size_of_terms())
                stop_method(
                    "t has too few digits where the coefficients are steep. Shift t so that a "
                    "singular end, or the terminal, is at 0");
            const Real coarse = lambda_;
            curve change = u_.halved();
            shots_.set_mesh(change.mesh);
            solve();
            for (std::size_t k = 0; k < change.values.size(); ++k)
                change.values[k] -= u_.values[k];
            error_ =
                static_cast<double>(std::max<Real>(shots_.misfit(), change.peak(0) / u_.peak(0)));
            if (abs(lambda_ - coarse) <= static_cast<Real>(agreement) * size_of_terms())
                return;
            goal /= 64;
            ++halvings;
        }
        stop_method("the mesh did not settle. An end may be too singular for its condition");
    }

    /// By the rule of Wentzel, Kramers and Brillouin, to a factor of two in the height above q / w.
    void estimate() {
        lambda_ = infinity<Real>();
        Real path = 0;
        for (std::size_t i = 0; i < shots_.intervals(); ++i) {
            const coefficients<Real>& own = shots_.on(i)[points / 2];
            lambda_ = std::min<Real>(lambda_, own.q / own.w);
            path += shots_.width(i) * sqrt(Real(own.w / own.p));
        }
        const Real phase = static_cast<Real>(index_ + 1) * boost::math::constants::pi<Real>();
        gap_ = phase * phase / (path * path);
        for (;; gap_ *= 2) {
            Real sum = 0;
            for (std::size_t i = 0; i < shots_.intervals(); ++i)
                sum += shots_.width(i) *
                       sqrt(std::max<Real>(shots_.on(i)[points / 2].waviness(lambda_ + gap_), 0));
            if (!(sum < phase / 2))
                break;
        }
        lambda_ += gap_;
        step_ = gap_ / 4;
    }

    /// The eigenvalue and the eigenfunction on this mesh, or on one that is fine enough to count.
    void solve() {
        using boost::math::tools::toms748_solve;
        std::size_t node = 0;
        const auto mismatch = [&](const Real& lambda) {
            return shots_.mismatch(lambda, index_, node);
        };
        Real low = 0;
        Real high = 0;
        Real at_low = 1;
        Real at_high = 1;
        for (Real below = step_, above = step_; !(at_low <= 0 && at_high >= 0);) {
            low = lambda_ - below;
            high = lambda_ + above;
            if (!is_finite(Real(high - low)))
                stop_method("it is not finite");
            follow_waves(high);
            node = waviest_node(high);
            below *= (at_low = mismatch(low)) > 0 ? 4 : 1;
            above *= (at_high = mismatch(high)) < 0 ? 4 : 1;
        }
        boost::uintmax_t tries = 400;
        const auto is_narrow = [&](const Real& a, const Real& b) {
            return b - a <= epsilon<Real>() * largest_magnitude(a, b, Real(gap_ / 1024));
        };
        const auto [first, second] =
            toms748_solve(mismatch, low, high, at_low, at_high, is_narrow, tries);
        const Real before = std::exchange(lambda_, (first + second) / 2);
        step_ = std::clamp<Real>(abs(lambda_ - before), static_cast<Real>(1e-9) * size_of_gap(),
                                 size_of_gap());
        u_ = shots_.eigenfunction(lambda_, index_);
    }

    Real size_of_gap() const { return gap_ + abs(lambda_) / 1'000'000; }

    std::size_t waviest_node(const Real& lambda) const {
        std::size_t best = 1;
        Real most = -infinity<Real>();
        // By the height above q / w, and away from a singular end.
        const std::size_t margin = shots_.intervals() / 8;
        for (std::size_t i = margin; i < shots_.intervals() - margin; ++i) {
            const coefficients<Real>& own = shots_.on(i)[0];
            if (const Real height = lambda - own.q / own.w; height > most)
                best = i, most = height;
        }
        return best;
    }

    void follow_waves(const Real& lambda) {
        for (std::vector<double> parts;;) {
            parts.assign(shots_.intervals(), 0);
            for (std::size_t i = 0; i < parts.size(); ++i) {
                Real most = 0;
                for (std::size_t k = 0; k < points; ++k)
                    most = (std::max)(most, shots_.on(i)[k].waviness(lambda));
                parts[i] = static_cast<double>(Real(shots_.width(i) * sqrt(most))) / most_phase;
            }
            if (refine(parts))
                continue;
            if (*std::max_element(parts.begin(), parts.end()) > 1)
                stop_method("y oscillates ever faster, so the problem is too singular");
            return;
        }
    }

    /// Cuts the intervals over which y decays much. Deep in a barrier that is needless, and beside
    /// a singular end it would never end.
    void follow_decay(std::vector<double>& parts) const {
        const std::size_t count = shots_.intervals();
        for (const bool is_forward : {true, false}) {
            // In e-foldings from where some eigenfunction could be large.
            Real depth = (is_forward ? problem_.left : problem_.right).b != 0 ? 0 : deep;
            for (std::size_t passed = 0; passed < count; ++passed) {
                const std::size_t i = is_forward ? passed : count - 1 - passed;
                Real least = largest_finite<Real>();
                for (std::size_t k = 0; k < points; ++k)
                    least = std::clamp<Real>(-shots_.on(i)[k].waviness(lambda_), 0, least);
                const bool is_outer = (i == 0 || i + 1 == count) &&
                                      65536 * shots_.width(i) < where_.length() &&
                                      shots_.width(i) * sqrt(least) < 4 * shots_.most_decay;
                if ((depth < deep || least == 0) && !is_outer)
                    parts[i] =
                        (std::max)(parts[i], static_cast<double>(shots_.decay_over(lambda_, i)) /
                                                 shots_.most_decay);
                depth = least == 0 ? Real(0) : Real(depth + shots_.width(i) * sqrt(least));
            }
        }
    }

    /// What the rounding of t may have done to the eigenvalue.
    Real effect_of_stairs() const {
        Real sum = 0;
        for (std::size_t i = 0; i < u_.intervals(); ++i) {
            const Real t = where_.time_at(
                u_.mesh[i] + gauss_rule<Real>::get().nodes[points / 2] * u_.width(i), 0);
            const coefficients<Real>& here = shots_.on(i)[points / 2];
            const auto there = coefficients<Real>::at(problem_, where_.stair_at(t, 0).t);
            const Real y = u_.node(i)[0] + u_.rises(i, 0)[points / 2];
            const Real v = u_.node(i)[1] + u_.rises(i, 1)[points / 2];
            sum += u_.width(i) * (abs(1 / there.p - 1 / here.p) * v * v +
                                  abs(there.q - here.q - lambda_ * (there.w - here.w)) * y * y);
        }
        return sum;
    }

    /// The powers of a singular coefficient must not overflow.
    Real narrowest(std::size_t i) const {
        return mesh_choice<Real>::narrowest(shots_.mesh()[i], shots_.mesh()[i + 1]) +
               static_cast<Real>(1e-50) * where_.length() +
               4 * where_.stair_at(where_.time_at(shots_.mesh()[i], 0), 0).tau;
    }

    /// Cuts each interval that asks for more than one part, and gives whether there was any. No
    /// node moves, since in a cluster the eigenfunction may lie elsewhere on the next mesh.
    bool refine(const std::vector<double>& parts) {
        const std::vector<Real>& mesh = shots_.mesh();
        std::vector<Real> nodes;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            double count = parts[i] > 1 ? (std::min)(std::ceil(1.1 * parts[i]), 64.0) : 1;
            count =
                count > 1 && shots_.width(i) > static_cast<Real>(count) * narrowest(i) ? count : 1;
            const Real width = shots_.width(i) / static_cast<Real>(count);
            for (int k = 0; k < static_cast<int>(count); ++k)
                nodes.push_back(mesh[i] + k * width);
            if (nodes.size() > most_intervals)
                stop_method("the mesh would need more than ", most_intervals, " intervals");
        }
        nodes.push_back(mesh.back());
        if (nodes.size() == mesh.size())
            return false;
        shots_.set_mesh(std::move(nodes));
        return true;
    }

    /// The eigenvalue is a sum of integrals, and this is the sum of their sizes.
    Real size_of_terms() const {
        Real sum = 0;
        for (std::size_t i = 0; i < u_.intervals(); ++i) {
            const coefficients<Real>& own = shots_.on(i)[points / 2];
            const Real y = u_.node(i)[0] + u_.rises(i, 0)[points / 2];
            const Real v = u_.node(i)[1] + u_.rises(i, 1)[points / 2];
            sum += u_.width(i) * (v * v / own.p + abs(own.q) * y * y);
        }
        return abs(lambda_) + (sum + gap_) / 1024;
    }

    /// A size for v, which may be zero throughout.
    Real unit_of_flux() const {
        return u_.peak(1) +
               u_.peak(0) * shots_.on(u_.intervals() / 2)->p / (1024 * where_.length());
    }

    /// From the defects, as for any two-point problem.
    std::vector<double> local_errors() const {
        boundary_problem<Real> first_order{2, problem_.alpha, problem_.t0, problem_.t1};
        first_order.system = [&](const Real* y, Real* slope, const Real& t) {
            const auto own = coefficients<Real>::at(problem_, t);
            slope[0] = y[1] / own.p;
            slope[1] = (own.q - lambda_ * own.w) * y[0];
        };
        const Real of_y = u_.peak(0);
        const Real of_v = unit_of_flux();
        std::vector<double> errors(u_.intervals());
        collocation<Real, 2>(first_order, where_)
            .visit_defects(u_, [&](std::size_t i, std::size_t, const Real* defect) {
                const Real share =
                    largest_magnitude(Real(defect[0] / of_y), Real(defect[1] / of_v));
                errors[i] = (std::max)(
                    errors[i], static_cast<double>(Real(share * gauss_rule<Real>::get().nodes[0])));
            });
        return errors;
    }

    const spectral_problem<Real>& problem_;
    domain<Real> where_;
    shooting<Real> shots_;
    std::size_t index_;
    Real lambda_ = 0;
    Real gap_ = 0;  ///< about the height of the eigenvalue above the least q / w
    Real step_ = 0; ///< by which the next mesh may move it
    curve u_;
    double error_ = 0;
};

} // namespace conformable::detail::boundary

#endif
