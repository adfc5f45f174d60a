// The arguments that a stepper was made from, so that the same can be made for vectors.
#ifndef CONFORMABLE_DETAIL_EQUATION_RECIPE_HPP
#define CONFORMABLE_DETAIL_EQUATION_RECIPE_HPP

#include <conformable/detail/equation/memory_kernel.hpp>
#include <conformable/detail/state/components.hpp>
#include <conformable/detail/state/given_tolerance.hpp>
#include <conformable/fractional_order.hpp>

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

namespace conformable::detail {

template <class Real>
class structure;
template <class Real>
class mass;

struct stepper_recipe {
    fractional_order<double> alpha;
    std::string_view stepper{}; ///< its name
    number_or_absolute_tolerance<double> abs_tol = 0.0;
    double rel_tol = 0;
    double max_dt = 0;
    std::shared_ptr<const structure<double>> jacobian{};
    std::shared_ptr<const mass<double>> mass_matrix{};
    std::vector<std::vector<double>> derivatives{};
    memory_kernel kernel = memory_kernel::power;

    // With delays.
    std::function<std::vector<double>(double)> history{};
    bool is_history_constant = false;
    std::vector<double> lags{};
};

/// For a state whose numbers lie side by side.
template <class State>
std::vector<double> vector_of(const State& y) {
    const auto all = detail::components(y);
    return std::vector<double>(all.first, all.first + all.size);
}

} // namespace conformable::detail

#endif
