// The errors of a solution. Those that each interval makes by itself guide the mesh. The true ones,
// which include what is carried along, show when every interval is halved.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_ERROR_ESTIMATE_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_ERROR_ESTIMATE_HPP

#include <conformable/detail/boundary/allowance.hpp>
#include <conformable/detail/boundary/newton_matrix.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail::boundary {

template <class Real, std::size_t Size>
class error_estimate {
    using curve = spline<Real, Size>;
    using numbers = std::vector<Real>;

public:
    error_estimate(collocation<Real, Size>& f, newton_matrix<Real, Size>& matrix)
        : f_(f), matrix_(matrix) {}

    /// Of each interval, in tolerances.
    std::vector<double> local;
    /// Of each component: the size whose rounding is what the rounding of f does to it.
    numbers blurs;

    /// For the solution at which the matrix was last factored. Unless it `probes`, it counts only
    /// on the rounding of each value itself.
    void measure(const curve& u, bool probes) {
        find_allowed(f_.problem, u, asked_);
        probe_.assign(u.values.size(), Real(0));
        if (probes)
            probe_rounding(u);
        find_noise(u);
        const std::size_t n = u.size();
        // An error far above a whole component is the edge of something that the points have
        // missed.
        for (std::size_t j = 0; j < n; ++j) {
            const Real most = 64 * u.peak(j) + sqrt(smallest_normal<Real>());
            for (std::size_t k = j; k < asked_.size(); k += n)
                asked_[k] = (std::min)(asked_[k], most);
        }
        local.assign(u.intervals(), 0);
        own_.assign(asked_.size(), Real(0));
        f_.visit_defects(u, [&](std::size_t i, std::size_t end, Real* defect) {
            matrix_.to_error(i, end, defect);
            for (std::size_t j = 0, k = i * n; j < n; ++j, ++k) {
                if (abs(defect[j]) > abs(own_[k])) {
                    own_[k] = defect[j];
                    local[i] =
                        (std::max)(local[i], static_cast<double>(Real(abs(own_[k]) / allowed(k))));
                }
            }
        });
    }

    struct verdict {
        double in_tolerances = 0; ///< with those raised to what rounding permits
        double as_asked = 0;
        double of_peak = 0;
        double moved = 0; ///< by the halving, as a share of the peak
    };

    /// After `measure` of a solution on a halved mesh. `change` is what that has added to the
    /// solution before, whose local errors were `coarse`.
    verdict judge(const curve& u, const numbers& change, const std::vector<double>& coarse) {
        const std::size_t n = u.size();
        const bool has_rough = carry_rough_errors(u, coarse);
        verdict found;
        const auto raise = [](double& largest, const Real& other) {
            largest = (std::max)(largest, static_cast<double>(other));
        };
        for (std::size_t j = 0; j < n; ++j) {
            // A component that is only rounding is measured by what it could have been.
            const Real peak = u.peak(j);
            const bool is_noise = peak <= 1024 * epsilon<Real>() * blurs[j];
            const Real per_peak =
                1 / (std::max)(is_noise ? blurs[j] : peak, smallest_normal<Real>());
            for (std::size_t i = 0, k = j; i < u.intervals(); ++i, k += n) {
                const auto at_ends = [&](const numbers& x, std::size_t first, std::size_t last) {
                    return largest_magnitude(x[first * u.block() + j], x[last * u.block() + j]);
                };
                const Real inside = largest_in_block(&change[i * u.block()], n, j);
                const Real error = std::max<Real>(inside / gain_inside, abs(own_[k])) +
                                   at_ends(change, i - i % 2, i - i % 2 + 2) +
                                   (has_rough ? at_ends(probe_, i, i + 1) : Real(0));
                raise(found.in_tolerances, error / allowed(k));
                // The rounding of a time moves a steep curve, whatever the mesh. At α = 1 that is
                // only in an f that reads t.
                const auto [low, high] = u.range(i, j);
                const Real shift = epsilon<Real>() * largest_magnitude(u.mesh[i], u.mesh[i + 1]) *
                                   (high - low) / u.width(i);
                const Real certain = (std::max)(error, noise_[k]) +
                                     (f_.where.clock().is_linear() ? Real(0) : Real(shift / 4));
                raise(found.as_asked, is_noise ? Real(0) : Real(certain / asked_[k]));
                raise(found.of_peak, ((std::max)(error, noise_[k]) + 2 * shift) * per_peak);
                raise(found.moved, inside * per_peak);
            }
        }
        return found;
    }

private:
    /// Halving divides the error inside a smooth interval by 128. No gain is counted on for the
    /// error that is carried from node to node, since a kink or a singular end allows little.
    static constexpr int gain_inside = 64;
    /// The ends of an interval may show only so small a part of a kink inside it.
    static constexpr int rough_margin = 4;
    /// No tolerance is below so many times the noise.
    static constexpr int above_noise = 16;

