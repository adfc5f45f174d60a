#ifndef CONFORMABLE_FIT_RESULT_HPP
#define CONFORMABLE_FIT_RESULT_HPP

#include <conformable/detail/support/aligned.hpp>
#include <conformable/fit_parameter.hpp>

#include <cstddef>
#include <ostream>
#include <string>
#include <vector>

namespace conformable {
namespace detail {

/// What a fit knows of the directions in which its parameters can move.
struct fit_directions {
    std::vector<fit_parameter> parameters;
    /// Steps that change the residuals by 1, and whose changes are orthogonal.
    std::vector<std::vector<double>> determined;
    /// Steps that change them by at most 1, and perhaps not at all.
    std::vector<std::vector<double>> free;
    std::vector<std::size_t> idle; ///< parameters that change no residual
    bool has_sigmas = false;
    double freedom = 0;
    double deviation = 0; ///< of one residual
};

struct confidence_band {
    std::vector<double> lower;
    std::vector<double> upper;
};

} // namespace detail

/// What `fit` returns, in the order of its parameters. Print it with <<.
struct fit_result {
    std::vector<std::string> names;
    std::vector<double> values;
    /// From (JᵀJ)⁻¹, times the residual variance unless sigmas were given. They take no account of
    /// bounds. One is infinite if the data does not determine the parameter, and 0 if it is fixed.
    std::vector<double> standard_errors;
    std::vector<bool> at_bound;
    /// Of the squared residuals, each over its sigma if those were given.
    double residual_sum = 0;
    /// For n data and k parameters that are not fixed: n log(residual_sum / n) + 2k, or with sigmas
    /// residual_sum + 2k. Of two models for the same data, prefer the lower.
    double aic = 0;
    /// The rows of the matrix whose diagonal holds the squared standard errors. Beside an infinite
    /// one the entries are NaN.
    std::vector<std::vector<double>> covariance{};
    /// For `band`. It is not public.
    detail::fit_directions directions{};

    /// The vectors `lower` and `upper`, between which each value of predict(parameters) lies with
    /// this confidence. They are infinite where it depends on what the data does not determine. It
    /// needs <conformable/ceres.hpp>.
    template <class Predict>
    detail::confidence_band band(Predict&& predict, double level = 0.95) const;

    friend std::ostream& operator<<(std::ostream& out, const fit_result& result) {
        const auto text = [](double number) { return detail::rounded(number, {}, 7); };
        std::vector<std::vector<std::string>> lines{{"parameter", "value", "standard error"}};
        for (std::size_t i = 0; i < result.values.size(); ++i) {
            const double error = result.standard_errors.at(i);
            lines.push_back({result.names.at(i), text(result.values[i]), text(error)});
            if (result.at_bound.at(i))
                lines.back().emplace_back(error == 0 && result.residual_sum > 0 ? "fixed"
                                                                                : "at its bound");
            if (!detail::is_finite(error))
                lines.back().emplace_back("not determined by the data");
        }
        return out << detail::aligned(lines, 1) + "residual sum " + text(result.residual_sum) +
                          ", AIC " + text(result.aic) + '\n';
    }
};

} // namespace conformable

#endif
