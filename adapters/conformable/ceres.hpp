// Least squares with bounds, through Ceres Solver. Link conformable::ceres.
#ifndef CONFORMABLE_CERES_HPP
#define CONFORMABLE_CERES_HPP

#include <conformable/detail/ceres/band.hpp>
#include <conformable/detail/ceres/least_squares.hpp>
#include <conformable/fit_parameter.hpp>
#include <conformable/fit_result.hpp>

#include <functional>
#include <type_traits>
#include <vector>

namespace conformable {
namespace detail {

/// It refers to the model.
template <class Model>
std::function<fitting::numbers(const fitting::numbers&)> as_model(Model& model) {
    using fitting::numbers;
    static_assert(std::is_invocable_r_v<numbers, Model&, numbers&>,
                  "conformable: the model must map a std::vector<double> of parameters to a "
                  "std::vector<double> of predictions");
    return [&model](numbers values) -> numbers { return model(values); };
}

} // namespace detail

/// Finds the parameters at which `model` is nearest to `observed`, by Levenberg-Marquardt. The
/// minimum is the local one that the start leads to. model(values) returns a std::vector<double>
/// with a prediction for each observation. `sigmas`, unless empty, are their standard deviations.
///
///     auto result = fit(model, observed, {{"alpha", 0.8, 0.05, 1}, {"k", 1, 0, 10}});
///
/// The model is called on this thread, and only within the bounds. Where it throws a std::exception
/// or predicts NaN, the fit steps back. Bad input throws std::invalid_argument, and a fit that does
/// not converge std::runtime_error, with the best point in its message.
template <class Model>
fit_result fit(Model&& model, const std::vector<double>& observed,
               const std::vector<fit_parameter>& parameters,
               const std::vector<double>& sigmas = {}) {
    return detail::fitting::least_squares(
        {"fit", detail::as_model(model), observed, parameters,
         sigmas.empty() ? std::vector<double>(observed.size(), 1) : sigmas},
        !sigmas.empty());
}

/// [i][j] is the derivative of prediction i by parameter j, at the starts of the parameters. It has
/// six digits or more if the model has eleven. The arguments are those of `fit`, and the model is
/// called only within the bounds, so a parameter that they fix has zeros. Throws std::runtime_error
/// if the model is not smooth there.
template <class Model>
std::vector<std::vector<double>> sensitivities(Model&& model,
                                               const std::vector<fit_parameter>& parameters) {
    std::vector<double> starts;
    for (const fit_parameter& each : parameters)
        starts.push_back(each.start);
    return detail::fitting::sensitivity_table("sensitivities", detail::as_model(model), parameters,
                                              starts)
        .slopes;
}

template <class Predict>
detail::confidence_band fit_result::band(Predict&& predict, double level) const {
    return detail::fitting::band_of(*this, detail::as_model(predict), level);
}

} // namespace conformable

#endif
