// The derivatives of predictions by parameters, with their errors.
#ifndef CONFORMABLE_DETAIL_CERES_SENSITIVITY_TABLE_HPP
#define CONFORMABLE_DETAIL_CERES_SENSITIVITY_TABLE_HPP

#include <conformable/detail/ceres/differences.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

namespace conformable::detail::fitting {

/// A step that suits large predictions may drown small ones, which can be in other units. So each
/// band of sizes has its own steps. One that is only the model's noise keeps those of the band
/// above.
class sensitivity_table {
public:
    /// At `values`, which lie within the bounds.
    sensitivity_table(const char* where, const std::function<numbers(const numbers&)>& model,
                      const std::vector<fit_parameter>& parameters, const numbers& values) {
        for (const fit_parameter& each : parameters)
            check_parameter(where, each);
        std::map<numbers, numbers> known{{values, predictions = model(values)}};
        const auto remembered = [&](const numbers& own) {
            const auto found = known.find(own);
            return found != known.end() ? found->second
                                        : known.emplace(own, model(own)).first->second;
        };
        slopes.assign(predictions.size(), numbers(parameters.size()));
        errors = slopes;
        double level = 0;
        for (std::size_t i = 0; i < predictions.size(); ++i) {
            if (!is_finite(predictions[i]))
                throw_error<std::runtime_error>(where, "prediction ", i, " is ", predictions[i]);
            level = (std::max)(level, std::abs(predictions[i]));
        }
        for (bool is_first = true; !predictions.empty() && (is_first || level > 0);
             is_first = false) {
            numbers sigmas = predictions;
            for (double& each : sigmas)
                each = level > 0 ? (std::max)(std::abs(each), level) : 1;
            misfit weighted(where, remembered, predictions, parameters, sigmas);
            add_band(where, weighted,
                     {values, column::Zero(static_cast<Eigen::Index>(sigmas.size()))}, sigmas,
                     is_first);
            level = largest_below(level / band_ratio);
        }
    }

    numbers predictions;
    /// A row for each prediction. A parameter that its bounds fix has zeros.
    std::vector<numbers> slopes;
    std::vector<numbers> errors;

private:
    static constexpr double band_ratio = 100;
    /// Steps that agree less well than this give no derivative.
    static constexpr double most_error = 1e-3;

    double largest_below(double limit) const {
        double largest = 0;
        for (const double each : predictions)
            largest = std::abs(each) < limit ? (std::max)(largest, std::abs(each)) : largest;
        return largest;
    }

    /// A central difference takes the mean of both sides. If those differ by as much over a quarter
    /// of the step, that is no bend.
    static bool has_kink(misfit& model, const point& here, std::size_t j, const slope& found) {
        const auto sides_differ_by = [&](double step) {
            column sum = column::Zero(here.residuals.size());
            for (const double side : {-step, step}) {
                numbers values = here.values;
                const fit_parameter& bounds = model.parameters()[j];
                values[j] += side;
                const auto there = values[j] < bounds.lower || values[j] > bounds.upper
                                       ? std::nullopt
                                       : model.at(values);
                if (!there)
                    return 0.0;
                sum += *there;
            }
            return sum.blueNorm() / step;
        };
        const double wide = sides_differ_by(found.step);
        const double narrow = sides_differ_by(found.step / 4);
        return wide * found.step > faint_effect * model.size_at(here) &&
               wide > most_error * found.values.blueNorm() && std::abs(narrow - wide) < wide / 4;
    }

    void add_band(const char* where, misfit& model, const point& here, const numbers& sigmas,
                  bool is_first) {
        for (const std::size_t j : model.unknowns()) {
            const slope found = best_slope(model, here, j);
            const double length = found.values.blueNorm();
            // A faint effect is no more than the noise, and so is its error.
            const bool is_rough = found.is_rough || has_kink(model, here, j, found) ||
                                  (found.error > most_error &&
                                   length * found.step > clear_effect * model.size_at(here));
            if (is_rough && is_first)
                throw_error<std::runtime_error>(where, "the model is no smooth function of ",
                                                one_line(model.parameters()[j].name),
                                                model.last_failure().empty()
                                                    ? "; a tighter tolerance in it may help"
                                                    : ", and " + model.last_failure());
            for (std::size_t i = 0; !is_rough && length > 0 && i < sigmas.size(); ++i) {
                const double error = (found.error + least_error) * length * sigmas[i];
                if (errors[i][j] == 0 ? is_first || found.error <= most_error
                                      : error < errors[i][j]) {
                    slopes[i][j] = found.values.data()[i] * sigmas[i];
                    errors[i][j] = error;
                }
            }
        }
    }

    /// Two steps can agree better than this only by chance.
    static constexpr double least_error = 1e-9;
};

} // namespace conformable::detail::fitting

#endif
