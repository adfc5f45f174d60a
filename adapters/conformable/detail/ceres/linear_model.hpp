// What the data determines near a point.
#ifndef CONFORMABLE_DETAIL_CERES_LINEAR_MODEL_HPP
#define CONFORMABLE_DETAIL_CERES_LINEAR_MODEL_HPP

#include <conformable/detail/ceres/differences.hpp>

#include <Eigen/SVD>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace conformable::detail::fitting {

/// After 3.4, Eigen takes the options in the type, and means to drop the other form.
inline auto thin_svd(const Eigen::MatrixXd& matrix) {
    constexpr int method = Eigen::HouseholderQRPreconditioner;
    constexpr int thin = Eigen::ComputeThinU | Eigen::ComputeThinV;
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
    return Eigen::JacobiSVD<Eigen::MatrixXd, method | thin>(matrix);
#else
    return Eigen::JacobiSVD<Eigen::MatrixXd, method>(matrix, thin);
#endif
}

/// A step in the unknowns, and the change of the residuals that comes with it.
struct displacement {
    column step;
    column change;
};

/// The singular value decomposition of the Jacobian, with columns of length 1. A direction is
/// determined if its singular value is above the error of the differences along it. Ceres' own
/// covariance does not tell which parameters the other directions move.
class linear_model {
public:
    linear_model(const std::vector<slope>& slopes, const column& residuals)
        : step_(slopes.size()), variance_(slopes.size()), norms_(slopes.size()) {
        const auto count = static_cast<Eigen::Index>(slopes.size());
        if (count == 0)
            return;
        Eigen::MatrixXd jacobian =
            Eigen::MatrixXd::Zero((std::max)(residuals.size(), count), count);
        column errors(count);
        for (std::size_t k = 0; k < slopes.size(); ++k) {
            const auto j = static_cast<Eigen::Index>(k);
            norms_[k] = slopes[k].values.blueNorm();
            errors[j] = slopes[k].error;
            if (norms_[k] > 0)
                jacobian.col(j).head(residuals.size()) = slopes[k].values / norms_[k];
        }
        const auto svd = thin_svd(jacobian);
        for (Eigen::Index j = 0; j < count; ++j) {
            const column direction = svd.matrixV().col(j);
            const double noise = 1e-6 + 4 * direction.cwiseProduct(errors).norm();
            if (svd.singularValues()[j] > noise)
                add(direction / svd.singularValues()[j],
                    svd.matrixU().col(j).head(residuals.size()), residuals);
            else
                undetermined_.emplace_back(direction / noise);
        }
    }

    std::size_t rank() const { return step_.size() - undetermined_.size(); }
    /// The length of that part of the residuals which a Gauss-Newton step would remove.
    double removable() const { return removable_; }
    /// That step, in unknown k.
    double step(std::size_t k) const { return norms_[k] > 0 ? step_[k] / norms_[k] : 0; }

    /// For each undetermined direction, a step that changes the residuals by at most 1.
    std::vector<column> valleys() const {
        std::vector<column> steps;
        for (const column& direction : undetermined_)
            steps.push_back(in_unknowns(direction));
        return steps;
    }

    /// For each determined direction, a step that changes the residuals by 1.
    std::vector<column> unit_steps() const {
        std::vector<column> steps;
        for (const column& inverse : inverses_)
            steps.push_back(in_unknowns(inverse));
        return steps;
    }

    bool is_idle(std::size_t k) const { return norms_[k] == 0; }

    /// Adds the step in the determined directions that undoes most of the change.
    void compensate(displacement& move) const {
        for (std::size_t j = 0; j < effects_.size(); ++j) {
            const double part = effects_[j].dot(move.change);
            move.step -= part * in_unknowns(inverses_[j]);
            move.change -= part * effects_[j];
        }
    }

    /// The standard error of unknown k, for data whose standard deviation is 1. Noise moves an
    /// undetermined direction's entry by at most the noise times that error.
    double spread(std::size_t k) const {
        const double spread = std::sqrt(variance_[k]);
        const bool is_free =
            std::any_of(undetermined_.begin(), undetermined_.end(), [&](const column& direction) {
                return std::abs(direction.data()[k]) > spread;
            });
        return is_free || norms_[k] == 0 ? std::numeric_limits<double>::infinity()
                                         : spread / norms_[k];
    }

    /// Of two unknowns whose spreads are finite.
    double correlation(std::size_t j, std::size_t k) const {
        double sum = 0;
        for (const column& inverse : inverses_)
            sum += inverse.data()[j] * inverse.data()[k];
        return j == k ? 1 : sum / std::sqrt(variance_[j] * variance_[k]);
    }

private:
    column in_unknowns(column scaled) const {
        for (std::size_t k = 0; k < norms_.size(); ++k)
            scaled.data()[k] = norms_[k] > 0 ? scaled.data()[k] / norms_[k] : 0;
        return scaled;
    }

    void add(const column& inverse, const column& effect, const column& residuals) {
        const double residual = effect.dot(residuals);
        effects_.push_back(effect);
        inverses_.push_back(inverse);
        removable_ = std::hypot(removable_, residual);
        for (std::size_t k = 0; k < step_.size(); ++k) {
            step_[k] -= inverse.data()[k] * residual;
            variance_[k] += inverse.data()[k] * inverse.data()[k];
        }
    }

    numbers step_;
    numbers variance_;
    numbers norms_;
    std::vector<column> inverses_;     // the determined directions, each over its singular value
    std::vector<column> effects_;      // of those on the residuals, of length 1
    std::vector<column> undetermined_; // each over its noise
    double removable_ = 0;
};

} // namespace conformable::detail::fitting

#endif
