// The confidence band of predictions, from the linear model at the minimum of a fit.
#ifndef CONFORMABLE_DETAIL_CERES_BAND_HPP
#define CONFORMABLE_DETAIL_CERES_BAND_HPP

#include <conformable/detail/ceres/sensitivity_table.hpp>
#include <conformable/fit_result.hpp>

#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>

#include <cmath>
#include <cstddef>
#include <functional>
#include <stdexcept>

namespace conformable::detail::fitting {

/// The standard error of a prediction with these slopes, for data whose standard deviation is 1. As
/// for a parameter, it is infinite if a free direction moves it by more than noise could.
inline double spread_of(const fit_directions& known, const numbers& slopes, const numbers& errors) {
    double spread = 0;
    for (const numbers& direction : known.determined) {
        double sum = 0;
        for (std::size_t j = 0; j < slopes.size(); ++j)
            sum += direction[j] * slopes[j];
        spread = std::hypot(spread, sum);
    }
    for (const numbers& direction : known.free) {
        double sum = 0;
        double noise = spread;
        for (std::size_t j = 0; j < slopes.size(); ++j) {
            sum += direction[j] * slopes[j];
            noise += 4 * std::abs(direction[j]) * errors[j];
        }
        if (std::abs(sum) > noise)
            return infinity<double>();
    }
    for (const std::size_t j : known.idle) {
        if (std::abs(slopes[j]) > 4 * errors[j])
            return infinity<double>();
    }
    return spread;
}

inline confidence_band band_of(const fit_result& result,
                               const std::function<numbers(const numbers&)>& predict,
                               double level) {
    constexpr const char* name = "fit_result::band";
    const fit_directions& known = result.directions;
    if (!(level > 0 && level < 1))
        throw_error<std::invalid_argument>(name, "the level must lie between 0 and 1, got ", level);
    if (known.parameters.empty() || known.parameters.size() != result.values.size())
        throw_error<std::invalid_argument>(name, "needs a result as fit has returned it");
    const double tail = (1 - level) / 2;
    using boost::math::complement;
    const double width =
        known.has_sigmas ? quantile(complement(boost::math::normal(), tail))
        : known.freedom > 0
            ? quantile(complement(boost::math::students_t(known.freedom), tail)) * known.deviation
            : infinity<double>();
    const sensitivity_table table(name, predict, known.parameters, result.values);
    confidence_band band{table.predictions, table.predictions};
    for (std::size_t i = 0; i < table.predictions.size(); ++i) {
        const double spread = spread_of(known, table.slopes[i], table.errors[i]);
        const double half = spread > 0 && is_finite(spread) ? width * spread : spread;
        band.lower[i] -= half;
        band.upper[i] += half;
    }
    return band;
}

} // namespace conformable::detail::fitting

#endif
