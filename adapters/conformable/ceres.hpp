// Least squares with bounds, through Ceres Solver. Link conformable::ceres.
#ifndef CONFORMABLE_CERES_HPP
#define CONFORMABLE_CERES_HPP

#include <conformable/detail/ceres/least_squares.hpp>
#include <conformable/fit_parameter.hpp>
#include <conformable/fit_result.hpp>

#include <type_traits>
#include <vector>

namespace conformable {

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
    using detail::fitting::numbers;
    static_assert(std::is_invocable_r_v<numbers, Model&, numbers&>,
                  "conformable: the model must map a std::vector<double> of parameters to a "
                  "std::vector<double> of predictions");
    return detail::fitting::least_squares({[&](numbers values) -> numbers { return model(values); },
                                           observed, parameters,
                                           sigmas.empty() ? numbers(observed.size(), 1) : sigmas},
                                          !sigmas.empty());
}

} // namespace conformable

#endif
