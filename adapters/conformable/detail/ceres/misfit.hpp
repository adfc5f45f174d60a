// The residuals of a user's model, which may fail at any point.
#ifndef CONFORMABLE_DETAIL_CERES_MISFIT_HPP
#define CONFORMABLE_DETAIL_CERES_MISFIT_HPP

#include <conformable/detail/support/text.hpp>
#include <conformable/fit_parameter.hpp>

#include <Eigen/Core>

#include <cmath>
#include <cstddef>
#include <exception>
#include <functional>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::fitting {

using numbers = std::vector<double>;
using column = Eigen::VectorXd;

/// Values of all parameters, and the residuals there.
struct point {
    numbers values;
    column residuals;

    /// The scatter of one observation.
    double deviation() const {
        return residuals.blueNorm() / std::sqrt(static_cast<double>(residuals.size()));
    }
};

/// In deviations: a smaller change of the residuals moves no parameter by a tenth of its error.
inline constexpr double notable_change = 0.1;

inline void check_parameter(const char* where, const fit_parameter& p) {
    if (is_nan(p.lower) || is_nan(p.upper) || p.lower > p.upper)
        throw_error<std::invalid_argument>(where, "the bounds of ", one_line(p.name),
                                           " must be in order, got ", p.lower, " and ", p.upper);
    if (!is_finite(p.start) || p.start < p.lower || p.start > p.upper)
        throw_error<std::invalid_argument>(where, "the start of ", one_line(p.name),
                                           " must be finite and within its bounds [", p.lower, ", ",
                                           p.upper, "], got ", p.start);
}

inline void check_data(const char* where, const numbers& observed, const numbers& sigmas) {
    if (observed.empty())
        throw_error<std::invalid_argument>(where, "needs at least one observation, got none");
    if (sigmas.size() != observed.size())
        throw_error<std::invalid_argument>(where, "needs a sigma for each of the ", observed.size(),
                                           " observations, got ", sigmas.size());
    for (std::size_t i = 0; i < observed.size(); ++i) {
        if (!is_finite(observed[i]))
            throw_error<std::invalid_argument>(where, "observation ", i, " must be finite, got ",
                                               observed[i]);
        if (!(is_finite(sigmas[i]) && sigmas[i] > 0))
            throw_error<std::invalid_argument>(where, "sigma ", i,
                                               " must be positive and finite, got ", sigmas[i]);
    }
}

class misfit {
public:
    misfit(const char* where, std::function<numbers(const numbers&)> model, numbers observed,
           std::vector<fit_parameter> parameters, numbers sigmas)
        : where_(where), model_(std::move(model)), observed_(std::move(observed)),
          sigmas_(std::move(sigmas)), parameters_(std::move(parameters)) {
        check_data(where_, observed_, sigmas_);
        if (parameters_.empty())
            throw_error<std::invalid_argument>(where_, "needs at least one parameter, got none");
        for (std::size_t i = 0; i < parameters_.size(); ++i) {
            check_parameter(where_, parameters_[i]);
            if (parameters_[i].lower < parameters_[i].upper)
                unknowns_.push_back(i);
        }
    }

    const std::vector<fit_parameter>& parameters() const { return parameters_; }
    /// The indices of the parameters that are not fixed.
    const std::vector<std::size_t>& unknowns() const { return unknowns_; }
    /// Where and why the model last failed.
    const std::string& last_failure() const { return failure_; }

    point start() {
        numbers values;
        for (const fit_parameter& each : parameters_)
            values.push_back(each.start);
        std::optional<column> residuals = at(values);
        if (!residuals)
            throw_error<std::runtime_error>(where_, "the model must work at the start, but ",
                                            failure_);
        return {values, *residuals};
    }

    /// Nothing if the model throws a standard exception, or predicts NaN or infinity.
    std::optional<column> at(const numbers& values) {
        numbers predicted;
        try {
            predicted = model_(values);
        } catch (const std::bad_alloc&) {
            throw;
        } catch (const std::exception& error) {
            return fail(values, error.what());
        }
        if (predicted.size() != observed_.size())
            throw_error<std::invalid_argument>(
                where_, "the model must give a prediction for each of the ", observed_.size(),
                " observations, got ", predicted.size(), " at ", describe(values));
        column residuals(predicted.size());
        for (std::size_t i = 0; i < predicted.size(); ++i) {
            const double residual = (predicted[i] - observed_[i]) / sigmas_[i];
            if (!is_finite(residual))
                return fail(values, "prediction " + to_text(i) + " is " + to_text(predicted[i]));
            residuals.data()[i] = residual;
        }
        return residuals;
    }

    /// The size beside which the residuals at a point are rounded.
    double size_at(const point& here) const {
        const auto count = here.residuals.size();
        const column data =
            column::Map(observed_.data(), count).cwiseQuotient(column::Map(sigmas_.data(), count));
        return data.blueNorm() + here.residuals.blueNorm();
    }

    std::string describe(const numbers& values) const {
        std::string text;
        for (std::size_t i = 0; i < values.size(); ++i)
            text +=
                (i > 0 ? ", " : "") + one_line(parameters_[i].name) + " = " + to_text(values[i]);
        return text;
    }

    [[noreturn]] void give_up(const point& here, const std::string& reason) const {
        throw_error<std::runtime_error>(where_, "did not converge: ", reason,
                                        ". The best point was ", describe(here.values),
                                        ", with residual sum ", here.residuals.squaredNorm());
    }

private:
    std::nullopt_t fail(const numbers& values, const std::string& reason) {
        failure_ = "it fails at " + describe(values) + " (" + reason + ")";
        return std::nullopt;
    }

    const char* where_;
    std::function<numbers(const numbers&)> model_;
    numbers observed_;
    numbers sigmas_;
    std::vector<fit_parameter> parameters_;
    std::vector<std::size_t> unknowns_;
    std::string failure_;
};

} // namespace conformable::detail::fitting

#endif
