#ifndef CONFORMABLE_ABSOLUTE_TOLERANCE_HPP
#define CONFORMABLE_ABSOLUTE_TOLERANCE_HPP

#include <conformable/detail/support/real.hpp>

#include <initializer_list>
#include <utility>
#include <vector>

namespace conformable {

/// One absolute tolerance for each component, wherever a Dense Output Stepper takes `abs_tol`. Use
/// it when the components have different units.
///
///     radau<State>(0.8, absolute_tolerance{1e-2, 1e-14}, 1e-8)
///
/// The stepper checks the values, and that the state has as many components.
template <class Real = double>
class absolute_tolerance {
    static_assert(detail::is_real_v<Real>, "conformable: a tolerance must be a real number");

public:
    absolute_tolerance(std::initializer_list<Real> values) : values_(values) {}
    explicit absolute_tolerance(std::vector<Real> values) : values_(std::move(values)) {}

    const std::vector<Real>& values() const { return values_; }

private:
    std::vector<Real> values_;
};

absolute_tolerance(std::initializer_list<int>)->absolute_tolerance<double>;
absolute_tolerance(std::initializer_list<double>)->absolute_tolerance<double>;

} // namespace conformable

#endif