    Real allowed(std::size_t k) const { return std::max<Real>(asked_[k], above_noise * noise_[k]); }

    /// What the solution does if every equation is off by the rounding of its terms.
    void probe_rounding(const curve& u) {
        const std::size_t n = u.size();
        const std::size_t count = u.intervals();
        numbers terms(n);
        for (std::size_t i = 0, piece = 0; i < count; ++i) {
            for (std::size_t j = 0; j < n; ++j)
                terms[j] = (matrix_.terms_of_slope(i, 0, j, u.node(i)) +
                            matrix_.terms_of_slope(i, 1, j, u.node(i + 1))) /
                               2 +
                           u.width(i) * abs(f_.slope(i, points / 2)[j]);
            f_.add_stairs(u, i, piece = f_.where.piece_of(u.mesh[i], piece), terms.data());
            for (std::size_t j = 0; j < n; ++j)
                std::fill_n(&probe_[i * u.block() + n + j * points], points,
                            static_cast<Real>(0.5 + irregular(j)) * terms[j]);
        }
        for (std::size_t j = 0; j < n; ++j)
            probe_[count * u.block() + j] =
                static_cast<Real>(irregular(n + j) + (j % 2 == 0 ? 0.5 : -1.5)) *
                matrix_.terms_of_condition(j, u.node(0), u.node(count));
        matrix_.solve(probe_);
    }

    void find_noise(const curve& u) {
        const std::size_t n = u.size();
        const std::size_t count = u.intervals();
        noise_.resize(count * n);
        blurs.assign(n, Real(0));
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t j = 0; j < n; ++j) {
                const Real blur =
                    largest_in_block(&probe_[i * u.block()], n, j) + 2 * u.extent(i, j);
                blurs[j] = (std::max)(blurs[j], blur);
                noise_[i * n + j] = epsilon<Real>() * blur;
            }
        }
    }

    /// Where halving has gained little, as at a kink, both solutions may be off alike. This carries
    /// the errors of such intervals to all nodes, and gives whether there were any.
    bool carry_rough_errors(const curve& u, const std::vector<double>& coarse) {
        bool has_rough = false;
        for (std::size_t i = 0; i < u.intervals(); ++i) {
            // A smooth error can have been near a change of sign.
            const double before = (std::max)({coarse[i / 2], coarse[i < 2 ? 0 : i / 2 - 1],
                                              coarse[(std::min)(i / 2 + 1, coarse.size() - 1)]});
            if (16 * local[i] <= before)
                continue;
            if (!std::exchange(has_rough, true))
                probe_.assign(u.values.size(), Real(0));
            for (std::size_t j = 0, k = i * u.size(); j < u.size(); ++j, ++k)
                probe_[i * u.block() + j] =
                    abs(own_[k]) > 4 * noise_[k] ? Real(rough_margin * own_[k]) : Real(0);
        }
        if (has_rough)
            matrix_.solve(probe_, true);
        return has_rough;
    }

    collocation<Real, Size>& f_;
    newton_matrix<Real, Size>& matrix_;
    // Of each component on each interval.
    numbers asked_;
    numbers noise_;
    numbers own_;
    numbers probe_;
};

} // namespace conformable::detail::boundary

#endif
